"""`significance`, which counts a graph and its shuffles."""

from tbfc._api.arguments import check_count, check_seed
from tbfc._api.backend import Backend
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._api.significance.jobs import run_jobs
from tbfc._api.significance.nulls import NULLS, Null, Shuffler
from tbfc._api.significance.result import Significance
from tbfc._base.checks import check_choice, check_whole
from tbfc._base.cores import usable_cores
from tbfc._base.durations import Delta
from tbfc._base.interrupts import run_in_worker
from tbfc._base.progress import Progress, Report, reporting
from tbfc._base.results import Counts
from tbfc._graph.graph import Graph

#: Shuffles are counted side by side while they have this many edges together, which take about a
#: gigabyte. Past that, all threads work on one count, which costs less memory and a little speed.
_EDGES_AT_ONCE = 1 << 24


def check_shuffles(shuffles: object) -> int:
    return check_whole("shuffles", shuffles, least=1)


def check_null(null: object) -> None:
    check_choice("null model", null, list(NULLS))


def significance(
    backend: Backend,
    graph: Graph,
    delta: Delta,
    *,
    shuffles: int = 100,
    null: Null = "all",
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Significance:
    """Compare the counts with those of graphs whose times are shuffled.

    Every shuffle keeps who acted on what and how often, and the set of all times.

    >>> import tbfc
    >>> edges = [(who, item, 10 * item + lag) for item in range(9) for lag, who in enumerate("ab")]
    >>> result = tbfc.significance(tbfc.Graph.from_edges(edges), 11, shuffles=99, seed=1)
    >>> result.observed.t0, result.p[0]
    (8, 0.01)

    Args:
        graph: The graph.
        delta: As in `count`, like `threads` and `progress`.
        shuffles: How many shuffled graphs to count. No p-value is below ``1 / (1 + shuffles)``.
        null: Which edges trade times. ``"all"`` destroys when each vertex is active. ``"upper"``
            keeps each upper vertex's own times, and destroys which of its edges has which.
            ``"lower"`` does the same for the lower vertices.
        seed: One seed gives one result, in both back ends and on any threads. By default a new
            one is drawn, which the result holds.

    Raises:
        InputError: If an argument is wrong.
    """
    arguments = check_count(graph, delta, "auto", threads)
    jobs, seed = 1 + check_shuffles(shuffles), check_seed(seed)
    check_null(null)
    cores = (arguments.threads or usable_cores()) if backend.releases_gil else 1
    workers = max(1, min(cores, jobs, _EDGES_AT_ONCE // max(1, len(graph))))
    if workers > 1:
        arguments = arguments._replace(threads=cores // workers)

    with reporting(progress, "shuffling") as report:
        shuffler = run_in_worker(len(graph), Shuffler, graph, null, seed)

        def job(number: int, report_job: Report) -> Counts:
            if number == 0:
                edges = EdgeArrays.of(graph)
            elif workers > 1:
                edges = shuffler.draw(number, lambda: report_job(0.0))
            else:  # On the caller's thread, where a long sort would hold up Ctrl-C.
                edges = run_in_worker(len(graph), shuffler.draw, number)
            return backend.count(edges, arguments._replace(report=report_job))

        observed, *shuffled = run_jobs(job, jobs, workers, report)
    return Significance(observed=observed, shuffled=tuple(shuffled), null=null, seed=seed)
