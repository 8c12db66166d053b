"""A table of pairs, vertices, edges, links or groups as text, JSON, CSV, JSON Lines or Parquet."""

import json
import unicodedata
from collections.abc import Iterable
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from tbfc._api.backend import Ranking
from tbfc._api.tables import values_of
from tbfc._base.errors import printable
from tbfc._base.results import Counts
from tbfc._base.work_ahead import map_ahead
from tbfc._input.columns.arrow import text_buffers
from tbfc.cli.writers.cells import MAX_THREADS, as_text, concatenate, csv_cells, json_cells, scalar

#: The columns that hold labels and times. All others hold numbers of ours.
_USERS_OWN = {
    *("first", "second", "vertex", "item", "members", "leader", "upper", "lower"),
    *("start", "end", "time"),
}

#: Lines are made this many at a time.
BATCH = 65536


def best_rows(vertices: "pa.Table", ranking: Ranking) -> "pa.Table":
    """The vertices that have butterflies, ranked as pairs are."""
    vertices = vertices.filter(pc.greater(vertices["total"], 0))
    if ranking.types and not all(ranking.types):
        chosen = [
            name for name, wanted in zip(Counts._fields, ranking.types, strict=True) if wanted
        ]
        sums = list(map(sum, zip(*values_of(vertices.select(chosen)).values(), strict=True)))
        order = sorted(range(len(sums)), key=lambda row: -sums[row])
        vertices = vertices.take(pa.array(order, pa.int64()))
    return vertices[: ranking.top]


def shown(table: "pa.Table") -> dict[str, list[str]]:
    """Each column's cells for a person to read, by heading."""
    columns = {}
    for name in table.column_names:
        if name in _USERS_OWN:
            cells = as_text(table[name].combine_chunks()).to_pylist()
        else:
            values = values_of(table.select([name]))[name]
            cells = [f"{v:#.3g}" if isinstance(v, float) else f"{v:,}" for v in values]
        columns[name.upper() if name in Counts._fields else name] = cells
    return columns


def write_text(file: BinaryIO, cells_by_heading: dict[str, list[str]], footer: list[str]) -> None:
    columns = []
    for heading, values in cells_by_heading.items():
        if heading in _USERS_OWN:
            cells = [heading, *map(printable, values)]
            width = max(map(_width, cells))
            columns.append([cell + " " * (width - _width(cell)) for cell in cells])
        else:
            width = max(map(len, [heading, *values]))
            columns.append([cell.rjust(width) for cell in (heading, *values)])
    lines = ["  ".join(row).rstrip(" ") for row in zip(*columns, strict=True)]
    file.write("\n".join([*lines, "", *footer, ""]).encode(errors="surrogateescape"))


def _width(text: str) -> int:
    """In a terminal's cells."""
    letters = (char for char in text if not unicodedata.combining(char))
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in letters)


def write_json(file: BinaryIO, table: "pa.Table", key: str, facts: dict[str, Any]) -> None:
    """One object: `facts`, and the rows under `key`."""
    file.write(f'{{"{key}": ['.encode())
    for number, batch in enumerate(table.to_batches(BATCH)):
        rows = ", ".join(_json_rows(batch, terminal=file.isatty()).to_pylist())
        file.write((f", {rows}" if number else rows).encode())
    file.write(f"], {json.dumps(facts)[1:]}\n".encode())


def write_file(
    file: BinaryIO, table: "pa.Table", file_format: str, *, escape_formulas: bool
) -> None:
    batches = table.to_batches(BATCH)
    write_batches(file, table.schema, batches, file_format, escape_formulas=escape_formulas)


def write_batches(
    file: BinaryIO,
    schema: "pa.Schema",
    batches: Iterable["pa.RecordBatch"],
    file_format: str,
    *,
    escape_formulas: bool,
    threads: int = 1,
) -> None:
    if file_format == "parquet":
        import pyarrow.parquet  # Slow to import, and seldom needed.

        with pyarrow.parquet.ParquetWriter(file, schema) as writer:
            for batch in batches:
                writer.write_batch(batch)
        return
    if file_format == "csv":
        file.write(",".join(schema.names).encode() + b"\n")
    terminal = file.isatty()

    def text_of(batch: "pa.RecordBatch") -> memoryview:
        if file_format == "csv":
            lines = _csv_rows(batch, escape_formulas=escape_formulas, terminal=terminal)
        else:
            lines = _json_rows(batch, terminal=terminal)
        offsets, data = text_buffers(concatenate(lines, "\n"))
        return data[offsets[0] : offsets[-1]].data

    threads, batches = min(threads, MAX_THREADS), filter(len, batches)
    texts = map(text_of, batches) if threads == 1 else map_ahead(text_of, batches, threads, threads)
    for text in texts:
        file.write(text)
        file.flush()


def _csv_rows(batch: "pa.RecordBatch", **options: bool) -> "pa.Array":
    """A list of labels is one cell, which holds it as JSON."""
    parts: list[Any] = []
    for name, values in zip(batch.schema.names, batch.columns, strict=True):
        if pa.types.is_list(values.type):
            values = json_cells(values, terminal=options["terminal"])
        parts += [",", csv_cells(values, **options) if name in _USERS_OWN else as_text(values)]
    return concatenate(*parts[1:])


def _json_rows(batch: "pa.RecordBatch", *, terminal: bool) -> "pa.Array":
    parts: list[Any] = []
    for name, values in zip(batch.schema.names, batch.columns, strict=True):
        cells = json_cells(values, terminal=terminal) if name in _USERS_OWN else as_text(values)
        if values.null_count:
            cells = pc.if_else(values.is_valid(), cells, scalar("null"))
        parts += [f'{", " if parts else "{"}"{name}": ', cells]
    return concatenate(*parts, "}")
