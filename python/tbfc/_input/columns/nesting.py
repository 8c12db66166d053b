"""The values inside objects and lists, with a row for each element of a list.

It works alike on Arrow's columns and on lists of Python values. An empty list keeps one row, with
no values, so the rows are those that ``explode`` gives in pandas.
"""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base import limits
from tbfc._base.lazy import pc
from tbfc._input.columns.arrow import decoded, integers, take
from tbfc._input.columns.missing import is_missing
from tbfc._input.columns.table import EMPTY_LIST, LISTED_TIME, Column, RowError

#: The keys that lead from a cell to a value in it. Lists on the way take no key.
Path: TypeAlias = tuple[str, ...]

#: A tuple is none, since it may be a label.
_LISTS = (list, set, np.ndarray)
_ARROW_LISTS = (
    *(pa.types.is_list, pa.types.is_large_list, pa.types.is_fixed_size_list),
    *(pa.types.is_list_view, pa.types.is_large_list_view),
)
#: Of the wanted values, the first two are vertices, and the others are the time or its parts.
_FIRST_TIME = 2
_SAMPLED_ELEMENTS = 1000

TOO_DEEP = f"it is nested deeper than the limit of {limits.MAX_DEPTH} levels"
TOO_LONG = f"the lists give over {limits.MAX_LIST_EDGES:,} edges, which is the limit for one record"


class Unnested(NamedTuple):
    columns: list[Column]
    #: The rows of each record. None if there was no list.
    counts: NDArray[np.int64] | None
    #: For each row, as in a `Table`, but without `SAME_RECORD`.
    marks: NDArray[np.uint8]


class _Rows(NamedTuple):
    """Some of the wanted values, by their numbers. The rest is None until a list is met."""

    values: dict[int, Column]
    #: How many rows each cell gives.
    counts: Any = None
    #: For each row, its place in `values`, or -1.
    picks: Any = None
    marks: Any = None


def unnest(columns: Sequence[Column], wanted: Sequence[tuple[int, Path]]) -> Unnested:
    """The values at each `wanted` path in one of the `columns`. Raises a `RowError`.

    Values in one list stay together, as do a list of times and the lists beside it. Two other
    lists give every pair of their elements.

    >>> posts = [[{"tags": ["a", "b"], "at": 1}, {"tags": [], "at": 2}]]
    >>> unnest([["ann"], posts], [(0, ()), (1, ("tags",)), (1, ("at",))]).columns
    [['ann', 'ann', 'ann'], ['a', 'b', None], [1, 1, 2]]
    """
    if not any(path or _may_be_listed(columns[at]) for at, path in wanted):
        return Unnested([_plain(columns[at]) for at, _ in wanted], None, np.zeros(0, np.uint8))
    by_column: dict[int, dict[int, Path]] = {}
    for number, (at, path) in enumerate(wanted):
        by_column.setdefault(at, {})[number] = path
    rows = _side_by_side([_walk(columns[at], paths, 0) for at, paths in by_column.items()])
    found = [rows.values[number] for number in range(len(wanted))]
    if rows.counts is None:
        return Unnested(found, None, np.zeros(0, np.uint8))
    found = [take(column, rows.picks[number]) for number, column in enumerate(found)]
    return Unnested(found, rows.counts, rows.marks)


def is_list_type(kind: "pa.DataType") -> bool:
    return kind.num_fields > 0 and any(test(kind) for test in _ARROW_LISTS)


def paths_in(values: Iterable[Any]) -> list[Path]:
    """The paths to the plain values in these cells. A cell that is one has the empty path."""
    has_value: dict[Path, bool] = {}

    def visit(value: Any, path: Path, depth: int) -> None:
        if depth > limits.MAX_DEPTH:
            has_value[path] = True  # Whoever reads it is told of the limit.
        elif isinstance(value, Mapping):
            for key, inner in value.items():
                if isinstance(key, str):
                    visit(inner, (*path, key), depth + 1)
        elif _is_list(value) and len(value):
            for element in itertools.islice(value, _SAMPLED_ELEMENTS):
                visit(element, path, depth + 1)
        elif not has_value.get(path):
            has_value[path] = not (_is_list(value) or is_missing(value))

    for value in values:
        visit(value, (), 0)
    # What is null in one record and an object in another is an object.
    objects = {path[:length] for path in has_value for length in range(len(path))} | {()}
    return [path for path, is_plain in has_value.items() if is_plain or path not in objects]


def paths_in_type(kind: "pa.DataType", above: Path = (), depth: int = 0) -> Iterator[Path]:
    """As `paths_in`. A map's keys are not in its type."""
    if depth > limits.MAX_DEPTH:
        yield above
    elif pa.types.is_struct(kind):
        for field in kind:
            yield from paths_in_type(field.type, (*above, field.name), depth + 1)
    elif is_list_type(kind):
        yield from paths_in_type(kind.value_type, above, depth + 1)
    elif not pa.types.is_map(kind):
        yield above


def _walk(column: Column, paths: dict[int, Path], depth: int) -> _Rows:
    column = _plain(column)
    if depth > limits.MAX_DEPTH and len(column):
        raise RowError(0, TOO_DEEP)
    if found := _elements(column):
        lengths, elements = found
        _check_counts(lengths)
        ends = np.cumsum(np.maximum(lengths, 0))
        try:
            inner = _walk(elements, paths, depth + 1)
        except RowError as error:
            error.row = int(np.searchsorted(ends, error.row, "right"))
            raise
        return _within_lists(_indexed(inner), lengths, ends)
    parts, by_key = [], dict[str, dict[int, Path]]()
    for number, path in paths.items():
        if path:
            by_key.setdefault(path[0], {})[number] = path[1:]
        else:
            parts.append(_Rows({number: column}))
    parts += [_walk(_field(column, key), inner, depth + 1) for key, inner in by_key.items()]
    return _side_by_side(parts)


def _plain(column: Column) -> Column:
    return column if isinstance(column, list) else decoded(column)


def _may_be_listed(column: Column) -> bool:
    if isinstance(column, list):
        return any(issubclass(kind, _LISTS) for kind in set(map(type, column)))
    return is_list_type(column.type) or pa.types.is_dictionary(column.type)


def _is_list(value: object) -> bool:
    return isinstance(value, _LISTS) and getattr(value, "ndim", 1) > 0


def _elements(column: Column) -> tuple[NDArray[np.int64], Column] | None:
    """If there are lists: their lengths, with -1 for null, and all their elements."""
    if not isinstance(column, list):
        if not is_list_type(column.type):
            return None
        lengths = integers(pc.list_value_length(column).cast(pa.int64()), np.int64, -1)
        return lengths, pc.list_flatten(column)
    if not (_may_be_listed(column) and any(map(_is_list, column))):
        return None
    cells = [
        sorted(cell, key=str) if isinstance(cell, set) else cell if _is_list(cell) else (cell,)
        for cell in column
    ]
    lengths = np.fromiter(map(len, cells), np.int64, len(cells))
    _check_counts(lengths)
    return lengths, [element for cell in cells for element in cell]


def _field(column: Column, key: str) -> Column:
    if isinstance(column, list):
        return [cell.get(key) if isinstance(cell, Mapping) else None for cell in column]
    if pa.types.is_map(column.type):
        return pc.map_lookup(column, key, "last")
    if pa.types.is_struct(column.type) and (found := column.type.get_all_field_indices(key)):
        return pc.struct_field(column, found[-1:])
    return pa.chunked_array([pa.nulls(len(column), pa.string())])


def _check_counts(counts: NDArray[Any]) -> None:
    if len(counts) and counts.max() > limits.MAX_LIST_EDGES:
        raise RowError(int(np.argmax(counts > limits.MAX_LIST_EDGES)), TOO_LONG)
    if counts.sum() > limits.MAX_EDGES:
        problem = f"with its lists there are over {limits.MAX_EDGES:,} edges, too many for a graph"
        raise RowError(int(np.argmax(np.cumsum(counts) > limits.MAX_EDGES)), problem)


def _indexed(rows: _Rows) -> _Rows:
    if rows.counts is not None:
        return rows
    size = len(next(iter(rows.values.values())))
    picks = dict.fromkeys(rows.values, np.arange(size, dtype=np.int32))
    return _Rows(rows.values, np.ones(size, np.int64), picks, np.zeros(size, np.uint8))


def _within_lists(inner: _Rows, lengths: NDArray[np.int64], ends: NDArray[np.int64]) -> _Rows:
    """From the rows of the elements to those of their lists."""
    filled = np.diff(np.concatenate([[0], np.cumsum(inner.counts)])[ends], prepend=0)
    counts = np.maximum(filled, 1)
    _check_counts(counts)
    is_element = np.repeat(filled > 0, counts)
    marks = np.repeat((lengths == 0) * EMPTY_LIST, counts)
    marks[is_element] = inner.marks
    picks = {number: np.full(len(marks), -1, np.int32) for number in inner.picks}
    for number, own in picks.items():
        own[is_element] = inner.picks[number]
    return _Rows(inner.values, counts, picks, marks)


def _side_by_side(parts: list[_Rows]) -> _Rows:
    """The rows that combine those of several fields of one object."""
    if len(parts) == 1:
        return parts[0]
    values = {number: column for part in parts for number, column in part.values.items()}
    if all(part.counts is None for part in parts):
        return _Rows(values)
    parts = list(map(_indexed, parts))
    sizes = np.array([part.counts for part in parts])
    paired = (sizes[[min(part.values) >= _FIRST_TIME for part in parts]] > 1).any(axis=0)
    longest = sizes.max(axis=0)
    if (uneven := paired & ((sizes > 1) & (sizes < longest)).any(axis=0)).any():
        problem = "its list of times and the list beside it differ in length"
        raise RowError(int(uneven.argmax()), problem)
    counts = np.where(paired, longest, sizes.prod(axis=0, dtype=float))
    _check_counts(counts)
    counts = counts.astype(np.int64)

    def spread(by_cell: NDArray[Any]) -> NDArray[np.int32]:
        return np.repeat(by_cell.astype(np.int32), counts)

    within = np.arange(counts.sum(), dtype=np.int32) - spread(np.cumsum(counts) - counts)
    picks: dict[int, Any] = {}
    marks, stride = np.repeat(paired * LISTED_TIME, counts), counts
    for part in parts:
        stride = np.where(paired, 1, stride // part.counts)
        rows = spread(np.cumsum(part.counts) - part.counts)
        if len(part.marks) > len(counts):
            rows += within // spread(stride) % spread(part.counts)
        picks |= {number: own[rows] for number, own in part.picks.items()}
        marks |= part.marks[rows]
    return _Rows(values, counts, picks, marks)
