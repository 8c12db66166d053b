"""What the first numbers in a column suggest that it is, where its name does not say."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from tbfc._base.lazy import lazy_function

if TYPE_CHECKING:
    from statistics import median
else:
    median = lazy_function("statistics", "median")

#: In fewer rows, any order may be chance.
_ENOUGH_ROWS = 8
#: Two columns of smaller numbers may share their values by chance, as items and days do.
_LARGE_ID = 100
_YEARS = range(1900, 2040)


def _number(value: Any) -> float | None:
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def are_ratings(values: Sequence[Any], items: Sequence[Any]) -> bool:
    """Whether the `values` are stars, votes or shares, and so less like ids than the `items`."""
    numbers = [number for number in map(_number, values) if number is not None]
    largest = max(map(abs, numbers), default=0)
    if largest <= 10 or (largest <= 10_000 and not _are_whole(numbers)):
        return True
    return largest <= 100 and any((id_ := _number(item)) is None or id_ > 100 for item in items)


def rivals_the_last(rows: Sequence[Sequence[Any]], column: int) -> bool:
    """Whether `column`, one of the first two of three, is more like a time than the last is.

    A log in the order of its times is to be told from one in the order of its ids.
    """
    triples = [
        (own, row[1 - column], last)
        for row in rows
        if (own := _number(row[column])) is not None and (last := _number(row[2])) is not None
    ]
    times, labels, lasts = ([triple[at] for triple in triples] for at in range(3))
    if _is_sorted(lasts) or not _are_whole(lasts):
        return False
    if _is_sorted(times) and not _are_whole(times):
        return True
    if len(triples) < _ENOUGH_ROWS:
        return False
    others = [number for number in map(_number, labels) if number is not None]
    others = others if len(others) == len(labels) else []
    is_one_pool = bool(others) and _are_one_pool(others, lasts) and not _are_alike(times, lasts)
    if is_one_pool and min(lasts) >= _LARGE_ID:
        return True
    steps = [abs(b - a) for a, b in pairwise(times) if a != b]
    if not steps or not _is_sorted(times) or (column and _is_sorted(others or [*map(str, labels)])):
        return False
    if _breaks_ties(times, lasts) and not _breaks_ties(times, others or [*map(str, labels)]):
        return False  # By id, and then by time.
    are_years = all(last in _YEARS for last in map(int, lasts))
    repeats = 3 * len({*lasts}) <= 2 * len(lasts) and not are_years
    is_like_other = bool(others) and _are_alike(others, lasts)
    distinct, has_gaps = len(steps) + 1, median(steps) > 2
    # As upper vertices, values that hardly repeat would make hardly a butterfly.
    is_varied = distinct >= len(times) * (0.6 if has_gaps else 0.9)
    # Times that tie, as a sensor's ticks of 20 seconds do, beside what is no day of a month.
    ticks = distinct > 3 and math.gcd(*map(int, steps)) >= 5
    if _step(lasts) == 1 and min(lasts) > 31:
        is_varied |= ticks or (has_gaps and distinct > len({*lasts}))
    is_varied |= ticks and is_like_other and _step(lasts) == 1
    return (is_varied and (repeats or is_like_other)) or (is_one_pool and has_gaps)


def _are_whole(numbers: Sequence[float]) -> bool:
    return all(number.is_integer() for number in numbers)


def _is_sorted(values: Sequence[Any]) -> bool:
    """Up or down, but for a late row here and there."""
    ups, downs = sum(a < b for a, b in pairwise(values)), sum(a > b for a, b in pairwise(values))
    return 10 * min(ups, downs) <= max(ups, downs)


def _step(numbers: Sequence[float]) -> int:
    return math.gcd(*(int(number) - int(numbers[0]) for number in numbers))


def _breaks_ties(keys: Sequence[float], values: Sequence[Any]) -> bool:
    """Whether the `values` ascend wherever the `keys` are equal, too often for chance."""
    tied = [(a, b) for (k, a), (j, b) in pairwise(zip(keys, values, strict=True)) if k == j]
    return sum(a < b for a, b in tied) >= 5 and all(a <= b for a, b in tied)


def _are_alike(first: Sequence[float], second: Sequence[float]) -> bool:
    """Whether their ranges are much the same."""
    shared = min(max(first), max(second)) - max(min(first), min(second))
    return 2 * shared > max(*first, *second) - min(*first, *second)


def _are_one_pool(first: Sequence[float], second: Sequence[float]) -> bool:
    """Whether they hold the same ids, but never in one row, as by chance they would."""
    counts = Counter(first)
    expected = sum(counts[value] for value in second) / len(second)
    least = 0.25 if min(second) >= _LARGE_ID else 4
    shared = len(counts.keys() & {*second}) / min(len(counts), len({*second}))
    meets_itself = any(a == b for a, b in zip(first, second, strict=True))
    return expected >= least and shared >= 1 / 3 and not meets_itself
