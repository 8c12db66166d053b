"""Results as tables that a person can read."""

from tbfc._results import EDGE_ORDERS


def type_table(columns: dict[str, list[str]], *notes: str) -> str:
    """A row for each type and one for the total. `columns` hold those seven cells, by heading."""
    named = [("type", "order of edges"), *((f"T{t}", o) for t, o in enumerate(EDGE_ORDERS))]
    lines = [f"{name:<5}  {order:<15}" for name, order in [*named, ("total", "")]]
    for heading, cells in columns.items():
        width = max(map(len, [heading, *cells]))
        lines = [f"{a}  {b:>{width}}" for a, b in zip(lines, [heading, *cells], strict=True)]
    return "\n".join(
        [*lines, "", *notes, "u and w are upper vertices; v and x are lower vertices."]
    )
