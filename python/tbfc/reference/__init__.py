"""The specification: every algorithm in plain Python, for teaching and checking.

It has the same functions as `tbfc.fast`, gives the same results, and needs no extension. Its
modules are there to be read, beside Cai et al., PVLDB 17(4), 2023; only ``__all__`` is public.

=================  ============================================================
``graph``          the graph, with orders in place of times
``priority``       vertex priority ``P_V``
``wedges``         wedges, the wedge sets ``A`` and ``D``, wedge priority ``P_W``
``tbc``            TBC, ``IsTB`` and ``Type``
``combine``        ``Combine``, ``Recur``, ``SetCross`` and ``Merge``
``tbc_plus``       TBC+ and ``HP``
``tbc_plus_plus``  TBC++, ``TA`` and ``TS``
``sweep``          our own method
``tables``         counts by pair and by vertex
``activity``       what a pair's score corrects for
``tbe``            TBE
``tbe_plus``       TBE+
``sweep_list``     our own method of listing
``live_graph``     the edges of a stream
``stbc``           STBC
``stbc_plus``      STBC+, ``VS`` and ``VA``
``stream``         which of them counts a change
``paths``          what ``estimate`` samples
``estimates``      ApproxTBC, sGrappTBC and ``estimate``
=================  ============================================================
"""

from tbfc.reference.chance import significance
from tbfc.reference.counting import count
from tbfc.reference.estimates import approx_count, estimate, fit_sgrapp, sgrapp_count
from tbfc.reference.listing import butterflies, butterfly_batches
from tbfc.reference.many_deltas import count_by_delta
from tbfc.reference.stream import Stream, sliding
from tbfc.reference.tables import pair_counts, vertex_counts

__all__ = [
    "Stream",
    "approx_count",
    "butterflies",
    "butterfly_batches",
    "count",
    "count_by_delta",
    "estimate",
    "fit_sgrapp",
    "pair_counts",
    "sgrapp_count",
    "significance",
    "sliding",
    "vertex_counts",
]
