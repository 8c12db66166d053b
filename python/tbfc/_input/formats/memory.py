"""Tables from triples, and from arrays, series and lists."""

from collections.abc import Iterable, Mapping, Set
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from tbfc._base.errors import InputError, quote
from tbfc._input.columns.arrow import decoded
from tbfc._input.columns.nesting import unnest
from tbfc._input.columns.table import Column, Table, locating

#: Iterable, but not as a sequence of values.
_NOT_SEQUENCES = (str, bytes, bytearray, Mapping)
_ARROW_TIME_UNITS = [(unit, 1) for unit in ("s", "ms", "us", "ns")]


def table_of_edges(edges: Any) -> Table:
    if isinstance(edges, _NOT_SEQUENCES) or not isinstance(edges, Iterable):
        raise InputError(f"edges must be (upper, lower, time) triples, not {type(edges).__name__}")
    if hasattr(edges, "columns"):  # A frame yields its columns, and not its rows.
        raise InputError("edges must be (upper, lower, time) triples; give a frame to from_frame")
    if isinstance(edges, np.ndarray) and edges.shape[1:] == (3,):
        upper, lower, time = (as_column("edges", column) for column in edges.T)
        return Table(upper, lower, time)
    uppers, lowers, times = [], [], []
    for row, edge in enumerate(edges if getattr(edges, "shape", None) != () else [edges]):
        kind: type = type(edge)
        try:
            upper, lower, time = edge if _is_ordered(kind) else ()
        except (TypeError, ValueError):
            raise InputError(f"row {row}: {quote(edge)} is not (upper, lower, time)") from None
        uppers.append(upper)
        lowers.append(lower)
        times.append(time)
    return Table(uppers, lowers, times)


def table_of_arrays(upper: Any, lower: Any, time: Any) -> Table:
    table = Table(as_column("upper", upper), as_column("lower", lower), as_column("time", time))
    if len({*map(len, table.columns)}) > 1:
        raise InputError(
            f"the arrays differ in length: upper has {len(table.upper):,}, "
            f"lower {len(table.lower):,} and time {len(table.time):,}"
        )
    with locating(table.locate):
        return table.with_rows(*unnest(table.columns, [(at, ()) for at in range(3)]))


def as_column(name: str, values: Any) -> Column:
    """Any array, series or sequence, with no value changed."""
    kind: type = type(values)
    if kind is list:
        return list(values)
    if not (_is_ordered(kind) and isinstance(values, Iterable)):
        raise InputError(f"{name} must be an array or a list, not {type(values).__name__}")
    if len(shape := getattr(values, "shape", (0,))) != 1:
        raise InputError(f"{name} must have one dimension, but its shape is {shape}")
    try:
        column = _as_arrow(values)
    except (pa.ArrowException, OverflowError):
        column = None
    if column is None or _is_of_pandas(column.type):
        if column is not None and len(column) and isinstance(values, pa.Array | pa.ChunkedArray):
            return list(decoded(column).to_pandas())
        if isinstance(values, np.ma.MaskedArray):
            return [None if value is np.ma.masked else value for value in values]
        return list(values)
    return decoded(column)


@lru_cache
def _is_ordered(kind: type) -> bool:
    """Cached, since it is asked for each edge, and abstract classes answer slowly."""
    return not issubclass(kind, (*_NOT_SEQUENCES, Set))


def _is_of_pandas(kind: "pa.DataType") -> bool:
    """Periods and intervals, which Arrow holds as bare numbers."""
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return getattr(kind, "extension_name", "").startswith("pandas.")


def _as_arrow(values: Any) -> "pa.ChunkedArray | None":
    if isinstance(values, pa.ChunkedArray):
        return values
    if isinstance(values, pa.Array):
        return pa.chunked_array([values])
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype):
        # Arrow would coerce mixed objects to one type, cut text at a NUL, narrow days to 32 bits,
        # and misread a unit such as "10s".
        plain_time = dtype.kind in "Mm" and np.datetime_data(dtype) in _ARROW_TIME_UNITS
        return pa.chunked_array([pa.array(values)]) if dtype.kind in "iuf" or plain_time else None
    if str(dtype) == "Object":  # Polars would export the addresses of its Python objects.
        return None
    return pa.chunked_array(values) if hasattr(values, "__arrow_c_stream__") else None
