"""From a table of the user's values to the edges of a graph: dense ids, in time order."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.errors import InputError
from tbfc._base.interrupts import run_in_worker, run_in_workers
from tbfc._base.limits import MAX_EDGES
from tbfc._base.timeline import Kind, Ticks
from tbfc._input.columns.arrow import is_text, reading_threads
from tbfc._input.columns.compact import Compact
from tbfc._input.columns.edges import Edges, orders_in_place, repeats
from tbfc._input.columns.input_warnings import warn_of_labels, warn_of_ties
from tbfc._input.columns.labels import Vertices, encode_labels
from tbfc._input.columns.lists import split_lists
from tbfc._input.columns.skipping import Skipped, complete_rows, readable_times, report_skipped
from tbfc._input.columns.sorting import sort_ticks
from tbfc._input.columns.table import Column, Table, locating
from tbfc._input.columns.times.units import timeline_of
from tbfc._input.options import Options

#: Fewer take a few megabytes.
_MANY_ROWS = 100_000
#: Encoding the three columns at once takes some 20 bytes more for each row, so more go in turn.
_SIDE_BY_SIDE_ROWS = 20_000_000


class Rows(NamedTuple):
    """The rows of a table that have all three values, in its order."""

    upper: Vertices
    lower: Vertices
    ticks: Ticks
    #: As in `Times`.
    scale: int
    kind: Kind
    #: For each row of the table, whether it is here.
    complete: NDArray[np.bool_]
    skipped: list[Skipped]


def encode_rows(
    columns: list[Column], table: Table, options: Options, *, whole_column: bool
) -> Rows:
    """Apply the rules for labels, times and missing values. Raises a `RowError` for a bad row.

    `columns` stand for those of `table`. The labels are taken out of them, so that their memory is
    free as soon as it can be.
    """
    count = len(columns[0])
    works: list[Callable[[], Any]] = [
        partial(encode_labels, columns.pop(0), options.missing_labels),
        partial(encode_labels, columns.pop(0), options.missing_labels),
        partial(readable_times, columns[0], options, whole_column=whole_column),
    ]
    if count > _SIDE_BY_SIDE_ROWS or (count > _MANY_ROWS and reading_threads() == 1):
        results = []
        while works:
            results.append(run_in_worker(count, works.pop(0)))
            _return_memory(count)
    else:
        results = run_in_workers(count, works)
    upper, lower, ((ticks, scale, kind, no_time), bad_times) = results
    del results
    absent = upper.missing, lower.missing, no_time
    complete, skipped = complete_rows(table, absent, bad_times, options.missing)
    if any(map(np.count_nonzero, absent)):
        upper, lower, ticks = upper.keep(complete), lower.keep(complete), ticks[complete]
    return Rows(upper, lower, ticks, scale, kind, complete, skipped)


def build(table: Table, options: Options, ties_before: int | None = None) -> Edges:
    """With `ties_before`, only the edges before that tick can cause a warning of ties."""
    with locating(table.locate):
        table = split_lists(table, options, whole_column=True)
    if (row_count := len(table)) > MAX_EDGES:
        raise InputError(f"there are {row_count:,} rows, and a graph holds {MAX_EDGES:,}")
    # Each column and array is let go as soon as it can be, since they are most of the memory.
    columns, origin = table.columns, table.origin
    table = replace(table, upper=[], lower=[], time=[])
    with locating(table.locate):
        encoded = encode_rows(columns, table, options, whole_column=True)
    (upper_ids, upper_labels), (lower_ids, lower_labels), ticks, scale, kind, *_ = encoded
    written_times = _written(columns.pop(), ticks)
    _return_memory(row_count)

    skipped_rows = report_skipped(encoded.skipped, complete_count := len(ticks))
    rows = None
    if complete_count < row_count:
        rows = np.arange(row_count, dtype=np.uint32)[encoded.complete]
    del encoded, _
    warn_of_labels("upper", upper_labels)
    warn_of_labels("lower", lower_labels)

    if (by_time := run_in_worker(row_count, sort_ticks, ticks)) is not None:
        upper_ids = upper_ids[by_time]
        lower_ids = lower_ids[by_time]
        rows = by_time if rows is None else rows[by_time]
        del by_time
    if options.dedupe:
        kept = ~run_in_worker(row_count, repeats, upper_ids, lower_ids, ticks)
        upper_ids, lower_ids, ticks = upper_ids[kept], lower_ids[kept], ticks[kept]
        rows = np.flatnonzero(kept).astype(np.uint32) if rows is None else rows[kept]

    order, order_ticks = run_in_worker(row_count, orders_in_place, ticks, options.ties)
    edges = Edges(
        upper=upper_ids.view(np.uint32),
        lower=lower_ids.view(np.uint32),
        order=order,
        moved_rows=rows,
        timeline=timeline_of(order_ticks, scale, kind, options, origin),
        upper_labels=upper_labels,
        lower_labels=lower_labels,
        written_times=written_times,
        options=options,
        origin=origin,
        skipped_rows=skipped_rows,
        dropped_repeats=complete_count - len(order),
        records=table.records(),
    )
    stop = len(order) if ties_before is None else edges.count_before(Fraction(ties_before, scale))
    moments = order if options.ties == "strict" else order_ticks
    warn_of_ties(edges.upper[:stop], edges.lower[:stop], moments[:stop], options)
    return edges


def _return_memory(row_count: int) -> None:
    """Arrow keeps what it has freed, where NumPy cannot use it."""
    if row_count > _MANY_ROWS:
        pa.default_memory_pool().release_unused()


def _written(column: Column, ticks: Ticks) -> "Column | pa.DataType | None":
    if isinstance(column, Compact):
        return column.type if is_text(column) else None
    if isinstance(column, list) or is_text(column):
        return column
    if pa.types.is_integer(column.type) and ticks.dtype == np.int64:
        return None
    # A copy, since Arrow may share the memory of the user's NumPy array.
    return pa.chunked_array([pa.concat_arrays([chunk]) for chunk in column.chunks], column.type)
