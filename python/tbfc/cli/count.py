"""``tbfc count``."""

import json
from typing import Any

import click

from tbfc._arguments import COUNT_ALGORITHMS, CountAlgorithm
from tbfc._results import EDGE_ORDERS, Counts
from tbfc.cli.algorithm_options import BACK_ENDS, algorithm_options, delta_option, note_choices
from tbfc.cli.options import input_options, json_option, read_graph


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
    total = counts.total
    rows = [("type", "order of edges", "count", "share")]
    named = [(f"T{kind}", EDGE_ORDERS[kind], count) for kind, count in enumerate(counts)]
    for name, order, count in [*named, ("total", "", total)]:
        rows.append((name, order, f"{count:,}", f"{count / total:.1%}" if total else "-"))
    width = max(len(row[2]) for row in rows)
    lines = [f"{a:<5}  {b:<15}  {c:>{width}}  {d:>6}" for a, b, c, d in rows]
    return "\n".join([*lines, "", "u and w are upper vertices; v and x are lower vertices."])
