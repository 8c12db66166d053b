"""The stages of a count on a cluster: cut the source, summarise it, shuffle, count the slices."""

import re
import uuid
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import distributed

from tbfc._base.durations import Duration
from tbfc._base.errors import warn
from tbfc._base.progress import Report, within
from tbfc._base.results import Counts
from tbfc._input.options import Options
from tbfc._input.pieces.summaries import combine, summarise, time_format_of
from tbfc.distributed import _plan
from tbfc.distributed._cluster import Capacity, capacity_of
from tbfc.distributed._outcome import Outcome
from tbfc.distributed._shuffle import Routing, changed, pack, shuffled
from tbfc.distributed._slices import SliceSummary, build_slice, count_slice
from tbfc.distributed._sources import Source, cut_files, cut_frame
from tbfc.distributed._tasks import cancelling, chained, compute, gather, task

#: The progress at which each stage ends, as measured with a short delta.
_CUT, _SUMMARISED, _SHUFFLED = 0.03, 0.2, 0.45
#: How warnings of one kind differ: in the percentage of ties, or in the labels that they quote.
_PARTICULARS = re.compile(r"^\d+(?=%)|^.*(?= in the (upper|lower) layer)")


def run(
    client: Any,
    given: Any,
    durations: Sequence[Duration],
    options: Options,
    algorithm: str,
    report: Report,
) -> Outcome:
    """`given` has passed `check_source`."""
    capacity = capacity_of(client, within(report, 0, 0))
    if isinstance(given, list):
        piece_bytes = _plan.piece_bytes(capacity)
        source = cut_files(client, given, options, piece_bytes, within(report, 0, _CUT))
    else:
        source = cut_frame(client, given, options)
    summaries = _summarise(client, source, options, within(report, _CUT, _SUMMARISED))
    if time_format := time_format_of(summaries):  # Only the whole column could settle it.
        options = replace(options, time_format=time_format)
        summaries = _summarise(client, source, options, within(report, _SUMMARISED, _SUMMARISED))
    whole = combine(summaries, options, source.origin)
    deltas, timeline = [whole.ticks_in(delta, options) for delta in durations], whole.timeline
    zeros = [Counts(0, 0, 0, 0, 0, 0) for _ in deltas]
    outcome = Outcome(zeros, 0, whole.skipped_rows, whole.origin, timeline)
    if not whole.rows:
        return outcome

    slices = _plan.plan(whole, max(deltas), capacity, can_split=algorithm == "sweep")
    routing = Routing(slices, max(deltas), timeline.scale, timeline.ticks.dtype, options)
    count = partial(count_slice, deltas=deltas, algorithm=algorithm)
    counted = _shuffle_and_count(client, source, summaries, routing, count, capacity, report)
    built = [groups[0][1] for groups in counted]
    if sum(part.rows for part in built) != whole.rows or any(
        len({summary.checksum for _, summary in groups}) > 1 for groups in counted
    ):
        raise changed()
    _warn_of_slices(built)
    by_delta = zip(*(counts for groups in counted for counts, _ in groups), strict=True)
    counts = [Counts(*map(sum, zip(*parts, strict=True))) for parts in by_delta]
    return outcome._replace(counts=counts, edges=sum(part.edges for part in built))


def _summarise(client: Any, source: Source, options: Options, report: Report) -> list[Any]:
    tasks = [
        piece.task(("summarise", n), partial(summarise, options=options, seed=n))
        for n, piece in enumerate(source.pieces)
    ]
    return compute(client, tasks, report)


def _shuffle_and_count(
    client: Any,
    source: Source,
    summaries: Sequence[Any],
    routing: Routing,
    count: Callable[..., Any],
    capacity: Capacity,
    report: Report,
) -> list[list[Any]]:
    """For each slice, what `count` returns for each group of start vertices."""
    slices = routing.slices
    with _announcements(client) as (topic, sent), cancelling(client) as futures:
        packed = []
        for n, (piece, summary) in enumerate(zip(source.pieces, summaries, strict=True)):
            rows = {"rows": summary.rows, "kept_rows": summary.kept_rows}
            work = partial(pack, number=n, routing=routing, **rows)
            packed.append(piece.task(("pack", n), chained(work, partial(_announce, topic, n))))
        tasks = []
        for n, (part, frame) in enumerate(zip(slices, shuffled(packed, len(slices)), strict=True)):
            builder = partial(build_slice, stop=part.stop, options=routing.options)
            if part.groups == 1:  # In one task, so that slices do not pile up uncounted.
                tasks.append(task(("count", n), chained(builder, count), frame))
            else:
                tasks.append(task(("build", n), builder, frame))
        for part, future in zip(slices, client.compute(tasks, optimize_graph=False), strict=True):
            if part.groups == 1:
                futures.append(future)
                continue
            for k in range(part.groups):
                # Dask would rather queue the groups on the worker that built the slice.
                worker = capacity.threads[len(futures) % len(capacity.threads)]
                where = {"workers": [worker], "allow_other_workers": True}
                key = ("tbfc-group", k, uuid.uuid4().hex)
                group = partial(count, group=(k, part.groups))
                futures.append(client.submit(group, future, key=key, **where))
        del future
        reached = _SUMMARISED

        def show(done: float) -> None:
            nonlocal reached  # The work of a lost worker is done again, but a bar never shrinks.
            shuffling = (_SHUFFLED - _SUMMARISED) * len(sent) / len(packed)
            reached = max(reached, min(1, _SUMMARISED + shuffling + (1 - _SHUFFLED) * done))
            report(reached)

        results = iter(gather(client, futures, show))
    return [[next(results) for _ in range(part.groups)] for part in slices]


@contextmanager
def _announcements(client: Any) -> Iterator[tuple[str, set[int]]]:
    """A topic, and the numbers announced on it. A future for a piece would keep it in memory."""
    topic = f"tbfc-{uuid.uuid4().hex}"
    numbers: set[int] = set()
    client.subscribe_topic(topic, lambda event: numbers.add(event[1]))
    try:
        yield topic, numbers
    finally:
        with suppress(Exception):  # The scheduler may be gone, which is reported already.
            client.unsubscribe_topic(topic)


def _announce(topic: str, number: int, result: Any) -> Any:
    distributed.get_worker().log_event(topic, number)
    return result


def _warn_of_slices(slices: Sequence[SliceSummary]) -> None:
    """Each kind of warning once, with the example or the percentage of its first slice."""
    firsts: dict[str, str] = {}
    edges: Counter[str] = Counter()
    for part in slices:
        for message in part.warnings:
            firsts.setdefault(kind := _PARTICULARS.sub("", message), message)
            edges[kind] += part.edges
    for kind, message in sorted(firsts.items(), key=lambda item: item[0].startswith("%")):
        if not kind.startswith("%"):
            warn(message)
        elif 2 * edges[kind] >= sum(part.edges for part in slices):
            warn(f"in one slice of time, {message}" if len(slices) > 1 else message)
