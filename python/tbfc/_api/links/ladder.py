"""The lags that `suggest_lag` tries."""

import math
from fractions import Fraction

from tbfc._base.durations import SECONDS_IN, parse_delta
from tbfc._base.timeline import Timeline, decimal_text
from tbfc._input.columns.input_warnings import common_step

_DURATIONS = [
    *(f"{count}{unit}" for unit in ("ns", "us", "ms") for count in (1, 10, 100)),
    *("1s", "10s", "1min", "5min", "30min", "2h", "6h", "1d", "3d", "7d", "31d", "92d", "366d"),
]
#: Long enough for people who answer a call, and short enough that few others come by.
_USUAL_SECONDS = 300
#: But it is no more than this share of a short log: five minutes need about a day.
_MOST_USUAL_SHARE = Fraction(1, 200)
#: The usual lag where times have no unit, as a share of the span: five minutes in a month.
_USUAL_SHARE = Fraction(1, 10_000)
#: Past a day, accounts meet because an item is current, unless the times are coarser than that.
_LONGEST_SECONDS, _LONGEST_STEPS = 86_400, 7
#: A lag is at most this share of the span, or hardly any two edges would lie outside it.
_LONGEST_SHARE = Fraction(1, 8)
_MOST_LAGS = 16


def ladder_of(timeline: Timeline, span_in_ticks: int) -> tuple[list[str], int]:
    """Ascending lags, and which of them to take if nothing speaks for another."""
    unit = (SECONDS_IN[timeline.unit] if timeline.unit else Fraction(1)) / timeline.scale
    step, span = common_step(timeline.ticks) * unit, span_in_ticks * unit
    longest = span * _LONGEST_SHARE
    if timeline.unit:
        usual = min(Fraction(_USUAL_SECONDS), span * _MOST_USUAL_SHARE)
        longest = min(longest, max(Fraction(_LONGEST_SECONDS), _LONGEST_STEPS * step))
        lags = {text: parse_delta(text).amount or Fraction(0) for text in _DURATIONS}
    else:
        usual, lags = span * _USUAL_SHARE, _round_numbers(longest)
    ladder = [(text, lag) for text, lag in lags.items() if step <= lag <= longest][-_MOST_LAGS:]
    if step > usual or not ladder:  # Equal times may be all that such a log shows.
        ladder.insert(0, ("0s" if timeline.unit else "0", Fraction(0)))
    distances = [max(lag / usual, usual / lag) if lag else 0 for _, lag in ladder]
    return [text for text, _ in ladder], distances.index(min(distances))


def _round_numbers(longest: Fraction) -> dict[str, Fraction]:
    """1, 3, 10, 30 and so on, up to about `longest`."""
    power = math.ceil(math.log10(longest.numerator or 1) - math.log10(longest.denominator))
    powers = range(power - _MOST_LAGS, power + 1)
    lags = (digit * Fraction(10) ** power for power in powers for digit in (1, 3))
    return {decimal_text(lag): lag for lag in lags}
