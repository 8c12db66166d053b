"""Has the extension or Arrow parse the lines of delimited text that are each one good row."""

from codecs import BOM_UTF8
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from tbfc._base.lazy import pc
from tbfc._input.bytes.blocks import Block
from tbfc._input.bytes.decoding import Text
from tbfc._input.columns.arrow import arrow_numbers, integers, numpy_view, texts_in
from tbfc._input.extension import native
from tbfc._input.formats.parts import ParsedLines
from tbfc._input.formats.text.dialects import Dialect
from tbfc._input.formats.text.layouts.layout import Layout
from tbfc._input.formats.text.records import Splitter, Stray

#: The part of a block that one thread parses.
_BYTES_PER_THREAD = 1 << 17


def parse_block(text: Text, layout: Layout, splitter: Splitter) -> ParsedLines | None:
    """The rows, if each line is one good row or empty."""
    dialect, (data, lines, *_) = layout.dialect, splitter.block
    # The extension declines an empty field among spaces, which spares a search for runs of them.
    if dialect.lacks_only_single_spaces(data) and (columns := _plain_columns(layout, data)):
        return _checked(text, layout, data, ParsedLines(columns, lines))
    has_marks = dialect.has_marks(data := splitter.data)
    if not has_marks and (columns := _plain_columns(layout, data)):
        return _checked(text, layout, data, ParsedLines(columns, lines))
    if (
        (has_marks and (not _suits_arrow(dialect) or _last_row_is_open(splitter)))
        or (has_marks and dialect.escape and f"{dialect.escape}\n".encode() in data)
        or (layout.integers and (b"x" in data or b"X" in data))  # Arrow would take "0x1F".
    ):
        return None
    # Arrow would divide the work at any line end, even one inside quotes.
    return _parse(text, layout, data, lines, in_parallel=not has_marks)


def parse_chosen(
    text: Text, layout: Layout, splitter: Splitter, chosen: NDArray[np.bool_]
) -> ParsedLines | None:
    """The rows of some `regular_lines`, unless one has a value that needs a closer look."""
    is_kept = np.repeat(chosen, np.diff(_line_starts(splitter.data)))
    data = np.frombuffer(splitter.data, np.uint8)[is_kept].tobytes()
    lines = np.flatnonzero(chosen) + splitter.block.lines.start
    return _parse(text, layout, data, lines, in_parallel=True)


def regular_lines(layout: Layout, data: bytes) -> NDArray[np.bool_]:
    """Which lines are surely a row by themselves. `data` is normalised."""
    dialect = layout.dialect
    d, q, e = (
        mark and rf"\x{ord(mark):02x}"
        for mark in (dialect.delimiter, dialect.enclosure, dialect.escape)
    )
    field = rf"[^{d}{q}{e}\n]*"
    if _suits_arrow(dialect):
        escaped = f"|{e}." if e else ""
        quoted = rf"|{q}(?:[^{q}{e}\n]|{q}{q}{escaped})*{q}" if q else ""
        field = rf"(?:(?:[^{d}{q}{e}\n]{escaped})(?:[^{d}{e}\n]{escaped})*{quoted}|)"
    fields = [r"\d{1,18}" if at in layout.integers else field for at in range(layout.width)]
    starts = _line_starts(data)
    buffers = [None, pa.py_buffer(starts), pa.py_buffer(data)]
    lines = pa.Array.from_buffers(pa.large_binary(), len(starts) - 1, buffers)
    try:
        matches = pc.match_substring_regex(lines, rf"^{d.join(fields)}\n$")
    except pa.ArrowInvalid:  # The pattern of thousands of columns is too large.
        return np.zeros(len(lines), bool)
    is_regular: NDArray[np.bool_] = integers(matches.cast(pa.uint8()), np.uint8).view(bool)
    return is_regular & (np.diff(starts) > 1)


def _suits_arrow(dialect: Dialect) -> bool:
    """Whether Arrow reads its quotes and escapes rightly."""
    return not dialect.padded and dialect.separator == dialect.delimiter


def _last_row_is_open(splitter: Splitter) -> bool:
    """Arrow would close a quote that is still open at the end of its input."""
    last = splitter.block.data.rstrip(b"\n").rpartition(b"\n")[2] + b"\n"
    records = Splitter(splitter.dialect, Block(last, range(1))).records(final=False)
    return isinstance(next(records, None), Stray)


def _line_starts(data: bytes) -> NDArray[np.int64]:
    """And the end of the last."""
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    return np.concatenate([[0], ends + 1], dtype=np.int64)


def _plain_columns(layout: Layout, data: bytes) -> list[Any] | None:
    """As Arrow would give them, unless the extension declines. `data` has no quote or escape."""
    if not native() or layout.missing or data.startswith(BOM_UTF8):  # Arrow drops that mark.
        return None
    wanted = [(position, position in layout.integers) for position in layout.positions]
    found = native().delimited_fields(data, ord(layout.dialect.delimiter), layout.width, wanted)
    return found and [texts_in(*c) if isinstance(c, tuple) else arrow_numbers(c) for c in found]


def _parse(
    text: Text, layout: Layout, data: bytes, lines: Any, *, in_parallel: bool
) -> ParsedLines | None:
    dialect = layout.dialect
    types = dict(zip(map(str, layout.positions), layout.types, strict=True))
    in_parallel = in_parallel and len(data) > 2 * _BYTES_PER_THREAD
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(
                column_names=[str(position) for position in range(layout.width)],
                block_size=_BYTES_PER_THREAD if in_parallel else len(data) + 1,
                use_threads=in_parallel,
            ),
            pyarrow.csv.ParseOptions(
                delimiter=dialect.delimiter,
                quote_char=dialect.enclosure or False,
                escape_char=dialect.escape or False,
            ),
            pyarrow.csv.ConvertOptions(
                column_types=types,
                include_columns=list(types),
                null_values=list(layout.missing),
                strings_can_be_null=bool(layout.missing),
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != len(lines):
        lines = np.flatnonzero(np.diff(_line_starts(data)) > 1) + lines[0]
    if len(table) != len(lines) or not len(table):
        return None
    columns = [column.chunk(0) for column in table.combine_chunks().columns]
    return _checked(text, layout, data, ParsedLines(columns, lines))


def _checked(text: Text, layout: Layout, data: bytes, rows: ParsedLines) -> ParsedLines | None:
    columns = rows.columns
    for position, column in zip(layout.positions, columns, strict=True):
        if position < len(layout.sizes):
            ids = numpy_view(column, np.int64)
            if ids.min() < 0 or ids.max() > layout.sizes[position]:
                return None
    texts = [column for column in columns if pa.types.is_string(column.type)]
    if texts and not data.isascii() and not all(map(_is_ascii, texts)):
        if text.is_legacy:
            return None
        text.saw_utf8()
    if layout.dialect.padded:
        return rows._replace(columns=[pc.ascii_ltrim(column, " ") for column in columns])
    return rows


def _is_ascii(texts: "pa.Array") -> bool:
    return pc.all(pc.string_is_ascii(texts)).as_py() is not False
