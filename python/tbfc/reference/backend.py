"""The reference as a `Backend`: from arrays to plain Python, and back."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from tbfc._api.backend import (
    Arguments,
    ButterflyColumns,
    CountColumns,
    Ids,
    LinkColumns,
    LinkSearch,
    Ranking,
    Search,
)
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._base.results import Counts
from tbfc.reference.by_edge import by_edge
from tbfc.reference.coordination.meetings import Log, evidence
from tbfc.reference.coordination.search import best_links, tally
from tbfc.reference.graph import TemporalGraph, Vertex
from tbfc.reference.paper.tbc import tbc
from tbfc.reference.paper.tbc_plus import tbc_plus
from tbfc.reference.paper.tbc_plus_plus import tbc_plus_plus
from tbfc.reference.paper.tbe import tbe
from tbfc.reference.paper.tbe_plus import tbe_plus
from tbfc.reference.sampling import Sampler
from tbfc.reference.selection import Selection
from tbfc.reference.stream import Engine
from tbfc.reference.sweep import sweep
from tbfc.reference.sweep_list import sweep_list
from tbfc.reference.tables import by_vertex, ranked_pairs

_COUNTING = {"tbc": tbc, "tbc+": tbc_plus, "tbc++": tbc_plus_plus, "sweep": sweep}
_LISTING = {"tbe": tbe, "tbe+": tbe_plus, "sweep": sweep_list}


class PythonBackend:
    module, releases_gil = "tbfc.reference", False

    def count(self, edges: EdgeArrays, arguments: Arguments) -> Counts:
        return Counts(*_COUNTING[arguments.algorithm](temporal_graph(edges, arguments)))

    def count_by_vertex(
        self, edges: EdgeArrays, arguments: Arguments, layer: int
    ) -> tuple[Ids, CountColumns]:
        rows = by_vertex(temporal_graph(edges, arguments), layer)
        return _ids(list(rows)), count_columns(list(rows.values()))

    def count_by_pair(
        self, edges: EdgeArrays, arguments: Arguments, layer: int, ranking: Ranking
    ) -> tuple[Ids, Ids, CountColumns, NDArray[np.float64]]:
        rows = ranked_pairs(temporal_graph(edges, arguments), layer, ranking.types)[: ranking.top]
        first, second, counts, scores = zip(*rows, strict=True) if rows else ((),) * 4
        return _ids(first), _ids(second), count_columns(counts), np.array(scores, np.float64)

    def count_by_edge(
        self, edges: EdgeArrays, arguments: Arguments, role: str, places: NDArray[np.int32] | None
    ) -> CountColumns:
        rows = by_edge(temporal_graph(edges, arguments), role)
        return count_columns(rows if places is None else [rows[at] for at in np.argsort(places)])

    def list_butterflies(
        self, edges: EdgeArrays, arguments: Arguments, search: Search
    ) -> Iterator[ButterflyColumns]:
        vertices = (Vertex(layer, v) for layer, v in enumerate(search.vertices) if v is not None)
        graph, selection = temporal_graph(edges, arguments), Selection(search.types, *vertices)
        found = islice(_LISTING[arguments.algorithm](graph, selection), search.limit)
        size, largest = search.batch_sizes
        while batch := list(islice(found, size)):
            types, positions = zip(*batch, strict=True)
            yield np.array(types, np.int8), search.rows[np.array(positions).T.ravel()]
            size = min(2 * size, largest)

    def best_links(
        self, edges: EdgeArrays, arguments: Arguments, search: LinkSearch
    ) -> LinkColumns:
        rows = best_links(_log(edges, arguments), search, arguments.report)
        kinds = dict.fromkeys(LinkColumns._fields, "uint32") | {"lag": "float", "score": "float"}
        return LinkColumns._make(
            np.array([getattr(row, name) for row in rows], kind) for name, kind in kinds.items()
        )

    def tally_links(
        self, edges: EdgeArrays, arguments: Arguments, search: LinkSearch, seeds: list[int]
    ) -> Sequence[list[int]]:
        return tally(_log(edges, arguments), search, seeds, arguments.report)

    def evidence(
        self, edges: EdgeArrays, arguments: Arguments, groups: NDArray[np.int32]
    ) -> NDArray[np.uint32]:
        return np.array(evidence(_log(edges, arguments), groups.tolist()), np.uint32)

    def new_sampler(self, edges: EdgeArrays, arguments: Arguments) -> Sampler:
        return Sampler(temporal_graph(edges, arguments))

    def new_stream(self, ties_by_row: bool, algorithm: str, threads: int | None) -> Engine:
        return Engine(ties_by_row, algorithm)


BACKEND = PythonBackend()


def temporal_graph(edges: EdgeArrays, arguments: Arguments) -> TemporalGraph:
    upper, lower, order, ticks = (column.tolist() for column in edges)
    triples = zip(upper, lower, order, strict=True)
    return TemporalGraph(triples, ticks, arguments.delta, arguments.report)


def _log(edges: EdgeArrays, arguments: Arguments) -> Log:
    times = edges.ticks[edges.order].tolist()
    return Log(edges.upper.tolist(), edges.lower.tolist(), times, arguments.delta)


def _ids(vertices: Sequence[Vertex]) -> Ids:
    return np.array([vertex.id for vertex in vertices], np.uint32)


def count_columns(rows: Sequence[Sequence[int]]) -> CountColumns:
    """From each row's six counts."""
    columns = [*([row[kind] for row in rows] for kind in range(6)), [sum(row) for row in rows]]
    shifts = [0, 64] if max(columns[-1], default=0) >= 2**63 else [0]
    return [
        np.array([(count >> shift) % 2**64 for count in column for shift in shifts], np.uint64)
        for column in columns
    ]
