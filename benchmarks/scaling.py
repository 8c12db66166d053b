"""Time counting on a graph, and on ten copies of it laid end to end in time.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The table is Markdown.
See docs/performance.md for the method.
"""

import argparse

import measure
from cases import Case, case_parser, plain_file, run_script
from derived import GROWTH, enlarged
from measure import Measurement
from report import Row, on_threads, table, timings

# Each spans many times its delta. Otherwise, most butterflies would lie across the copies.
CASES = ["uboot:40d", "movielens:40d", "nycflights:40d", "retail:40d", "groceries:7d", "reddit:1d"]


def measure_case(case: Case, arguments: argparse.Namespace) -> Row:
    thread_counts = sorted({1, arguments.threads})
    larger_case = Case(f"{GROWTH}x {case.graph}", case.delta_text, case.delta)
    names = {threads: on_threads(threads) for threads in thread_counts}
    with plain_file(arguments.data, case.graph) as file, enlarged(file) as larger:
        for _ in range(arguments.rounds):
            for threads, name in names.items():
                case.add(name, measure.ours(file, case.delta, "auto", threads))
                larger_case.add(name, measure.ours(larger, case.delta, "auto", threads))
    few, many = agreed_counts(case), agreed_counts(larger_case)
    if any(more < GROWTH * count for count, more in zip(few, many, strict=True)):
        raise RuntimeError(f"{case.name} has the counts {few}, but its copies only {many}")
    row: Row = [
        ("Graph", case.name),
        ("Growth in butterflies", f"{sum(many) / sum(few):.1f}" if any(few) else "-"),
    ]
    for name in names.values():
        small, large = best(case, name), best(larger_case, name)
        row += timings(name, small) + timings(f"{GROWTH}x edges", large)
        row.append(("Growth", large.seconds / small.seconds))
    return row


def best(case: Case, name: str) -> Measurement:
    run = case.best(name)
    assert run is not None
    return run


def agreed_counts(case: Case) -> list[int]:
    found = [run.counts for runs in case.runs.values() for run in runs]
    if any(counts != found[0] for counts in found):
        raise RuntimeError(f"the counts of {case.name} differ: {found}")
    return found[0]


def main() -> None:
    parser = case_parser(__doc__, CASES, authors=False)
    parser.set_defaults(rounds=3)
    arguments = parser.parse_args()
    print(table([measure_case(case, arguments) for case in arguments.cases]))


if __name__ == "__main__":
    run_script(main)
