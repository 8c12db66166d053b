"""Guesses the columns that the user did not name, by their names and their first values."""

from collections.abc import Mapping, Sequence

from tbfc._base.errors import quote
from tbfc._input.columns import column_names
from tbfc._input.columns.choosing.contents import Columns, Content, DoubtError, Sample, content_of
from tbfc._input.columns.choosing.split_times import TimeParts
from tbfc._input.columns.choosing.time_guess import TimeGuess


def guess_columns(
    header: Sequence[str] | None,
    width: int,
    sample: Sample,
    given: Mapping[str, tuple[int, ...]],
    time_format: str | None,
) -> dict[str, tuple[int, ...]]:
    """By role, the position of its column. Only the time may have several."""
    table, chosen = Columns(header, width, sample, time_format), dict(given)
    taken = [column for columns in given.values() for column in columns]
    free = [c for c in range(width) if c not in taken and not table.is_index_or_empty(c)]
    roles = [role for role in ("upper", "lower") if role not in chosen]
    if "time" not in chosen:
        chosen["time"] = TimeGuess(table, free, roles).columns()
        free = [column for column in free if column not in chosen["time"]]
    if not chosen["time"][1:] and _holds_only_clocks(table, column := chosen["time"][0]):
        raise DoubtError(
            ["time"],
            f"column {quote(table.names[column] or column)} holds only times of day, "
            "which need their date, as in --time date,time",
        )
    if roles:
        chosen.update(zip(roles, zip(_guess_vertices(table, free, roles)), strict=True))
    return chosen


def _holds_only_clocks(table: Columns, column: int) -> bool:
    clocks = TimeParts(table.names, {column: table.values(column)}, []).clocks
    return bool(clocks) and table.contents(column) == {Content.TEXT}


def _guess_vertices(table: Columns, free: list[int], roles: list[str]) -> list[int]:
    def describes_the_edge(column: int) -> bool:
        if len(free) > len(roles):
            return table.is_detail(column) or table.holds_ratings(column)
        is_measure = column_names.is_measure(table.names[column])
        return is_measure and Content.TEXT not in table.contents(column)

    vertices = [column for column in free if not describes_the_edge(column)]
    if len(vertices) > len(roles):  # The user chose to go by days.
        named = [column for column in vertices if column_names.is_clock_name(table.names[column])]
        vertices = [c for c in vertices if not (c in named and _holds_only_clocks(table, c))]
    if len(vertices) != len(roles):
        raise DoubtError(roles)
    first, last = table.names[vertices[0]], table.names[vertices[-1]]
    return vertices[::-1] if column_names.is_who_rather_than(last, first) else vertices


def needs_partitions(time: Sequence[str], partitions: Sequence[tuple[str, str | None]]) -> bool:
    """Whether the columns named `time` count only within a day or the like that the path gives."""
    units = [column_names.time_part(name) for name in time]
    if not all(units) or "year" in units:
        return False
    return any(
        column_names.time_part(key)
        or column_names.is_time_name(key)
        or column_names.is_likely_time_name(key)
        or content_of(value, None) is Content.DATE
        for key, value in partitions
    )
