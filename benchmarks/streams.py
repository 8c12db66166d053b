"""Time streams beside the authors' STBC and STBC+. See docs/performance.md."""

import argparse
import json
import subprocess
import sys
import threading
from pathlib import Path

import measure
from cases import Case, case_parser, plain_file, positive, run_cases, run_script
from report import Row, on_threads, table, timings

WINDOW, STRIDE = 10_000, 500

_READ = """
import json, sys, time, warnings
import numpy as np
from tbfc import InputWarning, Stream, read, sliding
warnings.simplefilter("ignore", InputWarning)
path, delta, *options = sys.argv[1:]
columns = np.loadtxt(path, np.int64, skiprows=1, ndmin=2).T
columns = np.ascontiguousarray(columns[:, np.argsort(columns[2], kind="stable")])
"""

# The authors' window slides on until it is empty, so ours is drained too.
_SLIDE = f"""{_READ}
window, stride, algorithm, threads = options
graph, window, stride = read(path), int(window), int(stride)
options = dict(algorithm=algorithm, threads=int(threads))
last = Stream(delta, **options)
last.insert(tuple(column[-window:] for column in columns))
start = time.perf_counter()
windows = list(sliding(graph, delta, window=window, stride=stride, **options))
while last.expire(oldest=stride):
    pass
seconds = time.perf_counter() - start
print(json.dumps([[sum(counts) for counts in zip(*(w.counts for w in windows))], seconds]))
"""

_LATENCY = f"""{_READ}
(window,), stream, seconds = options, Stream(delta), []
for edge in zip(*(column.tolist() for column in columns)):
    start = time.perf_counter()
    stream.insert([edge])
    seconds.append(time.perf_counter() - start)
    stream.expire(oldest=max(0, len(stream) - int(window)))
print(json.dumps(np.percentile(seconds, [50, 99]).tolist()))
"""


def run_round(case: Case, file: Path, arguments: argparse.Namespace) -> None:
    shape = arguments.window, arguments.stride
    ways = [(a, t) for a in ("stbc+", "auto") for t in (1, arguments.threads)] + [("stbc", 1)]
    for algorithm, threads in ways:
        name = f"{algorithm} {threads}"
        case.add(name, measure.script(_SLIDE, file, case.delta, *shape, algorithm, threads))
        if arguments.authors and algorithm != "auto" and f"their {name}" not in case.runs:
            theirs = arguments.authors, file, case.delta, algorithm, *shape, threads
            case.add(f"their {name}", measure.authors_stream(*theirs))


def cells(case: Case, threads: int) -> Row:
    theirs, plus = case.best(f"their stbc+ {threads}"), case.best(f"stbc+ {threads}")
    row: Row = [
        (f"On {on_threads(threads)}", case.name),
        *timings("Their STBC+", theirs),
        *timings("Our STBC+", plus, theirs),
        *timings("Our auto", case.best(f"auto {threads}"), theirs),
    ]
    if threads > 1:
        return row + [
            ("Our STBC+'s gain", v) for _, v in timings("", plus, case.best("stbc+ 1"))[1:]
        ]
    theirs = case.best("their stbc 1")
    return row + timings("Their STBC", theirs) + timings("Our STBC", case.best("stbc 1"), theirs)


def latency(case: Case, arguments: argparse.Namespace) -> Row:
    with plain_file(arguments.data, case.graph) as file:
        command = [sys.executable, "-c", _LATENCY, file, case.delta, arguments.window]
        seconds = json.loads(subprocess.check_output([str(part) for part in command]))
    median, tail = (f"{value * 1e6:.0f} µs" for value in seconds)
    return [("One insert", case.name), ("Median", median), ("99th percentile", tail)]


def piped_memory(edges: int, window: int) -> tuple[int, int]:
    """The resident bytes of `tbfc stream` after a tenth of the `edges`, and after all.

    Every four edges are a butterfly of new vertices.
    """
    command = [sys.executable, "-m", "tbfc", "stream", "-", "--delta=100", f"--window={window}"]
    command += ["--upper=user", "--lower=item", "--time=time"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        source, output = process.stdin, process.stdout
        assert source is not None
        assert output is not None

        def write() -> None:
            source.write(b"user,item,time\n")
            for t in range(edges):
                source.write(b"u%d,i%d,%d\n" % (t // 4 * 2 + t % 2, t // 2, t))
            source.flush()

        threading.Thread(target=write, daemon=True).start()
        output.readline()
        sizes = []
        for _ in range(edges // window):
            if int(output.readline().rpartition(b",")[2]) != window // 4:
                raise RuntimeError("a piped window has the wrong count")
            status = Path(f"/proc/{process.pid}/status").read_text()
            sizes.append(int(status.partition("VmRSS:")[2].split()[0]) * 1024)
    return sizes[max(0, len(sizes) // 10 - 1)], sizes[-1]


def main() -> None:
    parser = case_parser(__doc__, ["ucforum:40d", "wikipedia:40d", "movielens:40d"])
    parser.add_argument("--window", type=positive, default=WINDOW)
    parser.add_argument("--stride", type=positive, default=STRIDE)
    parser.add_argument(
        "--piped", type=int, default=10_000_000, help="edges for the test of memory (Linux), or 0"
    )
    arguments = parser.parse_args()
    run_cases(arguments, run_round, whole_graph=False)
    for threads in sorted({1, arguments.threads}):
        print(table([cells(case, threads) for case in arguments.cases]), end="\n\n")
    print(table([latency(case, arguments) for case in arguments.cases]))
    if arguments.piped >= (window := max(4, arguments.window // 4 * 4)):
        early, late = piped_memory(arguments.piped, window)
        print(
            f"\nOn a pipe of {arguments.piped:,} edges with ever new labels: {early / 1e6:.0f} MB "
            f"after a tenth, and {late / 1e6:.0f} MB at the end."
        )


if __name__ == "__main__":
    run_script(main)
