"""Standard output that behaves the same on every system."""

import errno
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any


@contextmanager
def portable_output() -> Iterator[None]:
    """In the block, redirected text is UTF-8, and a closed pipe is a `BrokenPipeError`."""
    if not hasattr(sys.stdout, "buffer"):  # It is closed, or it keeps text as text.
        yield
        return
    sys.stdout.flush()
    with redirect_stdout(_Text(sys.stdout)):
        yield
        sys.stdout.flush()


class _Bytes:
    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, data: Any) -> Any:
        return self._call(self._stream.write, data)

    def flush(self) -> None:
        self._call(self._stream.flush)

    def _call(self, method: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return method(*arguments)
        except OSError as error:
            # So Windows says that a pipe has no reader. From a file, it is a real failure.
            if error.errno == errno.EINVAL and stat.S_ISFIFO(os.fstat(self.fileno()).st_mode):
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from error
            raise


class _Text(_Bytes):
    def __init__(self, stream: Any) -> None:
        super().__init__(stream)
        self.buffer = _Bytes(stream.buffer)
        # Windows gives a file or a pipe the legacy code page, which lacks most scripts.
        self.encoding = stream.encoding if stream.isatty() else "utf-8"

    def write(self, data: str) -> int:
        self.buffer.write(data.encode(self.encoding, "backslashreplace"))
        return len(data)
