"""For reading a file of any format in parts: block by block, or from a row within it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base import limits
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.columns.joining import join_tables
from tbfc._input.columns.table import Table
from tbfc._input.options import Options

#: For a problem that names no flag as its remedy.
_HOW_TO_SKIP = "; to go on without such rows, give bad_rows (--bad-rows skip)"


class ParsedLines(NamedTuple):
    """Consecutive rows of a text file."""

    #: Those at the `Choice.positions`, as Arrow arrays or lists.
    columns: list[Any]
    #: The line of each row.
    lines: "range | NDArray[np.int64]"
    #: As in `Table`.
    bad_rows: Mapping[int, str] = MappingProxyType({})


class BadLine(NamedTuple):
    """Stands for a row that cannot be read, which is an error unless such rows are skipped."""

    line: int
    problem: str


class Entry(NamedTuple):
    """A row at which a reader can enter a file."""

    row: int
    #: Where it is, in the format's own terms. None is the top of the file.
    place: Any = None


TOP = Entry(0)


class Index(NamedTuple):
    """What it takes to cut a file into pieces."""

    rows: int
    #: Of the three columns' values.
    bytes_per_row: float
    #: Ascending, from row 0.
    entries: list[Entry]
    #: Whether an entry is reached without decoding what lies above it.
    can_seek: bool
    #: What to say if the {pieces} must pass over many rows.
    why_slow: str


def too_many_rows() -> str:
    return f"it has over {limits.MAX_EDGES:,} rows, which a graph cannot hold"


def join_parts(stream: ByteStream, parts: Iterable[Table]) -> Table:
    tables, rows = [], 0
    for table in parts:
        if (rows := rows + len(table)) > limits.MAX_EDGES:
            raise stream.error(too_many_rows())
        tables.append(table)
    return join_tables(tables, tables[0].origin)


def until_error(
    stream: ByteStream, rows: Iterable[Sequence[Any]], types: Sequence[Any], options: Options
) -> Iterator[ParsedLines]:
    """`rows` are a line and its values, or a `BadLine`. Those above an error come before it.

    A column whose type is None stays a list.
    """
    found: list[Sequence[Any]] = []
    bad, problem = {}, None
    try:
        for row in rows:
            if isinstance(row, BadLine):
                if options.bad_rows == "error":
                    hint = "" if "(--" in row.problem else _HOW_TO_SKIP
                    raise stream.error(row.problem + hint, row.line)
                bad[len(found)] = row.problem
            found.append([row.line, *[None] * len(types)] if isinstance(row, BadLine) else row)
    except Exception as error:
        problem = error
    if found:
        lines, *columns = zip(*found, strict=True)
        arrays = [
            pa.array(c, kind) if kind else [*c] for c, kind in zip(columns, types, strict=True)
        ]
        yield ParsedLines(arrays, np.array(lines), bad)
    if problem:
        raise problem


def rows_within(parts: Iterable[Any], first_row: int, rows: range) -> Iterator[Any]:
    """The slices of `parts`, which start at `first_row`, that hold `rows`."""
    start, stop = rows.start - first_row, rows.stop - first_row
    for part in parts:
        if start < len(part):
            yield part[max(0, start) : stop]
        start, stop = start - len(part), stop - len(part)
        if stop <= 0:
            return
