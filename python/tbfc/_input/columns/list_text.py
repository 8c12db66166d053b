"""One list from its text, as Python, NumPy, JSON, Spark, PostgreSQL and R write it."""

import ast
import json
import re
import warnings
from contextlib import suppress
from typing import TypeAlias

from tbfc._input.columns.missing import PLACEHOLDERS

_QUOTED = r"""u?'(?:[^'\\]|\\.)*'|u?"(?:[^"\\]|\\.)*\""""
_NULLS = ("None", "null", "NULL", "nan")
_ENCLOSED = re.compile(r'\s*(?:\[(.*)\]|\{(.*)\}|c\((".*)\)|character\(0\)|set\(\))\s*', re.DOTALL)
#: NumPy puts no commas between elements.
_ELEMENT = re.compile(
    rf"""\s*(?:(?:np\.str_\()?({_QUOTED})\)?\s*,?|([^,\[\]{{}}"'\s][^,\[\]{{}}"]*)(?:,|\Z))""",
    re.DOTALL,
)
_SPACED_NUMBERS = re.compile(r"-?\d[-+.\de]*(\s+(-?\d[-+.\de]*|\.\.\.))+")

#: The elements, and whether each is in quotes.
ParsedList: TypeAlias = tuple[list[str | None], bool]


def parse_list(text: str) -> ParsedList | None:
    """
    >>> parse_list("['a, b', None]"), parse_list("{1,2}"), parse_list("[a] and [b]")
    ((['a, b', None], True), (['1', '2'], False), None)
    """
    if not (match := _ENCLOSED.fullmatch(text)) or text in PLACEHOLDERS:
        return None
    inside = (match[1] or match[2] or match[3] or "").strip()
    if _SPACED_NUMBERS.fullmatch(inside):
        return [*inside.split()], False
    elements: list[str | None] = []
    at, is_sure = 0, True
    while at < len(inside):
        if not (element := _ELEMENT.match(inside, at)):
            return None
        at = element.end()
        if element[1]:
            elements.append(_unquoted(element[1]))
        elif (bare := element[2].rstrip()) in _NULLS:
            elements.append(None)
        elif bare.startswith(":"):  # It is an object.
            return None
        else:
            elements.append(bare)
            is_sure = False
    return elements, is_sure and (not elements or any(e is not None for e in elements))


def _unquoted(literal: str) -> str:
    text = literal.removeprefix("u")[1:-1]
    if "\\" not in text:
        return text
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of unknown escapes, which stay as they are.
        for parse in (json.loads, ast.literal_eval):
            with suppress(ValueError, SyntaxError):
                return str(parse(literal).encode().decode())  # A lone surrogate is no text.
    return text
