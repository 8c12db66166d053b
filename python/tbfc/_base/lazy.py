"""Imports that wait until they are used, since importing is most of a short command's time.

Name a module twice, so that mypy and import-linter still see it::

    if TYPE_CHECKING:
        from tbfc._input.formats import parquet
    else:
        parquet = lazy("tbfc._input.formats.parquet")

``tests/runtime/test_startup.py`` holds what must stay unloaded.
"""

from importlib import import_module
from typing import Any


class _LazyModule:
    """Unlike ``importlib.util.LazyLoader``, it is safe in threads before Python 3.12, and puts
    nothing in ``sys.modules`` that another library could take for the loaded module."""

    __slots__ = ("__name",)

    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(self.__name), attribute)


def lazy(name: str) -> Any:
    """Stands for the module `name`, and imports it when an attribute is first read.

    Each read takes a microsecond, so a loop over values should take its function beforehand.
    """
    return _LazyModule(name)


#: It writes the docstrings of hundreds of functions as it loads. A column of integers needs none.
pc = lazy("pyarrow.compute")
