"""The text format of the paper's authors: the two layer sizes, then ``upper lower seconds``."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from tbfc._errors import InputError, quote
from tbfc.input.sources import Source
from tbfc.input.table import Origin, Table

_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*(\d{1,19})[ \t]+(\d{1,19})[ \t]*(?:[\r\n]|\Z)")
_ROW = re.compile(r"\s*(\d{1,19})\s+(\d{1,19})\s+([+-]?\d{1,19})\s*", re.ASCII)
_NAMES = ["upper", "lower", "time"]


def is_authors_format(head: bytes) -> bool:
    return _START.match(head) is not None


def read_authors(source: Source, head: bytes) -> Table:
    start = _START.match(head)
    assert start is not None
    sizes = [int(size) for size in start.groups()]
    columns = _read_regular(source) or _read_by_line(source)

    def locate(row: int) -> str:
        return source.place(next(itertools.islice(_rows(source), row, None))[0])

    # The first line is trusted only if it fits: it might be an edge that lost its time.
    for name, column, size in zip(_NAMES, columns, sizes, strict=False):
        ids = column.to_numpy()
        if (outside := (ids < 0) | (ids > size)).any():  # Ids may count from 0 or from 1.
            row = int(outside.argmax())
            raise InputError(
                f"{locate(row)}: {name} vertex {ids[row]} does not fit the layer's size, "
                f"which the first line gives as {size}"
            )
    upper, lower, time = columns
    return Table(upper, lower, time, locate, Origin((source.name,), "TBFC text", time_unit="s"))


def _read_regular(source: Source) -> list[Any] | None:
    """The columns, if single spaces separate the fields, as the authors' converter writes them."""
    try:
        with source.open() as stream:
            table = pyarrow.csv.read_csv(
                stream,
                pyarrow.csv.ReadOptions(column_names=_NAMES, skip_rows=1),
                pyarrow.csv.ParseOptions(delimiter=" ", quote_char=False),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(_NAMES, pa.int64()), null_values=[]
                ),
            )
    except pa.ArrowInvalid:
        return None
    return list(table.columns)


def _rows(source: Source) -> Iterator[tuple[int, str]]:
    with source.lines() as lines:
        numbered = ((number, line) for number, line in enumerate(lines, 1) if line.strip())
        yield from itertools.islice(numbered, 1, None)


def _read_by_line(source: Source) -> list[Any]:
    def numbers() -> Iterator[int]:
        for number, line in _rows(source):
            values = [int(field) for field in row.groups()] if (row := _ROW.fullmatch(line)) else []
            if not values or not all(-(2**63) <= value < 2**63 for value in values):
                problem = (
                    f"expected upper, lower and time as 64-bit integers: {quote(line.strip())}"
                )
                raise source.error(problem, number)
            yield from values

    columns = np.fromiter(numbers(), np.int64).reshape(-1, 3).T
    return [pa.chunked_array([pa.array(column)]) for column in columns]
