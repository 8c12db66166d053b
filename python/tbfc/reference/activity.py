"""How busy a vertex is: what a pair's total is divided by, to give its score.

For an edge ``e`` from a vertex to ``v``, let ``near(e, x)`` be the number of that vertex's edges to
``x`` within ``delta`` of ``e``, before or after it, ``e`` included. The vertex's *norm* is given by

    rest(e)**2 = the sum of near(e, x)**2 over each neighbour x but v
    norm**2    = the sum of near(e, v) * rest(e)**2 over its edges e

So it depends on no other vertex's edges, nor on the direction of time or the tie rule.

**Two vertices have at most ``norm(a) * norm(b)`` butterflies**, in both orders together.

1. Call an edge ``e`` of ``a`` and an edge ``f`` of ``b`` a *wedge* if they go to the same ``v``
   within ``delta``. It is in at most ``near(e, x) * near(f, x)`` butterflies with each other ``x``.
   By Cauchy and Schwarz, those sum to at most ``rest(e) * rest(f)``.
2. Take only the wedges in which ``e`` is not after ``f``, and let ``d(e)`` and ``d(f)`` be how many
   of them each edge is in. By Cauchy and Schwarz again, with each sum over those wedges,

       sum(rest(e) * rest(f))**2 <= sum(rest(e)**2 * d(f) / d(e)) * sum(rest(f)**2 * d(e) / d(f))

3. The partners of ``f`` all lie in the ``delta`` up to it, so they are near each other, and
   ``d(f) <= near(e, v)``. Each ``e`` is in ``d(e)`` terms, so the first factor is at most
   ``norm(a)**2``. Likewise the second is at most ``norm(b)**2``.
4. The same holds for the wedges in which ``e`` is after ``f``. That doubles the bound, but each
   butterfly has two wedges, and so was counted twice.

The total over that product lies between 0 and 1, like a cosine, and neither more neighbours nor
more repeats raise it. Two vertices with two or three neighbours often match by chance, so `weight`
discounts them. `tbfc.fast` also uses norms to skip the pairs that cannot be among the best.
"""

import math
from collections import Counter

from tbfc.reference.graph import TemporalGraph, Vertex

#: A pair's score is halved if each vertex has this many neighbours besides its first.
SHRINKAGE = 5


def squared_norm(graph: TemporalGraph, u: Vertex) -> int:
    """Each edge is near only the ones beside it here, so the three add 1, 2**2 and 1.

    >>> graph = TemporalGraph([(0, 0, 0), (0, 1, 1), (0, 0, 2)], times=[0, 5, 10], delta=5)
    >>> squared_norm(graph, Vertex(layer=0, id=0))
    6
    """
    total = 0
    for v, t, _ in graph.E[u]:
        near = Counter(edge.to for edge in graph.around(graph.E[u], t))
        total += near[v] * sum(n**2 for x, n in near.items() if x != v)
    return total


def weight(graph: TemporalGraph, u: Vertex) -> float:
    """For a vertex that has a butterfly: its norm, raised if it has few neighbours."""
    others = len({edge.to for edge in graph.E[u]}) - 1
    return math.sqrt(float(squared_norm(graph, u)) * (others + SHRINKAGE) / others)
