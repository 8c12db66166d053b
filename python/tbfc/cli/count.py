"""``tbfc count``."""

import json
from typing import Any

import click

from tbfc import fast, reference
from tbfc._arguments import COUNT_ALGORITHMS, CountAlgorithm, check_threads
from tbfc._durations import parse_delta
from tbfc._errors import check_choice
from tbfc._results import EDGE_ORDERS, Counts
from tbfc.cli.options import input_options, json_option, note, read_graph

_BACK_ENDS = {"fast": fast.count, "reference": reference.count}


@click.command("count")
@click.option(
    "--delta",
    metavar="DURATION",
    required=True,
    help="The longest span of a butterfly: 90s, 15min, 6h, 40d, '2 weeks', inf, or a bare number "
    "in the unit of the times (seconds for datetimes).",
)
@input_options
@click.option(
    "--algorithm",
    metavar="|".join(COUNT_ALGORITHMS),
    default="auto",
    help="All give the same counts; auto, the default, is the fastest.",
)
@click.option(
    "--backend",
    metavar="|".join(_BACK_ENDS),
    default="fast",
    help="Rust (fast, the default), or the slow Python that specifies it.",
)
@click.option("--threads", metavar="N", type=int, help="The most threads to use [default: all].")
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

    FILE is CSV with a header, or the text format of the paper's authors, plain or gzipped.
    '-' is standard input. Several files are read as one.

    \b
    Example:
      tbfc count flights.csv.gz --delta 1d
    """
    # Before the read, which may be long.
    duration = parse_delta(delta)
    check_choice("algorithm", algorithm, COUNT_ALGORITHMS)
    check_choice("back end", backend, list(_BACK_ENDS))
    check_threads(threads)

    graph = read_graph(**reading)
    counts = _BACK_ENDS[backend](graph, delta, algorithm=algorithm, threads=threads)
    for message in graph._edges.origin.notes:
        note(message)
    if duration.in_seconds and graph._timeline.unit_source == "size":
        note(f"by their size, the times are Unix time in {graph._timeline.unit}")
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
