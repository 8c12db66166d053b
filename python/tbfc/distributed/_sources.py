"""Files or a Dask frame, as pieces in the order of their rows."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import dask.dataframe
import pandas as pd
from distributed import futures_of

from tbfc._base.errors import InputError, warn
from tbfc._base.progress import Report, ignore
from tbfc._input.columns.choosing.choose import SAMPLE_ROWS
from tbfc._input.columns.joining import JoinedFiles
from tbfc._input.columns.table import Origin, Table
from tbfc._input.formats.frames import is_frame
from tbfc._input.options import Options
from tbfc._input.pieces.files import File, options_for_each
from tbfc._input.pieces.rows import read_partition
from tbfc.distributed._pieces import cut_file
from tbfc.distributed._tasks import chained, compute, task


class Piece(NamedTuple):
    #: Takes the values of `inputs`.
    read: Callable[..., Table]
    #: A frame's partition, as a Dask task.
    inputs: tuple[Any, ...] = ()

    def task(self, key: tuple[str, int], work: Callable[[Table], Any]) -> Any:
        return task(key, chained(self.read, work), *self.inputs)


class Source(NamedTuple):
    origin: Origin
    pieces: list[Piece]


def check_source(source: Any, options: Options, *, has_client: bool) -> Any:
    """A Dask frame or a list of `File`. It needs no cluster, so a mistake shows at once."""
    for name in ("member", "sheet"):  # Only the command line can give them.
        if getattr(options, name) is not None:
            raise InputError(f"--scheduler reads no archives or workbooks, so takes no --{name}")
    if isinstance(source, dask.dataframe.DataFrame):
        for name in ("sep", "quote", "escape", "header", "encoding"):
            if getattr(options, name) is not None:
                raise InputError(f"{name} says how a file is written, but the source is a frame")
        if not has_client and futures_of(source):
            raise InputError("the frame is held by a cluster: give that cluster's client")
        return source
    if is_frame(source) or dask.is_dask_collection(source):
        raise InputError(
            f"expected paths or a Dask frame, not {type(source).__name__}: "
            "count a frame in memory with tbfc.count and Graph.from_frame"
        )
    return File.all_in(source, options)


def cut_frame(client: Any, frame: Any, options: Options) -> Source:
    partitions = frame.to_delayed()
    top = frame._meta
    # Columns are guessed by the first rows, which may lie in several partitions.
    for partition in partitions if None in options.columns else []:
        (rows,) = compute(client, [partition.head(SAMPLE_ROWS - len(top))], ignore)
        top = pd.concat([top, rows]) if len(top) and len(rows) else max(top, rows, key=len)
        if len(top) == SAMPLE_ROWS:
            break
    origin = read_partition(options, 0, top).origin
    read = partial(read_partition, options.after(origin.columns))
    return Source(origin, [Piece(partial(read, n), (p,)) for n, p in enumerate(partitions)])


def cut_files(
    client: Any, files: list[File], options: Options, piece_bytes: int, report: Report
) -> Source:
    tasks = [
        task(("cut", n), partial(cut_file, file, own, piece_bytes))
        for n, (file, own) in enumerate(zip(files, options_for_each(files, options), strict=True))
    ]
    joined, pieces = JoinedFiles(options), []
    for cut in compute(client, tasks, report):
        for message in cut.warnings:
            warn(message)
        joined.add(cut.origin, cut.types)
        pieces += cut.pieces
    joined.notes = files[0].notes
    convert = joined.converter()
    return Source(joined.origin, [Piece(chained(read, convert)) for read in pieces])
