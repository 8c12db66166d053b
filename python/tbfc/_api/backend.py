"""What a twin supplies: the algorithms, on dense ids and integer times.

Everything else is done once, in this package: checks, labels, progress, random numbers and the form
of results. So the twins refuse the same things in the same words, and one seed gives one result.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tbfc._api.edge_arrays import EdgeArrays
from tbfc._base.progress import Report, ignore
from tbfc._base.results import Counts


class Arguments(NamedTuple):
    """What every static algorithm takes beside its edges, already checked."""

    #: In ticks.
    delta: int
    #: Never "auto".
    algorithm: str
    threads: int | None
    report: Report = ignore


class Ranking(NamedTuple):
    """Which pairs are the best, and how many to keep."""

    #: The types whose sum ranks a pair, or None for its score.
    types: list[bool] | None
    top: int | None


class Search(NamedTuple):
    """Which butterflies to list, and in what batches."""

    #: What to call each edge.
    rows: NDArray[np.int32]
    #: Whether each type is wanted.
    types: list[bool]
    #: An upper and a lower vertex that each butterfly must have.
    vertices: tuple[int | None, int | None]
    #: Batches double from the first size to the second.
    batch_sizes: tuple[int, int]
    #: Never 0.
    limit: int | None


#: Surprise is counted in whole steps, this many to a factor of e in the chance.
SURPRISE_STEPS = 4


class LinkSearch(NamedTuple):
    """Which links to find. A graph's upper vertices are the accounts, and its delta is the lag."""

    #: How many ticks make a unit of time.
    scale: int
    #: In that unit. Unlike the delta, it does not end at the graph's span.
    lag: float
    #: The positions at which the null model's periods start, and the last one ends.
    bounds: list[int]
    min_items: int
    min_surprise: int = 0
    top: int | None = None


Ids: TypeAlias = NDArray[np.uint32]


class LinkColumns(NamedTuple):
    """As the columns of `tbfc.links`, with ids for labels and positions for times."""

    first: Ids
    second: Ids
    items: NDArray[np.uint32]
    led: NDArray[np.uint32]
    followed: NDArray[np.uint32]
    start: NDArray[np.uint32]
    end: NDArray[np.uint32]
    surprise: NDArray[np.uint32]
    lag: NDArray[np.float64]
    score: NDArray[np.float64]


#: For each type and for the total, a column of counts. A count is one 64-bit word or, if some total
#: needs it, a low word and a high.
CountColumns: TypeAlias = Sequence[NDArray[np.uint64]]
#: A batch of butterflies: their types, and their four columns of rows end to end.
ButterflyColumns: TypeAlias = tuple[NDArray[np.int8], NDArray[np.int32]]

_Column: TypeAlias = list[int] | NDArray[Any]
#: A stream's upper ids, lower ids and ticks. As arrays, ``uint32`` and ``int64``.
EdgeColumns: TypeAlias = tuple[_Column, _Column, _Column]
#: A stream's ticks lie strictly between this and its negative.
TICK_LIMIT = 2**93


class Backend(Protocol):
    """A layer is 0 for the upper and 1 for the lower. If a `Report` raises, the work stops."""

    #: The twin's public module.
    module: str
    #: Whether counts on several of Python's threads run at once.
    releases_gil: bool

    def count(self, edges: EdgeArrays, arguments: Arguments) -> Counts: ...

    def count_by_vertex(
        self, edges: EdgeArrays, arguments: Arguments, layer: int
    ) -> tuple[Ids, CountColumns]:
        """Every vertex of `layer`, by descending total and then by id."""

    def count_by_pair(
        self, edges: EdgeArrays, arguments: Arguments, layer: int, ranking: Ranking
    ) -> tuple[Ids, Ids, CountColumns, NDArray[np.float64]]:
        """The first vertices, second vertices, counts and scores of the best pairs, in order."""

    def count_by_edge(
        self, edges: EdgeArrays, arguments: Arguments, role: str, places: NDArray[np.int32] | None
    ) -> CountColumns:
        """The butterflies in which each edge is "any", the "first" or the "last" of the four.

        `places` has each edge's place in the result, by position. None stands for the positions.
        """

    def list_butterflies(
        self, edges: EdgeArrays, arguments: Arguments, search: Search
    ) -> Iterator[ButterflyColumns]:
        """Lazily, in batches that are never empty."""

    def best_links(
        self, edges: EdgeArrays, arguments: Arguments, search: LinkSearch
    ) -> LinkColumns:
        """By descending score, then by descending items, and then by ids."""

    def tally_links(
        self, edges: EdgeArrays, arguments: Arguments, search: LinkSearch, seeds: list[int]
    ) -> Sequence[list[int]]:
        """How many links have each surprise, up to the greatest: in the real log, and in all
        shuffles together, of which there is one for each seed. None is left out.
        """

    def evidence(
        self, edges: EdgeArrays, arguments: Arguments, groups: NDArray[np.int32]
    ) -> NDArray[np.uint32]:
        """The ascending positions of the edges within delta of another member's on their item.

        `groups` has the group of each upper vertex, or -1 for none.
        """

    def new_sampler(self, edges: EdgeArrays, arguments: Arguments) -> "Sampler": ...

    def new_stream(self, ties_by_row: bool, algorithm: str, threads: int | None) -> "StreamEngine":
        """With no edges, and a delta of 0."""


class Sampler(Protocol):
    """Draws paths as `tbfc.reference.sampling` specifies."""

    def weight(self) -> float:
        """The weight of all paths. A type's count is this times its mean value."""

    def hits(self) -> int:
        """Roughly how many edges the sweep would gather."""

    def draw(self, seed: int, draws: int) -> list[list[int]]:
        """Draw a path from each of `draws` equal slices of the weight.

        Returns the sums of their values and of their squares, for each type and for the total.
        """


class StreamEngine(Protocol):
    """The live edges and their counts. A call that fails changes nothing.

    An edge's *position* is its place among the live edges, by time and then by arrival.
    """

    def with_edges(self, delta: int, columns: EdgeColumns, counts: Sequence[int]) -> "StreamEngine":
        """A new engine like this one, with edges that are trusted to have these counts."""

    def __len__(self) -> int: ...

    def counts(self) -> list[int]: ...

    def columns(self) -> tuple[list[int], list[int], list[int]]:
        """The edges, by position."""

    def vertex_count(self) -> int:
        """How many vertices have an edge."""

    def time_at(self, position: int) -> int: ...

    def count_before(self, time: int) -> int:
        """How many edges are earlier than `time`."""

    def positions_of(self, layer: int, vertex: int) -> list[int]:
        """Those of a vertex's edges, ascending. Layer 0 is the upper."""

    def find(self, columns: EdgeColumns) -> list[int | None]:
        """A position for each edge that is live. Repeats get its copies, the earliest first."""

    def remove(self, positions: list[int]) -> None:
        """`positions` ascend."""

    def slide(self, expired: int, columns: EdgeColumns, report: Report | None = None) -> None:
        """Remove the `expired` oldest edges, and then add these."""
