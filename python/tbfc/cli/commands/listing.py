"""``tbfc list``."""

from contextlib import closing
from typing import Any

import click
import pyarrow.compute as pc

from tbfc._api.arguments import check_types
from tbfc._api.filters import check_limit
from tbfc._api.listing import LIST_ALGORITHMS
from tbfc._base.progress import reporting
from tbfc._graph.graph import Graph, lookup_of
from tbfc._graph.lookup import LayerName, as_arrow
from tbfc._input.columns.times.bounds import parse_bound
from tbfc.cli.options.algorithms import BACK_ENDS, algorithm_options, delta_option, note_choices
from tbfc.cli.options.common import input_options, progress_beside, progress_option, read_graph
from tbfc.cli.options.file_formats import FILE_FORMATS, choose_format, output_options
from tbfc.cli.writers import butterflies
from tbfc.cli.writers.cells import as_text
from tbfc.cli.writers.output import check_output, open_output


@click.command("list")
@delta_option
@click.option(
    "--types", metavar="T,...", multiple=True, help="Only these types, such as 0,1 or T3."
)
@click.option(
    "--with-upper",
    metavar="LABEL",
    multiple=True,
    help="Only with this upper vertex. Give it twice for a pair.",
)
@click.option("--with-lower", metavar="LABEL", multiple=True, help="The same for the lower layer.")
@click.option("--since", metavar="TIME", help="Only if the first edge is at TIME or later.")
@click.option("--before", metavar="TIME", help="Only if the last edge is earlier than TIME.")
@click.option("--limit", "-n", metavar="N", type=int, help="Stop after N butterflies.")
@output_options(FILE_FORMATS)
@input_options
@algorithm_options(LIST_ALGORITHMS)
@progress_option
def list_command(
    delta: str,
    types: tuple[str, ...],
    with_upper: tuple[str, ...],
    with_lower: tuple[str, ...],
    since: str | None,
    before: str | None,
    limit: int | None,
    output: str | None,
    file_format: str | None,
    escape_formulas: bool,
    algorithm: str,
    backend: str,
    threads: int | None,
    progress: bool | None,
    **reading: Any,
) -> None:
    """List the butterflies, one to a line. There may be billions: narrow them, or count first.

    u and w are the upper vertices and v and x the lower ones; the earliest edge is u-v. Times and
    row numbers (from 0) are those of the four edges, in time order.

    \b
    Example:
      tbfc list flights.csv.gz --delta 1d --types T0 --with-lower BOS --limit 10
    """
    # Before the read, which may be long.
    kinds = ",".join(types).split(",") if types else None
    check_types(kinds)
    check_limit(limit)
    for name, value in (("since", since), ("before", before)):
        if value is not None:
            parse_bound(name, value, reading["time_format"], reading["time_zone"])
    check_output(output, reading["files"])
    file_format = choose_format(file_format, output, FILE_FORMATS)

    graph = read_graph(**reading, progress=progress)
    # The bar is ours, since only we know whether the lines go to its terminal.
    shown = reporting(progress_beside(output, progress), "listing")
    reader = BACK_ENDS[backend].butterfly_batches(
        graph,
        delta,
        types=kinds,
        with_upper=_labels(graph, "upper", with_upper),
        with_lower=_labels(graph, "lower", with_lower),
        since=since,
        before=before,
        limit=limit,
        batch_size=butterflies.BATCH_SIZE,
        algorithm=algorithm,
        threads=threads,
        progress=shown.report,
    )
    note_choices(graph, delta)
    with (
        open_output(output) as file,
        closing(shown.during(reader, may_be_printed=file.isatty())) as batches,
    ):
        if file_format == "csv":
            butterflies.write_csv(file, batches, graph, threads, escape_formulas)
        elif file_format == "jsonl":
            butterflies.write_json_lines(file, batches, graph, threads)
        else:
            butterflies.write_parquet(file, batches, graph)


def _labels(graph: Graph, layer: LayerName, texts: tuple[str, ...]) -> list[Any] | None:
    """The labels that are written as `texts`: a file's labels may be numbers."""
    if not texts:
        return None
    labels = lookup_of(graph).labels(layer)
    written = as_text(as_arrow(labels))
    found = []
    for text in texts:
        at = pc.index(written, text.encode(errors="replace").decode()).as_py()
        found.append(
            text if at < 0 else labels[at] if isinstance(labels, list) else labels[at].as_py()
        )
    return found
