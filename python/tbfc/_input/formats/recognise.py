"""Recognises a format by its content, for files, pipes and clusters alike.

A new format is a `Format` here. Text with a row to a line is instead a parser in `lines`, and can
then be read as it arrives and in pieces with no more work.
"""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from tbfc._base.lazy import lazy_function
from tbfc._input.bytes.compression import decompressed
from tbfc._input.bytes.decoding import Text
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.columns.table import Table
from tbfc._input.formats import signatures, unread
from tbfc._input.formats.parts import Entry, Index
from tbfc._input.formats.text import json_documents, lines
from tbfc._input.options import Options

if TYPE_CHECKING:
    from tbfc._input.formats.arrow_files import read_arrow
    from tbfc._input.formats.parquet import index_parquet, read_parquet, read_parquet_within
else:
    read_arrow = lazy_function("tbfc._input.formats.arrow_files", "read_arrow")
    index_parquet = lazy_function("tbfc._input.formats.parquet", "index_parquet")
    read_parquet = lazy_function("tbfc._input.formats.parquet", "read_parquet")
    read_parquet_within = lazy_function("tbfc._input.formats.parquet", "read_parquet_within")


class InPieces(NamedTuple):
    make_index: Callable[[Any, Options], Index]
    #: Like `Format.read`, for some rows at or below an entry of the index.
    read: Callable[[Any, Options, Entry, range], Iterator[Table]]


class Format(NamedTuple):
    """Its functions take the `ByteStream`, which for a format of text is a `Text`."""

    #: Completes "this is ...".
    description: str
    matches: Callable[[Any], bool]
    #: Gives the rows in order, in one table or more. None for an archive, which holds files.
    read: Callable[[Any, Options], Iterator[Table]] | None = None
    #: None if it can only be read whole.
    in_pieces: InPieces | None = None


def _head(stream: ByteStream) -> bytes:
    return stream.look_ahead(512)


def _starts_with(*magic: bytes) -> Callable[[ByteStream], bool]:
    return lambda stream: _head(stream).startswith(magic)


TAR = Format("a tar archive", lambda stream: signatures.is_tar(_head(stream)))
ZIP = Format("a zip archive or a workbook", _starts_with(signatures.ZIP, signatures.EMPTY_ZIP))
PARQUET = Format(
    "a Parquet file",
    _starts_with(signatures.PARQUET),
    read_parquet,
    InPieces(index_parquet, read_parquet_within),
)
ARROW = Format(
    "an Arrow file",
    _starts_with(signatures.ARROW_FILE, signatures.ARROW_STREAM),
    read_arrow,
)
JSON = Format("a JSON document", json_documents.is_json_document, json_documents.read_json_document)
#: Any other text. `lines` tells its layouts apart.
LINES = Format(
    "text", lambda _: True, lines.read_lines, InPieces(lines.index_lines, lines.read_lines_within)
)

#: The first that matches is taken.
_BINARY_FORMATS, _TEXT_FORMATS = (TAR, ZIP, PARQUET, ARROW), (JSON, LINES)


def recognise(stream: ByteStream, options: Options) -> tuple[Format, ByteStream]:
    """The format, and the stream that its functions take: decompressed, and decoded if text."""
    unread.check_bytes(stream, options)
    if contents := decompressed(stream):
        return recognise(contents, options)
    if found := next((kind for kind in _BINARY_FORMATS if kind.matches(stream)), None):
        return found, stream
    text = Text(stream, options.encoding, options.sep)
    unread.check_text(text, stream, options)
    return next(kind for kind in _TEXT_FORMATS if kind.matches(text)), text
