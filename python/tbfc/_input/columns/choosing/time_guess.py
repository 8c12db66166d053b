"""Guesses which column holds the time, or which hold its parts."""

from tbfc._base.errors import quote
from tbfc._input.columns import column_names
from tbfc._input.columns.choosing.contents import Columns, Content, DoubtError
from tbfc._input.columns.choosing.number_columns import rivals_the_last
from tbfc._input.columns.choosing.split_times import TimeParts
from tbfc._input.columns.times.parts import part_text
from tbfc._input.columns.times.values import is_pattern, parse_time


class TimeGuess:
    def __init__(self, table: Columns, free: list[int], unnamed: list[str]) -> None:
        """`unnamed` are the layers whose columns are also among the `free` ones."""
        self.table, self.names, self.free, self.unnamed = table, table.names, free, unnamed
        self.contents = contents = {column: table.contents(column) for column in free}
        named = [column for column in free if column_names.is_time_name(self.names[column])]
        dated = [column for column in free if Content.DATE in contents[column]]
        self.has_clue = bool(named or dated)
        # "watch_time" or "year" beside a column of datetimes leaves two candidates.
        self.candidates = sorted({*named, *dated})
        if len(self.candidates) > 1:
            self.candidates = [
                c for c in self.candidates if contents[c] != {Content.TEXT} or table.has_digits(c)
            ]
        self.parts = TimeParts(self.names, {c: table.values(c) for c in free}, dated)
        self.has_spare = len(free) > len(unnamed) + 1

    def columns(self) -> tuple[int, ...]:
        joined = self._joined()
        if joined and len(self.free) - len(joined) >= len(self.unnamed):
            return joined
        if (found := self._single()) is None:
            others = [
                c for c in self.free if c not in self.candidates and not self.table.is_detail(c)
            ]
            in_doubt = len(others) > len(self.unnamed) + (not self.candidates)
            raise DoubtError([*self.unnamed, "time"] if in_doubt else ["time"])
        if (self.has_spare or found + 1 in self.parts.clocks) and self.parts.may_complete(found):
            raise DoubtError(["time"], f"{self._quoted(found)} may hold only a part of the time")
        return (found,)

    def _quoted(self, column: int) -> str:
        return f"column {quote(self.names[column] or column)}"

    def _joined(self) -> tuple[int, ...]:
        """The parts of the time, unless another column may hold all of it."""
        parts, time_format = self.parts, self.table.time_format
        joined = parts.together()
        if not joined or any(map(self._may_be_whole, {*self.free} - {*joined, *parts.zones})):
            return ()
        if is_pattern(time_format):
            texts = (" ".join(part_text(row[c]) for c in joined) for row in self.table.sample)
            return joined if any(_fits(text, time_format) for text in texts) else ()
        if not parts.zones or not parts.clocks:
            return joined
        zone, *others = {text for column in parts.zones for text in parts.texts[column]}
        if others:  # They may be those of the times, or of the users' homes.
            problem = f"cannot tell whether {self._quoted(parts.zones[0])} is a part of the time"
            raise DoubtError(["time"], problem)
        return (*joined, parts.zones[0]) if _fits(f"2024-01-01 12:00 {zone}", None) else joined

    def _may_be_whole(self, column: int) -> bool:
        name, contents = self.names[column], self.contents[column]
        if column not in self.candidates:
            return contents == {Content.UNIX} and column_names.is_likely_time_name(name)
        if column_names.is_duration(name):
            return False
        return not column_names.time_part(name) or bool(contents & {Content.UNIX, Content.DATE})

    def _single(self) -> int | None:
        if len(self.candidates) == 1:
            return None if self.has_spare and self._has_rival() else self.candidates[0]
        if self.has_clue or len(self.free) <= len(self.unnamed):
            return None
        if (likely := self._by_likely_name()) is not None:
            return likely
        return self._last_of_many() if self.has_spare else self._last_of_three()

    def _has_rival(self) -> bool:
        """Whether a column such as ``rated_at`` holds Unix time, beside one such as ``year``."""
        (candidate,) = self.candidates
        return not column_names.is_plain_time_name(self.names[candidate]) and any(
            found == {Content.UNIX} and column != candidate and not column_names.is_id(name)
            for column, found in self.contents.items()
            if not column_names.is_made_up(name := self.names[column])
        )

    def _by_likely_name(self) -> int | None:
        likely = [c for c in self.free if column_names.is_likely_time_name(self.names[c])]
        if len(likely) != 1 or Content.TEXT in (contents := self.contents[likely[0]]):
            return None
        last = self.free[-1]
        if self._is_vertex(last) and contents:
            return likely[0]
        is_surest = likely[0] == last or self.contents[last] != {Content.UNIX}
        return likely[0] if is_surest and contents == {Content.UNIX} else None

    def _last_of_many(self) -> int | None:
        """Unix time at the end, after the vertices and what describes the edge."""
        *others, last = self.free
        name = self.names[last]
        if column_names.is_id(name) or column_names.is_measure(name):
            return None
        details = [c for c in others if self.table.is_detail(c) or self.table.holds_ratings(c)]
        is_last = last == self.table.last_used() and self.contents[last] == {Content.UNIX}
        return last if is_last and len(others) - len(details) == len(self.unnamed) else None

    def _last_of_three(self) -> int | None:
        """With nothing else to go by, three columns are (upper, lower, time)."""
        numeric = [column for column in self.free if Content.TEXT not in self.contents[column]]
        unix = [column for column in numeric if self.contents[column] == {Content.UNIX}]
        last = self.free[-1]
        if len(numeric) == 1 and unix:
            last = unix[0]
        elif (unix and last not in unix) or (self.unnamed and last < self.table.last_used()):
            raise DoubtError(["time"])
        else:
            for column in unix or numeric:
                if column != last and self._may_be_the_time(column, last):
                    problem = f"the time may be in {self._quoted(column)}, and not in the last"
                    raise DoubtError(["time"], problem)
        return None if column_names.is_measure(self.names[last]) else last

    def _may_be_the_time(self, column: int, last: int) -> bool:
        table = self.table
        if self._is_vertex(column) or column_names.is_id(self.names[column]):
            return False
        if column_names.is_likely_time_name(self.names[last]):
            return False
        if self._is_vertex(last) or not table.has_digits(last):
            return bool(self.contents[column] and self.contents[last])
        three = [c for c in range(last + 1) if not table.is_index_or_empty(c)]
        rows = [[row[c] for c in three] for row in table.sample]
        return len(three) == 3 and rivals_the_last(rows, three.index(column))

    def _is_vertex(self, column: int) -> bool:
        return column_names.is_who(self.names[column]) or column_names.is_item(self.names[column])


def _fits(text: str, time_format: str | None) -> bool:
    try:
        return parse_time(text, time_format) is not None
    except ValueError:
        return False
