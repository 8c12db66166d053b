"""The options of the commands that write rows to a file, and the choice of its format."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from tbfc._base.checks import check_choice
from tbfc._base.errors import InputError
from tbfc.cli.options.common import Command

FILE_FORMATS = ("csv", "jsonl", "parquet")

#: Any other suffix is the name of its format.
_SUFFIXES = {"": "csv", ".ndjson": "jsonl"}


def output_options(formats: Sequence[str]) -> Callable[[Command], Command]:
    """Add ``--output``, ``--format`` and ``--escape-formulas``. The first format is the default."""
    output = click.option(
        "--output",
        "-o",
        metavar="FILE",
        callback=lambda _context, _option, name: None if name == "-" else name,
        help="Write here. FILE appears only when complete.",
    )
    file_format = click.option(
        "--format",
        "file_format",
        metavar="|".join(formats),
        help=f"[default: by the suffix of the output, or {formats[0]}]",
    )
    escape = click.option(
        "--escape-formulas/--no-escape-formulas",
        default=True,
        help="In CSV, put an apostrophe before a label that a spreadsheet would run [default: on].",
    )
    return lambda command: output(file_format(escape(command)))


def choose_format(
    given: str | None, output: str | None, formats: Sequence[str], *, as_json: bool = False
) -> str:
    if as_json:
        if given is not None:
            raise InputError("give --json or --format, not both")
        return "json"
    suffix = Path(output or "").suffix.lower()
    by_name = formats[0] if output is None else _SUFFIXES.get(suffix, suffix[1:])
    if given is None and by_name not in formats:
        *others, last = (f".{name}" for name in formats if name not in ("table", "json"))
        raise InputError(
            f"{output}: name the output {', '.join(others)} or {last}, "
            "or give the format (--format)"
        )
    chosen = by_name if given is None else given
    check_choice("format", chosen, formats)
    if chosen == "parquet" and output is None and sys.stdout.isatty():
        raise InputError("Parquet is not for a terminal: give a file (--output)")
    return chosen
