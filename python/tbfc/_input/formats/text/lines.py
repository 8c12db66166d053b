"""Reads text with a row to a line: whole, as it arrives through a pipe, or in pieces.

A quoted field may span lines, so only a parse from the top knows where a row starts. `index_lines`
is one such pass, which keeps no values.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import pyarrow as pa

from tbfc._base import limits
from tbfc._base.lazy import lazy_function
from tbfc._input.bytes import blocks, streams
from tbfc._input.bytes.blocks import EMPTY, Block, blocks_of
from tbfc._input.bytes.decoding import Text
from tbfc._input.bytes.streams import ByteStream, chunks_of
from tbfc._input.columns.choosing.choice import Choice
from tbfc._input.columns.choosing.choose import SAMPLE_ROWS
from tbfc._input.columns.table import Origin, RowError, Table, empty_table
from tbfc._input.formats.parts import TOP, Entry, Index, ParsedLines, rows_within
from tbfc._input.formats.text.delimited import read_delimited
from tbfc._input.formats.text.json_values import JSON_START, are_mostly_objects, as_text
from tbfc._input.formats.text.layouts.find import find_layout
from tbfc._input.options import Options

if TYPE_CHECKING:
    from tbfc._input.formats.text.json_lines import find_json_lines, read_json_lines
else:
    find_json_lines = lazy_function("tbfc._input.formats.text.json_lines", "find_json_lines")
    read_json_lines = lazy_function("tbfc._input.formats.text.json_lines", "read_json_lines")

_as_text = partial(as_text, kind=pa.string())


class _Parser(NamedTuple):
    name: str
    choice: Choice
    origin: Origin
    #: It can start at any block that starts with a row.
    parse: Callable[[Iterable[Block]], Iterator[ParsedLines]]

    def tables(self, part: ParsedLines) -> Iterator[Table]:
        """One table or, before the error of a bad row, a table of those above it."""
        columns = [c if isinstance(c, list) else pa.chunked_array([c]) for c in part.columns]
        locate = partial(_place, self.name, part.lines)
        try:
            yield self.choice.table(columns, locate, self.origin, part.bad_rows, _as_text)
        except RowError as error:
            if stop := error.row:
                bad = {row: problem for row, problem in part.bad_rows.items() if row < stop}
                yield from self.tables(
                    ParsedLines([c[:stop] for c in part.columns], part.lines, bad)
                )
            raise error.located(locate) from None

    def read(self, blocks: Iterable[Block]) -> Iterator[Table]:
        return itertools.chain.from_iterable(map(self.tables, self.parse(blocks)))


def read_lines(text: Text, options: Options) -> Iterator[Table]:
    parser, blocks = _open(text, options)
    yield empty_table(parser.origin)
    yield from parser.read(blocks)


def index_lines(text: Text, options: Options) -> Index:
    parser, blocks = _open(text, options)
    offsets: dict[int, int] = {}

    def noting_offsets() -> Iterator[Block]:
        yield next(blocks)  # The head, which may be several joined.
        for block in blocks:
            offsets[block.lines.start] = block.offset
            yield block

    entries, rows, size = [TOP], 0, 0
    for part in parser.parse(noting_offsets()):
        if rows and (offset := offsets.pop(line := int(part.lines[0]), None)) is not None:
            entries.append(Entry(rows, (line, offset)))
        for table in parser.tables(part):
            rows += len(table)
            size += sum(getattr(column, "nbytes", 0) for column in table.columns)
    cause = "its quotes span lines" if text.path else "it is compressed or not UTF-8"
    why_slow = (
        f"{cause}, so each of its {{pieces:,}} pieces is decoded from the top; "
        "Parquet or many small files are faster"
    )
    return Index(rows, size / max(1, rows), entries, text.path is not None, why_slow)


def read_lines_within(text: Text, options: Options, entry: Entry, rows: range) -> Iterator[Table]:
    parser, blocks = _open(text, options)
    yield empty_table(parser.origin)
    wanted = _skip_to(text, blocks, *entry.place) if entry.place else blocks
    yield from rows_within(parser.read(wanted), entry.row, rows)


def _open(text: Text, options: Options) -> tuple[_Parser, Iterator[Block]]:
    """Read until the layout shows, which on a live pipe takes no more than the first row.

    Returns the parser and all the blocks, of which the first holds the lines that were read.
    """
    rest, head, skips = blocks_of(text), EMPTY, options.bad_rows == "skip"
    while True:
        block = next(rest, None)
        head = head.followed_by(block) if block else head
        if head.data.isspace() and block:
            head = Block(b"", head.lines[len(head.lines) :])
            continue
        final = not block or len(head.lines) > SAMPLE_ROWS or len(head.data) > limits.MAX_LINE_BYTES
        if not (final or text.is_live):
            continue
        if JSON_START.match(head.data) or (skips and are_mostly_objects(head.data)):
            records, lines = find_json_lines(text, head, rest, options)
            origin = records.choice.origin(text.name, "JSON Lines", records.notes)
            records = records.with_pages_as_records()
            parse = partial(read_json_lines, text, records, options)
            return _Parser(text.name, records.choice, origin, parse), lines
        if layout := find_layout(text, _start_of(head), options, final=final):
            parse = partial(read_delimited, text, layout, options)
            parser = _Parser(text.name, layout.choice, layout.origin, parse)
            return parser, itertools.chain([head], rest)


def _start_of(head: Block) -> Block:
    """Enough whole lines to recognise the format by."""
    count = max(2 * SAMPLE_ROWS, head.data.count(b"\n", 0, blocks.HEAD_BYTES))
    rest = head.from_line(head.lines.start + count)
    return Block(head.data[: len(head.data) - len(rest.data)], head.lines[:count])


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
