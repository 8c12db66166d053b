"""A link's row, and its score: how much of what two accounts do is done together.

    score = overlap * recurrence / (1 + median gap / lag)

- *overlap* is the geometric mean of four shares: of each account's items, those on which the two
  meet; and of its edges, those that meet the other's. So neither a busy account nor one that
  repeats an item until it meets somebody scores high.
- *recurrence* is ``n / (n + 1)`` for ``n`` *occasions*: runs of meetings, each within the lag of
  the next. Twenty items in one sitting may be one coincidence; twenty sittings are not.
- The divisor halves the score of a pair that only just meets.

It lies between 0 and 1, and only the two accounts' own edges enter it.
"""

import math
import statistics
import sys
from fractions import Fraction
from itertools import chain, pairwise
from typing import NamedTuple

from tbfc.reference.coordination.meetings import Log, Meeting, Meetings

#: Added to an account's items and edges, so that sharing all of very few counts for little.
SHRINKAGE = 5


class Link(NamedTuple):
    """See `tbfc.links`. ``start`` and ``end`` are positions."""

    first: int
    second: int
    items: int
    led: int
    followed: int
    start: int
    end: int
    lag: float
    score: float
    surprise: int = 0


class Activity(NamedTuple):
    """All that one account does."""

    id: int
    items: int
    edges: int


def closest(log: Log, meetings: list[Meeting]) -> tuple[int, int]:
    """The times of the two closest edges. Of several as close, the earliest."""
    times = ((log.times[own], log.times[other]) for own, other in meetings)
    return min(times, key=lambda pair: (max(pair) - min(pair), min(pair)))


def describe(
    log: Log, account: Activity, partner: Activity, meetings: Meetings, scale: int, lag: float
) -> Link:
    """`partner` has the smaller id. A unit of time is `scale` ticks, and `lag` is in that unit."""
    times = [closest(log, on_item) for on_item in meetings.values()]
    gap = statistics.median(Fraction(abs(own - other), scale) for own, other in times)
    median = float(min(gap, Fraction(sys.float_info.max)))
    occasions = 1 + sum(b - a > log.lag for a, b in pairwise(sorted(map(min, times))))
    own_edges, other_edges = map(set, zip(*chain(*meetings.values()), strict=True))

    items = len(meetings)
    of_items = _share(items, account.items) * _share(items, partner.items)
    of_edges = _share(len(own_edges), account.edges) * _share(len(other_edges), partner.edges)
    overlap = math.sqrt(math.sqrt(of_items * of_edges))
    slowness = median / lag if median else 0.0
    score = overlap * (occasions / (occasions + 1)) / (1 + slowness)

    led, followed = sum(a < b for a, b in times), sum(a > b for a, b in times)
    span = min(own_edges | other_edges), max(own_edges | other_edges)
    if led > followed:
        return Link(account.id, partner.id, items, led, followed, *span, median, score)
    return Link(partner.id, account.id, items, followed, led, *span, median, score)


def _share(shared: int, whole: int) -> float:
    return shared / (whole + SHRINKAGE)
