"""The options that every command takes, and the reading of its files."""

import os
import stat
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, BinaryIO, TypeVar

import click

from tbfc import Graph, read
from tbfc._base.errors import InputError
from tbfc._base.progress import Progress
from tbfc._base.progress_bar import erase_bars

Command = TypeVar("Command", bound=Callable[..., None])

# Values are checked by the library, so that its messages are the only ones.
_INPUT_OPTIONS = [
    click.argument("files", metavar="FILE...", nargs=-1, required=True),
    click.option(
        "--upper",
        metavar="COLUMN",
        help="The column of the upper vertex: who.",
    ),
    click.option("--lower", metavar="COLUMN", help="The column of the lower vertex: what."),
    click.option(
        "--time",
        metavar="COLUMN",
        help="The column of the time: when. Or several, such as date,time or year,month,day.",
    ),
    click.option("--time-unit", metavar="s|ms|us|ns", help="The unit of numeric times."),
    click.option(
        "--time-format",
        metavar="FORMAT",
        help="How times are spelled, where that is in doubt: day-first, month-first, "
        "decimal-comma, decimal-point, or a pattern such as '%d/%m/%y %H:%M'.",
    ),
    click.option(
        "--time-zone",
        metavar="ZONE",
        help="The zone, such as America/Chicago, of times that have none or an ambiguous one.",
    ),
    click.option(
        "--ties",
        metavar="strict|row",
        default="strict",
        help="Edges with equal times never share a butterfly (strict, the default), "
        "or are ordered by row.",
    ),
    click.option("--dedupe", is_flag=True, help="Keep one of the rows that repeat an edge."),
    click.option(
        "--missing",
        metavar="skip|error",
        default="skip",
        help="Skip a row with no vertex or time, with a warning (the default), or stop.",
    ),
    click.option(
        "--missing-label",
        "missing_labels",
        metavar="TEXT",
        multiple=True,
        help="A label that stands for no vertex, such as NA or NULL. May be repeated.",
    ),
    click.option(
        "--bad-rows",
        metavar="error|skip",
        default="error",
        help="Stop at a row that cannot be read (the default), or skip it, with a warning.",
    ),
    click.option(
        "--split-lists/--no-split-lists",
        default=None,
        help="Whether text such as ['a', 'b'] gives an edge for each element, or is one label.",
    ),
    click.option("--sep", metavar="TEXT", help="What separates fields, such as ';', tab or space."),
    click.option("--quote", metavar="MARK", help="What encloses a field, if not \"; '' for none."),
    click.option("--escape", metavar="MARK", help="What makes a quote text, such as \\."),
    click.option("--header/--no-header", default=None, help="Whether a row names the columns."),
    click.option("--encoding", metavar="NAME", help="The encoding, if not UTF-8, such as cp1252."),
    click.option("--member", metavar="GLOB", help="The files to read in an archive of several."),
    click.option("--sheet", metavar="NAME", help="The sheet to read in a workbook of several."),
]

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")

#: Give its value to `read_graph` too.
progress_option = click.option(
    "--progress/--no-progress",
    default=None,
    help="Show a bar on standard error [default: on a terminal, after a second].",
)


def progress_beside(output: IO[Any] | str | None, progress: bool | None) -> Progress:
    """For a command that writes as it works: to a file, a path, or by default standard output.

    What reads from a pipe may print at any moment.
    """
    with suppress(OSError, ValueError):
        if isinstance(output, str):
            mode = Path(output).expanduser().stat().st_mode
        else:
            mode = os.fstat((output or sys.stdout).fileno()).st_mode
        if progress is None and (stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)):
            return False
    return progress


def input_options(command: Command) -> Command:
    """Add the arguments of `read_graph` to `command`."""
    for option in reversed(_INPUT_OPTIONS):
        command = option(command)
    return command


def read_graph(files: Sequence[str], **options: Any) -> Graph:
    return read([standard_input() if file == "-" else file for file in files], **options)


def standard_input() -> BinaryIO:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer


def note(message: str) -> None:
    erase_bars()
    click.echo(f"tbfc: note: {message}", err=True)
