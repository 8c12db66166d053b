"""`groups`."""

import numbers

import pyarrow as pa

from tbfc._api.arguments import check_seed
from tbfc._api.backend import Backend
from tbfc._api.links.communities import groups_among
from tbfc._api.links.discoveries import check_shuffles, seeds_of
from tbfc._api.links.findings import Findings
from tbfc._api.links.lags import Lag, check_lag
from tbfc._api.links.study import Study
from tbfc._base.errors import InputError, quote
from tbfc._base.interrupts import run_in_worker
from tbfc._base.progress import Progress, ignore, reporting, within
from tbfc._graph.graph import Graph
from tbfc._graph.lookup import LayerName


def groups(
    backend: Backend,
    graph: Graph,
    lag: Lag,
    *,
    layer: LayerName = "upper",
    fdr: float = 0.05,
    shuffles: int = 20,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> "pa.Table":
    """Find the groups of accounts that act together beyond chance, and their leaders.

    A group is a dense community among the `links` whose ``q`` is at most `fdr`. An account is in
    at most one. `evidence` gives the rows behind it. Acting together is no proof of intent.

    Args:
        graph: The graph.
        lag: As in `links`, like `layer`, `seed`, `threads` and `progress`.
        fdr: The share of the links, and of the groups, that may be chance (false discovery rate).
        shuffles: How many shuffled logs the test rests on. A lone link needs ``1 / fdr``.

    Returns:
        An Arrow table with a row for each group, the highest score first:

        - ``group``: its number, from 1.
        - ``members``, ``size``: their labels, the leader's first, and how many they are.
        - ``leader``: the member that comes first too often for chance, or null.
        - ``items``: the distinct items of its evidence.
        - ``lag``: the median of its links' ``lag``.
        - ``start``, ``end``: the first and last time of its evidence, as it was given.
        - ``score``: from 0 to 1, how much of what its members take is taken together.
        - ``lead``: the median ``lag`` of the leader's links, or null.
        - ``occasions``: the runs of its evidence, each edge within `lag` of the next. One alone may
          be a coincidence, where accounts take many items in one sitting.

    Raises:
        InputError: If an argument is wrong.
        MemoryError: If there are more links beyond chance than memory holds.
    """
    study = Study.checked(backend, graph, check_lag(lag), layer, threads)
    return find_groups(study, fdr, shuffles, seed, progress).groups


def check_fdr(fdr: object) -> float:
    if isinstance(fdr, bool) or not isinstance(fdr, numbers.Real) or not 0 < float(fdr) <= 1:
        raise InputError(f"fdr must be a share above 0 and up to 1, such as 0.05, not {quote(fdr)}")
    return float(fdr)


def find_groups(
    study: Study, fdr: object, shuffles: object, seed: object, progress: Progress
) -> Findings:
    """`groups`, with all that a report shows beside them."""
    share, count = check_fdr(fdr), check_shuffles(shuffles, least=1)
    seed = check_seed(seed)
    seeds, [community_seed] = seeds_of(seed, count, "test"), seeds_of(seed, 1, "communities")
    with reporting(progress, "grouping") as report:
        split = study.share_of_test(seeds)
        tally = study.tally(within(report, 0, split), seeds)
        links = study.links(within(report, split, 1), min_surprise=tally.least_surprise(share))
        # A link takes as long as several rows.
        work = len(study.graph) + 8 * len(links.first)
        group_of = run_in_worker(work, groups_among, study, links, tally, share, community_seed)
        evidence = study.evidence(ignore, group_of)
        return run_in_worker(work, Findings, study, tally, links, group_of, evidence)
