"""Brings each slice's rows together, through Dask's peer-to-peer shuffle.

What is shuffled are *parcels*: the rows of one piece for one slice, packed as one value. So no
label or time passes through pandas, and the number of the piece restores the order of the rows.
"""

import pickle
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple

import dask.dataframe
import numpy as np
import pandas as pd
import pyarrow as pa

from tbfc._base.errors import InputError
from tbfc._base.timeline import Ticks
from tbfc._input.columns.joining import join_columns
from tbfc._input.columns.table import Column, Table
from tbfc._input.options import Options
from tbfc._input.pieces.rows import sorted_rows
from tbfc.distributed._plan import Slice


class Routing(NamedTuple):
    slices: Sequence[Slice]
    #: The longest delta, in ticks.
    halo: int
    #: The scale and the type of the whole graph's ticks.
    scale: int
    dtype: "np.dtype[Any]"
    options: Options


def changed() -> InputError:
    return InputError("the source changed during the count: it is read more than once")


def pack(table: Table, number: int, routing: Routing, rows: int, kept_rows: int) -> Any:
    """The parcels of a piece, as a frame. The last two arguments are from its summary."""
    if not (found := sorted_rows(table, routing.options, rows, kept_rows)):
        raise changed()
    if not kept_rows:
        return _frame([], number, [])
    upper, lower, ticks, scale = found
    ticks = _rescaled(ticks, scale, routing)
    slices, numbers, parcels = routing.slices, [], []
    first = bisect_right(slices, int(ticks[0]) - routing.halo, key=lambda part: part.stop)
    for at in range(first, bisect_right(slices, int(ticks[-1]), key=lambda part: part.start)):
        start, stop, _ = slices[at]
        span = slice(before(ticks, start), before(ticks, stop + routing.halo))
        if span.start < span.stop:
            own_rows = before(ticks, stop) - span.start
            parcel = _cut(upper, span), _cut(lower, span), ticks[span], own_rows
            numbers.append(at)
            parcels.append(pickle.dumps(parcel))
    return _frame(numbers, number, parcels)


def shuffled(packed: Sequence[Any], slices: int) -> list[Any]:
    """From tasks that `pack` each piece, tasks that give each slice's frame of parcels."""
    frame = dask.dataframe.from_delayed(packed, meta=_frame([], 0, []), verify_meta=False)
    by_slice = frame.set_index("slice", divisions=list(range(slices + 1)), shuffle_method="p2p")
    return list(by_slice.to_delayed())


def unpack(frame: Any) -> tuple[dict[str, Any], int]:
    """The columns of a slice and its halo, and how many of the rows are the slice's own."""
    packed = pa.array(frame["parcel"].array)
    parcels = [pickle.loads(packed[at].as_buffer()) for at in np.argsort(frame["piece"].to_numpy())]
    parcels = parcels or [([], [], np.empty(0, np.int64), 0)]
    upper, lower, ticks, own_rows = zip(*parcels, strict=True)
    labels = {"upper": join_columns(upper), "lower": join_columns(lower)}
    return labels | {"time": np.concatenate(ticks)}, sum(own_rows)


def before(ticks: Ticks, tick: int) -> int:
    """How many of the ascending `ticks` are below `tick`, which may be of any size."""
    return bisect_left(ticks, tick, key=int)


def _frame(slices: list[int], piece: int, parcels: list[bytes]) -> Any:
    return pd.DataFrame(
        {
            "slice": np.array(slices, np.int64),
            "piece": np.full(len(slices), piece, np.int64),
            "parcel": pd.arrays.ArrowExtensionArray(pa.array(parcels, pa.large_binary())),
        }
    )


def _rescaled(ticks: Ticks, scale: int, routing: Routing) -> Ticks:
    """Ascending `ticks` on the scale of the whole graph."""
    factor, rest = divmod(routing.scale, scale)
    first, last = int(ticks[0]) * factor, int(ticks[-1]) * factor
    if rest or first < routing.slices[0].start or last >= routing.slices[-1].stop:
        raise changed()
    scaled: Ticks = ticks.astype(routing.dtype if factor < 2**63 else object) * factor
    return scaled.astype(routing.dtype, copy=False)


def _cut(column: Column, span: slice) -> Column:
    if isinstance(column, list):
        return column[span]
    # A copy, since the pickle of an Arrow slice holds the whole array.
    return pa.chunked_array([pa.concat_arrays(column[span].chunks)])
