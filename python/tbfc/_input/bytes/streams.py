"""A named stream of bytes that is read once, in chunks."""

import io
import select
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from tbfc._base import limits
from tbfc._base.errors import InputError, reason

#: Large enough that the cost of a call to Arrow vanishes, and small enough to stay in the cache.
CHUNK_BYTES = 1 << 20


class ByteStream:
    def __init__(self, name: str, chunks: Iterable[bytes], path: str | None = None) -> None:
        self.name = name
        #: The regular file that holds just these bytes, if there is one.
        self.path = path
        #: The method and the path, if these are the contents of a compressed file.
        self.packed_in: tuple[str, str] | None = None
        #: How many layers of compression and archives lie around it.
        self.depth = 0
        #: Whether it came as text, and so is UTF-8 whatever the file's encoding.
        self.is_decoded = False
        #: Whether it is read as it arrives, so that no complete row may wait for more.
        self.is_live = False
        #: How many bytes have been used up.
        self.position = 0
        self._chunks = filter(None, chunks)
        self._ahead = b""

    def __iter__(self) -> Iterator[bytes]:
        while chunk := self.peek(1):
            self._ahead = b""
            self.position += len(chunk)
            yield chunk

    def unpacked(self, name: str, chunks: Iterable[bytes]) -> "ByteStream":
        """A stream that is packed in this one."""
        if self.depth == limits.MAX_NESTING:
            raise self.error(f"it is packed more than {limits.MAX_NESTING} times over")
        inner = ByteStream(name, chunks)
        inner.depth, inner.is_live = self.depth + 1, self.is_live
        return inner

    def peek(self, size: int) -> bytes:
        """What comes next, without using it up: at least `size` bytes, unless the stream ends."""
        while len(self._ahead) < size and (chunk := next(self._chunks, b"")):
            self._ahead += chunk
        return self._ahead

    def look_ahead(self, size: int) -> bytes:
        """`peek`, but a live stream waits for four bytes only, since no row is shorter."""
        return self.peek(4 if self.is_live else size)

    def whole(self) -> bytes:
        held = io.BytesIO()
        for chunk in self:
            held.write(chunk)
            if held.tell() > limits.MAX_HELD_BYTES:
                raise self.error(
                    f"it must be held in memory, and is over {limits.MAX_HELD_BYTES >> 30} GB"
                )
        return held.getvalue()

    def seekable(self) -> "str | io.BytesIO":
        return self.path or io.BytesIO(self.whole())

    def as_file(self) -> io.BufferedReader:
        return io.BufferedReader(_ChunkFile(iter(self)))

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        """Put the file's name before the errors of code that does not know it."""
        try:
            yield
        except InputError as error:
            error.args = self.error(str(error)).args
            raise

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{'' if line is None else f', line {line}'}: {problem}")


class _ChunkFile(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size


def chunks_of(file: Any, name: str) -> Iterator[bytes]:
    """The contents of a file object. From a pipe, each chunk is what has arrived by then."""
    read = getattr(file, "read1", file.read)
    try:
        while chunk := read(CHUNK_BYTES):
            if isinstance(chunk, str):
                yield chunk.encode("utf-8", "surrogatepass")
                continue
            parts, room = [chunk], CHUNK_BYTES - len(chunk)
            while room > 0 and _has_more(file) and (part := read(room)):
                parts.append(part)
                room -= len(part)
            yield b"".join(parts)
    except InputError:
        raise
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"{name}: cannot read the file: {reason(error)}") from None


def _has_more(file: Any) -> bool:
    # Only for a plain pipe: a wrapper may wait although its descriptor is ready, and a terminal
    # gives its end only once.
    try:
        plain = isinstance(file, io.BufferedReader | io.FileIO) and not file.isatty()
        return plain and bool(select.select([file], [], [], 0)[0])
    except (OSError, ValueError, AttributeError):
        return False
