"""What the name of a column says about its contents."""

import functools
import re
from collections.abc import Callable, Sequence

_TIME_WORDS = {"time", "timestamp", "datetime", "date", "ts", "when", "epoch", "unixtime"}
_TIME_NAMES = {"t", "created", "created at", "created utc"}
_PERIODS = {"day", "year"}
#: Columns that describe an edge, and so are neither its time nor a vertex.
_MEASURES = {
    *("rating", "weight", "score", "stars", "label", "value"),
    *("count", "amount", "quantity", "qty", "price", "duration", "features"),
}
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks"}
_INDEXES = {"", "unnamed 0", "unnamed 0 1", "index", "index level 0", "level 0", "row nr"}
#: An index if its values count up, and otherwise perhaps a vertex.
_IDS = {"id", "idx", "n", "no", "nr", "rn", "row", "rowid", "row id", "row number", "event id"}
_WHO = {
    *("upper", "who", "user", "userid", "username", "uid", "customer", "customerid", "client"),
    *("author", "editor", "reviewer", "buyer", "household", "account", "source", "src"),
}


@functools.lru_cache(maxsize=1024)
def words(name: str) -> str:
    """``createdAt``, ``Created_At`` and ``CREATED AT`` are all "created at"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def columns_named(header: Sequence[str], name: str) -> list[int]:
    """The columns of that name: to the letter or, failing that, ever more loosely."""
    ways: list[Callable[[str], str]] = [
        str,
        lambda text: text.strip().casefold(),
        lambda text: re.sub(r"[\s_-]+", "", text.casefold()),
    ]
    for way in ways:
        if matches := [at for at, column in enumerate(header) if way(column) == way(name)]:
            return matches
    return []


def is_time_name(name: str) -> bool:
    return words(name) in _TIME_NAMES | _PERIODS or bool(_TIME_WORDS & {*words(name).split()})


def is_plain_time_name(name: str) -> bool:
    """Unlike ``watch_time``, ``signup_date`` or ``year``, which may be something else's time."""
    return words(name) in _TIME_NAMES | _TIME_WORDS


def is_id(name: str) -> bool:
    return words(name).endswith("id") or is_who(name)


def is_measure(name: str) -> bool:
    return words(name).rpartition(" ")[2] in _MEASURES


def is_remark(name: str) -> bool:
    return words(name) in _REMARKS


def is_index(name: str) -> bool:
    return words(name) in _INDEXES


def may_be_index(name: str) -> bool:
    return words(name) in _INDEXES | _IDS or is_named_by_r(name)


def is_named_by_r(name: str) -> bool:
    """Whether it is what R calls a column that it read without a name."""
    return name in ("...1", "X")


def is_who(name: str) -> bool:
    """Whether it names those who act, such as ``user`` or ``CustomerID``."""
    return words(name).removesuffix(" id").removesuffix(" name") in _WHO
