"""One module for each command. Only that of the command that runs is imported."""

from importlib import import_module
from typing import NamedTuple

import click


class _Entry(NamedTuple):
    module: str
    #: Its line in ``tbfc --help``: the first sentence of its own help, cut to fit.
    help: str | None = None
    #: Or another line, which is never cut.
    short_help: str | None = None


COMMANDS = {
    "count": _Entry("count", "Count the butterflies of each of the six types, exactly."),
    "edges": _Entry("edges", "Count the butterflies of each edge."),
    "estimate": _Entry("estimate", short_help="Estimate the counts, with an interval for each."),
    "groups": _Entry(
        "groups", "Find the groups of accounts that act together beyond chance, and who leads them."
    ),
    "info": _Entry("info", short_help="Show how a file is understood."),
    "links": _Entry(
        "links", "Find the pairs of accounts that take the same items at about the same times."
    ),
    "list": _Entry("listing", "List the butterflies, one to a line."),
    "significance": _Entry(
        "significance", short_help="Say whether the counts are more than chance."
    ),
    "stream": _Entry("stream", "Count in a sliding window, over files or a live pipe."),
    "top": _Entry("top", "Find the pairs or vertices with the most butterflies."),
}


def load_command(name: str) -> click.Command:
    module = import_module(f"{__name__}.{COMMANDS[name].module}")
    command: click.Command = getattr(module, f"{name}_command")
    return command


class LazyGroup(click.Group):
    """A group of `STAND_INS`, which runs the real command in place of its stand-in."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, _, rest = super().resolve_command(ctx, args)
        return name, load_command(name) if name else None, rest


#: They serve for the help, and for suggestions after a misspelled name.
STAND_INS = [
    click.Command(name, help=entry.help, short_help=entry.short_help)
    for name, entry in COMMANDS.items()
]
