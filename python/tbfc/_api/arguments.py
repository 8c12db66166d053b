"""Checks of the arguments that several functions take."""

import numbers
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

from tbfc._api.backend import Arguments
from tbfc._base.checks import check_choice, check_whole
from tbfc._base.durations import parse_delta
from tbfc._base.errors import InputError, quote
from tbfc._base.lazy import lazy_function
from tbfc._graph.graph import Graph, contents_of
from tbfc._input.columns.input_warnings import warn_of_delta

if TYPE_CHECKING:
    from secrets import randbits
else:
    randbits = lazy_function("secrets", "randbits")

CountAlgorithm: TypeAlias = Literal["auto", "tbc", "tbc+", "tbc++", "sweep"]
COUNT_ALGORITHMS: tuple[str, ...] = get_args(CountAlgorithm)

Types: TypeAlias = int | str | Iterable[int | str]

#: More than any machine has cores. A larger request is an upper limit like any other.
_MAX_THREADS = 1024


def check_count(graph: Graph, delta: object, algorithm: str, threads: object) -> Arguments:
    contents_of(graph)
    method = check_method(algorithm, threads)
    return Arguments(check_delta(graph, delta), *method)


def check_method(algorithm: str, threads: object) -> tuple[str, int | None]:
    check_choice("algorithm", algorithm, COUNT_ALGORITHMS)
    return "sweep" if algorithm == "auto" else algorithm, check_threads(threads)


def check_delta(graph: Graph, delta: object) -> int:
    """`delta` in ticks of the graph's timeline."""
    if isinstance(delta, list | tuple):
        raise InputError(
            f"delta must be one length of time, not {quote(delta)}: see count_by_delta"
        )
    edges, duration = contents_of(graph), parse_delta(delta)
    warn_of_delta(edges.timeline, duration, edges.options.ties, len(edges.order))
    return edges.timeline.ticks_in(duration)


def check_threads(threads: object) -> int | None:
    return None if threads is None else min(check_whole("threads", threads, least=1), _MAX_THREADS)


def check_top(top: object) -> int | None:
    # No layer has 2**63 pairs.
    return None if top is None else min(check_whole("top", top, least=1), 2**63 - 1)


def check_seed(seed: object) -> int:
    """A new one, if there is none. It is short enough to type again."""
    return randbits(32) if seed is None else check_whole("seed", seed, least=0)


def check_types(types: object) -> list[bool]:
    """Whether each type is wanted.

    >>> check_types([0, "T5"])
    [True, False, False, False, False, True]
    """
    wanted = [types is None] * 6
    if types is not None:
        for kind in (
            types if isinstance(types, Iterable) and not isinstance(types, str) else [types]
        ):
            wanted[_type_number(kind)] = True
    return wanted


def _type_number(kind: object) -> int:
    if isinstance(kind, str) and (match := re.fullmatch(r"[Tt]?([0-5])", kind.strip())):
        return int(match[1])
    if isinstance(kind, numbers.Integral) and not isinstance(kind, bool) and int(kind) in range(6):
        return int(kind)
    raise InputError(f"unknown type {quote(kind)}: the types are 0 to 5, or T0 to T5")
