"""The extension as a `Backend`."""

from collections.abc import Iterator, Sequence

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
    Sampler,
    Search,
    StreamEngine,
)
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._base.progress import Report, ignore
from tbfc._base.results import Counts
from tbfc.fast._arguments import GraphColumns, Switches
from tbfc.fast._extension import native

#: Python's own integers are slow, and Ctrl-C is noticed only between two blocks of them.
_BLOCK = 1 << 16


class NativeBackend:
    module, releases_gil = "tbfc.fast", True

    def __init__(self, switches: Switches | None = None) -> None:
        self._switches = switches

    def count(
        self, edges: EdgeArrays, arguments: Arguments, part: tuple[int, int] | None = None
    ) -> Counts:
        """With ``part=(k, n)``, only from the `k`th of `n` sets of start vertices."""
        algorithm, run = arguments.algorithm, self._run(arguments)
        if algorithm == "sweep" and part is None and edges.ticks.dtype == np.int64:
            columns = edges.upper, edges.lower, edges.order
            return Counts(*native.count_times(columns, edges.ticks, arguments.delta, *run))
        return Counts(*native.count(_columns(edges, arguments), algorithm, *run, part))

    def count_by_vertex(
        self, edges: EdgeArrays, arguments: Arguments, layer: int
    ) -> tuple[Ids, CountColumns]:
        graph = _columns(edges, arguments)
        return native.by_vertex(graph, bool(layer), *self._run(arguments))

    def count_by_pair(
        self, edges: EdgeArrays, arguments: Arguments, layer: int, ranking: Ranking
    ) -> tuple[Ids, Ids, CountColumns, NDArray[np.float64]]:
        graph, (types, top) = _columns(edges, arguments), ranking
        return native.by_pair(graph, bool(layer), types, top, *self._run(arguments))

    def count_by_edge(
        self, edges: EdgeArrays, arguments: Arguments, role: str, places: NDArray[np.int32] | None
    ) -> CountColumns:
        return native.by_edge(_columns(edges, arguments), role, places, *self._run(arguments))

    def list_butterflies(
        self, edges: EdgeArrays, arguments: Arguments, search: Search
    ) -> Iterator[ButterflyColumns]:
        graph = _columns(edges, arguments._replace(threads=1))
        threads, report, switches = self._run(arguments)
        options = (threads, report is not None, switches)
        listing = native.Listing(graph, arguments.algorithm, *search, *options)

        def batches() -> Iterator[ButterflyColumns]:
            try:
                while batch := listing.take(report):
                    yield batch
            finally:
                listing.close()  # A traceback may keep it alive for long.

        return batches()

    def best_links(
        self, edges: EdgeArrays, arguments: Arguments, search: LinkSearch
    ) -> LinkColumns:
        graph = _columns(edges, arguments)
        whole, floats = native.best_links(graph, edges.ticks, search, *self._run(arguments))
        return LinkColumns._make([*whole, *floats])

    def tally_links(
        self, edges: EdgeArrays, arguments: Arguments, search: LinkSearch, seeds: list[int]
    ) -> Sequence[list[int]]:
        graph, run = _columns(edges, arguments), self._run(arguments)
        return native.tally_links(graph, search.min_items, search.bounds, seeds, *run)

    def evidence(
        self, edges: EdgeArrays, arguments: Arguments, groups: NDArray[np.int32]
    ) -> NDArray[np.uint32]:
        return native.evidence(_columns(edges, arguments), groups, *self._run(arguments))

    def new_sampler(self, edges: EdgeArrays, arguments: Arguments) -> Sampler:
        return native.Sampler(_columns(edges, arguments), *self._run(arguments))

    def new_stream(self, ties_by_row: bool, algorithm: str, threads: int | None) -> StreamEngine:
        return native.Engine(ties_by_row, algorithm, threads, self._switches)

    def _run(self, arguments: Arguments) -> tuple[int | None, Report | None, Switches | None]:
        """How to run a call. Without a report, the extension spends nothing on progress."""
        report = None if arguments.report is ignore else arguments.report
        return arguments.threads, report, self._switches


BACKEND = NativeBackend()


def _columns(edges: EdgeArrays, arguments: Arguments) -> GraphColumns:
    ticks, delta = edges.ticks, arguments.delta
    if ticks.dtype == np.int64:
        reach = native.reach(ticks, delta, arguments.threads)
    else:
        blocks = np.array_split(ticks, 1 + len(ticks) // _BLOCK)
        ends = [np.searchsorted(ticks, block + delta, side="right") for block in blocks]
        reach = np.concatenate(ends).astype(np.int32) - np.int32(1)
    return edges.upper, edges.lower, edges.order, reach
