"""sGrappTBC, sGrappTBC+ and sGrappTBC++: count within windows, and guess what lies across them."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from tbfc._arguments import CountArguments, check_count, check_whole
from tbfc._errors import InputError, plural
from tbfc._estimating.checks import MAX_THETA, check_share
from tbfc._graph import Graph
from tbfc._parts import CountPart, Part
from tbfc._results import Estimate
from tbfc.input.build import starts_of_runs

#: Halvings of the range of theta, to the precision of a float.
_STEPS = 53


def sgrapp(
    count: CountPart, windows: Iterable[tuple[Part, CountArguments]], thetas: list[float]
) -> Estimate:
    """Each window adds its exact counts and, from the second on, ``EC**theta`` for each type.

    The paper says that ``EC`` is the edges up to the window. Its authors' program, which this
    follows, takes the edges before the window, plus one. That program also rounds each term down.
    """
    totals, edges_before = [0.0] * 6, 0
    for window, arguments in windows:
        for kind, found in enumerate(count(window, arguments)):
            totals[kind] += found + ((edges_before + 1) ** thetas[kind] if edges_before else 0)
        edges_before += len(window.order)
    return Estimate(counts=tuple(totals))


def windows_of_graph(
    graph: Graph, timestamps: int, arguments: CountArguments
) -> Iterator[tuple[Part, CountArguments]]:
    whole = Part.of(graph)
    return (
        (whole.select(slice(*ends)), arguments) for ends in pairwise(_bounds(whole, timestamps))
    )


def _bounds(part: Part, timestamps: int) -> list[int]:
    """Where each window of that many distinct times begins, and where the last one ends."""
    orders = np.flatnonzero(starts_of_runs(part.ticks))[:: min(timestamps, len(part.ticks) + 1)]
    return [*np.searchsorted(part.order, orders).tolist(), len(part.order)]


def fit(
    count: CountPart,
    graph: Graph,
    delta: object,
    timestamps_per_window: object,
    prefix: object,
    algorithm: str,
    threads: object,
) -> tuple[float, ...]:
    arguments = check_count(graph, delta, algorithm, threads)
    timestamps = check_whole("timestamps_per_window", timestamps_per_window, least=1)
    edges = check_share("prefix", prefix, may_be_one=True) * len(graph)
    whole = Part.of(graph)
    bounds = _bounds(whole, timestamps)
    if len(bounds) < 3:
        raise InputError(
            f"theta is fitted on two windows or more, but with {plural(timestamps, 'timestamp')} "
            f"to a window the graph has {len(bounds) - 1}: lower timestamps_per_window"
        )
    bounds = bounds[: max(2, int(np.searchsorted(bounds, edges))) + 1]
    across = list(count(whole.select(slice(bounds[-1])), arguments))
    for ends in pairwise(bounds):
        within = count(whole.select(slice(*ends)), arguments)
        across = [left - found for left, found in zip(across, within, strict=True)]
    return tuple(_solve([before + 1 for before in bounds[1:-1]], target) for target in across)


def _solve(sizes: list[int], target: int) -> float:
    """The theta whose terms come closest to `target`. Their sum grows with it."""
    low, high = 0.0, float(MAX_THETA)
    for _ in range(_STEPS):
        theta = (low + high) / 2
        if math.fsum(size**theta for size in sizes) < target:
            low = theta
        else:
            high = theta
    return low
