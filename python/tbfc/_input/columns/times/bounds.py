"""A point in time that the user names, such as ``since``, on the scale of the data's times."""

from fractions import Fraction

from tbfc._base.durations import SECONDS_IN
from tbfc._base.errors import InputError, quote, warn
from tbfc._base.timeline import Kind, Timeline
from tbfc._input.columns.times.offsets import AmbiguousZoneError
from tbfc._input.columns.times.values import Time, parse_time
from tbfc._input.options import Options


def parse_bound(name: str, value: object, time_format: str | None, time_zone: str | None) -> Time:
    try:
        time = None
        if time_format and isinstance(value, str):
            try:
                time = parse_time(value, time_format, time_zone)
            except AmbiguousZoneError:
                raise
            except ValueError:  # ISO 8601 will do too.
                pass
        time = time or parse_time(value, None, time_zone)
    except ValueError as reason:
        raise InputError(f"cannot read {name} {quote(value)}: {reason}") from None
    if time is None:
        raise InputError(f"{name} must be a time, not {quote(value)}")
    return time


def bound_among(name: str, value: object, timeline: Timeline, options: Options) -> Fraction:
    """`value` in the data's own numbers or, for the other kinds, in seconds.

    Beside zoned datetimes and Unix times, a datetime without a zone is in ``time_zone``, or UTC.
    """
    time, kind = parse_bound(name, value, options.time_format, options.time_zone), timeline.kind
    if time.doubt:
        warn(f"in {name}, {time.doubt}")
    if time.kind is kind or (time.kind, kind) == (Kind.LOCAL, Kind.ZONED):
        return time.value
    if kind is Kind.NUMBER and timeline.unit is not None:
        return time.value / SECONDS_IN[timeline.unit]
    advice = ": give their unit (time_unit, --time-unit)" if kind is Kind.NUMBER else ""
    raise InputError(
        f"{name} {quote(value)} is {time.kind.value}, but each edge's time is {kind.value}"
        + (f"; {timeline.doubt}" if timeline.doubt else advice)
    )
