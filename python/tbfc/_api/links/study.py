"""A graph at one lag, seen from one layer: what every function of this package starts from."""

import sys
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._api.arguments import check_threads
from tbfc._api.backend import Arguments, Backend, Ids, LinkColumns, LinkSearch
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._api.links.discoveries import Tally
from tbfc._api.tables import check_layer
from tbfc._base.durations import Duration
from tbfc._base.progress import Report
from tbfc._graph.graph import Graph, contents_of, lookup_of
from tbfc._graph.lookup import LayerName
from tbfc._input.columns.arrow import arrow_numbers

#: A shuffle keeps each account's activity in up to this many periods. More would follow its
#: lifetime more closely, but would take a short campaign for part of the background.
_PERIODS = 32
#: In a busy stretch, periods are shorter, but only by this factor.
_SHORTENING = 4
#: A period holds at least so many edges, or it would have nothing to mix.
_LEAST_EDGES = 256


@dataclass(frozen=True)
class Study:
    """The vertices of `layer` are the *accounts*, and the others are the *items*."""

    backend: Backend
    graph: Graph
    lag: Duration
    layer: LayerName
    threads: int | None

    @classmethod
    def checked(
        cls, backend: Backend, graph: Graph, lag: Duration, layer: LayerName, threads: object
    ) -> "Study":
        contents_of(graph)
        check_layer(layer)
        return cls(backend, graph, lag, layer, check_threads(threads))

    @cached_property
    def edges(self) -> EdgeArrays:
        """With the accounts as the upper vertices."""
        edges = EdgeArrays.of(self.graph)
        if self.layer == "upper":
            return edges
        return edges._replace(upper=edges.lower, lower=edges.upper)

    @property
    def account_count(self) -> int:
        return self.graph.n_upper if self.layer == "upper" else self.graph.n_lower

    @cached_property
    def length(self) -> float:
        """The lag in the times' own numbers, or else in seconds."""
        amount, timeline = self.lag.amount, contents_of(self.graph).timeline
        if amount is None or not len(self.graph):
            return float("inf")
        length = timeline.length_of(amount, self.lag.in_seconds, "lag")
        return float(min(length, Fraction(sys.float_info.max)))

    @cached_property
    def ticks(self) -> int:
        """The lag in ticks, up to the graph's span."""
        return contents_of(self.graph).timeline.ticks_in(self.lag, "lag")

    @cached_property
    def _search(self) -> LinkSearch:
        scale = contents_of(self.graph).timeline.scale
        return LinkSearch(scale, self.length, period_bounds(self.edges), min_items=2)

    def _arguments(self, report: Report) -> Arguments:
        return Arguments(self.ticks, "sweep", self.threads, report)

    @staticmethod
    def share_of_test(seeds: list[int]) -> float:
        """Of the time for a `tally` and then the `links`, which take about three shuffles'."""
        return (len(seeds) + 1) / (len(seeds) + 4) if seeds else 0.0

    def links(self, report: Report, **wanted: Any) -> LinkColumns:
        """`wanted` are fields of `LinkSearch`."""
        search = self._search._replace(**wanted)
        return self.backend.best_links(self.edges, self._arguments(report), search)

    def tally(self, report: Report, seeds: list[int], min_items: int = 2) -> Tally:
        search, arguments = self._search._replace(min_items=min_items), self._arguments(report)
        real, shuffled = self.backend.tally_links(self.edges, arguments, search, seeds)
        return Tally.of(real, shuffled, len(seeds))

    def evidence(self, report: Report, groups: NDArray[np.int32]) -> NDArray[np.uint32]:
        return self.backend.evidence(self.edges, self._arguments(report), groups)

    def accounts(self, ids: Ids) -> "pa.Array":
        """Their labels."""
        return lookup_of(self.graph).labels_of(self.layer, ids)

    def items(self, ids: Ids) -> "pa.Array":
        return lookup_of(self.graph).labels_of("lower" if self.layer == "upper" else "upper", ids)

    def times(self, positions: NDArray[np.uint32]) -> "pa.Array":
        """As the user gave them."""
        return lookup_of(self.graph).times_of(self.rows(positions))

    def rows(self, positions: NDArray[np.uint32]) -> NDArray[np.uint32]:
        return contents_of(self.graph).rows[positions]

    def records(self, positions: NDArray[np.uint32]) -> NDArray[np.uint32]:
        return lookup_of(self.graph).records_of(self.rows(positions))

    def evidence_columns(self, positions: NDArray[np.uint32]) -> dict[str, "pa.Array"]:
        columns = {
            "item": self.items(self.edges.lower[positions]),
            "vertex": self.accounts(self.edges.upper[positions]),
            "time": self.times(positions),
            "row": arrow_numbers(self.rows(positions)),
        }
        if contents_of(self.graph).records is not None:
            columns["record"] = arrow_numbers(self.records(positions))
        return columns


def main_span(edges: EdgeArrays) -> int:
    """In ticks, without a hundredth of the edges at each end, where one stray date may be."""
    if not (size := len(edges.order)):
        return 0
    first, last = (int(edges.ticks[edges.order[at]]) for at in (size // 100, -1 - size // 100))
    return last - first


def period_bounds(edges: EdgeArrays) -> list[int]:
    """The positions at which the periods start, and the last one ends. Equal times stay together.

    A period has its share of the edges, and some of the time. So a burst does not become its own
    background, and a quiet year is not cut into parts with nothing in them.
    """
    size, bounds = len(edges.order), [0]

    def time_at(position: int) -> int:
        return int(edges.ticks[edges.order[position]])

    if size < 2 * _LEAST_EDGES:
        return [0, size]
    least_edges = max(_LEAST_EDGES, -(-size // _PERIODS))
    least_time = main_span(edges) // (_PERIODS * _SHORTENING)
    while size - bounds[-1] >= 2 * least_edges:
        last = max(time_at(bounds[-1]) + least_time, time_at(bounds[-1] + least_edges - 1))
        bound = bisect_left(range(size), last + 1, key=time_at)
        if size - bound < least_edges or time_at(size - 1) - last < least_time // 2:
            break
        bounds.append(bound)
    return [*bounds, size]
