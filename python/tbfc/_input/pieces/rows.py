"""The rows of a piece, from where they are read to where they become edges."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbfc._base.errors import collecting_warnings
from tbfc._base.timeline import Ticks
from tbfc._input.columns.arrow import take
from tbfc._input.columns.build import build
from tbfc._input.columns.edges import Edges
from tbfc._input.columns.labels import missing_vertices
from tbfc._input.columns.lists import split_lists
from tbfc._input.columns.skipping import Skipped, complete_rows, readable_times
from tbfc._input.columns.table import Column, RowError, Table, locating, rows_of
from tbfc._input.columns.times.ticks import Times
from tbfc._input.formats.frames import table_of_frame
from tbfc._input.options import Options


def read_partition(options: Options, number: int, partition: Any) -> Table:
    with collecting_warnings():  # `edges_of` repeats them.
        return table_of_frame(partition, options, locate=rows_of(f"partition {number}"))


def with_lists_split(table: Table, options: Options) -> tuple[Table, list[str]]:
    """And the warnings."""
    with collecting_warnings() as warnings, locating(table.locate):
        return split_lists(table, options, whole_column=False), warnings


def complete_rows_of_piece(
    table: Table, times: Times, bad_times: Mapping[int, str], options: Options
) -> tuple[NDArray[np.bool_], list[Skipped]]:
    """Whether a missing value is an error is left to `combine`, since a bad time comes first."""
    with locating(table.locate):
        absent = [missing_vertices(labels, options.missing_labels) for labels in table.columns[:2]]
    return complete_rows(table, [*absent, times.missing], bad_times, "skip")


def sorted_rows(
    table: Table, options: Options, rows: int, kept_rows: int
) -> tuple[Column, Column, Ticks, int] | None:
    """The labels and ticks of the complete rows, by time, and the scale of the ticks.

    Returns None if the piece is not as it was when its summary counted those numbers of rows.
    """
    table, _ = with_lists_split(table, options)
    try:
        with collecting_warnings():  # The summary had them.
            times, bad_times = readable_times(table.time, options, whole_column=False)
    except RowError:
        return None
    complete = ~times.missing
    if kept_rows < rows:
        complete, _ = complete_rows_of_piece(table, times, bad_times, options)
    if (len(table), len(kept := np.flatnonzero(complete))) != (rows, kept_rows):
        return None
    kept = kept[np.argsort(times.ticks[kept], kind="stable")]
    return take(table.upper, kept), take(table.lower, kept), times.ticks[kept], times.scale


def edges_of(columns: dict[str, Any], options: Options, stop: int) -> tuple[Edges, list[str]]:
    """Edges from labels and ticks of `sorted_rows`, and warnings. Ties are judged before `stop`.

    `columns` is emptied, so that `build` can free each column when it is done with it.
    """
    plain = Options(
        options.ties, options.dedupe, split_lists=False, upper="upper", lower="lower", time="time"
    )
    with collecting_warnings() as warnings:
        edges = build(_table_of_ticks(columns, plain), plain, stop)
    return edges, warnings


def _table_of_ticks(columns: dict[str, Any], options: Options) -> Table:
    table = table_of_frame({name: columns.pop(name) for name in [*columns]}, options)
    return replace(table, origin=replace(table.origin, is_checked=True))
