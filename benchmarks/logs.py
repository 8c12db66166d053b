"""Logs as rows of account, item and second, and coordination-network-toolkit's way with them."""

import argparse
import sqlite3
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

import measure
import tbfc

Log: TypeAlias = NDArray[np.float64]
#: The smaller account first.
Pair: TypeAlias = tuple[int, int]


def labelled(data: Path, name: str) -> Log:
    """The rows of labelled/NAME.csv.gz, or of labelled/NAME.csv."""
    return np.loadtxt(_file(data / "labelled" / f"{name}.csv"), delimiter=",", skiprows=1, ndmin=2)


def load(data: Path, name: str) -> Log:
    """A labelled log, or else a graph in the authors' format."""
    if _file(data / "labelled" / f"{name}.csv").exists():
        return labelled(data, name)
    return np.loadtxt(_file(data / "graphs" / f"{name}.txt"), skiprows=1, ndmin=2)


def _file(plain: Path) -> Path:
    return plain if plain.exists() else plain.with_name(f"{plain.name}.gz")


def graph_of(log: Log) -> tbfc.Graph:
    accounts, items = log[:, :2].astype(np.int64).T
    return tbfc.Graph.from_arrays(accounts, items, log[:, 2], time_unit="s", ties="row")


def pairs_of(firsts: Iterable[int], seconds: Iterable[int]) -> list[Pair]:
    return [(min(pair), max(pair)) for pair in zip(firsts, seconds, strict=True)]


def add_toolkit_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--toolkit",
        metavar="PROGRAM",
        type=Path,
        help="compute_networks, from coordination-network-toolkit on PyPI",
    )


def write_for_toolkit(rows: Iterable[Iterable[object]], file: Path) -> None:
    """Each row as a repost of its item. tbfc reads the same file."""
    with file.open("w") as out:
        out.write("message_id,user_id,username,repost_id,reply_id,message,timestamp,urls\n")
        for number, (account, item, time) in enumerate(rows):
            out.write(f"{number},{account},,{item},,,{time},\n")


def run_toolkit(
    program: Path, file: Path, lag: int, threads: int
) -> tuple[measure.Measurement, measure.Measurement]:
    """Its two steps: loading `file`, and finding the pairs of two reposts or more.

    They stay in its database, beside `file`: its export to CSV fails in version 1.5.2.
    """
    database = file.with_suffix(".db")
    database.unlink(missing_ok=True)
    options = ["--time_window", lag, "--min_edge_weight", 2, "--n_cpus", threads]
    loading = measure.program(program, database, "preprocess", "--format", "csv", file)
    return loading, measure.program(program, database, "compute", "co_retweet", *options)


def toolkit_weights(file: Path) -> dict[Pair, float]:
    """After `run_toolkit`. It has a weight for each direction, and this is the larger."""
    weights: dict[Pair, float] = {}
    with closing(sqlite3.connect(file.with_suffix(".db"))) as database:
        query = "select user_1, user_2, weight from co_retweet_network where user_1 != user_2"
        for first, second, weight in database.execute(query):
            [pair] = pairs_of([int(first)], [int(second)])
            weights[pair] = max(weights.get(pair, 0), weight)
    return weights
