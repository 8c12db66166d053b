"""The rows of a piece, from where they are read to where they become edges."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbfc._base.errors import collecting_warnings
from tbfc._base.timeline import Ticks
from tbfc._input.columns.build import build, complete_rows
from tbfc._input.columns.edges import Edges
from tbfc._input.columns.labels import missing_vertices
from tbfc._input.columns.table import Column, RowError, Table, rows_of
from tbfc._input.columns.times.spellings import Spelling
from tbfc._input.columns.times.ticks import Times, encode_times
from tbfc._input.formats.frames import table_of_frame
from tbfc._input.options import Options


def read_partition(options: Options, number: int, partition: Any) -> Table:
    with collecting_warnings():  # `edges_of` repeats them.
        table = table_of_frame(partition, options)
    return replace(table, locate=rows_of(f"partition {number}"))


def times_of_piece(table: Table, options: Options) -> Times:
    return encode_times(table.time, Spelling.of(options, whole_column=False))


def complete_rows_of_piece(
    table: Table, times: Times, options: Options
) -> tuple[NDArray[np.bool_], RowError | None]:
    try:
        absent = [missing_vertices(labels, options.missing_labels) for labels in table.columns[:2]]
    except RowError as error:
        raise error.located(table.locate) from None
    return complete_rows(*absent, times.missing)


def sorted_rows(
    table: Table, options: Options, skipped_rows: int
) -> tuple[Column, Column, Ticks, int] | None:
    """The labels and ticks of the complete rows, by time, and the scale of the ticks.

    Returns None if the piece is not as it was when its summary counted the `skipped_rows`.
    """
    try:
        times = times_of_piece(table, options)
    except RowError:
        return None
    complete = complete_rows_of_piece(table, times, options)[0] if skipped_rows else ~times.missing
    if len(kept := np.flatnonzero(complete)) != len(table) - skipped_rows:
        return None
    kept = kept[np.argsort(times.ticks[kept], kind="stable")]
    upper, lower = (
        [labels[row] for row in kept.tolist()] if isinstance(labels, list) else labels.take(kept)
        for labels in (table.upper, table.lower)
    )
    return upper, lower, times.ticks[kept], times.scale


def edges_of(columns: dict[str, Any], options: Options, stop: int) -> tuple[Edges, list[str]]:
    """Edges from labels and ticks of `sorted_rows`, and warnings. Ties are judged before `stop`.

    `columns` is emptied, so that `build` can free each column when it is done with it.
    """
    plain = Options(options.ties, options.dedupe, upper="upper", lower="lower", time="time")
    with collecting_warnings() as warnings:
        edges = build(table_of_frame({k: columns.pop(k) for k in [*columns]}, plain), plain, stop)
    return edges, warnings
