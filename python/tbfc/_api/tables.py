"""`vertex_counts` and `pair_counts`."""

from typing import Any, Literal, TypeAlias, get_args

import pyarrow as pa

from tbfc._api.arguments import Types, check_count, check_top, check_types
from tbfc._api.backend import Backend, CountColumns, Ids, Ranking
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._api.tied_pairs import warn_of_tied_pairs
from tbfc._base.checks import check_choice
from tbfc._base.durations import Delta
from tbfc._base.errors import InputError, quote
from tbfc._base.progress import Progress, reporting
from tbfc._base.results import Counts
from tbfc._graph.graph import Graph, lookup_of
from tbfc._graph.lookup import LayerName
from tbfc._input.columns.arrow import arrow_view

By: TypeAlias = Literal["total", "score"] | Types

COUNT_COLUMNS = (*Counts._fields, "total")

#: Holds any count, since a billion edges have fewer than 10**36 butterflies.
_WIDE = pa.decimal128(38, 0)


def vertex_counts(
    backend: Backend,
    graph: Graph,
    delta: Delta,
    *,
    layer: LayerName = "upper",
    threads: int | None = None,
    progress: Progress = None,
) -> "pa.Table":
    """Count the butterflies of each vertex of a layer, exactly.

    Args:
        graph: The graph.
        delta: As in `count`, like `threads` and `progress`.
        layer: ``"upper"`` or ``"lower"``. Types are named from the upper layer's side in both.

    Returns:
        An Arrow table with the columns ``vertex``, ``t0`` to ``t5`` and ``total``, and a row for
        every vertex, the largest total first. A butterfly has two vertices in the layer, so the
        columns sum to twice `count`. They are ``int64``, or ``decimal128`` if a total needs it.

    Raises:
        InputError: If an argument is wrong.
    """
    number, arguments = check_layer(layer), check_count(graph, delta, "auto", threads)
    with reporting(progress, "counting") as report:
        edges, arguments = EdgeArrays.of(graph), arguments._replace(report=report)
        return vertex_table(graph, layer, *backend.count_by_vertex(edges, arguments, number))


def pair_counts(
    backend: Backend,
    graph: Graph,
    delta: Delta,
    *,
    layer: LayerName = "upper",
    top: int | None = None,
    by: By = "total",
    threads: int | None = None,
    progress: Progress = None,
) -> "pa.Table":
    """Count the butterflies of each pair of vertices in a layer, exactly.

    ``first`` is the pair's vertex on a butterfly's earliest edge. So (a, b) and (b, a) are two
    rows, and together they say who leads. An `InputWarning` says if strict ties hide pairs that
    have the same neighbours at the same times.

    Args:
        graph: The graph.
        delta: As in `count`, like `threads` and `progress`.
        layer: ``"upper"`` or ``"lower"``. Types are named from the upper layer's side in both.
        top: Keep only this many of the best rows, in memory for little more than those. The
            reference holds all pairs first.
        by: What makes a row the best: its ``"total"``; its ``"score"``, which corrects the total
            for how busy the two vertices are; or the sum of chosen types, such as ``[0, 1, 2]``.

    Returns:
        An Arrow table with the columns ``first``, ``second``, ``t0`` to ``t5``, ``total`` and
        ``score``, the best row first. Rows without a butterfly are left out. Counts are ``int64``,
        or ``decimal128`` if a total needs it.

    Raises:
        InputError: If an argument is wrong.
        MemoryError: If there are more pairs than memory holds.
    """
    number, ranking = check_layer(layer), check_ranking(by, top)
    arguments = check_count(graph, delta, "auto", threads)
    with reporting(progress, "counting") as report:
        edges, arguments = EdgeArrays.of(graph), arguments._replace(report=report)
        warn_of_tied_pairs(edges, arguments.delta, number)
        first, second, counts, scores = backend.count_by_pair(edges, arguments, number, ranking)
        columns = [lookup_of(graph).labels_of(layer, ids) for ids in (first, second)]
        columns += count_arrays(counts, len(first))
        columns.append(arrow_view(pa.float64(), len(scores), scores))
        return pa.Table.from_arrays(columns, ["first", "second", *COUNT_COLUMNS, "score"])


def check_layer(layer: object) -> int:
    """0 for the upper, and 1 for the lower."""
    check_choice("layer", layer, get_args(LayerName))
    return int(layer == "lower")


def check_ranking(by: object, top: object) -> Ranking:
    """
    >>> check_ranking(["T0", 1], 5)
    Ranking(types=[True, True, False, False, False, False], top=5)
    """
    top = check_top(top)
    if isinstance(by, str) and by in ("total", "score"):
        return Ranking([True] * 6 if by == "total" else None, top)
    try:
        types = check_types(by)
    except InputError:
        types = []
    if by is None or not any(types):
        raise InputError(
            f"cannot rank by {quote(by)}: choose 'total', 'score', or types from 0 to 5"
        )
    return Ranking(types, top)


def vertex_table(graph: Graph, layer: LayerName, ids: Ids, counts: CountColumns) -> "pa.Table":
    columns = [lookup_of(graph).labels_of(layer, ids), *count_arrays(counts, len(ids))]
    return pa.Table.from_arrays(columns, ["vertex", *COUNT_COLUMNS])


def count_arrays(counts: CountColumns, rows: int) -> list["pa.Array"]:
    return [
        arrow_view(pa.int64() if len(column) == rows else _WIDE, rows, column) for column in counts
    ]


def values_of(table: "pa.Table") -> dict[str, list[Any]]:
    """A table's columns as Python values, with counts of any size as integers."""
    return {name: _values(table[name]) for name in table.column_names}


def _values(column: "pa.ChunkedArray") -> list[Any]:
    try:
        values: list[Any] = column.to_pylist()
    except (ValueError, OverflowError):  # Times that Python cannot hold become text.
        values = column.cast(pa.large_string()).to_pylist()
    return [int(count) for count in values] if column.type == _WIDE else values
