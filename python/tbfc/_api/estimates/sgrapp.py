"""sGrappTBC, sGrappTBC+ and sGrappTBC++: count within windows, and guess what lies across them."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence, Sized
from itertools import pairwise
from typing import Any

import numpy as np

from tbfc._api.arguments import CountAlgorithm, check_count, check_method
from tbfc._api.backend import Arguments, Backend
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._api.estimates.checks import MAX_THETA, check_fraction, check_thetas
from tbfc._api.estimates.sgrapp_batches import WindowCutter, check_batches
from tbfc._base.checks import check_whole
from tbfc._base.durations import Delta, parse_delta
from tbfc._base.errors import InputError, plural
from tbfc._base.interrupts import run_in_worker
from tbfc._base.progress import Progress, counted, reporting, within
from tbfc._base.results import Estimate
from tbfc._base.timeline import TimeUnit
from tbfc._graph.graph import Graph
from tbfc._input.columns.edges import starts_of_runs
from tbfc._input.options import Missing, Options, Ties

#: Halvings of the range of theta, to the precision of a float.
_STEPS = 53

#: The share of a fit that counts the prefix at once. Its windows have far fewer wedges.
_AT_ONCE = 0.8


def sgrapp_count(
    backend: Backend,
    graph: Graph | Iterable[Any],
    delta: Delta,
    *,
    timestamps_per_window: int = 1000,
    theta: float | Sequence[float] = 1.05,
    algorithm: CountAlgorithm = "auto",
    threads: int | None = None,
    progress: Progress = None,
    ties: Ties | None = None,
    time_unit: TimeUnit | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    missing: Missing | None = None,
    missing_labels: Collection[Any] | None = None,
    upper: str | int | None = None,
    lower: str | int | None = None,
    time: str | int | None = None,
) -> Estimate:
    """The paper's sGrappTBC, a heuristic that may be off by any factor: prefer `estimate`.

    It counts each window of time exactly. For the butterflies across windows, each window after the
    first adds ``(edges before it + 1) ** theta`` to each type.

    Args:
        graph: A graph, or an iterable of batches in time order, each as `Stream.insert` takes it.
            Only one window and one batch are held at a time.
        delta: As in `count`, like `algorithm`, `threads` and `progress`.
        timestamps_per_window: How many distinct times make a window.
        theta: One exponent, or one for each type. `fit_sgrapp` finds six.
        ties: For batches only, as in `Graph.from_frame`, like the options after it.
    """
    thetas = check_thetas(theta)
    timestamps = check_whole("timestamps_per_window", timestamps_per_window, least=1)
    reading: dict[str, Any] = {
        "ties": ties,
        "time_unit": time_unit,
        "time_format": time_format,
        "time_zone": time_zone,
        "missing": missing,
        "missing_labels": missing_labels,
        "upper": upper,
        "lower": lower,
        "time": time,
    }
    given = {name: value for name, value in reading.items() if value is not None}
    with reporting(progress, "estimating") as report:
        if isinstance(graph, Graph):
            if given:
                name = next(iter(given))
                raise InputError(f"{name} is for batches; give it when the graph is built")
            arguments = check_count(graph, delta, algorithm, threads)._replace(report=report)
            whole = EdgeArrays.of(graph)
            return _sgrapp(backend, _windows(whole, _bounds(whole, timestamps), arguments), thetas)
        batches, method = check_batches(graph), check_method(algorithm, threads)
        if isinstance(batches, Sized):  # Of other batches, nobody knows how many are to come.
            batches = counted(batches, len(batches), report)
        cut = WindowCutter(parse_delta(delta), timestamps, Options(**given)).windows(batches)
        return _sgrapp(
            backend, ((edges, Arguments(ticks, *method)) for edges, ticks in cut), thetas
        )


def _sgrapp(
    backend: Backend, windows: Iterable[tuple[EdgeArrays, Arguments]], thetas: list[float]
) -> Estimate:
    """Each window adds its exact counts and, from the second on, ``EC**theta`` for each type.

    The paper says that ``EC`` is the edges up to the window. Its authors' program, which this
    follows, takes the edges before the window, plus one. That program also rounds each term down.
    """
    totals, edges_before = [0.0] * 6, 0
    for window, arguments in windows:
        for kind, found in enumerate(backend.count(window, arguments)):
            totals[kind] += found + ((edges_before + 1) ** thetas[kind] if edges_before else 0)
        edges_before += len(window.order)
    return Estimate(counts=tuple(totals))


def _windows(
    whole: EdgeArrays, bounds: list[int], arguments: Arguments
) -> Iterator[tuple[EdgeArrays, Arguments]]:
    """Each window's share of the progress is its share of the edges."""
    for start, end in pairwise(bounds):
        report = within(arguments.report, start / bounds[-1], end / bounds[-1])
        yield (
            run_in_worker(end - start, whole.select, slice(start, end)),
            arguments._replace(report=report),
        )
        report(1.0)


def _bounds(edges: EdgeArrays, timestamps: int) -> list[int]:
    """Where each window of that many distinct times begins, and where the last one ends."""
    orders = np.flatnonzero(starts_of_runs(edges.ticks))[:: min(timestamps, len(edges.ticks) + 1)]
    return [*np.searchsorted(edges.order, orders).tolist(), len(edges.order)]


def fit_sgrapp(
    backend: Backend,
    graph: Graph,
    delta: Delta,
    *,
    timestamps_per_window: int = 1000,
    prefix: float = 0.2,
    algorithm: CountAlgorithm = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> tuple[float, ...]:
    """The six thetas with which `sgrapp_count` is closest to exact on the start of `graph`.

    That start is the share `prefix` of the edges, rounded up to whole windows, and at least two.
    Nothing says that the thetas hold beyond it.
    """
    arguments = check_count(graph, delta, algorithm, threads)
    timestamps = check_whole("timestamps_per_window", timestamps_per_window, least=1)
    edges = check_fraction("prefix", prefix, may_be_one=True) * len(graph)
    whole = EdgeArrays.of(graph)
    bounds = _bounds(whole, timestamps)
    if len(bounds) < 3:
        raise InputError(
            f"theta is fitted on two windows or more, but with {plural(timestamps, 'timestamp')} "
            f"to a window the graph has {len(bounds) - 1}: lower timestamps_per_window"
        )
    bounds = bounds[: max(2, int(np.searchsorted(bounds, edges))) + 1]
    with reporting(progress, "fitting") as report:
        at_once, by_window = (
            arguments._replace(report=within(report, *ends))
            for ends in ((0, _AT_ONCE), (_AT_ONCE, 1))
        )
        across = list(
            backend.count(run_in_worker(bounds[-1], whole.select, slice(bounds[-1])), at_once)
        )
        for window in _windows(whole, bounds, by_window):
            across = [
                left - found for left, found in zip(across, backend.count(*window), strict=True)
            ]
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
