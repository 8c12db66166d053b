"""JSON with every number kept as it is written, and its records as rows."""

import json
import re
from collections.abc import Callable, Sequence
from typing import Any

from tbfc._base.errors import quote
from tbfc._input.columns.choosing.choice import SAMPLE_ROWS, Choice, choose_columns
from tbfc._input.options import Options

#: How a document or its first line starts.
JSON_START = re.compile(rb'\s*(\{\s*["}]|\[\s*([{\[\]"]|-?\d+\s*,))')
# As a float, a number could lose digits.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=lambda _: None)


class RecordError(Exception):
    """A record holds no edge. Its reader knows where it is."""


def parse_json(text: str) -> Any:
    """Raises a `json.JSONDecodeError`."""
    try:
        return _DECODER.decode(text)
    except RecursionError:
        raise json.JSONDecodeError("Nested too deeply", text, 0) from None


def is_table(value: Any) -> bool:
    """Whether `value` is an array of records that could each hold an edge."""
    sample = value[:SAMPLE_ROWS] if isinstance(value, list) else []
    return any(isinstance(record, dict | list) and len(record) >= 3 for record in sample)


def choose_fields(sample: Sequence[Any], options: Options) -> Choice:
    """Choose among the keys of objects, or the positions of arrays."""
    if isinstance(sample[0], dict):
        objects = [record for record in sample if isinstance(record, dict)]
        names = list(dict.fromkeys(key for record in objects for key in record))
        rows = [[record.get(name) for name in names] for record in objects]
        return choose_columns(names, len(names), rows, options)
    width = len(sample[0]) if isinstance(sample[0], list) else 1
    rows = [record for record in sample if isinstance(record, list) and len(record) == width]
    return choose_columns(None, width, rows, options)


def row_of(record: Any, keys: Sequence[str | int], decode: Callable[[str], str]) -> list[Any]:
    """The record's values at `keys`, as text or None."""
    if isinstance(keys[0], str):
        if not isinstance(record, dict):
            raise RecordError(f"expected an object like the first, not {quote(record)}")
        values = [record.get(key) for key in keys]
    elif isinstance(record, list) and len(record) > max(map(int, keys)):
        values = [record[int(key)] for key in keys]
    else:
        raise RecordError(f"expected an array like the first, not {quote(record)}")
    return [v if type(v) is str and v.isascii() else _text(v, decode) for v in values]


def _text(value: Any, decode: Callable[[str], str]) -> str | None:
    if isinstance(value, str):
        return decode(value)
    if isinstance(value, dict | list):
        raise RecordError(f"a vertex or a time must be text or a number, not {quote(value)}")
    return None if value is None else json.dumps(value)
