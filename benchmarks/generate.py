"""Write seeded random graphs to DATA/graphs/NAME.txt, in the authors' format.

lastfm and wiktionary have the sizes of the paper's largest graphs, and hubs is its extreme case.
See docs/performance.md.
"""

import argparse
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from cases import above_zero, run_script
from shapes import BLOCK, DAY, SHAPES, Log

#: 2002-01-01 in Unix time. The longest span ends in 2018, so times fit 32 signed bits.
EPOCH = 1_009_843_200


def write(log: Log, random: np.random.Generator, path: Path) -> None:
    """In time order, and with shuffled ids, so that an id says nothing of a degree."""
    upper_ids, lower_ids = random.permutation(log.n_upper), random.permutation(log.n_lower)
    # Sorting each time with its row in the low bits is far quicker than a stable argsort.
    keys = log.seconds.astype(np.int64)
    keys <<= 32
    keys |= np.arange(len(keys), dtype=np.uint32)
    keys.sort()
    # An interrupted run must not leave what looks like a whole graph.
    unfinished = path.with_suffix(".part")
    with unfinished.open("wb") as file:
        file.write(b"%d %d\n" % (log.n_upper, log.n_lower))
        for start in range(0, len(keys), BLOCK):
            seconds, rows = np.divmod(keys[start : start + BLOCK], 1 << 32)
            columns = [upper_ids[log.upper[rows]], lower_ids[log.lower[rows]], EPOCH + seconds]
            block = pa.table(columns, names=["upper", "lower", "time"])
            csv.write_csv(block, file, csv.WriteOptions(include_header=False, delimiter=" "))
    unfinished.replace(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("--graphs", nargs="+", choices=list(SHAPES), default=list(SHAPES))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--scale", type=above_zero, default=1, help="multiplies edges and vertices, not the span"
    )
    arguments = parser.parse_args()
    if arguments.seed < 0:
        parser.error("argument --seed: must be at least 0")
    (folder := arguments.data / "graphs").mkdir(parents=True, exist_ok=True)
    for name in arguments.graphs:
        random = np.random.default_rng(arguments.seed)
        log = SHAPES[name].draw(random, arguments.scale)
        write(log, random, path := folder / f"{name}.txt")
        print(
            f"{path}: {len(log.upper):,} edges on {log.n_upper:,} x {log.n_lower:,} vertices, "
            f"over {log.seconds.max() / DAY:,.0f} days"
        )
        del log


if __name__ == "__main__":
    run_script(main)
