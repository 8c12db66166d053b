"""Time zones by name."""

from datetime import tzinfo
from zoneinfo import ZoneInfo

from tbfc._base.errors import InputError, quote


def zone_named(name: str) -> tzinfo:
    try:
        return ZoneInfo(name)
    except (LookupError, ValueError, TypeError, OSError):
        raise InputError(
            f"unknown time zone {quote(name)}: write a name such as 'Europe/Paris'"
        ) from None
