"""Time tbfc beside the program of the paper's authors, and check that their counts agree.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The tables are Markdown.
See docs/performance.md for the method.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import measure
from cases import Case, above_zero, case_parser, run_cases, run_script
from figures import plot_speed_ups
from measure import Measurement
from report import Row, on_threads, table, timings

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


def parse_arguments() -> argparse.Namespace:
    parser = case_parser(__doc__, STANDARD_SET)
    parser.add_argument("--no-baseline", action="store_true", help="leave out our own TBC++")
    parser.add_argument(
        "--limit",
        metavar="SECONDS",
        type=above_zero,
        help="stop the authors' program then, and take that as a lower bound",
    )
    parser.add_argument("--plot", metavar="FILE.svg", type=Path, help="needs matplotlib")
    arguments = parser.parse_args()
    if arguments.plot and not arguments.authors:
        parser.error("--plot needs --authors")
    return arguments


def run_round(case: Case, file: Path, arguments: argparse.Namespace) -> None:
    case.add("sweep", measure.ours(file, case.delta, "auto", 1))
    case.add("parallel", measure.ours(file, case.delta, "auto", arguments.threads))
    case.add("command", measure.command(file, case.delta, arguments.threads))
    if not arguments.no_baseline:
        case.add("our tbc++", measure.ours(file, case.delta, "tbc++", 1))
    if arguments.authors:
        program = arguments.authors
        first = measure.authors(program, file, case.delta, "tbc++", arguments.limit)
        case.add("their tbc++", first)
        limit = first.wall_seconds if first else arguments.limit
        case.add("their tbc+", measure.authors(program, file, case.delta, "tbc+", limit))


def their_best(case: Case) -> Measurement | None:
    return case.best("their tbc+", "their tbc++")


def speed(case: Case, arguments: argparse.Namespace) -> Row:
    theirs, row = their_best(case), [("Graph", case.name), *timings("Authors", their_best(case))]
    if arguments.authors and not theirs:
        theirs = replace(case.runs["sweep"][0], seconds=arguments.limit)
        row.append(("Authors", f"over {arguments.limit:g} s"))
    return [
        *row,
        *timings("1 thread", case.best("sweep"), theirs),
        *timings(on_threads(arguments.threads), case.best("parallel"), theirs),
    ]


def whole_command(case: Case, arguments: argparse.Namespace) -> Row:
    """From the start of each process to its exit, so with imports and reading."""
    row: Row = [("Whole command", case.name)]
    ours, theirs = case.best("command"), None
    if arguments.authors:
        runs = case.runs.get("their tbc+", []) + case.runs.get("their tbc++", [])
        seconds = min((run.wall_seconds for run in runs), default=arguments.limit)
        theirs = replace(case.runs["command"][0], seconds=seconds)
        row += timings("Authors", theirs) if runs else [("Authors", f"over {seconds:g} s")]
    return row + timings(on_threads(arguments.threads), ours, theirs)


def details(case: Case, arguments: argparse.Namespace, imports: int) -> Row:
    row: Row = [("Graph", case.name)]
    theirs, their_baseline = their_best(case), case.best("their tbc++")
    if arguments.authors:
        row.append(("Their peak", f"{theirs.peak_bytes / 1e6:.0f} MB" if theirs else "-"))
    row.append(("Our peak", f"{(case.runs['command'][0].peak_bytes - imports) / 1e6:.0f} MB"))
    if arguments.no_baseline:
        return row
    if all(other.best("their tbc++") for other in arguments.cases):
        row += timings("Their TBC++", their_baseline)
        return row + timings("Our TBC++", case.best("our tbc++"), their_baseline)
    return row + timings("Our TBC++", case.best("our tbc++"))


def main() -> None:
    arguments = parse_arguments()
    run_cases(arguments, run_round)
    imports = measure.imports_peak_bytes()
    speeds = [speed(case, arguments) for case in arguments.cases]
    print(table(speeds), end="\n\n")
    print(table([whole_command(case, arguments) for case in arguments.cases]), end="\n\n")
    print(table([details(case, arguments, imports) for case in arguments.cases]))
    print(f"\nAll counts agree. Our peaks leave out {imports / 1e6:.0f} MB of imports.")
    if arguments.plot:
        plot_speed_ups(speeds, arguments.plot)


if __name__ == "__main__":
    run_script(main)
