"""Reads Parquet files, and of them only the values that are wanted."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
import pyarrow as pa

from tbfc._base import limits
from tbfc._base.errors import InputError, quote
from tbfc._base.interrupts import run_in_worker
from tbfc._input.bytes.streams import CHUNK_BYTES, ByteStream
from tbfc._input.columns.arrow import arrow_numbers, arrow_texts, integers, nulls
from tbfc._input.columns.choosing.choose import SAMPLE_ROWS
from tbfc._input.columns.nesting import TOO_LONG, Path, is_list_type
from tbfc._input.columns.table import Column, Table, empty_table
from tbfc._input.formats.arrow_files import naming_damage, opened, table_of_columns
from tbfc._input.formats.frames import choose_in_frame
from tbfc._input.formats.parts import Entry, Index, too_many_rows
from tbfc._input.options import Options

_OLD_ARROW = re.compile(r"parquet-cpp(-arrow)? version (1?\d|2[0-2])\.")
_BATCH_ROWS = 1 << 16
#: Without a buffer, Arrow would load a row group whole, however large.
_SPARING_MEMORY = {"buffer_size": CHUNK_BYTES, "pre_buffer": False}


def read_parquet(stream: ByteStream, options: Options) -> Iterator[Table]:
    with opened(stream, "Parquet") as file:
        parquet = _Parquet(stream.name, file, options)
        if (rows := parquet.metadata.num_rows) > limits.MAX_EDGES:
            raise InputError(too_many_rows())
        data = [run_in_worker(rows, reader.read, parquet.wanted) for reader in parquet.readers]
    yield parquet.table(data)


def index_parquet(stream: ByteStream, options: Options) -> Index:
    with opened(stream, "Parquet") as file:
        parquet = _Parquet(stream.name, file, options, **_SPARING_MEMORY)
        metadata = parquet.metadata
        sizes = [metadata.row_group(group).num_rows for group in range(metadata.num_row_groups)]
        top = next(parquet.batches(0, SAMPLE_ROWS), None)
    *starts, rows = accumulate(sizes, initial=0)
    columns = parquet.table(top).columns if top else []
    bytes_per_row = sum(getattr(column, "nbytes", 0) / len(top[0]) for column in columns if top)
    why_slow = (
        "its row groups are so large that each is decoded many times over; "
        "groups of about a million rows are faster"
    )
    entries = [Entry(start, group) for group, start in enumerate(starts or [0])]
    return Index(rows, bytes_per_row, entries, True, why_slow)


def read_parquet_within(
    stream: ByteStream, options: Options, entry: Entry, rows: range
) -> Iterator[Table]:
    with opened(stream, "Parquet") as file:
        parquet, row = _Parquet(stream.name, file, options, **_SPARING_MEMORY), entry.row
        parts = []
        for batch in parquet.batches(entry.place or 0, min(_BATCH_ROWS, rows.stop - entry.row)):
            if (start := max(0, rows.start - row)) < len(batch[0]):
                parts.append(([own[start : rows.stop - row] for own in batch], row + start))
            if (row := row + len(batch[0])) >= rows.stop:
                break
    yield empty_table(parquet.choice.origin(stream.name, "Parquet"))
    yield from (parquet.table(*part) for part in parts)


class _Parquet:
    """An open file, and the choice of its columns."""

    def __init__(self, name: str, file: "pa.NativeFile", options: Options, **how: Any) -> None:
        from pyarrow.parquet import ParquetFile  # Slow to import.

        self.readers = [first := ParquetFile(file, page_checksum_verification=True, **how)]
        self.metadata, self._size, schema = first.metadata, file.size(), first.schema_arrow
        self._name, self._names = name, schema.names
        #: For each of Parquet's own columns, the position of Arrow's, and the path in it.
        self._leaves = [(at, path) for at, own in enumerate(schema) for path in _leaves(own.type)]
        self.choice = choose_in_frame(self._names, self._top, options, schema)
        fields = [field for field in self.choice.fields if field.position is not None]
        leaves = [n for field in fields for n in self._leaves_of(field.position, field.path)]
        self.wanted = self._checked_paths(leaves or self._leaves_of(0))
        if any(first.schema.column(leaf).physical_type == "INT96" for leaf in leaves):
            self.readers.append(ParquetFile(file, coerce_int96_timestamp_unit="ms", **how))
            self._is_signed = bool(_OLD_ARROW.match(self.metadata.created_by or ""))

    def _leaves_of(self, position: int | None, path: Path = ()) -> list[int]:
        """Those at `path` or, if the file has none there, all of the column."""
        own = [n for n, (at, _) in enumerate(self._leaves) if at == position]
        if self._names.count(self._names[position or 0]) > 1:
            return own
        return [n for n in own if (found := self._leaves[n][1]) == path[: len(found)]] or own

    def _checked_paths(self, leaves: list[int]) -> list[str]:
        """A few bytes can stand for a list of billions, so that is refused before it is read."""
        schema, metadata, extra = self.readers[0].schema, self.metadata, 0
        for leaf in (leaf for leaf in leaves if schema.column(leaf).max_repetition_level):
            for group in map(metadata.row_group, range(metadata.num_row_groups)):
                values = group.column(leaf).num_values
                if values > max(1, group.num_rows) * limits.MAX_LIST_EDGES:
                    raise InputError(f"in a row of {quote(schema.column(leaf).path)}, {TOO_LONG}")
                extra += values - group.num_rows
        if 8 * extra > max(limits.FREELY_UNPACKED_BYTES, self._size * limits.MAX_PACKING_RATIO):
            raise InputError(
                f"its lists unpack to over {limits.MAX_PACKING_RATIO} times its size, "
                "which those of no real log do"
            )
        # PyArrow reads columns by name, and several may have the same.
        names = [self._names[self._leaves[leaf][0]] for leaf in leaves]
        return [
            name if self._names.count(name) > 1 else schema.column(leaf).path
            for leaf, name in dict(zip(leaves, names, strict=True)).items()
        ]

    def batches(self, first_group: int, size: int) -> Iterator[list["pa.RecordBatch"]]:
        """The same rows from each of the `readers`."""
        for group in range(first_group, self.metadata.num_row_groups):
            each = [
                reader.iter_batches(size, [group], self.wanted, False) for reader in self.readers
            ]
            yield from (list(batch) for batch in zip(*each, strict=True) if len(batch[0]))

    def table(self, data: list[Any], first_row: int = 0) -> Table:
        """From the `wanted` columns, as each of the `readers` gave them."""
        with naming_damage(self._name, "Parquet"):
            run_in_worker(len(data[0]), data[0].validate, full=True)
            columns = [[self._column(own, at) for at in self.choice.positions] for own in data]
        table, *coarse = (
            table_of_columns(self._name, "Parquet", self.choice, own, first_row) for own in columns
        )
        if not coarse:
            return table
        upper, lower, time = map(
            partial(_unwrapped, is_signed=self._is_signed), table.columns, coarse[0].columns
        )
        return replace(table, upper=upper, lower=lower, time=time)

    def _top(self, at: int) -> Any:
        paths = self._checked_paths(self._leaves_of(at))
        batch = next(self.readers[0].iter_batches(SAMPLE_ROWS, columns=paths), None)
        return [] if batch is None else self._column(batch, at)

    def _column(self, data: Any, at: int) -> Any:
        name = self._names[at]
        return data.column(data.schema.get_all_field_indices(name)[self._names[:at].count(name)])


def _leaves(kind: "pa.DataType", above: Path = ()) -> list[Path]:
    """The path to each column that Parquet makes of this type. Those of a map stop at the map."""
    found, waiting = [], [(kind, above, False)]
    while waiting:
        kind, path, is_in_map = waiting.pop()
        kind = getattr(kind, "storage_type", kind)
        if pa.types.is_map(kind):
            waiting += [(kind.item_type, path, True), (kind.key_type, path, True)]
        elif pa.types.is_struct(kind):
            inner = [(f.type, path if is_in_map else (*path, f.name), is_in_map) for f in kind]
            waiting += reversed(inner)
        elif is_list_type(kind):
            waiting.append((kind.value_type, path, is_in_map))
        else:
            found.append(path)
    return found


def _unwrapped(fine: Column, coarse: Column, *, is_signed: bool) -> Column:
    """INT96 times, from their nanoseconds, which wrap round outside 1677 to 2262, and their ms.

    Arrow before 23 wrote a time before 1970 with a negative time of day (`is_signed`), which in ms
    reads as 584 years later. In such a file, a time from 2262 to 2554 is taken for one of those.
    """
    if isinstance(fine, list) or isinstance(coarse, list) or fine.type == coarse.type:
        return fine
    nanoseconds, milliseconds = (integers(column, np.int64) for column in (fine, coarse))
    if is_signed:
        is_before_1970 = (nanoseconds < 0) & (milliseconds > 0) & (milliseconds <= 2**64 // 10**6)
        milliseconds[is_before_1970] = nanoseconds[is_before_1970] // 10**6
    if (nanoseconds // 10**6 == milliseconds).all():
        return fine
    rest, missing = nanoseconds - milliseconds * 10**6, nulls(fine)  # The product wraps alike.
    if not (rest % 1000).any() and abs(milliseconds).max() < 2**63 // 1000:
        times = arrow_numbers(milliseconds * 1000 + rest // 1000, ~missing)
        return pa.chunked_array([times.view(pa.timestamp("us", fine.type.tz))])
    zone, starts = "Z" if fine.type.tz else "", milliseconds.view("M8[ms]").astype(str)
    texts = (f"{start}{own:06}{zone}" for start, own in zip(starts, rest.tolist(), strict=True))
    return pa.chunked_array(
        [arrow_texts("" if no else t for t, no in zip(texts, missing, strict=True))]
    )
