"""Windows over rows that are still arriving, perhaps a little out of order."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from operator import itemgetter
from typing import TypeAlias

from tbfc._api.streams.batches import Batch, BatchReader
from tbfc._api.streams.stream import BaseStream
from tbfc._api.streams.ties import TieSample
from tbfc._api.streams.time_scale import TimeScale
from tbfc._base.durations import Duration
from tbfc._base.errors import InputError, plural, warn
from tbfc._base.results import Counts
from tbfc._base.timeline import Timeline, TimeUnit
from tbfc._input.columns.skipping import Skipped, summed
from tbfc._input.columns.table import RowError, Table
from tbfc._input.options import Options

_Row: TypeAlias = tuple[int, Hashable, Hashable]
_tick = itemgetter(0)

_SAMPLE_ROWS = 1000


class LiveFeed:
    """A `windows.Feed`, which reads no further than it must to answer.

    The *watermark* trails the latest time by `lateness`. A row from before it is refused, so the
    rows up to it are *settled*: their positions are final.
    """

    def __init__(
        self,
        tables: Iterator[Table],
        options: Options,
        lateness: Duration,
        new_stream: Callable[[TimeUnit | None], BaseStream],
        say: Callable[[str], object],
        *,
        needs_unit: bool,
    ) -> None:
        self._tables, self._options, self._lateness = tables, options, lateness
        self._new_stream, self._needs_unit = new_stream, needs_unit
        #: Takes each note on the reading, once.
        self._say, self._notes = say, set[str]()
        self._time_scale: TimeScale | None = None
        #: By time and then by arrival, from the position `_offset` on.
        self._rows: list[_Row] = []
        self._offset = self._settled = 0
        #: In ticks: the latest time so far, and the lateness.
        self._latest = self._lateness_ticks = 0
        self._seen: set[_Row] = set()
        self._has_ended = False
        #: Raised once the windows that the rows above it close are out.
        self._error: InputError | None = None
        self._skipped: list[Skipped] = []
        self._reader = BatchReader(options)
        self._ties = TieSample(options, _SAMPLE_ROWS)

    @property
    def timeline(self) -> Timeline:
        assert self._time_scale
        return self._time_scale.timeline

    def has(self, position: int) -> bool:
        self._read_until(lambda: position < self._offset + len(self._rows))
        return position < self._offset + len(self._rows)

    def count_up_to(self, most: int) -> int:
        self._read_until(lambda: self._settled >= most)
        return min(most, self._settled)

    def count_before(self, time: Fraction) -> int:
        self._read_until(lambda: self._watermark >= time * self._scale)
        return self._offset + bisect_left(self._rows, math.ceil(time * self._scale), key=_tick)

    def time_at(self, position: int) -> Fraction:
        return Fraction(self._rows[position - self._offset][0], self._scale)

    def slide(self, expired: int, new: range) -> Counts:
        rows = self._rows[new.start - self._offset : new.stop - self._offset]
        ticks, upper, lower = _columns(rows)
        batch = Batch(upper, lower, ticks, self._scale, self.timeline.kind, new, is_checked=True)
        self._stream._slide(expired, batch)
        behind = new.stop - len(self._stream) - self._offset
        if behind * 4 > len(self._rows):
            del self._rows[:behind]
            self._offset += behind
        return self._stream.counts

    @property
    def _scale(self) -> int:
        return self._time_scale.ticks_per_unit if self._time_scale else 1

    @property
    def _watermark(self) -> int:
        return self._latest - self._lateness_ticks

    def _read_until(self, is_done: Callable[[], bool]) -> None:
        while not (self._has_ended or is_done()):
            if self._error:
                raise self._error
            if (table := next(self._tables, None)) is None:
                self._has_ended, self._settled = True, self._offset + len(self._rows)
                self._ties.check()
                for why, rows, _ in self._skipped:
                    if rows > 1:
                        warn(f"skipped {plural(rows, 'row')} {why} in all")
            else:
                self._take(table)

    def _take(self, table: Table, *, is_split: bool = False) -> None:
        """Take the rows of `table` as far as the first bad one."""
        try:
            table = table if is_split else self._reader.split(table)
            is_split = True
            self._say_notes(table)
            batch = self._reader.convert(table)
            if batch.ticks:
                self._add(self._checked_rows(batch, table))
        except RowError as error:
            self._error = error.located(table.locate)
            if error.row:
                self._take(table[: error.row], is_split=is_split)
            return
        for why, _, first in batch.skipped:
            if all(why != known.why for known in self._skipped):
                warn(f"skipping rows {why}; first, {first}")
        self._skipped = summed([*self._skipped, *batch.skipped])

    def _say_notes(self, table: Table) -> None:
        for note in table.origin.notes:
            if note not in self._notes:
                self._notes.add(note)
                self._say(note)

    def _checked_rows(self, batch: Batch, table: Table) -> list[_Row]:
        time_scale = self._time_scale or self._start(batch, table)
        time_scale.check(batch)
        if (ticks := time_scale.convert(batch)) is None:
            time_scale = self._rescale(
                time_scale, batch.scale // math.gcd(batch.scale, time_scale.ticks_per_unit)
            )
            ticks = [tick * (time_scale.ticks_per_unit // batch.scale) for tick in batch.ticks]
        if ticks[0] < self._latest or ticks != sorted(ticks):
            latest = accumulate(ticks, max, initial=self._latest)
            for row, tick, before in zip(batch.rows, ticks, latest, strict=False):
                if tick < before - self._lateness_ticks:
                    raise RowError(
                        row,
                        f"the time {time_scale.text(tick)} comes after {time_scale.text(before)}, "
                        "which is too late: allow for it with --lateness, "
                        "or give the rows as a file",
                    )
        return list(zip(ticks, batch.upper, batch.lower, strict=True))

    def _start(self, batch: Batch, table: Table) -> TimeScale:
        # From the first row alone, so that how rows fall into blocks cannot change the outcome.
        first = batch._replace(ticks=batch.ticks[:1])
        self._time_scale = TimeScale.of(
            first, self._options, table.origin, needs_unit=self._needs_unit
        )
        self._lateness_ticks = self._time_scale.ticks_in(self._lateness, "lateness")
        self._latest = batch.ticks[0]
        self._stream = self._new_stream(self.timeline.unit if self._needs_unit else None)
        return self._time_scale

    def _rescale(self, time_scale: TimeScale, factor: int) -> TimeScale:
        self._time_scale = replace(time_scale, ticks_per_unit=time_scale.ticks_per_unit * factor)
        self._lateness_ticks = self._time_scale.ticks_in(self._lateness, "lateness")
        self._latest *= factor
        self._rows = [(tick * factor, upper, lower) for tick, upper, lower in self._rows]
        self._seen = {(tick * factor, upper, lower) for tick, upper, lower in self._seen}
        return self._time_scale

    def _add(self, rows: list[_Row]) -> None:
        if self._options.dedupe:
            rows = [row for row in dict.fromkeys(rows) if row not in self._seen]
            self._seen.update(rows)
        if not rows:
            return
        if self._ties.is_open:
            self._ties.add(*_columns(rows), self._scale)
        rows.sort(key=_tick)
        first = bisect_right(self._rows, rows[0][0], key=_tick)
        self._rows[first:] = sorted(self._rows[first:] + rows, key=_tick)
        self._latest = max(self._latest, rows[-1][0])
        self._settled = self._offset + bisect_right(self._rows, self._watermark, key=_tick)
        if len(self._seen) > 2 * len(self._rows):
            self._seen = {row for row in self._seen if row[0] >= self._watermark}


def _columns(rows: list[_Row]) -> tuple[list[int], list[Hashable], list[Hashable]]:
    ticks, upper, lower = (list(map(itemgetter(at), rows)) for at in range(3))
    return ticks, upper, lower
