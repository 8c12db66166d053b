"""How soon Ctrl-C stops each kind of call, on inputs that are hard to stop.

    python benchmarks/interrupts.py [--edges N] [--moments K] [--within SECONDS] [CASE...]

Another process sends SIGINT at moments spread over the call, or over its first seconds. The delay
runs from the sending to the KeyboardInterrupt. For each case this prints the longest, by the clock
and in the CPU time of all threads, which says more on a busy machine. A CASE is any part of a name.
It needs Linux.
"""

import argparse
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

import tbfc

#: Prints when it sent the signal, unless its input is closed first.
_SENDER = """
import os, select, signal, sys, time
print(flush=True)
if not select.select([0], [], [], float(sys.argv[1]))[0]:
    ticks = open(f"/proc/{os.getppid()}/stat").read().rpartition(")")[2].split()[11:13]
    print(time.time(), sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"), flush=True)
    os.kill(os.getppid(), signal.SIGINT)
"""

Call = Callable[[], object]


def now() -> tuple[float, float]:
    return time.time(), time.process_time()


def delay_of(call: Call, moment: float) -> tuple[float, list[float]]:
    """How long `call` ran, and both delays, if the signal came before its end."""
    command = [sys.executable, "-S", "-c", _SENDER, str(moment)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as sender:
        assert sender.stdout
        sender.stdout.readline()
        started = time.time()
        try:
            call()
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            ended = now()
        except KeyboardInterrupt:
            ended = now()
        sent = sender.communicate()[0]
    signal.signal(signal.SIGINT, signal.default_int_handler)
    delays = [max(0.0, end - float(start)) for start, end in zip(sent.split(), ended, strict=False)]
    return ended[0] - started, delays


@cache
def columns(shape: str, size: int) -> tuple[Any, Any, Any]:
    random, edge = np.random.default_rng(1), np.arange(size)
    if shape == "large":
        upper, lower = ((random.random(size) ** 3 * size / n).astype(int) for n in (10, 40))
        return upper, lower, random.permutation(size)
    middles = size // 2 if shape == "wide pair" else 2
    return edge % 2, edge // 2 % middles, edge // (size // 4) if shape == "ties" else edge


@cache
def graph(shape: str, size: int) -> tbfc.Graph:
    return tbfc.Graph.from_arrays(*columns(shape, size))


def drain(listing: Callable[..., Any], *arguments: Any, **options: Any) -> None:
    for _ in listing(*arguments, **options):
        pass


def cases(edges: int, folder: Path) -> Iterator[tuple[str, Callable[[], Call]]]:
    """Each name, and what prepares its call."""
    sizes = {"large": edges, "deep pair": 40_000, "wide pair": edges // 4, "ties": 40_000}

    def on(shape: str, size: int, call: Callable[..., object], **options: Any) -> Call:
        return partial(call, graph(shape, size), size, **options)

    for shape, size in [*sizes.items(), ("ties", edges // 4), ("deep pair", edges // 4)]:
        name, case = f"{shape} {size}", partial(partial, on, shape, size)
        is_storable = shape in ("large", "wide pair") or size <= 40_000
        for algorithm in ("sweep", "tbc", "tbc+", "tbc++")[: 4 if is_storable else 1]:
            yield f"count {algorithm}, {name}", case(tbfc.count, algorithm=algorithm)
        for algorithm in ("auto", "tbe", "tbe+")[: 3 if is_storable else 2]:
            # These pairs have no T5, so the search finds nothing.
            listing = partial(drain, tbfc.butterfly_batches, types=5 if shape != "large" else None)
            yield f"list {algorithm}, {name}", case(listing, algorithm=algorithm)
        for algorithm in ("auto", "stbc", "stbc+"):
            sliding = partial(drain, tbfc.sliding, window=size * 3 // 4, stride=size // 4)
            yield f"sliding {algorithm}, {name}", case(sliding, algorithm=algorithm)
        yield f"estimate, {name}", case(tbfc.estimate, error=0.001, allow_exact=False)
    large = partial(partial, on, "large", edges)
    yield "approx_count, large", large(tbfc.approx_count, p=0.5)
    yield "sgrapp_count, large", large(tbfc.sgrapp_count, timestamps_per_window=edges // 4)
    yield "vertex_counts, large", large(tbfc.vertex_counts)
    yield "pair_counts, large", large(tbfc.pair_counts, top=10)
    yield "edge_counts, large", large(tbfc.edge_counts)
    yield "links, large", large(tbfc.links, top=10)
    yield "groups, large", large(tbfc.groups)
    yield "significance, large", large(tbfc.significance)
    yield "list since, large", large(partial(drain, tbfc.butterfly_batches), since=10)

    def insert() -> Call:
        arrays = columns("large", edges // 4)
        return lambda: tbfc.Stream(edges).insert(arrays)

    def read(name: str, write: Callable[[Any, Path], None]) -> Call:
        names = ["user", "item", "time"]
        write(pa.table(dict(zip(names, columns("large", edges), strict=True))), folder / name)
        return partial(tbfc.read, folder / name, dedupe=True)

    yield "Stream.insert", insert
    yield "from_arrays", lambda: partial(tbfc.Graph.from_arrays, *columns("large", edges))
    yield "read CSV", partial(read, "edges.csv", pyarrow.csv.write_csv)
    yield "read Parquet", partial(read, "edges.parquet", pyarrow.parquet.write_table)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", metavar="CASE", nargs="*", default=[""])
    parser.add_argument("--edges", type=int, default=20_000_000)
    parser.add_argument("--moments", type=int, default=5)
    parser.add_argument("--within", type=float, default=10.0, metavar="SECONDS")
    given = parser.parse_args()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    warnings.simplefilter("ignore", tbfc.InputWarning)
    with tempfile.TemporaryDirectory() as folder:
        for name, prepare in cases(given.edges, Path(folder)):
            if not any(part in name for part in given.names):
                continue
            call = prepare()
            length, last = delay_of(call, given.within)
            moments = np.linspace(0, min(length, given.within), given.moments + 1)[1:-1]
            delays = [delay_of(call, moment)[1] for moment in moments] + [last]
            clock, cpu = np.max([found for found in delays if found] or [[0, 0]], axis=0)
            signals = sum(map(bool, delays))
            print(f"{name:<34} {signals} signals {clock:5.2f} s {cpu:5.2f} s of CPU", flush=True)


if __name__ == "__main__":
    main()
