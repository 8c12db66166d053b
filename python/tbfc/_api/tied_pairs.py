"""The warning that strict ties hide pairs.

A *crowd* is two or more vertices of the layer with an edge to one neighbour at one time. Two
vertices that are together in two crowds, at different neighbours and within ``delta``, would have a
butterfly there if equal times counted. To find all such pairs is as hard as to count butterflies.
So each vertex takes *steps* from each of its crowds to its next few, and those that take the same
step are pairs. That finds no false pair, and lists none of a large crowd's.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from tbfc._api.edge_arrays import EdgeArrays
from tbfc._base.errors import plural, warn
from tbfc._base.interrupts import run_in_worker, stop_if_abandoned
from tbfc._base.timeline import gaps_between
from tbfc._input.columns.edges import paired
from tbfc._input.columns.input_warnings import whole_runs

#: Steps reach this many crowds ahead, so a crowd with a third vertex in between hides no pair.
_STEPS_AHEAD = 2
#: A pair may lose this many butterflies by chance.
_STRAY_BUTTERFLIES = 2
#: One pair in so many edges may lose them by chance, up to `_MOST_STRAY_PAIRS`.
_EDGES_PER_STRAY_PAIR = 100
_MOST_STRAY_PAIRS = 100
#: Edges in crowds are searched this many at a time, which bounds the memory. The search ends at the
#: first batch that deserves the warning, so a log full of ties costs little.
_BATCH = 1 << 16

#: Ids or places; or two of them in one number, which sorts by the first and then by the second.
Numbers = NDArray[np.int64]
_SECOND = (1 << 32) - 1


def warn_of_tied_pairs(edges: EdgeArrays, delta: int, layer: int) -> None:
    # Each edge has its own order if no times are equal, and always under ties="row".
    if len(edges.ticks) == len(edges.order):
        return
    if pairs := run_in_worker(len(edges.order), _tied_pairs, edges, delta, layer):
        warn(
            f"equal times never share a butterfly, which hides at least {plural(pairs, 'pair')} of "
            f"{'lower' if layer else 'upper'} vertices, wholly or in part: they have the same "
            "neighbours at the same times; links (tbfc links) counts equal times"
        )


def _tied_pairs(edges: EdgeArrays, delta: int, layer: int) -> int:
    """At least so many pairs lose a butterfly to ties. It is 0 if they could be chance."""
    vertices, neighbours = (edges.lower, edges.upper) if layer else (edges.upper, edges.lower)
    stray_pairs = min(len(vertices) // _EDGES_PER_STRAY_PAIR, _MOST_STRAY_PAIRS)
    for batch in _batches(edges.order, neighbours):
        places = paired(edges.order[batch], neighbours[batch])
        pairs, most_lost = _pairs_in_step(*_steps(vertices[batch], places, edges, delta))
        if pairs > stray_pairs or most_lost > _STRAY_BUTTERFLIES:
            return pairs
    return 0


def _batches(order: NDArray[np.int32], neighbours: NDArray[np.uint32]) -> Iterator[Numbers]:
    """The positions of the edges that have another's time and neighbour.

    A batch starts with the end of the one before, so that steps can cross between them.
    """
    parts, new = [], 0
    for block in whole_runs(order):
        stop_if_abandoned()
        tied = block.start + _equal_to_another(order[block])
        places = paired(order[tied], neighbours[tied])
        # The quickest sort here, since the places are in order of time already.
        by_place = np.argsort(places, kind="stable")
        shared = tied[by_place[_equal_to_another(places[by_place])]]
        if not len(shared):
            continue
        parts.append(shared)
        new += len(parts[-1])
        if new >= _BATCH:
            yield np.concatenate(parts)
            parts, new = parts[-1:], 0
    if new:
        yield np.concatenate(parts)


def _steps(
    vertices: NDArray[np.uint32], places: Numbers, edges: EdgeArrays, delta: int
) -> tuple[Numbers, Numbers]:
    """Each step as its two crowds, and the vertex that takes it."""
    places, crowds = np.unique(places, return_inverse=True)
    members = np.sort(paired(vertices, crowds))
    # A repeated row is one member, and makes no crowd by itself.
    members = members[np.diff(members, prepend=-1) > 0]
    members = members[np.bincount(members & _SECOND)[members & _SECOND] > 1]
    vertex, crowd = members >> 32, members & _SECOND
    time, neighbour = edges.ticks[places[crowd] >> 32], places[crowd] & _SECOND
    steps, takers = [], []
    for ahead in range(1, _STEPS_AHEAD + 1):
        start, end = slice(-ahead), slice(ahead, None)
        is_step = (vertex[start] == vertex[end]) & (neighbour[start] != neighbour[end])
        is_step &= gaps_between(time[start], time[end]) <= delta
        steps.append(paired(crowd[start], crowd[end])[is_step])
        takers.append(vertex[start][is_step])
    return np.concatenate(steps), np.concatenate(takers)


def _pairs_in_step(steps: Numbers, takers: Numbers) -> tuple[int, int]:
    """Lower bounds on the pairs that take a step together, and on the most steps of one pair."""
    _, step, sizes = np.unique(steps, return_inverse=True, return_counts=True)
    taken = np.sort(paired(step, takers)[sizes[step] > 1])
    step, taker = taken >> 32, taken & _SECOND
    # Of the takers of one step, only those next to each other by id are listed as a pair.
    listed = paired(taker[:-1], taker[1:])[step[:-1] == step[1:]]
    _, steps_of_pair = np.unique(listed, return_counts=True)
    # For large crowds it says more that a vertex is paired with all who take its commonest step.
    vertices, vertex = np.unique(taker, return_inverse=True)
    partners = np.zeros(len(vertices), np.int64)
    np.maximum.at(partners, vertex, sizes[step] - 1)
    return max(len(steps_of_pair), int(partners.sum()) // 2), int(steps_of_pair.max(initial=0))


def _equal_to_another(ascending: NDArray[np.integer]) -> Numbers:
    """
    >>> _equal_to_another(np.array([3, 5, 5, 8])).tolist()
    [1, 2]
    """
    is_repeat = np.zeros(len(ascending) + 1, bool)
    is_repeat[1:-1] = ascending[1:] == ascending[:-1]
    return np.flatnonzero(is_repeat[:-1] | is_repeat[1:])
