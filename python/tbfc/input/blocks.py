"""Cuts text into blocks of whole lines, which every format with one row to a line is read from."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tbfc.input import limits
from tbfc.input.streams import Stream

TOO_LONG = f"is over the limit of {limits.MAX_LINE_BYTES >> 20} MB"


class Block(NamedTuple):
    #: Each line ends in a line feed.
    data: bytes
    #: Their numbers in the file, from 1.
    lines: range

    def followed_by(self, other: "Block") -> "Block":
        if not self.data:
            return other
        return Block(self.data + other.data, range(self.lines.start, other.lines.stop))

    def from_line(self, line: int) -> "Block":
        skipped = max(0, line - self.lines.start)
        return Block(self.data.split(b"\n", skipped)[-1], self.lines[skipped:])

    def text_lines(self) -> list[str]:
        """Without their ends. Bytes that are not UTF-8 become lone surrogates."""
        return self.data.decode("utf-8", "surrogateescape").split("\n")[:-1]


EMPTY = Block(b"", range(1, 1))


def blocks_of(stream: Stream) -> Iterator[Block]:
    """A block for each chunk that completes a line. Any line end becomes a line feed."""
    line, unfinished, after_return = 1, bytearray(), False
    for chunk in stream:
        data = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        end = data.rfind(b"\n") + 1
        if len(unfinished) + (data.find(b"\n") if end else len(data)) > limits.MAX_LINE_BYTES:
            raise stream.error(f"the line {TOO_LONG}", line)
        if end:
            whole = b"".join([unfinished, memoryview(data)[:end]])
            count = int(np.count_nonzero(np.frombuffer(whole, np.uint8) == ord("\n")))
            yield Block(whole, range(line, line + count))
            line += count
            unfinished.clear()
        unfinished += data[end:]
    if last := bytes(unfinished).removesuffix(b"\x1a"):  # DOS ends a file so.
        yield Block(last + b"\n", range(line, line + 1))
