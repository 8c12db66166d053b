"""The extension's numbering of text and integer labels, in order of first appearance."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.interrupts import stop_if_abandoned
from tbfc._input.columns.arrow import (
    STRING_BYTES,
    TEXT_TYPES,
    arrow_view,
    nulls,
    numpy_view,
    text_buffers,
    texts_in,
)
from tbfc._input.extension import native

MISSING = -1

#: So many rows are widened to 64 bits at a time, which stays in the cache.
_PART_ROWS = 1 << 16


def can_number(kind: "pa.DataType") -> bool:
    return (kind in TEXT_TYPES or pa.types.is_integer(kind)) and native() is not None


class Numbering:
    """For labels of one type that it `can_number`."""

    def __init__(self, kind: "pa.DataType") -> None:
        self._kind, self._native = kind, native().Numbering()
        sign = "u" if pa.types.is_unsigned_integer(kind) else "i"
        self._dtype = None if kind in TEXT_TYPES else np.dtype(f"{sign}{kind.bit_width // 8}")

    def add(self, column: "pa.ChunkedArray", ids: NDArray[np.int32]) -> None:
        """Fills `ids`, with `MISSING` for null."""
        for chunk in column.chunks:
            for start in range(0, len(chunk), _PART_ROWS):
                stop_if_abandoned()
                part = chunk.slice(start, _PART_ROWS)
                own, ids = ids[: len(part)], ids[len(part) :]
                if not part.null_count:
                    self._add(part, own)
                    continue
                own.fill(MISSING)
                if len(present := part.drop_null()):
                    self._add(present, found := np.empty(len(present), np.int32))
                    own[~nulls(part)] = found

    def _add(self, part: "pa.Array", ids: NDArray[np.int32]) -> None:
        if self._dtype is None:
            offsets, data = text_buffers(part)
            self._native.add_texts(np.require(offsets, np.int64, "A"), data, ids)
        else:  # A uint64 may wrap around, which `labels` undoes.
            self._native.add_integers(np.require(numpy_view(part, self._dtype), np.int64, "A"), ids)

    def labels(self) -> "pa.Array":
        """By id. It ends the numbering."""
        if self._dtype is not None:
            values: NDArray[Any] = self._native.take_integers().astype(self._dtype, copy=False)
            return arrow_view(self._kind, len(values), values)
        offsets, data = self._native.take_texts()
        is_narrow = self._kind == pa.string() and len(data) <= STRING_BYTES
        return texts_in(offsets.astype(np.int32) if is_narrow else offsets, data)
