"""Plant ten pairs of accounts that copy one another in real graphs, and see what finds them.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The table is Markdown.
See docs/performance.md for the method.
"""

import statistics
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tbfc
from cases import Case, case_parser, plain_file, positive, run_script
from report import Row, table

CASES = [
    f"{graph}:{delta}" for graph in ("wikipedia", "movielens") for delta in ("1h", "1d", "40d")
]
PAIRS, TOP = 10, 20

#: A follower repeats each edge of its leader after this many seconds.
LAG = range(10, 600)

#: A new leader acts over this many times delta.
SPAN = 3

#: Rows of upper vertex, lower vertex and time.
Edges: TypeAlias = NDArray[np.int64]


class Plot(NamedTuple):
    edges: Edges
    delta: int
    random: np.random.Generator


def new_leaders(plot: Plot) -> list[Edges]:
    """New accounts with the mean number of edges, to items that are drawn by popularity."""
    (upper, lower, time), random = plot.edges.T, plot.random
    size = max(2, round(len(upper) / len(np.unique(upper))))
    leaders = []
    for leader in range(upper.max() + 1, upper.max() + 1 + PAIRS):
        times = random.choice(time) + random.integers(SPAN * plot.delta, size=size)
        leaders.append(np.column_stack([[leader] * size, random.choice(lower, size), times]))
    return leaders


def real_leaders(plot: Plot) -> list[Edges]:
    """Accounts of the graph in the middle half by edges, of those with three items or more."""
    upper = plot.edges[:, 0]
    items = np.bincount(np.unique(plot.edges[:, :2], axis=0)[:, 0])
    accounts = np.flatnonzero(items >= 3)
    by_edges = accounts[np.argsort(np.bincount(upper)[accounts], kind="stable")]
    middle = by_edges[len(accounts) // 4 : len(accounts) - len(accounts) // 4]
    return [plot.edges[upper == leader] for leader in plot.random.permutation(middle)[:PAIRS]]


def found(plot: Plot, leaders_of: Callable[[Plot], list[Edges]], **options: Any) -> dict[str, int]:
    """How many planted pairs have a butterfly, and how many each ranking has in its top."""
    leaders = leaders_of(plot)
    parts = [plot.edges, *(leaders if leaders_of is new_leaders else [])]
    planted = set()
    for follower, copied in enumerate(leaders, start=plot.edges[:, 0].max() + 1 + PAIRS):
        lags = plot.random.integers(LAG.start, LAG.stop, len(copied))
        parts.append(np.column_stack([[follower] * len(lags), copied[:, 1], copied[:, 2] + lags]))
        planted.add(frozenset([int(copied[0, 0]), follower]))
    graph = tbfc.Graph.from_arrays(*np.concatenate(parts).T)
    rankings = {"any": (None, "total"), "score": (TOP, "score"), "total": (TOP, "total")}
    hits = {}
    for name, (top, by) in rankings.items():
        pairs = tbfc.pair_counts(graph, plot.delta, top=top, by=by, **options)
        ends = (pairs[end].to_pylist() for end in ("first", "second"))
        hits[name] = len(planted.intersection(map(frozenset, zip(*ends, strict=True))))
    return hits


def row_of(case: Case, edges: Edges, seeds: int, threads: int) -> Row:
    row: Row = [("Graph", case.name)]
    for kind, leaders_of in (("New", new_leaders), ("Real", real_leaders)):
        plots = (Plot(edges, case.delta, np.random.default_rng(seed)) for seed in range(seeds))
        runs = [found(plot, leaders_of, threads=threads) for plot in plots]
        headings = {"any": f"{kind}: with butterflies", "score": "By score", "total": "By total"}
        for name, heading in headings.items():
            hits = [run[name] for run in runs]
            row.append((heading, f"{statistics.mean(hits):.1f} ({min(hits)})"))
    return row


def main() -> None:
    parser = case_parser(__doc__, CASES, authors=False)
    parser.add_argument("--seeds", type=positive, default=10)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", tbfc.InputWarning)
    rows = []
    for case in arguments.cases:
        with plain_file(arguments.data, case.graph) as file:
            edges = np.loadtxt(file, np.int64, skiprows=1, ndmin=2)
        rows.append(row_of(case, edges, arguments.seeds, arguments.threads))
    print(table(rows))


if __name__ == "__main__":
    run_script(main)
