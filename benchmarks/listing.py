"""Time listing beside the authors' TBE+, and measure how lazy it is. See docs/performance.md."""

import argparse
import tempfile
from pathlib import Path

import measure
from cases import Case, case_parser, parse_case, plain_file, run_cases, run_script
from report import Row, table, timings

_READ = """
import json, sys, time
import numpy as np, tbfc
from tbfc import butterflies, butterfly_batches
path, delta, *options = sys.argv[1:]
graph = tbfc.read(path)
start = time.perf_counter()
"""

# The tally that checks the result is made in a second pass, outside the time.
_DRAIN = f"""{_READ}
def batches():
    return butterfly_batches(graph, delta, algorithm=options[0], threads=int(options[1]))
listed = sum(batch.num_rows for batch in batches())
seconds = time.perf_counter() - start
counts = sum((np.bincount(batch["type"], minlength=6) for batch in batches()), np.zeros(6, int))
assert counts.sum() == listed
print(json.dumps([counts.tolist(), seconds]))
"""

_FIRST = f"""{_READ}
import itertools
list(itertools.islice(butterflies(graph, delta), int(options[0])))
print(json.dumps([[], time.perf_counter() - start]))
"""

# All that `tbfc list --output` does after the read.
_WRITE = f"""{_READ}
import tbfc.cli.commands.listing
tbfc.cli.commands.listing.read_graph = lambda **_: graph
start = time.perf_counter()
try:
    tbfc.cli.main(["list", path, "--delta", delta, "--output", options[0], "--threads", options[1]])
except SystemExit as stop:
    assert stop.code == 0
print(json.dumps([[], time.perf_counter() - start]))
"""


def count_lines(file: Path) -> int:
    with file.open("rb") as text:
        return sum(block.count(b"\n") for block in iter(lambda: text.read(1 << 20), b""))


def run_round(case: Case, file: Path, arguments: argparse.Namespace) -> None:
    for algorithm in ("auto", "tbe+"):
        case.add(algorithm, measure.script(_DRAIN, file, case.delta, algorithm, 1))
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "butterflies.csv"
        case.add("csv", measure.script(_WRITE, file, case.delta, output, arguments.threads))
        lines = count_lines(output)
    if lines != 1 + sum(case.runs["auto"][0].counts):
        raise RuntimeError(f"the CSV of {case.name} has {lines} lines")
    for mode in ("tbe+", "tbe+ printing") if arguments.authors else ():
        case.add(f"their {mode}", measure.authors(arguments.authors, file, case.delta, mode))


def cells(case: Case) -> Row:
    discarding, printing = case.best("their tbe+"), case.best("their tbe+ printing")
    return [
        ("Graph", case.name),
        ("Butterflies", f"{sum(case.runs['auto'][0].counts):,}"),
        *timings("Theirs, discarding", discarding),
        *timings("Our batches", case.best("auto"), discarding),
        *timings("Our TBE+", case.best("tbe+"), discarding),
        *timings("Theirs, printing", printing),
        *timings("Our CSV", case.best("csv"), printing),
    ]


def main() -> None:
    parser = case_parser(__doc__, ["uboot:40d", "movielens:40d"])
    parser.add_argument("--first", type=parse_case, default="routes:40d", help="take 1,000 of it")
    parser.add_argument("--drain", type=parse_case, default="ucforum:40d", help="watch its memory")
    arguments = parser.parse_args()
    run_cases(arguments, run_round)
    print(table([cells(case) for case in arguments.cases]))

    with plain_file(arguments.data, arguments.first.graph) as file:
        first = measure.script(_FIRST, file, arguments.first.delta, 1000)
    print(f"\nThe first 1,000 butterflies of {arguments.first.name}: {first.seconds:.2f} s.")
    with plain_file(arguments.data, arguments.drain.graph) as file:
        idle = measure.script(_FIRST, file, arguments.drain.delta, 0)
        drained = measure.script(_DRAIN, file, arguments.drain.delta, "auto", arguments.threads)
    print(
        f"All {sum(drained.counts):,} of {arguments.drain.name}, as batches: "
        f"{drained.seconds:.2f} s, and {(drained.peak_bytes - idle.peak_bytes) / 1e6:.0f} MB "
        "on top of the read's peak."
    )


if __name__ == "__main__":
    run_script(main)
