"""Reads a file that is one JSON value: an array of records, or any layout that pandas writes."""

import json
import re
from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from tbfc._base import limits
from tbfc._base.errors import InputError
from tbfc._input.bytes import blocks
from tbfc._input.bytes.decoding import Text
from tbfc._input.columns.choosing.choice import SAMPLE_ROWS
from tbfc._input.columns.table import Origin, Table, empty_table, rows_of
from tbfc._input.formats.text.json_values import (
    JSON_START,
    RecordError,
    choose_fields,
    is_table,
    parse_json,
    row_of,
)
from tbfc._input.options import Options


def is_json_document(text: Text) -> bool:
    """Whether the text is one JSON value, and not a record on each line."""
    head = text.look_ahead(blocks.HEAD_BYTES)
    while not (line := re.match(rb"\s*(\S.*?)[\r\n]", head)) and len(head) <= limits.MAX_LINE_BYTES:
        if len(longer := text.peek(len(head) + 1)) == len(head):
            break
        head = longer
    if not JSON_START.match(head):
        return False
    try:
        record = parse_json((line[1] if line else head).decode("utf-8", "surrogateescape"))
    except json.JSONDecodeError:
        return True
    if line and text.look_ahead(line.end() + blocks.HEAD_BYTES)[line.end() :].strip():
        return False
    values = record.values() if isinstance(record, dict) else record
    # A web service puts a status, a page and the like beside its records.
    wraps_records = not text.is_live and any(map(is_table, values))
    return wraps_records or sum(not isinstance(value, dict | list) for value in values) < 3


def read_json_document(text: Text, options: Options) -> Iterator[Table]:
    try:
        records = _records(parse_json(text.whole().decode("utf-8", "surrogateescape")))
    except json.JSONDecodeError as error:
        problem = f"this is not valid JSON: {error.msg}, at column {error.colno}"
        raise text.error(problem, error.lineno) from None
    except MemoryError:
        raise text.error(
            "a JSON document is held whole, and this one does not fit in memory; "
            "save it as JSON Lines, with one record on each line"
        ) from None
    if records is None:
        raise text.error("found no table in the JSON: expected one array of records")
    if not records:
        yield empty_table(Origin((text.name,), "JSON"))
        return
    with text.naming_errors():
        choice = choose_fields(records[:SAMPLE_ROWS], options)
    cells: list[str | None] = []
    try:
        for record in records:
            cells += row_of(record, choice.names, text.value)
    except RecordError as error:
        raise InputError(f"{text.name}, row {len(cells) // 3}: {error}") from None
    upper, lower, time = (pa.chunked_array([cells[at::3]], pa.large_string()) for at in range(3))
    yield Table(upper, lower, time, rows_of(text.name), choice.origin(text.name, "JSON"))


def _records(document: Any) -> list[Any] | None:
    if isinstance(document, list):
        return document
    values = list(document.values())
    names, rows = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(rows, list):
        if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return None
        return [dict(zip(map(str, names), row, strict=True)) for row in rows]
    tables = list(filter(is_table, values))
    if tables:
        return tables[0] if len(tables) == 1 else None
    if {type(value) for value in values} == {list} and len(set(map(len, values))) == 1:
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
    if {type(value) for value in values} != {dict}:
        return None
    index = dict.fromkeys(key for value in values for key in value)
    if not all(map(str.isdecimal, index)) and len(index) <= len(values):
        return values
    return [{name: column.get(key) for name, column in document.items()} for key in index]
