"""Ctrl-C during long steps of NumPy or Arrow, which notice no signal until they are done.

Such a step runs in a worker thread while the main thread waits, and Ctrl-C ends the wait at once.
The abandoned worker runs on to its end, or to its next `stop_if_abandoned`.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any, ParamSpec, TypeVar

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

    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__(name="tbfc-worker")
        self.finished = threading.Event()
        # In lists that are emptied, so that this object keeps nothing large alive.
        self._work, self._results, self._errors = [work], list[Any](), list[BaseException]()
        self._warnings: list[str] = []

    def run(self) -> None:
        try:
            with collecting_warnings() as self._warnings:
                self._results.append(self._work.pop()())
        except BaseException as error:
            self._errors.append(error)
        self.finished.set()

    def result(self) -> Any:
        if self.ident is not None:
            self.join()
        if self._errors:
            raise self._errors.pop()
        for message in self._warnings:
            warn(message)
        return self._results.pop()


def run_in_worker(rows: int, work: Callable[P, T], /, *arguments: P.args, **options: P.kwargs) -> T:
    """Do `work` on so many `rows`: in a worker thread, if they are many.

    It may change only what the caller drops on Ctrl-C. Its warnings are issued when it ends.
    """
    if rows < _MANY_ROWS:
        return work(*arguments, **options)
    return run_in_workers(rows, [partial(work, *arguments, **options)])[0]


def run_in_workers(rows: int, works: list[Callable[[], T]]) -> list[T]:
    """As `run_in_worker`, side by side. `works` is emptied, so that each is let go once done."""
    if rows < _MANY_ROWS or threading.current_thread() is not threading.main_thread():
        return [works.pop(0)() for _ in range(len(works))]
    workers = [_Worker(works.pop(0)) for _ in range(len(works))]
    try:
        for worker in workers:
            try:
                worker.start()
            except RuntimeError:  # The system has no thread to give.
                worker.run()
        for worker in workers:
            while not worker.finished.wait(POLL_SECONDS):
                refresh_bars()
    finally:
        for worker in workers:
            worker.is_abandoned = True
    return [worker.result() for worker in workers]


def stop_if_abandoned() -> None:
    """End this thread's work, if it is a worker whose result nobody waits for."""
    thread = threading.current_thread()
    if isinstance(thread, _Worker) and thread.is_abandoned:
        from concurrent.futures import CancelledError  # It brings `logging`, which is slow.

        raise CancelledError


def until_abandoned(values: Sequence[T]) -> Iterator[T]:
    """`values`, for a loop in Python that could keep an abandoned worker busy for minutes."""

    def block(start: int) -> Sequence[T]:
        stop_if_abandoned()
        return values[start : start + _BLOCK]

    if len(values) <= _BLOCK:
        return iter(values)
    return chain.from_iterable(map(block, range(0, len(values), _BLOCK)))
