"""Butterflies as CSV, JSON Lines or Parquet, with the columns of `Graph.annotate`."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._listing import Columns, as_batch
from tbfc._lookup import BATCH_SCHEMA, SOURCES, Lookup
from tbfc.cli.cells import concatenate, csv_cells, json_cells
from tbfc.fast._bridge import native

_COLUMNS = {"type": "type", **SOURCES}

#: Batches are gathered into Parquet row groups of at least this many butterflies.
_ROW_GROUP = 1 << 17


def write_csv(
    file: BinaryIO, batches: Iterator[Columns], lookup: Lookup, *, escape_formulas: bool
) -> None:
    file.write(",".join(_COLUMNS).encode() + b"\n")
    cells = partial(csv_cells, escape_formulas=escape_formulas, terminal=file.isatty())
    _Lines(lookup, cells, ["", *"," * len(SOURCES)], "\n").write(file, batches)


def write_json_lines(file: BinaryIO, batches: Iterator[Columns], lookup: Lookup) -> None:
    prefixes = [f'{", " if at else "{"}"{name}": ' for at, name in enumerate(_COLUMNS)]
    cells = partial(json_cells, terminal=file.isatty())
    _Lines(lookup, cells, prefixes, "}\n").write(file, batches)


def write_parquet(file: BinaryIO, batches: Iterator[Columns], lookup: Lookup) -> None:
    import pyarrow.parquet  # Slow to import, and seldom needed.

    schema = lookup.annotate(BATCH_SCHEMA.empty_table()).schema
    with pyarrow.parquet.ParquetWriter(file, schema) as writer:
        group: list[Any] = []
        for columns in batches:
            group.append(lookup.annotate(as_batch(columns)))
            if sum(map(len, group)) >= _ROW_GROUP:
                writer.write_table(pa.Table.from_batches(group))
                group.clear()
        if group:
            writer.write_table(pa.Table.from_batches(group))


class _Lines:
    """Each label and time is turned into a cell once. A line only copies thirteen of them."""

    def __init__(
        self, lookup: Lookup, to_cells: Callable[[Any], Any], prefixes: list[str], ending: str
    ) -> None:
        self._lookup, self._to_cells = lookup, to_cells
        self._prefixes, self._ending = prefixes, ending

    def write(self, file: BinaryIO, batches: Iterator[Columns]) -> None:
        for columns in batches:
            file.write(self._join(columns))
            file.flush()

    @cached_property
    def _tables(self) -> dict[str, Any]:
        numbers = {"type": np.arange(6), "row": np.arange(self._lookup.row_count)}
        tables = self._lookup.tables | {name: pa.array(n) for name, n in numbers.items()}
        return {name: self._to_cells(table) for name, table in tables.items()}

    def _join(self, columns: Columns) -> Any:
        types, rows = columns
        cells = [types.astype(np.int32), *self._lookup.cells(list(rows.reshape(4, -1))).values()]
        tables = [self._tables[source] for source in _COLUMNS.values()]
        fields = list(zip(self._prefixes, tables, cells, strict=True))
        try:
            join_lines = native.join_lines
        except ImportError:
            parts = [part for prefix, table, at in fields for part in (prefix, table.take(at))]
            offsets, data = _buffers(concatenate(*parts, self._ending))
            return data[offsets[0] : offsets[-1]]
        raw = [(prefix.encode(), *_buffers(table), at) for prefix, table, at in fields]
        return join_lines(raw, self._ending.encode())


def _buffers(text: "pa.Array") -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    _, offsets, data = text.buffers()
    own = np.frombuffer(offsets, np.int64, len(text) + 1, 8 * text.offset)
    return own, np.frombuffer(data, np.uint8)
