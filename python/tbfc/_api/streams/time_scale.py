"""The kind, unit and scale of a stream's times, which its first edges settle."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from tbfc._api.backend import TICK_LIMIT
from tbfc._api.streams.batches import Batch
from tbfc._base.durations import Duration
from tbfc._base.errors import InputError, warn
from tbfc._base.interrupts import run_in_worker
from tbfc._base.timeline import UNIX_TIMES, Kind, Timeline, time_text
from tbfc._input.columns.table import Origin, RowError
from tbfc._input.columns.times import units
from tbfc._input.columns.times.ticks import narrowest
from tbfc._input.options import Options


@dataclass
class SizesSoFar:
    """The sizes of a stream's numbers, which show a change of unit, or dates that come later."""

    bands: units.Bands = field(default_factory=dict)
    #: The one warning that a stream gives of them.
    doubt: str | None = None
    #: While there is one band, numbers from `_low` to before `_stop` change only its size and its
    #: highest, which are kept here until another number comes.
    _low: int = 0
    _stop: float = -math.inf
    _more: int = 0
    _highest: int = 0

    def add(self, batch: Batch, low: int, high: int) -> None:
        """Raise a `RowError`, and take nothing, if the unit changes.

        `low` and `high` are the batch's extremes, rounded down.
        """
        if self._low <= low and high < self._stop:  # As in nearly every batch.
            self._more += len(batch.ticks)
            if high > self._highest:
                self._highest = high
            return
        doubt, bands = None, dict(self.bands)
        if len(bands) == 1:
            ((at, band),) = bands.items()
            bands[at] = units.Band(band.size + self._more, band.low, self._highest)
        if (at := units.band_number(low)) == units.band_number(high) and at in bands:
            new = {at: units.Band(len(batch.ticks), low, high)}
        else:
            parts = dict(units.parts_by_band(np.sort(narrowest(batch.ticks)), batch.scale))
            new = {at: units.band_of(part, batch.scale) for at, part in parts.items()}
            for at in parts.keys() - bands.keys():
                doubt = doubt or units.packed_dates(parts[at], batch.scale)
        for at, band in new.items():
            size, low, high = bands.get(at, (0, band.low, band.high))
            bands[at] = units.Band(size + band.size, min(low, band.low), max(high, band.high))
        if mixed := units.mixed_units(bands):
            if mixed.is_certain:
                raise RowError(self._first_in_new_unit(batch), mixed.problem)
            doubt = doubt or mixed.problem
        if doubt and not self.doubt:
            warn(doubt)
            self.doubt = doubt
        start, stop, highest = 0, -math.inf, 0
        if len(bands) == 1:
            ((at, (_, start, highest)),) = bands.items()
            stop = units.band_stop(at)
        self.bands, self._more = bands, 0
        self._low, self._stop, self._highest = start, stop, highest

    def _first_in_new_unit(self, batch: Batch) -> int:
        seen = self.bands.keys() & units.UNIT_NAMES.keys()
        for row, tick in zip(batch.rows, batch.ticks, strict=True):
            if (at := units.band_number(tick // batch.scale)) in units.UNIT_NAMES:
                if seen and at not in seen:
                    return row
                seen.add(at)
        return batch.rows[0]


@dataclass(frozen=True)
class TimeScale:
    #: Of the first edges' extremes. It knows the kind and the unit.
    timeline: Timeline
    #: Whether every time must be checked against a unit that was inferred from their size.
    relies_on_size: bool
    #: Ticks in 1 of the user's numbers or, for the other kinds, in a second.
    ticks_per_unit: int
    sizes: SizesSoFar = field(default_factory=SizesSoFar)

    @classmethod
    def of(cls, batch: Batch, options: Options, origin: Origin, *, needs_unit: bool) -> "TimeScale":
        ticks = run_in_worker(len(batch.ticks), np.sort, narrowest(batch.ticks))
        origin = replace(origin, is_checked=batch.is_checked)
        timeline = units.timeline_of(ticks, batch.scale, batch.kind, options, origin)
        relies_on_size = needs_unit and timeline.unit_source == "size"
        ends = replace(timeline, ticks=ticks[[0, -1]].astype(object))
        return cls(ends, relies_on_size, batch.scale, SizesSoFar(doubt=timeline.doubt))

    @property
    def kind(self) -> Kind:
        return self.timeline.kind

    def ticks_in(self, delta: Duration, name: str = "delta") -> int:
        """The most ticks that fit in `delta`, up to the longest span."""
        if delta.amount is None:
            return 2 * TICK_LIMIT
        length = self.timeline.length_of(delta.amount, delta.in_seconds, name)
        return min(2 * TICK_LIMIT, length * self.ticks_per_unit // 1)

    def text(self, tick: int, scale: int | None = None) -> str:
        return time_text(Fraction(tick, scale or self.ticks_per_unit), self.kind)

    def check_kind(self, batch: Batch) -> None:
        if batch.kind is not self.timeline.kind:
            problem = f"the time is {batch.kind.value}, but the first time was {self.kind.value}"
            raise RowError(batch.rows[0], problem)

    def check(self, batch: Batch) -> None:
        """Raise a `RowError` for a time that is not like the first ones."""
        self.check_kind(batch)
        if batch.kind is not Kind.NUMBER:
            return
        low, high = min(batch.ticks) // batch.scale, max(batch.ticks) // batch.scale
        if not batch.is_checked:
            self.sizes.add(batch, low, high)
        if not (self.relies_on_size and (unit := self.timeline.unit)):
            return
        if low not in (known := UNIX_TIMES[unit]) or high not in known:
            at = next(at for at, t in enumerate(batch.ticks) if t // batch.scale not in known)
            raise RowError(
                batch.rows[at],
                f"the first times were taken for Unix time in {unit}, but "
                f"{self.text(batch.ticks[at], batch.scale)} is not from 1980 to 2099: "
                + (self.sizes.doubt or "give time_unit (--time-unit)"),
            )

    def convert(self, batch: Batch) -> list[int] | None:
        """The batch's times in this scale's ticks, if each is a whole number of them."""
        old, new = batch.scale, self.ticks_per_unit
        if old == new:
            return batch.ticks
        if new % old and any(tick * new % old for tick in batch.ticks):
            return None
        return [tick * new // old for tick in batch.ticks]

    def for_both(self, batch: Batch, ticks: list[int]) -> tuple["TimeScale", list[int], list[int]]:
        """The coarsest scale for `batch` and for `ticks` of this one, and the two on it."""
        parts = (batch.ticks, batch.scale), (ticks, self.ticks_per_unit)
        scale = math.lcm(*(own // math.gcd(own, *part) for part, own in parts))
        new, old = ([tick * scale // own for tick in part] for part, own in parts)
        return replace(self, ticks_per_unit=scale), new, old


def check_range(ticks: list[int], scale: int, kind: Kind) -> None:
    if not are_in_range(ticks):
        finest = min(ticks, key=lambda tick: math.gcd(tick, scale))
        large, fine = (time_text(Fraction(t, scale), kind) for t in (max(ticks, key=abs), finest))
        raise InputError(
            "a stream holds times of up to 27 digits, from the first of the largest time "
            f"({large:.60}) to the last of the finest ({fine:.60}); round them"
        )


def are_in_range(ticks: list[int]) -> bool:
    return not ticks or (min(ticks) > -TICK_LIMIT and max(ticks) < TICK_LIMIT)
