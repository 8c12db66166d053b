"""Time this build of tbfc beside another, taking turns, and check that their results agree.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The tables are Markdown.
A ratio is the time before over the time now. See docs/performance.md for the method.
"""

import argparse
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import TypeAlias

import measure
from cases import Case, case_parser, parse_case, plain_file, run_script
from listing import _DRAIN, count_lines
from measure import Measurement
from report import Row, on_threads, peak, table, timings
from run import STANDARD_SET
from streams import _READ, _SLIDE, STRIDE, WINDOW
from tables import _READ_AND_CALL, CALLS, LAYERS, TOP

#: Each takes `python`, the build to measure. Its name is the title of a table.
Trials: TypeAlias = dict[str, Callable[..., Measurement]]

EXAMPLE = Path(__file__).parents[1] / "examples" / "flights.csv.gz"
#: So few edges, in so small batches, that the time is that of a call and not of counting.
INSERTED, BATCH = 5000, 10

# Releases differ in the formula of the score, and so in which pairs score best.
_TABLE = f"""{_READ_AND_CALL}
import zlib
names = [name for name in table.column_names if name != "score" and call != "top by score"]
checksum = zlib.crc32(repr(table.select(names).to_pydict()).encode())
print(json.dumps([[len(table), checksum], seconds]))
"""

_INSERT = f"""{_READ}
import pandas as pd, pyarrow as pa
frame = pd.DataFrame(columns[:, :{INSERTED}].T, columns=["upper", "lower", "time"])
if options == ["single edges"]:
    batches = list(frame.itertuples(index=False, name=None))
else:
    whole = pa.table(frame) if options == ["Arrow batches"] else frame
    batches = [whole[at : at + {BATCH}] for at in range(0, len(whole), {BATCH})]
stream = Stream(delta, threads=1)
start = time.perf_counter()
for batch in batches:
    stream.insert(batch)
print(json.dumps([stream.counts, time.perf_counter() - start]))
"""

# Builds may differ in when they would count exactly instead.
_ESTIMATE = """
import json, sys, time
import tbfc.fast._native
from tbfc import estimate, read
path, delta, threads = sys.argv[1:]
graph = read(path)
start = time.perf_counter()
found = estimate(graph, delta, seed=0, allow_exact=False, threads=int(threads))
print(json.dumps([found.counts, time.perf_counter() - start]))
"""


def count(file: Path, delta: int, threads: int) -> Trials:
    return {
        f"`count`, {on_threads(number)}": partial(measure.ours, file, delta, "auto", number)
        for number in (1, threads)
    }


def command(file: Path, delta: int, threads: int) -> Trials:
    return {"Whole command": partial(measure.command, file, delta, threads)}


def tables(file: Path, delta: int, threads: int) -> Trials:
    run = partial(measure.script, _TABLE, file, delta)
    return {
        f"{call.capitalize()}, {layer}": partial(run, call, layer, TOP, threads)
        for call, layer in product(CALLS, LAYERS)
    }


def listing(file: Path, delta: int, threads: int) -> Trials:
    def to_csv(python: Path | None) -> Measurement:
        with tempfile.TemporaryDirectory() as scratch:
            output = Path(scratch) / "butterflies.csv"
            options = "--delta", delta, "--threads", threads, "--output", output
            run = measure.tbfc("list", file, *options, python=python)
            # Neither depends on the order of the lines, which builds may differ in.
            return replace(run, counts=[count_lines(output), output.stat().st_size])

    # Some builds import pandas for their first batch, which would hide the time of a short listing.
    batches = partial(measure.script, f"import pandas{_DRAIN}", file, delta, "auto", threads)
    return {"`butterfly_batches`": batches, "`tbfc list` to CSV": to_csv}


def streams(file: Path, delta: int, threads: int) -> Trials:
    slide = partial(measure.script, _SLIDE, file, delta, WINDOW, STRIDE, "auto", threads)
    return {"`sliding`": slide} | {
        f"`insert`, {form}": partial(measure.script, _INSERT, file, delta, form)
        for form in ("single edges", "pandas batches", "Arrow batches")
    }


def estimates(file: Path, delta: int, threads: int) -> Trials:
    return {"`estimate`": partial(measure.script, _ESTIMATE, file, delta, threads)}


#: What can be timed on graphs, and on which by default.
SUBJECTS = {
    "count": (count, STANDARD_SET),
    "command": (command, STANDARD_SET),
    "tables": (tables, ["uboot:40d", "movielens:40d", "wikipedia:40d"]),
    "listing": (listing, ["uboot:40d", "movielens:40d"]),
    "streams": (streams, ["ucforum:40d", "wikipedia:40d", "movielens:40d"]),
    "estimates": (estimates, ["nycflights:40d", "retail:40d", "reddit:40d"]),
}


def compare(
    title: str, name: str, trial: Callable[..., Measurement], arguments: argparse.Namespace
) -> Row:
    case = Case(title, name, 0)
    builds = [("before", arguments.before), ("now", None)]
    for _ in range(arguments.rounds):
        for build, python in builds:
            case.add(build, trial(python=python))
        builds.reverse()  # So that neither always finds the caches warm.
    results = [(build, run.counts) for build, runs in case.runs.items() for run in runs]
    if any(counts != results[0][1] for _, counts in results):
        raise RuntimeError(f"the results of {case.name} differ: {results}")
    before, now = case.best("before"), case.best("now")
    return [
        (title, name),
        *timings("Before", before),
        *timings("Now", now, before),
        *peak("Peak before", before),
        *peak("Peak now", now),
    ]


def start_up(arguments: argparse.Namespace) -> list[list[Row]]:
    trials: Trials = {
        "`tbfc --help`": partial(measure.tbfc, "--help"),
        "Counting the example": partial(measure.command, EXAMPLE, "1d", arguments.threads),
    }
    return [[compare("Start-up", name, trial, arguments) for name, trial in trials.items()]]


def on_graphs(what: str, arguments: argparse.Namespace) -> list[list[Row]]:
    """A table for each trial, with a row for each case."""
    trials, default_cases = SUBJECTS[what]
    rows: dict[str, list[Row]] = {}
    for case in arguments.cases or map(parse_case, default_cases):
        with plain_file(arguments.data, case.graph) as file:
            for title, trial in trials(file, case.delta, arguments.threads).items():
                rows.setdefault(title, []).append(compare(title, case.name, trial, arguments))
    return list(rows.values())


def main() -> None:
    parser = case_parser(__doc__, [], authors=False)
    parser.set_defaults(rounds=3)
    parser.add_argument(
        "--before", metavar="PYTHON", type=Path, required=True, help="the other build's interpreter"
    )
    parser.add_argument(
        "--what",
        nargs="+",
        choices=[*SUBJECTS, "start-up"],
        default=["count"],
        help="default: count",
    )
    arguments = parser.parse_args()
    print(f"Before: {measure.package_folder(arguments.before)}")
    print(f"Now: {measure.package_folder(None)}", end="\n\n")
    for what in arguments.what:
        for rows in start_up(arguments) if what == "start-up" else on_graphs(what, arguments):
            print(table(rows, decimals=2), end="\n\n", flush=True)
    print("All results agree, scores aside. Peaks are those of the whole process.")


if __name__ == "__main__":
    run_script(main)
