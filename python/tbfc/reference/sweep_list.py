"""Our own method of listing. `tbfc.fast` gives the same butterflies in the same order.

Each edge of a pair of vertices is in turn a butterfly's first. Its *partners* are the later edges
of the same middle on the other side. A pair with few repeats is listed `by_wedge`, and any other
`by_type`, which builds no wedge.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, product
from typing import TypeAlias

from tbfc.reference.graph import LOWER, Edge, TemporalGraph, Vertex
from tbfc.reference.priority import reported, starts, vertex_priority
from tbfc.reference.selection import Found, Selection
from tbfc.reference.sweep import edges_near, places_near

#: For each type, its second, third and fourth edge. The first is ``u-v``.
ORDERS = ["wv ux wx", "ux wv wx", "ux wx wv", "wv wx ux", "wx wv ux", "wx ux wv"]

#: A pair has few repeats if its end vertex's edges are in at most this many wedges, on average.
FEW_WEDGES = 16

#: The edges that can complete a first edge at one other middle, by their names in `ORDERS`.
Lists: TypeAlias = dict[str, list[Edge]]

#: For each middle of a pair, its edges to the start and its edges to the end, in time order.
Sides: TypeAlias = dict[Vertex, tuple[list[Edge], list[Edge]]]


def sweep_list(graph: TemporalGraph, selection: Selection) -> Iterator[Found]:
    """List pair by pair, in memory that follows the edges around one start vertex.

    >>> edges = [(0, 0, 0), (0, 1, 1), (1, 1, 2), (1, 0, 3)]
    >>> list(sweep_list(TemporalGraph(edges, times=range(4), delta=3), Selection()))
    [Found(type=2, edges=(0, 1, 2, 3))]
    """
    P_V = vertex_priority(graph, selection.top)
    for start in reported(graph, P_V, starts(P_V, selection.top)):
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
    """The butterflies of one pair, by first edge."""
    wedges = [len(range(*places_near(graph, a, hit.t))) for a, b in sides.values() for hit in b]
    few_repeats = selection.via is None and sum(wedges) <= FEW_WEDGES * len(wedges)
    # Seen from the lower layer, the two middles are ``u`` and ``w``.
    names = ("ux", "wv", "wx") if layer == LOWER else ("wv", "ux", "wx")

    events = [(e, own, side) for own, both in sides.items() for side in (0, 1) for e in both[side]]
    for first, own, side in sorted(events, key=lambda event: event[0].position):
        partners = window(graph, sides[own][1 - side], first)
        others = [
            dict(
                zip(
                    names,
                    [partners, *(window(graph, both[s], first) for s in (side, 1 - side))],
                    strict=True,
                )
            )
            for other, both in sides.items()
            if partners and other != own and selection.via in (None, own, other)
        ]
        if few_repeats:
            found = by_wedge(partners, others, names, selection.types)
        else:
            found = by_type(others, selection.types)
        for kind, rest in found:
            yield Found(kind, (first.position, *(edge.position for edge in rest)))


def window(graph: TemporalGraph, edges: list[Edge], first: Edge) -> list[Edge]:
    """Those of `edges` that follow `first` within ``delta``."""
    after, last = (bisect_right(edges, t, key=_time) for t in (first.t, graph.reach[first.t]))
    return edges[after:last]


def by_wedge(
    partners: list[Edge], others: list[Lists], names: Sequence[str], types: Sequence[bool]
) -> Iterator[tuple[int, Sequence[Edge]]]:
    """Try each partner with each wedge at another middle, taken by its last edge."""
    wedges = [wedge for lists in others for wedge in product(lists[names[1]], lists[names[2]])]
    wedges.sort(key=lambda wedge: sorted((edge.position for edge in wedge), reverse=True))
    for partner, wedge in product(partners, wedges):
        name_of = dict(zip((partner, *wedge), names, strict=True))
        p, q, r = rest = sorted(name_of, key=_time)
        if (
            p.t < q.t < r.t
            and types[kind := ORDERS.index(" ".join(map(name_of.__getitem__, rest)))]
        ):
            yield kind, rest


def by_type(others: list[Lists], types: Sequence[bool]) -> Iterator[tuple[int, Sequence[Edge]]]:
    """A type is an order of the three lists, so its butterflies are their ascending triples."""
    for lists, kind in product(others, compress(range(6), types)):
        P, Q, R = (lists[name] for name in ORDERS[kind].split())
        for q in Q:
            earlier, later = (
                P[: bisect_left(P, q.t, key=_time)],
                R[bisect_right(R, q.t, key=_time) :],
            )
            for p, r in product(earlier, later):
                yield kind, (p, q, r)


def _time(edge: Edge) -> int:
    return edge.t
