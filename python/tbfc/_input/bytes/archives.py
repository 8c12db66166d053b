"""The data files in a tar or zip archive, which is never unpacked to disk."""

import fnmatch
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import PurePosixPath
from typing import NamedTuple

from tbfc._base.errors import InputError, printable, quote, quote_some, reason
from tbfc._input.bytes import names as file_names
from tbfc._input.bytes.compression import check_ratio
from tbfc._input.bytes.streams import ByteStream, chunks_of
from tbfc._input.bytes.versioned_tables import OLD_ROWS, holds_table

_LISTED_MEMBERS = 10
ZIP_ERRORS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(OSError, EOFError, ValueError, RuntimeError),
)


class Visitor(NamedTuple):
    """What to do with the members. Each function takes a stream and its name in the archive."""

    read: Callable[[ByteStream, str], None]
    #: For KONECT's ``meta.*``, unless that is what the user wants to read.
    read_meta: Callable[[ByteStream, str], None]
    #: Takes those that match the user's glob, but do not look like data.
    passed_over: list[str]


def read_tar(stream: ByteStream, member: str | None, visitor: Visitor) -> None:
    """Visit the members in one pass."""
    names, failure = [], None
    try:
        with tarfile.open(fileobj=stream.as_file(), mode="r|") as archive:
            has_read = False
            for entry in archive:
                if not entry.isfile():
                    continue
                names.append(entry.name)
                name, is_wanted = _name(stream, entry.name), _is_wanted(entry.name, member)
                if not is_wanted and _is_meta(entry.name):
                    chunks = chunks_of(archive.extractfile(entry), name)
                    visitor.read_meta(stream.unpacked(name, chunks), entry.name)
                elif is_wanted and not failure and (member or not has_read):
                    if entry.issparse():  # Its holes take no room in the archive.
                        check_ratio(stream, 0, entry.size)
                    has_read, chunks = True, chunks_of(archive.extractfile(entry), name)
                    try:
                        visitor.read(stream.unpacked(name, chunks), entry.name)
                    except InputError as error:
                        # It may not be the file that the user wants, or be cut short with the rest.
                        failure = error
            end = archive.offset
        for _ in stream:  # Compression checks its data at the end.
            pass
        if stream.position < end + tarfile.BLOCKSIZE:
            raise tarfile.ReadError("it ends too soon")
    except tarfile.TarError as error:
        if failure:
            raise failure from None
        raise stream.error(f"the tar archive is cut short or damaged: {reason(error)}") from None
    _choose(stream, names, member, visitor)
    if failure:
        raise failure


@contextmanager
def open_zip(stream: ByteStream) -> Iterator[zipfile.ZipFile]:
    file = stream.seekable()
    try:
        archive = zipfile.ZipFile(file)
    except ZIP_ERRORS:
        raise stream.error("the zip archive or spreadsheet is cut short or damaged") from None
    with archive:
        packed = sum(entry.compress_size for entry in archive.infolist())
        check_ratio(stream, packed, sum(entry.file_size for entry in archive.infolist()))
        yield archive


def read_zip(
    stream: ByteStream, archive: zipfile.ZipFile, member: str | None, visitor: Visitor
) -> None:
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
    chosen = set(_choose(stream, [entry.filename for entry in entries], member, visitor))
    for entry in entries:
        if entry.filename in chosen or _is_meta(entry.filename):
            name = _name(stream, entry.filename)
            visit = visitor.read if entry.filename in chosen else visitor.read_meta
            with closing(_zipped_chunks(archive, entry, name)) as chunks:  # It holds the file open.
                visit(stream.unpacked(name, chunks), entry.filename)


def _zipped_chunks(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str
) -> Generator[bytes, None, None]:
    if entry.flag_bits & 1:
        raise InputError(f"{name}: it needs a password; unpack it first")
    try:
        with archive.open(entry) as file:
            yield from chunks_of(file, name)
    except InputError:
        raise
    except ZIP_ERRORS as error:
        raise InputError(f"{name}: cannot unpack it: {reason(error)}") from None


def _name(archive: ByteStream, member: str) -> str:
    return f"{archive.name}/{printable(member)}"


def _is_meta(name: str) -> bool:
    return PurePosixPath(name).name.startswith("meta.")


def _matches(name: str, member: str) -> bool:
    return any(fnmatch.fnmatchcase(text, member) for text in (name, PurePosixPath(name).name))


def _is_wanted(name: str, member: str | None) -> bool:
    base = PurePosixPath(name).name
    if member in (name, base):
        return True
    if file_names.is_marker(name) or file_names.is_hidden(name):
        return False
    if member is None:  # Then there must be one data file, so a doubtful name gives way.
        return not (file_names.may_be_document(name) or file_names.KONECT_COMPANION.match(base))
    return _matches(name, member) and not file_names.is_document(name)


def _choose(
    stream: ByteStream, names: Sequence[str], member: str | None, visitor: Visitor
) -> list[str]:
    wanted = [name for name in names if _is_wanted(name, member)]
    if wanted[1:] and holds_table(names):
        raise stream.error(
            f"the archive holds a Delta, Iceberg or Hudi table, {OLD_ROWS}; unpack it, and give "
            "its folder to see how to read it"
        )
    visitor.passed_over.extend(
        _name(stream, name)
        for name in names
        if member and _matches(name, member)
        if not (_is_wanted(name, member) or file_names.is_marker(name))
    )
    if len(wanted) == 1 or (wanted and member):
        return wanted
    listed = quote_some(wanted or names, _LISTED_MEMBERS)
    if wanted:
        raise stream.error(
            f"the archive holds several files: give member (--member) as a name or a glob, "
            f"among {listed}"
        )
    what = f"no member {quote(member)}" if member else "no data file"
    raise stream.error(f"the archive holds {what}" + (f", only {listed}" if names else ""))
