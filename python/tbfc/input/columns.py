"""Which columns of a table are the upper vertex, the lower vertex and the time."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tbfc._errors import InputError, quote
from tbfc._timeline import Kind
from tbfc.input.time_values import parse_time

_TIME_WORDS = {"time", "timestamp", "datetime", "date", "ts", "when", "epoch", "unixtime"}
_TIME_NAMES = {"t", "day", "year", "created", "created at", "created utc"}
#: Columns that describe an edge, and so are neither its time nor a vertex.
_MEASURES = {
    *("rating", "weight", "score", "stars", "label", "value"),
    *("count", "amount", "quantity", "price", "duration"),
}
_ROW_NUMBERS = {"", "unnamed 0", "index"}
_LISTED_COLUMNS = 20


class Request(NamedTuple):
    """The names that the user gave."""

    upper: str | None
    lower: str | None
    time: str | None


class Positions(NamedTuple):
    upper: int
    lower: int
    time: int


def choose_columns(header: list[str], sample: list[list[str]], request: Request) -> Positions:
    """Find the columns that were asked for, and guess the others where that is safe."""
    chosen = {
        role: _find(header, role, name)
        for role, name in request._asdict().items()
        if name is not None
    }
    if len(set(chosen.values())) < len(chosen):
        raise InputError("upper, lower and time must be three different columns")
    free = [column for column in range(len(header)) if column not in chosen.values()]
    if len(header) > 3 and 0 in free and _words(header[0]) in _ROW_NUMBERS:
        free.remove(0)
    if "time" not in chosen:
        chosen["time"] = _guess_time(header, sample, free, vertices_named=len(chosen))
        free.remove(chosen["time"])
    if roles := [role for role in ("upper", "lower") if role not in chosen]:
        if len(free) > len(roles):
            free = [column for column in free if _words(header[column]) not in _MEASURES]
        if len(free) != len(roles):
            raise _cannot_tell(header, roles)
        chosen.update(zip(roles, free, strict=True))
    return Positions(**chosen)


def kind_of_time(text: str) -> Kind | None:
    try:
        time = parse_time(text)
    except ValueError:
        return None
    return time.kind if time else None


def _words(name: str) -> str:
    """``createdAt``, ``Created_At`` and ``CREATED AT`` are all "created at"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def _find(header: list[str], role: str, name: object) -> int:
    if not isinstance(name, str):
        raise InputError(f"{role} must be the name of a column, not {quote(name)}")
    for normalise in (str, lambda text: text.strip().casefold()):
        matches = [at for at, column in enumerate(header) if normalise(column) == normalise(name)]
        if len(matches) > 1:
            raise InputError(f"{len(matches)} columns are named {quote(name)}")
        if matches:
            return matches[0]
    raise InputError(f"unknown column {quote(name)}; the columns are {_listed(header)}")


def _guess_time(
    header: list[str], sample: list[list[str]], free: list[int], vertices_named: int
) -> int:
    names = {column: _words(header[column]) for column in free}
    kinds = {column: {kind_of_time(row[column]) for row in sample} - {None} for column in free}
    named = [c for c in free if names[c] in _TIME_NAMES or _TIME_WORDS & {*names[c].split()}]
    dated = [column for column in free if kinds[column] - {Kind.NUMBER}]
    # "watch_time" or "year" beside a column of datetimes leaves two candidates.
    candidates = sorted({*named, *dated})
    if len(candidates) == 1:
        return candidates[0]
    # With nothing else to go by, three columns are (upper, lower, time).
    in_place = len(free) + vertices_named == 3 and (len(free) == 1 or free[-1] == len(header) - 1)
    if in_place and not candidates and not _MEASURES & {*names[free[-1]].split()}:
        return free[-1]
    raise _cannot_tell(header, ["time"])


def _cannot_tell(header: list[str], roles: Sequence[str]) -> InputError:
    options = " and ".join(f"{role} (--{role})" for role in roles)
    return InputError(f"cannot tell which columns to use: name {options} among {_listed(header)}")


def _listed(header: list[str]) -> str:
    more = len(header) - _LISTED_COLUMNS
    return ", ".join(map(quote, header[:_LISTED_COLUMNS])) + (f" and {more} more" * (more > 0))
