"""The chosen columns, and the table that they make."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tbfc._base.errors import quote
from tbfc._base.lazy import pc
from tbfc._input.columns.arrow import arrow_texts, take
from tbfc._input.columns.nesting import Path, unnest
from tbfc._input.columns.table import Column, ColumnNames, Origin, RowError, Table
from tbfc._input.columns.times.parts import join_time


class Field(NamedTuple):
    """Where a value of each row is."""

    #: Its position, where there is no header.
    name: str | int
    #: Of the file's own column. None for a partition, whose value is the `constant`.
    position: int | None
    path: Path = ()
    constant: str | None = None
    #: If the value is only a part of the cell's text, a regex whose first group is that.
    part: str | None = None


class Choice(NamedTuple):
    #: Upper, lower, and the time or each of its parts.
    fields: tuple[Field, ...]
    #: Says what was chosen, unless the user named it all.
    notes: tuple[str, ...] = ()
    time_format: str | None = None
    #: The dotted names that there were to choose from.
    nested: tuple[str, ...] = ()

    @property
    def positions(self) -> tuple[int, ...]:
        """The file's columns that `table` needs, each once. Even constants need a row count."""
        positions = [field.position for field in self.fields if field.position is not None]
        return tuple(dict.fromkeys(positions or [0]))

    @property
    def names(self) -> ColumnNames:
        upper, lower, *time = (field.name for field in self.fields)
        return ColumnNames(upper, lower, tuple(time) if time[1:] else time[0])

    def origin(self, file: str, format_name: str, notes: tuple[str, ...] = ()) -> Origin:
        return Origin((file,), format_name, self.names, notes + self.notes, nested=self.nested)

    def table(
        self,
        columns: Sequence[Column],
        locate: Callable[[int], str],
        origin: Origin,
        bad_rows: Mapping[int, str] | None = None,
        convert: Callable[[Column], Column] = lambda column: column,
    ) -> Table:
        """From the columns at `positions`. Raises a `RowError`, whose row is one of theirs.

        `convert` is applied to the values once they are out of their objects and lists.
        """
        columns, positions, wanted = list(columns), self.positions, []
        for field in self.fields:
            if field.position is None:
                wanted.append((len(columns), field.path))
                constant = pa.chunked_array([arrow_texts([field.constant or ""])])
                columns.append(take(constant, np.zeros(len(columns[0]), np.int32)))
            else:
                wanted.append((positions.index(field.position), field.path))
        values, counts, marks = unnest(columns, wanted)
        try:
            upper, lower, *time = map(_part_of, self.fields, map(convert, values))
            for field, column in zip(self.fields, (upper, lower, *time), strict=True):
                _check_is_plain(field, column)
            if time[1:]:
                time = [join_time(time, [f.name for f in self.fields[2:]], self.time_format)]
        except RowError as error:
            if counts is not None:
                error.row = int(np.searchsorted(np.cumsum(counts), error.row, "right"))
            raise
        records = Table([], [], [], locate, origin, bad_rows=bad_rows or {})
        return records.with_rows([upper, lower, time[0]], counts, marks)


def _part_of(field: Field, column: Column) -> Column:
    return pc.replace_substring_regex(column, field.part, r"\1") if field.part else column


def _check_is_plain(field: Field, column: Column) -> None:
    if isinstance(column, list) or not len(column):
        return
    if pa.types.is_struct(column.type) or pa.types.is_map(column.type):
        raise RowError(0, f"{quote(field.name)} holds objects: name a field in them, after a dot")
