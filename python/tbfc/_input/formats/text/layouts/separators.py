"""Finds what separates the fields of a table."""

import re
from dataclasses import replace

from tbfc._base.errors import InputError, quote
from tbfc._input.bytes.blocks import Block
from tbfc._input.columns.choosing.contents import content_of
from tbfc._input.formats.text.dialects import (
    BRACKETED_DATETIME,
    CONTROL_A,
    SPACED_DATETIME,
    SPACES,
    Dialect,
    Record,
)
from tbfc._input.formats.text.header import least_width, usual_width
from tbfc._input.formats.text.layouts.layout import first_records
from tbfc._input.formats.text.layouts.other_marks import enclosed_fields
from tbfc._input.options import Options

#: Of two that fit equally, the earlier is the less likely to stand inside a field.
_SEPARATORS = [CONTROL_A, "\t", ";", "|", "::", ","]


def find_dialect(head: Block, options: Options) -> tuple[Dialect, list[Record]]:
    """And the first records, as it splits them."""
    declared = re.match(rb'"?sep=([^\n"\0])"?\n', head.data)  # Excel's convention.
    if given := options.sep or (declared and declared[1].decode("latin-1")):
        dialect = Dialect.of(given, options)
    else:
        dialect = _Candidates(head, options).best()
    for name in ("quote", "escape"):
        if (mark := getattr(options, name)) and mark in dialect.separator:
            raise InputError(
                f"{name} (--{name}) cannot be {quote(mark)}, which separates the fields"
            )
    records = first_records(dialect, head, options)
    if dialect.separator != SPACES:
        rows = [r.fields[1:] for r in records if len(r.fields) >= max(2, least_width(options))]
        spaced = [field.startswith(" ") for row in rows[:1] for field in row if field]
        refined = replace(dialect, padded=bool(spaced) and all(spaced))
    elif _has_bracketed_datetimes(records):
        refined = replace(dialect, bracketed_datetimes=True)
    else:
        refined = replace(dialect, bare_datetimes=_has_bare_datetimes(records))
    return refined, records if refined == dialect else first_records(refined, head, options)


def has_edge(records: list[Record], options: Options) -> bool:
    """Whether a record has a time and two more values, as a title seldom has."""
    least, partitions = least_width(options), [value or "" for _, value in options.partitions]
    return any(
        sum(bool(field.strip()) for field in record.fields) >= least
        and any(content_of(f, options.time_format).is_time for f in record.fields + partitions)
        for record in records
        if usual_width([record], least)[0]
    )


class _Candidates:
    def __init__(self, head: Block, options: Options) -> None:
        self.head, self.options = head, options
        self.least = max(2, least_width(options))

    def best(self) -> Dialect:
        data, marks = self.head.data, (self.options.quote or "") + (self.options.escape or "")
        present = [mark for mark in _SEPARATORS if mark.encode() in data]
        if "|" in present and any(self._bars_are_quotes(mark) for mark in present if mark != "|"):
            present.remove("|")
        scores = {mark: self._score(mark) for mark in present if mark[0] not in marks}
        best = max(scores, key=scores.__getitem__, default=None)
        if best and scores[best][0]:
            return self._dialect(best)
        # The user's mark is returned to be refused.
        for mark in present:
            if mark[0] in marks and self._score(mark)[0]:
                return Dialect(mark)
        if 2 * sum(CONTROL_A.encode() in line for line in data.split(b"\n")) > len(self.head.lines):
            return self._dialect(CONTROL_A)
        # Labels and datetimes hold spaces too, so spaces separate only where nothing else does.
        _, count, _ = self._score(SPACES)
        own_count = scores[best][1] if best else 0
        rows = first_records(self._dialect(SPACES), self.head, self.options)
        if least_width(self.options) == 1 and 2 * max(count, own_count) <= len(rows):
            return self._dialect(",")
        is_spaced = count > 2 * own_count or _has_bracketed_datetimes(rows)
        return self._dialect(SPACES if best is None or is_spaced else best)

    def _bars_are_quotes(self, separator: str) -> bool:
        return b"|" not in enclosed_fields("|", separator).sub(b"", self.head.data)

    def _dialect(self, mark: str) -> Dialect:
        return Dialect.of(mark, self.options, quote="" if mark == CONTROL_A else '"')

    def _score(self, mark: str) -> tuple[bool, int, bool]:
        """Whether most records are edges, how many are of one width, and whether that is three."""
        dialect = self._dialect(mark)
        if mark[0] in dialect.quote + dialect.escape:
            dialect = Dialect(mark)
        records = first_records(dialect, self.head, self.options)
        width, count = usual_width(records, self.least)
        rows = [record for record in records if len(record.fields) == width]
        return 2 * count >= len(records) and has_edge(rows, self.options), count, width >= 3


def _has_bracketed_datetimes(records: list[Record]) -> bool:
    """Whether most have one that no quotes enclose."""
    return 2 * sum(bool(BRACKETED_DATETIME.search(_line(r))) for r in records) > len(records)


def _line(record: Record) -> bytes:
    """With no spaces but those between its fields."""
    return " ".join(field.replace(" ", "~") for field in record.fields).encode("ascii", "replace")


def _has_bare_datetimes(records: list[Record]) -> bool:
    """Whether spaces cut a datetime in two, and no header has a name for each part."""
    above: list[str] = []
    for record in records:
        if record.fields[0] in ("#", "%"):
            above = record.fields[1:]
            continue
        if SPACED_DATETIME.search(_line(record)):
            return len(above) != len(record.fields)
        if not any(field[:1].isdigit() for field in record.fields):
            above = record.fields
    return False
