"""Time tbfc beside the program of the paper's authors, and check that their counts agree.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The table is Markdown.
See docs/performance.md for the method.
"""

import argparse
from pathlib import Path

import measure
from cases import Case, case_parser, run_cases, run_script
from report import Row, peak, table, timings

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
    return parser.parse_args()


def run_round(case: Case, file: Path, arguments: argparse.Namespace) -> None:
    case.add("sweep", measure.ours(file, case.delta, "auto", 1))
    case.add("parallel", measure.ours(file, case.delta, "auto", arguments.threads))
    if not arguments.no_baseline:
        case.add("our tbc++", measure.ours(file, case.delta, "tbc++", 1))
    if arguments.authors:
        program = arguments.authors
        first = measure.authors(program, file, case.delta, "tbc++")
        case.add("their tbc++", first)
        limit = first.wall_seconds if first else None
        case.add("their tbc+", measure.authors(program, file, case.delta, "tbc+", limit))


def cells(case: Case, threads: int) -> Row:
    theirs, their_baseline = case.best("their tbc+", "their tbc++"), case.best("their tbc++")
    return [
        ("Graph", case.name),
        *timings("Authors", theirs),
        *timings("1 thread", case.best("sweep"), theirs),
        *timings(f"{threads} threads", case.best("parallel"), theirs),
        *timings("Their TBC++", their_baseline),
        *timings("Our TBC++", case.best("our tbc++"), their_baseline),
        *peak("Their peak", theirs),
        *peak("Our peak", case.best("sweep")),
    ]


def main() -> None:
    arguments = parse_arguments()
    run_cases(arguments, run_round)
    print(table([cells(case, arguments.threads) for case in arguments.cases]))
    imports = measure.imports_peak_bytes() / 1e6
    print(f"\nAll counts agree. Our imports alone take {imports:.0f} MB.")


if __name__ == "__main__":
    run_script(main)
