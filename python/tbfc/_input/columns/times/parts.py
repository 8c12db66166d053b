"""One time from its parts in several columns, such as a date and a time of day."""

import re
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tbfc._base.errors import quote, quote_some
from tbfc._base.lazy import pc
from tbfc._base.packed_dates import packed_width
from tbfc._input.columns.arrow import arrow_texts, one_array
from tbfc._input.columns.column_names import TIME_PARTS, is_zone, time_part
from tbfc._input.columns.missing import MARKERS, is_missing
from tbfc._input.columns.table import Column, RowError
from tbfc._input.columns.times.values import is_pattern

# Arrow uses these patterns as well, so they keep to the syntax that it shares with `re`.
#: What stands before a time of day that was kept as a datetime or as a length of time.
NO_DAY = r"^(?:(?:1899-12-3[01]|19[07]0-01-01)[T ]|0 days )"
#: What stands after a date that was kept as a datetime.
MIDNIGHT = r"(?:[T ]+00?:00(?::00(?:\.0+)?)?| 12:00(?::00)? AM) ?(?P<zone>Z|UTC|[+-][\d:]+|)$"
_CLOCK = rf"(?:{NO_DAY}|^)\d\d?:\d\d"
#: The name of a zone whose offset may change within a day.
_PLACE = re.compile(r"\w+/[\w/+-]+")
_PACKED = re.compile("(%[YymdHMS]){2,}")


class _Part(NamedTuple):
    name: str | int
    #: Its distinct values, which are few enough to be rewritten at little cost.
    texts: "pa.Array"
    #: For each row, its place in `texts`.
    codes: "pa.Array"
    #: The name of the zone in its type.
    zone: str = ""

    def share(self, pattern: str) -> float:
        return float(pc.mean(pc.match_substring_regex(self.texts, pattern)).as_py())

    def is_like(self, pattern: str) -> bool:
        """By most values, since a damaged one must not change how the others are read."""
        return self.share(pattern) >= 0.5

    def sub(self, pattern: str, replacement: str) -> "_Part":
        return self._replace(texts=pc.replace_substring_regex(self.texts, pattern, replacement))

    def padded(self, width: int = 2) -> "_Part":
        return self._replace(texts=pc.utf8_lpad(self.texts, width, "0"))


def join_time(
    parts: Sequence[Column], names: Sequence[str | int], time_format: str | None
) -> Column:
    """Text that `encode_times` reads, and that is missing wherever a part is.

    >>> join_time([[19], ["3"], [2024.0], ["9:05"]], ["day", "month", "year", 3], None)[0].as_py()
    '2024-03-19 09:05'
    """
    found = [_part(name, column) for name, column in zip(names, parts, strict=True)]
    if any(part.texts.null_count == len(part.texts) for part in found):
        return pa.chunked_array([pa.nulls(len(parts[0]), pa.large_string())])
    pieces = _for_pattern(found, time_format) if is_pattern(time_format) else _as_datetime(found)
    texts = [arrow_texts([p])[0] if isinstance(p, str) else p.texts.take(p.codes) for p in pieces]
    return pa.chunked_array([pc.binary_join_element_wise(*texts, arrow_texts([""])[0])])


def _part(name: str | int, column: Column) -> _Part:
    zone = ""
    if isinstance(column, list):
        zones = {str(value.tzinfo) for value in column if getattr(value, "tzinfo", None)}
        zone = zones.pop() if len(zones) == 1 and _PLACE.fullmatch(min(zones)) else ""
        column = pa.chunked_array([arrow_texts(map(part_text, column))])
    elif pa.types.is_duration(column.type):
        column = column.cast(pa.int64()).cast(pa.timestamp(column.type.unit))
    elif _PLACE.fullmatch(getattr(column.type, "tz", None) or ""):
        zone, column = column.type.tz, pc.local_timestamp(column)
    try:
        encoded = one_array(column.cast(pa.large_string())).dictionary_encode()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        kind = quote(str(column.type))
        raise RowError(0, f"{quote(name)} is of the type {kind}, so no part of a time") from None
    texts = pc.utf8_trim_whitespace(encoded.dictionary)
    absent = pc.is_in(texts, arrow_texts(["", *MARKERS]))
    texts = pc.if_else(absent, pa.nulls(len(texts), texts.type), texts)
    # Whole numbers become floats in a frame that lacks one.
    return _Part(name, texts, encoded.indices, zone).sub(r"^(\d+)\.0+$", r"\1")


def part_text(value: object) -> str:
    if is_missing(value):
        return ""
    if isinstance(value, np.timedelta64 | timedelta):
        value = np.datetime64(0, "s") + getattr(value, "asm8", np.timedelta64(value))
    return str(value).strip().encode(errors="replace").decode()


def _for_pattern(parts: list[_Part], pattern: str) -> list[_Part | str]:
    fields = pattern.split()
    if len(fields) == len(parts):
        for at, field in enumerate(fields):
            if _PACKED.fullmatch(field):  # Or 00:13:16, as the number 1316, would be 13:01:06.
                parts[at] = parts[at].padded(packed_width(field))
            elif ":" not in field and "%d" in field:
                parts[at] = parts[at].sub(MIDNIGHT, "")
            elif "%d" not in field:
                parts[at] = parts[at].sub(rf"{NO_DAY}(\d)", r"\1")
    return _between(" ", parts)


def _as_datetime(parts: list[_Part]) -> list[_Part | str]:
    """Parts that make no datetime give text that reads as none, which is refused with its row."""
    units = [time_part(str(part.name)) for part in parts]
    if all(units):
        parts = sorted(parts, key=lambda part: TIME_PARTS.index(time_part(str(part.name))))
    elif parts[0].is_like(_CLOCK) and not parts[1].is_like(_CLOCK):
        parts = [*parts[1:], parts[0]] if len(parts) == 4 else [parts[1], parts[0], *parts[2:]]

    zone: list[_Part | str] = []
    if len(parts) >= 3 and parts[0].is_like(r"^(\d{1,4}|[A-Za-z]+)$"):
        date, rest = _of_numbers(parts[:3]), parts[3:]
    else:
        first, *rest = parts
        if not _is_suffix(rest[0]):
            if first.zone:
                zone = [f"[{first.zone}]"]
            elif first.is_like(r":00.*(Z|UTC|[+-][\d:]+)$"):
                zone = [first.sub(f"^.*?{MIDNIGHT}", r"\1")]
            first = first.sub(MIDNIGHT, "")
        date = [first.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3")]

    count = next((at for at, part in enumerate(rest) if _is_suffix(part)), len(rest))
    clock, suffixes = rest[:count], rest[count:]
    if any(part.share(r"^[+-]\d{3}$") for part in suffixes):
        raise RowError(0, "an offset of three digits may be in minutes: write it as -05:00")
    pieces = [*date, " ", *_of_clock(clock)] if clock else date
    return [*pieces, " ", *_between(" ", suffixes)] if suffixes else [*pieces, *zone]


def _is_suffix(part: _Part) -> bool:
    """Whether it is a zone, or AM and PM."""
    return is_zone(str(part.name)) or part.is_like("^[A-Za-z+-]")


def _of_numbers(parts: list[_Part]) -> list[_Part | str]:
    by_unit = {time_part(str(part.name)): part for part in parts}
    if by_unit.keys() == {*TIME_PARTS[:3]}:
        parts = [by_unit[unit] for unit in TIME_PARTS[:3]]
    elif parts[2].is_like(r"^\d{4}$"):  # The day or the month is first, as in any other date.
        return _between("-", parts)
    _check_names(parts, TIME_PARTS[:3])
    year, month, day = parts
    year = year.sub(r"^(69|[7-9]\d)$", r"19\1").sub(r"^(\d\d)$", r"20\1").sub(r"^(\d)$", r"200\1")
    return _between("-", [year, month.padded(), day.padded()])


def _of_clock(parts: list[_Part]) -> list[_Part | str]:
    first = parts[0]
    if first.share(r"^\d{6}$") == 1:
        first = first.sub(r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3")
    if first.is_like(r"\d:\d"):
        return _between(" ", [first.sub(NO_DAY, "").sub(r"^(\d:)", r"0\1"), *parts[1:]])
    _check_names(parts, TIME_PARTS[3:])
    numbers = _between(":", [part.sub(r"^(\d)(\.\d+|)$", r"0\1\2") for part in parts])
    return numbers if parts[1:] else [*numbers, ":00"]


def _check_names(parts: list[_Part], units: Sequence[str]) -> None:
    for part, unit in zip(parts, units, strict=False):
        if time_part(str(part.name)) not in ("", unit):
            raise RowError(
                0,
                f"the time needs its {unit} in the place of {quote(part.name)}: its parts are "
                f"a date or {quote_some(TIME_PARTS[:3], 3)}, and then a time of day or "
                f"{quote_some(TIME_PARTS[3:], 3)}",
            )


def _between(mark: str, parts: list[_Part]) -> list[_Part | str]:
    pieces: list[_Part | str] = [mark] * (2 * len(parts) - 1)
    pieces[::2] = parts
    return pieces
