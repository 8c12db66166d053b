"""The types of butterfly and of rectangle, as tables and pictures name them."""

from typing import NamedTuple

#: For each type, its edges in time order. The first is ``u-v``; ``w`` is the other upper vertex.
EDGE_ORDERS = (
    "u-v w-v u-x w-x",
    "u-v u-x w-v w-x",
    "u-v u-x w-x w-v",
    "u-v w-v w-x u-x",
    "u-v w-x w-v u-x",
    "u-v w-x u-x w-v",
)
#: The rows of a table of results.
TYPE_NAMES = ("T0", "T1", "T2", "T3", "T4", "T5", "total")
LAYERS_NOTE = "u and w are upper vertices; v and x are lower vertices."


class Legend(NamedTuple):
    """What a table of results says of the types."""

    #: The rows: each type, then the total.
    names: tuple[str, ...]
    edge_orders: tuple[str, ...]
    note: str


BUTTERFLIES = Legend(TYPE_NAMES, EDGE_ORDERS, LAYERS_NOTE)
RECTANGLES = Legend(
    ("R0", "R1", "R2", "total"),
    ("a-b b-c d-a c-d", "a-b b-c c-d d-a", "a-b c-d b-c d-a"),
    "The edge c-d lies opposite the earliest, a-b. Directions do not matter.",
)
