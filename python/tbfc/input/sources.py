"""From paths, globs and file objects to streams of UTF-8 that can be read more than once."""

import codecs
import glob
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from tbfc._errors import InputError, printable, quote

#: Enough of a file to recognise its format and its header.
HEAD_BYTES = 1 << 18

_GZIP = b"\x1f\x8b"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"PAR1": "a Parquet file",
    b"ARROW1": "an Arrow file",
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a zstd archive",
}
READABLE = "tbfc reads CSV with a header and the TBFC text format, plain or gzipped"


@dataclass(frozen=True)
class Source:
    """One input. It is read again to find the line of a bad row."""

    name: str
    #: A regular file, or the contents of something that can be read only once.
    content: Path | bytes

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name if line is None else self.place(line)}: {problem}")

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}"

    @contextmanager
    def open(self) -> Iterator["pa.NativeFile"]:
        """The bytes, unzipped if they are gzipped."""
        try:
            if isinstance(self.content, bytes):
                raw = pa.BufferReader(self.content)
            else:
                raw = pa.OSFile(os.fsencode(self.content))
            gzipped = raw.read(len(_GZIP)) == _GZIP
            raw.seek(0)
            # Not closed here: Arrow may still be reading ahead, and closes it when it lets go.
            yield pa.CompressedInputStream(raw, "gzip") if gzipped else raw
        except OSError as error:
            raise self.error(f"cannot read the file: {_reason(error)}") from None

    @contextmanager
    def lines(self) -> Iterator[Iterator[str]]:
        """The lines, with their ends. Bytes that are not UTF-8 become lone surrogates."""
        with self.open() as stream:
            yield io.TextIOWrapper(stream, "utf-8-sig", "surrogateescape", newline="")

    def head(self) -> bytes:
        with self.open() as stream:
            return bytes(stream.read(HEAD_BYTES))


def find_sources(given: Any, encoding: str | None) -> list[Source]:
    """The inputs that the first argument of `tbfc.read` names, in order."""
    if encoding is not None:
        try:
            b"\0\0\0\0".decode(encoding, "ignore")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"unknown encoding {quote(encoding)}") from None
    items = given if isinstance(given, list | tuple) else [given]
    if not items:
        raise InputError("the list of files is empty")
    sources = []
    for item in items:
        if isinstance(item, str | os.PathLike):
            sources += [_as_utf8(_of_path(path), encoding) for path in _expand(os.fsdecode(item))]
        elif hasattr(item, "read"):
            sources.append(_of_file_object(item, encoding))
        else:
            raise InputError(f"expected a path or a file object, not {quote(item)}")
    return sources


def _reason(error: Exception) -> str:
    number = getattr(error, "errno", None)
    return printable(os.strerror(number) if number else str(error)).lower()


def _expand(pattern: str) -> list[str]:
    path = os.path.expanduser(pattern)  # noqa: PTH111 (`Path` raises for an unknown user)
    if os.path.lexists(pattern):
        return [pattern]
    if os.path.lexists(path) or not glob.has_magic(path):
        return [path]
    if matches := sorted(glob.glob(path, recursive=True)):  # noqa: PTH207 (absolute patterns)
        return matches
    raise InputError(f"{printable(pattern)}: no file matches")


def _of_path(path: str) -> Source:
    name, file = printable(path), Path(path)
    try:
        return Source(name, file if file.is_file() else file.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: {_reason(error)}") from None


def _of_file_object(file: Any, encoding: str | None) -> Source:
    name = printable(str(getattr(file, "name", "<file>")))
    try:
        content = file.read()
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"{name}: cannot read the file: {_reason(error)}") from None
    if isinstance(content, str):
        return _as_utf8(Source(name, content.encode("utf-8", "surrogatepass")), None)
    return _as_utf8(Source(name, bytes(content)), encoding)


def _as_utf8(source: Source, encoding: str | None) -> Source:
    head = source.head()
    for magic, what in _OTHER_FORMATS.items():
        if head.startswith(magic):
            raise source.error(f"this is {what}; {READABLE}")
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if head.startswith(mark))
    encoding = next(marked, encoding or "utf-8")
    if codecs.lookup(encoding).name != "utf-8":
        with source.open() as stream:
            content = stream.read()
        try:
            source = Source(source.name, content.decode(encoding).encode())
        except UnicodeError as error:
            before = content[: getattr(error, "start", 0)].decode(encoding, "replace")
            raise source.error(f"not valid {encoding}", before.count("\n") + 1) from None
        head = source.head()
    if b"\0" in head:
        raise source.error(
            f"this is binary, or UTF-16 that needs encoding (--encoding) to say so; {READABLE}"
        )
    return source
