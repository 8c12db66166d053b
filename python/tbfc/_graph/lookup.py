"""From row numbers back to the user's labels and times, and from labels to vertex ids."""

import numbers
from collections.abc import Hashable, Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.errors import InputError, quote
from tbfc._base.lazy import pc
from tbfc._base.results import Edge
from tbfc._input.columns.arrow import arrow_view, digits_as, one_array, python_value, take
from tbfc._input.columns.edges import Edges
from tbfc._input.columns.missing import is_missing
from tbfc._input.columns.table import Column

LayerName: TypeAlias = Literal["upper", "lower"]

ROW_COLUMNS = ("row1", "row2", "row3", "row4")
BATCH_SCHEMA = pa.schema([("type", pa.int8()), *((name, pa.int32()) for name in ROW_COLUMNS)])

#: For each column of an annotated batch but ``type``, the table that its values come from.
_SOURCES = {
    **dict.fromkeys(("u", "w"), "upper"),
    **dict.fromkeys(("v", "x"), "lower"),
    **dict.fromkeys(("time1", "time2", "time3", "time4"), "time"),
    **dict.fromkeys(ROW_COLUMNS, "row"),
}
#: Those that follow where the user's records held lists.
_RECORD_SOURCES = dict.fromkeys(("record1", "record2", "record3", "record4"), "record")

_ARROW_HOLDS = (str, bytes, int, float, date, datetime, timedelta, np.number, np.datetime64)


class Lookup:
    """A graph's edges by row number. Each table is built when it is first needed."""

    def __init__(self, edges: Edges) -> None:
        self._edges = edges
        self._tables: dict[str, pa.Array] = {}
        self.row_count = int(edges.rows.max()) + 1 if len(edges.rows) else 0
        self.sources = _SOURCES if edges.records is None else _SOURCES | _RECORD_SOURCES

    def edges(self, rows: Iterable[int]) -> list[Edge]:
        return [
            Edge(
                python_value(self._edges.upper_labels, int(self._upper[row])),
                python_value(self._edges.lower_labels, int(self._lower[row])),
                self._time(row),
            )
            for row in self._checked_rows(rows)
        ]

    def records(self, rows: Iterable[int]) -> list[int]:
        return list(self.records_of(np.array(self._checked_rows(rows), np.uint32)).tolist())

    def records_of(self, rows: NDArray[np.uint32]) -> NDArray[np.uint32]:
        return rows if self._edges.records is None else self._edges.records[rows]

    def annotate(self, batch: Any) -> Any:
        names = batch.schema.names if isinstance(batch, pa.RecordBatch | pa.Table) else []
        if not set(BATCH_SCHEMA.names) <= set(names):
            raise InputError("expected an Arrow batch or table with columns type and row1 to row4")
        rows = [self._checked(batch[name]) for name in ROW_COLUMNS]
        tables, columns = self.tables, {"type": batch["type"]}
        for name, cells in self.cells(rows).items():
            columns[name] = (
                batch[name] if name in ROW_COLUMNS else take(tables[self.sources[name]], cells)
            )
        return type(batch).from_pydict(columns)

    def cells(self, rows: list[NDArray[np.int32]]) -> dict[str, NDArray[np.int32]]:
        """For butterflies given as four columns of rows, each value's place in its source."""
        vertices = []
        for ids in (self._upper, self._lower):
            first, second, third = (ids.take(column) for column in rows[:3])
            # Each vertex has two of the four edges, so the other one is among the first three.
            vertices += [first, np.where(second != first, second, third)]
        return dict(zip(self.sources, [*vertices, *rows, *rows, *rows], strict=False))

    @property
    def tables(self) -> dict[str, "pa.Array"]:
        """Labels by id, and times and any records by row."""
        tables = {str(name): self._table(name) for name in ("upper", "lower", "time")}
        if (records := self._edges.records) is not None:
            tables["record"] = arrow_view(pa.int32(), len(records), records)
        return tables

    def _table(self, name: Literal[LayerName, "time"]) -> "pa.Array":
        if name not in self._tables:
            column = self._times if name == "time" else self.labels(name)
            self._tables[name] = as_arrow(column, are_labels=name != "time")
        return self._tables[name]

    def labels(self, layer: LayerName) -> Column:
        return self._edges.upper_labels if layer == "upper" else self._edges.lower_labels

    def labels_of(self, layer: LayerName, ids: NDArray[np.uint32]) -> "pa.Array":
        return take(self._table(layer), ids)

    def times_of(self, rows: NDArray[np.uint32]) -> "pa.Array":
        return take(self._table("time"), rows)

    def columns_of(self, rows: NDArray[Any]) -> dict[str, "pa.Array"]:
        """As `edges`, but in columns, and for rows that are known to be edges."""
        return {
            "upper": self.labels_of("upper", self._upper[rows]),
            "lower": self.labels_of("lower", self._lower[rows]),
            "time": self.times_of(rows),
        }

    def find(self, layer: LayerName, label: object) -> int | None:
        """The id of the vertex with this label, or with this text for it in a table."""
        labels = self.labels(layer)
        label = label.as_py() if isinstance(label, pa.Scalar) else label
        try:
            if isinstance(labels, list):
                is_spelled = isinstance(label, str) and label not in labels
                return (as_arrow(labels).to_pylist() if is_spelled else labels).index(label)
            found = int(labels.index(pa.scalar(label, labels.type)).as_py())
            # Arrow would also take 7.5 for 7, and bytes for text.
            return found if found >= 0 and labels[found].as_py() == label else None
        except (ValueError, TypeError, OverflowError, pa.ArrowException):
            return None

    def find_all(self, layer: LayerName, wanted: list[Any]) -> list[int | None]:
        """As `find` for each, but in one pass over the layer where the labels are of its type."""
        labels, known = self.labels(layer), {}
        wanted = [label.as_py() if isinstance(label, pa.Scalar) else label for label in wanted]
        with suppress(ValueError, TypeError, OverflowError, pa.ArrowException):
            if isinstance(labels, list):
                known = {label: at for at, label in enumerate(labels)}
            else:
                ids = pc.indices_nonzero(pc.is_in(labels, pa.array(wanted, labels.type)))
                known = dict(zip(labels.take(ids).to_pylist(), ids.to_pylist(), strict=True))
        return [
            known[label]
            if isinstance(label, Hashable) and label in known
            else self.find(layer, label)
            for label in wanted
        ]

    def _checked_rows(self, rows: Iterable[int]) -> list[int]:
        if isinstance(rows, pa.Array | pa.ChunkedArray):
            rows = rows.to_pylist()
        if isinstance(rows, str | bytes) or not isinstance(rows, Iterable):
            raise InputError(f"expected row numbers, such as butterfly.rows, not {quote(rows)}")
        checked: list[int] = []
        for row in rows:
            if isinstance(row, bool) or not isinstance(row, numbers.Integral):
                raise InputError(f"a row number is a whole number, not {quote(row)}")
            checked.append(at := int(row))
            if not 0 <= at < self.row_count or self._upper[at] < 0:
                raise InputError(f"row {quote(at)} is not an edge of this graph")
        return checked

    def _checked(self, column: Any) -> NDArray[np.int32]:
        if column.null_count or not pa.types.is_integer(column.type):
            raise InputError("row numbers must be whole numbers")
        rows = np.asarray(column)
        if len(rows) and not (
            0 <= rows.min() <= rows.max() < self.row_count and self._upper.take(rows).min() >= 0
        ):
            self._checked_rows(rows)  # Raises for the first bad one.
        return rows.astype(np.int32, copy=False)

    def _by_row(self, values: NDArray[Any], dtype: type) -> NDArray[Any]:
        """-1 stands where a row was skipped or dropped."""
        by_row: NDArray[Any] = np.full(self.row_count, -1, dtype)
        by_row[self._edges.rows] = values
        return by_row

    @cached_property
    def _upper(self) -> NDArray[np.int32]:
        return self._by_row(self._edges.upper, np.int32)

    @cached_property
    def _lower(self) -> NDArray[np.int32]:
        return self._by_row(self._edges.lower, np.int32)

    def _time(self, row: int) -> Any:
        if isinstance(self._edges.written_times, pa.DataType):
            return str(self._ticks[row])
        return python_value(self._times, row)

    @cached_property
    def _ticks(self) -> NDArray[np.int64]:
        return self._by_row(self._edges.timeline.ticks[self._edges.order], np.int64)

    @cached_property
    def _times(self) -> Column:
        written = self._edges.written_times
        if written is None or isinstance(written, pa.DataType):
            return digits_as(pa.int64() if written is None else written, self._ticks)
        return written


def as_arrow(column: Column, *, are_labels: bool = True) -> "pa.Array":
    """One array. Python values that no Arrow type holds exactly become text."""
    if not isinstance(column, list):
        return one_array(column)
    values = [None if is_missing(value) else value for value in column]
    values = [v.item() if isinstance(v, np.integer | np.character) else v for v in values]
    types = {type(value) for value in values} - {type(None)}
    if len(types) == 1 and issubclass(next(iter(types)), _ARROW_HOLDS):
        try:
            array = pa.array(values)
            if isinstance(array, pa.Array) and array.to_pylist() == values:
                return array
        except (ValueError, TypeError, OverflowError, pa.ArrowException):
            pass
    # Beside text, `repr` keeps the labels 7 and "7" apart.
    spell = repr if are_labels and any(issubclass(kind, str) for kind in types) else str
    return pa.array(
        [None if value is None else spell(value) for value in values], pa.large_string()
    )
