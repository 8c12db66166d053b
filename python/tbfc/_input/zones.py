"""Time zones by name."""

import re
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache

from tbfc._base.errors import InputError, quote

_OFFSET = re.compile(r"(?:UTC|GMT)?([+-])([01]?\d|2[0-3])(?::?([0-5]\d))?", re.ASCII)


def zone_named(name: str) -> tzinfo:
    """A zone of the tz database, or a fixed offset such as ``+05:30``."""
    try:
        return _zone_named(name)
    except (LookupError, ValueError, TypeError, OSError):
        raise InputError(
            f"unknown time zone {quote(name)}: write a name such as 'Europe/Paris', "
            "or an offset such as '+05:30'"
        ) from None


@lru_cache(maxsize=1024)
def _zone_named(name: str) -> tzinfo:
    if name in ("Z", "UTC", "GMT", "utc"):
        return timezone.utc
    if match := _OFFSET.fullmatch(name):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset, name=f"{match[1]}{offset}")
    from zoneinfo import ZoneInfo  # Most files never need it.

    return ZoneInfo(name)
