"""Counts by pair and by vertex.

Any priority finds each butterfly once. With one layer ranked above the other, the start and the end
of the sweep are the butterfly's two vertices in that layer, and no butterfly need be listed.
"""

from collections.abc import Sequence

from tbfc.reference import activity
from tbfc.reference.graph import TemporalGraph, Vertex
from tbfc.reference.priority import with_progress
from tbfc.reference.sweep import HITS, SPOKES, count_leading, gather
from tbfc.reference.wedges import sum_counts


def by_vertex(graph: TemporalGraph, layer: int) -> dict[Vertex, list[int]]:
    """The counts of each vertex in `layer`, by descending total and then by id."""
    counts = {u: [0] * 6 for u in sorted(graph.E) if u.layer == layer}
    for pair, C in by_pair(graph, layer).items():
        for u in pair:
            counts[u] = sum_counts([counts[u], C])
    return dict(sorted(counts.items(), key=lambda row: -sum(row[1])))


def ranked_pairs(
    graph: TemporalGraph, layer: int, types: Sequence[bool] | None
) -> list[tuple[Vertex, Vertex, list[int], float]]:
    """Each pair with its counts and its score: by the sum of `types`, or else by the score."""
    pairs = by_pair(graph, layer)
    paired = {u for pair in pairs for u in pair}
    weight = {u: activity.weight(graph, u) for u in paired}
    rows = [(a, b, C, float(sum(C)) / (weight[a] * weight[b])) for (a, b), C in pairs.items()]

    def rank(row: tuple[Vertex, Vertex, list[int], float]) -> tuple[object, ...]:
        first, second, C, score = row
        measure = score if types is None else sum(C[t] for t in range(6) if types[t])
        return -measure, -sum(C), first, second

    return sorted(rows, key=rank)


def by_pair(graph: TemporalGraph, layer: int) -> dict[tuple[Vertex, Vertex], list[int]]:
    """The counts of each pair in `layer` that has any, with the one on the earliest edge first.

    >>> from tbfc.reference.example import GRAPH, NAMES
    >>> {(NAMES[u], NAMES[w]): C for (u, w), C in by_pair(GRAPH, layer=0).items()}
    {('bob', 'ann'): [0, 0, 1, 1, 0, 1], ('ann', 'bob'): [7, 6, 3, 1, 5, 0]}
    """
    ranked = sorted(graph.E, key=lambda u: (u.layer == layer, u))
    P_V = {u: priority for priority, u in enumerate(ranked)}
    pairs = {}
    for u in with_progress(graph, P_V, [u for u in ranked if u.layer == layer]):
        for w, middles in gather(graph, P_V, u).items():
            for pair, side in (((u, w), SPOKES), ((w, u), HITS)):
                C = count_leading(graph, middles.values(), side)
                if any(C):
                    pairs[pair] = [C[kind ^ layer] for kind in range(6)]
    return pairs
