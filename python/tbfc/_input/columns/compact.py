"""Keeps the blocks of a text as ids and ticks, so that each is let go as soon as it is parsed.

A `Compact` column stands for an Arrow one, and can always give that back. So the rules for labels
and times need not know of it: a block that does not fit stays as it is, with all that follow it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.interrupts import run_in_worker
from tbfc._base.work_ahead import map_ahead
from tbfc._input.columns.arrow import (
    TEXT_TYPES,
    digits_as,
    numpy_view,
    reading_threads,
    take,
    text_buffers,
)
from tbfc._input.columns.numbering import Numbering, can_number
from tbfc._input.columns.table import Column, Table
from tbfc._input.extension import native

#: Room that is never written to takes no memory, so an array gets more than it is likely to need.
_SPARE_ROOM = 1.25
#: An array grows at most so many times at once, since the first rows may be unlike the rest.
_MOST_GROWTH = 32
#: How many parsed blocks may wait for the second thread.
_WAITING_BLOCKS = 4
#: Once glibc has freed this much at once, it keeps the blocks' pages for the next blocks.
_KEPT_BYTES = 8 << 20
#: A text of so few blocks is not worth a thread.
_FEW_BLOCKS = 3


class _Store(ABC):
    """A number for each row of a column so far."""

    def __init__(self, dtype: type) -> None:
        self.type: Any = None
        self.is_open = native() is not None
        self._room: NDArray[Any] = np.empty(0, dtype)
        self._count = 0

    def add(self, column: Column, share: float) -> Column:
        """What stands for `column`, which ends about `share` of the way through the input, or 0."""
        if not (self.is_open and len(column)):
            return column
        kind, start, stop = getattr(column, "type", None), self._count, self._count + len(column)
        if kind is not None and (kind == self.type if start else self._takes(kind)):
            self.type = kind
            if stop > len(self._room):
                self._grow(stop, share)
            if self._fill(column, self._room[start:stop]):
                self._count = stop
                return Compact(self, start, stop)
        self.is_open = False
        return column

    def _grow(self, count: int, share: float) -> None:
        size = count / share * _SPARE_ROOM if share else 2 * count
        while size > _MOST_GROWTH * count:
            size /= _MOST_GROWTH
        room = np.empty(max(int(size), count, 2 * len(self._room)), self._room.dtype)
        room[: self._count] = self._room[: self._count]
        self._room = room

    @cached_property
    def numbers(self) -> NDArray[Any]:
        """No row can be added after this."""
        self.is_open = False
        self._room.resize(self._count, refcheck=False)  # No view of it outlives `add`.
        return self._room

    @abstractmethod
    def _takes(self, kind: "pa.DataType") -> bool: ...

    @abstractmethod
    def _fill(self, column: "pa.ChunkedArray", numbers: NDArray[Any]) -> bool:
        """Returns whether the numbers can stand for it."""

    @abstractmethod
    def values_of(self, numbers: NDArray[Any]) -> "pa.ChunkedArray": ...


class _LabelStore(_Store):
    def _takes(self, kind: "pa.DataType") -> bool:
        return can_number(kind)

    def _fill(self, column: "pa.ChunkedArray", numbers: NDArray[Any]) -> bool:
        self._numbering.add(column, numbers)
        return True

    @cached_property
    def _numbering(self) -> Numbering:
        return Numbering(self.type)

    @cached_property
    def labels(self) -> "pa.Array":
        return self._numbering.labels()

    def values_of(self, numbers: NDArray[Any]) -> "pa.ChunkedArray":
        return pa.chunked_array([take(self.labels, numbers)])


class _TimeStore(_Store):
    """For integers, and for text that is just as integers print."""

    def _takes(self, kind: "pa.DataType") -> bool:
        return kind in (pa.int64(), *TEXT_TYPES)

    def _fill(self, column: "pa.ChunkedArray", numbers: NDArray[Any]) -> bool:
        if column.null_count or column.num_chunks != 1:
            return False
        if self.type == pa.int64():
            numbers[:] = numpy_view(column.chunk(0), np.int64)
            return True
        offsets, data = text_buffers(column.chunk(0))
        return bool(native().numbers_of_digits(np.require(offsets, np.int64, "A"), data, numbers))

    def values_of(self, numbers: NDArray[Any]) -> "pa.ChunkedArray":
        return digits_as(self.type, numbers)


@dataclass(frozen=True)
class Compact:
    """Some rows of a column. Once all the files are joined, it is all the rows of its store."""

    store: Any
    start: int
    stop: int

    @property
    def type(self) -> "pa.DataType":
        return self.store.type

    @property
    def numbers(self) -> NDArray[Any]:
        """The ids or ticks of all the rows, which the caller may change or keep."""
        numbers: NDArray[Any] = self.store.numbers
        return numbers

    @property
    def labels(self) -> "pa.Array":
        return self.store.labels

    def __len__(self) -> int:
        return self.stop - self.start


def expanded(column: Column) -> Column:
    """What a `Compact` column stands for, and any other as it is."""
    if not isinstance(column, Compact):
        return column
    numbers = column.numbers[column.start : column.stop]
    return run_in_worker(len(column), column.store.values_of, numbers)


def joined_if_compact(parts: Sequence[Column]) -> Compact | None:
    """`parts` follow one another in their column."""
    if all(isinstance(part, Compact) for part in parts):
        first: Any = parts[0]
        return Compact(first.store, first.start, first.start + sum(map(len, parts)))
    return None


class Compactor:
    """For all the files of one read."""

    def __init__(self, time_format: str | None) -> None:
        self._stores = _LabelStore(np.int32), _LabelStore(np.int32), _TimeStore(np.int64)
        if time_format:  # Digits may then be dates.
            self._stores[2].is_open = False

    def compacted(self, tables: Iterable[Table], share: Callable[[], float]) -> Iterator[Table]:
        """A second thread does the work, while this one parses the next blocks.

        `share` tells how much of the input has been read, or gives 0.
        """
        tables = iter(tables)
        for table in islice(tables, _FEW_BLOCKS if reading_threads() > 1 else None):
            yield self._compact(table, share())

        def blocks() -> Iterator[tuple[Table, float]]:
            for number, table in enumerate(tables):
                if not number:
                    bytes(_KEPT_BYTES)
                yield table, share()

        yield from map_ahead(lambda block: self._compact(*block), blocks(), 1, _WAITING_BLOCKS)

    def _compact(self, table: Table, share: float) -> Table:
        pairs = zip(self._stores, table.columns, strict=True)
        upper, lower, time = (store.add(column, share) for store, column in pairs)
        return replace(table, upper=upper, lower=lower, time=time)
