"""Which links make a group."""

import numpy as np
from numpy.typing import NDArray

from tbfc._api.backend import LinkColumns
from tbfc._api.links.discoveries import Tally

#: A member is linked to more than this share of the others. At a third, a ring of three sheds an
#: outsider with one link, but holds together with one of its own missing.
DENSITY = 1 / 3

#: False links are scattered, and hardly ever make a community with as many as a triangle has.
_SURE_LINKS = 3

#: The Leiden method goes over its own result this often. Further rounds seldom change it.
_ROUNDS = 3


def groups_among(
    links: LinkColumns, tally: Tally, fdr: float, accounts: int, seed: int
) -> NDArray[np.int32]:
    """Each account's group, numbered from 0 by least member; or -1. `links` are those accepted.

    The many links of a large ring buy a few false ones, and each of those would be a community of
    its own. So communities are tested again, as one discovery each, by their best link.
    """
    community = _communities(links, accounts, seed)
    own = community[links.first]
    inside, count = (own >= 0) & (own == community[links.second]), community.max(initial=-1) + 1
    best = np.zeros(count, np.int64)
    np.maximum.at(best, own[inside], links.surprise[inside])
    best[np.bincount(own[inside], minlength=count) >= _SURE_LINKS] = len(tally.real) - 1
    is_kept = best >= tally.with_real(best).least_surprise(fdr)
    return np.append(np.where(is_kept, np.cumsum(is_kept) - 1, -1), -1).astype(np.int32)[community]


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
    is_linked = np.zeros(accounts, bool)
    is_linked[first] = is_linked[second] = True
    linked, node = np.flatnonzero(is_linked), np.cumsum(is_linked) - 1
    # Both directions of each link, in one order whatever their scores.
    arcs = np.concatenate([node[first] << 32 | node[second], node[second] << 32 | node[first]])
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
