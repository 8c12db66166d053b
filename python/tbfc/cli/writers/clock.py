"""Times and lengths of time, rounded for a person to read."""

import sys
from fractions import Fraction
from functools import cached_property

from tbfc._base.durations import SECONDS_IN, parse_delta
from tbfc._base.errors import printable
from tbfc._base.timeline import Kind, Timeline, time_text, unix_unit
from tbfc._input.columns.input_warnings import common_step

#: Each unit, and from how many of it a length is given in it.
_UNITS = {"d": 2, "h": 2, "min": 2, "s": 1, "ms": 1, "us": 1, "ns": 0}


class Clock:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, unit = timeline, timeline.unit
        #: The seconds in one of the times' own numbers, if that is known.
        self.seconds = SECONDS_IN[unit] if unit else None
        is_unix = unit is not None and unix_unit(timeline.ticks, timeline.scale) == unit
        self._kind = Kind.ZONED if timeline.kind is Kind.NUMBER and is_unix else timeline.kind
        self.has_dates = self._kind in (Kind.LOCAL, Kind.ZONED)

    @cached_property
    def _is_by_day(self) -> bool:
        day = int(SECONDS_IN["d"] / (self.seconds or 1) * self._timeline.scale)
        ticks = self._timeline.ticks
        return int(ticks[0]) % day == 0 and common_step(ticks, small_enough=day - 1) % day == 0

    def lag(self, text: str) -> str:
        """As the user wrote it, but a bare number gets its unit."""
        lag = parse_delta(text)
        unit = None if lag.amount is None or lag.in_seconds else self._timeline.unit
        return printable(text.strip()) + (unit or "")

    def length(self, length: float) -> str:
        """From a number in the times' own unit, to three digits."""
        if self.seconds is None:
            return _rounded(length)
        seconds = length * self.seconds
        fitting = (unit for unit, least in _UNITS.items() if seconds >= least * SECONDS_IN[unit])
        unit = next(fitting) if seconds else "s"
        return _rounded(seconds / SECONDS_IN[unit]) + unit

    def moment(self, order: int) -> str:
        """Unix times become dates."""
        time = self._timeline.time_of(order)
        if not (self.has_dates and self.seconds):
            return time_text(time, self._kind)
        text = time_text(Fraction(time * self.seconds // 1), self._kind)
        if self._is_by_day:
            return text.partition("T")[0]
        return text.replace("T", " ").replace("Z", " UTC")

    def number(self, ticks: int) -> float:
        """In seconds if the unit is known, and otherwise in the times' own numbers."""
        numerator, denominator = (self.seconds or 1).as_integer_ratio()
        try:
            return ticks * numerator / (self._timeline.scale * denominator)
        except OverflowError:
            return sys.float_info.max if ticks > 0 else -sys.float_info.max


def _rounded(number: float) -> str:
    """
    >>> _rounded(2 / 3), _rounded(12345.6)
    ('0.667', '12,346')
    """
    return f"{number:,.0f}" if 100 <= number < 1e15 else f"{number:.3g}"
