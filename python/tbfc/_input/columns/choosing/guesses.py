"""Guesses the columns that the user did not name, by their names and their first values."""

import itertools
import re
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any, TypeAlias

from tbfc._base.errors import InputError, quote
from tbfc._base.timeline import Kind, is_unix_time
from tbfc._input.columns import column_names
from tbfc._input.columns.missing import MARKERS, is_missing
from tbfc._input.columns.times.offsets import AmbiguousZoneError
from tbfc._input.columns.times.values import parse_time
from tbfc._input.options import NAMED_FORMATS

Sample: TypeAlias = Sequence[Sequence[Any]]

_DIGIT = re.compile("[0-9]").search
_MARK_AMONG_DIGITS = re.compile(r"[0-9]\W ?[0-9]").search
_TIME_OF_DAY = re.compile(r"\s*\d\d?:\d\d").match


class DoubtError(Exception):
    """The columns of these `roles` cannot be guessed."""

    def __init__(
        self, roles: Sequence[str], problem: str = "cannot tell which columns to use"
    ) -> None:
        super().__init__(roles, problem)
        self.roles, self.problem = roles, problem


class Content(Enum):
    """What one value seems to be."""

    NONE = "missing"
    TEXT = "no time"
    NUMBER = "a number"
    UNIX = "a number of the size of Unix time"
    DATE = "a datetime, or a length of time"

    @property
    def is_time(self) -> bool:
        return self not in (Content.NONE, Content.TEXT)


def content_of(value: object, given_format: str | None) -> Content:
    if isinstance(value, str) and not (is_missing(value) or value in MARKERS or _DIGIT(value)):
        return Content.TEXT
    regional = NAMED_FORMATS if isinstance(value, str) and _MARK_AMONG_DIGITS(value) else ()
    for time_format in dict.fromkeys([given_format, None, *regional]):
        try:
            time = parse_time(value, time_format)
            break
        except AmbiguousZoneError:
            return Content.DATE
        except ValueError:
            continue
    else:
        return Content.TEXT
    if time is None:
        return Content.NONE
    if time.kind is not Kind.NUMBER:
        return Content.DATE
    return Content.UNIX if is_unix_time(time.value) else Content.NUMBER


def steps_of(values: Sequence[Any]) -> set[int]:
    """The differences between neighbours, if there are three or more values and all are whole."""
    texts = [str(value).strip() for value in values]
    if len(texts) < 3 or not all(re.fullmatch("[0-9]{1,19}", text) for text in texts):
        return set()
    return {int(b) - int(a) for a, b in itertools.pairwise(texts)}


def guess_columns(
    header: Sequence[str] | None,
    width: int,
    sample: Sample,
    given: Mapping[str, tuple[int, ...]],
    time_format: str | None,
) -> dict[str, tuple[int, ...]]:
    """By role, the position of its column. Only the time may have several."""
    table, chosen = _Columns(header, width, sample, time_format), dict(given)
    taken = [column for columns in given.values() for column in columns]
    free = [c for c in range(width) if c not in taken and not table.is_index_or_empty(c)]
    roles = [role for role in ("upper", "lower") if role not in chosen]
    if "time" not in chosen:
        chosen["time"] = (table.guess_time(free, roles),)
        free = [column for column in free if column not in chosen["time"]]
    if roles:
        chosen.update(zip(roles, zip(table.guess_vertices(free, roles)), strict=True))
    return chosen


class _Columns:
    """A header, if there is one, and the first values under it."""

    def __init__(
        self, header: Sequence[str] | None, width: int, sample: Sample, time_format: str | None
    ) -> None:
        self.header, self.sample, self.time_format = header, sample, time_format
        self.names = [""] * width if header is None else header

    def contents(self, column: int) -> set[Content]:
        return {content_of(row[column], self.time_format) for row in self.sample} - {Content.NONE}

    def is_index_or_empty(self, column: int) -> bool:
        """Whether the column is an index of the rows, or has neither a name nor values."""
        name = self.names[column]
        if len(self.names) > 3 and not name.strip() and not self._has_values(column):
            return True
        if self.header is None or self.contents(column) & {Content.TEXT, Content.DATE}:
            return False
        if name.startswith("__index_level_"):  # As pandas saves an index in Parquet.
            return True
        # Each round trip through a data frame may put one more index in front.
        if not column_names.may_be_index(name) or (
            column and not self.is_index_or_empty(column - 1)
        ):
            return False
        steps = steps_of([row[column] for row in self.sample])
        ascends = min(steps, default=0) > 0  # An index has gaps once rows are filtered out.
        is_spare = len(self.names) > column + 3
        if column_names.is_named_by_r(name):
            return is_spare and ascends
        if column_names.is_index(name):
            return is_spare or ascends
        return steps == {1}

    def _has_values(self, column: int) -> bool:
        return not all(is_missing(row[column]) for row in self.sample)

    def guess_time(self, free: list[int], unnamed: list[str]) -> int:
        """`unnamed` are the layers whose columns are also among the `free` ones."""
        contents = {column: self.contents(column) for column in free}
        named = [column for column in free if column_names.is_time_name(self.names[column])]
        dated = [column for column in free if Content.DATE in contents[column]]
        self._check_dates_are_whole(dated, free)
        # "watch_time" or "year" beside a column of datetimes leaves two candidates.
        candidates = sorted({*named, *dated})
        if len(candidates) > 1:
            candidates = [
                c for c in candidates if contents[c] != {Content.TEXT} or self._has_digits(c)
            ]
        has_spare = len(free) > len(unnamed) + 1
        if len(candidates) == 1 and not (has_spare and self._has_rival(candidates[0], contents)):
            return candidates[0]
        if not named and not dated and len(free) == len(unnamed) + 1:
            # With nothing else to go by, three columns are (upper, lower, time).
            numeric = [column for column in free if Content.TEXT not in contents[column]]
            unix = [column for column in numeric if contents[column] == {Content.UNIX}]
            last = free[-1]
            if len(numeric) == 1 and unix:
                last = unix[0]
            elif (unix and last not in unix) or (len(free) > 1 and last < self._last_used()):
                raise DoubtError(["time"])
            if not column_names.is_measure(self.names[last]):
                return last
        others = [c for c in free if c not in candidates and not self._is_detail(c)]
        in_doubt = len(others) > len(unnamed) + (not candidates)
        raise DoubtError([*unnamed, "time"] if in_doubt else ["time"])

    def _check_dates_are_whole(self, dated: list[int], free: list[int]) -> None:
        for date in dated:
            if date + 1 in free and not any(":" in str(row[date]) for row in self.sample):
                values = [str(row[date + 1]) for row in self.sample]
                if 2 * sum(map(bool, map(_TIME_OF_DAY, values))) > len(values):
                    first, second = (quote(self.names[c] or c) for c in (date, date + 1))
                    raise InputError(
                        f"the date is in column {first} and the time of day in {second}: "
                        f"join them in one column, or give time (--time) as {first} to go by days"
                    )

    def _has_rival(self, candidate: int, contents: dict[int, set[Content]]) -> bool:
        """Whether a column such as ``rated_at`` holds Unix time, beside one such as ``year``."""
        return not column_names.is_plain_time_name(self.names[candidate]) and any(
            found == {Content.UNIX} and column != candidate and not column_names.is_id(name)
            for column, found in contents.items()
            if (name := self.names[column])
        )

    def _is_detail(self, column: int) -> bool:
        name = self.names[column]
        return column_names.is_measure(name) or column_names.is_remark(name)

    def _last_used(self) -> int:
        return max(
            column for column in range(len(self.names)) if not self.is_index_or_empty(column)
        )

    def _has_digits(self, column: int) -> bool:
        return any(_DIGIT(str(row[column])) for row in self.sample)

    def guess_vertices(self, free: list[int], roles: list[str]) -> list[int]:
        def describes_the_edge(column: int) -> bool:
            if len(free) > len(roles):
                return self._is_detail(column)
            is_measure = column_names.is_measure(self.names[column])
            return is_measure and Content.TEXT not in self.contents(column)

        vertices = [column for column in free if not describes_the_edge(column)]
        if len(vertices) != len(roles):
            raise DoubtError(roles)
        return sorted(vertices, key=lambda column: not column_names.is_who(self.names[column]))
