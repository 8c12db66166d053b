"""What the first values of a table seem to be."""

import functools
import itertools
import re
from collections.abc import Sequence
from enum import Enum
from typing import Any, TypeAlias

from tbfc._base.timeline import Kind, is_unix_time
from tbfc._input.columns import column_names
from tbfc._input.columns.choosing.number_columns import are_ratings
from tbfc._input.columns.missing import MARKERS, is_missing
from tbfc._input.columns.times.offsets import AmbiguousZoneError
from tbfc._input.columns.times.values import parse_time
from tbfc._input.options import NAMED_FORMATS

Sample: TypeAlias = Sequence[Sequence[Any]]

_SHORT_TEXT = 50
_DIGIT = re.compile("[0-9]").search
_MARK_AMONG_DIGITS = re.compile(r"[0-9]\W ?[0-9]").search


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
    is_short_text = type(value) is str and len(value) <= _SHORT_TEXT
    return (_content_of_text if is_short_text else _content_of)(value, given_format)


@functools.lru_cache(maxsize=4096)
def _content_of_text(text: object, given_format: str | None) -> Content:
    """The separator, the header and the columns are each judged by the same first values."""
    return _content_of(text, given_format)


def _content_of(value: object, given_format: str | None) -> Content:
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


class Columns:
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

    def is_detail(self, column: int) -> bool:
        name = self.names[column]
        return column_names.is_measure(name) or column_names.is_remark(name)

    def last_used(self) -> int:
        return max(
            column for column in range(len(self.names)) if not self.is_index_or_empty(column)
        )

    def has_digits(self, column: int) -> bool:
        return any(_DIGIT(str(row[column])) for row in self.sample)

    def values(self, column: int) -> list[Any]:
        return [row[column] for row in self.sample]

    def holds_ratings(self, column: int) -> bool:
        """Whether it is the third of ``user item rating time``, with no header to say so."""
        if column != 2 or self.last_used() not in (3, 4):  # A date may have its time of day.
            return False
        numbers_the_rows = len(self.sample) > 5 and steps_of(self.values(0)) == {1}
        return (
            all(map(column_names.is_made_up, self.names))
            and self.contents(2) == {Content.NUMBER}
            and bool(self.contents(3) & {Content.UNIX, Content.DATE})
            and are_ratings(self.values(2), self.values(1))
            and not numbers_the_rows
        )
