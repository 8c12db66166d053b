"""Lists that were saved as text, such as ``['a', 'b']``, which give an edge for each element.

With every element in quotes, text is surely a list. Without, ``[a, b]`` may be a title and
``[bot]`` a name, so those are lists only in a column that holds nothing else.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.errors import quote, warn
from tbfc._base.interrupts import run_in_worker, until_abandoned
from tbfc._base.lazy import pc
from tbfc._input.columns.arrow import arrow_texts, is_text, take, text_buffers
from tbfc._input.columns.compact import Compact, expanded
from tbfc._input.columns.labels import numbered
from tbfc._input.columns.list_text import ParsedList, parse_list
from tbfc._input.columns.missing import PLACEHOLDERS, is_missing
from tbfc._input.columns.nesting import unnest
from tbfc._input.columns.table import LISTED_TIME, Column, RowError, Table
from tbfc._input.options import Options

#: For Arrow, which finds the few labels that are worth a look.
_START = r'^\s*([\[{]|c\("|character\(0\)|set\(\))'
_CALL = re.compile(rb'\(["0)]')
#: Such a list is more likely to be one place, by its coordinates, than several ids.
_FRACTION = re.compile(r"-?\d+\.0*[1-9]\d*")
_SEVERAL = re.compile(r"\s*\[\s*[\[{(].*[\]})]\s*\]\s*", re.DOTALL)
#: NumPy prints only the ends of a long array.
_LEFT_OUT = re.compile(r"""['"\d.]\s+\.\.\.\s+[-'"\d]""")

_JOINED_CELLS = 4096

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
            time = _parsed("time", expanded(table.time), options, whole_column=whole_column)
            wanted = [(at, ()) for at in range(3)]
            found = run_in_worker(
                len(table), unnest, [*map(expanded, (upper, lower, time))], wanted
            )
            if table.marks is not None and found.counts is not None:
                _check_times_are_single(table.marks, found.counts)
            table, note = table.with_rows(*found), _NOTE + _KEEP
    if table.marks is None:
        return table
    return replace(table, origin=replace(table.origin, notes=(*table.origin.notes, note)))


def _check_times_are_single(marks: NDArray[np.uint8], counts: NDArray[np.int64]) -> None:
    if (crossed := (marks & LISTED_TIME > 0) & (counts > 1)).any():
        problem = "a list that is text cannot be paired with a real list of times: make both real"
        raise RowError(int(crossed.argmax()), problem)


class _Labels(NamedTuple):
    """A column's labels, of which some start as a list does."""

    #: For each row, its place in `distinct`.
    ids: NDArray[Any]
    distinct: Any
    #: Those that do, by their places.
    texts: dict[int, str]

    def error(self, at: int, problem: str) -> RowError:
        return RowError(int(np.argmax(self.ids == at)), f"{quote(self.texts[at])} {problem}")

    def has_others(self, lists: Collection[int], missing_labels: Collection[str]) -> bool:
        """Whether it holds anything but those `lists` and missing values."""
        others = (self.distinct[at] for at in range(len(self.distinct)) if at not in lists)
        values = (other.as_py() if isinstance(other, pa.Scalar) else other for other in others)
        return not all(is_missing(v) or str(v) in (*PLACEHOLDERS, *missing_labels) for v in values)


def _parsed(layer: str, column: Column, options: Options, *, whole_column: bool) -> Column:
    """The column with real lists in it, or the same object if it has none."""
    if not (labels := run_in_worker(len(column), _labels_to_try, column)):
        return column
    tried = {at: text for at, text in labels.texts.items() if text not in options.missing_labels}
    found = run_in_worker(len(tried), _lists_among, tried)
    if options.split_lists is None:
        found = _surely_lists(layer, labels, found, options, whole_column=whole_column)
    if several := next(filter(_SEVERAL.fullmatch, tried.values()), None):
        warn(
            f"{quote(several)} in the {layer} layer is a list of objects or lists, and is read as "
            "one label; save such data as JSON Lines or Parquet, whose fields can be named"
        )
    if not (lists := {at: elements for at, (elements, _) in found.items()}):
        return column
    for at in lists:
        if _LEFT_OUT.search(tried[at]) and not found[at][1]:
            raise labels.error(at, "is a list that NumPy cut short: save it with .tolist()")
    if isinstance(column, list):
        return [lists.get(at, cell) for at, cell in zip(labels.ids.tolist(), column, strict=True)]
    return take(_as_lists(labels.distinct, lists), labels.ids)


def _surely_lists(
    layer: str,
    labels: _Labels,
    found: dict[int, ParsedList],
    options: Options,
    *,
    whole_column: bool,
) -> dict[int, ParsedList]:
    """Those of `found` to split, with a word to the user where that is in doubt."""
    remedy = "say which with split_lists (--split-lists or --no-split-lists)"
    sure = {at: one for at, one in found.items() if one[1]}
    doubtful = next((at for at, one in found.items() if at not in sure and one[0][1:]), None)
    if doubtful is None:
        are_empty = sure and not any(elements for elements, _ in sure.values())
        if are_empty and labels.has_others(found, options.missing_labels):
            example = quote(labels.texts[min(sure)])
            warn(f"{example} in the {layer} layer may be a label, but gives no edge; {remedy}")
        return sure
    is_a_place = layer != "time" and any(
        _FRACTION.fullmatch(e or "") for one in found.values() for e in one[0] if not one[1]
    )
    if is_a_place or labels.has_others(found, options.missing_labels):
        example = quote(labels.texts[doubtful])
        warn(f"{example} in the {layer} layer may be a list, and is read as one label; {remedy}")
        return sure
    if not whole_column:
        problem = f"may be a list or one label, which only a whole file shows: {remedy}"
        raise labels.error(doubtful, problem)
    return found


def _lists_among(texts: dict[int, str]) -> dict[int, ParsedList]:
    parsed = map(parse_list, until_abandoned(list(texts.values())))
    return {at: found for at, found in zip(texts, parsed, strict=True) if found}


def _labels_to_try(column: Column) -> _Labels | None:
    if isinstance(column, list):
        starts = re.compile(_START).match
        if not any(map(starts, _texts_with_brackets(column))):
            return None
        known: dict[Any, int] = {}
        keys = (cell if isinstance(cell, str) or is_missing(cell) else 0 for cell in column)
        ids = np.array([known.setdefault(key, len(known)) for key in keys])
        texts = {at: str(key) for key, at in known.items() if isinstance(key, str) and starts(key)}
        return _Labels(ids, list(known), texts)
    if not is_text(column):
        return None
    chunks = [column.labels] if isinstance(column, Compact) else column.chunks
    if not any(map(_may_hold_lists, filter(len, chunks))):
        return None
    ids, distinct = numbered(column)
    wanted = pc.indices_nonzero(pc.match_substring_regex(distinct, _START))
    if not len(wanted):
        return None
    texts = dict(zip(wanted.to_pylist(), distinct.take(wanted).to_pylist(), strict=True))
    return _Labels(ids, distinct, texts)


def _texts_with_brackets(cells: list[Any]) -> Iterator[str]:
    """Or with one nearby. To search many at once spares plain labels a pattern each."""
    for start in range(0, len(cells), _JOINED_CELLS):
        texts = [cell for cell in cells[start : start + _JOINED_CELLS] if isinstance(cell, str)]
        joined = "".join(texts)
        if "[" in joined or "{" in joined or "(" in joined:
            yield from texts


def _may_hold_lists(texts: "pa.Array") -> bool:
    """A quick look at the bytes, so that plain labels cost next to nothing."""
    offsets, octets = text_buffers(texts)
    for start in range(offsets[0], offsets[-1], 1 << 20):
        data = octets[start : min(offsets[-1], start + (1 << 20) + 1)].tobytes()
        if b"[" in data or b"{" in data or (b"(" in data and _CALL.search(data)):
            return True
    return False


def _as_lists(distinct: "pa.Array", lists: dict[int, list[str | None]]) -> "pa.ChunkedArray":
    """A list for each label. One that is none stands alone in it."""
    cells = [lists.get(at, [label]) for at, label in enumerate(distinct.to_pylist())]
    offsets = np.cumsum([0, *map(len, cells)], dtype=np.int64)
    elements = arrow_texts(element or "" for cell in cells for element in cell)
    kind, buffers = pa.large_list(elements.type), [None, pa.py_buffer(offsets)]
    return pa.chunked_array([pa.Array.from_buffers(kind, len(cells), buffers, children=[elements])])
