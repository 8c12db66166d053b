"""Count a generated graph on a local Dask cluster whose workers have a memory limit.

The graph is written to FOLDER as Parquet parts, unless it is there already. Its labels are text and
its rows are in random order, so each part spans the whole time. See docs/distributed.md.
"""

import argparse
import json
import logging
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

import tbfc
import tbfc.distributed
from cases import positive, run_script
from generate import EPOCH
from report import Row, table
from shapes import DAY, PowerLaw

PART_EDGES = 1_000_000
#: A larger graph is a longer log of the same service.
EDGES_PER_DAY = 100_000
LAYERS = {"user": (5_000_000, PowerLaw(0.9, 10)), "item": (1_000_000, PowerLaw(1.1, 10))}


def generate(folder: Path, edges: int, seed: int) -> None:
    span = max(1, edges * DAY // EDGES_PER_DAY)
    for number, start in enumerate(range(0, edges, PART_EDGES)):
        random, size = np.random.default_rng([seed, number]), min(PART_EDGES, edges - start)
        columns = {
            name: pc.binary_join_element_wise(
                name, pa.array(law.ranks(random.random(size), vertices)).cast(pa.string()), ""
            )
            for name, (vertices, law) in LAYERS.items()
        }
        columns["time"] = EPOCH + random.integers(span, size=size)
        pyarrow.parquet.write_table(pa.table(columns), folder / f"part-{number:05}.parquet")


def prepare(folder: Path, edges: int, seed: int) -> None:
    """The recipe is written last, so an interrupted run leaves nothing that looks whole."""
    recipe, wanted = folder / "recipe.json", {"edges": edges, "seed": seed}
    if recipe.exists() and json.loads(recipe.read_text()) == wanted:
        return
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()):
        raise RuntimeError(f"{folder} holds something else than this graph: name an empty folder")
    with ProcessPoolExecutor(1) as pool:  # Workers inherit the peak of this process.
        pool.submit(generate, folder, edges, seed).result()
    recipe.write_text(json.dumps(wanted))


def usage() -> tuple[float, int]:
    """The CPU seconds and the peak bytes of this process."""
    used = resource.getrusage(resource.RUSAGE_SELF)
    return used.ru_utime + used.ru_stime, used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure(parts: str, arguments: argparse.Namespace) -> tuple[tbfc.Counts, float, dict[str, Any]]:
    """The counts, the seconds on a running cluster, and the `usage` of each process."""
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=arguments.workers,
            threads_per_worker=1,
            memory_limit=arguments.memory,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.ERROR,
        ) as cluster,
        Client(cluster) as client,
    ):
        workers, start = set(client.nthreads()), time.perf_counter()
        counts = tbfc.distributed.count(parts, arguments.delta, client, ties=arguments.ties)
        seconds, used = time.perf_counter() - start, client.run(usage)
    if set(used) != workers:
        raise RuntimeError("a worker was restarted, most likely for passing its memory limit")
    processes = {f"worker {number}": value for number, value in enumerate(used.values(), 1)}
    return counts, seconds, processes | {"client and scheduler": usage()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument("--edges", type=positive, default=100_000_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--delta", default="1d")
    parser.add_argument("--ties", choices=["strict", "row"], default="strict")
    parser.add_argument("--workers", type=positive, default=2)
    parser.add_argument("--memory", default="2GB", help="the limit of each worker")
    parser.add_argument("--check", action="store_true", help="count in this one process too")
    arguments = parser.parse_args()
    if arguments.seed < 0:
        parser.error("argument --seed: must be at least 0")
    prepare(arguments.folder, arguments.edges, arguments.seed)
    parts = str(arguments.folder / "part-*.parquet")
    counts, seconds, processes = measure(parts, arguments)
    print(f"{arguments.edges:,} edges at {arguments.delta} in {seconds:.1f} s: {list(counts)}\n")
    rows: list[Row] = [
        [("Process", name), ("CPU", f"{cpu:.0f} s"), ("Peak", f"{peak / 1e6:,.0f} MB")]
        for name, (cpu, peak) in processes.items()
    ]
    print(table(rows), flush=True)
    if arguments.check:
        (cpu_before, _), start = usage(), time.perf_counter()
        expected = tbfc.count(tbfc.read(parts, ties=arguments.ties), arguments.delta)
        if counts != expected:
            sys.exit(f"the counts differ: one process finds {list(expected)}")
        seconds, (cpu, peak) = time.perf_counter() - start, usage()
        print(
            f"\nOne process agrees, in {seconds:.1f} s, {cpu - cpu_before:.0f} s of CPU "
            f"and {peak / 1e6:,.0f} MB."
        )


if __name__ == "__main__":
    run_script(main)
