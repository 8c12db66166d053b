"""`tbfc.read`."""

import os
from collections.abc import Collection, Sequence
from typing import IO, Any, TypeAlias

from tbfc._base.progress import Progress, reporting, within
from tbfc._base.public import public
from tbfc._base.timeline import TimeUnit
from tbfc._graph.graph import Graph, graph_of
from tbfc._input.columns.build import build
from tbfc._input.options import BadRows, Missing, Options, Ties, TimeColumns
from tbfc._input.reader import read_files

File: TypeAlias = str | os.PathLike[str] | IO[Any]

#: About the share of a read that parses text. The rest numbers the labels and sorts the edges.
_PARSING = 0.6


@public
def read(
    source: File | Sequence[File],
    *,
    upper: str | int | None = None,
    lower: str | int | None = None,
    time: TimeColumns | None = None,
    ties: Ties = "strict",
    dedupe: bool = False,
    time_unit: TimeUnit | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    missing: Missing = "skip",
    missing_labels: Collection[Any] = (),
    bad_rows: BadRows = "error",
    split_lists: bool | None = None,
    sep: str | None = None,
    quote: str | None = None,
    escape: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    member: str | None = None,
    sheet: str | None = None,
    progress: Progress = None,
) -> Graph:
    """Read a graph from files, whose format is recognised by content.

    The formats are delimited text such as CSV, server logs, KONECT's, that of the paper's authors,
    JSON, JSON Lines, Parquet, Arrow and xlsx. Each may be compressed (gz, bz2, xz, zst) or in an
    archive (zip, tar). Labels in text stay text, so ``007`` is not ``7``. Whatever is left as None
    is detected; where that is not safe, the error names the option to give.

    Args:
        source: A path, a folder, a glob, a file object, or a list of them. Their rows are joined in
            order. Folders named ``key=value`` are columns too.
        upper: The column of the upper vertex (who): a name, or a position from 0. A dotted name
            such as ``"user.id"`` leads into objects and through lists.
        lower: The column of the lower vertex (what).
        time: The column of the time (when), or a list of those that hold its parts.
        ties: As in `Graph.from_edges`, like `dedupe`, `time_unit`, `time_format`, `time_zone`,
            `missing` and `missing_labels`.
        bad_rows: Whether a row that cannot be read is an ``"error"``, or one to ``"skip"`` with an
            `InputWarning`.
        split_lists: Whether text such as ``['a', 'b']`` gives an edge for each element, as a real
            list does, or is one label. `Graph.records` leads from those edges back to your rows.
        sep: What separates the fields of text. ``" "`` is any run of spaces and tabs.
        quote: What encloses a field of text, if not ``"``. ``""`` is nothing.
        escape: What makes text of a quote, a separator or a line end, such as a backslash.
        header: Whether delimited text or a sheet has a row of column names.
        encoding: For text that is not UTF-8 and has no byte-order mark.
        member: The files to read in an archive that holds several: a name or a glob.
        sheet: The name of the sheet to read in a workbook that holds several tables.
        progress: As in `count`. It goes by the bytes of the files.

    Raises:
        InputError: If a file cannot be read. The message gives the file and the line.
    """
    options = Options.among(locals())
    with reporting(progress, "reading") as report:
        return graph_of(build(read_files(source, options, within(report, 0, _PARSING)), options))
