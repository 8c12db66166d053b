"""A point in time that the user names, such as ``since``, on the scale of the data's times."""

from contextlib import suppress
from fractions import Fraction

from tbfc._base.durations import SECONDS_IN
from tbfc._base.errors import InputError, quote
from tbfc._base.timeline import Kind, TimeUnit
from tbfc._input.columns.times.values import Time, parse_time


def parse_bound(name: str, value: object, time_format: str | None = None) -> Time:
    try:
        if time_format and isinstance(value, str):
            with suppress(ValueError):  # ISO 8601 will do too.
                if time := parse_time(value, time_format):
                    return time
        time = parse_time(value)
    except ValueError as reason:
        raise InputError(f"cannot read {name} {quote(value)}: {reason}") from None
    if time is None:
        raise InputError(f"{name} must be a time, not {quote(value)}")
    return time


def bound_among(
    name: str, value: object, kind: Kind, unit: TimeUnit | None, time_format: str | None = None
) -> Fraction:
    """`value` in the data's own numbers or, for the other kinds, in seconds.

    Beside zoned datetimes and Unix times, a datetime without a zone is in UTC.
    """
    time = parse_bound(name, value, time_format)
    if time.kind is kind or (time.kind, kind) == (Kind.LOCAL, Kind.ZONED):
        return time.value
    if kind is Kind.NUMBER and unit is not None:
        return time.value / SECONDS_IN[unit]
    advice = ": give their unit (time_unit, --time-unit)" if kind is Kind.NUMBER else ""
    raise InputError(
        f"{name} {quote(value)} is {time.kind.value}, but each edge's time is {kind.value}{advice}"
    )
