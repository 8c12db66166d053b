"""The production back end, in Rust. `tbfc.count` is this module's."""

from tbfc._api import counting as _counting
from tbfc._api import listing as _listing
from tbfc._api import tables as _tables
from tbfc._api.binding import bind as _bind
from tbfc._api.estimates import approx as _approx
from tbfc._api.estimates import sampling as _sampling
from tbfc._api.estimates import sgrapp as _sgrapp
from tbfc._api.links import evidence as _evidence
from tbfc._api.links import groups as _groups
from tbfc._api.links import lags as _lags
from tbfc._api.links import table as _links
from tbfc._api.significance import compare as _compare
from tbfc._api.streams import sliding as _sliding
from tbfc._api.streams import stream as _stream
from tbfc.fast._backend import BACKEND as _BACKEND

__all__ = [
    "Stream",
    "approx_count",
    "butterflies",
    "butterfly_batches",
    "count",
    "count_by_delta",
    "estimate",
    "evidence",
    "fit_sgrapp",
    "groups",
    "links",
    "pair_counts",
    "sgrapp_count",
    "significance",
    "sliding",
    "suggest_lag",
    "vertex_counts",
]

approx_count = _bind(_approx.approx_count, _BACKEND)
butterflies = _bind(_listing.butterflies, _BACKEND)
butterfly_batches = _bind(_listing.butterfly_batches, _BACKEND)
count = _bind(_counting.count, _BACKEND)
count_by_delta = _bind(_counting.count_by_delta, _BACKEND)
estimate = _bind(_sampling.estimate, _BACKEND)
evidence = _bind(_evidence.evidence, _BACKEND)
fit_sgrapp = _bind(_sgrapp.fit_sgrapp, _BACKEND)
groups = _bind(_groups.groups, _BACKEND)
links = _bind(_links.links, _BACKEND)
pair_counts = _bind(_tables.pair_counts, _BACKEND)
sgrapp_count = _bind(_sgrapp.sgrapp_count, _BACKEND)
significance = _bind(_compare.significance, _BACKEND)
sliding = _bind(_sliding.sliding, _BACKEND)
suggest_lag = _bind(_lags.suggest_lag, _BACKEND)
vertex_counts = _bind(_tables.vertex_counts, _BACKEND)


class Stream(_stream.BaseStream):
    __doc__ = _stream.BaseStream.__doc__
    _backend = _BACKEND
