"""The graph as the algorithms see it.

They depart from the paper in one way: a "time" ``t`` is an *order*, the rank of a real time. Edges
that may not share a butterfly have the same order, which is all that a tie rule changes. Where the
paper writes ``t + delta``, the code has ``reach[t]``, the last order within ``delta`` of ``t``.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

UPPER, LOWER = 0, 1


class Vertex(NamedTuple):
    #: The paper's ``l``.
    layer: int
    id: int


class Edge(NamedTuple):
    """An edge, seen from one of its ends."""

    to: Vertex
    t: int
    #: Which edge it is: its place in time order.
    position: int


def time_of(edge: Edge) -> int:
    return edge.t


def reach_of(times: Sequence[int], delta: int) -> list[int]:
    return [bisect_right(times, time + delta) - 1 for time in times]


class TemporalGraph:
    """A temporal bipartite graph and a ``delta``.

    `edges` are ``(upper id, lower id, order)`` in time order; ``times[order]`` is the real time.
    An algorithm tells `report` what fraction of its work is done.

    >>> TemporalGraph([(0, 0, 0), (1, 0, 1), (0, 1, 2)], times=[10, 20, 45], delta=25).reach
    [1, 2, 2]
    """

    def __init__(
        self,
        edges: Iterable[tuple[int, int, int]],
        times: Sequence[int],
        delta: int,
        report: Callable[[float], object] = lambda done: None,
    ) -> None:
        self.report = report
        self.reach = reach_of(times, delta)
        self.edges = [(Vertex(UPPER, u), Vertex(LOWER, v), t) for u, v, t in edges]
        #: The paper's ``E(u)``, in time order.
        self.E: dict[Vertex, list[Edge]] = defaultdict(list)
        for position, (u, v, t) in enumerate(self.edges):
            self.E[u].append(Edge(v, t, position))
            self.E[v].append(Edge(u, t, position))

    def within_delta(self, *times: int) -> bool:
        return max(times) <= self.reach[min(times)]

    def after(self, edges: list[Edge], t: int) -> list[Edge]:
        """Those of `edges`, which are in time order, that lie in ``(t, t + delta]``."""
        first = bisect_right(edges, t, key=time_of)
        return edges[first : bisect_right(edges, self.reach[t], key=time_of)]

    def around(self, edges: list[Edge], t: int) -> list[Edge]:
        """Those of `edges`, which are in time order, that lie in ``[t - delta, t + delta]``."""
        first = bisect_left(edges, t, key=lambda edge: self.reach[edge.t])
        return edges[first : bisect_right(edges, self.reach[t], key=time_of)]
