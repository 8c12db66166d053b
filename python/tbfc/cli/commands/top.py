"""``tbfc top``."""

import shlex
import sys
from pathlib import Path
from typing import Any

import click
import pyarrow as pa
from click.core import ParameterSource

from tbfc._api.backend import Ranking
from tbfc._api.tables import check_layer, check_ranking
from tbfc._base.errors import InputError
from tbfc.cli.options.algorithms import BACK_ENDS, back_end_options, delta_option, note_choices
from tbfc.cli.options.common import input_options, json_option, progress_option, read_graph
from tbfc.cli.options.file_formats import FILE_FORMATS, choose_format, output_options
from tbfc.cli.options.rows import ROWS, choose_limit, limit_options
from tbfc.cli.writers import rankings as top_writers
from tbfc.cli.writers.cells import as_text
from tbfc.cli.writers.output import check_output, open_output
from tbfc.cli.writers.text_tables import graph_fields

_FORMATS = ("table", "json", *FILE_FORMATS)


@click.command("top")
@delta_option
@click.option(
    "--layer",
    metavar="upper|lower",
    default="upper",
    help="Whose pairs: the upper layer's (who, the default), or the lower's (what).",
)
@click.option(
    "--by",
    metavar="total|score|T,...",
    default="total",
    help="Rank by the total (the default); by the score, which corrects it for how busy the two "
    "are; or by the sum of some types, such as 0,1,2.",
)
@limit_options(f"The best N rows [default: {ROWS}].")
@click.option("--vertices", is_flag=True, help="Single vertices, not pairs.")
@output_options(_FORMATS)
@json_option
@input_options
@back_end_options
@progress_option
def top_command(
    delta: str,
    layer: str,
    by: str,
    limit: int | None,
    every_row: bool,
    vertices: bool,
    output: str | None,
    file_format: str | None,
    escape_formulas: bool,
    as_json: bool,
    backend: str,
    threads: int | None,
    progress: bool | None,
    **reading: Any,
) -> None:
    """Find the pairs or vertices with the most butterflies.

    'first' is the one on a butterfly's earliest edge, so a pair has a row for each leader.

    \b
    Example:
      tbfc top flights.csv.gz --delta 1d --by score
    """
    # Before the read, which may be long.
    check_layer(layer)
    rank_by = by.split(",") if "," in by else by
    ranking = check_ranking(rank_by, choose_limit(limit, every_row, ROWS))
    if vertices and ranking.types is None:
        raise InputError("only pairs have a score: with --vertices, rank by the total or by types")
    check_output(output, reading["files"])
    file_format = choose_format(file_format, output, _FORMATS, as_json=as_json)

    graph = read_graph(**reading, progress=progress)
    back_end, options = (
        BACK_ENDS[backend],
        {"layer": layer, "threads": threads, "progress": progress},
    )
    if vertices:
        table = back_end.vertex_counts(graph, delta, **options)
        table = top_writers.best_rows(table, ranking)
    else:
        table = back_end.pair_counts(graph, delta, top=ranking.top, by=rank_by, **options)
    note_choices(graph, delta)

    with open_output(output) as file:
        if file_format == "table":
            top_writers.write_text(
                file, top_writers.shown(table), _footer(table, layer, ranking, reading)
            )
        elif file_format == "json":
            given = {"delta": delta, "layer": layer, "by": by, **graph_fields(graph)}
            top_writers.write_json(file, table, "vertices" if vertices else "pairs", given)
        else:
            top_writers.write_file(file, table, file_format, escape_formulas=escape_formulas)


def _footer(table: "pa.Table", layer: str, ranking: Ranking, reading: dict[str, Any]) -> list[str]:
    """With the command that lists the butterflies of the first row."""
    if not len(table):
        return ["There are no butterflies."]
    labels = [name for name in ("first", "second", "vertex") if name in table.column_names]
    context = click.get_current_context()
    words = ["tbfc", "list", *map(_named_again, reading["files"])]
    for option in context.command.params:
        name = option.name or ""
        is_given = context.get_parameter_source(name) is ParameterSource.COMMANDLINE
        if isinstance(option, click.Option) and is_given and name in {"delta", *reading}:
            words += _spelled(option, context.params[name])
    for name in labels:
        words += [f"--with-{layer}", as_text(table[name][:1].combine_chunks())[0].as_py()]
    if ranking.types and not all(ranking.types):
        words += ["--types", ",".join(str(kind) for kind in range(6) if ranking.types[kind])]
    piped = " (pipe the data in again)" if "-" in words[2 : 2 + len(reading["files"])] else ""
    command = [
        f"The butterflies behind the first row{piped}:",
        f"  {' '.join(map(_for_shell, words))}",
    ]
    return ["'first' is on the earliest edge.", *command] if len(labels) == 2 else command


def _named_again(file: str) -> str:
    """A pipe cannot be read twice, and a name must not look like a flag."""
    if file == "-" or Path(file).is_fifo():
        return "-"
    return f"./{file}" if file.startswith("-") else file


def _spelled(option: click.Option, value: Any) -> list[str]:
    if option.is_flag:
        return [(option.opts if value else option.secondary_opts)[0]]
    values = value if isinstance(value, tuple) else [value]
    return [word for one in values for word in (option.opts[0], one)]


def _for_shell(word: str) -> str:
    r"""One word for a POSIX shell, which cannot steer the terminal that shows it.

    >>> print(_for_shell("a b"), _for_shell("a\n'b"))
    'a b' $'a\x0a\x27b'
    """
    if word.isprintable():
        return shlex.quote(word)
    data = word.encode(sys.getfilesystemencoding(), "surrogateescape")
    spelled = (chr(b) if 32 <= b < 127 and chr(b) not in "\\'!" else f"\\x{b:02x}" for b in data)
    return f"$'{''.join(spelled)}'"
