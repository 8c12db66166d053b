"""From a table of the user's values to the edges of a graph: dense ids, in time order."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.errors import InputError, plural, warn
from tbfc._base.interrupts import run_in_worker
from tbfc._base.limits import MAX_EDGES
from tbfc._base.timeline import Kind, Ticks
from tbfc._input.columns.arrow import is_text
from tbfc._input.columns.edges import Edges, orders_of, repeats
from tbfc._input.columns.input_warnings import warn_of_labels, warn_of_ties
from tbfc._input.columns.labels import Vertices, encode_labels
from tbfc._input.columns.table import Column, RowError, Table
from tbfc._input.columns.times.spellings import Spelling
from tbfc._input.columns.times.ticks import encode_times
from tbfc._input.columns.times.units import timeline_of
from tbfc._input.options import Options

#: Fewer take a few megabytes.
_MANY_ROWS = 100_000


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
    #: What is wrong with the first that is not.
    first_skipped: RowError | None


def encode_rows(columns: list[Column], options: Options, *, whole_column: bool) -> Rows:
    """Apply the rules for labels, times and missing values. Raises a `RowError` for a bad row.

    The labels are taken out of `columns`, so that their memory is free as soon as it can be.
    """
    count, layers = len(columns[0]), []
    for _ in ("upper", "lower"):
        layers.append(run_in_worker(count, encode_labels, columns.pop(0), options.missing_labels))
        _return_memory(count)
    upper, lower = layers
    spelling = Spelling.of(options, whole_column=whole_column)
    ticks, scale, kind, no_time = run_in_worker(count, encode_times, columns[0], spelling)
    complete, first_skipped = complete_rows(upper.missing, lower.missing, no_time)
    if first_skipped:
        if options.missing == "error":
            raise first_skipped
        upper, lower, ticks = upper.keep(complete), lower.keep(complete), ticks[complete]
    return Rows(upper, lower, ticks, scale, kind, complete, first_skipped)


def build(table: Table, options: Options, ties_before: int | None = None) -> Edges:
    """With `ties_before`, only the edges before that tick can cause a warning of ties."""
    row_count = len(table)
    if row_count > MAX_EDGES:
        raise InputError(f"there are {row_count:,} rows, and a graph holds {MAX_EDGES:,}")
    # Each column and array is let go as soon as it can be, since they are most of the memory.
    columns, locate, origin = table.columns, table.locate, table.origin
    del table
    try:
        encoded = encode_rows(columns, options, whole_column=True)
    except RowError as error:
        raise error.located(locate) from None
    (upper_ids, upper_labels), (lower_ids, lower_labels), ticks, scale, kind, *_ = encoded
    written_times = _written(columns.pop(), ticks)
    _return_memory(row_count)

    rows, skipped_rows = np.arange(row_count, dtype=np.uint32), row_count - len(ticks)
    if encoded.first_skipped:
        warn_of_skipped(skipped_rows, encoded.first_skipped.located(locate))
        rows = rows[encoded.complete]
    del encoded, _
    warn_of_labels("upper", upper_labels)
    warn_of_labels("lower", lower_labels)

    if (ticks[1:] < ticks[:-1]).any():
        by_time = run_in_worker(row_count, np.argsort, ticks, kind="stable")
        upper_ids = upper_ids[by_time]
        lower_ids = lower_ids[by_time]
        rows = rows[by_time]
        ticks = ticks[by_time]
        del by_time
    if options.dedupe:
        kept = ~run_in_worker(row_count, repeats, upper_ids, lower_ids, ticks)
        upper_ids, lower_ids = upper_ids[kept], lower_ids[kept]
        rows, ticks = rows[kept], ticks[kept]

    order, order_ticks = orders_of(ticks, options.ties)
    edges = Edges(
        upper=upper_ids.view(np.uint32),
        lower=lower_ids.view(np.uint32),
        order=order,
        rows=rows,
        timeline=timeline_of(order_ticks, scale, kind, options, origin),
        upper_labels=upper_labels,
        lower_labels=lower_labels,
        written_times=written_times,
        options=options,
        origin=origin,
        skipped_rows=skipped_rows,
        dropped_repeats=row_count - skipped_rows - len(rows),
    )
    stop = len(ticks) if ties_before is None else bisect_left(ticks, ties_before, key=int)
    warn_of_ties(edges.upper[:stop], edges.lower[:stop], ticks[:stop], options)
    return edges


def _return_memory(row_count: int) -> None:
    """Arrow keeps what it has freed, where NumPy cannot use it."""
    if row_count > _MANY_ROWS:
        pa.default_memory_pool().release_unused()


def _written(column: Column, ticks: Ticks) -> "Column | None":
    if isinstance(column, list) or is_text(column):
        return column
    if pa.types.is_integer(column.type) and ticks.dtype == np.int64:
        return None
    # A copy, since Arrow may share the memory of the user's NumPy array.
    return pa.chunked_array([pa.concat_arrays([chunk]) for chunk in column.chunks], column.type)


def complete_rows(*absent: NDArray[np.bool_]) -> tuple[NDArray[np.bool_], RowError | None]:
    """Which rows have none of their three values `absent`, and the error of the first other."""
    complete = absent[0] | absent[1]
    complete |= absent[2]  # In place, since memory is at its peak here.
    np.invert(complete, out=complete)
    if complete.all():
        return complete, None
    row = int(complete.argmin())
    what = ("upper vertex", "lower vertex", "time")[[part[row] for part in absent].index(True)]
    return complete, RowError(row, f"the {what} is missing")


def warn_of_skipped(count: int, first: InputError) -> None:
    warn(f"skipped {plural(count, 'row')} with a missing value; first, {first}")
