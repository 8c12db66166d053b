"""Tables from the graphs of NetworkX, which is not imported."""

from collections.abc import Hashable
from typing import Any

from tbfc._base.errors import InputError, quote
from tbfc._input.columns.table import Table

#: Whether a node is upper, by its ``bipartite`` attribute. Some file formats make that text.
_IS_UPPER = {0: True, 1: False, "0": True, "1": False}


def table_of_networkx(graph: Any, time: Hashable) -> Table:
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    if not isinstance(time, Hashable):
        raise InputError(f"time must be the name of an attribute of the edges, not {quote(time)}")
    sides = dict(graph.nodes(data="bipartite"))

    def is_upper(node: Hashable) -> bool:
        side = sides[node]
        if not isinstance(side, Hashable) or side not in _IS_UPPER:
            found = "has none" if side is None else f"has {quote(side)}"
            raise InputError(
                "each node needs the attribute 'bipartite', 0 for upper or 1 for lower, "
                f"but {quote(node)} {found}; for the rectangles of an ordinary network, "
                f"use Graph.from_edges(graph.edges(data={quote(time)}))"
            )
        return _IS_UPPER[side]

    uppers, lowers, times = [], [], []
    attributes: dict[Hashable, None] = {}
    for one, other, data in graph.edges(data=True):
        if is_upper(one) == is_upper(other):
            raise InputError(f"the edge {quote((one, other))} joins two nodes of one layer")
        uppers.append(one if is_upper(one) else other)
        lowers.append(other if is_upper(one) else one)
        times.append(data.get(time))
        if time not in attributes:
            attributes |= dict.fromkeys(data)
    if times and time not in attributes:
        raise InputError(
            f"no edge has the attribute {quote(time)}: name time among {quote(list(attributes))}"
        )
    return Table(uppers, lowers, times, lambda row: f"the edge {quote((uppers[row], lowers[row]))}")
