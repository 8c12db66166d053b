"""Reads delimited text, a block at a time.

Arrow parses the lines that are each a good row, which is most often the whole block. The others go
through `records`, which finds where each row ends, and which lines are bad.
"""

import contextlib
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from tbfc._base import limits
from tbfc._base.errors import InputError, plural, quote, warn
from tbfc._input.bytes.blocks import EMPTY, Block
from tbfc._input.bytes.decoding import Text
from tbfc._input.columns.arrow import take
from tbfc._input.formats.parts import BadLine, ParsedLines, until_error
from tbfc._input.formats.text.dialects import Dialect, Record
from tbfc._input.formats.text.layouts.layout import Layout
from tbfc._input.formats.text.layouts.other_marks import OtherMarks
from tbfc._input.formats.text.records import Splitter, Stray
from tbfc._input.formats.text.regular import parse_block, parse_chosen, regular_lines
from tbfc._input.options import Options

_INTEGER = re.compile(r"[+-]?\d{1,19}", re.ASCII)


def read_delimited(
    text: Text, layout: Layout, options: Options, blocks: Iterable[Block]
) -> Iterator[ParsedLines]:
    """The rows of each block. Those above a bad one come before its error."""
    unfinished, is_doubted, dialect = EMPTY, False, layout.dialect
    for arrived in _without_comments(text, layout, blocks):
        block = unfinished.followed_by(arrived)
        if not block.data or block.data.isspace():
            continue
        if len(unfinished.lines) > 1 and _stays_open(dialect, block, arrived):
            unfinished = block
            continue
        reader = _BlockReader(text, layout, options, block)
        if not is_doubted and (doubt := reader.other_marks.doubt()):
            is_doubted = True
            warn(str(text.error(doubt.problem, doubt.line)))
        yield from reader.rows(final=False)
        unfinished = reader.unfinished
    if unfinished.data:
        yield from _BlockReader(text, layout, options, unfinished).rows(final=True)


def _stays_open(dialect: Dialect, block: Block, arrived: Block) -> bool:
    """Spares a pipe that trickles from parsing all of an open quote again for each line."""
    may_close = dialect.escape or dialect.enclosure.encode() in arrived.data
    return not may_close and len(block.data) <= limits.MAX_LINE_BYTES


def _without_comments(text: Text, layout: Layout, blocks: Iterable[Block]) -> Iterator[Block]:
    """The blocks of the data, with a blank line for each comment."""
    for whole in blocks:
        block = whole.from_line(layout.start)
        if not (layout.comments and layout.comments.mark in block.data):
            yield block
            continue
        pattern = layout.comments.pattern
        for comment in pattern.finditer(block.data):
            if layout.comments.changes_columns(comment[0]):
                above = block.data[: comment.start()]
                count = above.count(b"\n")
                yield Block(pattern.sub(b"", above), block.lines[:count])
                raise text.error(
                    "the columns change here: save the lines from here on as a file of their own, "
                    "and give both",
                    block.lines[count],
                )
        yield block._replace(data=pattern.sub(b"", block.data))


class _BlockReader:
    def __init__(self, text: Text, layout: Layout, options: Options, block: Block) -> None:
        self.text, self.layout, self.options, self.block = text, layout, options, block
        self.splitter = Splitter(layout.dialect, block)
        self.other_marks = OtherMarks(layout, options, block)
        #: The lines of a row that may end in the next block.
        self.unfinished = EMPTY
        #: The lines that were taken by rows above them, or are `unfinished`.
        self._taken: list[slice] = []

    def rows(self, *, final: bool) -> Iterable[ParsedLines]:
        if rows := parse_block(self.text, self.layout, self.splitter):
            return [rows]
        with contextlib.suppress(InputError):  # It comes again, after the rows above it.
            if parts := self._by_both_parsers(final):
                return parts
        return self._by_python(final)

    def _by_both_parsers(self, final: bool) -> list[ParsedLines] | None:
        regular = regular_lines(self.layout, self.splitter.data)
        if not regular.any():
            return None
        parts = list(self._by_python(final, np.flatnonzero(~regular).tolist()))
        for lines in self._taken:
            regular[lines] = False
        if not regular.any():
            return parts
        rows = parse_chosen(self.text, self.layout, self.splitter, regular)
        return rows and [_merged(rows, parts[0]) if parts else rows]

    def _by_python(self, final: bool, among: list[int] | None = None) -> Iterator[ParsedLines]:
        records = self.splitter.records(self.layout.width, final=final, among=among)
        rows = filter(None, map(self._row, records))
        return until_error(self.text, rows, self.layout.types, self.options)

    def _row(self, record: Record | Stray) -> list[Any] | BadLine | None:
        layout, line, first = self.layout, record.first_line, self.block.lines.start
        if isinstance(record, Stray):
            if record.problem:
                return BadLine(line, record.problem + self.other_marks.remedy(line))
            self.unfinished = self.block.from_line(line)
            self._taken.append(slice(line - first, None))
            return None
        if record.last_line > line:
            self._taken.append(slice(line - first, record.last_line - first + 1))
        fields = record.fields
        if len(fields) != layout.width and not layout.allows(fields):
            if not "".join(fields).strip():
                return None
            problem = f"the row has {plural(len(fields), 'field')}, but {layout.expected}"
            return BadLine(line, problem + self.other_marks.remedy(line))
        row: list[Any] = [line]
        for position in layout.positions:
            field = fields[position]
            if position not in layout.integers:
                row.append(None if field in layout.missing else self.text.value(field, line))
            elif isinstance(value := self._integer(position, field, line), BadLine):
                return value
            else:
                row.append(value)
        return row

    def _integer(self, position: int, field: str, line: int) -> int | BadLine:
        name, sizes = ("upper vertex", "lower vertex", "time")[position], self.layout.sizes
        if not (_INTEGER.fullmatch(field) and -(2**63) <= int(field) < 2**63):
            problem = f"the {name} must be a 64-bit integer in this format, not {quote(field)}"
            return BadLine(line, problem)
        # The first line is trusted only if it fits: it might be an edge that lost its time.
        # Good rows would then be skipped, so this is an error whatever `bad_rows` says.
        if position < len(sizes) and not 0 <= int(field) <= sizes[position]:
            raise self.text.error(
                f"{name} {field} does not fit the layer's size, "
                f"which the first line gives as {sizes[position]}",
                line,
            )
        return int(field)


def _merged(good: ParsedLines, others: ParsedLines) -> ParsedLines:
    lines = np.concatenate([good.lines, others.lines])
    order = np.argsort(lines, kind="stable")
    pairs = zip(good.columns, others.columns, strict=True)
    rows = np.searchsorted(good.lines, others.lines) + np.arange(len(others.lines))
    bad = {int(rows[row]): problem for row, problem in others.bad_rows.items()}
    return ParsedLines([take(pa.concat_arrays(pair), order) for pair in pairs], lines[order], bad)
