"""Ctrl-C during long steps of NumPy or Arrow, which notice no signal until they are done.

Such a step runs in a worker thread while the main thread waits, and Ctrl-C ends the wait at once.
The abandoned worker runs on to its end, or to its next `stop_if_abandoned`.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from itertools import chain
from typing import ParamSpec, TypeVar

from tbfc._base.errors import collecting_warnings, warn
from tbfc._base.progress_bar import refresh_bars

P = ParamSpec("P")
T = TypeVar("T")

#: How long a waiting thread sleeps between two looks around. On Windows, Ctrl-C does not wake it.
POLL_SECONDS = 0.05

#: Fewer rows are sorted or hashed within a quarter of a second.
_MANY_ROWS = 1 << 19
#: A loop in Python takes at most a tenth of a second over this many values.
_BLOCK = 1 << 12


class _Worker(threading.Thread):
    is_abandoned = False


def run_in_worker(rows: int, work: Callable[P, T], /, *arguments: P.args, **options: P.kwargs) -> T:
    """Do `work` on so many `rows`: in a worker thread, if they are many.

    It must change nothing that others see. Its warnings are issued when it ends.
    """
    if rows < _MANY_ROWS or threading.current_thread() is not threading.main_thread():
        return work(*arguments, **options)
    results: list[T] = []
    errors: list[BaseException] = []
    warnings: list[str] = []
    finished = threading.Event()

    def run() -> None:
        try:
            with collecting_warnings() as collected:
                results.append(work(*arguments, **options))
            warnings.extend(collected)
        except BaseException as error:
            errors.append(error)
        finished.set()

    worker = _Worker(target=run, name="tbfc-worker")
    try:
        worker.start()
    except RuntimeError:  # The system has no thread to give.
        return work(*arguments, **options)
    try:
        while not finished.wait(POLL_SECONDS):
            refresh_bars()
    finally:
        worker.is_abandoned = True
    worker.join()
    if errors:
        raise errors.pop()
    for message in warnings:
        warn(message)
    return results.pop()


def stop_if_abandoned() -> None:
    """End this thread's work, if it is a worker whose result nobody waits for."""
    thread = threading.current_thread()
    if isinstance(thread, _Worker) and thread.is_abandoned:
        raise CancelledError


def until_abandoned(values: Sequence[T]) -> Iterator[T]:
    """`values`, for a loop in Python that could keep an abandoned worker busy for minutes."""

    def block(start: int) -> Sequence[T]:
        stop_if_abandoned()
        return values[start : start + _BLOCK]

    if len(values) <= _BLOCK:
        return iter(values)
    return chain.from_iterable(map(block, range(0, len(values), _BLOCK)))
