"""Results as the commands print them."""

from collections.abc import Sequence

from tbfc._base.butterfly_types import BUTTERFLIES, Legend
from tbfc._base.errors import printable
from tbfc._base.results import Counts, Rectangles
from tbfc._graph.graph import Graph, contents_of

#: Each edge is numbered by its place in time.
RECTANGLES_PICTURE = """\
R0  a--1--b    R1  a--1--b    R2  a--1--b
    3     2        4     2        4     3
    d--4--c        d--3--c        d--2--c
"""


def type_table(columns: dict[str, list[str]], *notes: str, legend: Legend = BUTTERFLIES) -> str:
    """A row for each type and one for the total. `columns` hold those cells, by heading."""
    orders = zip(legend.names, [*legend.edge_orders, ""], strict=True)
    named = [("type", "order of edges"), *orders]
    lines = _beside([f"{name:<5}  {order:<15}" for name, order in named], columns)
    return "\n".join([*lines, "", *notes, legend.note])


def delta_table(rows: Sequence[tuple[str, Counts | Rectangles]], legend: Legend) -> str:
    """A row for each delta, and a column for each type and for the total."""
    deltas = ["delta", *(printable(delta) for delta, _ in rows)]
    by_type = zip(*(counts._cells()["count"] for _, counts in rows), strict=True)
    width = max(map(len, deltas))
    columns = dict(zip(legend.names, map(list, by_type), strict=True))
    return "\n".join(_beside([delta.ljust(width) for delta in deltas], columns))


def graph_fields(graph: Graph) -> dict[str, str | int]:
    """What ``--json`` says of the graph, beside a result."""
    return {
        "ties": graph.ties,
        "edges": len(graph),
        "skipped_rows": contents_of(graph).skipped_rows,
    }


def _beside(lines: list[str], columns: dict[str, list[str]]) -> list[str]:
    for heading, cells in columns.items():
        width = max(map(len, [heading, *cells]))
        lines = [f"{a}  {b:>{width}}" for a, b in zip(lines, [heading, *cells], strict=True)]
    return lines
