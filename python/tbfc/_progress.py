"""How far a long call has come: a bar on standard error, or a function of the user's."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any, TypeAlias

from tbfc._errors import InputError, quote

#: Takes the share of the work that is done, from 0 to 1. If it raises, the work stops.
Report: TypeAlias = Callable[[float], object]
#: A bar or none; None for a bar only on a terminal or in a notebook; or a `Report`.
Progress: TypeAlias = bool | Report | None

#: A bar that nobody asked for appears after this many seconds, so quick calls stay quiet.
_DELAY = 1.0
_STEPS = 1000
_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


def ignore(_done: float) -> None:
    """The `Report` of work that nobody watches."""


def within(report: Report, start: float, end: float) -> Report:
    """The `Report` of a step that takes the whole from `start` to `end`."""
    return report if report is ignore else lambda done: report(start + done * (end - start))


def check_progress(progress: object) -> None:
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError(f"progress must be True, False, None or a function, not {quote(progress)}")


@contextmanager
def reporting(progress: Progress, label: str) -> Iterator[Report]:
    """The `Report` for a call's `progress` argument. It is given 1 when the call succeeds."""
    check_progress(progress)
    if callable(progress):
        yield progress
        progress(1.0)
    elif progress or (progress is None and _is_watched()):
        bar = _Bar(label, delay=0 if progress else _DELAY)
        try:
            yield bar.show
        finally:
            bar.close()
    else:
        yield ignore


def _is_watched() -> bool:
    if "ipykernel" in sys.modules:
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # There is no standard error, or it is closed.
        return False


class _Bar:
    """Imports tqdm only once there is something to show."""

    def __init__(self, label: str, delay: float) -> None:
        self._label, self._due = label, monotonic() + delay
        self._tqdm: Any = None
        self.show(0.0)

    def show(self, done: float) -> None:
        steps = int(done * _STEPS)
        if self._tqdm is None and monotonic() >= self._due:
            from tqdm import tqdm

            self._tqdm = tqdm(
                desc=self._label,
                total=_STEPS,
                initial=steps,
                bar_format=_FORMAT,
                leave=False,
                miniters=0,
                smoothing=0,
            )
        if self._tqdm is not None:
            self._tqdm.update(steps - self._tqdm.n)

    def close(self) -> None:
        if self._tqdm is not None:
            self._tqdm.close()
