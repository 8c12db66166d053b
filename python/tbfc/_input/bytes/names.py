"""What the name of a file tells, in a folder and in an archive alike. Parts are joined by ``/``."""

import os
import re
from collections.abc import Sequence
from urllib.parse import unquote_to_bytes

from tbfc._base.errors import InputError, first_and_more, printable

#: What Spark, Hadoop, Hive, object stores and desktops leave beside the data.
_MARKER = re.compile(
    r"(^|/)((_temporary|_spark_metadata|_impala_insert_staging|__MACOSX|\.git"
    r"|\.(hive|spark)-staging[^/]*)(/|$)"
    r"|(_SUCCESS|_(common_)?metadata|_(committed|started)_[^/]*|[^/]*_\$folder\$|[^/]*\.crc"
    r"|\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini)$)",
    re.IGNORECASE,
)
_DOCUMENT = re.compile(
    r"(^|/)(readme|licen[cs]e|copying|citation)[^/]*$|\.(md|pdf)$", re.IGNORECASE
)
_SURE_DOCUMENT = re.compile(
    r"(^|/)(readme[^/]*|(licen[cs]e|copying|citation)(\.(txt|rst|html|cff|bib)|-[^/.]*)?)$"
    r"|\.(md|pdf)$",
    re.IGNORECASE,
)
_HIDDEN = re.compile(r"(^|/)\.[^/.]")
_DATA_SUFFIXES = re.compile(
    r"(\.(csv|tsv|jsonl?|ndjson|parquet|arrow|feather|xlsx|log|gz|bz2|xz|zst|zip|tar|tgz))+$",
    re.IGNORECASE,
)
KONECT_COMPANION = re.compile(r"(meta|ent|rel)\.")

_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
_LISTED_FILES = 5


def is_marker(name: str) -> bool:
    return bool(_MARKER.search(name))


def is_hidden(name: str) -> bool:
    return bool(_HIDDEN.search(name))


def may_be_document(name: str) -> bool:
    return bool(_DOCUMENT.search(name))


def is_document(name: str) -> bool:
    """``CITATION.cff`` is one, but ``citations.txt`` and ``license.csv`` are not."""
    return bool(_SURE_DOCUMENT.search(name)) and not _DATA_SUFFIXES.search(name)


def without_format(name: str) -> str:
    """The name that a copy in another format would share.

    >>> without_format("day.1.csv.gz")
    'day.1'
    """
    return _DATA_SUFFIXES.sub("", name)


def natural_order(name: str) -> list[tuple[list[str | int], str]]:
    """A key that sorts ``part-2`` before ``part-10``."""
    return [
        ([int(run) if at % 2 else run for at, run in enumerate(re.split("([0-9]+)", part))], part)
        for part in name.replace(os.sep, "/").split("/")
    ]


def partitions_in(name: str) -> tuple[tuple[str, str | None], ...]:
    """Hive's ``key=value`` folders above a file. Of two with one key, the inner counts.

    >>> partitions_in("log/day=2024-03-31/tag=a%2Fb/x=1.csv")
    (('day', '2024-03-31'), ('tag', 'a/b'))
    """
    found = {}
    for folder in name.replace(os.sep, "/").split("/")[:-1]:
        key, equals, value = folder.partition("=")
        if key and equals:
            found[_unescaped(key)] = None if value == _NO_VALUE else _unescaped(value)
    return tuple(found.items())


def _unescaped(text: str) -> str:
    return unquote_to_bytes(text.encode("utf-8", "surrogateescape")).decode(
        "utf-8", "backslashreplace"
    )


def passed_over_notes(others: Sequence[str], empty: Sequence[str]) -> tuple[str, ...]:
    kinds = {"what does not look like data, or links to the rest": others, "what is empty": empty}
    return tuple(
        f"passed over {what}: "
        + first_and_more(
            printable(", ".join(names[:_LISTED_FILES])), len(names) - _LISTED_FILES + 1
        )
        for what, names in kinds.items()
        if names
    )


def all_empty(names: Sequence[str]) -> InputError:
    what = "the files are" if names[1:] else "the file is"
    return InputError(f"{first_and_more(names[0], len(names))}: {what} empty")
