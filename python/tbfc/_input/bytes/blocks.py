"""Cuts text into blocks of whole lines, which every format with one row to a line is read from."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tbfc._base import limits
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.extension import native

TOO_LONG = f"is over the limit of {limits.MAX_LINE_BYTES >> 20} MB"
#: Enough of a text to recognise its format, unless its lines are very long.
HEAD_BYTES = 1 << 16

_LINE_END = re.compile(rb"[\r\n]")


class Block(NamedTuple):
    #: Each line ends in a line feed, whatever it ended in before.
    data: bytes
    #: Their numbers in the file, from 1.
    lines: range
    #: The same lines with their own ends, if any differs. A quoted field keeps those.
    original: bytes = b""
    #: The line feed, if a CR LF was cut in two just before this block.
    split_end: bytes = b""
    #: Where it starts in the stream. Only `blocks_of` sets it.
    offset: int = 0

    def followed_by(self, other: "Block") -> "Block":
        if not self.data:
            return other
        original = (self.original or self.data) + other.split_end + (other.original or other.data)
        return Block(self.data + other.data, range(self.lines.start, other.lines.stop), original)

    def from_line(self, line: int) -> "Block":
        if (skipped := line - self.lines.start) <= 0:
            return self
        original = b"".join(self.original.splitlines(keepends=True)[skipped:])
        return Block(self.data.split(b"\n", skipped)[-1], self.lines[skipped:], original)

    def line_ends(self) -> list[str]:
        return re.findall("\r\n?|\n", (self.original or self.data).decode("latin-1"))

    def text_lines(self) -> list[str]:
        """Without their ends. Bytes that are not UTF-8 become lone surrogates."""
        return self.data.decode("utf-8", "surrogateescape").split("\n")[:-1]


EMPTY = Block(b"", range(1, 1))


def _count_lines(data: bytes) -> int:
    """Either way is several times as fast as `bytes.count`."""
    if native():
        return int(native().count_lines(data))
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def blocks_of(stream: ByteStream, line: int = 1) -> Iterator[Block]:
    """A block for each chunk that completes a line, the first of which is `line`."""
    unfinished, split_end, after_return = bytearray(), b"", False
    for chunk in stream:
        data = chunk
        if after_return and chunk.startswith(b"\n"):
            data, split_end = chunk[1:], b"\n"
        after_return = chunk.endswith(b"\r")
        first = _LINE_END.search(data)
        if len(unfinished) + (first.start() if first else len(data)) > limits.MAX_LINE_BYTES:
            raise stream.error(f"the line {TOO_LONG}", line)
        if end := max(data.rfind(b"\n"), data.rfind(b"\r")) + 1:
            whole, original = b"".join([unfinished, memoryview(data)[:end]]), b""
            offset = stream.position - len(data) - len(unfinished)
            if b"\r" in whole:
                whole, original = whole.replace(b"\r\n", b"\n").replace(b"\r", b"\n"), whole
            count = _count_lines(whole)
            yield Block(whole, range(line, line + count), original, split_end, offset)
            line, split_end = line + count, b""
            unfinished.clear()
        unfinished += data[end:]
    if last := bytes(unfinished).removesuffix(b"\x1a"):  # DOS ends a file so.
        yield Block(
            last + b"\n", range(line, line + 1), b"", split_end, stream.position - len(unfinished)
        )
