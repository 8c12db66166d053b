"""The contents of a graph: dense ids in time order."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.timeline import Ticks, Timeline
from tbfc._input.columns.table import Column, Origin
from tbfc._input.extension import native
from tbfc._input.options import Options, Ties


@dataclass(frozen=True)
class Edges:
    """The contents of a graph. The four arrays are by time, and equal times by row."""

    upper: NDArray[np.uint32]
    lower: NDArray[np.uint32]
    #: The position of each edge's time in `timeline`. Tied edges share one under "strict".
    order: NDArray[np.int32]
    #: The `rows`, or None if they are 0, 1, 2 and so on, as in most logs.
    moved_rows: NDArray[np.uint32] | None
    timeline: Timeline
    upper_labels: Column
    lower_labels: Column
    #: By row, each time as the user gave it. None for integers, which `timeline` holds unchanged,
    #: and only the type of text that is just as they print.
    written_times: "Column | pa.DataType | None"
    options: Options
    origin: Origin
    skipped_rows: int
    dropped_repeats: int
    #: By row, its position among the user's records, if those held lists.
    records: NDArray[np.uint32] | None = None

    @cached_property
    def rows(self) -> NDArray[np.uint32]:
        """Each edge's position among the user's data rows, skipped ones included."""
        rows = self.moved_rows
        if rows is None:
            rows = np.arange(len(self.order), dtype=np.uint32)
        rows.flags.writeable = False
        return rows

    def time_at(self, position: int) -> Fraction:
        return self.timeline.time_of(int(self.order[position]))

    def count_before(self, time: Fraction) -> int:
        """How many edges are earlier than `time`: in the times' own numbers, or else in seconds."""
        ticks, tick = self.timeline.ticks, math.ceil(time * self.timeline.scale)
        return bisect_left(self.order, tick, key=lambda order: int(ticks[order]))


def orders_of(ticks: Ticks, ties: Ties) -> tuple[NDArray[np.int32], Ticks]:
    """For the ascending `ticks` of some edges, each edge's order and each order's ticks."""
    is_new = starts_of_runs(ticks) if ties == "strict" else np.ones(len(ticks), bool)
    order = is_new.astype(np.int32)
    np.cumsum(order, out=order)
    order -= 1
    return order, ticks[is_new]


def orders_in_place(ticks: Ticks, ties: Ties) -> tuple[NDArray[np.int32], Ticks]:
    """As `orders_of`, but it uses up `ticks`, of which there must be no view."""
    if ties == "row":
        return np.arange(len(ticks), dtype=np.int32), ticks
    if not (native() and ticks.dtype == np.int64 and ticks.flags.owndata):
        return orders_of(ticks, ties)
    order = np.empty(len(ticks), np.int32)
    ticks.resize(native().keep_distinct(ticks, order), refcheck=False)
    return order, ticks


def starts_of_runs(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Where a value differs from the one before it."""
    starts = np.ones(len(values), dtype=bool)
    starts[1:] = values[1:] != values[:-1]
    return starts


def paired(high: NDArray[Any], low: NDArray[Any]) -> NDArray[np.int64]:
    """Two ids in one number, which sorts by the first."""
    pairs: NDArray[np.int64] = high.astype(np.int64) << 32 | low
    return pairs


def repeats(upper: NDArray[Any], lower: NDArray[Any], ticks: Ticks) -> NDArray[np.bool_]:
    """Which edges, given in time order, equal an earlier one."""
    pairs = paired(upper, lower)
    by_pair = np.argsort(pairs, kind="stable")
    repeated = np.empty(len(pairs), dtype=bool)
    repeated[by_pair] = ~(starts_of_runs(pairs[by_pair]) | starts_of_runs(ticks[by_pair]))
    return repeated
