"""Reads JSON Lines, a block at a time. As for CSV, Arrow parses the blocks that are regular."""

import itertools
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json

from tbfc._input.bytes.blocks import Block
from tbfc._input.bytes.decoding import Text
from tbfc._input.columns.choosing.choice import SAMPLE_ROWS
from tbfc._input.columns.table import Origin
from tbfc._input.formats.parts import ParsedLines, until_error
from tbfc._input.formats.text.json_values import RecordError, choose_fields, parse_json, row_of
from tbfc._input.options import Options


def origin_of_json_lines(text: Text, head: Block, options: Options) -> Origin:
    """`head` starts with a line that is a record."""
    sample = []
    for line in itertools.islice(filter(str.strip, head.text_lines()), SAMPLE_ROWS):
        try:
            sample.append(parse_json(line))
        except json.JSONDecodeError:
            break
    with text.naming_errors():
        return choose_fields(sample, options).origin(text.name, "JSON Lines")


def read_json_lines(text: Text, origin: Origin, blocks: Iterable[Block]) -> Iterator[ParsedLines]:
    assert origin.columns
    for block in blocks:
        if columns := _parse_regular(text, origin.columns, block):
            yield ParsedLines(columns, block.lines)
        else:
            yield from until_error(_parse_each(text, origin.columns, block), [pa.string()] * 3)


def _parse_each(text: Text, keys: Sequence[str | int], block: Block) -> Iterator[list[Any]]:
    for number, line in zip(block.lines, block.text_lines(), strict=True):
        if line.strip():
            try:
                yield [number, *row_of(parse_json(line), keys, partial(text.value, line=number))]
            except json.JSONDecodeError as error:
                raise text.error(f"this is not valid JSON: {error.msg}", number) from None
            except RecordError as error:
                raise text.error(str(error), number) from None


def _parse_regular(text: Text, keys: Sequence[str | int], block: Block) -> list[Any] | None:
    """The three columns as text, if each line is one object with values typed like the first."""
    data = block.data
    octets = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(octets == ord("\n"))
    # Arrow also takes objects that share or span lines, and can crash on a line that is no object.
    if not (data[:1] == b"{" and (octets[ends[:-1] + 1] == ord("{")).all()) or text.is_legacy:
        return None
    try:
        first = json.loads(data[: ends[0]])
        types = dict.fromkeys(map(str, keys), pa.string())
        for key in types:
            if type(value := first.get(key)) is int and abs(value) < 2**63:
                types[key] = pa.int64()
            elif not isinstance(value, str):
                data = _quote_numbers(data, key)
        table = pyarrow.json.read_json(
            pa.BufferReader(data),
            pyarrow.json.ReadOptions(use_threads=False, block_size=len(data) + 1),
            pyarrow.json.ParseOptions(pa.schema(types), unexpected_field_behavior="ignore"),
        )
        table.validate(full=True)
    except (ValueError, RecursionError):
        return None
    if len(table) != len(block.lines) or not isinstance(keys[0], str):
        return None
    columns = [column.combine_chunks().cast(pa.string()) for column in table.columns]
    if not data.isascii() and any(pc.all(pc.string_is_ascii(c)).as_py() is False for c in columns):
        text.saw_utf8()
    return columns


def _quote_numbers(data: bytes, key: str) -> bytes:
    """Turn the numbers under `key` into strings, which Arrow leaves as they are written."""
    name = re.sub(r"([!-/:-@[-`{-~])", r"\\\1", json.dumps(key, ensure_ascii=False))
    pattern = rf"({name}\s*:\s*)(-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)"
    whole = pa.array([data], pa.binary())
    return bytes(pc.replace_substring_regex(whole, pattern, r'\1"\2"')[0].as_py())
