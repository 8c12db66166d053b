"""The sweep: our own method, which works on edges and builds no wedge.

`gather` splits the graph into small problems, one for each pair of a start and an end vertex, and
`count_pair` solves one with prefix counts. `tbfc.fast` sums the same formulas incrementally, and
for a pair with few repeats it uses TBC's test or TBC++'s questions instead: see docs/design.md.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, permutations
from typing import NamedTuple

from tbfc.reference.graph import Edge, TemporalGraph, Vertex
from tbfc.reference.priority import reported, starts, vertex_priority
from tbfc.reference.wedges import OPPOSITE, SAME


class Middle(NamedTuple):
    """A pair's *events* at one middle vertex: the ascending times of its edges, on each side."""

    start_side: list[int]
    end_side: list[int]


def sweep(graph: TemporalGraph) -> list[int]:
    """Count pair by pair. Memory follows the events of one start vertex, never its wedges.

    >>> edges = [(0, 0, 0), (0, 1, 1), (1, 1, 2), (1, 0, 3)]
    >>> sweep(TemporalGraph(edges, times=range(4), delta=3))
    [0, 0, 1, 0, 0, 0]
    """
    P_V = vertex_priority(graph)
    C = [0] * 6
    for u in reported(graph, P_V, starts(P_V)):
        for middles in gather(graph, P_V, u).values():
            if len(middles) > 1:
                for kind, found in enumerate(count_pair(graph, middles)):
                    C[kind ^ u.layer] += found
    return C


def gather(graph: TemporalGraph, P_V: dict[Vertex, int], u: Vertex) -> dict[Vertex, list[Middle]]:
    """For each end vertex ``w``, the events of the pair ``(u, w)``.

    As in the paper, middles and ends have lower priority than `u`. Unlike there, a middle's edges
    are read only near the times when `u` meets it, and only once.
    """
    spokes: dict[Vertex, list[int]] = defaultdict(list)
    for v, t, _ in graph.E[u]:
        if P_V[v] < P_V[u]:
            spokes[v].append(t)

    pairs: dict[Vertex, list[Middle]] = defaultdict(list)
    for v, times in spokes.items():
        hits: dict[Vertex, list[int]] = defaultdict(list)
        for w, t, _ in edges_near(graph, graph.E[v], times):
            if P_V[w] < P_V[u]:
                hits[w].append(t)
        for w, end_side in hits.items():
            pairs[w].append(Middle(times, end_side))
    return pairs


def edges_near(graph: TemporalGraph, edges: list[Edge], times: list[int]) -> Iterator[Edge]:
    """Those of `edges` within ``delta`` of any of `times`, once each. Both are in time order."""
    scanned = 0
    for t in times:
        first, beyond = places_near(graph, edges, t)
        yield from edges[max(first, scanned) : beyond]
        scanned = beyond


def places_near(graph: TemporalGraph, edges: list[Edge], t: int) -> tuple[int, int]:
    """Where those of `edges` that are within ``delta`` of `t` begin and end."""
    first = bisect_left(edges, t, key=lambda edge: graph.reach[edge.t])
    return first, bisect_right(edges, graph.reach[t], key=lambda edge: edge.t)


def count_pair(graph: TemporalGraph, middles: list[Middle]) -> list[int]:
    """The butterflies of one pair, named as if it were in the upper layer.

    Each butterfly's first event is on one side or the other.
    """
    by_side = count_leading(graph, middles), count_leading(graph, swapped(middles))
    return [a + b for a, b in zip(*by_side, strict=True)]


def swapped(middles: list[Middle]) -> list[Middle]:
    return [Middle(end_side, start_side) for start_side, end_side in middles]


def count_leading(graph: TemporalGraph, middles: list[Middle]) -> list[int]:
    """Those of a pair's butterflies whose first event is on the start's side.

    A butterfly is counted at its first event ``i``. Its other event at that middle is ``j``, and
    its second wedge lies at another middle, after ``i`` and no later than ``R = i + delta``.

    The cost is a few binary searches for each wedge and each other middle.
    """
    C = [0] * 6
    # For each middle, its forward wedges and its backward ones.
    directions = [(Prefix(a, b), Prefix(b, a)) for a, b in middles]
    for (first, _), (forward, backward) in permutations(directions, 2):
        for i, j in first.wedges(graph):
            for direction, second in ((SAME, forward), (OPPOSITE, backward)):
                for coverage, found in enumerate(second.around(i, j, graph.reach[i])):
                    C[direction + coverage] += found
    return C


class Prefix:
    """Prefix counts for the wedges of one middle that run from side ``a`` to side ``b``.

    >>> Prefix(a=[2, 6], b=[3, 8]).around(i=1, j=5, R=9)
    (1, 1, 1)
    """

    def __init__(self, a: list[int], b: list[int]) -> None:
        self.a, self.b = a, b
        self._wedges_up_to = [0, *accumulate(self.A(t - 1) for t in b)]

    def A(self, t: int) -> int:
        """The events on side ``a`` up to time `t`."""
        return bisect_right(self.a, t)

    def B(self, t: int) -> int:
        """The events on side ``b`` up to time `t`."""
        return bisect_right(self.b, t)

    def F(self, t: int) -> int:
        """The pairs "an ``a`` strictly before a ``b``" up to time `t`."""
        return self._wedges_up_to[self.B(t)]

    def wedges(self, graph: TemporalGraph) -> Iterator[tuple[int, int]]:
        """The times ``(i, j)`` of each wedge that is no longer than ``delta``."""
        for i in self.a:
            for j in self.b[self.B(i) : self.B(graph.reach[i])]:
                yield i, j

    def around(self, i: int, j: int, R: int) -> tuple[int, int, int]:
        """How many wedges in ``(i, R]`` are disjoint from, cross, and nest in ``(i, j)``."""
        A, B, F = self.A, self.B, self.F
        # Those that end in (j, R], less those among them that start by j.
        disjoint = F(R) - F(j) - A(j) * (B(R) - B(j))
        # Any start in (i, j), with any end in (j, R].
        crossing = (A(j - 1) - A(i)) * (B(R) - B(j))
        # Those that end in (i, j), less those among them that start by i.
        nested = F(j - 1) - F(i) - A(i) * (B(j - 1) - B(i))
        return disjoint, crossing, nested
