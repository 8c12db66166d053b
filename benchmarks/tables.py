"""Time vertex_counts and pair_counts beside count, in both layers.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The table is Markdown.
See docs/performance.md for the method.
"""

import argparse
from pathlib import Path

import measure
from cases import Case, case_parser, positive, run_cases, run_script
from report import Row, table, timings
from run import STANDARD_SET

LAYERS = ("upper", "lower")
CALLS = ("vertices", "top", "top by score")

# The first call on a freshly read graph. Vertices sum to twice the count; the top pairs to less.
_TABLE = """
import json, sys, time, warnings
import tbfc, tbfc.fast._native
warnings.simplefilter("ignore", tbfc.InputWarning)
path, delta, call, layer, top, threads = sys.argv[1:]
graph, options = tbfc.read(path), {"layer": layer, "threads": int(threads)}
start = time.perf_counter()
if call == "vertices":
    table = tbfc.vertex_counts(graph, delta, **options)
else:
    by = "total" if call == "top" else "score"
    table = tbfc.pair_counts(graph, delta, top=int(top), by=by, **options)
seconds = time.perf_counter() - start
counts = [sum(map(int, table[name].to_pylist())) // 2 for name in tbfc.Counts._fields]
print(json.dumps([counts if call == "vertices" else [], seconds]))
"""


def run_round(case: Case, file: Path, arguments: argparse.Namespace) -> None:
    case.add("count", measure.ours(file, case.delta, "auto", arguments.threads))
    for call in CALLS:
        for layer in LAYERS:
            options = call, layer, arguments.top, arguments.threads
            case.add(f"{call}, {layer}", measure.script(_TABLE, file, case.delta, *options))


def row_of(case: Case) -> Row:
    count = case.best("count")
    row: Row = [("Graph", case.name), *timings("`count`", count)]
    for name in (f"{call}, {layer}" for call in CALLS for layer in LAYERS):
        if count and (run := case.best(name)):
            row.append((name.capitalize(), run.seconds / count.seconds))
    return row


def main() -> None:
    parser = case_parser(__doc__, STANDARD_SET, authors=False)
    parser.add_argument("--top", type=positive, default=100, help="how many pairs to keep")
    arguments = parser.parse_args()
    run_cases(arguments, run_round)
    print(table([row_of(case) for case in arguments.cases]))


if __name__ == "__main__":
    run_script(main)
