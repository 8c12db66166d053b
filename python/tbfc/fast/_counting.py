"""Exact counts."""

from tbfc._arguments import CountAlgorithm, check_count
from tbfc._durations import Delta
from tbfc._graph import Graph
from tbfc._parts import Part
from tbfc._progress import Progress, reporting
from tbfc._results import Counts
from tbfc.fast._bridge import count_natively


def count(
    graph: Graph,
    delta: Delta,
    *,
    algorithm: CountAlgorithm = "auto",
    threads: int | None = None,
    progress: Progress = None,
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
        progress: Whether to show a bar on standard error. By default, a call that takes over a
            second shows one on a terminal or in a notebook. A function is called instead with the
            share of the work that is done, from 0 to 1, and stops the call if it raises.

    Raises:
        InputError: If an argument is wrong.
        MemoryError: If one of the paper's algorithms needs more wedges than memory holds.
    """
    arguments = check_count(graph, delta, algorithm, threads)
    with reporting(progress, "counting") as report:
        return count_natively(Part.of(graph), arguments._replace(report=report))
