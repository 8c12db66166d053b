"""Counts by edge, from the sweep's prefix counts. No butterfly is listed.

A butterfly is two wedges, and its *first wedge* is the one with its first edge. The last edge ends
the second wedge, unless that nests in the first::

                    disjoint        crossing        nested
    first wedge     F--|            F-----|         F--------L
    second wedge          |--L         |-----L         |--|

So each wedge asks to how many butterflies it is the first wedge, and to how many the second, and
hands those to its two edges.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from itertools import accumulate, permutations, product

from tbfc.reference.graph import Edge, TemporalGraph
from tbfc.reference.priority import starts, vertex_priority, with_progress
from tbfc.reference.sweep import HITS, SPOKES, Events, Prefix, gather
from tbfc.reference.wedges import CROSSING, DISJOINT, NESTED, OPPOSITE, SAME


def by_edge(graph: TemporalGraph, role: str) -> list[list[int]]:
    """For each edge, by position, the six counts of the butterflies in which it has this `role`.

    A butterfly has one ``"first"`` edge and one ``"last"``, and each of its four is ``"any"``. So
    the counts sum to those of `sweep`, or to four times those. Edges that repeat one another are
    counted apart. It takes a small multiple of the time of `sweep`, and memory linear in the edges.

    In the example, bob's edge at 5 is the first that completes a butterfly, and cat's is in none.

    >>> from tbfc.reference.example import GRAPH
    >>> for role in ("first", "last", "any"):
    ...     print(role, [sum(C) for C in by_edge(GRAPH, role)])
    first [7, 6, 4, 4, 2, 1, 0, 1, 0, 0, 0, 0]
    last [0, 0, 0, 0, 0, 2, 3, 2, 6, 6, 6, 0]
    any [7, 7, 8, 8, 13, 12, 7, 8, 12, 12, 6, 0]
    """
    P_V = vertex_priority(graph)
    counts = [[0] * 6 for _ in graph.edges]
    for u in with_progress(graph, P_V, starts(P_V)):
        for middles in gather(graph, P_V, u).values():
            if len(middles) > 1:
                for edge, its_role, kind, found in shares(graph, middles.values()):
                    if role in (its_role, "any"):
                        counts[edge.position][kind ^ u.layer] += found
    return counts


def shares(
    graph: TemporalGraph, middles: Collection[Events]
) -> Iterator[tuple[Edge, str, int, int]]:
    """A pair's butterflies, once at each of their edges: the edge, its role, a type and a number.

    Types are named as if from the upper layer. The second and third edges are ``"between"``.
    """
    by_middle = [[Wedges(graph, events, side) for side in (SPOKES, HITS)] for events in middles]
    for (own, others), side in product(permutations(by_middle, 2), (SPOKES, HITS)):
        for i, j in own[side].edges():
            for direction, other in ((SAME, others[side]), (OPPOSITE, others[1 - side])):
                as_first = other.around(i.t, j.t, graph.reach[i.t])
                as_second = other.before(i.t, j.t, bisect_left(graph.reach, j.t) - 1)
                for coverage in (DISJOINT, CROSSING, NESTED):
                    kind, nests = direction + coverage, coverage == NESTED
                    yield i, "first", kind, as_first[coverage]
                    yield j, "last" if nests else "between", kind, as_first[coverage]
                    yield i, "between", kind, as_second[coverage]
                    yield j, "between" if nests else "last", kind, as_second[coverage]


class Wedges(Prefix):
    """The wedges of one middle that run from `side`. `before` is the mirror of `around`."""

    def __init__(self, graph: TemporalGraph, events: Events, side: int) -> None:
        self._graph, self._from, self._to = graph, events[side], events[1 - side]
        super().__init__([edge.t for edge in self._from], [edge.t for edge in self._to])
        self._reached_up_to = [0, *accumulate(self.B(graph.reach[t]) for t in self.a)]

    def edges(self) -> Iterator[tuple[Edge, Edge]]:
        """The two edges of each wedge that is no longer than ``delta``."""
        return ((i, j) for i in self._from for j in self._graph.after(self._to, i.t))

    def G(self, t: int) -> int:
        """The sum of ``B(s + delta)`` over the events ``s`` on side ``a`` up to time `t`."""
        return self._reached_up_to[self.A(t)]

    def before(self, i: int, j: int, E: int) -> tuple[int, int, int]:
        """How many wedges that start in ``(E, i)`` are disjoint from, cross, and cover ``(i, j)``.

        `E` is the last time that is more than ``delta`` before `j`.
        """
        A, B, F, G = self.A, self.B, self.F, self.G
        # Those that end in (E, i), less those among them that start by E.
        disjoint = F(i - 1) - F(E) - A(E) * (B(i - 1) - B(E))
        # Any start in (E, i), with any end in (i, j).
        crossing = (A(i - 1) - A(E)) * (B(j - 1) - B(i))
        # Any start in (E, i), with the ends that it reaches, less those up to j.
        nested = G(i - 1) - G(E) - (A(i - 1) - A(E)) * B(j)
        return disjoint, crossing, nested
