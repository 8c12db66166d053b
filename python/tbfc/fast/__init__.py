"""The production back end, in Rust. `tbfc.count` is this module's."""

import typing as _typing
from importlib import import_module as _import_module

from tbfc._api.binding import bind as _bind
from tbfc.fast._backend import BACKEND as _BACKEND

__all__ = [
    "Stream",
    "approx_count",
    "butterflies",
    "butterfly_batches",
    "count",
    "count_by_delta",
    "edge_counts",
    "estimate",
    "evidence",
    "fit_sgrapp",
    "groups",
    "links",
    "pair_counts",
    "rectangles",
    "sgrapp_count",
    "significance",
    "sliding",
    "suggest_lag",
    "vertex_counts",
]

if _typing.TYPE_CHECKING:
    from tbfc._api import counting as _counting
    from tbfc._api import edge_counts as _edge_counts
    from tbfc._api import listing as _listing
    from tbfc._api import rectangles as _rectangles
    from tbfc._api import tables as _tables
    from tbfc._api.estimates import approx as _approx
    from tbfc._api.estimates import sampling as _sampling
    from tbfc._api.estimates import sgrapp as _sgrapp
    from tbfc._api.links import evidence as _evidence
    from tbfc._api.links import groups as _groups
    from tbfc._api.links import lags as _lags
    from tbfc._api.links import table as _links
    from tbfc._api.significance import compare as _compare
    from tbfc._api.streams import sliding as _sliding
    from tbfc.fast._stream import Stream

    approx_count = _bind(_approx.approx_count, _BACKEND)
    butterflies = _bind(_listing.butterflies, _BACKEND)
    butterfly_batches = _bind(_listing.butterfly_batches, _BACKEND)
    count = _bind(_counting.count, _BACKEND)
    count_by_delta = _bind(_counting.count_by_delta, _BACKEND)
    edge_counts = _bind(_edge_counts.edge_counts, _BACKEND)
    estimate = _bind(_sampling.estimate, _BACKEND)
    evidence = _bind(_evidence.evidence, _BACKEND)
    fit_sgrapp = _bind(_sgrapp.fit_sgrapp, _BACKEND)
    groups = _bind(_groups.groups, _BACKEND)
    links = _bind(_links.links, _BACKEND)
    pair_counts = _bind(_tables.pair_counts, _BACKEND)
    rectangles = _bind(_rectangles.rectangles, _BACKEND)
    sgrapp_count = _bind(_sgrapp.sgrapp_count, _BACKEND)
    significance = _bind(_compare.significance, _BACKEND)
    sliding = _bind(_sliding.sliding, _BACKEND)
    suggest_lag = _bind(_lags.suggest_lag, _BACKEND)
    vertex_counts = _bind(_tables.vertex_counts, _BACKEND)
else:
    #: The same, by their modules in `tbfc._api`. Each is imported and bound when it is first used.
    _HOMES = {
        "approx_count": "estimates.approx",
        "butterflies": "listing",
        "butterfly_batches": "listing",
        "count": "counting",
        "count_by_delta": "counting",
        "edge_counts": "edge_counts",
        "estimate": "estimates.sampling",
        "evidence": "links.evidence",
        "fit_sgrapp": "estimates.sgrapp",
        "groups": "links.groups",
        "links": "links.table",
        "pair_counts": "tables",
        "rectangles": "rectangles",
        "sgrapp_count": "estimates.sgrapp",
        "significance": "significance.compare",
        "sliding": "streams.sliding",
        "suggest_lag": "links.lags",
        "vertex_counts": "tables",
    }

    def __getattr__(name: str) -> object:
        if name == "Stream":
            found = _import_module("tbfc.fast._stream").Stream
        elif name in _HOMES:
            found = _bind(getattr(_import_module(f"tbfc._api.{_HOMES[name]}"), name), _BACKEND)
        else:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, found)  # Two threads must get the same function.

    def __dir__() -> list[str]:
        return sorted({*__all__, *globals()} - {"__dir__", "__getattr__"})
