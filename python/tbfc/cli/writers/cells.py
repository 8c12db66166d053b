"""Users' labels and times as cells of CSV or JSON, in which they stay text."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import pyarrow as pa
import pyarrow.compute as pc

from tbfc._base.errors import printable
from tbfc._base.interrupts import until_abandoned
from tbfc._base.numbers import NUMBER
from tbfc._input.columns.arrow import arrow_texts

#: More threads than this make text faster than one can write it.
MAX_THREADS = 4

#: What a spreadsheet may take for a formula, also in full width. Apostrophes before it are
#: included, so that removing one from such a cell always gives the label back.
_FORMULA = re.compile("'*(?:[\t\r]|\\s*[-+=@\uff0d\uff0b\uff1d\uff20])")
#: With the separators that a spreadsheet in another locale would split at.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^\s|\s$')
#: Text that no rule changes. Only the rest goes through Python.
_PLAIN = r"^(?:[0-9A-Za-z_](?:[-+ .:/@0-9A-Za-z_]*[.0-9A-Za-z_])?|-[0-9]+)$"


def as_text(values: "pa.Array") -> "pa.Array":
    """Each value as text. A null is empty."""
    try:
        text = values.cast(pa.large_string())
        if pa.types.is_duration(values.type):  # Arrow would print a number without its unit.
            text = concatenate(text, values.type.unit)
    except pa.ArrowException:
        spelled = [None if value is None else _spelled(value) for value in values.to_pylist()]
        text = pa.array(spelled, pa.large_string())
    return text.fill_null(scalar(""))


def _spelled(value: object) -> str:
    """Bytes that are text read as Arrow would cast them, whatever else their array holds."""
    with suppress(UnicodeDecodeError):
        return value.decode() if isinstance(value, bytes) else str(value)
    return str(value)


def csv_cells(values: "pa.Array", *, escape_formulas: bool, terminal: bool) -> "pa.Array":
    """Cells that are quoted where they need it, and safe to open or to show.

    >>> csv_cells(pa.array(["=1+1", "-5", "a,b"]), escape_formulas=True, terminal=False).tolist()
    ["'=1+1", '-5', '"a,b"']
    """

    def cell(text: str) -> str:
        if escape_formulas and _FORMULA.match(text) and not NUMBER.fullmatch(text.strip(" ")):
            text = "'" + text
        if terminal:
            text = printable(text)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    text = as_text(values)
    return text if pa.types.is_integer(values.type) else _rewrite(text, cell)


def json_cells(values: "pa.Array", *, terminal: bool) -> "pa.Array":
    """Integers are numbers, lists are arrays, and everything else is a string."""
    if pa.types.is_list(values.type):
        inner = json_cells(values.values, terminal=terminal)
        lists = pa.LargeListArray.from_arrays(values.offsets.cast(pa.int64()), inner)
        return concatenate("[", pc.binary_join(lists, scalar(", ")), "]")

    def inside_quotes(text: str) -> str:
        return json.dumps(text, ensure_ascii=terminal and not text.isprintable())[1:-1]

    text = as_text(values)
    if pa.types.is_integer(values.type):
        return text
    return concatenate('"', _rewrite(text, inside_quotes), '"')


def _rewrite(text: "pa.Array", rule: Callable[[str], str]) -> "pa.Array":
    special = pc.invert(pc.match_substring_regex(text, _PLAIN))
    if not special.true_count:
        return text
    distinct = text.filter(special).dictionary_encode()
    values = until_abandoned(distinct.dictionary.to_pylist())
    rewritten = arrow_texts(map(rule, values))
    return pc.replace_with_mask(text, special, rewritten.take(distinct.indices))


@cache
def scalar(text: str) -> "pa.Scalar":
    """Of our own. Given a plain string, Arrow would import pandas to see whether it is its."""
    return arrow_texts([text])[0]


def concatenate(*parts: "pa.Array | str") -> "pa.Array":
    typed = [scalar(p) if isinstance(p, str) else p for p in (*parts, "")]
    return pc.binary_join_element_wise(*typed)
