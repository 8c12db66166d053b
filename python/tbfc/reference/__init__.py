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
``tbe``            TBE
``tbe_plus``       TBE+
``sweep_list``     our own method of listing
``live_graph``     the edges of a stream
``stbc``           STBC
``stbc_plus``      STBC+, ``VS`` and ``VA``
``stream``         which of them counts a change
=================  ============================================================
"""

from tbfc._arguments import CountAlgorithm, check_count
from tbfc._durations import Delta
from tbfc._graph import Graph
from tbfc._results import Counts
from tbfc.reference import sweep, tbc, tbc_plus, tbc_plus_plus
from tbfc.reference.graph import TemporalGraph
from tbfc.reference.listing import butterflies, butterfly_batches
from tbfc.reference.stream import Stream, sliding

__all__ = ["Stream", "butterflies", "butterfly_batches", "count", "sliding"]

_ALGORITHMS = {
    "tbc": tbc.tbc,
    "tbc+": tbc_plus.tbc_plus,
    "tbc++": tbc_plus_plus.tbc_plus_plus,
    "sweep": sweep.sweep,
}


def count(
    graph: Graph, delta: Delta, *, algorithm: CountAlgorithm = "auto", threads: int | None = None
) -> Counts:
    """Count the temporal butterflies of each type, as `tbfc.fast.count` does.

    `threads` is checked, but only one is used.
    """
    arguments = check_count(graph, delta, algorithm, threads)
    return Counts(*_ALGORITHMS[arguments.algorithm](_plain(graph, arguments.delta)))


def _plain(graph: Graph, delta: int) -> TemporalGraph:
    edges = zip(*(column.tolist() for column in graph._columns), strict=True)
    return TemporalGraph(edges, graph._timeline.ticks.tolist(), delta)
