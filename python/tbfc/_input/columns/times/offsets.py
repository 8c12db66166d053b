"""How far a wall clock is from UTC, in the zone that a time names or else in the user's."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta, tzinfo
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbfc._base.errors import InputError, quote, warn
from tbfc._base.timeline import Ticks
from tbfc._input.columns.table import RowError
from tbfc._input.zones import zone_named

_ABBREVIATION = r"[A-Z]{1,4}T|ChST|MSK|WIB|WITA|UTC"
#: A zone as it may stand among other words.
ZONE = rf"[A-Z][A-Za-z]+(?:/[A-Z][A-Za-z0-9_+-]*)+|{_ABBREVIATION}"
#: The zone after a time, which may be in brackets as in RFC 9557. Arrow uses it too.
ZONE_AT_END = rf" ?(?P<zone>{ZONE}|\((?:{ZONE})\)|(?:\[[^][]+\])+)$"

#: What these call their clocks in the tz database is taken to have no other meaning.
_PLAIN_ZONES = {
    "Africa": "Johannesburg Lagos Maputo Nairobi",
    "America": "Anchorage Denver Los_Angeles New_York St_Johns",
    "Asia": "Hong_Kong Jakarta Jayapura Karachi Makassar Seoul Tokyo",
    "Australia": "Adelaide Perth Sydney",
    "Europe": "Athens Lisbon Moscow Paris",
    "Pacific": "Auckland Guam Honolulu",
}
#: Hours east of UTC. The database cannot tell these, since it now writes most of them as numbers.
_MEANINGS: dict[str, tuple[float, ...]] = {
    **{"AST": (-4, 3), "ADT": (-3, 4), "BST": (1, 6), "CST": (-6, 8), "CDT": (-5, -4)},
    **{"GST": (4, -2), "IST": (5.5, 1, 2), "SST": (8, -11), "UTC": (0,), "GMT": (0,), "UT": (0,)},
    **{"ART": (-3,), "BRT": (-3,), "BRST": (-2,), "CLT": (-4,), "CLST": (-3,), "COT": (-5,)},
    **{"ICT": (7,), "IDT": (3,), "MET": (1,), "MEST": (2,), "MYT": (8,), "NPT": (5.75,)},
    **{"PET": (-5,), "PHT": (8,), "SGT": (8,), "TRT": (3,)},
}
#: These name a zone, in summer as in winter.
_ALL_YEAR = {"ET": "New_York", "CT": "Chicago", "MT": "Denver", "PT": "Los_Angeles"}
_SEASONS = (datetime(2024, 1, 15), datetime(2024, 7, 15))
_EPOCH, _SECOND, _DAY = datetime(1970, 1, 1), timedelta(seconds=1), 86_400
#: The seconds that Python's datetimes hold. A time beyond has the offset of the nearest.
_FIRST, _LAST = ((end - _EPOCH) // _SECOND for end in (datetime.min, datetime.max))


class AmbiguousZoneError(ValueError):
    """The time is well formed, but its zone is in doubt."""


class ZoneRowError(RowError):
    def __init__(self, row: int, reason: ValueError) -> None:
        super().__init__(row, str(reason))
        self.reason = reason


class Offset(NamedTuple):
    seconds: int
    #: The warning for a time that occurs twice or never.
    doubt: str | None = None


def offset_at(wall: int, written: str, given: str | None) -> Offset:
    """At `wall` seconds since 1970, in the zone that is `written` in the time, else the `given`.

    >>> offset_at(0, "EDT", None).seconds, offset_at(0, "CST", "Asia/Shanghai").seconds
    (-14400, 28800)
    """
    moment = _EPOCH + timedelta(seconds=min(max(wall, _FIRST), _LAST))
    name = written.lstrip("([!").partition("]")[0].rstrip(")")
    name = f"America/{_ALL_YEAR[name]}" if name in _ALL_YEAR else name
    try:
        if re.fullmatch(_ABBREVIATION, name):
            first, second = _meaning(name, given, moment)
        else:
            name = name or given or ""
            first, second = _offsets(zone_named(name), moment)
    except InputError as error:  # This computer's tz database may be old, or absent.
        raise AmbiguousZoneError(str(error)) from None
    if first == second:
        return Offset(first)
    effect = (
        "occur twice, and are read as the first"
        if first > second
        else "never occur, and are read as if the clocks had not changed"
    )
    return Offset(
        first,
        f"some times on {moment.date()} in {name} {effect}, so their gaps may be "
        f"{abs(first - second) // 60} minutes out; times with an offset leave no doubt",
    )


def _offsets(zone: tzinfo, moment: datetime, name: str | None = None) -> list[int]:
    """Before and after any change of the clocks at `moment`; with `name`, those so called."""
    sides = (moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    return [(t.utcoffset() or 0 * _SECOND) // _SECOND for t in sides if name in (None, t.tzname())]


def _meaning(name: str, given: str | None, moment: datetime) -> tuple[int, int]:
    zone = zone_named(given) if given else None
    for user in filter(None, (zone, _plain_zones().get(name))):
        # EST in July is still five hours behind.
        for near in (moment, *(season.replace(moment.year) for season in _SEASONS), *_SEASONS):
            if found := _offsets(user, near, name):
                return found[0], found[-1]
    meanings = [int(hours * 3600) for hours in _MEANINGS.get(name, ())]
    if len(meanings) == 1:
        return meanings[0], meanings[0]
    if not meanings:
        raise AmbiguousZoneError(
            f"the zone {name} is not known: give time_zone (--time-zone), "
            f"and a time_format (--time-format) that has {name} as plain text"
        )
    # A zone with names of its own that only shares the offset would take BST for its CET.
    has_no_names = zone and (moment.replace(tzinfo=zone).tzname() or "").startswith(("+", "-"))
    if zone and has_no_names and (offset := _offsets(zone, moment)[0]) in meanings:
        return offset, offset
    raise AmbiguousZoneError(
        f"{name} names several zones{f', but not {quote(given)}' if given else ''}: give "
        "time_zone (--time-zone) as the one that is meant, by a name such as 'America/Chicago'"
    )


@cache
def _plain_zones() -> dict[str | None, tzinfo]:
    names = (f"{area}/{city}" for area, cities in _PLAIN_ZONES.items() for city in cities.split())
    return {
        season.replace(tzinfo=zone).tzname(): zone
        for zone in map(zone_named, names)
        for season in _SEASONS
    }


def in_utc(
    ticks: Ticks,
    scale: int,
    missing: NDArray[np.bool_],
    given: str | None,
    written: Sequence[str] = ("",),
    codes: NDArray[np.int32] | None = None,
) -> Ticks:
    """`offset_at` for a column of wall times, each in the zone ``written[code]``.

    Clocks change at most once a day, so one offset serves a stretch that has it at both ends.
    """
    offsets, rows = np.zeros(len(ticks), np.int64), np.flatnonzero(~missing)
    walls = np.clip(ticks[rows] // scale, _FIRST, _LAST).astype(np.int64)
    doubts: set[str | None] = set()
    for length in (_DAY, 300, 1):
        keys = walls // length * len(written) + (0 if codes is None else codes[rows])
        distinct = np.unique(keys)
        found, is_even = np.zeros(len(distinct), np.int64), np.zeros(len(distinct), bool)
        places, errors = np.searchsorted(distinct, keys), {}
        for at, key in enumerate(distinct.tolist()):
            stretch, code = divmod(key, len(written))
            try:
                start, end = (
                    offset_at(stretch * length + since, written[code], given)
                    for since in (0, length - 1)
                )
            except ValueError as reason:
                errors[at] = reason
                continue
            if start == end:
                found[at], is_even[at] = start.seconds, True
                doubts.add(start.doubt)
        if errors:
            first = int(np.isin(places, list(errors)).argmax())
            raise ZoneRowError(int(rows[first]), errors[int(places[first])])
        offsets[rows] = found[places]
        uneven = ~is_even[places]
        rows, walls = rows[uneven], walls[uneven]
    warn_of_doubts(doubts)
    largest = max(-int(ticks.min(initial=0)), int(ticks.max(initial=0)))
    kind = np.int64 if largest + _DAY * scale < 2**63 else object
    shifted: Ticks = ticks.astype(kind) - offsets.astype(kind) * scale
    return shifted


def warn_of_doubts(doubts: Iterable[str | None]) -> None:
    """Of the first day alone, since a log of many years has many."""
    if days := sorted(filter(None, doubts)):
        warn(days[0] + (" (and so on other days)" if len(days) > 1 else ""))
