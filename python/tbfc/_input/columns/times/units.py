"""The unit of a column's times."""

from tbfc._base.errors import warn
from tbfc._base.timeline import Kind, Ticks, Timeline, unix_unit
from tbfc._input.columns.table import Origin
from tbfc._input.options import Options


def timeline_of(ticks: Ticks, scale: int, kind: Kind, options: Options, origin: Origin) -> Timeline:
    if kind is not Kind.NUMBER:
        if options.time_unit not in (None, "s"):
            warn(
                f"time unit {options.time_unit!r} has no effect, since each time is {kind.value}: "
                "a bare delta is in seconds"
            )
        return Timeline(ticks, scale, kind, "s", "type")
    if options.time_unit:
        return Timeline(ticks, scale, kind, options.time_unit, "given")
    if origin.time_unit:
        return Timeline(ticks, scale, kind, origin.time_unit, "format")
    unit = unix_unit(ticks, scale)
    return Timeline(ticks, scale, kind, unit, "size" if unit else None)
