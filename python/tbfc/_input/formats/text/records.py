"""Splits delimited text with Python's `csv`, which is slow but knows line numbers."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from tbfc._base import limits
from tbfc._input.bytes.blocks import TOO_LONG, Block
from tbfc._input.formats.text.dialects import Dialect, Record

#: Stands in for NUL, which the `csv` of Python 3.10 refuses. No decoded text holds it.
_NUL = "\ud800"
_OUT_OF_PLACE = f"a quote is out of place, or the row {TOO_LONG}"


class Stray(NamedTuple):
    """A line that starts a row which has no proper end."""

    first_line: int
    #: None if the row may yet end in the next block.
    problem: str | None


class Splitter:
    """The records of a block.

    A line whose row turns out bad takes no other line with it. Those that the row ran through are
    then judged each by itself, since a quote that one of them opens would run to the same end. So
    no line is read more than a few times.
    """

    def __init__(self, dialect: Dialect, block: Block) -> None:
        self.dialect, self.block = dialect, block

    @cached_property
    def data(self) -> bytes:
        return self.dialect.normalised(self.block.data)

    def records(
        self, width: int | None = None, *, final: bool = True, among: Iterable[int] | None = None
    ) -> Iterator[Record | Stray]:
        """All but blank lines, or those that start at the indexes `among` the block's lines.

        Unless the block is `final`, the last may be a `Stray` that waits for the next.
        """
        numbers, lines = self.block.lines, self._lines
        end, done, alone_until = len(numbers), 0, 0
        for start in range(end) if among is None else among:
            if start < done:
                continue
            fields, stop = self._alone(lines[start]), start + 1
            if fields is None or width not in (None, len(fields)):
                problem: str | None = _OUT_OF_PLACE
                is_whole = self._is_whole(start, width)
                if fields is None and start >= alone_until:
                    fields, reached = self._spanning(start, is_whole)
                    if reached > end and not final:
                        yield Stray(numbers[start], None)
                        return
                    if fields is not None and width in (None, len(fields)):
                        stop = reached
                    else:
                        alone_until = reached - 1
                    if reached > end:
                        problem = "a quote is out of place: it is never closed"
                if is_whole and stop == start + 1:
                    fields = self._with_lone_quotes_as_text(start) or fields
                if fields is None:
                    is_quoted = self.dialect.quote and self.dialect.quote in lines[start]
                    yield Stray(numbers[start], problem if is_quoted else "its end is escaped")
                    continue
            if len(fields) > 1 or lines[start].strip():
                yield Record(numbers[start], numbers[stop - 1], self._restored(fields, start, stop))
            done = stop

    def _alone(self, line: str) -> list[str] | None:
        """The fields of a line, if its row ends with it."""
        reader = csv.reader((line, "\n"), self._lenient)
        fields = _next_fields(reader)
        return fields if reader.line_num == 1 else None

    def _spanning(self, start: int, is_whole: bool) -> tuple[list[str] | None, int]:
        """The fields of a row that spans lines, if it is well formed, and how far it ran."""
        end = len(self.block.lines)
        if is_whole and start + 1 < end and self._tabs(start + 1) == self._tabs(start):
            return None, start + 1
        # Strictly, since a stray quote makes one long field of the rows below it.
        reader = csv.reader(self._within_limit(start), self._lenient, strict=True)
        fields = _next_fields(reader)
        stop = start + reader.line_num
        return None if stop > end else fields, stop

    def _within_limit(self, start: int) -> Iterator[str]:
        size = 0
        while start < len(self._lines) and size <= limits.MAX_LINE_BYTES:
            yield (line := self._lines[start])
            start, size = start + 1, size + len(line)

    def _is_whole(self, start: int, width: int | None) -> bool:
        """Whether the line has the tabs of a whole row.

        Text with tabs is often written with no quoting, so a label may start with a quote.
        """
        if self.dialect.separator != "\t" or not self.dialect.quote:
            return False
        return self._tabs(start) >= 2 if width is None else self._tabs(start) + 1 == width

    def _tabs(self, at: int) -> int:
        return self._lines[at].count("\t")

    def _with_lone_quotes_as_text(self, start: int) -> list[str] | None:
        mark, q = self.dialect.quote, re.escape(self.dialect.quote)
        line = re.sub(
            rf"(?<![^\t]){q}(?:[^{q}\t\n]|{q}{q})*(?=[\t\n])",
            lambda lone: mark + lone[0].replace(mark, mark * 2) + mark,
            self._lines[start],
        )
        return self._alone(line)

    def _restored(self, fields: list[str], start: int, stop: int) -> list[str]:
        """With what the file had in place of each stand-in."""
        if stop > start + 1 and self.block.original:
            ends = iter(self._line_ends[start:stop])
            fields = [re.sub("\n", lambda _: next(ends), field) for field in fields]
        for stand_in, own in self._stand_ins:
            fields = [field.replace(stand_in, own) for field in fields]
        return fields

    @cached_property
    def _stand_ins(self) -> list[tuple[str, str]]:
        pairs = [(_NUL, "\0")] if b"\0" in self.data else []
        if self.dialect.delimiter != self.dialect.separator:
            pairs.append((self.dialect.delimiter, self.dialect.separator))
        return pairs

    @cached_property
    def _lines(self) -> list[str]:
        """And one more, which only a row without an end can reach into."""
        text = self.data.decode("utf-8", "surrogateescape").replace("\0", _NUL)
        return [f"{line}\n" for line in text.split("\n")]

    @cached_property
    def _line_ends(self) -> list[str]:
        return self.block.line_ends()

    @cached_property
    def _lenient(self) -> Any:
        dialect = self.dialect
        return csv.reader(
            (),
            delimiter=dialect.delimiter,
            quotechar=dialect.enclosure or None,
            quoting=csv.QUOTE_MINIMAL if dialect.enclosure else csv.QUOTE_NONE,
            escapechar=dialect.escape or None,
            skipinitialspace=dialect.padded,
        ).dialect


def _next_fields(reader: Iterator[list[str]]) -> list[str] | None:
    # The limit belongs to the whole process, so it is ours only while we read.
    limit = csv.field_size_limit(limits.MAX_LINE_BYTES)
    try:
        return next(reader)
    except csv.Error:
        return None
    finally:
        csv.field_size_limit(limit)
