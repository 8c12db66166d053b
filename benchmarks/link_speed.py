"""Time tbfc links and tbfc groups from start to exit, and measure their memory on a crowded item.

DATA holds graphs/NAME.txt.gz or graphs/NAME.txt in the authors' format. The tables are Markdown.
See docs/performance.md for the method.
"""

import argparse
import csv
import random
import sys
import tempfile
from pathlib import Path

import logs
import measure
from cases import Case, case_parser, positive, run_cases, run_script
from report import Row, peak, table, timings

CASES = ["reddit:60s", "reddit:1h", "groceries:60s"]
TBFC = [sys.executable, "-m", "tbfc"]
COLUMNS = ["--upper", "user_id", "--lower", "repost_id", "--time", "timestamp", "--time-unit", "s"]

#: Of a command that takes under a second. The first often waits as long again for fresh memory.
SHORT_RUNS = 3

#: The crowded item is taken within this many seconds, in a month of other items.
CROWD_SECONDS, MONTH, OTHER_ITEMS, ROWS_EACH = 60, 30 * 86_400, 5_000, 6


def run_round(case: Case, graph: Path, arguments: argparse.Namespace) -> None:
    """Both programs read one CSV file, and write every pair."""
    with tempfile.TemporaryDirectory() as scratch, graph.open() as lines:
        file, links, report = (Path(scratch) / n for n in ("log.csv", "links.csv", "report.html"))
        next(lines)
        logs.write_for_toolkit(map(str.split, lines), file)
        given = [file, *COLUMNS, "--threads", arguments.threads]
        options = ["--lag", case.delta, "--shuffles", 0, "--all", "--output", links]
        for _ in range(SHORT_RUNS):
            case.add("links", measure.program(*TBFC, "links", *given, *options))
            case.add("count", measure.program(*TBFC, "count", *given, "--delta", "1d"))
        case.add("groups", measure.program(*TBFC, "groups", *given, "--report", report))
        if arguments.toolkit:
            steps = logs.run_toolkit(arguments.toolkit, file, case.delta, arguments.threads)
            case.add("loading", steps[0])
            case.add("computing", steps[1])
            with links.open(newline="") as rows:
                ends = [(int(row["first"]), int(row["second"])) for row in csv.DictReader(rows)]
            # It counts reposts and not distinct items, so it may have more.
            if {(min(pair), max(pair)) for pair in ends} - set(logs.toolkit_weights(file)):
                sys.exit(f"{case.name}: tbfc has a link that the toolkit has not")


def row_of(case: Case) -> Row:
    links, count, groups = (case.runs[name] for name in ("links", "count", "groups"))
    ours, counting, grouping = (min(run.seconds for run in runs) for runs in (links, count, groups))
    row: Row = [("Log, lag", case.name), *timings("`links`", case.best("links"))]
    if (loading := case.best("loading")) and (computing := case.best("computing")):
        row += [*timings("Toolkit: loading", loading), *timings("Computing", computing)]
        row.append(("Ratio", (loading.seconds + computing.seconds) / ours))
    row += [*timings("`count`", case.best("count")), *timings("`groups`", case.best("groups"))]
    return [*row, ("Times `count`", grouping / counting)]


def crowd_rows(accounts: int, threads: int) -> list[Row]:
    draw, rows = random.Random(0).randrange, []
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "log.csv"
        crowd = [(account, 0, MONTH // 2 + draw(CROWD_SECONDS)) for account in range(accounts)]
        rest = [(draw(accounts), 1 + draw(OTHER_ITEMS), draw(MONTH)) for _ in crowd * ROWS_EACH]
        logs.write_for_toolkit(crowd + rest, file)
        for command in ("links", "groups"):
            options = [*COLUMNS, "--lag", CROWD_SECONDS, "--threads", threads]
            run = measure.program(*TBFC, command, file, *options)
            name = (f"One item of {accounts:,} accounts", f"`{command}`")
            rows.append([name, *timings("Time", run), *peak("Peak", run)])
    return rows


def main() -> None:
    parser = case_parser(__doc__, CASES, authors=False)
    logs.add_toolkit_option(parser)
    parser.add_argument("--crowd", type=positive, default=50_000, help="accounts on one item")
    arguments = parser.parse_args()
    crowd = crowd_rows(arguments.crowd, arguments.threads)
    run_cases(arguments, run_round, whole_graph=False)
    print(table([row_of(case) for case in arguments.cases]), table(crowd), sep="\n\n")


if __name__ == "__main__":
    run_script(main)
