"""What the algorithms return."""

from typing import Any, NamedTuple

#: For each type, its edges in time order. The first is ``u-v``; ``w`` is the other upper vertex.
EDGE_ORDERS = (
    "u-v w-v u-x w-x",
    "u-v u-x w-v w-x",
    "u-v u-x w-x w-v",
    "u-v w-v w-x u-x",
    "u-v w-x w-v u-x",
    "u-v w-x u-x w-v",
)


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


class Butterfly(NamedTuple):
    """One butterfly. ``graph.edges(butterfly.rows)`` gives its labels and times."""

    #: 0 to 5, as in `Counts`.
    type: int
    #: The row numbers of its four edges, in time order.
    rows: tuple[int, int, int, int]


class Window(NamedTuple):
    """One window of `tbfc.sliding`. It runs from `start` up to, but not including, `end`."""

    #: A position among the edges in time order, from 0; or a time, if the window is a duration.
    start: Any
    end: Any
    #: How many edges it holds.
    edges: int
    counts: Counts


class Edge(NamedTuple):
    """An edge, with its labels and its time as they were given."""

    upper: Any
    lower: Any
    time: Any
