"""What every reader hands over: three columns of the user's values, and where they came from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.errors import InputError
from tbfc._base.timeline import TimeUnit

#: Arrow where the values have one type that it holds exactly, and a list otherwise.
Column: TypeAlias = "pa.ChunkedArray | list[Any]"

#: The bits of `Table.marks`: the row is of the same record as the one above; its list is empty;
#: its time is from a list of several, which any list beside it must be paired with.
SAME_RECORD, EMPTY_LIST, LISTED_TIME = np.uint8(1), np.uint8(2), np.uint8(4)


class ColumnNames(NamedTuple):
    """Positions, where there is no header."""

    upper: str | int
    lower: str | int
    #: Or its parts.
    time: str | int | tuple[str | int, ...]


@dataclass(frozen=True)
class Origin:
    """How the input was understood."""

    files: tuple[str, ...] = ()
    format: str | None = None
    columns: ColumnNames | None = None
    #: Choices that were made for the user, as sentences.
    notes: tuple[str, ...] = ()
    #: The unit that the format gives its numbers.
    time_unit: TimeUnit | None = None
    #: The dotted names of the values inside its columns.
    nested: tuple[str, ...] = ()
    #: False if the format says that its numbers are not, whatever their size.
    may_be_unix_time: bool = True
    #: Whether the times are part of a column whose sizes have been judged as a whole.
    is_checked: bool = False
    #: Whether the two columns have separate ids, if the file says.
    is_bipartite: bool | None = None


@dataclass(frozen=True)
class Table:
    upper: Column
    lower: Column
    time: Column
    #: Names a row in a message. It may be slow.
    locate: Callable[[int], str] = "row {}".format
    origin: Origin = Origin()
    #: For each row, if the user's records held lists, each of whose elements is a row.
    marks: NDArray[np.uint8] | None = None
    #: What is wrong with each row that is skipped because it cannot be read. It has no time.
    bad_rows: Mapping[int, str] = field(default_factory=dict)

    @property
    def columns(self) -> list[Column]:
        return [self.upper, self.lower, self.time]

    @property
    def types(self) -> list[Any]:
        """The Arrow type of each column, or None for a list. A table without rows has none."""
        return [getattr(column, "type", None) for column in self.columns if len(column)]

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: slice) -> "Table":
        upper, lower, time = (column[rows] for column in self.columns)
        locate, first = self.locate, rows.start or 0
        marks = None if self.marks is None else self.marks[rows]
        bad = {r - first: why for r, why in self.bad_rows.items() if 0 <= r - first < len(time)}
        return Table(upper, lower, time, lambda row: locate(first + row), self.origin, marks, bad)

    def records(self) -> NDArray[np.uint32] | None:
        """For each row, the position of its record. None if there were no lists."""
        if self.marks is None:
            return None
        records: NDArray[np.uint32] = np.cumsum(self.marks & SAME_RECORD == 0, dtype=np.uint32)
        return records - np.uint32(1)

    def with_rows(
        self, columns: Sequence[Column], counts: NDArray[np.int64] | None, marks: NDArray[np.uint8]
    ) -> "Table":
        """With each row turned into `counts` rows of `columns`, as `unnest` gives them."""
        upper, lower, time = columns
        if counts is None:
            return Table(upper, lower, time, self.locate, self.origin, self.marks, self.bad_rows)
        starts, is_new = np.cumsum(counts) - counts, np.zeros(len(time), bool)
        is_new[starts] = True
        marks = ~is_new * SAME_RECORD | marks
        if self.marks is not None:
            marks |= np.repeat(self.marks, counts)
        bad = {int(starts[row]): problem for row, problem in self.bad_rows.items()}
        locate_old = self.locate

        def locate(row: int) -> str:
            return locate_old(int(np.count_nonzero(is_new[1 : row + 1])))

        return Table(upper, lower, time, locate, self.origin, marks, bad)


def rows_of(name: str, first_row: int = 0) -> Callable[[int], str]:
    """The `Table.locate` of a source that has no lines."""
    return lambda row: f"{name}, row {first_row + row}"


def empty_table(origin: Origin) -> Table:
    no_text = pa.chunked_array([], pa.string())
    return Table(no_text, no_text, no_text, origin=origin)


@contextmanager
def locating(locate: Callable[[int], str]) -> Iterator[None]:
    """Turn a `RowError` into an `InputError` that says where the row is."""
    try:
        yield
    except RowError as error:
        raise error.located(locate) from None


class RowError(Exception):
    """A value cannot be used. `locating` turns the row into a place that the user can find."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(row, problem)
        self.row = row
        self.problem = problem

    def located(self, locate: Callable[[int], str]) -> InputError:
        return InputError(f"{locate(self.row)}: {self.problem}")
