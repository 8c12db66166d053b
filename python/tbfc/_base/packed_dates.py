"""Dates whose digits are packed into one number, which may be as large as Unix time."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import cache

_YEAR_FIRST = ("%Y%m%d", "%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d%H%M%S")
#: The digits of a fraction of a second follow those of the last of them.
_FRACTIONS = {r"\d{1,9}": "%f", r"\.\d+": ".%f"}
_OTHERS = (
    *(day + clock for day in ("%d%m%Y", "%m%d%Y") for clock in ("", "%H%M", "%H%M%S")),
    *(day + clock for day in ("%y%m%d", "%d%m%y", "%m%d%y") for clock in ("%H%M", "%H%M%S")),
)
#: With few digits and no century, fewer endings than these may fit by chance.
_SURE_ENDINGS = 10
#: A reading that spreads the dates so many times wider than another has the wrong order.
_FAR_WIDER = 10


def with_leading_zero(text: str, pattern: str) -> str:
    """As a number, 03092024 loses it, and `strptime` would take the day for the 30th."""
    if not (text.isdigit() and re.fullmatch("%[ymd](%[YymdHMS]){2,}", pattern)):
        return text
    return f"0{text}" if len(text) == packed_width(pattern) - 1 else text


def packed_width(pattern: str) -> int:
    """The digits that a pattern such as ``%Y%m%d`` reads."""
    return len(pattern) + 2 * pattern.count("Y")


def packed_date_in(numbers: Sequence[str]) -> tuple[str, str] | None:
    """One of them and the format that reads it, or the formats that may.

    >>> packed_date_in(["13032024105958", "3092024100000"])
    ('13032024105958', '%d%m%Y%H%M%S')
    """
    # One odd value must not make Unix times of dates.
    found = [(number, way) for number in numbers if (way := _with_year_first(number))]
    if 2 * len(found) > len(numbers):
        # Only the format with a fraction reads the times that have one, and the others too.
        return next((pair for pair in found if "." in pair[0]), found[len(found) // 2])
    if not (numbers := [number for number in numbers if number != "0"]):
        return None
    spans = {}
    for pattern in _others_for(len(numbers[0])):
        if _date(numbers[0], pattern) and _are_enough(numbers, pattern):
            dates = [date for number in numbers if (date := _date(number, pattern))]
            if len(dates) == len(numbers):
                spans[pattern] = max(dates) - min(dates)
    likely = [way for way, span in spans.items() if span <= _FAR_WIDER * min(spans.values())]
    return (numbers[0], " or ".join(likely)) if likely else None


@cache
def _others_for(digits: int) -> list[str]:
    return [pattern for pattern in _OTHERS if packed_width(pattern) - digits in (0, 1)]


def _are_enough(numbers: Sequence[str], pattern: str) -> bool:
    if pattern.endswith("%Y"):
        return len({number[:-4] for number in numbers}) > 1
    if "Y" in pattern:
        return True
    if len(numbers[-1]) >= 12:  # Round numbers fit too, as midnights.
        return not all(number.endswith("000000") for number in numbers)
    endings, starts = (
        {number[part] for number in numbers} for part in (slice(-2, None), slice(-2))
    )
    return len(endings) >= _SURE_ENDINGS and len(starts) > 1


def _with_year_first(number: str) -> str | None:
    if not number.startswith(("19", "20")):
        return None
    for rest, fraction in _FRACTIONS.items():
        if re.fullmatch(rest, number[14:]) and _date(number[:14], _YEAR_FIRST[-1]):
            return _YEAR_FIRST[-1] + fraction
    return next((pattern for pattern in _YEAR_FIRST if _date(number, pattern)), None)


@cache
def _layout(pattern: str) -> tuple[int, dict[str, slice]]:
    """Its width, and where the digits of each of its letters are."""
    return packed_width(pattern), {
        pattern[at + 1]: slice(packed_width(pattern[:at]), packed_width(pattern[: at + 2]))
        for at in range(0, len(pattern), 2)
    }


def _date(number: str, pattern: str) -> datetime | None:
    """A number may have lost a leading zero."""
    width, places = _layout(pattern)
    if not (width - 1 <= len(number) <= width and number.isdigit()):
        return None
    digits = number.zfill(width)
    if not "01" <= digits[places["m"]] <= "12":  # Most numbers fail here, and quickly.
        return None
    parts = {letter: int(digits[place]) for letter, place in places.items()}
    year = parts["Y"] if "Y" in parts else parts["y"] + (1900 if parts["y"] >= 69 else 2000)
    try:
        hour, minute, second = (parts.get(letter, 0) for letter in "HMS")
        date = datetime(year, parts["m"], parts["d"], hour, minute, second)
    except ValueError:
        return None
    return date if 1900 <= year < 2100 else None
