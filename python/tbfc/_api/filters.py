"""The filters of a listing. A range of time or a pair of vertices cuts the graph down at once."""

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tbfc._api.edge_arrays import EdgeArrays
from tbfc._base.checks import check_whole
from tbfc._base.errors import InputError, quote
from tbfc._graph.graph import Graph, contents_of, lookup_of
from tbfc._graph.lookup import LayerName
from tbfc._input.columns.times.bounds import bound_among

Vertices: TypeAlias = Hashable | list[Any] | set[Any]


def check_limit(limit: object) -> int | None:
    # Nobody can wait for 2**63 results.
    return None if limit is None else min(check_whole("limit", limit, least=0), 2**63 - 1)


def cut_down(
    graph: Graph, with_upper: object, with_lower: object, since: object, before: object
) -> tuple[EdgeArrays, NDArray[np.int32], tuple[int | None, int | None]] | None:
    """The edges that can hold the wanted butterflies, their rows, and a vertex of each layer that
    each butterfly must still be checked for. None if such a vertex has no edge left.
    """
    edges = contents_of(graph)
    wanted = _filter_ids(graph, "upper", with_upper), _filter_ids(graph, "lower", with_lower)
    in_range = _time_range(graph, since, before)
    columns: list[NDArray[Any]] = [
        column[in_range] for column in (edges.upper, edges.lower, edges.order, edges.rows)
    ]
    # A butterfly with two given vertices of one layer has no other there.
    for layer, ids in enumerate(wanted):
        if len(ids) == 2:
            kept = np.isin(columns[layer], ids)
            columns = [column[kept] for column in columns]
    vertices = [ids[0] if len(ids) == 1 else None for ids in wanted]
    if len(columns[0]) < len(graph):
        for layer, vertex in enumerate(vertices):
            is_used = np.zeros((graph.n_upper, graph.n_lower)[layer], bool)
            is_used[columns[layer]] = True
            dense = np.cumsum(is_used, dtype=np.uint32) - is_used
            columns[layer] = dense[columns[layer]]
            if vertex is not None:
                if not is_used[vertex]:
                    return None
                vertices[layer] = int(dense[vertex])
    upper, lower, order, rows = columns
    arrays = EdgeArrays(upper, lower, order, edges.timeline.ticks)
    return arrays, rows.view(np.int32), (vertices[0], vertices[1])


def _filter_ids(graph: Graph, layer: LayerName, given: object) -> list[int]:
    if given is None:
        return []
    # A tuple may itself be a label.
    is_group = isinstance(given, list | set) or (
        isinstance(given, tuple) and lookup_of(graph).find(layer, given) is None
    )
    labels = list(given) if is_group and isinstance(given, Iterable) else [given]
    if not 1 <= len(labels) <= 2:
        raise InputError(
            f"with_{layer} takes one label or two, since a butterfly has two {layer} vertices, "
            f"but {len(labels)} were given"
        )
    ids = vertex_ids(graph, layer, labels)
    if len(set(ids)) < len(ids):
        raise InputError(f"with_{layer} names {quote(labels[0])} twice")
    return ids


def vertex_ids(graph: Graph, layer: LayerName, labels: list[Any]) -> list[int]:
    ids = lookup_of(graph).find_all(layer, labels)
    if None in ids:
        raise _no_such_vertex(graph, layer, labels[ids.index(None)])
    return [found for found in ids if found is not None]


def _no_such_vertex(graph: Graph, layer: LayerName, label: object) -> InputError:
    find = lookup_of(graph).find
    other: LayerName = "lower" if layer == "upper" else "upper"
    hint = ""
    if isinstance(label, int) and find(layer, quote(label)) is not None:
        hint = f"; the labels are text, so write {quote(str(label))}"
    elif find(other, label) is not None:
        hint = f"; it is in the {other} layer"
    return InputError(f"the graph has no {layer} vertex {quote(label)}{hint}")


def _time_range(graph: Graph, since: object, before: object) -> slice:
    """The edges from `since` on, and earlier than `before`."""
    edges = contents_of(graph)
    if not len(graph):
        return slice(0)
    given = {"since": since, "before": before}
    bounds = {
        name: bound_among(name, value, edges.timeline, edges.options)
        for name, value in given.items()
        if value is not None
    }
    if len(bounds) == 2 and bounds["since"] > bounds["before"]:
        raise InputError(f"since {quote(since)} is later than before {quote(before)}")
    ends = {name: edges.count_before(bound) for name, bound in bounds.items()}
    return slice(ends.get("since"), ends.get("before"))
