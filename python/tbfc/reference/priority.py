"""Vertex priority, which makes every algorithm meet each butterfly once."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, takewhile

from tbfc.reference.graph import Edge, TemporalGraph, Vertex
from tbfc.reference.wedges import TemporalWedge


def vertex_priority(graph: TemporalGraph, top: Vertex | None = None) -> dict[Vertex, int]:
    """``P_V``: from 1 up, by the number of edges, and then by id.

    Any ranking would be correct. One that puts a vertex on `top` finds all its butterflies there.
    """
    ranked = sorted(graph.E, key=lambda u: (u == top, len(graph.E[u]), u))
    return {u: priority for priority, u in enumerate(ranked, start=1)}


def starts(P_V: dict[Vertex, int], top: Vertex | None = None) -> list[Vertex]:
    """The start vertices, the highest first: only `top`, if there is one."""
    return [top] if top else list(reversed(P_V))


def reported(
    graph: TemporalGraph, P_V: dict[Vertex, int], starts: list[Vertex]
) -> Iterator[Vertex]:
    """Just `starts`, but after each, report what share of their wedges lies behind, roughly."""
    wedges = [sum(len(graph.E[v]) for v, _, _ in graph.E[u] if P_V[v] < P_V[u]) for u in starts]
    total = max(1, sum(wedges))
    for u, done in zip(starts, accumulate(wedges), strict=True):
        yield u
        graph.report(done / total)


def wedges_by_pair(
    graph: TemporalGraph, top: Vertex | None = None
) -> Iterator[tuple[Vertex, list[TemporalWedge]]]:
    """Each start vertex ``u`` and each ``H[w]``: its wedges to ``w``, through lower priorities.

    These are the outer loops of all the paper's static algorithms. A butterfly is two such wedges
    from exactly one ``u``: the one of its four vertices with the highest priority.
    """
    P_V = vertex_priority(graph, top)
    E = {u: sorted(edges, key=lambda edge: P_V[edge.to]) for u, edges in graph.E.items()}

    def below(vertex: Vertex, start: Vertex) -> Iterator[Edge]:
        return takewhile(lambda edge: P_V[edge.to] < P_V[start], E[vertex])

    for u in reported(graph, P_V, starts(P_V, top)):
        H: dict[Vertex, list[TemporalWedge]] = defaultdict(list)
        for v, t_s, first in below(u, u):
            for w, t_a, second in below(v, u):
                H[w].append(TemporalWedge(v, w, t_s, t_a, (first, second)))
        for w in sorted(H, key=P_V.__getitem__):
            yield u, H[w]
