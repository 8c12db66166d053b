"""Reads a file that is one JSON value: an array of records, or any layout that pandas writes."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import pyarrow as pa

from tbfc._base import limits
from tbfc._base.errors import InputError
from tbfc._input.bytes import blocks
from tbfc._input.bytes.decoding import Text
from tbfc._input.columns.choosing.choose import SAMPLE_ROWS, ColumnsError, is_named
from tbfc._input.columns.nesting import paths_in
from tbfc._input.columns.table import Origin, Table, empty_table, locating, rows_of
from tbfc._input.formats.text.json_records import (
    Records,
    choose_records,
    is_empty_page,
    is_table,
    pages_in,
    records_in,
)
from tbfc._input.formats.text.json_values import (
    JSON_START,
    RecordError,
    Wanted,
    are_mostly_objects,
    as_text,
    parse_json,
    parse_several,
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
        return not are_mostly_objects(head)
    if isinstance(record, list) and is_table(record) and all(type(r) is dict for r in record):
        return True  # A page, of which there may be more.
    if line and text.look_ahead(line.end() + blocks.HEAD_BYTES)[line.end() :].strip():
        return False
    if line and text.is_live and isinstance(record, dict):
        return False
    values = record.values() if isinstance(record, dict) else record
    # A web service puts a status, a page and the like beside its records.
    wraps_records = not text.is_live and (any(map(is_table, values)) or is_empty_page(record))
    return wraps_records or sum(not isinstance(value, dict | list) for value in values) < 3


def read_json_document(text: Text, options: Options) -> Iterator[Table]:
    try:
        document, *more = parse_several(text.whole().decode("utf-8", "surrogateescape"))
    except json.JSONDecodeError as error:
        problem = f"this is not valid JSON: {error.msg}, at column {error.colno}"
        raise text.error(problem, error.lineno) from None
    except MemoryError:
        raise text.error(
            "a JSON document is held whole, and this one does not fit in memory; "
            "save it as JSON Lines, with one record on each line"
        ) from None
    if isinstance(document, list):
        values = [value for array in (document, *more) for value in array]
    else:
        with text.naming_errors():
            values = [document, *more] if more else _records(document, options)
    if not values:
        yield empty_table(Origin((text.name,), "JSON"))
        return
    with text.naming_errors():
        found = _choose(values, options, is_whole=values[0] is document and not more)
    columns, bad = _columns(text, records_in(values, found.page), found.wanted, options)
    origin = found.choice.origin(text.name, "JSON", found.notes)
    with locating(locate := rows_of(text.name)):
        yield found.choice.table(
            columns, locate, origin, bad, partial(as_text, kind=pa.large_string())
        )


def _choose(values: list[Any], options: Options, *, is_whole: bool) -> Records:
    try:
        return choose_records(values[:SAMPLE_ROWS], options, is_whole=is_whole)
    except ColumnsError as error:
        if error.unknown is None:
            raise
    return choose_records(values, options, is_whole=is_whole, most=None)


def _columns(
    text: Text, records: Iterable[Any], wanted: Wanted, options: Options
) -> tuple[list[list[Any]], dict[int, str]]:
    """And what is wrong with each record that is skipped."""
    cells: list[Any] = []
    bad, width = {}, len(wanted)
    for row, record in enumerate(records):
        try:
            cells += row_of(record, wanted, text.value)
        except RecordError as error:
            if options.bad_rows == "error":
                raise InputError(f"{text.name}, row {row}: {error}") from None
            cells += [None] * width
            bad[row] = str(error)
    return [cells[at::width] for at in range(width)], bad


def _records(document: dict[str, Any], options: Options) -> list[Any]:
    """In a layout of pandas, its rows. Any other object is itself one record, or a page."""
    values = list(document.values())
    names, rows = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(rows, list):
        if all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return [dict(zip(map(str, names), row, strict=True)) for row in rows]
        raise InputError("found no table in the JSON: its rows do not fit its columns")
    kinds = {type(value) for value in values}
    if (
        kinds == {list}
        and len(set(map(len, values))) == 1
        and sum(map(is_table, values)) < len(values) - 1
    ):
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
    if is_empty_page(document) and not is_named([*document], options):
        return []
    if kinds != {dict}:
        if len(paths_in([document])) < 3 and not any(pages_in(document)):
            raise InputError("found no table in the JSON: expected an array of records")
        return [document]
    index = dict.fromkeys(key for value in values for key in value)
    if all(map(str.isdecimal, document)) and not all(map(str.isdecimal, index)):
        return values
    is_a_grid = len(values) >= 3 and all(len(value) == len(index) for value in values)
    if not (is_a_grid or all(map(str.isdecimal, index))) and any(pages_in(document)):
        return [document]
    if not all(map(str.isdecimal, index)) and len(index) <= len(values):
        return values
    return [{name: column.get(key) for name, column in document.items()} for key in index]
