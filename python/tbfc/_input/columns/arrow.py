"""Between Arrow columns, NumPy arrays and Python values.

PyArrow's own ways to NumPy import pandas wherever it is installed, which takes as long as reading a
million rows. So the common paths go through the buffers, and give Arrow no Python value to convert.
"""

from collections.abc import Iterable
from itertools import accumulate
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

from tbfc._base.cores import usable_cores
from tbfc._base.errors import quote
from tbfc._input.columns.compute import call, cast
from tbfc._input.columns.table import Column, RowError

TEXT_TYPES = (pa.string(), pa.large_string())
#: The most that one array of Arrow's ``string`` holds, unlike ``large_string``.
STRING_BYTES = 2**31 - 2
#: Texts are measured only where so long ones would not fit, which spares a batch of a listing.
_LONG_TEXT = 1 << 14

#: What PyArrow raises for a year past 9999, an unknown time zone, fields of one name, and so on.
_UNCONVERTIBLE = (ValueError, OverflowError, KeyError, NotImplementedError)


def reading_threads() -> int:
    """The reader takes no `threads`, and heeds ``pyarrow.set_cpu_count``."""
    return int(min(usable_cores(), pa.cpu_count()))


def is_text(column: "pa.ChunkedArray") -> bool:
    return column.type in TEXT_TYPES


def is_clock(column: "pa.ChunkedArray") -> bool:
    """Whether it may hold nanoseconds, which Python's own types do not."""
    return bool(pa.types.is_timestamp(column.type) or pa.types.is_duration(column.type))


def numpy_view(array: "pa.Array", dtype: DTypeLike) -> NDArray[Any]:
    """Of an array whose values are stored as `dtype`. They are arbitrary where it is null."""
    start = array.offset * np.dtype(dtype).itemsize
    return np.frombuffer(array.buffers()[1], dtype, len(array), start)


def integers(
    column: "pa.Array | pa.ChunkedArray",
    dtype: type,
    null: int = 0,
    cast_to: "pa.DataType | None" = None,
) -> NDArray[Any]:
    """A copy of a column whose values are stored as `dtype`, if need be once they are cast."""
    copy: NDArray[Any] = np.empty(len(column), dtype)
    start = 0
    for chunk in filter(len, getattr(column, "chunks", [column])):
        part = copy[start : start + len(chunk)]
        stored = chunk if cast_to in (None, chunk.type) else cast(chunk, cast_to)
        part[:] = numpy_view(stored, dtype)
        if chunk.null_count:
            part[nulls(chunk)] = null
        start += len(chunk)
    return copy


def text_buffers(texts: "pa.Array") -> tuple[NDArray[Any], NDArray[np.uint8]]:
    """Text `i` is ``data[offsets[i] : offsets[i + 1]]``. Neither is a copy."""
    _, offsets, data = texts.buffers()
    width = np.dtype(np.int32 if texts.type == pa.string() else np.int64)
    own = np.frombuffer(offsets, width, len(texts) + 1, width.itemsize * texts.offset)
    return own, np.frombuffer(data or b"", np.uint8)


def nulls(column: "pa.Array | pa.ChunkedArray") -> NDArray[np.bool_]:
    if not column.null_count:
        return np.zeros(len(column), dtype=bool)
    return integers(column.is_null().cast(pa.uint8()), np.uint8).view(bool)


def python_values(column: Column) -> list[Any]:
    if isinstance(column, list):
        return column
    try:
        return list(column.to_pylist())
    except _UNCONVERTIBLE:
        return [python_value(column, row) for row in range(len(column))]


def python_value(column: Column, row: int) -> Any:
    """A time that Python cannot hold becomes NumPy's. Any other such value is a `RowError`."""
    if isinstance(column, list):
        return column[row]
    try:
        return column[row].as_py()
    except _UNCONVERTIBLE:
        if pa.types.is_time(column.type):
            return str(column.slice(row, 1).cast(pa.string())[0])
        if pa.types.is_temporal(column.type):
            return column.slice(row, 1).to_numpy()[0]
        raise RowError(row, f"cannot read a value of the type {quote(str(column.type))}") from None


def arrow_view(kind: "pa.DataType", rows: int, values: NDArray[Any]) -> "pa.Array":
    return pa.Array.from_buffers(kind, rows, [None, pa.py_buffer(values)])


def arrow_numbers(values: NDArray[Any], valid: NDArray[np.bool_] | None = None) -> "pa.Array":
    """As ``float64`` if they are floats, and otherwise as ``int64``. Null where not `valid`."""
    values = np.ascontiguousarray(values, np.float64 if values.dtype.kind == "f" else np.int64)
    bits = None if valid is None else pa.py_buffer(np.packbits(valid, bitorder="little"))
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [bits, pa.py_buffer(values)])


def digits_as(kind: "pa.DataType", numbers: NDArray[np.int64]) -> "pa.ChunkedArray":
    """As ``int64`` or as text, in chunks that hold the longest numbers."""
    parts = np.array_split(numbers, 1 + len(numbers) * len(str(-(2**63))) // STRING_BYTES)
    column = pa.chunked_array(list(map(arrow_numbers, parts)))
    return column if kind == column.type else column.cast(kind)


def arrow_texts(texts: Iterable[str]) -> "pa.Array":
    texts = list(texts)
    joined = "".join(texts)
    sizes = map(len, texts if joined.isascii() else map(str.encode, texts))
    offsets = np.fromiter(accumulate(sizes, initial=0), np.int64, len(texts) + 1)
    return texts_in(offsets, joined.encode())


def texts_in(offsets: NDArray[Any], data: Any) -> "pa.Array":
    """The inverse of `text_buffers`."""
    kind = pa.string() if offsets.dtype == np.int32 else pa.large_string()
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(kind, len(offsets) - 1, buffers)


def arrow_table(columns: dict[str, "pa.Array"]) -> "pa.Table":
    return pa.Table.from_arrays(list(columns.values()), list(columns))


def one_array(column: "pa.ChunkedArray") -> "pa.Array":
    if column.type == pa.string() and column.nbytes > STRING_BYTES:
        column = column.cast(pa.large_string())
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def take(column: Any, rows: "NDArray[Any] | pa.Array") -> Any:
    """The values at `rows`, and None at -1. Text becomes ``large_string`` where it must."""
    if isinstance(column, list):
        return [column[row] if row >= 0 else None for row in rows.tolist()]
    if isinstance(rows, np.ndarray) and _is_plain_integers(column) and rows.min(initial=0) >= 0:
        # A log of integers needs none of Arrow's functions, which take milliseconds to load.
        values = numpy_view(column, str(column.type))[rows.ravel()]
        return pa.Array.from_buffers(column.type, len(values), [None, pa.py_buffer(values)])
    if isinstance(rows, np.ndarray):
        bits = pa.py_buffer(np.packbits(rows >= 0, bitorder="little"))
        buffers = [bits if rows.min(initial=0) < 0 else None, pa.py_buffer(rows.ravel())]
        rows = pa.Array.from_buffers(pa.from_numpy_dtype(rows.dtype), len(rows), buffers)
    if isinstance(column, pa.ChunkedArray):
        return pa.chunked_array([take(one_array(column), rows)])
    if len(column) and column.type == pa.string() and len(rows) * _LONG_TEXT > STRING_BYTES:
        offsets, _ = text_buffers(column)
        at = integers(rows.drop_null().cast(pa.int64()), np.int64)
        if (offsets[1:][at] - offsets[at]).sum(dtype=np.int64) > STRING_BYTES:
            column = column.cast(pa.large_string())
    return call("take", column, rows)


def _is_plain_integers(column: Any) -> bool:
    is_array = isinstance(column, pa.Array) and len(column) > 0
    return is_array and pa.types.is_integer(column.type) and not column.null_count


def decoded(column: "pa.ChunkedArray") -> Any:
    """Without a dictionary or string views, which few of Arrow's functions take."""
    if not pa.types.is_dictionary(column.type):
        return _without_views(column)
    chunks = [take(_without_views(chunk.dictionary), chunk.indices) for chunk in column.chunks]
    if len({chunk.type for chunk in chunks}) > 1:
        chunks = [chunk.cast(pa.large_string()) for chunk in chunks]
    return pa.chunked_array(chunks) if chunks else []


def _without_views(column: Any) -> Any:
    if not pa.types.is_string_view(column.type):
        return column
    try:
        return column.cast(pa.large_string())
    except pa.ArrowNotImplementedError:  # In the oldest PyArrow that we support.
        texts = pa.array(column.to_pylist(), pa.large_string())
        return pa.chunked_array([texts]) if isinstance(column, pa.ChunkedArray) else texts
