"""What every reader hands over: three columns of the user's values, and where they came from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import pyarrow as pa

from tbfc._timeline import TimeUnit

#: Arrow where the values have one type that it holds exactly, and a list otherwise.
Column: TypeAlias = "pa.ChunkedArray | list[Any]"


class ColumnNames(NamedTuple):
    upper: str
    lower: str
    time: str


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


@dataclass(frozen=True)
class Table:
    upper: Column
    lower: Column
    time: Column
    #: Names a row in a message. It may be slow.
    locate: Callable[[int], str] = "row {}".format
    origin: Origin = Origin()


class RowError(Exception):
    """A value cannot be used. `build` turns the row into a place that the user can find."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(row, problem)
        self.row = row
        self.problem = problem
