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
_USERS = {
    *("upper", "who", "user", "userid", "username", "uid", "customer", "customerid", "client"),
    *("author", "editor", "reviewer", "buyer", "household", "account"),
}
_SOURCES = {"source", "src"}
#: These act too, but are what is acted on more often than `_USERS` are, as in ``owner,user``.
_ACTORS = {
    *("actor", "contributor", "committer", "commenter", "creator", "poster", "uploader", "owner"),
    *("visitor", "viewer", "reader", "listener", "player", "member", "subscriber", "follower"),
    *("sender", "from", "caller", "payer", "donor", "bidder", "voter", "rater", "retweeter"),
    *("shopper", "purchaser", "consumer", "cust", "cardholder", "borrower", "guest", "passenger"),
    *("person", "participant", "student", "learner", "patient", "employee", "developer", "usr"),
    *("screenname", "handle", "login", "nick", "nickname", "did"),
}
_ITEMS = {"lower", "item", "product", "movie", "page", "target", "dst", "dest", "destination", "to"}
_ID_SUFFIX = re.compile(
    r"( ?(id|name)| (str|login|handle|key|no|num|number|code|hash|uuid|guid|idx|text|email|ip"
    r"|addr|address|node|did|screen|display)){1,3}$"
)
#: Before ``user``, these make it the one who is acted on.
_PASSIVE = re.compile(r"\b(target|to|dst|dest|destination|parent|original|other|\w{3,}ed)\b")
#: As RecBole and Neo4j write a column's type after its name.
_TYPE_SUFFIX = re.compile(
    r"(?<=\w): ?((token|float)(_seq)?|int(eger)?|long|double|str(ing)?|bool(ean)?)\s*$", re.I
)
_LIKELY_TIME = re.compile(
    r".*(ed (at|on)|\bsent at|stamps?|time|(?<!candi)date|\b(utc|unix|ms|millis))"
    r"|posted|published|updated|modified|added|dt|secs?|seconds|step|tick"
)
TIME_PARTS = ("year", "month", "day", "hour", "minute", "second")
_PART_NAMES = {
    **{part: part for part in TIME_PARTS},
    **{"yr": "year", "yyyy": "year", "mon": "month", "mo": "month", "dd": "day"},
    **{"hr": "hour", "hh": "hour", "min": "minute", "sec": "second", "ss": "second"},
}
_CLOCK_WORDS = {"time", "clock", "tod", "hour", "uhrzeit", "zeit", "heure", "hora", "ora", "tijd"}
_DURATION = re.compile(
    r"duration|length|elapsed|spent|taken|played|dauer|\b(dur|pace)\b"
    r"|\b(watch|run|play|lap|wait|talk|hold|dwell|travel|total|response|finish|chip)(ing)? ?time"
)


@functools.lru_cache(maxsize=1024)
def words(name: str) -> str:
    """``createdAt``, ``Created_At`` and ``CREATED AT`` are all "created at"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _TYPE_SUFFIX.sub("", name))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def columns_named(header: Sequence[str], name: str) -> list[int]:
    """The columns of that name: to the letter or, failing that, ever more loosely."""
    ways: list[Callable[[str], str]] = [
        str,
        lambda text: text.strip().casefold(),
        lambda text: re.sub(r"[\s_-]+", "", text.casefold()),
        lambda text: re.sub(r"[\s_-]+", "", _TYPE_SUFFIX.sub("", text).casefold()),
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


def is_likely_time_name(name: str) -> bool:
    """Such as ``rated_at`` or ``eventtime``, which count only where no name is surer."""
    return bool(_LIKELY_TIME.fullmatch(words(name))) and not is_duration(name)


def time_part(name: str) -> str:
    """The one of `TIME_PARTS` that it names, as ``Year`` and ``pickup_hour`` do, or ""."""
    text = re.sub(r"^day ?of ?month$", "day", words(name)).removesuffix(" of day")
    is_other = re.search(r"\b(of|week|per)\b", text)
    return "" if is_other else _PART_NAMES.get(text.rpartition(" ")[2], "")


def is_clock_name(name: str) -> bool:
    return bool(_CLOCK_WORDS & {*words(name).split()})


def is_duration(name: str) -> bool:
    return bool(_DURATION.search(words(name)))


def is_zone(name: str) -> bool:
    return words(name) in ("timezone", "time zone", "tz", "utc offset", "tz offset")


def event_of(name: str) -> str:
    """Whose date or time it is: "order" for ``OrderDate``, and "" for ``date`` or ``Datum``."""
    own = words(name).split()
    general = {*_TIME_WORDS, *_CLOCK_WORDS, *_PART_NAMES, "of", "utc", "local", "dt"}
    return " ".join(word for word in own if word not in general) if general & {*own} else ""


def is_made_up(name: str) -> bool:
    """Whether it is none, or what pandas, Polars, DuckDB, Spark or R call a column without one."""
    return bool(re.fullmatch(r"((column_?|_c|[fVX])?[0-9]+)?", name))


def is_id(name: str) -> bool:
    return words(name).endswith("id") or is_who(name)


def is_measure(name: str) -> bool:
    return words(name).rpartition(" ")[2] in _MEASURES and not name.endswith(":token")


def is_remark(name: str) -> bool:
    return words(name) in _REMARKS


def is_index(name: str) -> bool:
    return words(name) in _INDEXES


def may_be_index(name: str) -> bool:
    return words(name) in _INDEXES | _IDS or is_named_by_r(name)


def is_named_by_r(name: str) -> bool:
    """Whether it is what R calls a column that it read without a name."""
    return name in ("...1", "X")


def is_item(name: str) -> bool:
    return _ID_SUFFIX.sub("", words(name)) in _ITEMS


def is_who(name: str) -> bool:
    """Whether it names those who act, such as ``user``, ``CustomerID`` or ``actor.login``."""
    return _names_people(name) and not _PASSIVE.search(words(name))


def _names_people(name: str) -> bool:
    text = words(name).replace("screen name", "screenname")
    ends = {form.rpartition(" ")[2] for form in (text, _ID_SUFFIX.sub("", text))}
    return bool(ends & (_USERS | _SOURCES | _ACTORS))


def is_who_rather_than(name: str, first: str) -> bool:
    """Whether the column `name` is the upper one, although `first` stands before it."""
    own, other = (words(n).removesuffix(" id").removesuffix(" name") for n in (name, first))
    if other in _USERS | _SOURCES:
        return False
    if own in _SOURCES:  # In ``screen_name,source``, it is an app or a site.
        return not is_who(first)
    return own in _USERS or (is_who(name) and not _names_people(first))
