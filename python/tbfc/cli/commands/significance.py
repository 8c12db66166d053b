"""``tbfc significance``."""

import json
import math
from functools import partial
from typing import Any

import click

from tbfc import plot
from tbfc._api.significance.compare import check_null, check_shuffles
from tbfc._api.significance.nulls import NULLS
from tbfc._api.significance.result import Significance
from tbfc.cli.options.algorithms import (
    BACK_ENDS,
    back_end_options,
    checked_by,
    delta_option,
    note_choices,
    seed_option,
)
from tbfc.cli.options.common import input_options, json_option, progress_option, read_graph
from tbfc.cli.writers.pictures import check_picture, picture_title, plot_option, then_picture
from tbfc.cli.writers.text_tables import graph_fields, type_table


@click.command("significance")
@delta_option
@click.option(
    "--shuffles",
    metavar="N",
    type=int,
    default=100,
    callback=checked_by(check_shuffles),
    help="How many shuffled graphs to count. No p-value is below 1/(N+1) [default: 100].",
)
@click.option(
    "--null",
    metavar="|".join(NULLS),
    default="all",
    callback=checked_by(check_null),
    help="Shuffle the times over all edges (the default), or among the edges of each upper or "
    "each lower vertex, which keeps when that vertex is active.",
)
@seed_option
@input_options
@back_end_options
@json_option
@plot_option
@progress_option
def significance_command(
    delta: str, backend: str, as_json: bool, picture: str | None, **options: Any
) -> None:
    """Compare the counts with those of graphs whose times are shuffled.

    A small p says that there are more butterflies than chance gives, and a small p_fewer that there
    are fewer. z is the distance from the shuffles' mean, in their standard deviations (spread).

    \b
    Example:
      tbfc significance flights.csv.gz --delta 1d --null upper --plot chance.png
    """
    given = {name: options.pop(name) for name in ("shuffles", "null", "seed", "threads")}
    check_picture(picture, options["files"])
    graph = read_graph(**options)
    result = BACK_ENDS[backend].significance(graph, delta, **given, progress=options["progress"])
    note_choices(graph, delta)
    title = picture_title(options["files"], delta)
    with then_picture(picture, partial(plot.significance, result, title=title)):
        if as_json:
            click.echo(json.dumps(_fields(result) | {"delta": delta} | graph_fields(graph)))
        else:
            click.echo(type_table(result._cells(), *result._notes()))


def _fields(result: Significance) -> dict[str, Any]:
    columns = result.to_dict()
    del columns["type"]
    fields: dict[str, Any] = {}
    for name, column in columns.items():
        # JSON has neither NaN nor infinity.
        *by_type, total = (value if math.isfinite(value) else None for value in column)
        fields |= {name: by_type, f"total_{name}": total}
    return fields | {"null": result.null, "shuffles": result.shuffles, "seed": result.seed}
