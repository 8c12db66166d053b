"""``tbfc links``."""

from functools import partial
from typing import Any

import click
import pyarrow as pa

from tbfc._api.links.discoveries import check_shuffles
from tbfc._api.links.table import check_min_items
from tbfc._base.errors import plural
from tbfc._graph.graph import contents_of
from tbfc.cli.options.algorithms import checked_by
from tbfc.cli.options.common import json_option, note
from tbfc.cli.options.file_formats import choose_format, output_options
from tbfc.cli.options.linking import FORMATS, Setup, lag_options, run_options
from tbfc.cli.options.rows import ROWS, choose_limit, limit_options
from tbfc.cli.writers import rankings
from tbfc.cli.writers.clock import Clock
from tbfc.cli.writers.networks import NETWORK_FORMATS, write_network
from tbfc.cli.writers.output import check_output, open_output

_USUAL_FDR = 0.05


@click.command("links")
@lag_options
@click.option(
    "--min-items",
    metavar="N",
    type=int,
    default=2,
    callback=checked_by(check_min_items),
    help="The fewest shared items that make a link [default: 2].",
)
@click.option(
    "--shuffles",
    metavar="N",
    type=int,
    default=20,
    callback=checked_by(partial(check_shuffles, least=0)),
    help="How many shuffled logs q rests on, or 0 for no test [default: 20].",
)
@limit_options(f"The best N rows [default: {ROWS}].")
@output_options(FORMATS)
@json_option
@run_options
def links_command(
    min_items: int,
    shuffles: int,
    limit: int | None,
    every_row: bool,
    output: str | None,
    file_format: str | None,
    escape_formulas: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Find the pairs of accounts that take the same items at about the same times.

    The score says how much of what the two do is done together, and q how likely such a link is to
    be chance. GraphML and GEXF also give each account's group, unless there are no shuffles.

    \b
    Example:
      tbfc links shares.csv.gz --lag 1min --all --output links.gexf
    """
    top = choose_limit(limit, every_row, ROWS)
    check_output(output, options["files"])
    file_format = choose_format(file_format, output, FORMATS, as_json=as_json)
    setup = Setup.read(**options)
    given, test = (setup.graph, setup.lag), {"shuffles": shuffles, **setup.options}
    # One more, to see whether there are more.
    table = setup.twin.links(*given, top=top and top + 1, min_items=min_items, **test)
    if top and len(table) > top and limit is None:
        note(f"these are the best {top} links: --all gives every one")
    table, groups = table[:top], None
    if file_format in NETWORK_FORMATS and shuffles:
        groups = setup.twin.groups(*given, **test)

    with open_output(output) as file:
        if file_format == "table":
            footer = _footer(table, setup, min_items, shuffles)
            rankings.write_text(file, _shown(table, setup, shuffles), footer)
        elif file_format == "json":
            fields = {"min_items": min_items, "shuffles": shuffles, **setup.fields()}
            rankings.write_json(file, table, "links", fields)
        elif file_format in NETWORK_FORMATS:
            write_network(file, file_format, table, groups)
        else:
            rankings.write_file(file, table, file_format, escape_formulas=escape_formulas)


def _shown(table: "pa.Table", setup: Setup, shuffles: int) -> dict[str, list[str]]:
    columns = rankings.shown(table.drop_columns(["start", "end", *([] if shuffles else ["q"])]))
    clock = Clock(contents_of(setup.graph).timeline)
    return columns | {"lag": list(map(clock.length, table["lag"].to_pylist()))}


def _footer(table: "pa.Table", setup: Setup, min_items: int, shuffles: int) -> list[str]:
    lag = Clock(contents_of(setup.graph).timeline).lag(setup.lag)
    if not len(table):
        return [f"No two accounts share {plural(min_items, 'item')} within {lag}."]
    lines = [f"Items are shared within {lag}. 'first' was earlier on 'led' of them."]
    if shuffles:
        lines.append(
            f"q is the share of such links that chance explains, by {plural(shuffles, 'shuffle')} "
            f"with seed {setup.options['seed']}."
        )
        beyond = sum(q <= _USUAL_FDR for q in table["q"].to_pylist())
        lines.append(f"Beyond chance, with q up to {_USUAL_FDR}: {beyond or 'none'} of these rows.")
    return lines
