"""Reads text with a row to a line: whole, as it arrives through a pipe, or in pieces.

A quoted field may span lines, so only a parse from the top knows where a row starts. `index_lines`
is one such pass, which keeps no values.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import pyarrow as pa

from tbfc._base import limits
from tbfc._input.bytes import blocks, streams
from tbfc._input.bytes.blocks import EMPTY, Block, blocks_of
from tbfc._input.bytes.decoding import Text
from tbfc._input.bytes.streams import ByteStream, chunks_of
from tbfc._input.columns.choosing.choice import SAMPLE_ROWS
from tbfc._input.columns.table import Origin, Table, empty_table
from tbfc._input.formats.parts import TOP, Entry, Index, ParsedLines, rows_within
from tbfc._input.formats.text.delimited import read_delimited
from tbfc._input.formats.text.json_lines import origin_of_json_lines, read_json_lines
from tbfc._input.formats.text.json_values import JSON_START
from tbfc._input.formats.text.layouts import find_layout
from tbfc._input.options import Options

#: It can start at any block that starts with a row.
_Parser: TypeAlias = Callable[[Iterable[Block]], Iterator[ParsedLines]]


def read_lines(text: Text, options: Options) -> Iterator[Table]:
    origin, parse, head, rest = _open(text, options)
    yield empty_table(origin)
    yield from _tables(text, origin, parse(itertools.chain([head], rest)))


def index_lines(text: Text, options: Options) -> Index:
    _, parse, head, rest = _open(text, options)
    offsets: dict[int, int] = {}

    def noting_offsets() -> Iterator[Block]:
        yield head
        for block in rest:
            offsets[block.lines.start] = block.offset
            yield block

    entries, rows, size = [TOP], 0, 0
    for columns, lines in parse(noting_offsets()):
        if rows and (line := int(lines[0])) in offsets:
            entries.append(Entry(rows, (line, offsets[line])))
        rows += len(lines)
        size += sum(column.nbytes for column in columns)
    cause = "its quotes span lines" if text.path else "it is compressed or not UTF-8"
    why_slow = (
        f"{cause}, so each of its {{pieces:,}} pieces is decoded from the top; "
        "Parquet or many small files are faster"
    )
    return Index(rows, size / max(1, rows), entries, text.path is not None, why_slow)


def read_lines_within(text: Text, options: Options, entry: Entry, rows: range) -> Iterator[Table]:
    origin, parse, head, rest = _open(text, options)
    wanted = _skip_to(text, rest, *entry.place) if entry.place else itertools.chain([head], rest)
    yield empty_table(origin)
    yield from rows_within(_tables(text, origin, parse(wanted)), entry.row, rows)


def _open(text: Text, options: Options) -> tuple[Origin, _Parser, Block, Iterator[Block]]:
    """Read until the layout shows, which on a live pipe takes no more than the first row.

    Returns the origin, the parser, the lines that were read, and the blocks after them.
    """
    rest, head = blocks_of(text), EMPTY
    while True:
        block = next(rest, None)
        head = head.followed_by(block) if block else head
        if head.data.isspace() and block:
            head = Block(b"", head.lines[len(head.lines) :])
            continue
        final = not block or len(head.lines) > SAMPLE_ROWS or len(head.data) > limits.MAX_LINE_BYTES
        if not (final or text.is_live):
            continue
        if JSON_START.match(head.data):
            origin = origin_of_json_lines(text, head, options)
            return origin, partial(read_json_lines, text, origin), head, rest
        if layout := find_layout(text, _start_of(head), options, final=final):
            return layout.origin, partial(read_delimited, text, layout), head, rest


def _start_of(head: Block) -> Block:
    """Enough whole lines to recognise the format by."""
    count = max(2 * SAMPLE_ROWS, head.data.count(b"\n", 0, blocks.HEAD_BYTES))
    rest = head.from_line(head.lines.start + count)
    return Block(head.data[: len(head.data) - len(rest.data)], head.lines[:count])


def _tables(text: Text, origin: Origin, parts: Iterable[ParsedLines]) -> Iterator[Table]:
    for columns, lines in parts:
        upper, lower, time = (pa.chunked_array([column]) for column in columns)
        yield Table(upper, lower, time, partial(_place, text.name, lines), origin)


def _place(name: str, lines: Any, row: int) -> str:
    return f"{name}, line {lines[row]}"


def _skip_to(text: Text, rest: Iterator[Block], line: int, offset: int) -> Iterator[Block]:
    """The blocks from `line` on, cut as they were for the index, so that they parse alike."""
    if not text.path:
        yield from itertools.dropwhile(lambda block: block.lines.start < line, rest)
        return
    with Path(text.path).open("rb", buffering=0) as file:
        first = file.read(-file.seek(text.mark_bytes + offset) % streams.CHUNK_BYTES)
        chunks = itertools.chain([first], chunks_of(file, text.name))
        yield from blocks_of(ByteStream(text.name, chunks), line)
