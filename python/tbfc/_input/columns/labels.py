"""From a layer's labels to dense ids."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.errors import quote
from tbfc._base.interrupts import until_abandoned
from tbfc._input.columns.arrow import integers, is_text, python_values
from tbfc._input.columns.compact import Compact
from tbfc._input.columns.compute import call, cast
from tbfc._input.columns.missing import is_missing
from tbfc._input.columns.numbering import MISSING, Numbering, can_number
from tbfc._input.columns.table import Column, RowError


class Vertices(NamedTuple):
    """One layer's column."""

    #: For each row, a position in `labels`, or `MISSING`.
    ids: NDArray[np.int32]
    labels: Column

    @property
    def missing(self) -> NDArray[np.bool_]:
        ids = self.ids  # Zeros take no memory until they are written to.
        return ids < 0 if len(ids) and ids.min() < 0 else np.zeros(len(ids), bool)

    def keep(self, rows: NDArray[np.bool_]) -> "Vertices":
        """Only `rows`, which hold no `MISSING`, and only the labels that they use."""
        ids = self.ids[rows]
        used = np.bincount(ids, minlength=len(self.labels)) > 0
        if isinstance(self.labels, list):
            labels = [label for label, keep in zip(self.labels, used, strict=True) if keep]
        else:
            labels = self.labels.filter(used)
        return Vertices((np.cumsum(used, dtype=np.int32) - 1)[ids], labels)


def encode_labels(column: Column, missing_labels: Collection[str] = ()) -> Vertices:
    """Number the labels in order of first appearance. `missing_labels` are compared as text."""
    ids, labels = _encode(column)
    if missing_labels and len(labels):
        unwanted = np.array([str(label) in missing_labels for label in python_values(labels)])
        ids[unwanted[ids]] = MISSING
    return Vertices(ids, labels)


def missing_vertices(column: Column, missing_labels: Collection[str]) -> NDArray[np.bool_]:
    """Where `encode_labels` gives `MISSING`, without numbering the labels if plainly nowhere."""
    if not (missing_labels or isinstance(column, list) or column.null_count) and (
        pa.types.is_integer(column.type) or (is_text(column) and not _blanks(column).any())
    ):
        return np.zeros(len(column), dtype=bool)
    return encode_labels(column, missing_labels).missing


def _blanks(texts: Any) -> NDArray[np.bool_]:
    lengths = cast(call("binary_length", call("utf8_trim_whitespace", texts)), pa.int64())
    return integers(lengths, np.int64) < 1


def _encode(column: Column) -> Vertices:
    if isinstance(column, list):
        return _encode_objects(column)
    if not len(column):
        return _encode_objects([])
    if column.type in (pa.float32(), pa.float64()):  # As pandas holds ids when one is missing.
        floats = column.to_numpy() + 0  # Makes -0.0 the same as 0.0.
        column = pa.chunked_array([pa.array(floats, mask=np.isnan(floats))])
    elif not (
        is_text(column) or pa.types.is_integer(column.type) or pa.types.is_temporal(column.type)
    ):
        return _encode_objects(python_values(column))
    ids, labels = numbered(column)
    if is_text(column) and (blank := _blanks(labels)).any():
        ids[blank[ids]] = MISSING
    return Vertices(ids, pa.chunked_array([labels]))


def numbered(column: "pa.ChunkedArray") -> tuple[NDArray[np.int32], "pa.Array"]:
    """Each row's place among the distinct values, or `MISSING` for null; and those values."""
    if isinstance(column, Compact):
        return column.numbers, column.labels
    if can_number(column.type):
        ids, numbering = np.empty(len(column), np.int32), Numbering(column.type)
        numbering.add(column, ids)
        return ids, numbering.labels()
    try:
        chunks = column.dictionary_encode().chunks  # They share one dictionary.
    except pa.ArrowCapacityError:
        chunks = column.cast(pa.large_string()).dictionary_encode().chunks
    indices = pa.chunked_array([chunk.indices for chunk in chunks])
    return integers(indices, np.int32, MISSING), chunks[-1].dictionary


def _encode_objects(values: list[Any]) -> Vertices:
    ids: dict[Any, int] = {}
    labels: list[Any] = []
    rows: list[int] = []
    for value in until_abandoned(values):
        try:
            known = ids.get(value)
        except (TypeError, ValueError):
            raise RowError(len(rows), f"the label {quote(value)} is not hashable") from None
        if known is None and not is_missing(value):
            known = ids[value] = len(labels)
            labels.append(value)
        rows.append(MISSING if known is None else known)
    return Vertices(np.array(rows, dtype=np.int32), labels)
