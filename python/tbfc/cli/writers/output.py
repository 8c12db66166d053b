"""Where a command's bytes go: standard output, or a file that appears whole or not at all."""

import os
import signal
import stat
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from tbfc._base.errors import InputError
from tbfc._input.bytes.folders import contents_of
from tbfc._input.bytes.sources import expand

_TERMINATED = 128 + signal.SIGTERM


def check_output(path: str | None, inputs: Sequence[str]) -> None:
    """Refuse an output that is one of the `inputs`, under any name, or that cannot be a file."""
    if path is not None and (path.endswith(os.sep) or Path(path).expanduser().is_dir()):
        raise InputError(f"{path}: the output must be a file, not a directory")
    if path is not None and not Path(path).expanduser().absolute().parent.is_dir():
        raise InputError(f"{path}: the output's directory does not exist")
    target = _regular_file(sys.stdout if path is None else path)
    for pattern in inputs if target else []:
        for name in _files_named(pattern):
            source = _regular_file(sys.stdin if name == "-" else name)
            if source and target and os.path.samestat(source, target):
                raise InputError(
                    f"{path or 'standard output'} is also an input, and is left as it is"
                )


def _files_named(pattern: str) -> Iterator[str]:
    with suppress(InputError):  # The reader will say what is wrong.
        for name in expand(pattern):
            yield name
            if os.path.isdir(name):  # noqa: PTH112 (`Path` raises if it may not look)
                yield from contents_of(name).files


def _regular_file(file: object) -> os.stat_result | None:
    with suppress(OSError, ValueError, AttributeError, RuntimeError):
        if isinstance(file, str):
            status = Path(file).expanduser().stat()
        else:
            status = os.fstat(file.fileno())  # type: ignore[attr-defined]
        return status if stat.S_ISREG(status.st_mode) else None
    return None


@contextmanager
def open_output(path: str | None) -> Iterator[BinaryIO]:
    """Standard output if `path` is None. A file is written under another name, and then moved."""
    if path is None:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    given = Path(path).expanduser()
    if given.exists() and not given.is_file():  # A device or a pipe cannot be replaced.
        with _open(given, "wb", path) as file:
            yield file
        return
    target = given.resolve()
    partial = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.partial")
    with _exit_on_sigterm():
        try:
            with _open(partial, "xb", path) as file:
                if target.exists():
                    partial.chmod(stat.S_IMODE(target.stat().st_mode))
                yield file
            partial.replace(target)
        finally:
            with suppress(OSError):
                partial.unlink()


def _open(path: Path, mode: str, name: str) -> BinaryIO:
    try:
        return path.open(mode)  # type: ignore[return-value]
    except OSError as error:
        raise InputError(
            f"{name}: cannot write the file: {(error.strerror or '').lower()}"
        ) from None


@contextmanager
def _exit_on_sigterm() -> Iterator[None]:
    """Let ``kill`` and ``timeout`` unwind the stack, so that the partial file is removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
