"""The windows of sGrapp, from batches of edges."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np
import pyarrow as pa

from tbfc._api.edge_arrays import EdgeArrays
from tbfc._api.streams.batches import BatchReader
from tbfc._api.streams.time_scale import TimeScale
from tbfc._base.durations import Duration
from tbfc._base.errors import InputError
from tbfc._input.columns.edges import orders_of
from tbfc._input.columns.labels import encode_labels
from tbfc._input.columns.table import Origin, RowError
from tbfc._input.columns.times.ticks import narrowest
from tbfc._input.formats.frames import is_frame
from tbfc._input.options import Options


def check_batches(source: Any) -> Iterable[Any]:
    """One frame is one batch."""
    if isinstance(source, Mapping) or (
        is_frame(source) and not isinstance(source, pa.RecordBatchReader)
    ):
        return [source]
    if isinstance(source, str | bytes) or not isinstance(source, Iterable):
        raise InputError(f"expected a tbfc.Graph or batches of edges, not {type(source).__name__}")
    return source


class WindowCutter:
    """Holds one window and one batch."""

    def __init__(self, delta: Duration, timestamps: int, options: Options) -> None:
        self._delta, self._timestamps, self._options = delta, timestamps, options
        self._reader = BatchReader(options)
        self._time_scale: TimeScale | None = None
        self._held: list[tuple[int, Hashable, Hashable]] = []

    def windows(self, batches: Iterable[Any]) -> Iterator[tuple[EdgeArrays, int]]:
        """Each window, and delta in its ticks."""
        distinct = 0
        for number, edges in enumerate(batches):
            try:
                rows = self._rows_of(edges)
            except InputError as error:
                raise InputError(f"batch {number}: {error}") from None
            for row in rows:
                if not self._held or row[0] != self._held[-1][0]:
                    if distinct == self._timestamps:
                        yield self._window()
                        self._held, distinct = [], 0
                    distinct += 1
                self._held.append(row)
        if self._held:
            yield self._window()

    def _rows_of(self, edges: Any) -> list[tuple[int, Hashable, Hashable]]:
        batch, locate = self._reader.read(edges, self._options.columns)
        if not batch.ticks:
            return []
        try:
            needs_unit = self._delta.in_seconds
            time_scale = self._time_scale or TimeScale.of(
                batch, self._options, Origin(), needs_unit=needs_unit
            )
            time_scale.check(batch)
        except RowError as error:
            raise error.located(locate) from None
        self._time_scale = replace(
            time_scale, ticks_per_unit=math.lcm(time_scale.ticks_per_unit, batch.scale)
        )
        if (factor := self._time_scale.ticks_per_unit // time_scale.ticks_per_unit) > 1:
            self._held = [(tick * factor, upper, lower) for tick, upper, lower in self._held]
        ticks = (tick * (self._time_scale.ticks_per_unit // batch.scale) for tick in batch.ticks)
        rows = sorted(zip(ticks, batch.upper, batch.lower, strict=True), key=itemgetter(0))
        if self._held and rows[0][0] < self._held[-1][0]:
            early, late = (self._time_scale.text(row[0]) for row in (rows[0], self._held[-1]))
            raise InputError(f"batches must be in time order, but {early} comes after {late}")
        return rows

    def _window(self) -> tuple[EdgeArrays, int]:
        assert self._time_scale
        times, *labels = map(list, zip(*self._held, strict=True))
        upper, lower = (encode_labels(column).ids.view(np.uint32) for column in labels)
        order, ticks = orders_of(narrowest(times), self._options.ties)
        timeline = replace(
            self._time_scale.timeline, ticks=ticks, scale=self._time_scale.ticks_per_unit
        )
        return EdgeArrays(upper, lower, order, ticks), timeline.ticks_in(self._delta)
