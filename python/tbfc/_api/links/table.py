"""`links`."""

import pyarrow as pa

from tbfc._api.arguments import check_top
from tbfc._api.backend import Backend, LinkColumns
from tbfc._api.links.discoveries import Tally, check_shuffles, seeds_of
from tbfc._api.links.lags import Lag, check_lag
from tbfc._api.links.study import Study
from tbfc._base.checks import check_whole
from tbfc._base.interrupts import run_in_worker
from tbfc._base.limits import MAX_EDGES
from tbfc._base.progress import Progress, reporting, within
from tbfc._graph.graph import Graph
from tbfc._graph.lookup import LayerName
from tbfc._input.columns.arrow import arrow_numbers, arrow_table


def links(
    backend: Backend,
    graph: Graph,
    lag: Lag,
    *,
    layer: LayerName = "upper",
    top: int | None = None,
    min_items: int = 2,
    shuffles: int = 20,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> "pa.Table":
    """Find the pairs of accounts that take the same items within `lag` of each other.

    Equal times count, so both tie rules give the same links. The items may be any time apart.

    Args:
        graph: The graph.
        lag: The longest gap between two accounts' edges on one item, in any form that ``delta``
            takes, or as `suggest_lag` returns it.
        layer: Whose pairs. Its vertices are the accounts, and the other layer's are the items.
        top: Keep only this many of the best rows, in memory for little more than those. The
            reference holds all links first.
        min_items: The fewest items that make a link.
        shuffles: How many shuffled logs ``q`` rests on. With 0, there is no test.
        seed: Gives the same ``q`` again, in either twin and on any threads.
        threads: As in `count`, like `progress`.

    Returns:
        An Arrow table with a row for each pair, the highest score first:

        - ``first``, ``second``: the two. ``first`` is earlier on more items.
        - ``items``: the distinct items on which they have edges within `lag` of each other.
        - ``led``, ``followed``: on how many of those ``first`` is earlier, and later, at their
          closest two edges.
        - ``lag``: the median gap of those edges, in the unit of numeric times, or in seconds.
        - ``start``, ``end``: the first and last time of their `evidence`, as it was given.
        - ``score``: from 0 to 1, how much of what the two do is done together.
        - ``q``: the share of false discoveries among the links that are at least this surprising.

    Raises:
        InputError: If an argument is wrong.
        MemoryError: If there are more links than memory holds.
    """
    top, min_items = check_top(top), check_min_items(min_items)
    seeds = seeds_of(seed, check_shuffles(shuffles, least=0), "test")
    study = Study.checked(backend, graph, check_lag(lag), layer, threads)
    with reporting(progress, "linking") as report:
        split = study.share_of_test(seeds)
        tally = study.tally(within(report, 0, split), seeds, min_items) if seeds else None
        found = study.links(within(report, split, 1), min_items=min_items, top=top)
        return run_in_worker(len(graph) + len(found.first), link_table, study, found, tally)


def check_min_items(min_items: object) -> int:
    return min(check_whole("min_items", min_items, least=1), MAX_EDGES)


def link_table(study: Study, found: LinkColumns, tally: Tally | None) -> "pa.Table":
    columns = {"first": study.accounts(found.first), "second": study.accounts(found.second)}
    for name in ("items", "led", "followed", "lag"):
        columns[name] = arrow_numbers(getattr(found, name))
    columns |= {"start": study.times(found.start), "end": study.times(found.end)}
    columns["score"] = arrow_numbers(found.score)
    if tally is None:
        columns["q"] = pa.nulls(len(found.score), pa.float64())
    else:
        columns["q"] = arrow_numbers(tally.q()[found.surprise])
    return arrow_table(columns)
