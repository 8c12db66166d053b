"""Ctrl-C in the ``tbfc`` command, before and after its work: status 130, and no traceback.

Python imports the whole package before it reaches the command, so the package imports this first.
In any other program it does nothing.
"""

import os
import signal
import sys
from collections.abc import Callable

INTERRUPTED = 128 + signal.SIGINT.value


def _is_the_command() -> bool:
    arguments = getattr(sys, "argv", None) or [""]
    if arguments[0] == "-m":  # Python is still looking for the module.
        return sys.orig_argv[-len(arguments) :][:1] in (["tbfc"], ["-mtbfc"])
    return os.path.basename(arguments[0]) in ("tbfc", "tbfc.exe")  # noqa: PTH119 (slow to import)


def _leave(*_: object) -> None:
    os._exit(INTERRUPTED)


def interruptibly(command: Callable[[], int]) -> int:
    """The status of `command`, in which Ctrl-C is a `KeyboardInterrupt`, so that it can tidy up."""
    if signal.getsignal(signal.SIGINT) != _leave:
        return command()
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        status = command()
        signal.signal(signal.SIGINT, _leave)
    except KeyboardInterrupt:
        status = INTERRUPTED
    if status == INTERRUPTED:
        os._exit(INTERRUPTED)  # Without waiting for threads, or freeing gigabytes piece by piece.
    return status


# A job that was started with SIGINT ignored stays so.
if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _leave)
