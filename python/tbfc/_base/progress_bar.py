"""The progress bar, on standard error."""

import io
import math
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from time import monotonic
from typing import Any
from weakref import WeakSet

_STEPS = 1000
_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
_COLUMNS, _MOST_BARS = 60, 20
#: A terminal prints this after the bar, and it must not push the cursor to the next line.
_ECHO = "^C"

#: A bar that is hidden while results print would flicker if they came faster, in seconds.
_QUICK = 0.005
#: After such a result it stays hidden for this long.
_PAUSE = 0.2

#: Those that are open and not hidden.
_open_bars: "WeakSet[Bar]" = WeakSet()


def is_terminal(file: Any) -> bool:
    try:
        return bool(file.isatty())
    except (AttributeError, ValueError):  # There is no such stream, or it is closed.
        return False


def is_watched() -> bool:
    """Whether someone would see a bar, and workers would not draw theirs over each other's."""
    processes = sys.modules.get("multiprocessing.process")
    if threading.current_thread() is not threading.main_thread():
        return False
    if processes and processes.parent_process():
        return False
    return is_terminal(sys.stderr) or type(sys.stderr).__module__.startswith("ipykernel")


def erase_bars() -> None:
    """Before a message is printed. Each bar comes back with its next step."""
    for bar in list(_open_bars):
        bar.erase()


def refresh_bars() -> None:
    """During a long step that cannot tell how far it is."""
    for bar in list(_open_bars):
        bar.show(0.0)


class Bar:
    """It draws nothing until it is opened, and imports tqdm only when it first draws."""

    def __init__(self, label: str) -> None:
        self._label, self._steps, self._is_drawn = label, 0, False
        #: When the present wait began, and when the bar may next be drawn.
        self._since, self._due = 0.0, math.inf
        self._tqdm: Any = None

    def open(self, delay: float) -> None:
        self._since = monotonic()
        self._due = self._since + delay
        _open_bars.add(self)
        self.show(0.0)

    def show(self, done: float) -> None:
        self._steps = min(max(self._steps, int(done * _STEPS)), _STEPS)
        if monotonic() < self._due or sys.stderr is None:
            return
        if self._tqdm is None:
            self._tqdm = self._start()
        elif not self._tqdm.update(self._steps - self._tqdm.n) and not self._is_drawn:
            self._tqdm.refresh()
        self._is_drawn = self._tqdm is not None and not self._tqdm.disable

    def erase(self) -> None:
        if self._is_drawn:
            self._is_drawn = False
            self._tqdm.clear()

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """While a result may be printed where the bar is."""
        self.erase()
        was_quick = monotonic() - self._since < _QUICK
        _open_bars.discard(self)
        yield
        _open_bars.add(self)
        self._since = monotonic()
        self._due = max(self._due, self._since + (_PAUSE if was_quick else 0))
        self.show(0.0)

    def close(self) -> None:
        _open_bars.discard(self)
        if self._tqdm is not None:
            self._tqdm.close()
            with suppress(OSError, ValueError):
                if self._is_drawn and is_terminal(sys.stderr):
                    sys.stderr.write(" " * (self._tqdm.ncols + len(_ECHO)) + "\r")
                sys.stderr.flush()

    def _start(self) -> Any:
        columns = _COLUMNS
        with suppress(AttributeError, OSError, ValueError):
            # A terminal that does not know its width says 0.
            if (room := os.get_terminal_size(sys.stderr.fileno()).columns - len(_ECHO) - 1) > 0:
                columns = min(columns, room)
        start = _tqdm_starter()
        return start and start(
            desc=self._label, initial=self._steps, ncols=columns, file=sys.stderr
        )


@cache
def _tqdm_starter() -> Callable[..., Any] | None:
    """Plain text, which every notebook shows, and with no thread or semaphore of its own.

    tqdm takes each argument that is left out from a ``TQDM_*`` variable, unchecked. A trial finds
    a value that it cannot draw with, which must not cost the user the result.
    """
    try:
        from tqdm import tqdm

        # Its finalizer fails, noisily, on a bar that failed to start.
        plain: Any = type("tqdm", (tqdm,), {"monitor_interval": 0, "__del__": lambda _: None})
        plain.set_lock(threading.RLock())
        start = partial(
            plain,
            total=_STEPS,
            bar_format=_FORMAT,
            leave=False,
            miniters=0,
            smoothing=0,
            delay=0,
            gui=False,
            dynamic_ncols=False,
            nrows=_MOST_BARS,
        )
        with start(desc="", initial=0, ncols=_COLUMNS, file=io.StringIO(), disable=False) as trial:
            trial.update()
    except Exception as error:
        if not (names := sorted(name for name in os.environ if name.startswith("TQDM_"))):
            raise
        message = f"no progress bar, since tqdm fails with {', '.join(names)} as set: {error!r}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        return None
    return start
