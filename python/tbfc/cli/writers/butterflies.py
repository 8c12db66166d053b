"""Butterflies as CSV, JSON Lines or Parquet, with the columns of `Graph.annotate`."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property, partial
from typing import Any, BinaryIO, TypeAlias

import numpy as np
import pyarrow as pa

from tbfc._api.listing import GrowingTo
from tbfc._base.cores import usable_cores
from tbfc._base.interrupts import run_in_worker
from tbfc._graph.graph import Graph, lookup_of
from tbfc._graph.lookup import BATCH_SCHEMA
from tbfc._input.columns.arrow import arrow_numbers, numpy_view, text_buffers
from tbfc.cli.writers.cells import MAX_THREADS, concatenate, csv_cells, json_cells
from tbfc.fast._extension import IS_BUILT, native

Batches: TypeAlias = Iterator["pa.RecordBatch"]

#: The text of the largest batch, a megabyte or two, stays in cache until it is written.
BATCH_SIZE = GrowingTo(16384)

#: Batches are gathered into Parquet row groups of at least this many butterflies.
_ROW_GROUP = 1 << 17


def write_csv(
    file: BinaryIO, batches: Batches, graph: Graph, threads: int | None, escape_formulas: bool
) -> None:
    names = ["type", *lookup_of(graph).sources]
    file.write(",".join(names).encode() + b"\n")
    file.flush()
    cells = partial(csv_cells, escape_formulas=escape_formulas, terminal=file.isatty())
    _Lines(graph, cells, ["", *[","] * len(names[1:])], "\n").write(file, batches, threads)


def write_json_lines(file: BinaryIO, batches: Batches, graph: Graph, threads: int | None) -> None:
    names = ["type", *lookup_of(graph).sources]
    prefixes = [f'{", " if at else "{"}"{name}": ' for at, name in enumerate(names)]
    cells = partial(json_cells, terminal=file.isatty())
    _Lines(graph, cells, prefixes, "}\n").write(file, batches, threads)


def write_parquet(file: BinaryIO, batches: Batches, graph: Graph) -> None:
    import pyarrow.parquet  # Slow to import, and seldom needed.

    schema = graph.annotate(BATCH_SCHEMA.empty_table()).schema
    with pyarrow.parquet.ParquetWriter(file, schema) as writer:
        group: list[Any] = []
        for batch in batches:
            group.append(graph.annotate(batch))
            if sum(map(len, group)) >= _ROW_GROUP:
                writer.write_table(pa.Table.from_batches(group))
                group.clear()
        if group:
            writer.write_table(pa.Table.from_batches(group))


class _Lines:
    """Each label and time is turned into a cell once. A line only copies thirteen of them."""

    def __init__(
        self, graph: Graph, to_cells: Callable[[Any], Any], prefixes: list[str], ending: str
    ) -> None:
        self._lookup, self._to_cells = lookup_of(graph), to_cells
        self._prefixes, self._ending = prefixes, ending

    def write(self, file: BinaryIO, batches: Batches, threads: int | None) -> None:
        threads = min(threads or usable_cores(), MAX_THREADS)
        for text in _in_order(self._join, batches, threads):
            file.write(text)
            file.flush()
            # With two texts alive by turns, malloc keeps returning pages and faulting them in.
            del text

    @cached_property
    def _tables(self) -> dict[str, Any]:
        return run_in_worker(self._lookup.row_count, self._make_tables)

    def _make_tables(self) -> dict[str, Any]:
        numbers = {"type": np.arange(6), "row": np.arange(self._lookup.row_count)}
        tables = self._lookup.tables | {name: arrow_numbers(n) for name, n in numbers.items()}
        texts = ((name, self._to_cells(table)) for name, table in tables.items())
        return {name: native.TextTable(*text_buffers(t)) if IS_BUILT else t for name, t in texts}

    def _join(self, batch: "pa.RecordBatch") -> Any:
        types, *rows = (numpy_view(column, str(column.type)) for column in batch.columns)
        cells = [types.astype(np.int32), *self._lookup.cells(rows).values()]
        tables = [self._tables[source] for source in ("type", *self._lookup.sources.values())]
        fields = list(zip(self._prefixes, tables, cells, strict=True))
        if IS_BUILT:
            return native.join_lines(fields, self._ending)
        parts = [part for prefix, table, at in fields for part in (prefix, table.take(at))]
        offsets, data = text_buffers(concatenate(*parts, self._ending))
        return data[offsets[0] : offsets[-1]]


def _in_order(
    join: Callable[["pa.RecordBatch"], Any], batches: Batches, threads: int
) -> Iterator[Any]:
    """`map`, on several threads once the batches have grown large enough to be worth it."""
    pending: deque[Future[Any]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for batch in batches:
            if threads == 1 or (len(batch) < BATCH_SIZE and not pending):
                yield join(batch)
                continue
            pending.append(pool.submit(join, batch))
            while pending and (len(pending) > threads or pending[0].done()):
                yield pending.popleft().result()
        for future in pending:
            yield future.result()
