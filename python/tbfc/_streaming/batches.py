"""From a batch of edges, in any of its forms, to three lists."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from tbfc._errors import InputError
from tbfc._timeline import Kind
from tbfc.input.build import Options, complete_rows
from tbfc.input.cautions import warn_of_labels
from tbfc.input.columns import Request
from tbfc.input.frames import is_frame, table_of_frame
from tbfc.input.labels import Layer, encode_labels
from tbfc.input.memory import table_of_arrays, table_of_edges
from tbfc.input.table import RowError, Spelling, Table
from tbfc.input.times import encode_times, one_by_one

NO_COLUMNS = Request(None, None, None)

#: Fewer times are converted sooner one by one than by Arrow.
_FEW_ROWS = 16


class Batch(NamedTuple):
    upper: list[Hashable]
    lower: list[Hashable]
    ticks: list[int]
    #: Ticks in 1 of the user's numbers or, for the other kinds, in a second.
    scale: int
    kind: Kind
    #: Each edge's row in the table.
    rows: Sequence[int]
    #: What is wrong with the first of the rows that were skipped.
    first_skipped: RowError | None = None


def table_of_batch(edges: Any, request: Request, spelling: Spelling) -> Table:
    if type(edges) not in (list, tuple) and (isinstance(edges, Mapping) or is_frame(edges)):
        return table_of_frame(edges, request, spelling)
    if request != NO_COLUMNS:
        raise InputError("upper, lower and time name the columns of a frame, but this is no frame")
    if isinstance(edges, tuple) and len(edges) == 3:
        if isinstance(edges[2], str) or not isinstance(edges[2], Iterable):
            return Table([edges[0]], [edges[1]], [edges[2]], spelling=spelling)
        if all(hasattr(c, "shape") or isinstance(c, pa.Array | pa.ChunkedArray) for c in edges):
            return table_of_arrays(*edges).spelled(spelling.format)
    return table_of_edges(edges).spelled(spelling.format)


def batch_of(table: Table, options: Options, unwarned: set[str]) -> Batch:
    """Raises a `RowError` for a bad row. A warning of its labels takes a layer from `unwarned`."""
    upper, lower, time = table.upper, table.lower, table.time
    if (
        isinstance(upper, list)
        and isinstance(lower, list)
        and isinstance(time, list)
        and not (table.spelling.format or options.missing_labels)
        and set(map(type, time)) <= {int}
        and all(type(x) is int or (type(x) is str and x.strip()) for x in upper + lower)
    ):
        return Batch(upper, lower, time, 1, Kind.NUMBER, range(len(time)))

    layers = [encode_labels(column).without(options.missing_labels) for column in (upper, lower)]
    # A batch cannot settle for the next one whether the day or the month comes first.
    spelling = Spelling(table.spelling.format, whole_column=False)
    is_small = isinstance(time, list) and len(time) < _FEW_ROWS
    times = one_by_one(list(time), spelling) if is_small else encode_times(time, spelling)
    complete, first_skipped = complete_rows(layers[0], layers[1], times)
    if first_skipped:
        if options.missing == "error":
            raise first_skipped
        layers = [layer.keep(complete) for layer in layers]
    for name, layer in zip(("upper", "lower"), layers, strict=True):
        if (
            name in unwarned
            and not isinstance(layer.labels, list)
            and warn_of_labels(name, layer.labels)
        ):
            unwarned.discard(name)
    uppers, lowers = map(_labels, layers)
    ticks, rows = times.ticks[complete].tolist(), np.flatnonzero(complete).tolist()
    return Batch(uppers, lowers, ticks, times.scale, times.kind, rows, first_skipped)


def _labels(layer: Layer) -> list[Hashable]:
    labels = layer.labels if isinstance(layer.labels, list) else layer.labels.to_pylist()
    return [labels[at] for at in layer.ids.tolist()]
