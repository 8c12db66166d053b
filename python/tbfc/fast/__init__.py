"""The production back end, in Rust. `tbfc.count` is this module's."""

from tbfc._arguments import CountAlgorithm, check_count
from tbfc._durations import Delta
from tbfc._graph import Graph
from tbfc._parts import Part
from tbfc._results import Counts
from tbfc.fast._bridge import count_natively
from tbfc.fast._estimates import approx_count, estimate, fit_sgrapp, sgrapp_count
from tbfc.fast._listing import butterflies, butterfly_batches
from tbfc.fast._stream import Stream, sliding

__all__ = [
    "Stream",
    "approx_count",
    "butterflies",
    "butterfly_batches",
    "count",
    "estimate",
    "fit_sgrapp",
    "sgrapp_count",
    "sliding",
]


def count(
    graph: Graph, delta: Delta, *, algorithm: CountAlgorithm = "auto", threads: int | None = None
) -> Counts:
    """Count the temporal butterflies of each type, exactly.

    A temporal butterfly is four edges that join two upper vertices to two lower ones, one edge per
    pair, at four different times, with ``last - first <= delta``.

    Args:
        graph: The graph. Its tie rule says whether equal times count as different.
        delta: A ``timedelta``, a duration such as ``"90s"``, ``"40d"`` or ``"2 weeks"``, or a bare
            number: in the unit of numeric times, and in seconds for datetimes. ``math.inf`` sets
            no limit.
        algorithm: ``"auto"`` is the fastest, today ``"sweep"``. ``"tbc"``, ``"tbc+"`` and
            ``"tbc++"`` are those of Cai et al. All give the same counts.
        threads: The most threads to use. By default, every core that the process may use.

    Raises:
        InputError: If an argument is wrong.
        MemoryError: If one of the paper's algorithms needs more wedges than memory holds.
    """
    arguments = check_count(graph, delta, algorithm, threads)
    return count_natively(Part.of(graph), arguments)
