"""Reads JSON Lines, a block at a time.

The extension takes the wanted fields out of a block. Where it declines one, or is not built, Python
does the same line by line, and finds the line that is bad.
"""

import itertools
import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import pyarrow as pa

from tbfc._base.errors import InputError
from tbfc._base.work_ahead import map_ahead
from tbfc._input.bytes.blocks import Block
from tbfc._input.bytes.decoding import Text
from tbfc._input.bytes.streams import CHUNK_BYTES
from tbfc._input.columns.arrow import reading_threads, texts_in
from tbfc._input.columns.choosing.choose import SAMPLE_ROWS, ColumnsError
from tbfc._input.extension import native
from tbfc._input.formats.parts import BadLine, ParsedLines, until_error
from tbfc._input.formats.text.json_records import Records, choose_records
from tbfc._input.formats.text.json_values import (
    RecordError,
    Wanted,
    first_values,
    parse_json,
    row_of,
)
from tbfc._input.options import Options

#: A field that few records have is looked for so far, before its name is taken for a mistake.
_SEARCHED_BYTES = 32 << 20
_SEARCHED_LIVE_LINES = 1000
#: Of each block, so many lines that mention it are parsed.
_MENTIONS = 20
#: More would parse faster than one thread reads.
_MAX_THREADS = 4
#: So many blocks make one table, which spreads its cost in Python.
_GROUP = 4


def find_json_lines(
    text: Text, head: Block, rest: Iterator[Block], options: Options
) -> tuple[Records, Iterator[Block]]:
    """What to take from each line, and all the blocks."""
    sample, blocks, searched = first_values(head.data.split(b"\n"), SAMPLE_ROWS), [head], set()
    if not sample:
        raise text.error("this is not valid JSON", head.lines.start)

    def mentions(name: str) -> Iterator[list[Any]]:
        for at in itertools.count():
            size, lines = sum(len(block.data) for block in blocks), blocks[-1].lines.stop
            is_far = size > _SEARCHED_BYTES or (
                text.is_live and (lines > _SEARCHED_LIVE_LINES or "." not in name)
            )
            if at == len(blocks) and not is_far:
                blocks.extend(itertools.islice(rest, 1))
            if at == len(blocks):
                return
            keys = [key.encode(errors="replace") for key in name.split(".")]
            if all(key in blocks[at].data for key in keys):
                found = (x for x in blocks[at].data.split(b"\n") if all(key in x for key in keys))
                yield first_values(found, _MENTIONS)

    more: Iterator[list[Any]] = iter(())
    extra: list[Any] = []
    while True:
        try:
            return choose_records(sample + extra, options), itertools.chain(blocks, rest)
        except InputError as error:
            name = error.unknown if isinstance(error, ColumnsError) else None
            if name is not None and name not in searched:
                searched.add(name)
                sample, more = sample + extra, mentions(name)
            if name is None or (found := next(more, None)) is None:
                error.args = text.error(str(error)).args
                raise
            extra = found


def read_json_lines(
    text: Text, records: Records, options: Options, blocks: Iterable[Block]
) -> Iterator[ParsedLines]:
    wanted = records.wanted
    for group, found in _parsed_ahead(text, wanted, blocks):
        if found is None or text.is_legacy:
            for block in group:
                rows = _parse_each(text, wanted, block)
                yield from until_error(text, rows, [None] * len(wanted), options)
        elif len(filled := found[0]):
            columns = [
                _as_arrow(text, field, inner)
                for field, inner in zip(found[1][-1], wanted.values(), strict=True)
            ]
            lines = range(group[0].lines.start, group[-1].lines.stop)
            yield ParsedLines(columns, lines if len(filled) == len(lines) else filled + lines.start)


def _parse_each(text: Text, wanted: Wanted, block: Block) -> Iterator[Any]:
    for number, line in zip(block.lines, block.text_lines(), strict=True):
        if line.strip():
            try:
                yield [number, *row_of(parse_json(line), wanted, partial(text.value, line=number))]
            except json.JSONDecodeError as error:
                yield BadLine(number, f"this is not valid JSON: {error.msg}")
            except RecordError as error:
                yield BadLine(number, str(error))


def _native_parser(wanted: Wanted) -> Any:
    """It takes objects, with keys that are UTF-8."""
    with suppress(UnicodeError):
        if isinstance(next(iter(wanted)), str) and json.dumps(wanted, ensure_ascii=False).encode():
            return native() and native().json_fields
    return None


def _parsed_ahead(text: Text, wanted: Wanted, blocks: Iterable[Block]) -> Iterator[Any]:
    """Groups of blocks, with what the extension makes of each. On a live pipe, no block waits."""
    parser, blocks = _native_parser(wanted), iter(blocks)

    def parsed(group: list[Block]) -> list[Any]:
        found = parser and parser([block.data for block in group], wanted)
        if found or not group[1:]:
            return [(group, found)]
        return [one for block in group for one in parsed([block])]

    for block in blocks if text.is_live or not parser else itertools.islice(blocks, 1):
        yield from parsed([block])
    threads = min(reading_threads(), _MAX_THREADS)

    def groups() -> Iterator[list[Block]]:
        for number, group in enumerate(iter(lambda: list(itertools.islice(blocks, _GROUP)), [])):
            if not number:
                # Once glibc has freed this much at once, it keeps the blocks' pages for the next.
                bytes((threads + 2) * _GROUP * CHUNK_BYTES)
            yield group

    yield from itertools.chain.from_iterable(map_ahead(parsed, groups(), threads, threads + 1))


def _as_arrow(text: Text, field: Any, wanted: Wanted) -> "pa.Array":
    cell_ends, text_ends, texts, children = field
    if wanted:
        inner = [_as_arrow(text, *pair) for pair in zip(children, wanted.values(), strict=True)]
        items = pa.StructArray.from_arrays(inner, list(wanted))
    else:
        items = texts_in(text_ends, texts)
        if texts.max(initial=0) >= 128:
            text.saw_utf8()
    if cell_ends is None:
        return items
    buffers = [None, pa.py_buffer(cell_ends)]
    return pa.Array.from_buffers(
        pa.list_(items.type), len(cell_ends) - 1, buffers, children=[items]
    )
