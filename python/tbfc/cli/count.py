"""``tbfc count``."""

import json
from typing import Any

import click

from tbfc._arguments import COUNT_ALGORITHMS, CountAlgorithm
from tbfc._results import Counts
from tbfc.cli.algorithm_options import BACK_ENDS, algorithm_options, delta_option, note_choices
from tbfc.cli.options import input_options, json_option, read_graph
from tbfc.cli.tables import type_table


@click.command("count")
@delta_option
@input_options
@algorithm_options(COUNT_ALGORITHMS)
@json_option
def count_command(
    delta: str,
    algorithm: CountAlgorithm,
    backend: str,
    threads: int | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Count the butterflies of each of the six types, exactly.

    FILE is CSV or other delimited text, a KONECT network, the text format of the paper's authors,
    JSON, Parquet, Arrow or xlsx; plain, compressed or in an archive.
    '-' is standard input. Several files are read as one. A COLUMN is a name, or a position from 0.

    \b
    Example:
      tbfc count flights.csv.gz --delta 1d
    """
    graph = read_graph(**reading)
    counts = BACK_ENDS[backend].count(graph, delta, algorithm=algorithm, threads=threads)
    note_choices(graph, delta)
    if as_json:
        result = {"counts": list(counts), "total": counts.total}
        given = {"delta": delta, "ties": graph.ties}
        read = {"edges": len(graph), "skipped_rows": graph._edges.skipped_rows}
        click.echo(json.dumps(result | given | read))
    else:
        click.echo(_table(counts))


def _table(counts: Counts) -> str:
    values = [*counts, counts.total]
    shares = [f"{count / counts.total:.1%}" if counts.total else "-" for count in values]
    return type_table({"count": [f"{count:,}" for count in values], "share": shares})
