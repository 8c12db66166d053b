"""Imports that wait until they are used, since importing is most of a short command's time.

Keep the plain import for mypy and import-linter::

    if TYPE_CHECKING:
        from tbfc._input.formats.arrow_files import read_arrow
    else:
        read_arrow = lazy_function("tbfc._input.formats.arrow_files", "read_arrow")

Each use costs a microsecond more, so neither kind belongs in a loop over values.
``tests/runtime/test_startup.py`` holds what must stay unloaded.
"""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any


class _LazyModule:
    """Not ``importlib.util.LazyLoader``, which is unsafe in threads on Python 3.10."""

    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(self.__name), attribute)


def lazy_module(name: str) -> Any:
    """Stands for the module, and imports it when an attribute is first read."""
    return _LazyModule(name)


def lazy_function(module: str, name: str) -> Callable[..., Any]:
    """Stands for a function of `module`, and imports that when it is first called."""
    return partial(_call, module, name)


def _call(module: str, name: str, /, *arguments: Any, **options: Any) -> Any:
    return getattr(import_module(module), name)(*arguments, **options)


#: It writes the docstrings of hundreds of functions as it loads.
pc = lazy_module("pyarrow.compute")
