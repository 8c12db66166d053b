"""The extension, which speeds up some steps of reading. Each also works without it."""

from functools import cache
from importlib import import_module
from typing import Any


@cache
def native() -> Any:
    """None if it is not built. It is loaded by name and late, since it lies in a layer above."""
    try:
        return import_module("tbfc.fast._native")
    except ImportError:
        return None
