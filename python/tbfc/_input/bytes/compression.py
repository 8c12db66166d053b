"""Undoes gzip, bzip2, xz and zstd, a chunk at a time."""

import bz2
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from tbfc._base import limits
from tbfc._base.errors import reason
from tbfc._input.bytes.streams import CHUNK_BYTES, ByteStream

_MAGIC = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bzip2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"),
    "xz": re.compile(rb"\xfd7zXZ\0"),
    "zstd": re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"),
}
#: zstd's words for what is wrong with sound data.
_NOT_DAMAGE = {
    "Frame requires too much memory": "its zstd window is over the limit of 2 GB",
    "Allocation error": (
        "there is not enough memory for its zstd window, which may take 2 GB; allow more, or "
        "unpack it first with zstd -d --long=31"
    ),
    "Dictionary mismatch": "it was packed with a zstd dictionary; unpack it first with zstd -d -D",
}
#: A frame up to the byte that gives the size of its window, if it has one (RFC 8878, 3.1.1.1).
_WINDOW = re.compile(rb"\x28\xb5\x2f\xfd[\x00-\x1f\x40-\x5f\x80-\x9f\xc0-\xdf].", re.DOTALL)


def decompressed(stream: ByteStream) -> ByteStream | None:
    """The contents, if the stream is compressed."""
    # No row is shorter than four bytes, so this keeps no row of a live pipe waiting.
    head = stream.peek(10 if stream.peek(4).startswith((b"BZh", b"\xfd7zX")) else 4)
    method = next((name for name, magic in _MAGIC.items() if magic.match(head)), None)
    if not method:
        return None
    contents = stream.unpacked(stream.name, _checked(stream, method))
    contents.packed_in = (method, stream.path) if stream.path else None
    return contents


def check_ratio(stream: ByteStream, packed: int, unpacked: int) -> None:
    if unpacked > _most_unpacked(packed):
        raise stream.error(
            f"it unpacks to over {limits.MAX_PACKING_RATIO} times its size, which no real log "
            "does; if you trust it, unpack it first"
        )


def _most_unpacked(packed: int) -> int:
    return max(limits.FREELY_UNPACKED_BYTES, packed * limits.MAX_PACKING_RATIO)


def _decompressor(method: str) -> tuple[Callable[[], Any], type[Exception]]:
    """What makes one, and what that raises. None waits for more input, so all serve a live pipe."""
    if method == "gzip":
        return lambda: zlib.decompressobj(wbits=31), zlib.error
    if method == "bzip2":
        return bz2.BZ2Decompressor, OSError
    if method == "xz":
        return lzma.LZMADecompressor, lzma.LZMAError
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    window = zstd.DecompressionParameter.window_log_max
    return lambda: zstd.ZstdDecompressor(options={window: window.bounds()[1]}), zstd.ZstdError


def _checked(stream: ByteStream, method: str) -> Iterator[bytes]:
    unpacked, (decompressor, its_error) = 0, _decompressor(method)
    try:
        for chunk in _members(stream, decompressor):
            unpacked += len(chunk)
            check_ratio(stream, stream.position, unpacked)
            yield chunk
    except (OSError, EOFError, its_error) as error:
        problems = (problem for words, problem in _NOT_DAMAGE.items() if words in str(error))
        damage = f"the {method} data is cut short or damaged: {reason(error)}"
        raise stream.error(next(problems, damage)) from None


def _known_size(stream: ByteStream) -> int | None:
    if stream.path:
        return Path(stream.path).stat().st_size
    if stream.is_live or (size := len(stream.peek(CHUNK_BYTES))) >= CHUNK_BYTES:
        return None
    return size


def _narrowed(frame: bytes, packed: int | None) -> bytes:
    """With a zstd window no larger than what `packed` bytes may unpack to.

    zstd reserves all the window that a frame declares, so a tiny file could ask for 2 GB.
    """
    if packed is None or not _WINDOW.match(frame):
        return frame
    needed = _most_unpacked(packed) + 2 * CHUNK_BYTES
    enough = (code for code in range(frame[5]) if (8 + code % 8) << (7 + code // 8) >= needed)
    code = next(enough, None)
    return frame if code is None else frame[:5] + bytes([code]) + frame[6:]


def _members(stream: ByteStream, decompressor: Callable[[], Any]) -> Iterator[bytes]:
    """Files that were compressed apart and then joined are one stream."""
    member, size = None, _known_size(stream)
    for data in stream:
        while member or (data := data.lstrip(b"\0")):
            if not member:
                member, data = decompressor(), _narrowed(data, size)
            chunk = member.decompress(data, CHUNK_BYTES)
            yield chunk
            if member.eof:
                data, member = member.unused_data, None
                continue
            data = getattr(member, "unconsumed_tail", b"")
            if not data and len(chunk) < CHUNK_BYTES:
                break
    if member:
        raise EOFError("it ends too soon")
