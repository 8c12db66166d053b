"""Time counting on the generated graphs of bad_shapes.py, and show how it grows with their edges.

The tables are Markdown. See docs/performance.md for the method.
"""

import argparse
import os
from itertools import pairwise, product
from pathlib import Path

import measure
from bad_shapes import BAD_SHAPES
from cases import Case, above_zero, positive, run_script
from edges import EDGE_COUNTS, ROLES
from measure import Measurement
from report import Row, table
from tables import _CALL, _PRINT_COUNTS, CALLS, LAYERS, TOP

_BUILD = """
import sys, warnings
folder, shape, edges, seed, call, layer, top, threads = sys.argv[1:]
sys.path.append(folder)
import numpy as np, tbfc
from bad_shapes import BAD_SHAPES
*columns, delta = BAD_SHAPES[shape](np.random.default_rng(int(seed)), int(edges))
warnings.simplefilter("ignore", tbfc.InputWarning)
graph = tbfc.Graph.from_arrays(*columns)
"""

_COUNT = """
import json, time
import tbfc.fast._native
from tbfc import count
start = time.perf_counter()
counts = count(graph, delta, threads=int(threads))
print(json.dumps([counts, time.perf_counter() - start]))
"""

#: A role takes the place of a layer.
_SOURCES = {"count": _COUNT, "edges": f"role = layer\n{EDGE_COUNTS}"}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shapes", nargs="+", choices=list(BAD_SHAPES), default=list(BAD_SHAPES))
    parser.add_argument("--edges", nargs="+", type=positive, default=[20_000, 200_000, 2_000_000])
    parser.add_argument("--tables", action="store_true", help="also time vertices and top pairs")
    parser.add_argument("--by-edge", action="store_true", help="also time edge_counts")
    parser.add_argument(
        "--limit",
        metavar="SECONDS",
        type=above_zero,
        default=30,
        help="stop a process then, and skip that shape's larger graphs (default: 30)",
    )
    parser.add_argument("--python", type=Path, help="time the build of this interpreter instead")
    parser.add_argument("--rounds", type=positive, default=1, help="keep the best of these")
    parser.add_argument("--threads", type=positive, default=os.cpu_count())
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if arguments.seed < 0:
        parser.error("argument --seed: must be at least 0")
    arguments.edges = sorted(set(arguments.edges))
    return arguments


def runs_of(
    shape: str, call: str, layer: str, arguments: argparse.Namespace
) -> dict[int, Measurement]:
    """The best run for each number of edges, up to the first that is stopped."""
    source = _BUILD + _SOURCES.get(call, _CALL + _PRINT_COUNTS)
    runs: dict[int, Measurement] = {}
    for edges in arguments.edges:
        case, name = Case(shape, f"{edges:,} edges", 0), f"{call} {layer}".strip()
        graph = Path(__file__).parent, shape, edges, arguments.seed
        words = source, *graph, call, layer, TOP, arguments.threads
        for _ in range(arguments.rounds):
            case.add(name, measure.script_within(arguments.limit, *words, python=arguments.python))
            if not (best := case.best(name)):
                return runs
            runs[edges] = best
    return runs


def row_of(
    title: str, shape: str, runs: dict[int, Measurement], sizes: list[int], limit: float
) -> Row:
    """Growths are text, as they have no meaningful mean."""
    row: Row = [(title, shape)]
    for smaller, edges in pairwise([0, *sizes]):
        run, last = runs.get(edges), runs.get(smaller)
        stopped = f"over {limit:g} s" if last or not smaller else "-"
        row.append((f"{edges:,} edges", f"{run.seconds:.3g} s" if run else stopped))
        if smaller:
            row.append(("Growth", f"{run.seconds / last.seconds:.1f}" if run and last else "-"))
    return row


def main() -> None:
    arguments = parse_arguments()
    calls = [("count", ""), *(product(CALLS, LAYERS) if arguments.tables else ())]
    calls += [("edges", role) for role in ROLES if arguments.by_edge]
    known: dict[tuple[str, int], list[int]] = {}
    for call, layer in calls:
        title, rows = f"{call.capitalize()}, {layer}" if layer else "`count`", []
        for shape in arguments.shapes:
            runs = runs_of(shape, call, layer, arguments)
            for edges, run in runs.items():
                if run.counts and known.setdefault((shape, edges), run.counts) != run.counts:
                    problem = f"{title} gives {run.counts}, not {known[shape, edges]}"
                    raise RuntimeError(f"{shape}, {edges:,} edges: {problem}")
            rows.append(row_of(title, shape, runs, arguments.edges, arguments.limit))
        print(table(rows), end="\n\n", flush=True)


if __name__ == "__main__":
    run_script(main)
