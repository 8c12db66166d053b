"""Exact counts of temporal butterflies: two users acting on the same two items within ``delta``.

>>> import tbfc
>>> edges = [("ann", "tea", 1), ("bob", "tea", 2), ("ann", "jam", 3), ("bob", "jam", 4)]
>>> tbfc.count(tbfc.Graph.from_edges(edges), delta=3)
Counts(t0=1, t1=0, t2=0, t3=0, t4=0, t5=0)

The public interface is the names in ``__all__`` of ``tbfc``, ``tbfc.fast``, ``tbfc.reference``,
``tbfc.plot`` and ``tbfc.distributed``.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tbfc._exports import *  # noqa: F403
else:
    # Each name is imported when it is first used. So a program pays only for what it uses, and the
    # command, which Python reaches only through this module, can handle Ctrl-C before NumPy loads.
    import tbfc._exports as _exports

    __all__ = _exports.__all__

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, _exports.load(name))

    def __dir__() -> list[str]:
        return sorted({*__all__, *globals()} - {"TYPE_CHECKING", "__dir__", "__getattr__"})
