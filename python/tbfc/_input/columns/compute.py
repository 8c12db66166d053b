"""Arrow's functions by name, for the paths that every short command takes.

Importing ``pyarrow.compute`` takes a seventh of such a command's time, to write docstrings. The
compiled module under it has the same ``call_function`` and options, and loads in a tenth of that.
"""

from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import pyarrow as pa


@cache
def _functions() -> ModuleType:
    try:
        return import_module("pyarrow._compute")
    except ImportError:  # It is private, and may move.
        return import_module("pyarrow.compute")


def call(name: str, *columns: Any) -> Any:
    """A function of ``pyarrow.compute``, with its default options."""
    return _functions().call_function(name, columns)


def cast(column: Any, to: "pa.DataType") -> Any:
    return _functions().call_function("cast", [column], _functions().CastOptions.safe(to))


def matches(column: Any, pattern: str) -> Any:
    options = _functions().MatchSubstringOptions(pattern)
    return _functions().call_function("match_substring_regex", [column], options)
