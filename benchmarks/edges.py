"""Time edge_counts beside count, for each role, and measure its memory.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The tables are Markdown.
See docs/performance.md for the method.
"""

import argparse
from pathlib import Path

import measure
from cases import Case, case_parser, run_cases, run_script
from report import Row, table, timings
from run import STANDARD_SET

ROLES = ("first", "last", "any")

# Times one call, given `graph`, `delta`, `role` and `threads`. The columns are summed in decimals,
# which do not wrap, and in batches, which add nothing to the peak.
EDGE_COUNTS = """
import json, time
import tbfc.fast._native
from tbfc import Counts, edge_counts
start = time.perf_counter()
table = edge_counts(graph, delta, role=role, threads=int(threads))
seconds = time.perf_counter() - start
import pyarrow as pa
from tbfc._input.columns.compute import call, cast
wide, batches = pa.decimal128(38, 0), table.to_batches(65536)
sums = [sum(int(call("sum", cast(b[t], wide)).as_py()) for b in batches) for t in Counts._fields]
counts, rests = zip(*(divmod(total, 4 if role == "any" else 1) for total in sums))
assert len(table) == len(graph) and not any(rests), sums
print(json.dumps([counts, seconds]))
"""

_READ_AND_CALL = f"""
import sys, tbfc
path, delta, role, threads = sys.argv[1:]
graph = tbfc.read(path)
{EDGE_COUNTS}"""


def slowdown(case: Case, role: str) -> float:
    count, run = (min(run.seconds for run in case.runs[name]) for name in ("count", role))
    return run / count


def speed(case: Case) -> Row:
    ratios = [(role.capitalize(), slowdown(case, role)) for role in ROLES]
    return [("Graph", case.name), *timings("`count`", case.best("count")), *ratios]


def memory(case: Case, edges: int, imports: int) -> Row:
    """The peak of the whole process, so with the graph and the result."""
    row: Row = [("Bytes for each edge", case.name), ("Edges", f"{edges:,}")]
    for name, runs in case.runs.items():
        size = (min(run.peak_bytes for run in runs) - imports) / edges
        row.append((name.capitalize() if name in ROLES else "`count`", f"{size:.0f}"))
    return row


def main() -> None:
    arguments = case_parser(__doc__, STANDARD_SET, authors=False).parse_args()
    edges: dict[str, int] = {}

    def run_round(case: Case, file: Path, arguments: argparse.Namespace) -> None:
        with file.open("rb") as lines:
            edges[case.graph] = sum(1 for _ in lines) - 1  # The first has the layers' sizes.
        case.add("count", measure.ours(file, case.delta, "auto", arguments.threads))
        for role in ROLES:
            options = case.delta, role, arguments.threads
            case.add(role, measure.script(_READ_AND_CALL, file, *options))

    run_cases(arguments, run_round)
    cases, imports = arguments.cases, measure.imports_peak_bytes()
    print(table([speed(case) for case in cases]), end="\n\n")
    print(table([memory(case, edges[case.graph], imports) for case in cases]), end="\n\n")
    for role in ROLES:
        ratio, name = max((slowdown(case, role), case.name) for case in cases)
        print(f"The worst case for {role!r} is {name}: {ratio:.1f} times as long as count.")
    print(f"All column sums agree. The peaks leave out {imports / 1e6:.0f} MB of imports.")


if __name__ == "__main__":
    run_script(main)
