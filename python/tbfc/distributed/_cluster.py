"""Starts or reaches a cluster, and asks what it has."""

import importlib.metadata
import logging
import os
import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from typing import Any, NamedTuple

import dask
import distributed

from tbfc._base.cores import usable_cores
from tbfc._base.errors import InputError, quote, reason
from tbfc._base.progress import Report
from tbfc._base.version import __version__
from tbfc.distributed._tasks import cancelling, gather

_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 10


class Capacity(NamedTuple):
    #: A worker's address for each thread, so that neighbours differ where they can.
    threads: list[str]
    #: Bytes for one thread of the most crowded worker, and for all of the largest.
    thread_memory: int
    worker_memory: int


@contextmanager
def using(client: Any, workers: int | None) -> Iterator[Any]:
    """`client`, or else that of a local cluster which lasts as long as the block."""
    if client is not None:
        if not isinstance(client, distributed.Client):
            raise InputError(f"client must be a distributed.Client or None, not {quote(client)}")
        if client.asynchronous or client.status == "closed":
            raise InputError("the client must be open, and not asynchronous")
    with ExitStack() as stack:
        if client is None:
            cores = usable_cores()
            client = _start_locally(stack, min(workers or cores, cores))
        with client.as_current():
            yield client


def connect(address: str) -> Any:
    try:
        if not distributed.comm.get_address_host(address):
            raise ValueError("it names no host")
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, distributed.TimeoutError):
        raise InputError(f"no Dask scheduler answers at {quote(address)}") from None
    except (ValueError, TypeError, OverflowError, RuntimeError) as error:
        raise InputError(
            f"cannot use the scheduler {quote(address)}: {reason(error)}; "
            "write an address such as tcp://10.0.0.5:8786, or local"
        ) from None


def capacity_of(client: Any, report: Report) -> Capacity:
    """Waits until there is a worker."""
    found: dict[str, tuple[int, int]] = {}
    while not found:
        with cancelling(client) as futures:  # An adaptive cluster starts none without a task.
            futures.append(client.submit(os.getpid, pure=False))
            gather(client, futures, report)
        versions = client.run(importlib.metadata.version, "tbfc", on_error="return")
        for address, version in versions.items():
            if version != __version__ and not isinstance(version, OSError):
                has = f"tbfc {version}" if isinstance(version, str) else "no tbfc"
                raise ImportError(f"the worker at {address} has {has}, and needs {__version__}")
        found = client.run(_threads_and_memory, on_error="ignore")
    turns = sorted((turn, at) for at, (threads, _) in found.items() for turn in range(threads))
    return Capacity(
        [address for _, address in turns],
        min(memory // threads for threads, memory in found.values()),
        max(memory for _, memory in found.values()),
    )


def _threads_and_memory(dask_worker: Any) -> tuple[int, int]:
    memory = dask_worker.memory_manager.memory_limit or distributed.system.MEMORY_LIMIT
    return dask_worker.state.nthreads, memory


def _start_locally(stack: ExitStack, workers: int) -> Any:
    def start() -> Any:
        # A terminal sends Ctrl-C to the workers too, and each would print a traceback and be
        # started again. They inherit this thread's mask, which the tracker's start would clear.
        if hasattr(signal, "pthread_sigmask"):
            resource_tracker.ensure_running()
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        cluster = distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            memory_limit=distributed.system.MEMORY_LIMIT // workers,
            host=_LOOPBACK,
            dashboard_address=f"{_LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )
        stack.enter_context(cluster)
        return stack.enter_context(distributed.Client(cluster, set_as_default=False))

    stack.enter_context(_same_environment())
    # The profile is for a dashboard, and sampling it takes time from the count.
    stack.enter_context(dask.config.set({"distributed.worker.profile.enabled": False}))
    # Leaving the block waits for the thread, so a cluster that was starting is closed too.
    with ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(start).result()
        except RuntimeError as error:
            raise RuntimeError(
                "the local workers did not start; each imports your script, so its call must "
                'stand under `if __name__ == "__main__":`'
            ) from error


@contextmanager
def _same_environment() -> Iterator[None]:
    """Dask sets ``OMP_NUM_THREADS=1`` and the like for its workers in this process, for good."""
    names = dask.config.get("distributed.nanny.pre-spawn-environ")
    before = {name: os.environ.get(name) for name in names}
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
