"""Time reading beside the loader of the paper's authors, and again at ten times the rows.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The table is Markdown.
See docs/performance.md for the method.
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import measure
from cases import plain_file, positive, run_script
from measure import Measurement
from report import Row, table

GROWTH = 10

_READ = """
import json, sys, time, warnings
import tbfc
warnings.simplefilter("ignore")
start = time.perf_counter()
graph = tbfc.read(sys.argv[1])
print(json.dumps([[len(graph)], time.perf_counter() - start]))
"""

# The same log again and again, each time after the last. In a process of its own, because a
# child's peak memory is never below its parent's.
_ENLARGE = """
import sys
from pyarrow import compute, csv
source, target, copies = sys.argv[1:]
top = csv.ReadOptions(skip_rows=1, column_names=["upper", "lower", "time"])
rows = csv.read_csv(source, top, csv.ParseOptions(delimiter=" "))
span = compute.max(rows["time"]).as_py() - compute.min(rows["time"]).as_py() + 1
with open(source, "rb") as first, open(target, "wb") as file:
    file.write(first.readline())
    for copy in range(int(copies)):
        later = rows.set_column(2, "time", compute.add(rows["time"], copy * span))
        csv.write_csv(later, file, csv.WriteOptions(include_header=False, delimiter=" "))
"""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("--authors", metavar="PROGRAM", type=Path, help="theirs; needs Linux")
    parser.add_argument("--graphs", metavar="NAME", nargs="+", default=["routes", "reddit"])
    parser.add_argument("--rounds", type=positive, default=3, help="keep the best of these")
    return parser.parse_args()


def their_seconds(program: Path, file: Path) -> float:
    """How long their program keeps the file open. It prints no time for loading."""
    file = file.resolve()
    command = [str(program.resolve()), str(file), "0", measure.AUTHORS_CODES["tbc++"]]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        moments = []
        for state in (True, False):
            while _has_open(process.pid, file) != state:
                if process.poll() is not None:
                    raise RuntimeError(f"{program} was not seen to read {file}")
                time.sleep(0.002)
            moments.append(time.perf_counter())
        process.kill()
    return moments[1] - moments[0]


def _has_open(process: int, file: Path) -> bool:
    with contextlib.suppress(OSError):
        return any(link.readlink() == file for link in Path(f"/proc/{process}/fd").iterdir())
    return False


def fastest(runs: list[Measurement]) -> Measurement:
    return min(runs, key=lambda run: run.seconds)


def measure_graph(name: str, arguments: argparse.Namespace, imports: int) -> Row:
    theirs, small_runs, large_runs = [], [], []
    with plain_file(arguments.data, name) as file, tempfile.TemporaryDirectory() as scratch:
        larger = Path(scratch) / "larger.txt"
        subprocess.run([sys.executable, "-c", _ENLARGE, file, larger, str(GROWTH)], check=True)
        for _ in range(arguments.rounds):
            if arguments.authors:
                theirs.append(their_seconds(arguments.authors, file))
            small_runs.append(measure.script(_READ, file))
            large_runs.append(measure.script(_READ, larger))
    small, large = fastest(small_runs), fastest(large_runs)
    if large.counts[0] != GROWTH * small.counts[0]:
        raise RuntimeError(f"{name}: read {small.counts[0]} rows, and then {large.counts[0]}")
    memory, more_memory = (max(1, run.peak_bytes - imports) / 1e6 for run in (small, large))
    row: Row = [("Graph", name), ("tbfc", f"{small.seconds:.3g} s")]
    if theirs:
        row += [("Authors", f"{min(theirs):.3g} s"), ("Ratio", min(theirs) / small.seconds)]
    return [
        *row,
        (f"{GROWTH}x rows", f"{large.seconds:.3g} s"),
        ("Growth", large.seconds / small.seconds),
        ("Memory", f"{memory:.0f} MB"),
        (f"{GROWTH}x rows", f"{more_memory:.0f} MB"),
        ("Growth", more_memory / memory),
    ]


def main() -> None:
    arguments, imports = parse_arguments(), measure.imports_peak_bytes()
    print(table([measure_graph(name, arguments, imports) for name in arguments.graphs]))


if __name__ == "__main__":
    run_script(main)
