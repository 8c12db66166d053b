"""Which links make a group."""

import numpy as np
from numpy.typing import NDArray

from tbfc._api.backend import Ids

#: A member is linked to at least about this share of the others. Above a third, a ring of three
#: sheds an outsider with one link; below a half, it holds together with one link missing.
DENSITY = 0.4

#: The Leiden method goes over its own result this often. Further rounds seldom change it.
_ROUNDS = 3


def communities(first: Ids, second: Ids, accounts: int, seed: int) -> NDArray[np.int32]:
    """Each account's community of two or more, numbered from 0 by least member; or -1.

    The Leiden method maximises the constant Potts model: the links inside communities, less
    `DENSITY` for each pair there. Modularity would not do: what it joins depends on the rest of
    the graph, so that a small ring vanishes into any large neighbour.
    """
    from graspologic_native import leiden_csr

    community = np.full(accounts, -1, np.int32)
    if not len(first):
        return community
    is_linked = np.zeros(accounts, bool)
    is_linked[first] = is_linked[second] = True
    linked, node = np.flatnonzero(is_linked), np.cumsum(is_linked) - 1
    # Both directions of each link, in one order whatever their scores.
    arcs = np.concatenate([node[first] << 32 | node[second], node[second] << 32 | node[first]])
    arcs.sort()
    starts = np.searchsorted(arcs, np.arange(len(linked) + 1) << 32).astype(np.int64)
    ends, options = arcs.astype(np.int32), {"resolution": DENSITY, "use_modularity": False}
    del arcs
    _, found = leiden_csr(
        starts, ends, np.ones(len(ends)), len(linked), iterations=_ROUNDS, seed=seed, **options
    )
    labels = np.array([found[at] for at in range(len(linked))])
    _, least, labels, sizes = np.unique(labels, True, True, True)
    kept = sizes[labels] > 1
    community[linked[kept]] = np.unique(least[labels[kept]], return_inverse=True)[1]
    return community
