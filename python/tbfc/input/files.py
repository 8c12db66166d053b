"""`tbfc.read`."""

import os
from collections.abc import Collection, Sequence
from typing import IO, Any, TypeAlias

from tbfc._graph import Graph
from tbfc._timeline import TimeUnit
from tbfc.input.build import Missing, Options, Ties, build
from tbfc.input.columns import Request
from tbfc.input.formats import Reader
from tbfc.input.settings import Settings
from tbfc.input.sources import find_sources, is_decoded, open_source
from tbfc.input.table import Spelling

File: TypeAlias = str | os.PathLike[str] | IO[Any]


def read(
    source: File | Sequence[File],
    *,
    upper: str | int | None = None,
    lower: str | int | None = None,
    time: str | int | None = None,
    ties: Ties = "strict",
    dedupe: bool = False,
    time_unit: TimeUnit | None = None,
    time_format: str | None = None,
    missing: Missing = "skip",
    missing_labels: Collection[Any] = (),
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    member: str | None = None,
    sheet: str | None = None,
) -> Graph:
    """Read a graph from files, whose format is recognised by content.

    The formats are delimited text such as CSV, KONECT's, that of the paper's authors, JSON, JSON
    Lines, Parquet, Arrow and xlsx. Each may be compressed (gz, bz2, xz, zst) or in an archive (zip,
    tar). Labels in text stay text, so ``007`` is not ``7``. Whatever is left as None is detected;
    where that is not safe, the error names the option to give.

    Args:
        source: A path, a glob, a file object, or a list of them. Their rows are joined in order.
        upper: The column of the upper vertex (who): a name, or a position from 0.
        lower: The column of the lower vertex (what).
        time: The column of the time (when).
        ties: As in `Graph.from_edges`, like `dedupe`, `time_unit`, `time_format`, `missing` and
            `missing_labels`.
        sep: What separates the fields of text. ``" "`` is any run of spaces and tabs.
        header: Whether delimited text or a sheet has a row of column names.
        encoding: For text that is not UTF-8 and has no byte-order mark.
        member: The files to read in an archive that holds several: a name or a glob.
        sheet: The name of the sheet to read in a workbook that holds several tables.

    Raises:
        InputError: If a file cannot be read. The message gives the file and the line.
    """
    options = Options(ties, dedupe, time_unit, missing, missing_labels)
    request, spelling = Request(upper, lower, time), Spelling(time_format)
    reader = Reader(Settings(request, sep, encoding, header, spelling, member, sheet))
    for item in find_sources(source):
        with open_source(item) as stream:
            reader.read(stream, "utf-8" if is_decoded(item) else None)
    return Graph._of(build(reader.table(), options))
