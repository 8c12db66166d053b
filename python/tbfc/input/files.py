"""`tbfc.read`."""

import dataclasses
import os
from collections.abc import Sequence
from typing import IO, Any, TypeAlias

import pyarrow as pa

from tbfc._graph import Graph
from tbfc._timeline import TimeUnit
from tbfc.input.authors import is_authors_format, read_authors
from tbfc.input.build import Missing, Options, Ties, build
from tbfc.input.columns import Request
from tbfc.input.csv_table import read_csv
from tbfc.input.sources import Source, find_sources
from tbfc.input.table import Table

File: TypeAlias = str | os.PathLike[str] | IO[Any]


def read(
    source: File | Sequence[File],
    *,
    upper: str | None = None,
    lower: str | None = None,
    time: str | None = None,
    ties: Ties = "strict",
    dedupe: bool = False,
    time_unit: TimeUnit | None = None,
    missing: Missing = "skip",
    encoding: str | None = None,
) -> Graph:
    """Read a graph from CSV with a header, or from the text format of the paper's authors.

    Files may be gzipped. The format is recognised by content, not by name. Labels in CSV stay
    text, so ``007`` is not ``7``. Times are numbers or ISO 8601 datetimes.

    Args:
        source: A path, a glob, a file object, or a list of them. Their rows are joined in order.
        upper: The column of the upper vertex (who). Any of the three columns may be left out
            where the header leaves no doubt.
        lower: The column of the lower vertex (what).
        time: The column of the time (when).
        ties: As in `Graph.from_edges`, like `dedupe`, `time_unit` and `missing`.
        encoding: For text that is not UTF-8 and has no byte-order mark.

    Raises:
        InputError: If a file cannot be read. The message gives the file and the line.
    """
    options = Options(ties, dedupe, time_unit, missing)
    table = _read_table(find_sources(source, encoding), Request(upper, lower, time))
    return Graph._of(build(table, options))


def _read_table(sources: list[Source], request: Request) -> Table:
    tables: list[Table] = []
    for source in sources:
        head = source.head()
        authors = is_authors_format(head)
        if tables and authors != (tables[0].origin.columns is None):
            raise source.error(f"its format is not that of {sources[0].name}")
        if not authors:
            tables.append(read_csv(source, head, request))
            # Later files may order their columns differently, so they are not guessed again.
            request = Request(*tables[0].origin.columns or request)
        elif any(name is not None for name in request):
            raise source.error("the TBFC text format has no named columns to choose from")
        else:
            tables.append(read_authors(source, head))
    return _join(tables)


def _join(tables: list[Table]) -> Table:
    def column(name: str) -> "pa.ChunkedArray":
        parts = [getattr(table, name) for table in tables]
        return pa.chunked_array([chunk for part in parts for chunk in part.chunks], parts[0].type)

    def locate(row: int) -> str:
        for table in tables[:-1]:
            if row < len(table.time):
                return table.locate(row)
            row -= len(table.time)
        return tables[-1].locate(row)

    origin = dataclasses.replace(
        tables[0].origin,
        files=tuple(file for table in tables for file in table.origin.files),
        notes=tuple(note for table in tables for note in table.origin.notes),
    )
    return Table(column("upper"), column("lower"), column("time"), locate, origin)
