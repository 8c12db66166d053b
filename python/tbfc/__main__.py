"""The process of the ``tbfc`` command, and of ``python -m tbfc``."""

import gc
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

_INTERRUPTED = 128 + signal.SIGINT.value
_BLAS_THREADS = "OPENBLAS_NUM_THREADS"


def main() -> NoReturn:
    """Ctrl-C at any moment gives status 130, and no traceback.

    While the command works, it is a `KeyboardInterrupt`, so that a partial file is removed. During
    the slow imports before, and Python's shutdown after, it ends the process directly.
    """
    _on_ctrl_c(_exit_now)
    with _without_collection(), _without_blas_threads():
        from tbfc.cli import prepare, run

        prepare(sys.argv[1:])
    try:
        _on_ctrl_c(signal.default_int_handler)
        status = run(sys.argv[1:])
        _on_ctrl_c(_exit_now)
    except KeyboardInterrupt:
        status = _INTERRUPTED
    if status == _INTERRUPTED:
        _exit_now()
    gc.freeze()  # Shutdown goes on as usual, but without its searches for garbage.
    sys.exit(status)


@contextmanager
def _without_collection() -> Iterator[None]:
    """What imports make lives to the end, so no search for garbage need visit it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def _without_blas_threads() -> Iterator[None]:
    """As NumPy loads, its OpenBLAS starts a thread for each core, and they spin for a while.

    No command multiplies large matrices. OpenBLAS reads the variable once, so it is taken away
    again before a child process could inherit it.
    """
    is_ours = _BLAS_THREADS not in os.environ
    os.environ.setdefault(_BLAS_THREADS, "1")
    try:
        yield
    finally:
        if is_ours:
            del os.environ[_BLAS_THREADS]


def _on_ctrl_c(handler: "signal._HANDLER") -> None:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:  # A job that ignores it goes on doing so.
        signal.signal(signal.SIGINT, handler)


def _exit_now(*_: object) -> NoReturn:
    """Without waiting for threads, or freeing gigabytes piece by piece."""
    os._exit(_INTERRUPTED)


if __name__ == "__main__":
    main()
