"""From a batch of edges, in any of its forms, to three lists."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from tbfc._base.errors import InputError, collecting_warnings, warn
from tbfc._base.timeline import Kind
from tbfc._input.columns.arrow import integers, is_text, python_values
from tbfc._input.columns.build import encode_rows
from tbfc._input.columns.input_warnings import warn_of_labels
from tbfc._input.columns.labels import Vertices
from tbfc._input.columns.lists import split_lists
from tbfc._input.columns.skipping import Skipped, report_skipped
from tbfc._input.columns.table import Column, ColumnNames, RowError, Table
from tbfc._input.formats.frames import is_frame, table_of_frame
from tbfc._input.formats.memory import table_of_arrays, table_of_edges
from tbfc._input.options import GivenColumns, Options

Columns: TypeAlias = tuple[Column, Column, Column]

NO_COLUMNS = GivenColumns(None, None, None)


class Batch(NamedTuple):
    upper: list[Hashable]
    lower: list[Hashable]
    ticks: list[int]
    #: Ticks in 1 of the user's numbers or, for the other kinds, in a second.
    scale: int
    kind: Kind
    #: Each edge's row in the table.
    rows: Sequence[int]
    skipped: Sequence[Skipped] = ()
    #: As in `Origin`.
    is_checked: bool = False


class BatchReader:
    """Reads the batches of one stream alike, and warns of each thing once."""

    def __init__(self, options: Options) -> None:
        self.options = options
        #: Of the last frame. The next may have its columns in another order.
        self._columns: ColumnNames | None = None
        #: For each layer that has had no warning, whether its last column held text.
        self._had_text: dict[str, bool | None] = {"upper": None, "lower": None}
        self._has_warned_of_lists = False

    def read(self, edges: Any, given: GivenColumns) -> tuple[Batch, Callable[[int], str]]:
        """The batch, and what names one of its rows in a message."""
        found = self._table(edges, given)
        if isinstance(found, Table):
            table = found
        elif batch := self._as_they_are(*found):
            return batch, Table.locate
        else:
            table = Table(*found)
        try:
            # A frame's cells may be lists, unlike an edge's labels.
            table = self.split(table) if table is found else table
            batch = self.convert(table)
        except RowError as error:
            raise error.located(table.locate) from None
        if batch.skipped:
            report_skipped(batch.skipped, len(batch.rows))
        self._columns = table.origin.columns or self._columns
        return batch, table.locate

    def split(self, table: Table) -> Table:
        """With a row for each element of a list. Raises a `RowError`."""
        with collecting_warnings() as warnings:
            table = split_lists(table, self.options, whole_column=False)
        if warnings and not self._has_warned_of_lists:
            self._has_warned_of_lists = True
            warn(warnings[0])
        return table

    def _table(self, edges: Any, given: GivenColumns) -> Table | Columns:
        """A table if it came as columns. Triples seldom need one, which is slow to make."""
        is_plain = type(edges) in (list, tuple)
        if not is_plain and (isinstance(edges, Mapping) or is_frame(edges)):
            options = self.options if given == NO_COLUMNS else self.options.with_columns(given)
            return table_of_frame(edges, options, self._columns)
        if given != NO_COLUMNS:
            raise InputError("upper, lower and time name a frame's columns, but this is no frame")
        if (is_plain or isinstance(edges, tuple)) and len(edges) == 3:
            if not (any(map(_is_row, edges)) if type(edges) is list else _is_row(edges[2])):
                return [edges[0]], [edges[1]], [edges[2]]
            if isinstance(edges, tuple) and all(map(_is_array, edges)):
                return table_of_arrays(*edges)
        table = table_of_edges(edges)
        return table.upper, table.lower, table.time

    def _as_they_are(self, upper: Column, lower: Column, time: Column) -> Batch | None:
        """The batch, if it is lists of integers and plain text that no rule changes."""
        if not (type(upper) is type(lower) is type(time) is list):
            return None
        if self.options.time_format or self.options.missing_labels:
            return None
        for tick in time:
            if type(tick) is not int:
                return None
        for label in upper + lower:
            if not (type(label) is int or (type(label) is str and label.strip())):
                return None
        return Batch(upper, lower, time, 1, Kind.NUMBER, range(len(time)))

    def convert(self, table: Table) -> Batch:
        """Raises a `RowError` for a bad row."""
        columns = table.columns
        if all(isinstance(column, list) or _is_of_integers(column) for column in columns) and (
            batch := self._as_they_are(*map(_listed, columns))
        ):
            self._check_labels(table.upper, table.lower)
            return batch

        # A batch cannot settle for the next one whether the day or the month comes first.
        encoded = encode_rows(columns, table, self.options, whole_column=False)
        self._check_labels(encoded.upper.labels, encoded.lower.labels)
        uppers, lowers = _labels(encoded.upper), _labels(encoded.lower)
        ticks, rows = encoded.ticks.tolist(), np.flatnonzero(encoded.complete).tolist()
        scale, kind = encoded.scale, encoded.kind
        return Batch(uppers, lowers, ticks, scale, kind, rows, encoded.skipped)

    def _check_labels(self, upper: Column, lower: Column) -> None:
        for layer, labels in (("upper", upper), ("lower", lower)):
            if layer not in self._had_text or isinstance(labels, list) or not len(labels):
                continue
            had_text, has_text = self._had_text.pop(layer, None), is_text(labels)
            if had_text not in (None, has_text):
                warn(
                    f"the {layer} labels are text in only some batches, "
                    "and 7 and '7' are two vertices"
                )
            elif not warn_of_labels(layer, labels):
                self._had_text[layer] = has_text


def _is_of_integers(column: Column) -> bool:
    if not isinstance(column, pa.ChunkedArray):
        return False
    return pa.types.is_integer(column.type) and not column.null_count


def _listed(column: Column) -> Any:
    return (
        column
        if isinstance(column, list)
        else integers(column, np.dtype(str(column.type)).type).tolist()
    )


def _is_row(value: object) -> bool:
    return not isinstance(value, (int, str)) and isinstance(value, Iterable)


def _is_array(value: object) -> bool:
    return hasattr(value, "shape") or isinstance(value, pa.Array | pa.ChunkedArray)


def _labels(layer: Vertices) -> list[Hashable]:
    labels = python_values(layer.labels)
    return [labels[at] for at in layer.ids.tolist()]
