"""The public names of `tbfc`: as type checkers see them, and as they are loaded, one by one."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import tbfc.distributed as distributed
    import tbfc.fast as fast
    import tbfc.plot as plot
    import tbfc.reference as reference
    from tbfc._api.links.lags import LagSuggestion
    from tbfc._api.networks import to_networkx
    from tbfc._api.significance.result import Significance
    from tbfc._base.errors import InputError, InputWarning
    from tbfc._base.results import Butterfly, Counts, Edge, Estimate, Rectangles, Window
    from tbfc._base.version import __version__
    from tbfc._graph.graph import Graph
    from tbfc._graph.read import read
    from tbfc.fast import (
        Stream,
        approx_count,
        butterflies,
        butterfly_batches,
        count,
        count_by_delta,
        edge_counts,
        estimate,
        evidence,
        fit_sgrapp,
        groups,
        links,
        pair_counts,
        rectangles,
        sgrapp_count,
        significance,
        sliding,
        suggest_lag,
        vertex_counts,
    )

__all__ = [
    "Butterfly",
    "Counts",
    "Edge",
    "Estimate",
    "Graph",
    "InputError",
    "InputWarning",
    "LagSuggestion",
    "Rectangles",
    "Significance",
    "Stream",
    "Window",
    "__version__",
    "approx_count",
    "butterflies",
    "butterfly_batches",
    "count",
    "count_by_delta",
    "distributed",
    "edge_counts",
    "estimate",
    "evidence",
    "fast",
    "fit_sgrapp",
    "groups",
    "links",
    "pair_counts",
    "plot",
    "read",
    "rectangles",
    "reference",
    "sgrapp_count",
    "significance",
    "sliding",
    "suggest_lag",
    "to_networkx",
    "vertex_counts",
]

_MODULES = ("distributed", "fast", "plot", "reference")
#: Where a name is defined, unless it is one of `tbfc.fast`.
_HOMES = {
    "LagSuggestion": "_api.links.lags",
    "to_networkx": "_api.networks",
    "Significance": "_api.significance.result",
    **dict.fromkeys(["InputError", "InputWarning"], "_base.errors"),
    **dict.fromkeys(
        ["Butterfly", "Counts", "Edge", "Estimate", "Rectangles", "Window"], "_base.results"
    ),
    "__version__": "_base.version",
    "Graph": "_graph.graph",
    "read": "_graph.read",
}


def load(name: str) -> object:
    """One of `__all__`."""
    if name in _MODULES:
        return import_module(f"tbfc.{name}")
    return getattr(import_module(f"tbfc.{_HOMES.get(name, 'fast')}"), name)
