"""A graph's times, and what ``delta`` means on them."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tbfc._base.durations import SECONDS_IN, Duration
from tbfc._base.errors import InputError
from tbfc._base.numbers import nanoseconds, numpy_seconds
from tbfc._base.packed_dates import packed_date_in

TimeUnit: TypeAlias = Literal["s", "ms", "us", "ns"]
TIME_UNITS: tuple[TimeUnit, ...] = ("s", "ms", "us", "ns")

#: Exact integers: ``int64``, or Python's own where that is too narrow.
Ticks: TypeAlias = NDArray[Any]

#: The years 1980 to 2099 in Unix time. Units differ by 1000, so no number is in range in two.
UNIX_SECONDS = range(315_532_800, 4_102_444_800)
UNIX_TIMES = {
    unit: range(UNIX_SECONDS.start * 1000**power, UNIX_SECONDS.stop * 1000**power)
    for power, unit in enumerate(TIME_UNITS)
}


class Kind(Enum):
    """What a time is. Two kinds cannot be compared, so a graph has one."""

    NUMBER = "a number"
    ELAPSED = "a length of time"
    LOCAL = "a datetime without a time zone"
    ZONED = "a datetime with a time zone"


@dataclass(frozen=True)
class Timeline:
    """The time of each order, ascending."""

    ticks: Ticks
    #: Ticks in 1 of the user's numbers or, for the other kinds, in a second.
    scale: int
    kind: Kind
    #: The unit of `scale`, if it is known, and how.
    unit: TimeUnit | None
    unit_source: Literal["given", "format", "size", "type"] | None
    #: Why no unit may fit the numbers, and what to do about it.
    doubt: str | None = None

    @property
    def span(self) -> int:
        return int(self.ticks[-1]) - int(self.ticks[0]) if len(self.ticks) else 0

    def ticks_in(self, delta: Duration, name: str = "delta") -> int:
        """The most ticks that fit in `delta`, up to the whole span."""
        if delta.amount is None or not len(self.ticks):
            return self.span
        length = self.length_of(delta.amount, delta.in_seconds, name)
        return min(self.span, length * self.scale // 1)

    def length_of(self, amount: Fraction, in_seconds: bool, name: str = "delta") -> Fraction:
        """A `Duration` in the times' own numbers or, for the other kinds, in seconds."""
        if not in_seconds:
            return amount
        if self.unit is None:
            problem = f"{name} is a duration, but the times are numbers of unknown unit"
            if self.doubt:
                raise InputError(f"{problem}; {self.doubt}")
            raise InputError(
                f"{problem}: give time_unit (--time-unit) as s, ms, us or ns, or give {name} as a "
                "bare number "
                + ("of edges" if name == "window" else "in their own unit, such as days")
            )
        return amount / SECONDS_IN[self.unit]

    def time_of(self, order: int) -> Fraction:
        return Fraction(int(self.ticks[order]), self.scale)

    def describe(self, order: int) -> str:
        return time_text(self.time_of(order), self.kind)


def gaps_between(earlier: Ticks, later: Ticks) -> Ticks:
    gaps: Ticks = later - earlier
    return gaps.view(np.uint64) if gaps.dtype == np.int64 else gaps  # They may pass 2**63.


def time_text(time: Fraction, kind: Kind) -> str:
    """A time, exactly: a number, or an ISO 8601 datetime."""
    if kind in (Kind.NUMBER, Kind.ELAPSED) or abs(time) >= 2**63:
        return decimal_text(time)
    seconds, fraction = divmod(time, 1)
    zone = "Z" if kind is Kind.ZONED else ""
    return f"{np.datetime64(seconds, 's')}{decimal_text(fraction)[1:]}{zone}"


def time_value(time: Fraction, kind: Kind) -> Any:
    """A time as the plainest type that holds it exactly: Python's, else NumPy's, else a number.

    >>> time_value(Fraction(3, 2), Kind.ELAPSED), time_value(Fraction(3, 2), Kind.NUMBER)
    (datetime.timedelta(seconds=1, microseconds=500000), Decimal('1.5'))
    """
    if kind is not Kind.NUMBER and not time * 10**6 % 1:
        with suppress(OverflowError):
            length = timedelta(microseconds=int(time * 10**6))
            zone = timezone.utc if kind is Kind.ZONED else None
            return length if kind is Kind.ELAPSED else datetime(1970, 1, 1, tzinfo=zone) + length
    for unit in TIME_UNITS if kind is not Kind.NUMBER else ():
        count = time / SECONDS_IN[unit]
        if count.denominator == 1 and abs(count) < 2**63:
            return (np.timedelta64 if kind is Kind.ELAPSED else np.datetime64)(int(count), unit)
    return int(time) if time.denominator == 1 else Decimal(decimal_text(time))


def exact_time(time: Any) -> tuple[Fraction, Kind]:
    """The inverse of `time_value`."""
    if isinstance(time, datetime):
        since = time - datetime(1970, 1, 1, tzinfo=time.tzinfo and timezone.utc)
        return exact_time(since)[0], Kind.ZONED if time.tzinfo else Kind.LOCAL
    if isinstance(time, timedelta):
        return Fraction(nanoseconds(time), 10**9), Kind.ELAPSED
    if isinstance(time, np.datetime64 | np.timedelta64):
        return numpy_seconds(time), Kind.LOCAL if isinstance(time, np.datetime64) else Kind.ELAPSED
    return Fraction(time), Kind.NUMBER


def decimal_text(number: Fraction) -> str:
    """A terminating decimal in full.

    >>> decimal_text(Fraction(-5, 4))
    '-1.25'
    """
    whole, rest = divmod(abs(number), 1)
    digits = ""
    while rest:
        digit, rest = divmod(rest * 10, 1)
        digits += str(digit)
    sign = "-" if number < 0 else ""
    return f"{sign}{whole}.{digits}" if digits else f"{sign}{whole}"


def unix_unit(ticks: Ticks, scale: int) -> TimeUnit | None:
    """The unit in which the ascending `ticks` are plausible Unix times, if there is one."""
    unit = unit_by_size(ticks, scale)
    return None if unit and packed_date_among(ticks, scale) else unit


def unit_by_size(ticks: Ticks, scale: int) -> TimeUnit | None:
    """As `unix_unit`, for `ticks` that are known not to be packed dates."""
    if not len(ticks):
        return None
    first, last = int(ticks[0]) // scale, int(ticks[-1]) // scale
    return next((unit for unit, own in UNIX_TIMES.items() if first in own and last in own), None)


def is_unix_time(number: Fraction) -> bool:
    """Whether `number` is a plausible Unix time in some unit."""
    return any(int(number) in times for times in UNIX_TIMES.values())


def packed_date_among(ticks: Ticks, scale: int) -> tuple[str, str] | None:
    """One of the ascending `ticks` and its format, if they read as dates such as 20240331."""
    sample = ticks[:: max(1, len(ticks) // 100)].tolist()
    if scale == 1:
        return packed_date_in(list(map(str, sample)))
    return packed_date_in([decimal_text(Fraction(tick, scale)) for tick in sample])
