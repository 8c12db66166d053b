"""Finds the columns that the user named, and has the others guessed.

Beside a file's own columns there are the values nested in them, by dotted names, and the partitions
in its path. Those are used where they are named, or where its own columns do not suffice.
"""

import difflib
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from tbfc._base import limits
from tbfc._base.errors import InputError, quote, quote_some
from tbfc._base.lazy import lazy_function
from tbfc._input.columns.choosing.choice import Choice, Field
from tbfc._input.columns.choosing.contents import DoubtError, Sample
from tbfc._input.columns.column_names import columns_named, is_time_name
from tbfc._input.columns.nesting import TOO_DEEP, Path
from tbfc._input.options import GivenColumns, Options

if TYPE_CHECKING:
    from tbfc._input.columns.choosing.guesses import guess_columns, needs_partitions
else:
    guess_columns = lazy_function("tbfc._input.columns.choosing.guesses", "guess_columns")
    needs_partitions = lazy_function("tbfc._input.columns.choosing.guesses", "needs_partitions")

#: The first rows, which show a table's titles and comments, its header, and what its columns hold.
SAMPLE_ROWS = 120

_LISTED_COLUMNS = 20
#: An object whose keys are ids has no end of fields.
_MOST_TO_GUESS_AMONG = 100


class ColumnsError(InputError):
    """A column is unknown or cannot be guessed."""

    #: All that there are, if the message has no room for them.
    names: Sequence[str] = ()
    #: What the user asked for, if that is what is wrong.
    unknown: str | None = None


def is_named(header: Sequence[str], options: Options) -> bool:
    """Whether the user asked for columns by name, and `header` has them all."""
    partitions = [key for key, _ in options.partitions]
    names = [
        name
        for name in parts_named(options, header)
        if columns_named(header, name) or not columns_named(partitions, name)
    ]
    return bool(names) and all(columns_named(header, name) for name in names)


def parts_named(options: Options, header: Sequence[str]) -> list[str]:
    """The names that the user gave, which for the time may be several. Positions are left out."""
    parts = [options.upper, options.lower, *_parts_of(options.time, header)]
    return [part for part in parts if isinstance(part, str) and not part.isdecimal()]


def _parts_of(given: Any, names: Sequence[str]) -> list[Any]:
    if isinstance(given, str) and "," in given and not columns_named(names, given):
        return [part.strip() for part in given.split(",")]
    return [*given] if isinstance(given, list | tuple) and given else [given]


def choose_columns(
    header: Sequence[str] | None,
    width: int,
    sample: Sample,
    options: Options,
    paths: Sequence[Iterable[Path]] = (),
) -> Choice:
    """Find the columns that were asked for, and guess the others where that is safe.

    `paths` are, for each column that may hold objects, those to the plain values in it.
    """
    table = _Fields(header, width, sample, options, paths)
    if len(table.fields) < 3:
        raise table.error("upper, lower and time need three columns, but ")
    given = {
        role: table.find(role, name)
        for role, name in options.columns._asdict().items()
        if name is not None
    }
    named = [field for fields in given.values() for field in fields]
    if len(set(named)) < len(named):
        raise InputError("upper, lower and time must be three different columns")
    chosen = given if len(given) == len(GivenColumns._fields) else table.guess(given)

    fields = tuple(field for role in GivenColumns._fields for field in chosen[role])
    choice = Choice(fields, (), options.time_format, table.nested)
    if chosen is given and not table.used_a_position:
        return choice
    said = ", ".join(
        f"{role} is {' with '.join(quote(field.name) for field in chosen[role])}"
        for role in GivenColumns._fields
    )
    heading = "no header, so columns by position from 0" if header is None else "columns"
    if chosen is not given and (unused := [f.name for f in table.partitions if f not in fields]):
        said += f"; the path also gives {quote_some(list(map(str, unused)), _LISTED_COLUMNS)}"
    return choice._replace(notes=(f"{heading}: {said}",))


class _Fields:
    """All that can be chosen in a table. Its own columns come first, and win over the others."""

    def __init__(
        self,
        header: Sequence[str] | None,
        width: int,
        sample: Sample,
        options: Options,
        paths: Sequence[Iterable[Path]],
    ) -> None:
        self.header, self.width, self.sample, self.options = header, width, sample, options
        self.own = [Field(at if header is None else header[at], at) for at in range(width)]
        #: The columns and fields that hold only objects.
        self.objects = set[Field]()
        others: dict[str, Field] = {}
        for own, found in zip(self.own, map(dict.fromkeys, paths), strict=False):
            if found and () not in found:
                self.objects.add(own)
            for path in filter(None, found):
                name = ".".join([str(own.name), *path])
                if name not in others or len(path) < len(others[name].path):
                    others[name] = Field(name, own.position, path)
        self.nested = tuple(others)
        others |= {key: Field(key, None, (), value) for key, value in options.partitions}
        taken = set(header or ())
        self.others = [field for name, field in others.items() if name not in taken]
        self.fields = self.own + self.others
        self.partitions = [field for field in self.others if field.position is None]
        self.used_a_position = False

    def find(self, role: str, given: Any) -> tuple[Field, ...]:
        names = [*(self.header or ()), *(str(field.name) for field in self.others)]
        parts = _parts_of(given, names) if role == "time" else [given]
        return tuple(self._find(role, name) for name in parts)

    def _find(self, role: str, name: object) -> Field:
        if isinstance(name, bool) or not isinstance(name, str | numbers.Integral):
            raise InputError(f"{role} must be the name or position of a column, not {quote(name)}")
        if not (isinstance(name, str) and (found := self._named(role, name))):
            if isinstance(name, str) and not re.fullmatch(r"-?[0-9]{1,9}", name):
                raise self._unknown(role, name)
            if not -self.width <= int(name) < self.width:
                raise InputError(
                    f"there is no column {quote(int(name))}: "
                    f"positions run from 0 to {self.width - 1}"
                )
            found, self.used_a_position = self.own[int(name)], True
        if found in self.objects:
            raise self._unknown(role, str(found.name))
        return found

    def _named(self, role: str, name: str) -> Field | None:
        matches = columns_named(self.header or [], name)
        if len(matches) > 1:
            raise InputError(
                f"{len(matches)} columns are named {quote(name)}: "
                f"give {role} (--{role}) as a position, one of {matches}"
            )
        if matches:
            return self.own[matches[0]]
        others = [self.others[at] for at in columns_named([str(f.name) for f in self.others], name)]
        if len(others) > 1:
            listed = quote_some([str(field.name) for field in others], _LISTED_COLUMNS)
            raise InputError(f"{quote(name)} may be any of {listed}: write it to the letter")
        return others[0] if others else None

    def _unknown(self, role: str, name: str) -> ColumnsError:
        if inside := [other for other in self.nested if other.startswith(f"{name}.")]:
            listed = quote_some(inside, _LISTED_COLUMNS)
            return ColumnsError(
                f"{quote(name)} holds objects: name {role} (--{role}) among {listed}"
            )
        hint = ""
        if len(self._listed()) > _LISTED_COLUMNS:
            close = [other for other in self.nested if other.endswith(f".{name}")]
            close = close or difflib.get_close_matches(name[:200], self._listed()[:2000])
            hint = f" (the closest: {quote_some(close[:3], 3)})" if close else ""
        if name.count(".") > limits.MAX_DEPTH:
            return ColumnsError(f"{quote(name)}: {TOO_DEEP}")
        error = self.error(f"unknown column {quote(name)}{hint}; ")
        error.unknown = name
        return error

    def guess(self, given: dict[str, tuple[Field, ...]]) -> dict[str, tuple[Field, ...]]:
        attempts = self._candidates(given)
        doubts, part_of_time = [], set[Field]()
        for fields in attempts:
            fields.sort(key=lambda field: self.width if field.position is None else field.position)
            names = list(map(_telling_name, fields))
            try:
                found = guess_columns(
                    names if any(names) or self.header is not None else None,
                    len(fields),
                    [[_first_value(row, field) for field in fields] for row in self.sample],
                    {role: tuple(map(fields.index, own)) for role, own in given.items()},
                    self.options.time_format,
                )
            except DoubtError as doubt:
                doubts.append(doubt)
                continue
            chosen = {role: tuple(fields[at] for at in found[role]) for role in found}
            if "time" not in given and fields is not attempts[-1]:
                time = [str(field.name) for field in chosen["time"]]
                if needs_partitions(time, self.options.partitions):
                    part_of_time = {*chosen["time"]}
                    doubts.append(DoubtError(["time"], "a part of the time may be in the path"))
                    continue
            if not part_of_time <= {*chosen["time"]}:
                continue
            if not (objects := [role for role in chosen if self.objects & {*chosen[role]}]):
                return chosen
            doubts.append(DoubtError(objects))
        roles = " and ".join(f"{role} (--{role})" for role in doubts[0].roles)
        raise self.error(f"{doubts[0].problem}: name {roles}; ")

    def _candidates(self, given: dict[str, tuple[Field, ...]]) -> list[list[Field]]:
        """Ever more of the fields: the file's own, those beside the named ones, and all."""
        if not self.others:
            return [self.own[:]]
        named = [field for fields in given.values() for field in fields if field not in self.own]
        plain = [field for field in self.fields if field not in self.objects]
        attempts = [self.own + named, plain]
        # A vertex is guessed as what is left over, so only for the time may fields be left out.
        if {*given} == {"upper", "lower"} and any(field.path for field in named):
            around = [{_holder(f, depth) for depth in range(len(f.path))} for f in named]
            # An object that has both vertices, or is in a list, may be the event itself.
            events = set.intersection(*around) if around[1:] else set()
            events.update(
                *(own for f, own in zip(named, around, strict=True) if self._is_listed(f))
            )
            holders = events or set.union(*around)
            near = [f for f in plain if not f.path or _holder(f, -1) in holders or f in named]
            attempts = [near, plain] if events else [attempts[0], near, plain]
        return attempts[:1] + [own for own in attempts[1:] if len(own) <= _MOST_TO_GUESS_AMONG]

    def _is_listed(self, field: Field) -> bool:
        """Whether the way to it leads through a list."""
        return any(
            isinstance(_first_value(row, field._replace(path=field.path[:depth])), list)
            for depth in range(len(field.path))
            for row in self.sample
        )

    def _listed(self) -> list[str]:
        plain = [field for field in self.fields if field not in self.objects]
        plain.sort(key=lambda field: len(field.path))
        return [field.name for field in plain if isinstance(field.name, str)]

    def error(self, start: str) -> ColumnsError:
        names = self._listed()
        listed = quote_some(names, _LISTED_COLUMNS)
        if self.header is None:
            first = f", the first row being {quote(list(self.sample[0]))}" if self.sample else ""
            own = f"there is no header, and the columns are 0 to {self.width - 1}"
            return ColumnsError(f"{start}{own}{f' and {listed}' if names else ''}{first}")
        if len(names) <= _LISTED_COLUMNS:
            return ColumnsError(f"{start}the columns are {listed or 'none'}")
        error = ColumnsError(f"{start}the columns are {listed}, which tbfc info lists")
        error.names = names
        return error


def _holder(field: Field, depth: int) -> tuple[int | None, Path]:
    return field.position, field.path[:depth]


def _telling_name(field: Field) -> str:
    """``created_at`` is a time wherever it lies, but ``id`` needs the ``user`` before it."""
    if field.path and is_time_name(field.path[-1]):
        return field.path[-1]
    return field.name if isinstance(field.name, str) else ""


def _first_value(row: Sequence[Any], field: Field) -> Any:
    if field.position is None:
        return field.constant
    value = row[field.position]
    for key in field.path:
        while isinstance(value, list) and value:
            value = value[0]
        value = value.get(key) if isinstance(value, Mapping) else None
    return value
