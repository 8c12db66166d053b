"""`count_by_delta`: the same shortcuts as in `tbfc.fast`, over the reference's counts."""

from collections.abc import Iterable
from typing import Any

from tbfc._arguments import CountAlgorithm
from tbfc._durations import Delta
from tbfc._graph import Graph
from tbfc._many_deltas import by_delta
from tbfc._progress import Progress
from tbfc._results import Counts
from tbfc.reference.counting import count_part


def count_by_delta(
    graph: Graph,
    deltas: Iterable[Delta],
    *,
    algorithm: CountAlgorithm = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> dict[Any, Counts]:
    """Count at each of `deltas`, as `tbfc.fast.count_by_delta` does."""
    return by_delta(count_part, graph, deltas, algorithm, threads, progress)
