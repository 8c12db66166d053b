"""Reads delimited text, a block at a time.

Arrow parses a block in which each line is a good row. Any other block goes through `dialects`,
which finds the line of each row, and of the first bad one.
"""

import contextlib
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from tbfc._base import limits
from tbfc._base.errors import plural, quote
from tbfc._input.bytes.blocks import EMPTY, TOO_LONG, Block
from tbfc._input.bytes.decoding import Text
from tbfc._input.columns.arrow import integers
from tbfc._input.formats.parts import ParsedLines, until_error
from tbfc._input.formats.text.dialects import QuoteError, Record
from tbfc._input.formats.text.layouts import Layout
from tbfc._input.options import Options

_INTEGER = re.compile(r"[+-]?\d{1,19}", re.ASCII)
#: The part of a block that one thread parses.
_BYTES_PER_THREAD = 1 << 17


def read_delimited(
    text: Text, layout: Layout, options: Options, blocks: Iterable[Block]
) -> Iterator[ParsedLines]:
    """The rows of each block. Those above a bad one come before its error."""
    unfinished, types = EMPTY, layout.types
    for arrived in blocks:
        block = unfinished.followed_by(arrived.from_line(layout.start))
        unfinished = EMPTY
        if layout.comment:
            comments = re.match(rb"(?:%b.*\n)*" % layout.comment.encode(), block.data)
            assert comments is not None
            block = block.from_line(block.lines.start + comments[0].count(b"\n"))
        if not block.data or block.data.isspace():
            continue
        rows = _parse_regular(text, layout, block)
        if not rows and (repaired := layout.dialect.repaired(block, layout.width, final=False)):
            block, rows = repaired, _parse_regular(text, layout, repaired)
        if rows:
            yield rows
            continue
        try:
            parsed = (_parse_record(text, layout, r) for r in layout.dialect.records(block))
            yield from until_error(text, filter(None, parsed), types, options)
        except QuoteError as stray:
            unfinished = block.from_line(stray.line)
            if not stray.unfinished or len(unfinished.data) > limits.MAX_LINE_BYTES:
                problem = f"a quote is out of place, or the row {TOO_LONG}"
                raise text.error(problem, stray.line) from None
    if unfinished.data:
        repaired = layout.dialect.repaired(unfinished, layout.width, final=True)
        if not (rows := repaired and _parse_regular(text, layout, repaired)):
            raise text.error("a quote is out of place: it is never closed", unfinished.lines.start)
        yield rows


def _parse_regular(text: Text, layout: Layout, block: Block) -> ParsedLines | None:
    """The rows, if each line is one good row or empty."""
    dialect, data = layout.dialect, block.data
    has_quotes = b'"' in data
    if (
        (has_quotes and (dialect.padded or dialect.separator != dialect.delimiter))
        or (has_quotes and _ends_inside_quotes(layout, block))
        or (layout.comment and layout.comment.encode() in data)
        or (layout.integers and (b"x" in data or b"X" in data))  # Arrow would take "0x1F".
    ):
        return None
    data = dialect.normalised(data)
    types = dict(zip(map(str, layout.positions), layout.types, strict=True))
    # Arrow would divide the work at any line end, even one inside quotes.
    in_parallel = len(data) > 2 * _BYTES_PER_THREAD and not has_quotes
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(
                column_names=[str(position) for position in range(layout.width)],
                block_size=_BYTES_PER_THREAD if in_parallel else len(data) + 1,
                use_threads=in_parallel,
            ),
            pyarrow.csv.ParseOptions(delimiter=dialect.delimiter),
            pyarrow.csv.ConvertOptions(
                column_types=types, include_columns=list(types), null_values=[]
            ),
        )
    except pa.ArrowInvalid:
        return None
    lines = block.lines if len(table) == len(block.lines) else _filled_lines(data, block.lines)
    if len(table) != len(lines):
        return None
    columns = [column.chunk(0) for column in table.combine_chunks().columns]
    for position, column in zip(layout.positions, columns, strict=True):
        if position < len(layout.sizes):
            ids = integers(column, np.int64)
            if ids.min() < 0 or ids.max() > layout.sizes[position]:
                return None
    texts = [column for column in columns if pa.types.is_string(column.type)]
    if not data.isascii() and not all(pc.all(pc.string_is_ascii(c)).as_py() for c in texts):
        if text.is_legacy:
            return None
        text.saw_utf8()
    return ParsedLines(
        [pc.ascii_ltrim(c, " ") for c in columns] if dialect.padded else columns, lines
    )


def _filled_lines(data: bytes, lines: range) -> NDArray[np.int64]:
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    return np.flatnonzero(np.diff(ends, prepend=-1) > 1) + lines.start


def _ends_inside_quotes(layout: Layout, block: Block) -> bool:
    """Arrow would close a quote that is still open at the end of its input."""
    last = block.data.rstrip(b"\n").rpartition(b"\n")[2] + b"\n"
    with contextlib.suppress(QuoteError):
        list(layout.dialect.records(Block(last, block.lines[-1:])))
        return False
    return True


def _parse_record(text: Text, layout: Layout, record: Record) -> list[Any] | None:
    line, _, fields = record
    if layout.comment and fields[0].startswith(layout.comment):
        return None
    if len(fields) != layout.width:
        if not "".join(fields).strip():
            return None
        problem = f"the row has {plural(len(fields), 'field')}, but {layout.expected}"
        raise text.error(problem, line)
    values = [
        _integer(text, layout, position, record)
        if position in layout.integers
        else text.value(fields[position], line)
        for position in layout.positions
    ]
    return [line, *values]


def _integer(text: Text, layout: Layout, position: int, record: Record) -> int:
    field, name = record.fields[position], ("upper vertex", "lower vertex", "time")[position]
    if not (_INTEGER.fullmatch(field) and -(2**63) <= int(field) < 2**63):
        problem = f"the {name} must be a 64-bit integer in this format, not {quote(field)}"
        raise text.error(problem, record.first_line)
    # The first line is trusted only if it fits: it might be an edge that lost its time.
    if position < len(layout.sizes) and not 0 <= int(field) <= layout.sizes[position]:
        raise text.error(
            f"{name} {field} does not fit the layer's size, "
            f"which the first line gives as {layout.sizes[position]}",
            record.first_line,
        )
    return int(field)
