"""From a column of times to exact integer ticks.

Common columns are converted whole, by Arrow and NumPy. Any other, and any that holds an error, goes
value by value through `values.parse_time`.
"""

import math
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.durations import SECONDS_IN
from tbfc._base.errors import quote
from tbfc._base.interrupts import until_abandoned
from tbfc._base.lazy import pc
from tbfc._base.timeline import Kind, Ticks
from tbfc._input.columns.arrow import (
    integers,
    is_clock,
    is_text,
    nulls,
    python_value,
    python_values,
)
from tbfc._input.columns.compact import Compact
from tbfc._input.columns.compute import call, cast
from tbfc._input.columns.table import Column, RowError
from tbfc._input.columns.times import offsets, rewriting, spellings
from tbfc._input.columns.times.spellings import AmbiguousTimeError, Spelling
from tbfc._input.columns.times.values import Time, is_pattern, parse_time

#: Numbers that Arrow's 38-digit decimals hold without overflow, also when scaled by 10**9.
_SHORT_DECIMAL = r"^-?(\d{1,19}(\.\d{1,18})?|\d(\.\d{1,18})?[eE]\+?[01]?\d)$"
#: Fewer times, as in a small batch of a stream, are converted sooner one by one than by Arrow.
_FEW_ROWS = 16


class Times(NamedTuple):
    #: For each row; arbitrary where it is missing. Never the user's array: it is sorted in place.
    ticks: Ticks
    #: Ticks in 1 of the user's numbers or, for the other kinds, in a second.
    scale: int
    kind: Kind
    missing: NDArray[np.bool_]


def encode_times(column: Column, spelling: Spelling | None = None) -> Times:
    """Raises a `RowError` for a bad time, and an `AmbiguousTimeError` for one in doubt."""
    spelling = spelling or Spelling()
    try:
        times = _of_column(column, spelling)
        if times.kind is not Kind.LOCAL or not spelling.zone:
            return times
        ticks = offsets.in_utc(times.ticks, times.scale, times.missing, spelling.zone)
    except offsets.ZoneRowError as error:
        raise _unreadable(error.row, python_value(column, error.row), error.reason) from None
    return times._replace(ticks=ticks, kind=Kind.ZONED)


def _of_column(column: Column, spelling: Spelling) -> Times:
    if isinstance(column, list):
        return _of_list(column, spelling)
    if isinstance(column, Compact):
        return Times(column.numbers, 1, Kind.NUMBER, np.zeros(len(column), dtype=bool))
    if is_text(column):
        return _of_text(column, spelling)
    if is_pattern(spelling.format) and not pa.types.is_temporal(column.type):
        if pa.types.is_integer(column.type):
            return _by_pattern(column, spelling.format, spelling)
        if column.type == pa.float64():
            return _of_distinct(column, spelling)
        return one_by_one(python_values(column), spelling)
    if pa.types.is_floating(column.type):
        return _of_floats(column)
    if pa.types.is_date(column.type):
        column = column.cast(pa.timestamp("ms"))
    if is_clock(column):
        return _of_clock(column, column.type)
    whole = _of_integers(column) if pa.types.is_integer(column.type) else None
    return whole or one_by_one(python_values(column))


def one_by_one(values: list[Any], spelling: Spelling | None = None) -> Times:
    """The general way, for any values."""
    spelling = spelling or Spelling()
    time_format = spellings.settle(values, spelling)
    times: list[Time | None] = []
    first: Time | None = None
    for row, value in enumerate(until_abandoned(values)):
        try:
            time = parse_time(value, time_format, spelling.zone)
        except ValueError as reason:
            raise _unreadable(row, value, reason) from None
        first = first or time
        if time and first and time.kind is not first.kind:
            raise RowError(row, mixed_kinds(quote(value), time.kind, first.kind))
        times.append(time)
    offsets.warn_of_doubts({time.doubt for time in times if time})
    scale = math.lcm(*{time.value.denominator for time in times if time})
    ticks = [t.value.numerator * (scale // t.value.denominator) if t else 0 for t in times]
    missing = np.array([time is None for time in times], dtype=bool)
    return Times(narrowest(ticks), scale, first.kind if first else Kind.NUMBER, missing)


def _unreadable(row: int, value: object, reason: ValueError) -> RowError:
    error = AmbiguousTimeError if isinstance(reason, offsets.AmbiguousZoneError) else RowError
    return error(row, f"cannot read the time {quote(value)}: {reason}")


def mixed_kinds(quoted: str, kind: Kind, first_kind: Kind) -> str:
    return f"the time {quoted} is {kind.value}, but the first time is {first_kind.value}"


def narrowest(ticks: list[int]) -> Ticks:
    try:
        return np.array(ticks, dtype=np.int64)
    except OverflowError:
        return np.array(ticks, dtype=object)


def _of_list(values: list[Any], spelling: Spelling) -> Times:
    if len(values) < _FEW_ROWS and not spelling.whole_column:
        return one_by_one(values, spelling)
    types = set(map(type, values))
    if types == {int} and not is_pattern(spelling.format):
        return Times(narrowest(values), 1, Kind.NUMBER, np.zeros(len(values), dtype=bool))
    if types == {float} or (types == {str} and all(map(str.isascii, values))):
        return _of_column(pa.chunked_array([pa.array(values)]), spelling)
    return one_by_one(values, spelling)


def _of_integers(column: "pa.ChunkedArray") -> Times | None:
    try:
        ticks = integers(column, np.int64, cast_to=pa.int64())
    except pa.ArrowInvalid:
        return None
    return Times(ticks, 1, Kind.NUMBER, nulls(column))


def _of_clock(column: "pa.ChunkedArray", clock: "pa.DataType") -> Times:
    """The column is cast to the type `clock` a chunk at a time, which spares a copy of it."""
    zoned = Kind.ZONED if getattr(clock, "tz", None) else Kind.LOCAL
    kind = Kind.ELAPSED if pa.types.is_duration(clock) else zoned
    ticks = integers(column, np.int64, cast_to=clock)
    return Times(ticks, int(1 / SECONDS_IN[clock.unit]), kind, nulls(column))


def _of_floats(column: "pa.ChunkedArray") -> Times:
    floats = column.to_numpy()
    missing = np.isnan(floats)
    present = np.where(missing, 0, floats)
    largest = float(np.abs(present).max(initial=0))
    if largest < 2**63 and (present == np.rint(present)).all():
        return Times(present.astype(np.int64), 1, Kind.NUMBER, missing)
    # Arrow prints the shortest decimal, as Python does. Below 2**53 that is a whole float's value.
    if floats.dtype == np.float64 and largest < 2**53:
        text = pa.chunked_array([pa.array(floats, mask=missing)]).cast(pa.string())
        return _of_text(text, Spelling())
    return one_by_one(list(floats))


def _of_text(column: "pa.ChunkedArray", spelling: Spelling) -> Times:
    if is_pattern(spelling.format):
        return _by_pattern(column, spelling.format, spelling)
    if spelling.format == spellings.DECIMAL_COMMA:
        return _of_decimal_commas(column, spelling) or _of_distinct(column, spelling)
    if times := _of_uniform_text(column):
        return times
    present = rewriting.with_nulls(column)
    return (
        _of_uniform_text(present)
        or _of_datetime_text(rewriting.in_usual_order(present), spelling)
        or _of_decimal_commas(present, spelling)
        or _of_distinct(column, spelling)
    )


def _by_pattern(column: "pa.ChunkedArray", pattern: str, spelling: Spelling) -> Times:
    iso = rewriting.packed_as_iso(column, pattern)
    return (None if iso is None else _of_uniform_text(iso)) or _of_distinct(column, spelling)


def _of_distinct(column: "pa.ChunkedArray", spelling: Spelling) -> Times:
    """The general way, once for each distinct value."""
    if not len(column):
        return one_by_one([])
    encoded = column.dictionary_encode("encode").combine_chunks()
    codes = encoded.indices.to_numpy()
    try:
        times = one_by_one(encoded.dictionary.to_pylist(), spelling)
    except RowError as error:
        error.row = int(np.argmax(codes == error.row))
        raise
    return times._replace(ticks=times.ticks[codes], missing=times.missing[codes])


def _of_decimal_commas(column: "pa.ChunkedArray", spelling: Spelling) -> Times | None:
    """The times, if all are like ``12,5`` and the comma cannot stand between thousands."""

    def all_match(pattern: str) -> bool:
        return bool(pc.all(pc.match_substring_regex(column, pattern)).as_py())

    if spelling.format is None and spelling.whole_column:
        is_settled = not all_match(r"^-?(\d+|[1-9]\d?\d?,\d{3})$")
    else:
        is_settled = spelling.format == spellings.DECIMAL_COMMA
    if is_settled and all_match(r"^-?\d+(,\d+)?$"):
        return _of_uniform_text(pc.replace_substring(column, ",", "."))
    return None


def _of_datetime_text(column: "pa.ChunkedArray", spelling: Spelling) -> Times | None:
    if times := _of_regional_text(column, spelling):
        return times
    if not (parts := rewriting.walls_and_zones(column)):
        return None
    walls, zones = parts
    times = _of_uniform_text(walls) or _of_regional_text(walls, spelling)
    if not times or times.kind is not Kind.LOCAL:  # An offset says more than a name.
        return times if times and times.kind is Kind.ZONED else None
    names, codes = zones.dictionary.to_pylist(), integers(zones.indices, np.int32)
    if "" in names and not spelling.zone and not times.missing[codes == names.index("")].all():
        return None
    ticks = offsets.in_utc(times.ticks, times.scale, times.missing, spelling.zone, names, codes)
    return times._replace(ticks=ticks, kind=Kind.ZONED)


def _of_regional_text(column: "pa.ChunkedArray", spelling: Spelling) -> Times | None:
    iso = rewriting.regional_as_iso(column, spelling)
    return None if iso is None else _of_uniform_text(iso)


def _of_uniform_text(column: "pa.ChunkedArray") -> Times | None:
    """The times, if Arrow can read every one of them."""
    if column.null_count == len(column):
        return one_by_one([None] * len(column))
    try:
        first = parse_time(call("drop_null", column)[0].as_py())
    except ValueError:
        return None
    if first is None:
        return None
    if first.kind is not Kind.NUMBER:
        return _of_iso_text(column, "UTC" if first.kind is Kind.ZONED else None)
    # Checked first, because Arrow would also take "0x1F".
    if pc.all(pc.ascii_is_decimal(pc.ascii_ltrim(column, "-"))).as_py():
        return _of_integers(column)
    if pc.all(pc.match_substring_regex(column, _SHORT_DECIMAL)).as_py():
        return _of_decimal_text(column)
    return None


def _of_iso_text(column: "pa.ChunkedArray", zone: str | None) -> Times | None:
    extremes = call("min_max", column).as_py()
    for unit, first_year, last_year in (("us", "0001", "9999"), ("ns", "1678", "2261")):
        if first_year <= extremes["min"][:4] and extremes["max"][:4] <= last_year:
            try:
                # Arrow goes on after a failure, and each costs ten times a success.
                cast(column.slice(0, _FEW_ROWS), pa.timestamp(unit, zone))
                return _of_clock(column, pa.timestamp(unit, zone))
            except pa.ArrowInvalid:
                continue
    return None


def _of_decimal_text(column: "pa.ChunkedArray") -> Times | None:
    for digits in (3, 6, 9):
        try:
            decimals = column.cast(pa.decimal128(38, digits)).combine_chunks()
        except pa.ArrowInvalid:  # A digit would be lost.
            continue
        times = _of_integers(pa.chunked_array([decimals.view(pa.decimal128(38, 0))]))
        return times and times._replace(scale=10**digits)
    return None
