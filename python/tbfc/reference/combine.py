"""The frame that TBC+ and TBC++ share (Algorithms 2 and 3).

They differ only in how they keep the wedges that ``SetCross`` has passed: see `Visited`.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Protocol

from tbfc.reference.graph import TemporalGraph, Vertex
from tbfc.reference.priority import wedges_by_start
from tbfc.reference.wedges import OPPOSITE, SAME, Wedge, WedgeSet, wedge_priority


class Visited(Protocol):
    """The wedges of one subset that start after the current time."""

    def delete(self, bound: int) -> None:
        """``Delete``: forget the wedges that end after `bound`."""

    def query(self, wedge: Wedge) -> tuple[int, int, int]:
        """``Query``: how many are disjoint from, cross, and nest in `wedge`, which starts first."""

    def insert(self, wedge: Wedge) -> None:
        """``Insert``: wedges arrive in order of wedge priority."""


def wedge_sets(graph: TemporalGraph) -> Iterator[tuple[Vertex, list[WedgeSet]]]:
    """Each ``H[w]`` with two or more sets, sorted by wedge priority, and its start vertex."""
    for u, wedges in wedges_by_start(graph):
        H: dict[Vertex, dict[Vertex, WedgeSet]] = defaultdict(lambda: defaultdict(WedgeSet))
        for v, w, t_s, t_a in wedges:
            # Lemma 1: a wedge that is tied, or longer than delta, is in no butterfly.
            if t_s != t_a and graph.within_delta(t_s, t_a):
                if t_s < t_a:
                    H[w][v].A.append(Wedge(t_s, t_a))
                else:
                    H[w][v].D.append(Wedge(t_a, t_s))
        for by_middle in H.values():
            if len(by_middle) > 1:
                for S in by_middle.values():
                    S.A.sort(key=wedge_priority)
                    S.D.sort(key=wedge_priority)
                yield u, list(by_middle.values())


def combine(
    graph: TemporalGraph,
    u: Vertex,
    sets: list[WedgeSet],
    C: list[int],
    new_visited: Callable[[], Visited],
) -> None:
    """``Combine``: add the butterflies of one ``H[w]`` to `C`.

    The sets are merged as in merge sort. Two wedges meet in exactly one ``SetCross`` if their
    middles differ, and in none if they do not.
    """

    def recur(p: int, q: int) -> WedgeSet:
        """``Recur``: combine ``sets[p:q]``, and return them as one."""
        if p + 1 >= q:
            return sets[p]
        mid = (p + q) // 2
        S_i, S_j = recur(p, mid), recur(mid, q)
        set_cross(graph, u, S_i, S_j, C, new_visited)
        return WedgeSet(merge(S_i.A, S_j.A), merge(S_i.D, S_j.D))

    recur(0, len(sets))


def merge(first: list[Wedge], second: list[Wedge]) -> list[Wedge]:
    """``Merge``: two subsets as one, still by wedge priority."""
    return list(heapq.merge(first, second, key=wedge_priority))


def set_cross(
    graph: TemporalGraph,
    u: Vertex,
    S_i: WedgeSet,
    S_j: WedgeSet,
    C: list[int],
    new_visited: Callable[[], Visited],
) -> None:
    """``SetCross``: add to `C` the butterflies with one wedge in each set.

    Time runs backwards, and a butterfly is counted at its wedge that starts first. At each query,
    `visited` holds exactly the wedges that start after ``maxn`` and end within ``delta`` of it.

    The paper prints ``s[ptr]`` and ``s[k]`` for ``b[ptr]`` and ``b[k]``, and its last loop must
    stop before ``ptr``.
    """
    subsets = {"A_i": S_i.A, "D_i": S_i.D, "A_j": S_j.A, "D_j": S_j.D}
    # For each subset, the other set's subsets of the same and of the opposite direction.
    queried = {
        "A_i": ("A_j", "D_j"),
        "D_i": ("D_j", "A_j"),
        "A_j": ("A_i", "D_i"),
        "D_j": ("D_i", "A_i"),
    }
    ptr = dict.fromkeys(subsets, 0)
    visited = {name: new_visited() for name in subsets}

    while heads := [b[ptr[name]] for name, b in subsets.items() if ptr[name] < len(b)]:
        maxn = max(wedge.t_s for wedge in heads)
        for name in subsets:
            visited[name].delete(graph.reach[maxn])
        pre_ptr = dict(ptr)
        for name, b in subsets.items():
            while ptr[name] < len(b) and b[ptr[name]].t_s == maxn:
                for direction, other in zip((SAME, OPPOSITE), queried[name], strict=True):
                    for coverage, found in enumerate(visited[other].query(b[ptr[name]])):
                        C[(direction + coverage) ^ u.layer] += found
                ptr[name] += 1
        # Only now, so that two wedges with the same t_s never meet.
        for name, b in subsets.items():
            for k in range(pre_ptr[name], ptr[name]):
                visited[name].insert(b[k])
