"""How many rows of a ranking to write."""

from collections.abc import Callable

import click

from tbfc._base.errors import InputError
from tbfc.cli.options.common import Command

#: About one screen.
ROWS = 20


def limit_options(help_of_limit: str) -> Callable[[Command], Command]:
    """Add ``--limit`` and ``--all``."""
    limit = click.option("--limit", "-n", metavar="N", type=int, help=help_of_limit)
    every_row = click.option("--all", "every_row", is_flag=True, help="Every row.")
    return lambda command: limit(every_row(command))


def choose_limit(limit: int | None, every_row: bool, default: int | None) -> int | None:
    if every_row and limit is not None:
        raise InputError("give --limit or --all, not both")
    if limit is not None and limit < 1:
        raise InputError(f"--limit must be 1 or more, not {limit}")
    return None if every_row else limit or default
