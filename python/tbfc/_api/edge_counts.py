"""`edge_counts`."""

from typing import Literal, TypeAlias, get_args

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._api.arguments import check_count
from tbfc._api.backend import Backend
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._api.tables import COUNT_COLUMNS, count_arrays
from tbfc._base.checks import check_choice
from tbfc._base.durations import Delta
from tbfc._base.interrupts import run_in_worker
from tbfc._base.progress import Progress, reporting
from tbfc._graph.graph import Graph, contents_of
from tbfc._input.columns.arrow import arrow_numbers, arrow_table
from tbfc._input.columns.edges import Edges

Role: TypeAlias = Literal["any", "first", "last"]
ROLES: tuple[str, ...] = get_args(Role)


def edge_counts(
    backend: Backend,
    graph: Graph,
    delta: Delta,
    *,
    role: Role = "any",
    threads: int | None = None,
    progress: Progress = None,
) -> "pa.Table":
    """Count the butterflies of each edge, exactly and without listing them.

    >>> import tbfc
    >>> edges = [("ann", "tea", 1), ("bob", "jam", 4), ("bob", "tea", 2), ("ann", "jam", 3)]
    >>> tbfc.edge_counts(tbfc.Graph.from_edges(edges), 3, role="last")["total"].to_pylist()
    [0, 1, 0, 0]

    Args:
        graph: The graph.
        delta: As in `count`, like `threads` and `progress`.
        role: The edge's place in the butterfly: ``"any"``, ``"first"`` or ``"last"``. The last edge
            completes it, so that count depends on no later edge.

    Returns:
        An Arrow table with the columns ``row``, ``t0`` to ``t5`` and ``total``, and a row for every
        edge, by ascending row number. Rows that were skipped, or dropped as repeats, are left out.
        Where cells held lists, ``record`` follows ``row``, as `Graph.records` gives it. The counts
        sum to `count`, or to four times that for ``"any"``. They are ``int64``, or ``decimal128``
        if a total needs it.

    Raises:
        InputError: If an argument is wrong.
    """
    check_role(role)
    arguments = check_count(graph, delta, "auto", threads)
    with reporting(progress, "counting") as report:
        columns, places = run_in_worker(len(graph), _by_row, contents_of(graph))
        edges, arguments = EdgeArrays.of(graph), arguments._replace(report=report)
        counts = count_arrays(backend.count_by_edge(edges, arguments, role, places), len(graph))
        return arrow_table(columns | dict(zip(COUNT_COLUMNS, counts, strict=True)))


def check_role(role: object) -> None:
    check_choice("role", role, ROLES)


def _by_row(edges: Edges) -> tuple[dict[str, "pa.Array"], NDArray[np.int32] | None]:
    """The columns that name the edges, and each edge's place in them, found without a sort."""
    moved, size = edges.moved_rows, len(edges.order)
    if moved is None or (last := int(moved.max(initial=0))) == size - 1:
        rows, places = np.arange(size), None if moved is None else moved.view(np.int32)
    else:
        is_edge = np.zeros(last + 1, bool)
        is_edge[moved] = True
        rows, places = np.flatnonzero(is_edge), np.cumsum(is_edge, dtype=np.int32)[moved]
        places -= 1
    columns = {"row": arrow_numbers(rows)}
    if edges.records is not None:
        columns["record"] = arrow_numbers(edges.records[rows])
    return columns, places
