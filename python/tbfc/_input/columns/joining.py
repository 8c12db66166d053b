"""One table from the blocks of a file, and from several files."""

import bisect
import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from tbfc._base.errors import InputError
from tbfc._input.columns.arrow import TEXT_TYPES, is_clock, is_text, python_values
from tbfc._input.columns.compact import expanded, joined_if_compact
from tbfc._input.columns.table import Column, Origin, RowError, Table
from tbfc._input.options import Options

_NOTED_FILES = 5


class JoinedFiles:
    """Files that are read as one, in order."""

    def __init__(self, options: Options) -> None:
        #: For the next file. It may order its columns differently, so they are not guessed again.
        self.options = options
        #: About the files as a whole.
        self.notes: tuple[str, ...] = ()
        #: For each of the three columns, its types in the files.
        self._types: tuple[list[Any], ...] = ([], [], [])
        self._origins: list[Origin] = []
        #: For each file, whether the columns were settled before it.
        self._has_columns: list[bool] = []
        self._first_with_rows: Origin | None = None

    def add(self, origin: Origin, types: Sequence[Any]) -> None:
        """Take note of the next file. `types` are its `Table.types`."""
        if types:
            first = self._first_with_rows = self._first_with_rows or origin
            if (first.columns is None) != (origin.columns is None):
                raise InputError(f"{origin.files[0]}: its format is not that of {first.files[0]}")
            for known, kind in zip(self._types, types, strict=True):
                if kind not in known:
                    known.append(kind)
        self._origins.append(origin)
        self._has_columns.append(None not in self.options.columns)
        self.options = self.options.after(origin.columns)

    @property
    def origin(self) -> Origin:
        units = {origin.time_unit for origin in self._origins}
        return replace(
            self._origins[0],
            files=tuple(file for origin in self._origins for file in origin.files),
            notes=(*self.notes, *self._notes_of_files()),
            nested=tuple(dict.fromkeys(name for origin in self._origins for name in origin.nested)),
            time_unit=units.pop() if len(units) == 1 else None,
            may_be_unix_time=all(origin.may_be_unix_time for origin in self._origins),
        )

    def _notes_of_files(self) -> list[str]:
        """A folder may have thousands of files, with a note on each."""
        notes: dict[str, bool] = {}
        for at, origin in enumerate(self._origins):
            for note in origin.notes:
                is_own = note.startswith(origin.files[0])
                if is_own or not (at and self._has_columns[at]):  # The columns had their note.
                    notes[note] = is_own and at >= _NOTED_FILES
        late = [note for note, is_late in notes.items() if is_late]
        more = [f"and {len(late) - 1:,} more notes on single files"] if late[1:] else []
        return [note for note, is_late in notes.items() if not is_late] + late[:1] + more

    def join(self, tables: Sequence[Table]) -> Table:
        """`tables` are those of the files. What was since learnt of their origins counts."""
        self._origins = [table.origin for table in tables]
        return join_tables([_in_common_types(self._types, table) for table in tables], self.origin)

    def converter(self) -> Callable[[Table], Table]:
        """In place of `join`: what makes each piece of a file as it would be among the others."""
        for layer, all_types in zip(("upper", "lower"), self._types, strict=False):
            types = [kind for kind in all_types if kind != pa.null()]
            # -1 and -1.0 are one vertex, whose text is that of the first.
            has_one_text = len(types) < 2 or _has_text(types) or _are_integers(types)
            if self.options.missing_labels and not has_one_text:
                raise InputError(
                    f"the {layer} vertex is {' and '.join(sorted(map(str, types)))} in different "
                    "files, so missing_labels (--missing-label) has no one spelling: give the "
                    "column one type"
                )
        return partial(_in_common_types, self._types)


def _in_common_types(types: Sequence[list[Any]], table: Table) -> Table:
    upper, lower, time = table.columns
    if len(types[2]) > 1 and not isinstance(time, list) and pa.types.is_floating(time.type):
        time = time.cast(pa.float64())  # As a narrow float becomes among Python's values.
    return replace(table, upper=_labels(upper, types[0]), lower=_labels(lower, types[1]), time=time)


def _labels(column: Column, types: list[Any]) -> Column:
    """Where one file holds ids as numbers and another as text, ``7`` in both is one vertex."""
    if len(types) < 2 or not len(column):
        return column
    column = expanded(column)
    if not _has_text(types):
        fit = _are_integers(types) and pa.uint64() not in types
        return column.cast(pa.int64()) if fit and not isinstance(column, list) else column
    if not isinstance(column, list) and (is_text(column) or pa.types.is_integer(column.type)):
        return column.cast(pa.large_string())
    return pa.chunked_array([[_text_of(value) for value in _values(column)]], pa.large_string())


def _has_text(types: list[Any]) -> bool:
    return any(kind in TEXT_TYPES for kind in types)


def _are_integers(types: list[Any]) -> bool:
    return all(kind is not None and pa.types.is_integer(kind) for kind in types)


def join_tables(tables: Sequence[Table], origin: Origin) -> Table:
    starts = [0, *itertools.accumulate(map(len, tables))]
    locators = [table.locate for table in tables]

    def locate(row: int) -> str:
        part = bisect.bisect_right(starts, row) - 1
        return locators[part](row - starts[part])

    upper, lower, time = map(join_columns, zip(*(table.columns for table in tables), strict=True))
    marks = None
    if any(table.marks is not None for table in tables):
        parts = [np.zeros(len(t), np.uint8) if t.marks is None else t.marks for t in tables]
        marks = np.concatenate(parts)
    bad = {
        start + row: problem
        for start, table in zip(starts, tables, strict=False)
        for row, problem in table.bad_rows.items()
    }
    return Table(upper, lower, time, locate, origin, marks, bad)


def join_columns(columns: Sequence[Column]) -> Column:
    parts = [part for part in columns if len(part)] or columns[:1]
    if compact := joined_if_compact(parts):
        return compact
    parts = _in_one_type(list(map(expanded, parts)))
    kind = getattr(parts[0], "type", None)
    if kind is not None and all(getattr(part, "type", None) == kind for part in parts):
        return pa.chunked_array([c for part in parts for c in getattr(part, "chunks", [])], kind)
    return [value for part in parts for value in _values(part)]


def _in_one_type(parts: Sequence[Any]) -> Sequence[Any]:
    """Text of both widths, and datetimes in several units, need not become Python's values."""
    types = {getattr(part, "type", None) for part in parts}
    common = []
    if types == {*TEXT_TYPES}:
        common = [pa.large_string()]
    elif len(types) > 1 and len(zones := {getattr(kind, "tz", kind) for kind in types}) == 1:
        common = [pa.timestamp(unit, *zones) for unit in ("us", "ns") if None not in types]
    for kind in common:
        with suppress(pa.ArrowInvalid):  # A digit would be lost, or a year not fit.
            return [part.cast(kind) for part in parts]
    return parts


def _text_of(value: Any) -> str | None:
    if value is None or value != value:
        return None
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _values(column: Column) -> list[Any]:
    if isinstance(column, list) or not is_clock(column):
        try:
            return python_values(column)
        except RowError as error:
            raise InputError(f"cannot join the files: {error.problem}") from None
    if getattr(column.type, "tz", None):
        return list(np.datetime_as_string(column.to_numpy(), timezone="UTC").tolist())
    return list(column.to_numpy())
