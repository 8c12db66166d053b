"""Finds a time that is split over several columns, by their names and their first values."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from tbfc._input.columns import column_names
from tbfc._input.columns.column_names import TIME_PARTS
from tbfc._input.columns.missing import MARKERS
from tbfc._input.columns.times.parts import MIDNIGHT, NO_DAY, part_text

_CLOCK = re.compile(
    rf"(?:{NO_DAY})?(?P<hour>\d\d?):[0-5]\d(?P<second>:\d\d(?:[.,]\d+)?)?"
    r"\s?(?P<suffix>[A-Za-z+-][\w:./+-]*)?"
)
_RANGES = {
    "year": range(10_000),
    "month": range(13),
    "day": range(32),
    "hour": range(25),
    "minute": range(60),
    "second": range(61),
}
#: A length of time, in hours, is seldom as much.
_MORNING = 6


class TimeParts:
    """The columns that may be parts of a time."""

    def __init__(
        self, names: Sequence[str], values: Mapping[int, Sequence[Any]], dated: Sequence[int]
    ) -> None:
        """`values` has the columns that are free, of which the `dated` ones hold datetimes."""
        self.names = names
        self.texts = {
            column: [text for text in map(part_text, own) if text and text not in MARKERS]
            for column, own in values.items()
        }
        self.dates = [column for column in dated if self._holds_days(column)]
        self.clocks = [column for column in values if self._holds_clocks(column)]
        self.units = {
            unit: found
            for unit in TIME_PARTS
            if (found := [column for column in values if self._holds(column, unit)])
        }
        self.zones = [c for c in values if self._holds_zones(c)]

    def _holds_zones(self, column: int) -> bool:
        name, texts = self.names[column], self.texts[column]
        if column_names.words(name) == "offset":  # It may as well be a place in a file.
            return any(re.fullmatch(r"[-+]\d\d:?\d\d", text) for text in texts)
        return column_names.is_zone(name) and bool(texts)

    def _holds_days(self, column: int) -> bool:
        return not any(":" in re.sub(MIDNIGHT, "", text) for text in self.texts[column])

    def _holds_clocks(self, column: int) -> bool:
        texts, name = self.texts[column], self.names[column]
        if column_names.is_duration(name) or column_names.is_id(name):
            return False
        hours = [int(match["hour"]) for match in map(_CLOCK.fullmatch, texts) if match]
        return 2 * len(hours) > len(texts) and max(hours) <= 24

    def _holds(self, column: int, unit: str) -> bool:
        if column_names.time_part(self.names[column]) != unit:
            return False
        fitting = [
            int(number[1]) in _RANGES[unit]
            if (number := re.fullmatch(r"([0-9]{1,4})(\.[0-9]+)?", text))
            else unit == "month" and text.isalpha()
            for text in self.texts[column]
        ]
        return bool(fitting) and 10 * sum(fitting) >= 9 * len(fitting)

    def may_complete(self, date: int) -> bool:
        """Whether to go by that column alone might drop its times of day."""
        return date in self.dates and any(
            clock == date + 1 or self._is_surely_a_clock(clock) for clock in self.clocks
        )

    def _is_surely_a_clock(self, column: int) -> bool:
        """And not a length of time such as ``3:45``."""
        if column_names.is_clock_name(self.names[column]):
            return True
        return any(
            match["suffix"] or (int(match["hour"]) >= _MORNING and len(match["hour"]) == 2)
            for match in map(_CLOCK.fullmatch, self.texts[column])
            if match
        )

    def together(self) -> tuple[int, ...]:
        """The parts from the largest down, if there are several and each has one candidate."""
        date = [self.dates] if self.dates else [self.units.get(u, []) for u in TIME_PARTS[:3]]
        clock = [self.clocks] if self.clocks else []
        for unit in () if self.clocks else TIME_PARTS[3:]:
            if unit not in self.units:
                break
            clock.append(self.units[unit])
        if len(date + clock) < 2 or any(len(found) != 1 for found in date + clock):
            return ()
        parts = tuple(found[0] for found in date + clock)
        # Not ``signup_date`` with ``click_time``.
        events = {column_names.event_of(self.names[column]) for column in parts} - {""}
        if len(events) > 1 or events & {"birth", "dob"} or len({*parts}) < len(parts):
            return ()
        is_bare_pair = not self.names[parts[-1]] and parts[-1] == parts[-2] + 1
        if self.clocks and not (is_bare_pair or self._is_surely_a_clock(parts[-1])):
            return ()
        return parts
