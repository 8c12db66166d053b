"""JSON with every number kept as it is written, and the wanted parts of its records."""

import itertools
import json
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeAlias

import pyarrow as pa

from tbfc._base import limits
from tbfc._base.errors import quote
from tbfc._input.columns.arrow import STRING_BYTES, arrow_texts
from tbfc._input.columns.nesting import TOO_DEEP
from tbfc._input.columns.table import Column

#: How a document or its first line starts.
JSON_START = re.compile(rb'\s*(\{\s*["}]|\[\s*([{\[\]"]|-?\d+\s*,))')
# As a float, a number could lose digits.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=lambda _: None)
_NOT_SPACE = re.compile(r"[^ \t\r\n]").search
_JUDGED_LINES = 10

#: For each key that is wanted, the keys that are wanted under it. With none, its value is.
Wanted: TypeAlias = dict[Any, "Wanted"]


class RecordError(Exception):
    """A record holds no edge. Its reader knows where it is."""


def parse_json(text: str) -> Any:
    """Raises a `json.JSONDecodeError`."""
    try:
        return _DECODER.decode(text)
    except RecursionError:
        raise json.JSONDecodeError("Nested too deeply", text, 0) from None


def parse_several(text: str) -> list[Any]:
    """Values that follow one another, as jq prints them. Raises a `json.JSONDecodeError`."""
    values, end = list[Any](), 0
    try:
        while start := _NOT_SPACE(text, end):
            value, end = _DECODER.raw_decode(text, start.start())
            if values and not (isinstance(value, dict | list) and type(value) is type(values[0])):
                raise json.JSONDecodeError("Extra data", text, start.start())
            values.append(value)
    except RecursionError:
        raise json.JSONDecodeError("Nested too deeply", text, end) from None
    return values


def first_values(lines: Iterable[bytes], most: int) -> list[Any]:
    """Those of so many lines that are valid."""
    values = []
    for line in itertools.islice(filter(bytes.strip, lines), most):
        with suppress(json.JSONDecodeError):
            values.append(parse_json(line.decode("utf-8", "surrogateescape")))
    return values


def are_mostly_objects(head: bytes) -> bool:
    """Whether it is JSON Lines, even with a bad first line. In a document, commas end the lines."""
    lines = [line for line in head.split(b"\n", _JUDGED_LINES)[:_JUDGED_LINES] if line.strip()]
    objects = first_values((line for line in lines if line.startswith(b"{")), _JUDGED_LINES)
    return 2 * len(objects) > len(lines)


def row_of(record: Any, wanted: Wanted, decode: Callable[[str], str]) -> list[Any]:
    """The record's cells, with only what is `wanted` in them, as text or None."""
    if type(next(iter(wanted))) is str:
        if not isinstance(record, dict):
            raise RecordError(f"expected an object like the first, not {quote(record)}")
        cells = [*map(record.get, wanted)]
    elif isinstance(record, list) and len(record) > max(wanted):
        cells = [*map(record.__getitem__, wanted)]
    else:
        raise RecordError(f"expected an array like the first, not {quote(record)}")
    for at, inner in enumerate(wanted.values()):
        if inner or type(cell := cells[at]) is not str or not cell.isascii():
            cells[at] = _pruned(cells[at], inner, decode)
    return cells


def _pruned(value: Any, wanted: Wanted, decode: Callable[[str], str], depth: int = 0) -> Any:
    if depth > limits.MAX_DEPTH:
        raise RecordError(TOO_DEEP)
    if isinstance(value, list):  # One element too many is enough to be refused.
        return [
            _pruned(element, wanted, decode, depth + 1)
            for element in value[: limits.MAX_LIST_EDGES + 1]
        ]
    if isinstance(value, dict):
        if not wanted:
            raise RecordError(
                f"a vertex or a time must be text or a number, not {quote(value)}: "
                "name a field in it, after a dot"
            )
        return {k: _pruned(value.get(k), inner, decode, depth + 1) for k, inner in wanted.items()}
    if wanted or value is None:
        return None
    try:
        return decode(value) if isinstance(value, str) else json.dumps(value)
    except UnicodeEncodeError:
        raise RecordError(f"{quote(value)} holds half a character, and is no text") from None


def as_text(column: Column, kind: "pa.DataType") -> Column:
    """The values that `row_of` gave, once they are out of their objects and lists."""
    if not isinstance(column, list):
        return column
    texts = arrow_texts([text or "" for text in column])
    return pa.chunked_array([texts.cast(kind) if texts.nbytes <= STRING_BYTES else texts])
