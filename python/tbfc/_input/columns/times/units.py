"""The unit of a column's times, and numbers that no one unit fits."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from tbfc._base.errors import InputError, warn
from tbfc._base.timeline import (
    UNIX_SECONDS,
    Kind,
    Ticks,
    Timeline,
    packed_date_among,
    unit_by_size,
    unix_unit,
)
from tbfc._input.columns.table import Origin
from tbfc._input.options import Options

#: Positive numbers fall in bands that start at these. Every second band holds the Unix times of one
#: unit, and the others lie around them.
_BAND_STARTS = (
    1,
    *(end * 1000**n for n in range(4) for end in (UNIX_SECONDS.start, UNIX_SECONDS.stop)),
)
UNIT_NAMES = {1: "seconds", 3: "milliseconds", 5: "microseconds", 7: "nanoseconds"}
#: Numbers of two bands that mean times further apart than this may be a counter's, by chance.
_LONGEST_LOG = 40 * 365 * 86_400


class Band(NamedTuple):
    """The numbers in one band, rounded down."""

    size: int
    low: int
    high: int


Bands: TypeAlias = dict[int, Band]


class MixedUnits(NamedTuple):
    problem: str
    #: If so they are refused, since no option would give a right count.
    is_certain: bool


def timeline_of(ticks: Ticks, scale: int, kind: Kind, options: Options, origin: Origin) -> Timeline:
    """`ticks` ascend. Warns of options without effect, and of numbers that mislead."""
    if options.time_zone and kind in (Kind.NUMBER, Kind.ELAPSED) and len(ticks):
        warn(f"time zone {options.time_zone!r} has no effect on the times: each is {kind.value}")
    if kind is not Kind.NUMBER:
        if options.time_unit not in (None, "s"):
            warn(
                f"time unit {options.time_unit!r} has no effect, since each time is {kind.value}: "
                "a bare delta is in seconds"
            )
        return Timeline(ticks, scale, kind, "s", "type")
    doubt = None if origin.is_checked else _check_sizes(ticks, scale)
    if options.time_unit:
        return Timeline(ticks, scale, kind, options.time_unit, "given", doubt)
    if origin.time_unit:
        return Timeline(ticks, scale, kind, origin.time_unit, "format", doubt)
    # The times of one unit lie in one band, so `_check_sizes` has looked for packed dates in them.
    find_unit = unix_unit if origin.is_checked else unit_by_size
    unit = find_unit(ticks, scale) if origin.may_be_unix_time and not doubt else None
    return Timeline(ticks, scale, kind, unit, "size" if unit else None, doubt)


def _check_sizes(ticks: Ticks, scale: int) -> str | None:
    """Returns the warning, if there was one."""
    parts = dict(parts_by_band(ticks, scale))
    mixed = mixed_units({at: band_of(part, scale) for at, part in parts.items()})
    if mixed and mixed.is_certain:
        raise InputError(mixed.problem)
    packed = next(filter(None, (packed_dates(part, scale) for part in parts.values())), None)
    if doubt := packed or (mixed.problem if mixed else None):
        warn(doubt)
    return doubt


def band_number(number: int) -> int:
    """-1 for a number below 1."""
    return bisect_right(_BAND_STARTS, number) - 1


def band_stop(at: int) -> float:
    """The first number above a band."""
    return _BAND_STARTS[at + 1] if at + 1 < len(_BAND_STARTS) else math.inf


def band_ends(ticks: Ticks, scale: int) -> list[int]:
    """The first and last of the ascending `ticks` in each band, which a sample must not miss."""
    return [int(part[at]) for _, part in parts_by_band(ticks, scale) for at in (0, -1)]


def parts_by_band(ticks: Ticks, scale: int) -> Iterator[tuple[int, Ticks]]:
    start = bisect_left(ticks, scale, key=int)
    while start < len(ticks):
        at, stop = band_number(int(ticks[start]) // scale), len(ticks)
        if int(ticks[-1]) // scale >= band_stop(at):
            stop = bisect_left(ticks, _BAND_STARTS[at + 1] * scale, key=int)
        yield at, ticks[start:stop]
        start = stop


def band_of(part: Ticks, scale: int) -> Band:
    return Band(len(part), int(part[0]) // scale, int(part[-1]) // scale)


def mixed_units(bands: Bands) -> MixedUnits | None:
    """Unix times in two units leave the band between them empty, which a counter does not."""
    if len(units := sorted(bands.keys() & UNIT_NAMES.keys())) < 2:
        return None
    sizes = [bands[at].size for at in units]
    # One number again and again, such as 9999999999, stands for "no time".
    others = {at: b.size if b.low < b.high else 1 for at, b in bands.items() if at not in units}
    between = sum(size for at, size in others.items() if units[0] < at < units[-1])
    if between > sum(sizes) - max(sizes) or 3 * sum(others.values()) > sum(sizes):
        return None
    seconds = [end // 1000 ** (at // 2) for at in units for end in bands[at][1:]]
    is_certain = not between and max(seconds) - min(seconds) < _LONGEST_LOG
    examples = " and ".join(f"{UNIT_NAMES[at]} ({bands[at].low})" for at in units)
    verb = "mix" if is_certain else "seem to mix"
    problem = f"the times {verb} Unix time in {examples}: convert them to one unit first"
    return MixedUnits(problem, is_certain)


def packed_dates(ticks: Ticks, scale: int) -> str | None:
    """What to say, if the ascending `ticks` look like dates."""
    if not (found := packed_date_among(ticks, scale)):
        return None
    return (
        f"times such as {found[0]} are read as plain numbers, so their gaps are wrong if they are "
        f"dates: give time_format (--time-format) as {found[1]}"
    )
