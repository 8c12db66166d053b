"""Vertex priority, which makes every algorithm meet each butterfly once."""

from collections.abc import Iterator
from itertools import takewhile

from tbfc.reference.graph import TemporalGraph, Vertex
from tbfc.reference.wedges import TemporalWedge


def vertex_priority(graph: TemporalGraph) -> dict[Vertex, int]:
    """``P_V``: from 1 up, by the number of edges, and then by id."""
    ranked = sorted(graph.E, key=lambda u: (len(graph.E[u]), u))
    return {u: priority for priority, u in enumerate(ranked, start=1)}


def wedges_by_start(graph: TemporalGraph) -> Iterator[tuple[Vertex, list[TemporalWedge]]]:
    """Each start vertex ``u``, with its wedges through vertices of lower priority.

    These are the outer loops of both TBC and TBC+. A butterfly is two such wedges from exactly one
    ``u``: the one of its four vertices with the highest priority.
    """
    P_V = vertex_priority(graph)
    E = {u: sorted(edges, key=lambda edge: P_V[edge.to]) for u, edges in graph.E.items()}

    def below(vertex: Vertex, start: Vertex) -> Iterator[tuple[Vertex, int]]:
        return takewhile(lambda edge: P_V[edge.to] < P_V[start], E[vertex])

    for u in E:
        yield u, [TemporalWedge(v, w, t, t2) for v, t in below(u, u) for w, t2 in below(v, u)]
