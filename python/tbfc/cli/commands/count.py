"""``tbfc count``."""

import json
import warnings
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from tbfc._api.arguments import COUNT_ALGORITHMS, CountAlgorithm
from tbfc._base.butterfly_types import BUTTERFLIES, RECTANGLES, Legend
from tbfc._base.errors import InputError, plural
from tbfc._base.lazy import lazy_function
from tbfc._base.results import Counts, Rectangles
from tbfc.cli.options.algorithms import BACK_ENDS, algorithm_options, deltas_option, note_choices
from tbfc.cli.options.common import input_options, json_option, note, progress_option, read_graph
from tbfc.cli.options.scheduler import count_on_cluster, scheduler_option
from tbfc.cli.writers.pictures import check_picture, picture_title, plot_option, then_picture
from tbfc.cli.writers.text_tables import RECTANGLES_PICTURE, delta_table, graph_fields, type_table

if TYPE_CHECKING:
    from tbfc._api.rectangles import rectangles_of
    from tbfc._graph.undirected import undirected
    from tbfc.plot import count as draw_count
    from tbfc.plot import count_by_delta as draw_by_delta
else:
    rectangles_of = lazy_function("tbfc._api.rectangles", "rectangles_of")
    undirected = lazy_function("tbfc._graph.undirected", "undirected")
    draw_count = lazy_function("tbfc.plot", "count")
    draw_by_delta = lazy_function("tbfc.plot", "count_by_delta")


@click.command("count")
@deltas_option
@click.option(
    "--unipartite",
    is_flag=True,
    help="Read one undirected network, where a label is the same vertex in both columns, and "
    "count its three types of rectangle.",
)
@input_options
@algorithm_options(COUNT_ALGORITHMS)
@scheduler_option
@json_option
@plot_option
@progress_option
def count_command(
    deltas: list[str],
    unipartite: bool,
    algorithm: CountAlgorithm,
    backend: str,
    threads: int | None,
    scheduler: str | None,
    as_json: bool,
    picture: str | None,
    progress: bool | None,
    **reading: Any,
) -> None:
    """Count the butterflies of each of the six types, exactly.

    FILE is CSV or other delimited text, a KONECT network, the text format of the paper's authors,
    JSON, Parquet, Arrow or xlsx; plain, compressed or in an archive.
    '-' is standard input. Several files are read as one. A COLUMN is a name, or a position from 0.

    \b
    Examples:
      tbfc count flights.csv.gz --delta 1d
      tbfc count flights.csv.gz --delta 6h,1d,7d --plot counts.png
      tbfc count messages.csv --delta 1d --unipartite
    """
    for flag, value in (("--plot", picture), ("--scheduler", scheduler)):
        if unipartite and value is not None:
            raise InputError(f"{flag} is only for butterflies, and cannot go with --unipartite")
    check_picture(picture, reading["files"])
    options: dict[str, Any] = {"algorithm": algorithm, "threads": threads, "progress": progress}
    if unipartite:
        click.echo(_rectangles(deltas, backend, options, reading, as_json=as_json))
        return
    if scheduler is None:
        graph = read_graph(**reading, progress=progress)
        found, read = (
            BACK_ENDS[backend].count_by_delta(graph, deltas, **options),
            graph_fields(graph),
        )
        note_choices(graph, *deltas)
    else:
        outcome = count_on_cluster(scheduler, deltas, backend=backend, **options, **reading)
        found = dict(zip(deltas, outcome.counts, strict=True))
        read = {
            "ties": reading["ties"],
            "edges": outcome.edges,
            "skipped_rows": outcome.skipped_rows,
        }
    if len(deltas) == 1:
        title = picture_title(reading["files"], deltas[0])
        draw = partial(draw_count, found[deltas[0]], title=title)
    else:
        draw = partial(draw_by_delta, found, title=picture_title(reading["files"]))
    rows = [(delta, found[delta]) for delta in deltas]
    with then_picture(picture, draw):
        click.echo(_json(rows, read) if as_json else _table(rows, BUTTERFLIES))


def _rectangles(
    deltas: list[str],
    backend: str,
    options: dict[str, Any],
    reading: dict[str, Any],
    *,
    as_json: bool,
) -> str:
    """As `tbfc.rectangles`, with one network for all the deltas, and a choice of algorithm."""
    warnings.filterwarnings("ignore", ".*: this KONECT network is not bipartite")
    graph = read_graph(**reading, progress=options["progress"])
    network = undirected(graph)
    found = BACK_ENDS[backend].count_by_delta(network.both_ways, deltas, **options)
    note_choices(graph, *deltas)
    if network.loops:
        note(f"ignored {plural(network.loops, 'loop')}, with the same label in both columns")
    if network.reversed_repeats:
        note(f"dropped {plural(network.reversed_repeats, 'repeat')} in the other direction")
    rows = [(delta, rectangles_of(found[delta])) for delta in deltas]
    if not as_json:
        return _table(rows, RECTANGLES, RECTANGLES_PICTURE)
    edges = len(graph) - network.reversed_repeats
    return _json(rows, graph_fields(graph) | {"edges": edges, "loops": network.loops})


def _table(rows: Sequence[tuple[str, Counts | Rectangles]], legend: Legend, *notes: str) -> str:
    """Only the table of one delta has the `notes`."""
    if len(rows) == 1:
        return type_table(rows[0][1]._cells(), *notes, legend=legend)
    return delta_table(rows, legend)


def _json(rows: Sequence[tuple[str, Counts | Rectangles]], read: dict[str, Any]) -> str:
    by_delta = [
        {"counts": list(counts), "total": counts.total, "delta": delta} for delta, counts in rows
    ]
    return json.dumps((by_delta[0] if len(rows) == 1 else {"by_delta": by_delta}) | read)
