"""Arguments are checked here, once, so that both back ends refuse the same things alike."""

import numbers
from typing import Literal, NamedTuple, TypeAlias, get_args

from tbfc._durations import parse_delta
from tbfc._errors import InputError, check_choice, quote
from tbfc._graph import Graph

CountAlgorithm: TypeAlias = Literal["auto", "tbc", "tbc+", "tbc++", "sweep"]
COUNT_ALGORITHMS: tuple[str, ...] = get_args(CountAlgorithm)

#: More than any machine has cores. A larger request is an upper limit like any other.
_MAX_THREADS = 1024


class CountArguments(NamedTuple):
    #: In ticks of the graph's timeline.
    delta: int
    #: Never "auto".
    algorithm: str
    threads: int | None


def check_count(graph: Graph, delta: object, algorithm: str, threads: object) -> CountArguments:
    if not isinstance(graph, Graph):
        raise InputError(
            f"expected a tbfc.Graph, not {type(graph).__name__}: "
            "build one with tbfc.read, Graph.from_edges or Graph.from_arrays"
        )
    check_choice("algorithm", algorithm, COUNT_ALGORITHMS)
    return CountArguments(
        delta=graph._timeline.ticks_in(parse_delta(delta)),
        algorithm="sweep" if algorithm == "auto" else algorithm,
        threads=check_threads(threads),
    )


def check_threads(threads: object) -> int | None:
    if threads is None:
        return None
    if isinstance(threads, bool) or not isinstance(threads, numbers.Integral) or int(threads) < 1:
        raise InputError(f"threads must be a whole number from 1 up, not {quote(threads)}")
    return min(int(threads), _MAX_THREADS)
