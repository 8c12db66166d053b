"""`to_networkx`."""

from typing import Any

import pyarrow as pa

from tbfc._api.tables import values_of
from tbfc._base.errors import InputError
from tbfc._base.public import public


@public
def to_networkx(pairs: "pa.Table", *, groups: "pa.Table | None" = None) -> Any:
    """A table from `pair_counts` or `links` as a ``networkx.DiGraph``.

    Each row is an edge from ``first`` to ``second``. Its attributes are the other columns, without
    nulls, and ``weight``: a pair's total, or a link's score.

    Args:
        pairs: The table.
        groups: A table from `groups`. Each node then has the attributes ``group``, which is 0 for
            none, and ``leader``, which says whether it leads its group.

    Raises:
        InputError: If an argument is not such a table.
    """
    weight = "total" if _has(pairs, "total") else "score"
    if not _has(pairs, "first", "second", weight):
        raise InputError(
            "expected a table from pair_counts or links, with columns first, second, "
            "and total or score"
        )
    if not (groups is None or _has(groups, "group", "members", "leader")):
        raise InputError("expected a table from groups, with columns group, members and leader")
    import networkx  # Slow to import, and seldom needed.

    columns = values_of(pairs)
    ends = columns.pop("first"), columns.pop("second")
    columns.setdefault("weight", columns[weight])
    attributes = (
        {name: value for name, value in zip(columns, row, strict=True) if value is not None}
        for row in zip(*columns.values(), strict=True)
    )
    network = networkx.DiGraph(list(zip(*ends, attributes, strict=True)))
    if groups is not None:
        network.add_nodes_from(list(network), group=0, leader=False)
        for row in groups.select(["group", "members", "leader"]).to_pylist():
            for member in filter(network.has_node, row["members"]):
                network.add_node(member, group=row["group"], leader=member == row["leader"])
    return network


def _has(table: Any, *columns: str) -> bool:
    return isinstance(table, pa.Table) and {*columns} <= {*table.column_names}
