"""``tbfc edges``."""

from contextlib import closing
from functools import partial
from typing import Any

import click
import numpy as np

from tbfc._api.edge_counts import ROLES, check_role
from tbfc._api.tables import COUNT_COLUMNS
from tbfc._base.cores import usable_cores
from tbfc._base.interrupts import run_in_worker
from tbfc._base.progress import counted, reporting
from tbfc._graph.graph import lookup_of
from tbfc._graph.lookup import Lookup
from tbfc._input.columns.arrow import integers
from tbfc.cli.options.algorithms import (
    BACK_ENDS,
    back_end_options,
    checked_by,
    delta_option,
    note_choices,
)
from tbfc.cli.options.common import input_options, progress_beside, progress_option, read_graph
from tbfc.cli.options.file_formats import FILE_FORMATS, choose_format, output_options
from tbfc.cli.writers.output import check_output, open_output
from tbfc.cli.writers.rankings import BATCH, write_batches


@click.command("edges")
@delta_option
@click.option(
    "--role",
    metavar="|".join(ROLES),
    default="any",
    callback=checked_by(check_role),
    help="The edge's place in the butterfly: any (the default); the first; or the last, "
    "whose count depends on no later edge.",
)
@output_options(FILE_FORMATS)
@input_options
@back_end_options
@progress_option
def edges_command(
    delta: str,
    role: str,
    output: str | None,
    file_format: str | None,
    escape_formulas: bool,
    backend: str,
    threads: int | None,
    progress: bool | None,
    **reading: Any,
) -> None:
    """Count the butterflies of each edge.

    Each edge gets a line, in the order of the input: its row number (from 0), its labels, its time
    and its counts.

    \b
    Example:
      tbfc edges flights.csv.gz --delta 1d --role last --output features.parquet
    """
    # Before the read, which may be long.
    check_output(output, reading["files"])
    file_format = choose_format(file_format, output, FILE_FORMATS)

    graph = read_graph(**reading, progress=progress)
    table = BACK_ENDS[backend].edge_counts(
        graph, delta, role=role, threads=threads, progress=progress
    )
    note_choices(graph, delta)

    annotated, parts = partial(_annotated, lookup_of(graph)), table.to_batches(BATCH)
    # The first call builds the tables of labels and times.
    schema = run_in_worker(len(graph), annotated, table[:0]).schema
    shown = reporting(progress_beside(output, progress), "writing")
    batches = map(annotated, counted(parts, len(parts), shown.report))
    with (
        open_output(output) as file,
        closing(shown.during(batches, may_be_printed=file.isatty())) as batches_shown,
    ):
        write_batches(
            file,
            schema,
            batches_shown,
            file_format,
            escape_formulas=escape_formulas,
            threads=threads or usable_cores(),
        )


def _annotated(lookup: Lookup, counts: Any) -> Any:
    """A batch or a table of `edge_counts`, with labels and times before the counts."""
    columns = list(zip(counts.schema.names, counts.columns, strict=True))
    at = -len(COUNT_COLUMNS)
    columns[at:at] = lookup.columns_of(integers(counts["row"], np.int64)).items()
    return type(counts).from_pydict(dict(columns))
