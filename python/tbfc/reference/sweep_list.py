"""Our own method of listing, which builds no wedge.

Given a first edge ``u-v`` and the other two vertices, the rest of a butterfly is one edge from each
of three sorted lists: ``w-v``, ``u-x`` and ``w-x``. A type is an order of those lists, so its
butterflies are the ascending triples, and no candidate is ever tested and thrown away.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from tbfc.reference.graph import LOWER, Edge, TemporalGraph, Vertex
from tbfc.reference.priority import starts, vertex_priority
from tbfc.reference.selection import Found, Selection
from tbfc.reference.sweep import edges_near

#: For each type, the lists of its second, third and fourth edge.
ORDERS = ["wv ux wx", "ux wv wx", "ux wx wv", "wv wx ux", "wx wv ux", "wx ux wv"]

#: For each middle of a pair, its edges to the start and its edges to the end, in time order.
Sides: TypeAlias = dict[Vertex, tuple[list[Edge], list[Edge]]]


def sweep_list(graph: TemporalGraph, selection: Selection) -> Iterator[Found]:
    """List pair by pair, in memory that follows the edges around one start vertex.

    >>> edges = [(0, 0, 0), (0, 1, 1), (1, 1, 2), (1, 0, 3)]
    >>> list(sweep_list(TemporalGraph(edges, times=range(4), delta=3), Selection()))
    [Found(type=2, edges=(0, 1, 2, 3))]
    """
    P_V = vertex_priority(graph, selection.top)
    for start in starts(P_V, selection.top):
        pairs = gather(graph, P_V, start)
        for end in sorted(pairs, key=P_V.__getitem__):
            yield from list_pair(graph, pairs[end], start.layer, selection)


def gather(graph: TemporalGraph, P_V: dict[Vertex, int], start: Vertex) -> dict[Vertex, Sides]:
    """As `sweep.gather`, but with the edges themselves rather than their times."""
    spokes: dict[Vertex, list[Edge]] = defaultdict(list)
    for edge in graph.E[start]:
        if P_V[edge.to] < P_V[start]:
            spokes[edge.to].append(edge)
    pairs: dict[Vertex, Sides] = defaultdict(dict)
    for middle, edges in spokes.items():
        for hit in edges_near(graph, graph.E[middle], [edge.t for edge in edges]):
            if P_V[hit.to] < P_V[start]:
                pairs[hit.to].setdefault(middle, (edges, []))[1].append(hit)
    return pairs


def list_pair(
    graph: TemporalGraph, sides: Sides, layer: int, selection: Selection
) -> Iterator[Found]:
    """The butterflies of one pair: by first edge, then by the other middle, then by type."""
    events = [(e, own, side) for own, both in sides.items() for side in (0, 1) for e in both[side]]
    for first, own, side in sorted(events, key=lambda event: event[0].position):
        if not (partners := window(graph, sides[own][1 - side], first)):
            continue
        for other in sides:
            if other == own or selection.via not in (None, own, other):
                continue
            same, opposite = (window(graph, sides[other][s], first) for s in (side, 1 - side))
            lists = {"wv": partners, "ux": same, "wx": opposite}
            if layer == LOWER:
                lists = {"ux": partners, "wv": same, "wx": opposite}
            for kind, order in enumerate(ORDERS):
                if selection.types[kind]:
                    for rest in ascending_triples(*(lists[name] for name in order.split())):
                        yield Found(kind, (first.position, *rest))


def window(graph: TemporalGraph, edges: list[Edge], first: Edge) -> list[Edge]:
    """Those of `edges` that follow `first` within ``delta``."""
    after, last = (bisect_right(edges, t, key=_time) for t in (first.t, graph.reach[first.t]))
    return edges[after:last]


def ascending_triples(P: list[Edge], Q: list[Edge], R: list[Edge]) -> Iterator[tuple[int, ...]]:
    """The positions of every choice of one edge from each list, at ascending times."""
    for q in Q:
        if later := R[bisect_right(R, q.t, key=_time) :]:
            for p in P[: bisect_left(P, q.t, key=_time)]:
                for r in later:
                    yield p.position, q.position, r.position


def _time(edge: Edge) -> int:
    return edge.t
