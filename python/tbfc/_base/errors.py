"""What tbfc raises and warns, and helpers that word it."""

import inspect
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from tbfc._base.progress_bar import erase_bars
from tbfc._base.public import public

_PACKAGE = Path(__file__).parents[1]
_LONGEST_QUOTE = 60

#: Python's own filters belong to the whole process, and a worker may have several threads.
_COLLECTED: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


@public
class InputError(ValueError):
    """The data or an argument is wrong. The message names the cause."""


@public
class InputWarning(UserWarning):
    """The data was read, but perhaps not as its owner expects."""


def warn(message: str) -> None:
    """Issue an `InputWarning` that points at the user's own call."""
    if (collected := _COLLECTED.get()) is not None:
        collected.append(message)
        return
    frame, level = inspect.currentframe(), 1
    while frame and _PACKAGE in Path(frame.f_code.co_filename).parents:
        frame, level = frame.f_back, level + 1
    erase_bars()
    warnings.warn(message, InputWarning, stacklevel=level)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """A list that takes this thread's warnings, so that a cluster's worker can pass them on."""
    log: list[str] = []
    token = _COLLECTED.set(log)
    try:
        yield log
    finally:
        _COLLECTED.reset(token)


def quote(value: object) -> str:
    """A user's value for a message: on one line, short, and with control characters escaped."""
    try:
        text = repr(value).replace("\n", " ")
    except ValueError:  # Python refuses to print an integer of thousands of digits.
        return "a huge number"
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def printable(text: str) -> str:
    """`text` with whatever could steer a terminal escaped."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_and_more(first: str, count: int) -> str:
    """Stands for `count` names."""
    return f"{first} and {count - 1:,} more" if count > 1 else first


def quote_some(names: Sequence[str], most: int) -> str:
    """A list of names for a message."""
    listed = ", ".join(map(quote, names[:most]))
    return f"{listed} and {len(names) - most} more" if len(names) > most else listed


def reason(error: Exception) -> str:
    """What a library says went wrong, as part of a one-line message."""
    number = getattr(error, "errno", None)
    text = os.strerror(number) if number else str(error).partition("\n")[0]
    return printable(text[:1].lower() + text[1:200]) or type(error).__name__
