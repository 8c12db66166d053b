"""Run the paper's experiments on graphs that you have downloaded, such as KONECT's.

GRAPH is an out.* file, a .tar.bz2 archive, or anything else that tbfc.read takes. The tables are
Markdown. See docs/performance.md for the method.
"""

import argparse
import os
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cases import SECONDS_IN, above_zero, positive, run_script, seconds_in
from contenders import COUNTING, LISTING, STREAMING, Contender, Outcome, Runner, Task, contenders
from derived import Converted, converted, sampled
from measure import Measurement
from report import Row, peak, table, timings

EXPERIMENTS = ["types", "delta", "share", "window", "stride", "threads"]
READ_OPTIONS = ["upper", "lower", "time", "time_unit", "time_format"]


@dataclass
class Experiments:
    """The experiments on one graph. Each method that is named in `EXPERIMENTS` gives a table."""

    name: str
    graph: Converted
    arguments: argparse.Namespace
    runner: Runner

    def types(self) -> list[Row]:
        rows: list[Row] = []
        for delta in self._deltas:
            task, label = self._task(delta), f"{self.name}, {delta}"
            run = self.runner.run(label, task, Contender("auto"), self.arguments.count_threads)
            total: str = run if isinstance(run, str) else "0"
            shares = ["-"] * 6
            if isinstance(run, Measurement) and any(run.counts):
                total = f"{sum(run.counts):,}"
                shares = [f"{count / sum(run.counts):.1%}" for count in run.counts]
            cells = [(f"T{at}", share) for at, share in enumerate(shares)]
            rows.append([("Delta", delta), ("Butterflies", total), *cells])
        return rows

    def delta(self) -> list[Row]:
        given_up: set[Contender] = set()
        rows = []
        for delta in self._deltas:
            outcomes = self._count(f"{self.name}, {delta}", self._task(delta), given_up)
            rows.append(time_and_memory(("Delta", delta), [outcomes]))
        return rows

    def share(self) -> list[Row]:
        given_up: set[Contender] = set()
        whole, rows = self._task(self.arguments.delta), []
        for share in sorted(self.arguments.shares):
            label, samples = f"{self.name}, {share:g}% of the edges", []
            if share == 100:
                samples.append(self._count(label, whole, given_up))
            for sample in range(self.arguments.samples if share < 100 else 0):
                with sampled(whole.file, share, self.arguments.seed, sample) as file:
                    samples.append(self._count(label, Task(file, whole.delta), given_up))
            rows.append(time_and_memory(("Edges kept", f"{share:g}%"), samples))
        return rows

    def window(self) -> list[Row]:
        return [[("Window", f"{w:,}"), *self._slide(window=w)] for w in self.arguments.windows]

    def stride(self) -> list[Row]:
        return [[("Stride", f"{s:g}%"), *self._slide(stride=s)] for s in self.arguments.strides]

    def threads(self) -> list[Row]:
        return [[("Threads", str(t)), *self._slide(threads=t)] for t in self.arguments.threads]

    @property
    def _deltas(self) -> list[str]:
        return sorted(self.arguments.deltas, key=seconds_in)

    def _task(self, delta: str, sliding: tuple[int, int] | None = None) -> Task:
        ticks = min(self.graph.span, seconds_in(delta) * self.graph.ticks_per_second)
        return Task(self.graph.file, ticks, sliding)

    def _count(self, label: str, task: Task, given_up: set[Contender]) -> dict[Contender, Outcome]:
        """Tasks come in order of size, so one that is stopped is spared the rest."""
        run = partial(self.runner.run, label, task, threads=self.arguments.count_threads)
        outcomes: dict[Contender, Outcome] = {
            contender: "skipped" if contender in given_up else run(contender)
            for contender in contenders(self.arguments.algorithms, self.arguments.authors)
        }
        given_up.update(contender for contender in outcomes if outcomes[contender] == "stopped")
        return outcomes

    def _slide(self, window: int = 0, stride: float = 0, threads: int = 0) -> Row:
        """The time of each stream algorithm. What is not given is at its standard value."""
        arguments = self.arguments
        window, threads = window or arguments.window, threads or max(arguments.threads)
        step = max(1, round(window * (stride or arguments.stride) / 100))
        label = f"{self.name}, window {window}, stride {step}, threads {threads}"
        row: Row = []
        for contender in contenders(arguments.stream_algorithms, arguments.authors):
            task = self._task(arguments.delta, (window, step))
            run = self.runner.run(label, task, contender, threads)
            row += [(contender.name, run)] if isinstance(run, str) else timings(contender.name, run)
        return row


def time_and_memory(first: tuple[str, str], samples: list[dict[Contender, Outcome]]) -> Row:
    """For each contender, the means over the samples, or why there are none."""
    row: Row = [first]
    for contender in samples[0]:
        outcomes = [sample[contender] for sample in samples]
        if reasons := [outcome for outcome in outcomes if isinstance(outcome, str)]:
            row += [(contender.name, reasons[0]), ("Peak", "-")]
            continue
        runs = [outcome for outcome in outcomes if isinstance(outcome, Measurement)]
        mean = Measurement(
            [],
            statistics.mean(run.seconds for run in runs),
            statistics.mean(run.wall_seconds for run in runs),
            round(statistics.mean(run.peak_bytes for run in runs)),
        )
        row += timings(contender.name, mean) + peak("Peak", mean)
    return row


def caption(experiment: str, arguments: argparse.Namespace) -> str:
    delta, counting = f"delta {arguments.delta}", f"threads {arguments.count_threads}"
    window, stride = f"window {arguments.window:,}", f"stride {arguments.stride:g}%"
    threads = f"threads {max(arguments.threads)}"
    return {
        "types": "The distribution of the types",
        "delta": f"Time and memory against delta ({counting})",
        "share": f"Time and memory against the edges kept ({delta}, {counting}, "
        f"samples {arguments.samples})",
        "window": f"A stream's time against its window ({delta}, {stride}, {threads})",
        "stride": f"A stream's time against its stride ({delta}, {window}, {threads})",
        "threads": f"A stream's time against its threads ({delta}, {window}, {stride})",
    }[experiment]


def duration(text: str) -> str:
    seconds_in(text)
    return text


def percent(text: str) -> float:
    if not 0 < float(text) <= 100:
        raise argparse.ArgumentTypeError("must be a percentage, above 0 and up to 100")
    return float(text)


def column(text: str) -> str | int:
    return int(text) if text.isdigit() else text


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)

    def option(
        name: str,
        parse: Callable[[str], object],
        default: object,
        text: str,
        choices: list[str] | None = None,
    ) -> None:
        values = default if isinstance(default, list) else [default]
        parser.add_argument(
            name,
            type=parse,
            nargs="+" if values is default else None,
            choices=choices,
            default=default,
            help=f"{text} (default: {' '.join(map(str, values))})",
        )

    cores = os.cpu_count() or 1
    parser.add_argument("graphs", metavar="GRAPH", nargs="+", type=Path)
    parser.add_argument("--authors", metavar="PROGRAM", type=Path, help="theirs, built -O3")
    option("--experiments", str, EXPERIMENTS, "which to run", EXPERIMENTS)
    option("--algorithms", str, ["auto", "tbc+", "tbc++"], "on whole graphs", COUNTING + LISTING)
    option("--stream-algorithms", str, STREAMING, "on streams", STREAMING)
    option("--limit", above_zero, 600, "seconds for each run, reading included")
    option("--delta", duration, "40d", "where it does not vary")
    option("--deltas", duration, ["10d", "20d", "40d", "80d", "160d"], "where it does")
    option("--shares", percent, [20, 40, 60, 80, 100], "percentages of the edges to keep")
    option("--samples", positive, 10, "random samples of each share")
    option("--seed", int, 0, "of the samples")
    option("--count-threads", positive, 1, "on whole graphs")
    option("--window", positive, 20_000, "in edges, where it does not vary")
    option("--windows", positive, [5000, 10_000, 20_000, 40_000, 80_000], "where it does")
    option("--stride", percent, 5, "as a percentage of the window, where it does not vary")
    option("--strides", percent, [1, 2, 5, 10, 20], "where it does")
    threads = [count for count in (1, 2, 4, 8, 16, 32) if count <= cores]
    option("--threads", positive, threads, "on streams; the most, where they do not vary")
    for name in READ_OPTIONS:
        parse = str if "_" in name else column
        parser.add_argument(f"--{name.replace('_', '-')}", type=parse, help="as for tbfc.read")
    arguments = parser.parse_args()
    if arguments.seed < 0:
        parser.error("argument --seed: must be at least 0")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    options = {k: v for k, v in vars(arguments).items() if k in READ_OPTIONS and v is not None}
    # A graph's warnings are shown when it is converted, and not again by every run.
    os.environ["PYTHONWARNINGS"] = "ignore"
    runner = Runner(arguments.limit)
    for path in arguments.graphs:
        with converted(path, options) as graph:
            days = graph.span / graph.ticks_per_second / SECONDS_IN["d"]
            print(
                f"## {path.name}\n\n{graph.edges:,} edges on {graph.n_upper:,} x "
                f"{graph.n_lower:,} vertices, over {days:,.2f} days.\n"
            )
            experiments = Experiments(path.name, graph, arguments, runner)
            for name in arguments.experiments:
                rows = getattr(experiments, name)()
                print(f"{caption(name, arguments)}:\n\n{table(rows)}\n", flush=True)
    outcomes = list(runner.outcomes.values())
    if "stopped" in outcomes:
        print(f"Runs were stopped after {arguments.limit:g} s, and larger counts then skipped.")
    if "failed" in outcomes:
        raise RuntimeError(f"{outcomes.count('failed')} of the runs failed")
    print("All counts agree.")


if __name__ == "__main__":
    run_script(main)
