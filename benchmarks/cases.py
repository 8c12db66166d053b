"""What the benchmarks share: their arguments, their graphs, and the check that all counts agree."""

import argparse
import gzip
import json
import math
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from measure import Measurement

SECONDS_IN = {"s": 1, "h": 3600, "d": 86400}


@dataclass
class Case:
    """A graph and a delta, and every run on them by name."""

    graph: str
    delta_text: str
    delta: int
    runs: dict[str, list[Measurement]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"{self.graph}, {self.delta_text}"

    def add(self, name: str, measurement: Measurement | None) -> None:
        outcome = f"{measurement.seconds:.3f} s" if measurement else "stopped"
        print(f"{self.name}: {name}: {outcome}", file=sys.stderr)
        if measurement:
            self.runs.setdefault(name, []).append(measurement)

    def best(self, *names: str) -> Measurement | None:
        runs = [run for name in names for run in self.runs.get(name, [])]
        return min(runs, key=lambda run: run.seconds, default=None)


def parse_case(text: str) -> Case:
    graph, _, delta = text.partition(":")
    if not delta:
        raise argparse.ArgumentTypeError(f"{text!r} is not like ucforum:40d (units: s, h, d)")
    return Case(graph, delta, seconds_in(delta))


def seconds_in(delta: str) -> int:
    if not (delta[:-1].isdigit() and delta[-1] in SECONDS_IN):
        raise argparse.ArgumentTypeError(f"{delta!r} is not like 40d (units: s, h, d)")
    return int(delta[:-1]) * SECONDS_IN[delta[-1]]


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def above_zero(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("must be a number above 0")
    return float(text)


def case_parser(
    description: str | None, default_cases: list[str], *, authors: bool = True
) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", metavar="DATA", type=Path)
    if authors:
        parser.add_argument("--authors", metavar="PROGRAM", type=Path, help="theirs, built -O3")
    parser.add_argument(
        "--cases",
        metavar="GRAPH:DELTA",
        nargs="+",
        type=parse_case,
        default=[parse_case(text) for text in default_cases],
        help=f"default: {' '.join(default_cases) or 'a few that suit what is timed'}",
    )
    parser.add_argument("--rounds", type=positive, default=1, help="keep the best of these")
    parser.add_argument("--threads", type=positive, default=os.cpu_count(), help="the most to use")
    return parser


@contextmanager
def plain_file(data: Path, graph: str) -> Iterator[Path]:
    """The authors' program reads no gzip."""
    plain = data / "graphs" / f"{graph}.txt"
    if plain.exists():
        yield plain
        return
    with tempfile.TemporaryDirectory() as scratch:
        unzipped = Path(scratch) / "graph.txt"
        with gzip.open(f"{plain}.gz") as source, unzipped.open("wb") as target:
            shutil.copyfileobj(source, target)
        yield unzipped


def known_counts(data: Path, case: Case) -> list[list[int]]:
    file = data / "expected.json"
    rows = json.loads(file.read_text())["graphs"] if file.exists() else []
    key = (case.graph, case.delta, "strict")
    return [row["counts"] for row in rows if (row["graph"], row["delta"], row["ties"]) == key]


def run_cases(
    arguments: argparse.Namespace,
    run_round: Callable[[Case, Path, argparse.Namespace], None],
    *,
    whole_graph: bool = True,
) -> None:
    """Run every case, and exit if runs disagree. A run with no counts is left out of that."""
    for case in arguments.cases:
        with plain_file(arguments.data, case.graph) as file:
            for _ in range(arguments.rounds):
                run_round(case, file, arguments)
        results = [(name, r.counts) for name, runs in case.runs.items() for r in runs if r.counts]
        if whole_graph:
            results += [("expected.json", counts) for counts in known_counts(arguments.data, case)]
        if any(counts != results[0][1] for _, counts in results):
            sys.exit(f"the counts of {case.graph} at {case.delta_text} differ: {results}")


def run_script(main: Callable[[], None]) -> None:
    try:
        main()
    except (OSError, RuntimeError) as error:
        sys.exit(f"error: {error}")
