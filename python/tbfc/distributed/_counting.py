"""`tbfc.distributed.count`. Its arguments are checked here, before Dask is imported."""

import importlib
import os
from collections.abc import Collection, Sequence
from typing import Any

from tbfc._api.arguments import CountAlgorithm, check_method
from tbfc._base.durations import Delta, parse_delta
from tbfc._base.errors import InputError
from tbfc._base.progress import Progress, check_progress, reporting
from tbfc._base.results import Counts
from tbfc._base.timeline import TimeUnit
from tbfc._input.options import BadRows, Missing, Options, Ties, TimeColumns
from tbfc.distributed._outcome import Outcome


def count(
    source: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | Any,
    delta: Delta,
    client: Any = None,
    *,
    upper: str | int | None = None,
    lower: str | int | None = None,
    time: TimeColumns | None = None,
    ties: Ties = "strict",
    dedupe: bool = False,
    time_unit: TimeUnit | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    missing: Missing = "skip",
    missing_labels: Collection[Any] = (),
    bad_rows: BadRows = "error",
    split_lists: bool | None = None,
    sep: str | None = None,
    quote: str | None = None,
    escape: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    algorithm: CountAlgorithm = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Counts:
    """Count the temporal butterflies of each type on a Dask cluster, exactly.

    The result is that of ``tbfc.count(tbfc.read(source), delta)``. Time is cut into slices, and a
    task holds one slice with the `delta` after it. Where that would be most of the graph, each
    worker holds the graph and counts from some of its vertices.

    Args:
        source: A path, a folder, a glob or a list of them, which every worker must be able to open:
            Parquet, or text with a row to a line, such as CSV. Or a Dask frame. Rows may be in any
            order.
        delta: As in `tbfc.count`, like `algorithm` and `progress`.
        client: A ``distributed.Client``. Without one, a ``LocalCluster`` is started on the loopback
            interface and closed again, so a script needs ``if __name__ == "__main__":``.
        upper: As in `tbfc.read`, like the other options up to `encoding`.
        threads: How many workers that local cluster has. By default, one for each core.

    Raises:
        InputError: If the source or an argument is wrong.
        MemoryError: If the edges within one `delta` do not fit in a worker.
        ImportError: If Dask is not installed, or a worker lacks this version of tbfc.
    """
    options = Options.among(locals())
    return count_each(source, [delta], client, options, algorithm, threads, progress).counts[0]


def count_each(
    source: Any,
    deltas: Sequence[Delta],
    client: Any,
    options: Options,
    algorithm: str,
    threads: int | None,
    progress: Progress,
) -> Outcome:
    """`count` for several deltas, with one reading and one shuffle for all."""
    algorithm, threads = check_method(algorithm, threads)
    durations = [parse_delta(delta) for delta in deltas]
    check_progress(progress)
    if client is not None and threads is not None:
        raise InputError(
            "threads (--threads) is the size of a local cluster; a running one has its own"
        )
    require_dask()
    from tbfc.distributed import _cluster, _sources, _stages

    source = _sources.check_source(source, options, has_client=client is not None)
    with reporting(progress, "counting") as report, _cluster.using(client, threads) as client:
        return _stages.run(client, source, durations, options, algorithm, report)


def require_dask() -> None:
    try:
        for module in ("distributed", "dask.dataframe"):
            importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            'counting on a cluster needs Dask: run `pip install ".[distributed]"` in the '
            "project's folder"
        ) from error
