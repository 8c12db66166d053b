"""`tbfc.read`."""

import dataclasses
import os
from collections.abc import Sequence
from typing import IO, Any, TypeAlias

from tbfc._graph import Graph
from tbfc._timeline import TimeUnit
from tbfc.input.build import Missing, Options, Ties, build
from tbfc.input.columns import Request
from tbfc.input.compression import decompressed
from tbfc.input.decoding import Text
from tbfc.input.joining import join_rows, join_tables
from tbfc.input.settings import Settings
from tbfc.input.sources import find_sources, open_source
from tbfc.input.text import read_lines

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
    settings = Settings(Request(upper, lower, time), encoding=encoding)
    tables = []
    for item in find_sources(source):
        with open_source(item) as stream:
            text = Text(decompressed(stream) or stream, encoding)
            tables.append(join_rows(stream, *read_lines(text, settings, live=False)))
        settings = dataclasses.replace(settings, request=Request(*tables[0].origin.columns or ()))
    return Graph._of(build(join_tables(tables), options))
