"""The specification: every algorithm in plain Python, for teaching and checking.

It has the same functions as `tbfc.fast`, gives the same results, and needs no extension. Its
modules are there to be read, in this order, beside Cai et al., PVLDB 17(4), 2023, or with
docs/algorithms.md. Only ``__all__`` is public.

=================================  ============================================================
``example``                        the small graph that the docstrings use
``graph``                          the graph, with orders in place of times
``priority``, ``wedges``           vertex priority; wedges, wedge sets and wedge priority
``paper.tbc``                      TBC, ``IsTB`` and ``Type``
``paper.combine``                  ``Combine``, ``Recur``, ``SetCross`` and ``Merge``
``paper.trace``                    ``SetCross`` on the example, step by step
``paper.tbc_plus``                 TBC+ and ``HP``
``paper.tbc_plus_plus``            TBC++, ``TA`` and ``TS``
``sweep``                          our own method of counting
``tables``, ``activity``           counts by pair and by vertex; a pair's score
``by_edge``                        counts by edge
``selection``                      which butterflies to list
``paper.tbe``, ``paper.tbe_plus``  TBE and TBE+
``sweep_list``                     our own method of listing
``live_graph``                     the edges of a stream
``paper.stbc``                     STBC
``paper.stbc_plus``                STBC+, ``VS`` and ``VA``
``recount``, ``stream``            our own update of a stream; the choice among the three
``paper``, ``sampling``            ApproxTBC and sGrappTBC; what ``estimate`` draws
``coordination``                   links, their score, and their test against chance
``backend``                        from the public functions' arrays to all these, and back
=================================  ============================================================
"""

from tbfc._api import counting as _counting
from tbfc._api import edge_counts as _edge_counts
from tbfc._api import listing as _listing
from tbfc._api import rectangles as _rectangles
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
from tbfc.reference.backend import BACKEND as _BACKEND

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


class Stream(_stream.BaseStream):
    __doc__ = _stream.BaseStream.__doc__
    _backend = _BACKEND
