"""All that the reader must know of a delimited file, and the first records that show it."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pyarrow as pa

from tbfc._input.bytes.blocks import Block
from tbfc._input.columns.choosing.choice import Choice
from tbfc._input.columns.choosing.choose import SAMPLE_ROWS
from tbfc._input.columns.table import Origin
from tbfc._input.formats.text.dialects import SPACES, Dialect, Record
from tbfc._input.formats.text.records import Splitter
from tbfc._input.options import Options


class Comments(NamedTuple):
    """The lines among the rows that are no data."""

    #: Each holds it, and most blocks do not.
    mark: bytes
    #: Matches one, without its end.
    pattern: re.Pattern[bytes]
    #: Whether one is a header unlike the first.
    changes_columns: Callable[[bytes], bool] = lambda _: False


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    width: int
    #: The line on which the data starts.
    start: int
    choice: Choice
    origin: Origin
    #: Completes "the row has 2 fields, but ...".
    expected: str
    #: Whether a header confirms the width, with a name for the first column too.
    width_is_sure: bool = False
    #: Whether the format settles the quote and the escape.
    is_declared: bool = True
    #: The columns that the format defines as integers.
    integers: tuple[int, ...] = ()
    #: The largest id in the first columns, where the file states it.
    sizes: tuple[int, ...] = ()
    comments: Comments | None = None
    #: What the format writes for no value.
    missing: tuple[str, ...] = ()
    #: Whether a row of another width is good all the same.
    allows: Callable[[list[str]], bool] = field(default=lambda _: False)

    @cached_property
    def positions(self) -> tuple[int, ...]:
        return self.choice.positions

    @property
    def types(self) -> list[Any]:
        return [pa.int64() if at in self.integers else pa.string() for at in self.positions]


def first_records(dialect: Dialect, head: Block, options: Options) -> list[Record]:
    """They end at a stray quote that the reader will refuse, if a row is above it."""
    records: list[Record] = []
    for record in itertools.islice(Splitter(dialect, head).records(), SAMPLE_ROWS):
        if isinstance(record, Record):
            records.append(record)
            continue
        if options.bad_rows == "error" and any(len(above.fields) > 2 for above in records):
            break
        # It stays among them, so that the data is not taken to start below it.
        line = record.first_line
        text = head.from_line(line).data.partition(b"\n")[0].decode("utf-8", "surrogateescape")
        separator = None if dialect.separator == SPACES else dialect.separator
        records.append(Record(line, line, text.replace(dialect.quote, "").split(separator) or [""]))
    return records
