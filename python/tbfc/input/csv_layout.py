"""Where a CSV file's header is and what separates its fields, and its rows with their lines.

This uses Python's `csv`, which is slow but knows line numbers. `csv_table` reads the bulk.
"""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from tbfc.input.sources import HEAD_BYTES, READABLE, Source

#: Arrow reads blocks of this size, and a row must fit in one.
MAX_ROW_BYTES = 1 << 22

_SEPARATORS = ",\t;|"
_SAMPLE_ROWS = 50
#: Titles and comments that may stand above the header.
_MAX_PREAMBLE_ROWS = 30


class Record(NamedTuple):
    first_line: int
    last_line: int
    fields: list[str]


@dataclass(frozen=True)
class Layout:
    separator: str
    header: Record
    #: The number of lines above the header that are not blank.
    preamble: int
    #: The first rows that have as many fields as the header.
    sample: list[list[str]]


def find_layout(source: Source, head: bytes) -> Layout:
    text = head.decode("utf-8-sig", "replace")
    lines = list(io.StringIO(text, newline=""))
    if len(head) == HEAD_BYTES:
        lines.pop()
    if not text.strip():
        raise source.error("the file is empty")
    if re.match(r"\s*(\{\s*\"|\[\s*[{\[])", text):
        raise source.error(f"this is JSON; {READABLE}")
    layouts = [layout for mark in _SEPARATORS if (layout := _layout(lines, mark))]
    if not layouts:
        raise source.error(f"found no header with three or more columns; {READABLE}")
    return max(layouts, key=lambda layout: (len(layout.sample), -layout.preamble))


def _layout(lines: list[str], separator: str) -> Layout | None:
    records = _records(lines, separator, strict=False)
    try:
        for preamble, header in enumerate(itertools.islice(records, _MAX_PREAMBLE_ROWS)):
            if len(header.fields) >= 3 and sum(bool(name.strip()) for name in header.fields) > 1:
                rows = (record.fields for record in itertools.islice(records, _SAMPLE_ROWS))
                sample = [row for row in rows if len(row) == len(header.fields)]
                return Layout(separator, header, preamble, sample)
    except _SyntaxError:
        pass
    return None


def data_records(source: Source, layout: Layout, *, strict: bool = False) -> Iterator[Record]:
    """The rows below the header. With `strict`, a misplaced quote is an error."""
    with source.lines() as lines:
        skipped = layout.header.last_line
        try:
            rest = itertools.islice(lines, skipped, None)
            yield from _records(rest, layout.separator, strict=strict, skipped=skipped)
        except _SyntaxError as error:
            problem = f"a quote is out of place, or the row is over {MAX_ROW_BYTES >> 20} MB"
            raise source.error(problem, error.args[0]) from None


class _SyntaxError(Exception):
    """Holds the line on which the bad record starts."""


def _records(
    lines: Iterable[str], separator: str, *, strict: bool, skipped: int = 0
) -> Iterator[Record]:
    last_text = ""

    def remembered() -> Iterator[str]:
        nonlocal last_text
        for last_text in lines:
            yield last_text.replace("\0", " ")  # Python 3.10 refuses a NUL.

    reader = csv.reader(remembered(), delimiter=separator, strict=strict)
    while True:
        first_line = skipped + reader.line_num + 1
        # The limit belongs to the whole process, so it is ours only while we read.
        limit = csv.field_size_limit(MAX_ROW_BYTES)
        try:
            fields = next(reader, None)
        except csv.Error:
            raise _SyntaxError(first_line) from None
        finally:
            csv.field_size_limit(limit)
        if fields is None:
            return
        last_line = skipped + reader.line_num
        if len(fields) > 1 or last_line > first_line or last_text.strip():
            yield Record(first_line, last_line, fields)
