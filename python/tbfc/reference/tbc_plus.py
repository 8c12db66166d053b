"""TBC+: wedge sets, combined through the hash map ``HP``."""

from bisect import bisect_left, bisect_right

from tbfc.reference.combine import combine, wedge_sets
from tbfc.reference.graph import TemporalGraph
from tbfc.reference.wedges import Wedge


def tbc_plus(graph: TemporalGraph) -> list[int]:
    """TBC+ (Algorithm 2).

    Each wedge is queried once on each level of the merge, and a query visits every key of ``HP``.
    So two hubs whose wedges all start at different times still take quadratic time.
    """
    C = [0] * 6
    for u, sets in wedge_sets(graph):
        combine(graph, u, sets, C, HashMap)
    return C


class HashMap:
    """``HP`` and its three functions (Algorithm 4).

    >>> visited = HashMap()
    >>> for wedge in [Wedge(8, 9), Wedge(3, 5), Wedge(3, 8), Wedge(3, 12)]:
    ...     visited.insert(wedge)
    >>> visited.delete(bound=11)
    >>> visited.query(Wedge(1, 7))
    (1, 1, 1)
    """

    def __init__(self) -> None:
        #: For each ``t_s``, its wedges' ``t_a``. Wedge priority keeps them ascending.
        self.HP: dict[int, list[int]] = {}

    def delete(self, bound: int) -> None:
        for t, ends in list(self.HP.items()):
            while ends and ends[-1] > bound:
                ends.pop()
            if not ends:
                del self.HP[t]

    def query(self, wedge: Wedge) -> tuple[int, int, int]:
        """The paper has this loop once for each direction; its second prints ``t_s`` for ``t``."""
        disjoint = crossing = nested = 0
        for t, ends in self.HP.items():
            if t > wedge.t_a:
                disjoint += len(ends)
            elif t < wedge.t_a:
                crossing += len(ends) - bisect_right(ends, wedge.t_a)
                nested += bisect_left(ends, wedge.t_a)
        return disjoint, crossing, nested

    def insert(self, wedge: Wedge) -> None:
        self.HP.setdefault(wedge.t_s, []).append(wedge.t_a)
