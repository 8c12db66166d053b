"""Plant rings among the real accounts of a log, and see what groups finds. Then shuffle the log's
accounts, and see that it finds nothing. No lag is given.

DATA holds graphs/NAME.txt.gz or labelled/NAME.csv.gz. The tables are Markdown. See
docs/performance.md for the method.
"""

import argparse
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

import logs
import tbfc
from cases import positive, run_script, seconds_in
from logs import Log
from report import Row, table

SIZES, ITEMS, JOINED = range(3, 26), 12, 0.7
#: A ring is found if it and a group have this share of their accounts in common.
JACCARD = 0.8


def plant(log: Log, ring: list[int], delay: int, random: np.random.Generator) -> Log:
    """The first member leads, and the others follow by `delay` on average. All miss some."""
    items = random.choice(np.unique(log[:, 1]), ITEMS, replace=False)
    times = random.uniform(log[:, 2].min(), log[:, 2].max(), ITEMS).round()
    rows = [
        (account, item, time + (place and random.integers(1, 2 * delay)))
        for item, time in zip(items, times, strict=True)
        for place, account in enumerate(ring)
        if random.random() < JOINED
    ]
    return np.array(rows, float)


def groups_in(log: Log, seed: int) -> tuple[str, list[dict[str, Any]]]:
    graph = logs.graph_of(log)
    lag = tbfc.suggest_lag(graph, seed=seed).lag
    return lag, tbfc.groups(graph, lag, seed=seed).to_pylist()


def planted_row(name: str, log: Log, delay: str, arguments: argparse.Namespace) -> Row:
    accounts, rows = np.unique(log[:, 0].astype(int), return_counts=True)
    accounts = accounts[rows >= arguments.least_rows]
    lags, outcomes = Counter[str](), []
    for seed in range(arguments.runs):
        random = np.random.default_rng(seed)
        sizes = random.choice(SIZES, arguments.rings)
        chosen = random.choice(accounts, sizes.sum(), replace=False)
        rings = [ring.tolist() for ring in np.split(chosen, np.cumsum(sizes)[:-1])]
        added = [plant(log, ring, seconds_in(delay), random) for ring in rings]
        lag, groups = groups_in(np.concatenate([log, *added]), seed)
        lags[lag] += 1
        for ring in rings:
            alike = [group for group in groups if _jaccard(ring, group["members"]) >= JACCARD]
            outcomes.append((len(ring), bool(alike), any(g["leader"] == ring[0] for g in alike)))
    size, is_found, is_led = np.array(outcomes).T
    small = is_found[size <= 5]
    return [
        ("Log", name),
        ("Delay", delay),
        ("Found", f"{is_found.mean():.0%}"),
        ("With its leader", f"{is_led.mean():.0%}"),
        ("Found, of 3 to 5", f"{small.sum()} of {len(small)}"),
        ("Usual lag", lags.most_common(1)[0][0]),
    ]


def _jaccard(a: list[int], b: list[int]) -> float:
    return len({*a} & {*b}) / len({*a, *b})


def shuffled_row(name: str, log: Log, runs: int) -> Row:
    alarms = 0
    for seed in range(runs):
        accounts = np.random.default_rng(seed).permutation(log[:, 0])
        alarms += bool(groups_in(np.column_stack([accounts, log[:, 1:]]), seed)[1])
    return [("Shuffled log", name), ("Runs with any group", f"{alarms} of {runs}")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("--logs", nargs="+", default=["wikipedia", "movielens", "german"])
    parser.add_argument("--delays", nargs="*", default=["60s", "3h"], help="the mean of a follower")
    parser.add_argument("--runs", type=positive, default=50)
    parser.add_argument("--rings", type=positive, default=3, help="in each run")
    parser.add_argument("--least-rows", type=positive, default=1, help="of a member, in the log")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", tbfc.InputWarning)
    loaded = {name: logs.load(arguments.data, name) for name in arguments.logs}
    cases = [(name, log, delay) for delay in arguments.delays for name, log in loaded.items()]
    if cases:
        print(table([planted_row(*case, arguments) for case in cases]), end="\n\n")
    print(table([shuffled_row(name, log, arguments.runs) for name, log in loaded.items()]))


if __name__ == "__main__":
    run_script(main)
