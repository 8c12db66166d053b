"""``--scheduler``, which makes ``tbfc count`` run on a Dask cluster."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import click

from tbfc._base.errors import InputError
from tbfc._base.lazy import lazy_function
from tbfc._base.progress import Progress
from tbfc._input.options import Options
from tbfc.cli.options.algorithms import note_reading
from tbfc.cli.options.common import note

if TYPE_CHECKING:
    from tbfc.distributed._counting import count_each, require_dask
    from tbfc.distributed._outcome import Outcome
else:
    count_each = lazy_function("tbfc.distributed._counting", "count_each")
    require_dask = lazy_function("tbfc.distributed._counting", "require_dask")

scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS|local",
    help="Count in slices of time on a Dask cluster, for a graph that outgrows memory: "
    "its scheduler's address, or local to start one here.",
)


def count_on_cluster(
    scheduler: str,
    deltas: Sequence[str],
    *,
    files: Sequence[str],
    algorithm: str,
    backend: str,
    threads: int | None,
    progress: Progress = None,
    **reading: Any,
) -> "Outcome":
    """The counts for each of `deltas`. `files` and `reading` are the `input_options`."""
    if backend != "fast":
        raise InputError(f"--scheduler needs the fast back end, and not --backend {backend}")
    if "-" in files:
        raise InputError("--scheduler needs files that the workers can open, not standard input")
    options = Options(**reading)
    with ExitStack() as stack:
        client = None if scheduler == "local" else _connect(stack, scheduler)
        outcome = count_each(list(files), deltas, client, options, algorithm, threads, progress)
    note_reading(outcome.origin, outcome.timeline, deltas)
    return outcome


def _connect(stack: ExitStack, address: str) -> Any:
    require_dask()
    import logging

    from tbfc.distributed._cluster import connect

    # Where the scheduler is lost, Dask would log a traceback beside our message.
    log = logging.getLogger("distributed.client")
    stack.callback(log.setLevel, log.level)
    log.setLevel(logging.CRITICAL)
    client = stack.enter_context(connect(address))
    if not client.nthreads():
        note("the scheduler has no workers yet; waiting for one")
    return client
