"""A graph read as one undirected network, and turned into one whose butterflies tell its cycles.

Each edge a-b enters as (a, b) and as (b, a). A butterfly there has two upper vertices that differ,
and two lower ones that differ. Each upper is joined to each lower, so without loops all four
differ: it is a 4-cycle. And each 4-cycle is two butterflies, one for either diagonal as the upper
pair, which are mirror images: a T0 and a T1, a T2 and a T3, or a T4 and a T5.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbfc._base import limits
from tbfc._base.errors import InputError, warn
from tbfc._base.interrupts import run_in_worker
from tbfc._graph.graph import Graph, contents_of, graph_of
from tbfc._input.columns.arrow import take
from tbfc._input.columns.edges import Edges, repeats
from tbfc._input.columns.input_warnings import warn_of_reversed_repeats
from tbfc._input.columns.shared_labels import doubts_about, share_labels


class Undirected(NamedTuple):
    #: Only to be counted: it has no row numbers, and an edge's two copies tie under either rule.
    both_ways: Graph
    #: The edges that are left out: loops and, with ``dedupe``, repeats in the other direction.
    loops: int
    reversed_repeats: int


def undirected(graph: Graph) -> Undirected:
    edges = contents_of(graph)
    if edges.origin.is_bipartite:
        warn(
            f"{edges.origin.files[0]}: by its first line the network is bipartite, so equal ids in "
            "the two columns may be unrelated; each is read as one vertex all the same"
        )
    return run_in_worker(len(graph), _undirected, edges)


def _undirected(edges: Edges) -> Undirected:
    ids, labels = share_labels(edges.upper_labels, edges.lower_labels)
    doubts = list(doubts_about(labels))
    if not doubts and len(ids) == len(labels) > 0:
        doubts = ["no label is in both columns; check that they hold the same kind of name"]
    for message in doubts:
        warn(message)
    upper_ids, lower_ids = np.split(ids.view(np.uint32), [len(edges.upper_labels)])
    one, other = upper_ids[edges.upper], lower_ids[edges.lower]

    kept = one != other
    loops = len(kept) - int(np.count_nonzero(kept))
    # Under "row", each edge has an order of its own, and so a tick.
    moments = edges.order if edges.options.ties == "strict" else edges.timeline.ticks
    if edges.options.dedupe:
        kept &= ~repeats(np.minimum(one, other), np.maximum(one, other), moments)
    else:
        warn_of_reversed_repeats(one, other, moments)
    count, order = int(np.count_nonzero(kept)), edges.order
    if count > (most := limits.MAX_EDGES // 2):
        raise InputError(f"there are {count:,} edges, and rectangles are counted in up to {most:,}")
    if count < len(kept):
        one, other, order = one[kept], other[kept], order[kept]
    if len(labels) > 2 * count:  # A back end takes no more vertices than edges.
        used, ends = np.unique(np.concatenate([one, other]), return_inverse=True)
        (one, other), labels = np.split(ends.astype(np.uint32), 2), take(labels, used)

    both_ways = replace(
        edges,
        upper=_in_turn(one, other),
        lower=_in_turn(other, one),
        order=np.repeat(order, 2),
        upper_labels=labels,
        lower_labels=labels,
        moved_rows=None,
        written_times=None,
        records=None,
    )
    return Undirected(graph_of(both_ways), loops, len(kept) - loops - count)


def _in_turn(first: NDArray[np.uint32], second: NDArray[np.uint32]) -> NDArray[np.uint32]:
    return np.stack([first, second], axis=1).ravel()
