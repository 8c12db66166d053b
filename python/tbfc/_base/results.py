"""What the algorithms return."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from tbfc._base.butterfly_types import RECTANGLES
from tbfc._base.html import type_table_html
from tbfc._base.public import public


@public
class Counts(NamedTuple):
    """The exact number of butterflies of each type.

    The earliest edge is ``u-v``, ``w`` is the other upper vertex, and ``x`` the other lower one.

    ==  ===============  ============================================
    t0  u-v w-v u-x w-x  w follows u on one item, then on the next
    t1  u-v u-x w-v w-x  u takes both; w follows in the same order
    t2  u-v u-x w-x w-v  u takes both; w follows in reverse order
    t3  u-v w-v w-x u-x  they take turns to lead
    t4  u-v w-x w-v u-x  they start apart and swap, w first
    t5  u-v w-x u-x w-v  they start apart and swap, u first
    ==  ===============  ============================================
    """

    t0: int
    t1: int
    t2: int
    t3: int
    t4: int
    t5: int

    @property
    def total(self) -> int:
        """The number of butterflies of all six types."""
        return sum(self)

    def _cells(self) -> dict[str, list[str]]:
        return _cells_of(self)

    def _repr_html_(self) -> str:
        return type_table_html(self._cells())


@public
class Rectangles(NamedTuple):
    """The exact number of rectangles of each type.

    The earliest edge is ``a-b``, and ``b-c`` is the earlier of the two that touch it.

    ==  ===============  ==============================
    r0  a-b b-c d-a c-d  the opposite edge comes fourth
    r1  a-b b-c c-d d-a  it comes third
    r2  a-b c-d b-c d-a  it comes second
    ==  ===============  ==============================
    """

    r0: int
    r1: int
    r2: int

    @property
    def total(self) -> int:
        """The number of rectangles of all three types."""
        return sum(self)

    def _cells(self) -> dict[str, list[str]]:
        return _cells_of(self)

    def _repr_html_(self) -> str:
        return type_table_html(self._cells(), legend=RECTANGLES)


def _cells_of(counts: Counts | Rectangles) -> dict[str, list[str]]:
    """For a person to read: each type's and the total's, by heading."""
    values = [*counts, counts.total]
    shares = [f"{count / counts.total:.1%}" if counts.total else "-" for count in values]
    return {"count": [f"{count:,}" for count in values], "share": shares}


@public
@dataclass(frozen=True, kw_only=True)
class Estimate:
    """Approximate counts. What a method cannot give is None."""

    #: For each type, as in `Counts`.
    counts: tuple[float, ...]
    #: The ends of each type's interval.
    low: tuple[float, ...] | None = None
    high: tuple[float, ...] | None = None
    #: The ends of the total's interval, which is narrower than the six put together.
    total_low: float | None = None
    total_high: float | None = None
    #: The probability that any one interval holds its true count.
    confidence: float | None = None
    #: Where they were counted exactly, the counts as integers, which lose no digit.
    exact_counts: Counts | None = None
    #: How many random paths the estimate rests on.
    samples: int | None = None
    #: Gives the same result again.
    seed: int | None = None

    @property
    def total(self) -> float:
        """The butterflies of all six types."""
        return float(self.exact_counts.total) if self.exact_counts else sum(self.counts)

    @property
    def exact(self) -> bool:
        """Whether these are the exact counts."""
        return self.exact_counts is not None

    @property
    def error(self) -> float | None:
        """How far the farthest end of an interval is from its estimate, as a share of that."""
        if self.low is None or self.high is None:
            return None
        return max(
            max(high - count, count - low) / count if count else math.inf if high else 0.0
            for count, low, high in zip(self.counts, self.low, self.high, strict=True)
        )


@public
class Butterfly(NamedTuple):
    """One butterfly. ``graph.edges(butterfly.rows)`` gives its labels and times."""

    #: 0 to 5, as in `Counts`.
    type: int
    #: The row numbers of its four edges, in time order.
    rows: tuple[int, int, int, int]


@public
class Window(NamedTuple):
    """One window of `tbfc.sliding`. It runs from `start` up to, but not including, `end`."""

    #: A position among the edges in time order, from 0; or a time, if the window is a duration.
    start: Any
    end: Any
    #: How many edges it holds.
    edges: int
    counts: Counts


@public
class Edge(NamedTuple):
    """An edge, with its labels and its time as they were given."""

    upper: Any
    lower: Any
    time: Any
