"""Cuts a Parquet file into pieces, by its metadata."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import accumulate
from typing import Any

import pyarrow as pa
import pyarrow.parquet

from tbfc._errors import InputError
from tbfc.distributed._pieces import Contents, File, cut_rows, is_wasteful, rows_per_piece
from tbfc.input.frames import frame_of_arrow, table_of_columns
from tbfc.input.header import SAMPLE_ROWS
from tbfc.input.memory import table_of_arrays
from tbfc.input.settings import Settings
from tbfc.input.streams import CHUNK_BYTES, reason
from tbfc.input.table import Origin, Table

_BATCH_ROWS = 1 << 16


def scan_parquet(file: File, settings: Settings, piece_bytes: int) -> Contents:
    with _opened(file) as parquet:
        metadata, names = parquet.metadata, parquet.schema_arrow.names
        sizes = [metadata.row_group(at).num_rows for at in range(metadata.num_row_groups)]
        batch = next(parquet.iter_batches(SAMPLE_ROWS, use_threads=False), None)
        top = pa.Table.from_batches([batch] if batch else [], parquet.schema_arrow)
    chosen: list[int] = []

    def select(positions: Sequence[int]) -> list[Any]:
        chosen.extend(positions)
        return [top.column(at) for at in positions]

    try:
        frame = frame_of_arrow(top)._replace(select=select)
        sample = table_of_columns(frame, settings.request, settings.spelling)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    values = [sample.upper, sample.lower, sample.time]
    bytes_per_row = sum(getattr(column, "nbytes", 0) for column in values) / max(1, len(top))
    # Names may repeat, so a column is a name and its turn among those of that name.
    columns = [(names[at], names[:at].count(names[at])) for at in chosen]
    starts = [0, *accumulate(sizes)]
    pieces, skipped = [], 0
    for groups in _runs(sizes, rows_per_piece(bytes_per_row, piece_bytes)):
        first = starts[groups.start]
        for rows in cut_rows(starts[groups.stop] - first, bytes_per_row, piece_bytes):
            pieces.append(partial(_read, file, columns, groups, first, rows))
            skipped += rows.start
    slow = (
        f"{file.name}: its row groups are so large that each is decoded many times over; "
        "groups of about a million rows are faster"
    )
    return Contents(
        Origin((file.name,), "Parquet", sample.origin.columns, sample.origin.notes),
        pieces,
        [getattr(column, "type", None) for column in values],
        [slow] * is_wasteful(skipped, starts[-1]),
    )


def _runs(sizes: list[int], most: int) -> Iterator[range]:
    """Consecutive row groups with up to `most` rows in all, or else a single one."""
    start = rows = 0
    for at, size in enumerate(sizes):
        if rows and rows + size > most:
            yield range(start, at)
            start, rows = at, 0
        rows += size
    yield range(start, len(sizes))


def _read(
    file: File, columns: list[tuple[str, int]], groups: range, first: int, rows: range
) -> Table:
    """`rows` count from the start of `groups`, which is row `first` of the file."""
    names, batches, seen = list(dict.fromkeys(name for name, _ in columns)), [], 0
    with _opened(file) as parquet:
        for batch in parquet.iter_batches(_BATCH_ROWS, list(groups), names, use_threads=False):
            if seen + len(batch) > rows.start:
                batches.append(batch[max(0, rows.start - seen) : rows.stop - seen])
                batches[-1].validate(full=True)
            if (seen := seen + len(batch)) >= rows.stop:
                break
    if seen < rows.stop:
        raise file.changed()
    read = pa.Table.from_batches(batches)
    table = table_of_arrays(
        *(read.column(read.schema.get_all_field_indices(name)[turn]) for name, turn in columns)
    )
    first += rows.start
    return Table(
        table.upper, table.lower, table.time, lambda row: f"{file.name}, row {first + row}"
    )


@contextmanager
def _opened(file: File) -> Iterator[Any]:
    with file.open() as stream:
        try:
            with pa.OSFile(file.path) as source:
                # Without a buffer, Arrow would load a row group whole, however large.
                yield pyarrow.parquet.ParquetFile(source, buffer_size=CHUNK_BYTES, pre_buffer=False)
        except pa.ArrowNotImplementedError as error:
            raise stream.error(f"PyArrow cannot read this Parquet file: {reason(error)}") from None
        except (pa.ArrowInvalid, OSError, UnicodeError) as error:
            problem = f"the Parquet file is cut short or damaged: {reason(error)}"
            raise stream.error(problem) from None
