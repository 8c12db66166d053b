"""Regional spellings of dates and numbers, written again as ISO 8601 and as plain decimals."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from tbfc._base.errors import quote
from tbfc._base.interrupts import until_abandoned
from tbfc._base.numbers import NUMBER
from tbfc._input.columns.table import RowError
from tbfc._input.options import NAMED_FORMATS, Options

DAY_FIRST, MONTH_FIRST, DECIMAL_COMMA, DECIMAL_POINT = NAMED_FORMATS

# Arrow uses the patterns with public names, so they keep to the syntax that it shares with `re`.
#: A date, and the time of day that may follow it.
DATE_AND_CLOCK = r"(?i)^(?P<date>.*?)(?P<clock>(?:,? +(?:at )?|[T:_])\d\d?:\d\d.*|)$"
_BRACKETS = (r"^\[(.*)\]$", r"\1")
#: Each a pattern and its replacement: the brackets of web servers, and the year after the time of
#: day, as in ``Wed Oct 10 20:19:24 +0000 2018``.
REARRANGEMENTS = (
    _BRACKETS,
    (
        r"^(\D+ \d\d?|\D*\d\d? [A-Za-z]+) (\d\d?:[\d:.]+(?: [AP]M)?(?: \S+)?) (\d{4})( \S+|)$",
        r"\1 \3 \2\4",
    ),
)
#: How MySQL, SAP and cameras write "no date"; and how it looks among packed dates.
ZERO_DATE = r"^(0000[-/.:]00?[-/.:]00?|00?[-/.]00?[-/.]00(00)?)([ T_].*)?$"
ZEROS = r"^0+(\.0+)?$"
#: For the formats of packed dates, a pattern and its replacement in ISO 8601. `strptime` is slow,
#: and would take a single digit for a field, and so 202403191316 for 13:01:06.
_DAY, _TWO = r"^(\d{4})(\d\d)(\d\d)", r"(\d\d)"
PACKINGS = {
    "%Y%m%d%H": (rf"{_DAY}{_TWO}$", r"\1-\2-\3T\4:00"),
    "%Y%m%d%H%M": (rf"{_DAY}{_TWO * 2}$", r"\1-\2-\3T\4:\5"),
    "%Y%m%d%H%M%S": (rf"{_DAY}{_TWO * 3}$", r"\1-\2-\3T\4:\5:\6"),
    "%Y%m%d%H%M%S%f": (rf"{_DAY}{_TWO * 3}(\d+)$", r"\1-\2-\3T\4:\5:\6.\7"),
    # A whole float has no point.
    "%Y%m%d%H%M%S.%f": (rf"{_DAY}{_TWO * 3}(\.\d+|)$", r"\1-\2-\3T\4:\5:\6\7"),
}

_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_MONTHS = {name[:n]: at for at, name in enumerate(_MONTH_NAMES, 1) for n in (3, 4, len(name))}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_ORDINAL = r"(?:st|nd|rd|th)?"
_DATES = [
    re.compile(_WEEKDAY + pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})(?P<mark>[-/]|\. ?)(?P<m>\d\d?|[a-z]+)(?P=mark)(?P<d>\d\d?)\.?",
        r"(?P<y>\d{4}) ?[\u5e74\ub144] ?(?P<m>\d\d?) ?[\u6708\uc6d4] ?(?P<d>\d\d?) ?[\u65e5\uc77c]",
        rf"(?P<d>\d\d?){_ORDINAL}[-/. ]*(?P<m>[a-z]+)[-/., ]*(?P<y>\d{{4}}|\d\d)",
        rf"(?P<m>[a-z]+)[-/. ]+(?P<d>\d\d?){_ORDINAL}[-/, ]+(?P<y>\d{{4}}|\d\d)",
    )
]
_EITHER_WAY = re.compile(
    _WEEKDAY + r"(?P<a>\d\d?)(?P<mark>[-/]|\. ?)(?P<b>\d\d?)(?P=mark)(?P<y>\d{4}|\d\d)",
    re.IGNORECASE | re.ASCII,
)
_CLOCK = re.compile(
    r"(?:,? +(?:at )?|[T:_])(?P<hour>\d\d?):(?P<minute>\d\d)(?P<rest>:\d\d(?:[.,]\d+)?)?"
    r"(?:[ \u202f]?(?P<half>[ap])\.?m\.?)?"
    r" ?(?:(?:UTC|GMT)?(?P<sign>[+-])(?P<zone_hour>\d\d?):?(?P<zone_minute>\d\d)?"
    r"(?: [A-Z]{3,5}| \([A-Z ]+\))?|(?P<utc>Z|UTC|GMT))?",
    re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)[T ](\d\d):?(\d\d):?(\d\d)(.*)", re.ASCII)
_GAPS = " '\u00a0\u202f\u2019"
_NUMBERS = {
    convention: re.compile(
        rf"[+-]?([1-9]\d{{0,2}}([{group}{_GAPS}]\d{{3}})+|\d+)([{point}]\d+)?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for convention, group, point in ((DECIMAL_COMMA, ".", ","), (DECIMAL_POINT, ",", "."))
}
#: A two-digit year from here up is in the 1900s, as in POSIX.
_CENTURY_TURN = 69


class Spelling(NamedTuple):
    """How times that are text are to be read."""

    #: The user's ``time_format``.
    format: str | None = None
    #: False for a part of a column, which cannot settle whether the day or the month comes first.
    whole_column: bool = True
    #: The user's ``time_zone``.
    zone: str | None = None

    @classmethod
    def of(cls, options: Options, *, whole_column: bool = True) -> "Spelling":
        return cls(options.time_format, whole_column, options.time_zone)


class AmbiguousTimeError(RowError):
    """Two conventions fit. `settle` decides a column by the `examples` of its parts, joined.

    There are none where a zone's abbreviation is in doubt, which no other time can settle.
    """

    examples: Sequence[str] = ()


def plain_number(text: str, convention: str | None) -> str | None:
    """
    >>> plain_number("1.234,5", "decimal-comma"), plain_number("1,234.5", "decimal-point")
    ('1234.5', '1234.5')
    """
    if convention not in _NUMBERS or not _NUMBERS[convention].fullmatch(text):
        return None
    group = "." if convention == DECIMAL_COMMA else ","
    return re.sub(f"[{group}{_GAPS}]", "", text).replace(",", ".")


def in_usual_order(text: str) -> str:
    for pattern, replacement in REARRANGEMENTS:
        text = re.sub(pattern, replacement, text, flags=re.ASCII)
    return text


def iso_datetime(text: str, convention: str | None) -> str | None:
    """
    >>> iso_datetime("3/1/24 2:05 PM", "month-first")
    '2024-03-01T14:05:00'
    """
    if compact := _COMPACT.fullmatch(text):
        return compact.expand(r"\1-\2-\3T\4:\5:\6\7")
    if not (parts := re.match(DATE_AND_CLOCK, text)):
        return None
    day, clock = iso_date(parts["date"], convention), iso_clock(parts["clock"])
    return None if day is None or clock is None else day + clock


def iso_date(text: str, convention: str | None) -> str | None:
    """The day need not exist."""
    if match := _EITHER_WAY.fullmatch(text):
        if convention not in (DAY_FIRST, MONTH_FIRST):
            return None
        day, month = match.group("a", "b") if convention == DAY_FIRST else match.group("b", "a")
    elif match := next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None):
        day, month = match.group("d", "m")
    else:
        return None
    if (number := int(month) if month.isdigit() else _MONTHS.get(month.lower())) is None:
        return None
    return f"{_year(match['y']):04}-{number:02}-{int(day):02}"


def iso_clock(text: str) -> str | None:
    if not (match := _CLOCK.fullmatch(text)):
        return None if text else ""
    hour = int(match["hour"])
    if match["half"]:
        if hour > (23 if match["half"] in "pP" else 12):  # Some write 13:05 PM.
            return None
        hour = hour % 12 + 12 * (match["half"] in "pP")
    zone = "Z" if match["utc"] else ""
    if match["sign"]:
        zone = f"{match['sign']}{int(match['zone_hour']):02}:{match['zone_minute'] or '00'}"
    return f"T{hour:02}:{match['minute']}{(match['rest'] or ':00').replace(',', '.')}{zone}"


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= _CENTURY_TURN else 2000)


def settle(values: Sequence[object], spelling: Spelling) -> str | None:
    """The convention that a column follows, if it needs one, or an `AmbiguousTimeError`."""
    if spelling.format is not None or not (examples := _examples(values)):
        return spelling.format
    row, first = next(iter(examples.items()))
    if _EITHER_WAY.match(first):
        dates = list(filter(None, map(_EITHER_WAY.match, examples.values())))
        convention = _date_convention(dates) if spelling.whole_column else None
        problem, choices = "the day or the month may come first", f"{DAY_FIRST} or {MONTH_FIRST}"
        if not spelling.whole_column:
            problem += " on a stream"
        elif convention and _year_may_come_first(dates, convention):
            problem = "the year may come first or last"
            convention, choices = None, f"{convention}, or a pattern like %y-%m-%d"
    else:
        numbers = [text for text in examples.values() if not _EITHER_WAY.match(text)]
        convention = _number_convention(numbers) if spelling.whole_column else None
        problem = "a mark may stand before decimals or between thousands"
        choices = f"{DECIMAL_COMMA} or {DECIMAL_POINT}"
    if convention:
        return convention
    error = AmbiguousTimeError(
        row, f"in the time {quote(first)}, {problem}: give time_format (--time-format) as {choices}"
    )
    error.examples = list(examples.values())
    raise error


def _examples(values: Sequence[object]) -> dict[int, str]:
    """By row, the first text of each date and of each kind of number that needs a convention."""
    firsts: dict[object, tuple[int, str]] = {}
    for row, value in enumerate(until_abandoned(values)):
        if not isinstance(value, str):
            continue
        if match := _EITHER_WAY.match((text := value.strip()).removeprefix("[")):
            if not re.match(ZERO_DATE, text):
                firsts.setdefault(match[0], (row, re.sub(*_BRACKETS, text).removeprefix("[")))
        elif not NUMBER.fullmatch(text) and (fitting := _fitting_conventions(text)):
            firsts.setdefault((*fitting, "," in text), (row, text))
    return dict(firsts.values())


def _fitting_conventions(number: str) -> list[str]:
    return [name for name, pattern in _NUMBERS.items() if pattern.fullmatch(number)]


def _number_convention(numbers: list[str]) -> str | None:
    decisive = (fitting[0] for fitting in map(_fitting_conventions, numbers) if len(fitting) == 1)
    return next(decisive, None if any("," in text for text in numbers) else DECIMAL_POINT)


def _date_convention(dates: list[re.Match[str]]) -> str | None:
    pairs = [(int(match["a"]), int(match["b"])) for match in dates]
    decisive = (DAY_FIRST if a > 12 else MONTH_FIRST for a, b in pairs if (a > 12) != (b > 12))
    return next(decisive, DAY_FIRST if all(a == b for a, b in pairs) else None)


def _year_may_come_first(matches: list[re.Match[str]], convention: str) -> bool:
    """Whether ``24-01-31`` and the like are valid as year, month, day, and no more spread out."""
    if any(len(match["a"]) != 2 or len(match["y"]) != 2 for match in matches):
        return False
    try:
        first = [date(_year(m["a"]), int(m["b"]), int(m["y"])) for m in matches]
        last = [date.fromisoformat(iso_date(match[0], convention) or "") for match in matches]
    except ValueError:
        return False
    return max(first) - min(first) <= max(last) - min(last)
