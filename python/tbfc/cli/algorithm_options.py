"""The options of every command that runs an algorithm. They are checked before a long read."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from tbfc import fast, reference
from tbfc._arguments import check_threads
from tbfc._durations import parse_delta
from tbfc._errors import check_choice
from tbfc._graph import Graph
from tbfc.cli.options import Command, note

BACK_ENDS: dict[str, Any] = {"fast": fast, "reference": reference}


def checked_by(check: Callable[[Any], object]) -> Callable[[object, object, Any], Any]:
    """A callback for an option, so that the library's message is the only one."""

    def callback(_context: object, _option: object, value: Any) -> Any:
        if value is not None:
            check(value)
        return value

    return callback


delta_option = click.option(
    "--delta",
    metavar="DURATION",
    required=True,
    callback=checked_by(parse_delta),
    help="The longest span of a butterfly: 90s, 15min, 6h, 40d, '2 weeks', inf, or a bare number "
    "in the unit of the times (seconds for datetimes).",
)


def algorithm_options(algorithms: Sequence[str]) -> Callable[[Command], Command]:
    """Add ``--algorithm``, ``--backend`` and ``--threads``."""
    algorithm = click.option(
        "--algorithm",
        metavar="|".join(algorithms),
        default="auto",
        callback=checked_by(lambda name: check_choice("algorithm", name, algorithms)),
        help="All find the same butterflies; auto, the default, is the fastest.",
    )
    backend = click.option(
        "--backend",
        metavar="|".join(BACK_ENDS),
        default="fast",
        callback=checked_by(lambda name: check_choice("back end", name, list(BACK_ENDS))),
        help="Rust (fast, the default), or the slow Python that specifies it.",
    )
    threads = click.option(
        "--threads",
        metavar="N",
        type=int,
        callback=checked_by(check_threads),
        help="The most threads to use [default: all].",
    )
    return lambda command: algorithm(backend(threads(command)))


def note_choices(graph: Graph, delta: str) -> None:
    """Say what was decided for the user."""
    for message in graph._edges.origin.notes:
        note(message)
    if parse_delta(delta).in_seconds and graph._timeline.unit_source == "size":
        note(f"by their size, the times are Unix time in {graph._timeline.unit}")
