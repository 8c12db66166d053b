"""`butterflies` and `butterfly_batches`."""

from collections.abc import Generator, Iterator
from typing import Any, Literal, TypeAlias, get_args

import pyarrow as pa

from tbfc._api.arguments import Types, check_delta, check_threads, check_types
from tbfc._api.backend import Arguments, Backend, ButterflyColumns, Search
from tbfc._api.filters import Vertices, check_limit, cut_down
from tbfc._base.checks import check_choice, check_whole
from tbfc._base.durations import Delta
from tbfc._base.progress import Progress, Report, ignore, reporting
from tbfc._base.results import Butterfly
from tbfc._graph.graph import Graph, contents_of
from tbfc._graph.lookup import BATCH_SCHEMA
from tbfc._input.columns.arrow import arrow_view

ListAlgorithm: TypeAlias = Literal["auto", "tbe", "tbe+"]
LIST_ALGORITHMS: tuple[str, ...] = get_args(ListAlgorithm)

#: About a megabyte: large enough to hide Python's overhead, and small enough to stay in cache.
_BATCH_SIZE = 65536
_MAX_BATCH_SIZE = 1 << 24


class GrowingTo(int):
    """A batch size that is reached by doubling from 1, so a rare result need not wait for more."""


def butterflies(
    backend: Backend,
    graph: Graph,
    delta: Delta,
    *,
    types: Types | None = None,
    with_upper: Vertices | None = None,
    with_lower: Vertices | None = None,
    since: Any = None,
    before: Any = None,
    limit: int | None = None,
    algorithm: ListAlgorithm = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Generator[Butterfly, None, None]:
    """List the temporal butterflies lazily, each once.

    The search goes on only as results are taken, and ends when the iterator is dropped. The order
    depends on the graph, the filters and the algorithm, but not on the back end or on `threads`.

    >>> import tbfc
    >>> edges = [("ann", "tea", 1), ("bob", "jam", 4), ("bob", "tea", 2), ("ann", "jam", 3)]
    >>> list(tbfc.butterflies(tbfc.Graph.from_edges(edges), 3))
    [Butterfly(type=0, rows=(0, 2, 3, 1))]

    Args:
        graph: The graph. ``graph.edges(butterfly.rows)`` gives the labels and times.
        delta: As in `count`.
        types: Only these types: 0 to 5, or ``"T0"`` to ``"T5"``.
        with_upper: Only butterflies with this upper vertex or, given a list of two, with both.
        with_lower: The same for the lower layer.
        since: Only butterflies whose first edge is at this time or later.
        before: Only butterflies whose last edge is earlier than this time.
        limit: Stop after this many.
        algorithm: ``"auto"`` is the fastest. ``"tbe"`` and ``"tbe+"`` are those of Cai et al.
        threads: With more than one, the search runs a batch ahead of the caller.
        progress: As in `count`. By default, on a terminal, the bar shows only while you wait for a
            result, so that it never mixes with what you print.

    Raises:
        InputError: At the call, if an argument is wrong or a label is not in the graph.
        MemoryError: If TBE+ needs more wedges at once than memory holds.
    """
    filters = types, with_upper, with_lower, since, before, limit
    batches = _search(backend, graph, delta, filters, GrowingTo(1024), algorithm, threads, progress)
    return (
        butterfly
        for kinds, rows in batches
        for butterfly in map(
            Butterfly, kinds.tolist(), zip(*rows.reshape(4, -1).tolist(), strict=True)
        )
    )


def butterfly_batches(
    backend: Backend,
    graph: Graph,
    delta: Delta,
    *,
    types: Types | None = None,
    with_upper: Vertices | None = None,
    with_lower: Vertices | None = None,
    since: Any = None,
    before: Any = None,
    limit: int | None = None,
    batch_size: int = _BATCH_SIZE,
    algorithm: ListAlgorithm = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> "pa.RecordBatchReader":
    """List as `butterflies` does, in Arrow batches, which is far faster.

    The result iterates over record batches of up to `batch_size` butterflies, with the columns
    ``type`` and ``row1`` to ``row4``. Its ``read_all()`` gives one table. `Graph.annotate` adds
    labels and times to either.
    """
    filters = types, with_upper, with_lower, since, before, limit
    batches = _search(backend, graph, delta, filters, batch_size, algorithm, threads, progress)
    return pa.RecordBatchReader.from_batches(BATCH_SCHEMA, map(_as_arrow, batches))


def _search(
    backend: Backend,
    graph: Graph,
    delta: object,
    filters: tuple[object, ...],
    batch_size: object,
    algorithm: str,
    threads: object,
    progress: Progress,
) -> Iterator[ButterflyColumns]:
    """Checks its arguments at once, and searches as batches are taken."""
    types, with_upper, with_lower, since, before, limit = filters
    contents_of(graph)
    check_choice("algorithm", algorithm, LIST_ALGORITHMS)
    limit, left = check_limit(limit), cut_down(graph, with_upper, with_lower, since, before)
    ticks, wanted, threads = check_delta(graph, delta), check_types(types), check_threads(threads)
    size = min(check_whole("batch_size", batch_size, least=1), _MAX_BATCH_SIZE)
    shown = reporting(progress, "listing")
    if left is None or limit == 0:
        return shown.during([])
    edges, rows, vertices = left
    batches = backend.list_butterflies(
        edges,
        Arguments(ticks, "sweep" if algorithm == "auto" else algorithm, threads, shown.report),
        Search(
            rows, wanted, vertices, (1 if isinstance(batch_size, GrowingTo) else size, size), limit
        ),
    )
    if limit and shown.report is not ignore:
        batches = _reporting_up_to(limit, batches, shown.report)
    return shown.during(batches)


def _reporting_up_to(
    limit: int, batches: Iterator[ButterflyColumns], report: Report
) -> Iterator[ButterflyColumns]:
    """A listing is as far as its search is, or as its results are to the limit, if that is more."""
    listed = 0
    for kinds, rows in batches:
        listed += len(kinds)
        report(listed / limit)
        yield kinds, rows


def _as_arrow(batch: ButterflyColumns) -> "pa.RecordBatch":
    kinds, rows = batch
    columns = zip(BATCH_SCHEMA.types, [kinds, *rows.reshape(4, -1)], strict=True)
    arrays = [arrow_view(kind, len(kinds), column) for kind, column in columns]
    return pa.RecordBatch.from_arrays(arrays, schema=BATCH_SCHEMA)
