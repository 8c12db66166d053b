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
TOP = 100

# Times one call, given `graph`, `delta`, `call`, `layer`, `top` and `threads`.
_CALL = """
import json, time, warnings
import tbfc.fast._native
from tbfc import Counts, InputWarning, pair_counts, vertex_counts
warnings.simplefilter("ignore", InputWarning)
options = {"layer": layer, "threads": int(threads)}
start = time.perf_counter()
if call == "vertices":
    table = vertex_counts(graph, delta, **options)
else:
    by = "total" if call == "top" else "score"
    table = pair_counts(graph, delta, top=int(top), by=by, **options)
seconds = time.perf_counter() - start
"""

_READ_AND_CALL = f"""
import sys, tbfc
path, delta, call, layer, top, threads = sys.argv[1:]
graph = tbfc.read(path)
{_CALL}"""

# Vertices sum to twice the count; the top pairs to less.
_PRINT_COUNTS = """
counts = [sum(map(int, table[name].to_pylist())) // 2 for name in Counts._fields]
print(json.dumps([counts if call == "vertices" else [], seconds]))
"""

_TABLE = _READ_AND_CALL + _PRINT_COUNTS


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
    parser.add_argument("--top", type=positive, default=TOP, help="how many pairs to keep")
    arguments = parser.parse_args()
    run_cases(arguments, run_round)
    print(table([row_of(case) for case in arguments.cases]))


if __name__ == "__main__":
    run_script(main)
