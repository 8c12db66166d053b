"""Lists that were saved as text, such as ``['a', 'b']``, which give an edge for each element.

With every element in quotes, text is surely a list. Without, ``[a, b]`` may be a title and
``[bot]`` a name, so those are lists only in a column that holds nothing else.
"""

import ast
import json
import re
import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tbfc._base.errors import quote, warn
from tbfc._base.interrupts import run_in_worker, until_abandoned
from tbfc._input.columns.arrow import arrow_texts, is_text, take, text_buffers
from tbfc._input.columns.labels import numbered
from tbfc._input.columns.missing import PLACEHOLDERS, is_missing
from tbfc._input.columns.nesting import unnest
from tbfc._input.columns.table import Column, RowError, Table
from tbfc._input.options import Options

_QUOTED = r"""u?'(?:[^'\\]|\\.)*'|u?"(?:[^"\\]|\\.)*\""""
_NULLS = ("None", "null", "NULL", "nan")
#: As Python, JSON and Spark write a list, PostgreSQL an array, and R a vector.
_ENCLOSED = re.compile(r'\s*(?:\[(.*)\]|\{(.*)\}|c\((".*)\)|character\(0\))\s*', re.DOTALL)
#: For Arrow, which finds the few labels that are worth a look.
_START = r'^\s*([\[{]|c\("|character\(0\))'
#: NumPy puts no commas between elements.
_ELEMENT = re.compile(
    rf"""\s*(?:(?:np\.str_\()?({_QUOTED})\)?\s*,?|([^,\[\]{{}}"'\s][^,\[\]{{}}"]*)(?:,|\Z))""",
    re.DOTALL,
)
_SPACED_NUMBERS = re.compile(r"\s*-?\d+(\s+-?\d+)+\s*")
_SEVERAL = re.compile(r"\s*\[\s*[\[{(].*[\]})]\s*\]\s*", re.DOTALL)

_NOTE = "cells that hold lists give an edge for each element, and none if they are empty"
_KEEP = "; --no-split-lists keeps such text as one label"


def split_lists(table: Table, options: Options, *, whole_column: bool) -> Table:
    """With a row for each element, and a note if it held any lists. Raises a `RowError`."""
    note = _NOTE
    if options.split_lists is not False:
        upper, lower = (
            _parsed(layer, column, options, whole_column=whole_column)
            for layer, column in (("upper", table.upper), ("lower", table.lower))
        )
        if upper is not table.upper or lower is not table.lower:
            time = _parsed("time", table.time, options, whole_column=whole_column)
            wanted = [(at, ()) for at in range(3)]
            found = run_in_worker(len(table), unnest, [upper, lower, time], wanted)
            table, note = table.with_rows(*found), _NOTE + _KEEP
    if table.marks is None:
        return table
    return replace(table, origin=replace(table.origin, notes=(*table.origin.notes, note)))


def parse_list(text: str) -> tuple[list[str | None], bool] | None:
    """The elements, and whether each is in quotes.

    >>> parse_list("['a, b', None]"), parse_list("{1,2}"), parse_list("[a] and [b]")
    ((['a, b', None], True), (['1', '2'], False), None)
    """
    if not (match := _ENCLOSED.fullmatch(text)) or text in PLACEHOLDERS:
        return None
    inside = (match[1] or match[2] or match[3] or "").strip()
    if _SPACED_NUMBERS.fullmatch(inside):
        return [*inside.split()], False
    elements: list[str | None] = []
    at, is_sure = 0, True
    while at < len(inside):
        if not (element := _ELEMENT.match(inside, at)):
            return None
        at = element.end()
        if element[1]:
            elements.append(_unquoted(element[1]))
        elif (bare := element[2].rstrip()) in _NULLS:
            elements.append(None)
        elif bare.startswith(":"):  # It is an object.
            return None
        else:
            elements.append(bare)
            is_sure = False
    return elements, is_sure and (not elements or any(e is not None for e in elements))


def _unquoted(literal: str) -> str:
    text = literal.removeprefix("u")[1:-1]
    if "\\" not in text:
        return text
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of unknown escapes, which stay as they are.
        for parse in (json.loads, ast.literal_eval):
            with suppress(ValueError, SyntaxError):
                return str(parse(literal).encode().decode())  # A lone surrogate is no text.
    return text


def _parsed(layer: str, column: Column, options: Options, *, whole_column: bool) -> Column:
    """The column with real lists in it, or the same object if it has none."""
    if not (labels := run_in_worker(len(column), _labels_to_try, column)):
        return column
    ids, distinct, tried = labels
    tried = {at: text for at, text in tried.items() if text not in options.missing_labels}
    found = run_in_worker(len(tried), _lists_among, tried)
    doubtful = [at for at, (elements, is_sure) in found.items() if not is_sure and elements[1:]]
    splits_all = bool(options.split_lists)
    if doubtful and not splits_all:
        example = quote(tried[doubtful[0]])
        others = (distinct[at] for at in range(len(distinct)) if at not in found)
        splits_all = all(
            is_missing(text) or str(text) in (*PLACEHOLDERS, *options.missing_labels)
            for text in (
                other.as_py() if isinstance(other, pa.Scalar) else other for other in others
            )
        )
        remedy = "say which with split_lists (--split-lists or --no-split-lists)"
        if not splits_all:
            warn(
                f"{example} in the {layer} layer may be a list, and is read as one label; {remedy}"
            )
        elif not whole_column:
            problem = (
                f"{example} may be a list or one label, which only a whole file shows: {remedy}"
            )
            raise RowError(int(np.argmax(ids == doubtful[0])), problem)
    if several := next(filter(_SEVERAL.fullmatch, tried.values()), None):
        warn(
            f"{quote(several)} in the {layer} layer is a list of objects or lists, and is read as "
            "one label; save such data as JSON Lines or Parquet, whose fields can be named"
        )
    lists = {at: elements for at, (elements, is_sure) in found.items() if is_sure or splits_all}
    if not lists:
        return column
    if isinstance(column, list):
        return [lists.get(at, cell) for at, cell in zip(ids.tolist(), column, strict=True)]
    return take(_as_lists(distinct, lists), ids)


def _lists_among(texts: dict[int, str]) -> dict[int, tuple[list[str | None], bool]]:
    parsed = map(parse_list, until_abandoned(list(texts.values())))
    return {at: found for at, found in zip(texts, parsed, strict=True) if found}


def _labels_to_try(column: Column) -> tuple[Any, Any, dict[int, str]] | None:
    """Each row's id, the distinct labels, and by id those that start as a list does."""
    if isinstance(column, list):
        starts = re.compile(_START).match
        if not any(type(cell) is str and starts(cell) for cell in column):
            return None
        known: dict[Any, int] = {}
        keys = (cell if isinstance(cell, str) or is_missing(cell) else 0 for cell in column)
        ids = np.array([known.setdefault(key, len(known)) for key in keys])
        texts = {at: key for key, at in known.items() if type(key) is str and starts(key)}
        return ids, list(known), texts
    if not (is_text(column) and any(map(_may_hold_lists, filter(len, column.chunks)))):
        return None
    ids, distinct = numbered(column)
    wanted = pc.indices_nonzero(pc.match_substring_regex(distinct, _START))
    if not len(wanted):
        return None
    return (
        ids,
        distinct,
        dict(zip(wanted.to_pylist(), distinct.take(wanted).to_pylist(), strict=True)),
    )


def _may_hold_lists(texts: "pa.Array") -> bool:
    """A quick look at the bytes, so that plain labels cost next to nothing."""
    offsets, octets = text_buffers(texts)
    for start in range(offsets[0], offsets[-1], 1 << 20):
        data = octets[start : min(offsets[-1], start + (1 << 20) + 1)].tobytes()
        if b"[" in data or b"{" in data or (b"(" in data and (b'("' in data or b"(0" in data)):
            return True
    return False


def _as_lists(distinct: "pa.Array", lists: dict[int, list[str | None]]) -> "pa.ChunkedArray":
    """A list for each label. One that is none stands alone in it."""
    cells = [lists.get(at, [label]) for at, label in enumerate(distinct.to_pylist())]
    offsets = np.cumsum([0, *map(len, cells)], dtype=np.int64)
    elements = arrow_texts(element or "" for cell in cells for element in cell)
    kind, buffers = pa.large_list(elements.type), [None, pa.py_buffer(offsets)]
    return pa.chunked_array([pa.Array.from_buffers(kind, len(cells), buffers, children=[elements])])
