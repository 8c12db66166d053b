"""Which of the first rows of a table is its header, if any, and where its data starts."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from tbfc._base.errors import InputError, plural, quote
from tbfc._input.bytes.decoding import utf8_or_cp1252
from tbfc._input.columns.choosing.choose import is_named
from tbfc._input.columns.choosing.contents import Content, content_of, steps_of
from tbfc._input.columns.column_names import is_time_name, is_who
from tbfc._input.columns.missing import MARKERS
from tbfc._input.formats.text.dialects import Record
from tbfc._input.options import Options

_COMMENT = re.compile(r"\s*(#+|%+|//)")


@dataclass(frozen=True)
class Top:
    """The top of a table."""

    #: None if there is no header.
    names: list[str] | None
    width: int
    #: The line on which the data starts.
    start: int
    #: The number of titles and comments above it.
    preamble: int
    #: The first rows of data that have the right width.
    sample: list[list[str]]

    def notes(self, file: str) -> tuple[str, ...]:
        above = "the data" if self.names is None else "the header"
        skipped = f"{file}: skipped {plural(self.preamble, 'line')} above {above}"
        return (skipped,) if self.preamble else ()


def least_width(options: Options) -> int:
    """How many columns a file needs of its own, beside the partitions in its path."""
    return max(1, 3 - len(options.partitions))


def usual_width(records: Sequence[Record], least: int = 3) -> tuple[int, int]:
    """The commonest number of fields from `least` up, and how many records have it."""
    rows = [r.fields for r in records if not (_is_comment(r) or _ends_in_features(r.fields))]
    widths = Counter(len(fields) for fields in rows if len(fields) >= least)
    if len(widths) > 1 and 2 * widths[1] <= len(rows):  # Those of one field are titles.
        del widths[1]
    return widths.most_common(1)[0] if widths else (0, 0)


def find_top(
    records: Sequence[Record], options: Options, *, seldom_has_header: bool = False
) -> Top:
    """`records` has a `usual_width`. Raises an `InputError` where the header is in doubt."""
    return _Search(records, options, seldom_has_header).top()


def _is_comment(record: Record) -> bool:
    """Whether it starts like a comment, and not like a hashtag."""
    mark = _COMMENT.match(record.fields[0])
    return mark is not None and not record.fields[0][mark.end() : mark.end() + 1].strip()


def _ends_in_features(fields: Sequence[str]) -> bool:
    """Whether it is the header of JODIE's data sets, whose last name covers many columns."""
    return fields[-1].strip().endswith("list_of_features")


def _filled(fields: Sequence[str]) -> int:
    return sum(bool(field.strip()) and field.strip() not in MARKERS for field in fields)


def _in_doubt(fields: Sequence[str]) -> InputError:
    return InputError(
        f"cannot tell whether {quote(' '.join(fields))} is a header or an edge: "
        "say so with header (--header or --no-header)"
    )


class _Search:
    def __init__(
        self, records: Sequence[Record], options: Options, seldom_has_header: bool
    ) -> None:
        self.records = records
        self.options = options
        self.seldom_has_header = seldom_has_header
        self.width = usual_width(records, least_width(options))[0]
        #: A record with fewer values is a title.
        self.least_filled = min(2, self.width)
        self.contents = [
            [content_of(field, options.time_format) for field in r.fields] for r in records
        ]
        #: The records that could be rows of the table.
        self.rows = [
            at
            for at, record in enumerate(records)
            if len(record.fields) == self.width and _filled(record.fields) >= self.least_filled
            if not _is_comment(record)
        ]

    def top(self) -> Top:
        at = None if self.options.header is False else self._header()
        if at is None:
            first = self._first_without_header()
            start = self.records[min(first, len(self.records) - 1)].first_line
            return Top(None, self.width, start, first, self._sample(first, self.width))
        names = [utf8_or_cp1252(name) for name in self._names(at)]
        start = self.records[at].last_line + 1
        return Top(names, len(names), start, at, self._sample(at + 1, len(names)))

    def _sample(self, first: int, width: int) -> list[list[str]]:
        return [r.fields for r in self.records[first:] if len(r.fields) == width]

    def _names(self, at: int) -> list[str]:
        """The record as the names of the columns below it."""
        fields = self.records[at].fields
        if _is_comment(self.records[at]):
            first = _COMMENT.sub("", fields[0], count=1).strip()
            if first or len(fields) > self.width:
                return [first, *fields[1:]] if first else fields[1:]
        below = self._sample(at + 1, self.width) if len(fields) < self.width else []
        if below and _ends_in_features(fields):
            return fields + fields[-1:] * (self.width - len(fields))
        if len(fields) == self.width - 1 and below:
            if not any(row[-1].strip() for row in below):  # A separator ends each row.
                return [*fields, ""]
            if self._has_row_names(fields, below):
                return ["", *fields]
        return fields

    def _has_row_names(self, names: list[str], rows: list[list[str]]) -> bool:
        """Whether each row starts with an index that has no name, as R and pandas may write it."""
        indexes = [row[0] for row in rows]
        if all(index == str(n) for n, index in enumerate(indexes, 1)):
            return True
        if not (steps := steps_of(indexes)) or len(set(indexes)) < len(indexes):
            return False
        # Once rows are filtered or sorted, only the place of the time shows that they are shifted.
        contents = [content_of(field, self.options.time_format) for field in rows[0]]
        sure = [content in (Content.DATE, Content.UNIX) for content in contents]
        return steps == {1} or any(
            is_time_name(name) and sure[at + 1] and not sure[at] for at, name in enumerate(names)
        )

    def _has_time(self, at: int) -> bool:
        return any(content.is_time for content in self.contents[at])

    def _header(self) -> int | None:
        # Of two, a comment or a title that mentions the time is not the header.
        for at in filter(
            self._is_named, sorted(range(len(self.records)), key=self._is_unlike_a_row)
        ):
            below = next((self.contents[row] for row in self.rows if row > at), None)
            if not any(row < at and self._is_data_like(row, below) for row in self.rows):
                return at
        first_data = next((at for at in self.rows if self._has_time(at)), len(self.records))
        without_times = [
            at
            for at, record in enumerate(self.records[:first_data])
            if len(self._names(at)) == self.width and not _is_comment(record)
            if _filled(record.fields) >= self.least_filled
            if not self._lacks_only_its_time(at, first_data)
        ]
        if without_times:
            at = max(without_times, key=lambda at: _filled(self.records[at].fields))
            may_lack_times = self.options.partitions and first_data == len(self.records)
            return None if may_lack_times and self._is_row(at) else at
        if self.rows and (self.options.header or self._numbers_the_columns(self.rows[0])):
            return self.rows[0]
        return None

    def _is_row(self, at: int) -> bool:
        """Whether a record is data, where the time is a partition and so cannot show it."""
        fields, below = self.records[at].fields, self._sample(at + 1, self.width)
        if self.options.header:
            return False
        recurs = any(a == b for row in below for a, b in zip(fields, row, strict=False))
        if recurs or any(isinstance(column, int) for column in self.options.found_before):
            return True
        if any(map(is_who, fields)):
            return False
        if self.seldom_has_header:
            return True
        raise _in_doubt(fields)

    def _is_unlike_a_row(self, at: int) -> bool:
        return len(self._names(at)) != self.width or _is_comment(self.records[at])

    def _is_named(self, at: int) -> bool:
        """Whether the record has the names that were asked for, or names a column of times."""
        names = [utf8_or_cp1252(name) for name in self._names(at)]
        if _filled(names) < min(3, self.width) or (
            _is_comment(self.records[at]) and len(names) != self.width
        ):
            return False
        if is_named(names, self.options):
            return True
        times = [column for column, name in enumerate(names) if is_time_name(name)]
        below = [self.contents[row] for row in self.rows if row > at] if times else []
        holds_times = len(names) == self.width and any(
            Content.TEXT not in (contents := {row[column] for row in below})
            and contents - {Content.NONE}
            for column in times
        )
        if self._has_time(at):  # A header may have a number in it, but then no row is above it.
            return holds_times and not any(row < at and self._has_time(row) for row in self.rows)
        return holds_times or (bool(times) and not _is_comment(self.records[at]))

    def _is_data_like(self, at: int, model: list[Content] | None) -> bool:
        pairs = zip(self.contents[at], model or [], strict=False)
        return self._has_time(at) and all(own is other for own, other in pairs if other.is_time)

    def _lacks_only_its_time(self, at: int, first_data: int) -> bool:
        if first_data == len(self.records):
            return False
        contents = zip(self._names(at), self.contents[first_data], strict=True)
        return not _filled([name for name, below in contents if below.is_time])

    def _numbers_the_columns(self, at: int) -> bool:
        """Whether the record is the ``0,1,2`` that pandas writes for columns without names."""
        fields = self.records[at].fields
        names = fields if fields[0] else fields[1:]
        if names != [str(column) for column in range(len(names))]:
            return False
        if not fields[0] or any(
            {*self.contents[row]} - {Content.NUMBER, Content.NONE} for row in self.rows
        ):
            return True
        raise _in_doubt(fields)

    def _first_without_header(self) -> int:
        """Only comments and titles are skipped, since anything else may be a damaged row."""
        for at, record in enumerate(self.records):
            fits = len(record.fields) == self.width
            is_marked = _is_comment(record) or (not fits and _COMMENT.match(record.fields[0]))
            is_title = _filled(record.fields) <= 1 and not self._has_time(at)
            if not (is_marked or (is_title and not fits)):
                return at
        return len(self.records)
