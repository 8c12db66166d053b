"""Time tbfc beside the program of the paper's authors, and check that their counts agree.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The table is Markdown.
See docs/performance.md for the method.
"""

import argparse
import gzip
import json
import os
import shutil
import statistics
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import measure
from measure import Measurement

SECONDS_IN = {"s": 1, "h": 3600, "d": 86400}
STANDARD_SET = [
    "ucforum:40d",
    "wikipedia:40d",
    "uboot:40d",
    "movielens:40d",
    "nycflights:40d",
    "retail:40d",
    "groceries:7d",
    "reddit:1d",
]


@dataclass
class Case:
    """A graph and a delta, and every run on them by name."""

    graph: str
    delta_text: str
    delta: int
    runs: dict[str, list[Measurement]] = field(default_factory=dict)

    def add(self, name: str, measurement: Measurement | None) -> None:
        outcome = f"{measurement.seconds:.3f} s" if measurement else "stopped, as the slower"
        print(f"{self.graph} {self.delta_text}: {name}: {outcome}", file=sys.stderr)
        if measurement:
            self.runs.setdefault(name, []).append(measurement)

    def best(self, *names: str) -> Measurement | None:
        runs = [run for name in names for run in self.runs.get(name, [])]
        return min(runs, key=lambda run: run.seconds, default=None)


def parse_case(text: str) -> Case:
    graph, _, delta = text.partition(":")
    if not (delta[:-1].isdigit() and delta[-1] in SECONDS_IN):
        raise argparse.ArgumentTypeError(f"{text!r} is not like ucforum:40d (units: s, h, d)")
    return Case(graph, delta, int(delta[:-1]) * SECONDS_IN[delta[-1]])


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("--authors", metavar="PROGRAM", type=Path, help="their program, built -O3")
    parser.add_argument(
        "--cases",
        metavar="GRAPH:DELTA",
        nargs="+",
        type=parse_case,
        default=[parse_case(text) for text in STANDARD_SET],
        help=f"default: {' '.join(STANDARD_SET)}",
    )
    parser.add_argument("--rounds", type=int, default=1, help="keep each program's best of these")
    parser.add_argument("--threads", type=int, default=os.cpu_count(), help="for the parallel run")
    parser.add_argument("--no-baseline", action="store_true", help="leave out our own TBC++")
    arguments = parser.parse_args()
    if min(arguments.rounds, arguments.threads) < 1:
        parser.error("--rounds and --threads must be at least 1")
    return arguments


def plain_file(data: Path, graph: str, scratch: Path) -> Path:
    """The authors' program reads no gzip."""
    plain = data / "graphs" / f"{graph}.txt"
    if plain.exists():
        return plain
    with gzip.open(f"{plain}.gz") as source, (scratch / "graph.txt").open("wb") as target:
        shutil.copyfileobj(source, target)
    return scratch / "graph.txt"


def run_round(case: Case, file: Path, arguments: argparse.Namespace) -> None:
    case.add("sweep", measure.ours(file, case.delta, "auto", 1))
    case.add("parallel", measure.ours(file, case.delta, "auto", arguments.threads))
    if not arguments.no_baseline:
        case.add("our tbc++", measure.ours(file, case.delta, "tbc++", 1))
    if arguments.authors:
        program = arguments.authors.resolve()
        first = measure.authors(program, file, case.delta, "tbc++")
        case.add("their tbc++", first)
        limit = first and first.wall_seconds
        case.add("their tbc+", measure.authors(program, file, case.delta, "tbc+", limit))


def known_counts(data: Path, case: Case) -> list[list[int]]:
    file = data / "expected.json"
    rows = json.loads(file.read_text())["graphs"] if file.exists() else []
    key = (case.graph, case.delta, "strict")
    return [row["counts"] for row in rows if (row["graph"], row["delta"], row["ties"]) == key]


def cells(case: Case, threads: int) -> list[tuple[str, str | float]]:
    """A row of the table, as (heading, value). Ratios stay floats, for the mean."""
    theirs, their_baseline = case.best("their tbc+", "their tbc++"), case.best("their tbc++")
    row: list[tuple[str, str | float]] = [("Graph", f"{case.graph}, {case.delta_text}")]

    def compare(heading: str, run: Measurement | None, other: Measurement | None) -> None:
        if run:
            row.append((heading, f"{run.seconds:.3g} s"))
        if run and other:
            row.append(("Ratio", other.seconds / run.seconds))

    compare("Authors", theirs, None)
    compare("1 thread", case.best("sweep"), theirs)
    compare(f"{threads} threads", case.best("parallel"), theirs)
    compare("Their TBC++", their_baseline, None)
    compare("Our TBC++", case.best("our tbc++"), their_baseline)
    for heading, run in (("Their peak", theirs), ("Our peak", case.best("sweep"))):
        if run:
            row.append((heading, f"{run.peak_bytes / 1e6:.0f} MB"))
    return row


def table(cases: list[Case], threads: int) -> str:
    columns: list[list[str]] = []
    for column in zip(*(cells(case, threads) for case in cases), strict=True):
        heading, values = column[0][0], [value for _, value in column]
        if ratios := [value for value in values if isinstance(value, float)]:
            texts = [f"{ratio:.1f}" for ratio in (*ratios, statistics.geometric_mean(ratios))]
        else:
            texts = [*map(str, values), "" if columns else "geometric mean"]
        width = max(map(len, [heading, *texts]))
        justify, rule = (str.rjust, ":") if columns else (str.ljust, "-")
        columns.append([justify(t, width) for t in (heading, "-" * (width - 1) + rule, *texts)])
    lines = [f"| {' | '.join(row)} |" for row in zip(*columns, strict=True)]
    return "\n".join(lines if cases[0].best("their tbc++") else lines[:-1])


def main() -> None:
    arguments = parse_arguments()
    for case in arguments.cases:
        with tempfile.TemporaryDirectory() as scratch:
            file = plain_file(arguments.data, case.graph, Path(scratch))
            for _ in range(arguments.rounds):
                run_round(case, file, arguments)
        results = [(name, run.counts) for name, runs in case.runs.items() for run in runs]
        results += [("expected.json", counts) for counts in known_counts(arguments.data, case)]
        if any(counts != results[0][1] for _, counts in results):
            sys.exit(f"the counts of {case.graph} at {case.delta_text} differ: {results}")
    print(table(arguments.cases, arguments.threads))
    print(
        f"\nAll counts agree. Our imports alone take {measure.imports_peak_bytes() / 1e6:.0f} MB."
    )


if __name__ == "__main__":
    try:
        main()
    except (OSError, RuntimeError) as error:
        sys.exit(f"error: {error}")
