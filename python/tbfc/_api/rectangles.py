"""`rectangles`."""

from tbfc._api.arguments import check_count
from tbfc._api.backend import Backend
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._base.durations import Delta
from tbfc._base.progress import Progress, reporting
from tbfc._base.results import Counts, Rectangles
from tbfc._graph.graph import Graph
from tbfc._graph.undirected import undirected


def rectangles(
    backend: Backend,
    graph: Graph,
    delta: Delta,
    *,
    threads: int | None = None,
    progress: Progress = None,
) -> Rectangles:
    """Count the temporal rectangles of each type, with the graph read as one undirected network.

    A rectangle is a cycle of four edges on four vertices, at four different times, with
    ``last - first <= delta``. A label means the same vertex in both columns, and loops are ignored.
    If one column is all text and the other has none, ``"7"`` is ``7``. In a graph that was built
    with ``dedupe``, ``(b, a, time)`` repeats ``(a, b, time)``. The arguments are those of `count`.

    >>> import tbfc
    >>> calls = [("ann", "bob", 1), ("bob", "cat", 2), ("cat", "dan", 3), ("dan", "ann", 4)]
    >>> tbfc.rectangles(tbfc.Graph.from_edges(calls), delta=3)
    Rectangles(r0=0, r1=1, r2=0)

    Raises:
        InputError: If an argument is wrong, or the graph has over 500 million edges.
    """
    arguments = check_count(graph, delta, "auto", threads)
    with reporting(progress, "counting") as report:
        edges = EdgeArrays.of(undirected(graph).both_ways)
        return rectangles_of(backend.count(edges, arguments._replace(report=report)))


def rectangles_of(both_ways: Counts) -> Rectangles:
    """From the butterflies of `Undirected.both_ways`, which has each rectangle in two types."""
    return Rectangles(both_ways.t0, both_ways.t2, both_ways.t4)
