"""Rank pairs of accounts in labelled logs: by the score of links, by a baseline, and by others.

DATA holds labelled/NAME.csv.gz, with NAME.owners.csv.gz or NAME.fraud.csv.gz where it has labels.
The table is Markdown. See docs/performance.md for the method.
"""

import argparse
import math
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable
from itertools import chain, combinations, groupby
from pathlib import Path
from typing import TypeAlias

import numpy as np

import logs
import tbfc
from cases import Case, case_parser, run_script
from logs import Log, Pair
from report import Row, table

CASES = ["sympy:7d", "ipython:7d", "german:1h", "russian:1h", "otc:1d"]
TOP_ACCOUNTS = 50

Scores: TypeAlias = dict[Pair, float]


def item_counts(log: Log) -> Counter[int]:
    return Counter(np.unique(log[:, :2], axis=0)[:, 0].astype(int).tolist())


def links_of(log: Log, lag: int, column: str) -> Scores:
    links = tbfc.links(logs.graph_of(log), lag, shuffles=0).to_pydict()
    return dict(zip(logs.pairs_of(links["first"], links["second"]), links[column], strict=True))


def rankings(log: Log, lag: int, arguments: argparse.Namespace) -> dict[str, Scores]:
    items, shared = item_counts(log), links_of(log, lag, "items")
    baseline = {
        (a, b): k / math.sqrt((items[a] + 5) * (items[b] + 5)) for (a, b), k in shared.items()
    }
    scores = {"`links`": links_of(log, lag, "score"), "Baseline": baseline}
    if arguments.toolkit:
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch) / "log.csv"
            logs.write_for_toolkit(((int(a), int(i), t) for a, i, t in log.tolist()), file)
            logs.run_toolkit(arguments.toolkit, file, lag, arguments.threads)
            scores["Toolkit"] = logs.toolkit_weights(file)
    return scores


def average_precision(scores: Scores, true: set[Pair]) -> float:
    """Pairs with one score are taken together. A true pair without a score is never found.

    >>> average_precision({(0, 1): 0.9, (0, 2): 0.5, (1, 2): 0.5}, {(1, 2), (3, 4)})
    0.16666666666666666
    """
    seen, found, total = 0, 0, 0.0
    for _, tied in groupby(sorted(scores, key=lambda pair: -scores[pair]), scores.get):
        hits = [pair in true for pair in tied]
        seen, found = seen + len(hits), found + sum(hits)
        total += sum(hits) * found / seen
    return total / max(1, len(true))


def task_of(data: Path, case: Case) -> tuple[str, Log, Callable[[Scores], float]]:
    """What is measured, the log to rank, and the measure."""
    log = logs.labelled(data, case.graph)

    def labels(kind: str) -> dict[int, int]:
        if not any((data / "labelled").glob(f"{case.graph}.{kind}.csv*")):
            return {}
        return dict(logs.labelled(data, f"{case.graph}.{kind}").astype(int).tolist())

    if owners := labels("owners"):
        able = sorted(account for account, items in item_counts(log).items() if items >= 2)
        same = {(a, b) for a, b in combinations(able, 2) if owners[a] == owners[b]}
        return "Same owner", log, lambda scores: average_precision(scores, same)
    if is_fraud := labels("fraud"):

        def fraudsters(scores: Scores) -> float:
            pairs = sorted(scores, key=lambda pair: (-scores[pair], pair))
            best = list(dict.fromkeys(chain(*pairs)))[:TOP_ACCOUNTS]
            return sum(is_fraud.get(account, 0) for account in best)

        return f"Fraudsters of {TOP_ACCOUNTS}", log, fraudsters
    is_early = log[:, 2] <= np.median(log[:, 2])
    later = set(links_of(log[~is_early], case.delta, "items"))
    return "Linked again later", log[is_early], lambda scores: average_precision(scores, later)


def row_of(case: Case, arguments: argparse.Namespace) -> Row:
    task, log, quality = task_of(arguments.data, case)
    found = {name: quality(scores) for name, scores in rankings(log, case.delta, arguments).items()}
    ratio = f"{found['`links`'] / found['Baseline']:.2f}" if found["Baseline"] else ""
    cells = ((name, f"{value:.3g}") for name, value in found.items())
    return [("Log", case.name), ("Measure", task), *cells, ("`links` over baseline", ratio)]


def main() -> None:
    parser = case_parser(__doc__, CASES, authors=False)
    logs.add_toolkit_option(parser)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", tbfc.InputWarning)
    print(table([row_of(case, arguments) for case in arguments.cases]))


if __name__ == "__main__":
    run_script(main)
