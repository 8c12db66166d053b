"""The options of every command that runs an algorithm. They are checked before a long read."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import click

from tbfc import fast
from tbfc._api.arguments import check_seed, check_threads
from tbfc._base.checks import check_choice
from tbfc._base.durations import parse_delta
from tbfc._base.errors import InputError, quote
from tbfc._base.lazy import lazy_module
from tbfc._base.timeline import Timeline
from tbfc._graph.graph import Graph, contents_of
from tbfc._input.columns.table import Origin
from tbfc.cli.options.common import Command, note

BACK_ENDS: dict[str, Any] = {"fast": fast, "reference": lazy_module("tbfc.reference")}


def checked_by(check: Callable[[Any], object]) -> Callable[[object, object, Any], Any]:
    """A callback for an option, so that the library's message is the only one."""

    def callback(_context: object, _option: object, value: Any) -> Any:
        if value is not None:
            check(value)
        return value

    return callback


#: Digits and commas that could be one number, with a decimal comma or with thousands.
_ONE_NUMBER = re.compile(r"\d+(\.\d{3})*,\d+|\d{1,3}(,\d{3})+(\.\d+)?")


def _split_deltas(_context: object, _option: object, texts: Sequence[str]) -> list[str]:
    deltas = []
    for text in texts:
        if any(map(_ONE_NUMBER.fullmatch, re.findall(r"\d[\d.,]*\d", text))):
            raise InputError(
                f"cannot read delta {quote(text)}: a comma there could be part of a number; "
                "write numbers as in 1.5 or 1000, and repeat --delta for several"
            )
        deltas += [part.strip() for part in text.split(",")] if "," in text else [text]
    for delta in deltas:
        parse_delta(delta)
    return deltas


def _one_delta(_context: object, _option: object, texts: Sequence[str]) -> str:
    if len(texts) > 1:
        raise InputError("give --delta once: only 'tbfc count' takes several")
    parse_delta(texts[0])
    return texts[0]


_delta_option = partial(click.option, "--delta", metavar="DURATION", required=True, multiple=True)
_DELTA_HELP = (
    "The longest span of a butterfly: 90s, 15min, 6h, 40d, '2 weeks', inf, or a bare number "
    "in the unit of the times (seconds for datetimes)."
)
delta_option = _delta_option(callback=_one_delta, help=_DELTA_HELP)
deltas_option = _delta_option(
    "deltas",
    callback=_split_deltas,
    help=f"{_DELTA_HELP} For several, repeat it, or list durations such as 1h,6h,1d.",
)

seed_option = click.option(
    "--seed", metavar="N", type=int, callback=checked_by(check_seed), help="To repeat a result."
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
    return lambda command: algorithm(back_end_options(command))


def back_end_options(command: Command) -> Command:
    """Add ``--backend`` and ``--threads``."""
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
    return backend(threads(command))


def note_choices(graph: Graph, *deltas: str) -> None:
    edges = contents_of(graph)
    note_reading(edges.origin, edges.timeline, deltas)


def note_reading(origin: Origin, timeline: Timeline, deltas: Sequence[str]) -> None:
    """Say what was decided for the user."""
    for message in origin.notes:
        note(message)
    if timeline.unit_source == "size" and any(parse_delta(delta).in_seconds for delta in deltas):
        note(f"by their size, the times are Unix time in {timeline.unit}")
