"""What one time value means. This is the rule; `ticks` only applies it faster to whole columns."""

import numbers
import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from datetime import time as time_of_day
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeGuard

import numpy as np

from tbfc._base.errors import printable
from tbfc._base.numbers import NUMBER, exact, nanoseconds, numpy_seconds
from tbfc._base.packed_dates import with_leading_zero
from tbfc._base.timeline import Kind, decimal_text
from tbfc._input.columns.column_names import is_time_name
from tbfc._input.columns.missing import MARKERS, is_missing
from tbfc._input.columns.times import spellings
from tbfc._input.columns.times.offsets import ZONE, ZONE_AT_END, offset_at
from tbfc._input.columns.times.spellings import DECIMAL_COMMA, iso_datetime, plain_number

_DATETIME = re.compile(
    r"""
    (?P<year>\d{4}) (?P<mark>[-/]) (?P<month>\d\d?) (?P=mark) (?P<day>\d\d?)
    (?: (?:T|\ +) (?P<hour>\d\d?)
        (?: :(?P<minute>\d\d) (?: :(?P<second>\d\d) (?:[.,](?P<fraction>\d+))? )? )?
        \ ? (?P<zone> Z | UTC | GMT
            | (?P<sign>[+-]) (?P<zone_hour>[01]\d|2[0-3]) (?: :? (?P<zone_minute>[0-5]\d) )?
        )?
    )?
    """,
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_ZONE_AT_END = re.compile(ZONE_AT_END)
_ZONE_AMONG_WORDS = re.compile(rf"(?<![A-Za-z])(?:{ZONE}|Z)(?![A-Za-z])")
_ZERO_DATE = re.compile(spellings.ZERO_DATE)
_NUMBERS = (numbers.Integral, float, np.floating, Decimal)
_EPOCH = datetime(1970, 1, 1)
_EXPECTED = (
    "expected a number, or a datetime such as 2024-03-31T14:05:00; "
    "time_format (--time-format) can describe any other spelling"
)
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):\d\d(:\d\d([.,]\d+)?)?\s?([A-Za-z+-][^\s]*)?")
_NO_DATE = "it is only a time of day; name the date's column too, as in --time date,time"
_HEADER_AGAIN = "the row looks like a header; if several files were joined, give them one by one"
#: No spelling of a time is longer, and the patterns need not be tried on a page of text.
_LONGEST_TEXT = 1000


class Time(NamedTuple):
    kind: Kind
    #: The number itself, or seconds: since 1970, for a datetime.
    value: Fraction
    #: The warning for a wall time that occurs twice or never in its zone.
    doubt: str | None = None


def parse_time(
    value: object, time_format: str | None = None, time_zone: str | None = None
) -> Time | None:
    """The exact time, or None if it is missing. Raises a `ValueError` whose text is the reason.

    A spelling that may be read in two ways needs `time_format`, which `spellings.settle` finds. An
    abbreviation of several zones needs `time_zone`, or raises an `offsets.AmbiguousZoneError`.

    >>> parse_time("1970-01-01T01:00:00.5+01:00").value
    Fraction(1, 2)
    """
    if isinstance(value, str):
        time, zone = _parse_text(value.strip(), time_format)
    else:
        time, zone = _parse_object(value, time_format), ""
    if not (time and time.kind is Kind.LOCAL and (zone or time_zone)):
        return time
    offset = offset_at(time.value // 1, zone, time_zone)
    return Time(Kind.ZONED, time.value - offset.seconds, offset.doubt)


def _parse_object(value: object, time_format: str | None) -> Time | None:
    if is_missing(value):
        return None
    if isinstance(value, datetime):
        return _of_datetime(value)
    if isinstance(value, date):
        return _of_datetime(datetime(value.year, value.month, value.day))
    if isinstance(value, timedelta):
        return Time(Kind.ELAPSED, Fraction(nanoseconds(value), 10**9))
    if isinstance(value, np.datetime64):
        return Time(Kind.LOCAL, numpy_seconds(value))
    if isinstance(value, np.timedelta64):
        return Time(Kind.ELAPSED, numpy_seconds(value))
    if isinstance(value, bool) or not isinstance(value, _NUMBERS):
        raise ValueError(_NO_DATE if isinstance(value, time_of_day) else _EXPECTED)
    if is_pattern(time_format):
        return _parse_text(decimal_text(exact(value)), time_format)[0]
    return Time(Kind.NUMBER, exact(value))


def _of_datetime(value: datetime) -> Time:
    # By fields, since Python's own subtraction ignores a change of offset within one zone.
    clock = datetime(*value.timetuple()[:6], value.microsecond) - _EPOCH
    offset = value.utcoffset()
    total = nanoseconds(clock - (offset or timedelta())) + getattr(value, "nanosecond", 0)
    return Time(Kind.LOCAL if offset is None else Kind.ZONED, Fraction(total, 10**9))


def is_pattern(time_format: str | None) -> TypeGuard[str]:
    return time_format is not None and "%" in time_format


def _parse_text(text: str, time_format: str | None) -> tuple[Time | None, str]:
    """The time, and the zone that it names in words, if any."""
    if not text or text in MARKERS:
        return None, ""
    if len(text) > _LONGEST_TEXT:
        raise ValueError(_EXPECTED)
    if is_pattern(time_format):
        return _by_pattern(with_leading_zero(text, time_format), time_format)
    if _ZERO_DATE.match(text):
        return None, ""
    if number := plain_number(text, time_format):
        return Time(Kind.NUMBER, exact(number)), ""
    if NUMBER.fullmatch(text):
        if time_format == DECIMAL_COMMA and "." in text:
            raise ValueError("the column has decimal commas")
        return Time(Kind.NUMBER, exact(text)), ""
    if match := _DATETIME.fullmatch(text):
        return _of_iso(match), ""
    usual = spellings.in_usual_order(text)
    if time := _of_datetime_text(usual, time_format):
        return time, ""
    named = _ZONE_AT_END.search(usual)
    if named and (time := _of_datetime_text(usual[: named.start()], time_format)):
        return time, named["zone"]
    if _TIME_OF_DAY.fullmatch(text):
        raise ValueError(_NO_DATE)
    raise ValueError(
        _HEADER_AGAIN if is_time_name(text) and not re.search(r"\d", text) else _EXPECTED
    )


def _of_datetime_text(text: str, time_format: str | None) -> Time | None:
    if match := _DATETIME.fullmatch(text):
        return _of_iso(match)
    if not (match := _DATETIME.fullmatch(iso_datetime(text, time_format) or "")):
        return None
    try:
        return _of_iso(match)
    except ValueError as reason:
        raise ValueError(f"{reason}{f', read {time_format}' if time_format else ''}") from None


def _by_pattern(text: str, pattern: str) -> tuple[Time | None, str]:
    # For %Z, `strptime` knows only the names of this computer's zone, and then ignores them.
    for zone in _ZONE_AMONG_WORDS.findall(text) if "%Z" in pattern else ():
        with suppress(ValueError, re.error):
            return _of_datetime(datetime.strptime(text, pattern.replace("%Z", zone))), zone
    try:
        if not (packing := spellings.PACKINGS.get(pattern)):
            return _of_datetime(datetime.strptime(text, pattern)), ""
        if (digits := re.match(packing[0], text)) and (
            match := _DATETIME.fullmatch(digits.expand(packing[1]))
        ):
            return _of_iso(match), ""
        reason = ""
    except (ValueError, re.error) as error:
        reason = "" if str(error).startswith("time data") else f" ({printable(str(error))})"
    if _ZERO_DATE.match(text) or ("%m%d" in pattern and re.match(spellings.ZEROS, text)):
        return None, ""
    raise ValueError(f"it does not fit the format {pattern!r}{reason}")


def _of_iso(match: re.Match[str]) -> Time:
    fields = match.group("year", "month", "day", "hour", "minute", "second")
    year, month, day, hour, minute, second = (int(field or 0) for field in fields)
    offset = timedelta(hours=int(match["zone_hour"] or 0), minutes=int(match["zone_minute"] or 0))
    offset *= -1 if match["sign"] == "-" else 1
    since_epoch = datetime(year, month, day, hour, minute, second) - _EPOCH - offset
    seconds = since_epoch // timedelta(seconds=1) + exact(f"0.{match['fraction'] or 0}")
    return Time(Kind.ZONED if match["zone"] else Kind.LOCAL, seconds)
