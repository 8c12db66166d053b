"""Reads Parquet and Arrow files."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any

import pyarrow as pa

from tbfc._base import limits
from tbfc._base.errors import InputError, reason
from tbfc._base.interrupts import run_in_worker
from tbfc._input.bytes.streams import CHUNK_BYTES, ByteStream
from tbfc._input.columns.choosing.choice import SAMPLE_ROWS, Choice
from tbfc._input.columns.table import Table, empty_table, rows_of
from tbfc._input.formats.frames import choose_in_frame
from tbfc._input.formats.memory import table_of_arrays
from tbfc._input.formats.parts import Entry, Index, rows_within, too_many_rows
from tbfc._input.options import Options

PARQUET, ARROW_FILE, ARROW_STREAM = b"PAR1\x15", b"ARROW1\0\0", b"\xff\xff\xff\xff"

_BATCH_ROWS = 1 << 16
#: Without a buffer, Arrow would load a row group whole, however large.
_SPARING_MEMORY = {"buffer_size": CHUNK_BYTES, "pre_buffer": False}


def read_arrow(stream: ByteStream, options: Options) -> Iterator[Table]:
    is_file = stream.peek(len(ARROW_FILE)).startswith(ARROW_FILE)
    with _opened(stream, "Arrow") as file:
        whole = (pa.ipc.open_file if is_file else pa.ipc.open_stream)(file).read_all()
        whole.validate(full=True)
        names, schema = whole.column_names, whole.schema
        choice = choose_in_frame(names, lambda at: whole[at][:SAMPLE_ROWS], options, schema)
        yield _table(stream.name, "Arrow", choice, [whole[at] for at in choice.positions])


def read_parquet(stream: ByteStream, options: Options) -> Iterator[Table]:
    with _opened(stream, "Parquet") as file:
        parquet = _Parquet(stream.name, file, options)
        if (rows := parquet.file.metadata.num_rows) > limits.MAX_EDGES:
            raise InputError(too_many_rows())
        yield parquet.table(run_in_worker(rows, parquet.file.read, parquet.wanted))


def index_parquet(stream: ByteStream, options: Options) -> Index:
    with _opened(stream, "Parquet") as file:
        parquet = _Parquet(stream.name, file, options, **_SPARING_MEMORY)
        metadata = parquet.file.metadata
        sizes = [metadata.row_group(group).num_rows for group in range(metadata.num_row_groups)]
        top = next(parquet.batches(0, SAMPLE_ROWS), None)
        columns = [] if top is None else parquet.table(top).columns
    *starts, rows = accumulate(sizes, initial=0)
    bytes_per_row = sum(getattr(column, "nbytes", 0) / len(column) for column in columns)
    why_slow = (
        "its row groups are so large that each is decoded many times over; "
        "groups of about a million rows are faster"
    )
    entries = [Entry(start, group) for group, start in enumerate(starts or [0])]
    return Index(rows, bytes_per_row, entries, True, why_slow)


def read_parquet_within(
    stream: ByteStream, options: Options, entry: Entry, rows: range
) -> Iterator[Table]:
    with _opened(stream, "Parquet") as file:
        parquet, row = _Parquet(stream.name, file, options, **_SPARING_MEMORY), rows.start
        yield empty_table(parquet.choice.origin(stream.name, "Parquet"))
        batches = parquet.batches(entry.place or 0, min(_BATCH_ROWS, rows.stop - entry.row))
        for batch in rows_within(batches, entry.row, rows):
            yield parquet.table(batch, row)
            row += len(batch)


class _Parquet:
    """An open file, and the choice of its columns."""

    def __init__(self, name: str, file: "pa.NativeFile", options: Options, **how: Any) -> None:
        import pyarrow.parquet  # Slow to import.

        self.file = pyarrow.parquet.ParquetFile(file, **how)
        schema = self.file.schema_arrow
        self._name, self._names = name, schema.names
        self.choice = choose_in_frame(self._names, self._top, options, schema)
        self.wanted = list(dict.fromkeys(self._names[at] for at in self.choice.positions))

    def batches(self, first_group: int, size: int) -> Iterator["pa.RecordBatch"]:
        for group in range(first_group, self.file.num_row_groups):
            yield from filter(len, self.file.iter_batches(size, [group], self.wanted, False))

    def table(self, data: Any, first_row: int = 0) -> Table:
        """From the `wanted` columns, as PyArrow read them."""
        run_in_worker(len(data), data.validate, full=True)
        columns = [self._column(data, at) for at in self.choice.positions]
        return _table(self._name, "Parquet", self.choice, columns, first_row)

    def _top(self, at: int) -> Any:
        batch = next(self.file.iter_batches(SAMPLE_ROWS, columns=[self._names[at]]), None)
        return [] if batch is None else self._column(batch, at)

    def _column(self, data: Any, at: int) -> Any:
        """PyArrow reads columns by name, and several may have the same."""
        name = self._names[at]
        return data.column(data.schema.get_all_field_indices(name)[self._names[:at].count(name)])


def _table(name: str, kind: str, choice: Choice, columns: list[Any], first_row: int = 0) -> Table:
    upper, lower, time = table_of_arrays(*columns).columns
    table = Table(upper, lower, time, rows_of(name, first_row), choice.origin(name, kind))
    for column in table.columns:  # Arrow validates no time zone. One that is not UTF-8 raises here.
        getattr(getattr(column, "type", None), "tz", None)
    return table


@contextmanager
def _opened(stream: ByteStream, kind: str) -> Iterator["pa.NativeFile"]:
    content = None if stream.path else stream.whole()
    try:
        with (
            stream.naming_errors(),
            pa.OSFile(stream.path) if stream.path else pa.BufferReader(content) as file,
        ):
            yield file
    except pa.ArrowNotImplementedError as error:
        raise stream.error(f"PyArrow cannot read this {kind} file: {reason(error)}") from None
    except (pa.ArrowInvalid, OSError, UnicodeError) as error:
        raise stream.error(f"the {kind} file is cut short or damaged: {reason(error)}") from None
