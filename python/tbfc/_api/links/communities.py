"""Which links make a group."""

import numpy as np
from numpy.typing import NDArray

from tbfc._api.backend import LinkColumns
from tbfc._api.links.discoveries import Tally
from tbfc._api.links.members import distinct_pairs
from tbfc._api.links.study import Study
from tbfc._base.interrupts import until_abandoned
from tbfc._base.progress import ignore
from tbfc._input.columns.edges import paired

#: A member is linked to more than this share of the others. At a third, a ring of three sheds an
#: outsider with one link, but holds together with one of its own missing.
DENSITY = 1 / 3

#: What the arrays and the library take for each link. It ends the process if it runs out.
_BYTES_PER_LINK = 300

#: The Leiden method goes over its own result this often. Further rounds seldom change it.
_ROUNDS = 3


def groups_among(
    study: Study, links: LinkColumns, tally: Tally, fdr: float, seed: int
) -> NDArray[np.int32]:
    """Each account's group, numbered from 0 by least member; or -1. `links` are those accepted.

    The many links of a large ring buy a few false ones, which would make communities of their own.
    So each community is tested again. Its links must pass as if there were no others, or else it
    must pass among the communities, as one discovery each, by its best link.
    """
    community = _rejoined(study, links, _communities(links, study.account_count, seed))
    own = community[links.first]
    inside, count = (own >= 0) & (own == community[links.second]), community.max(initial=-1) + 1
    own, surprise = own[inside], links.surprise[inside].astype(np.int64)
    best = np.zeros(count, np.int64)
    np.maximum.at(best, own, surprise)
    is_kept = best >= tally.with_real(best).least_surprise(fdr)

    order = np.lexsort((-surprise, own))
    own, surprise = own[order], surprise[order]
    as_surprising = 1 + np.arange(len(own)) - np.searchsorted(own, own)
    is_kept[own[tally.false_share(surprise, as_surprising) <= fdr]] = True
    return _renumbered(community, np.where(is_kept, np.cumsum(is_kept) - 1, -1))


def _renumbered(community: NDArray[np.int32], numbers: NDArray[np.int64]) -> NDArray[np.int32]:
    return np.append(numbers, -1).astype(np.int32)[community]


def _rejoined(study: Study, links: LinkColumns, community: NDArray[np.int32]) -> NDArray[np.int32]:
    """Communities are one if most of their items are the same, and one link has most of those.

    An owner who goes through account after account takes longer than the lag, and so makes a chain
    of links, which is not dense. Two rings with a member in common have different items.
    """
    evidence, edges = study.evidence(ignore, community), study.edges
    owners, items = distinct_pairs(community[edges.upper[evidence]], edges.lower[evidence])
    starts = np.searchsorted(owners, np.arange(community.max(initial=-1) + 2))
    a, b, sizes = community[links.first], community[links.second], np.append(np.diff(starts), 0)
    is_bridge = (a != b) & (a >= 0) & (b >= 0) & (2 * links.items > np.maximum(sizes[a], sizes[b]))
    bridges = distinct_pairs(np.minimum(a, b)[is_bridge], np.maximum(a, b)[is_bridge])

    least = np.arange(len(starts) - 1)  # For each community, the least that it is joined to.
    for pair in until_abandoned(np.transpose(bridges).tolist()):
        own, other = (items[starts[one] : starts[one + 1]] for one in pair)
        common = len(np.intersect1d(own, other, assume_unique=True))
        if 2 * common > len(own) + len(other) - common:
            least[least == least[pair].max()] = least[pair].min()
    return _renumbered(community, np.unique(least, return_inverse=True)[1])


def _communities(links: LinkColumns, accounts: int, seed: int) -> NDArray[np.int32]:
    """Those of two or more, likewise.

    The Leiden method maximises the constant Potts model: the weight of the links inside
    communities, less `DENSITY` for each pair there. A link of ``n`` items weighs ``n / (n + 1)``.
    Modularity would not do: what it joins depends on the rest of the graph, so that a small ring
    vanishes into any large neighbour.
    """
    from graspologic_native import leiden_csr

    first, second, community = links.first, links.second, np.full(accounts, -1, np.int32)
    if not len(first):
        return community
    np.empty(_BYTES_PER_LINK * len(first), np.uint8)  # Raises MemoryError if there is no room.
    is_linked = np.zeros(accounts, bool)
    is_linked[first] = is_linked[second] = True
    linked, node = np.flatnonzero(is_linked), np.cumsum(is_linked) - 1
    # Both directions of each link, in one order whatever their scores.
    arcs = np.concatenate([paired(node[first], node[second]), paired(node[second], node[first])])
    order = np.argsort(arcs)
    arcs, weights = arcs[order], (links.items / (links.items + 1.0))[order % len(first)]
    starts = np.searchsorted(arcs, np.arange(len(linked) + 1) << 32).astype(np.int64)
    matrix = starts, arcs.astype(np.int32), weights, len(linked)
    del arcs, order
    _, found = leiden_csr(
        *matrix, resolution=DENSITY, use_modularity=False, iterations=_ROUNDS, seed=seed
    )
    labels = np.array([found[at] for at in range(len(linked))])
    _, least, labels, sizes = np.unique(
        labels, return_index=True, return_inverse=True, return_counts=True
    )
    kept = sizes[labels] > 1
    community[linked[kept]] = np.unique(least[labels[kept]], return_inverse=True)[1]
    return community
