"""Which rows give no edge, and the count of those that the user must hear of."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbfc._base.errors import InputError, collecting_warnings, plural, quote, warn
from tbfc._input.columns.arrow import python_values, take
from tbfc._input.columns.table import EMPTY_LIST, Column, RowError, Table
from tbfc._input.columns.times.offsets import AmbiguousZoneError
from tbfc._input.columns.times.spellings import AmbiguousTimeError, Spelling
from tbfc._input.columns.times.ticks import Times, encode_times
from tbfc._input.columns.times.values import parse_time
from tbfc._input.options import NAMED_FORMATS, Options

MISSING, BAD = "with a missing value", "that could not be read"

#: Arrow converts so many good times at once, where others must be tried one by one.
_PART_ROWS = 1024


class Skipped(NamedTuple):
    """The rows that were skipped for one reason."""

    why: str
    rows: int
    #: Where the first is, and what is wrong with it.
    first: str


def readable_times(
    column: Column, options: Options, *, whole_column: bool
) -> tuple[Times, dict[int, str]]:
    """The times and, if bad rows are skipped, what is wrong with each that is no time at all."""
    spelling = Spelling.of(options, whole_column=whole_column)
    try:
        return encode_times(column, spelling), {}
    except RowError as error:
        if options.bad_rows == "error" or isinstance(error, AmbiguousTimeError):
            raise
    bad = {}
    for start in range(0, len(column), _PART_ROWS):
        with suppress(RowError), collecting_warnings():  # The last call repeats them.
            encode_times(part := column[start : start + _PART_ROWS], spelling)
            continue
        for row, value in enumerate(python_values(part), start):
            if problem := _problem_of(value, options.time_format):
                bad[row] = problem
    rows = np.arange(len(column))
    rows[list(bad)] = -1
    return encode_times(take(column, rows), spelling), bad


def _problem_of(value: object, time_format: str | None) -> str | None:
    """A time that some convention reads is in doubt, and not bad."""
    reasons = []
    for convention in [time_format] if time_format else [None, *NAMED_FORMATS]:
        try:
            parse_time(value, convention)
        except AmbiguousZoneError:
            return None
        except ValueError as reason:
            reasons.append(reason)
        else:
            return None
    return f"cannot read the time {quote(value)}: {reasons[0]}"


def complete_rows(
    table: Table, absent: Sequence[NDArray[np.bool_]], bad_times: Mapping[int, str], missing: str
) -> tuple[NDArray[np.bool_], list[Skipped]]:
    """Which rows have none of their three values `absent`, and why the others do not."""
    if not any(map(np.count_nonzero, absent)):
        return np.broadcast_to(True, len(absent[0])), []  # Which takes no memory.
    lacking: Any = absent[0] | absent[1]
    lacking |= absent[2]  # In place, since memory is at its peak here.
    complete, skipped = ~lacking, []
    if bad := {**bad_times, **table.bad_rows}:
        lacking[list(bad)] = False
        skipped.append(Skipped(BAD, len(bad), f"{table.locate(min(bad))}: {bad[min(bad)]}"))
    if table.marks is not None:
        lacking &= table.marks & EMPTY_LIST == 0
    if lacking.any():
        row = int(lacking.argmax())
        what = ("upper vertex", "lower vertex", "time")[[part[row] for part in absent].index(True)]
        error = RowError(row, f"the {what} is missing")
        if missing == "error":
            raise error
        skipped.append(Skipped(MISSING, int(lacking.sum()), str(error.located(table.locate))))
    return complete, skipped


def summed(parts: Iterable[Skipped]) -> list[Skipped]:
    totals: dict[str, Skipped] = {}
    for part in parts:
        known = totals.get(part.why, part._replace(rows=0))
        totals[part.why] = known._replace(rows=known.rows + part.rows)
    return list(totals.values())


def report_skipped(parts: Iterable[Skipped], kept_rows: int) -> int:
    """Warns, and returns the number of rows. If nothing is left of bad rows, it raises."""
    totals = summed(parts)
    for why, rows, first in totals:
        if why == BAD and not kept_rows:
            raise InputError(f"no row could be read; first, {first}")
        warn(f"skipped {plural(rows, 'row')} {why}; first, {first}")
    return sum(total.rows for total in totals)
