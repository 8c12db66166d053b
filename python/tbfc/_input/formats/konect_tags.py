"""The tags in KONECT's ``meta.NETWORK`` that change what the times in ``out.NETWORK`` mean.

By its handbook, ``#unspecifiedtime`` says that they are not Unix times, and ``#aggregatetime`` that
the least of them stands for any earlier time.
"""

import os
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from tbfc._base.errors import InputError, printable, reason, warn
from tbfc._base.lazy import pc
from tbfc._input.bytes.names import without_format
from tbfc._input.columns.arrow import take
from tbfc._input.columns.compact import expanded
from tbfc._input.columns.table import Origin, Table

#: Far more than any such file holds.
META_BYTES = 1 << 20

_UNSPECIFIED, _AGGREGATE = "#unspecifiedtime", "#aggregatetime"
_TAGS = re.compile(rb"^(?:\xef\xbb\xbf)?[ \t]*tags[ \t]*:(.*)", re.MULTILINE)
_NUMBER = r"^-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]{1,3})?$"


def meta_names(name: str) -> list[str]:
    """What the file with the tags for `name` may be called."""
    path = Path(name)
    own = [path.name, without_format(path.name)] if path.name.startswith("out.") else []
    return [str(path.with_name("meta" + base.removeprefix("out"))) for base in own]


def tags_in(meta: bytes) -> frozenset[str]:
    tags = re.findall(r"#\w+", b" ".join(_TAGS.findall(meta)).decode("latin-1"))
    return frozenset(tags) & {_UNSPECIFIED, _AGGREGATE}


def tags_beside(source: Any) -> frozenset[str] | None:
    """For a path or a file object. None if it has no place on the disk, as standard input."""
    path = source if isinstance(source, str) else getattr(source, "name", None)
    if not (isinstance(path, str) and (meta_names(path) or os.path.isfile(path))):  # noqa: PTH113
        return None
    for name in meta_names(path):
        try:
            with suppress(FileNotFoundError, ValueError), Path(name).open("rb") as file:
                return tags_in(file.read(META_BYTES))
        except OSError as error:
            raise InputError(f"{printable(name)}: {reason(error)}") from None
    return frozenset()


def is_konect(origin: Origin) -> bool:
    """Whether the times are those of a KONECT network, and not another of its columns."""
    return origin.format == "KONECT" and (not origin.columns or origin.columns.time == "time")


def with_tags(table: Table, tags: Collection[str] | None, *, is_whole: bool) -> Table:
    """The table of one KONECT file, or of a part of it, as the `tags` would have it."""
    origin, name = table.origin, table.origin.files[0]
    if tags is None:
        note = (
            f"{name}: its meta file is not at hand, so KONECT's tags {_UNSPECIFIED} and "
            f"{_AGGREGATE} cannot be heeded"
        )
        return replace(table, origin=replace(origin, notes=(*origin.notes, note)))
    if _UNSPECIFIED in tags:
        table = replace(table, origin=replace(origin, time_unit=None, may_be_unix_time=False))
    if _AGGREGATE not in tags:
        return table
    meaning = f"{name}: KONECT's tag {_AGGREGATE} makes the least time stand for an unknown one"
    if not is_whole:
        raise InputError(f"{meaning}, so it must be read whole: not from a pipe or on a cluster")
    table = replace(table, time=expanded(table.time))
    if not len(least := _rows_of_least(table.time)):
        return table
    warn(f"{meaning}, so {table.time[least[0]]} is read as missing")
    rows = np.arange(len(table))
    rows[least] = -1
    return replace(table, time=take(table.time, rows))


def _rows_of_least(times: Any) -> Any:
    texts = times.cast(pa.large_string())
    is_number = pc.match_substring_regex(texts, _NUMBER)
    if not len(numbers := texts.filter(is_number)):
        return []
    # Floats find the few candidates quickly, but may round several to one.
    floats = numbers.cast(pa.float64())
    close = numbers.filter(pc.equal(floats, pc.min(floats))).unique().to_pylist()
    least = min(map(Decimal, close))
    spellings = pa.array([text for text in close if Decimal(text) == least], texts.type)
    return np.flatnonzero(pc.is_in(texts, spellings).to_numpy())
