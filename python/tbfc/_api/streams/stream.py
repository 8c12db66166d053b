"""`Stream`."""

import copy
import threading
from collections.abc import Callable, Collection, Hashable
from fractions import Fraction
from typing import Any, ClassVar, Literal, TypeAlias, get_args

from tbfc._api.arguments import check_threads
from tbfc._api.backend import Backend, StreamEngine
from tbfc._api.streams.batches import Batch, BatchReader
from tbfc._api.streams.state import State, describe
from tbfc._api.streams.ties import TieSample
from tbfc._api.streams.time_scale import TimeScale
from tbfc._base.checks import check_choice, check_whole
from tbfc._base.durations import Delta, parse_delta
from tbfc._base.errors import InputError, plural, quote
from tbfc._base.results import Counts
from tbfc._base.timeline import TimeUnit, time_value
from tbfc._input.columns.table import Origin, RowError
from tbfc._input.columns.times.bounds import bound_among, parse_bound
from tbfc._input.options import GivenColumns, Missing, Options, Ties, TimeColumns

StreamAlgorithm: TypeAlias = Literal["auto", "stbc", "stbc+", "sweep"]
STREAM_ALGORITHMS: tuple[str, ...] = get_args(StreamAlgorithm)

NO_COUNTS = (0,) * 6

#: To renumber fewer takes under a millisecond.
_INSTANT_EDGES = 1000
#: Ties are judged by so many first edges.
_TIE_SAMPLES = (100, 1000, 10_000)


def new_engine(backend: Backend, ties: str, algorithm: str, threads: object) -> StreamEngine:
    check_choice("algorithm", algorithm, STREAM_ALGORITHMS)
    return backend.new_stream(ties == "row", algorithm, check_threads(threads))


class BaseStream:
    """Edges that come and go, with counts that stay exact without a recount.

    Each call is atomic, also among threads: it takes full effect, or raises and changes nothing.
    Memory follows the live edges. A stream can be pickled.

    >>> import tbfc
    >>> stream = tbfc.Stream(delta=3)
    >>> stream.insert([("ann", "tea", 1), ("bob", "tea", 2), ("ann", "jam", 3), ("bob", "jam", 4)])
    >>> stream.counts.total, stream.expire(oldest=1), stream.counts.total
    (1, 1, 0)

    Args:
        delta: As in `count`.
        ties: As in `Graph.from_edges`, like `time_unit`, `time_format`, `time_zone` and
            `missing_labels`. Under ``"row"``, of two edges with one time, the first to come is the
            earlier.
        missing: Whether an edge without a vertex or a time is an ``"error"``, or one to ``"skip"``
            with a warning.
        split_lists: As in `tbfc.read`, for frames and arrays.
        algorithm: ``"auto"`` picks the quickest for each batch. ``"stbc"`` takes any edge, one at a
            time. ``"stbc+"`` takes a batch in parallel, but refuses to insert any but the newest
            edges or to delete any but the oldest. ``"sweep"`` recounts the time around the batch.
        threads: As in `count`.
    """

    #: Set by each twin's subclass.
    _backend: ClassVar[Backend]

    def __init__(
        self,
        delta: Delta,
        *,
        ties: Ties = "strict",
        time_unit: TimeUnit | None = None,
        time_format: str | None = None,
        time_zone: str | None = None,
        missing: Missing = "error",
        missing_labels: Collection[Any] = (),
        split_lists: bool | None = None,
        algorithm: StreamAlgorithm = "auto",
        threads: int | None = None,
    ) -> None:
        self._delta = parse_delta(delta)
        self._options = Options.among(locals())
        self._reader = BatchReader(self._options)
        # A stream has no `dedupe` to suggest, so its repeats are left out of the sample.
        sizes = _TIE_SAMPLES if ties == "strict" else ()
        self._ties = TieSample(Options(dedupe=True), *sizes)
        self._algorithm, self._threads = algorithm, threads
        self._empty_engine = new_engine(self._backend, ties, algorithm, threads)
        self._lock = threading.RLock()
        #: None until the first edge.
        self._state: State | None = None

    @property
    def counts(self) -> Counts:
        """The butterflies among the edges that the stream holds now."""
        with self._lock:
            return Counts._make(self._state.engine.counts() if self._state else NO_COUNTS)

    @property
    def first_time(self) -> Any:
        """The time of the earliest edge, as in a `Window`, or None if there is no edge."""
        return self._time_at(0)

    @property
    def last_time(self) -> Any:
        """The time of the latest edge."""
        return self._time_at(-1)

    def _time_at(self, position: int) -> Any:
        with self._lock:
            if not ((state := self._state) and len(self)):
                return None
            tick = state.engine.time_at(position % len(self))
            return time_value(
                Fraction(tick, state.time_scale.ticks_per_unit), state.time_scale.kind
            )

    def __len__(self) -> int:
        with self._lock:
            return len(self._state.engine) if self._state else 0

    def insert(
        self,
        edges: Any,
        *,
        upper: str | int | None = None,
        lower: str | int | None = None,
        time: TimeColumns | None = None,
    ) -> None:
        """Add a batch of edges, in any order.

        Args:
            edges: ``(upper, lower, time)`` triples, or one such tuple; a tuple of three arrays or
                series; a frame; or a dict of columns. Labels and times are as in
                `Graph.from_edges`.
            upper: In a frame, the column of the upper vertex, if it cannot be guessed.
            lower: The column of the lower vertex.
            time: The column of the time.

        Raises:
            InputError: If any edge is bad. None is then added.
        """
        self._take(edges, GivenColumns(upper, lower, time), self._insert)

    def delete(
        self,
        edges: Any,
        *,
        upper: str | int | None = None,
        lower: str | int | None = None,
        time: TimeColumns | None = None,
    ) -> None:
        """Remove a batch of edges, given as to `insert`. Of equal edges, the first to come goes.

        Raises:
            InputError: If any edge is not in the stream. None is then removed.
        """
        self._take(edges, GivenColumns(upper, lower, time), self._delete)

    def expire(self, *, oldest: int | None = None, before: Any = None) -> int:
        """Remove up to `oldest` of the earliest edges, or those earlier than the time `before`.

        Of edges with equal times, the first to come is the first to go.

        Returns:
            How many edges were removed.
        """
        if (oldest is None) == (before is None):
            raise InputError("give either oldest, a number of edges, or before, a time")
        if before is None:
            count = check_whole("oldest", oldest, least=0)
        else:
            parse_bound("before", before, self._options.time_format, self._options.time_zone)
        with self._lock:
            if not (state := self._state):
                return 0
            if before is not None:
                time = bound_among("before", before, state.time_scale.timeline, self._options)
                count = state.count_before(time)
            count = min(count, len(state.engine))
            self._slide(count, None)
            return count

    def remove_vertex(self, *, upper: Hashable = None, lower: Hashable = None) -> int:
        """Remove the `upper` or the `lower` vertex with this label, and all its edges.

        Returns:
            How many edges were removed.

        Raises:
            InputError: If the vertex has no edge in the stream.
        """
        if (upper is None) == (lower is None):
            raise InputError("give the label of either an upper or a lower vertex")
        layer, name, label = (0, "upper", upper) if lower is None else (1, "lower", lower)
        with self._lock:
            state = self._state
            try:
                vertex = state and (state.upper, state.lower)[layer].get(label)
            except TypeError:
                raise InputError(f"the label {quote(label)} is not hashable") from None
            positions = (
                state.engine.positions_of(layer, vertex) if state and vertex is not None else []
            )
            if not (state and positions):
                raise InputError(f"the {name} vertex {quote(label)} has no edge in the stream")
            self._remove(state, positions)
            return len(positions)

    def _take(self, edges: Any, columns: GivenColumns, apply: Callable[[Batch], None]) -> None:
        batch, locate = self._reader.read(edges, columns)
        try:
            if batch.ticks:
                with self._lock:
                    apply(batch)
        except RowError as error:
            raise error.located(locate) from None

    def _insert(self, batch: Batch) -> None:
        if self._ties.is_open:  # First, since the user may have made a warning raise.
            self._ties.add(batch.ticks, batch.upper, batch.lower, batch.scale)
        self._slide(0, batch)

    def _slide(self, expired: int, batch: Batch | None) -> None:
        state = self._compact()
        if batch and batch.ticks:
            state = state or self._first_state(batch)
            self._state = state.after_slide(expired, batch, newest_only=self._algorithm == "stbc+")
        elif state:
            state.engine.slide(expired, ([], [], []))
        if expired:
            self._compact_if_small()

    def _compact(self) -> State | None:
        """Comes before a change. After it, Ctrl-C would raise from a call that had taken effect."""
        self._state = self._state and self._state.compacted()
        return self._state

    def _compact_if_small(self) -> None:
        if len(self) < _INSTANT_EDGES:
            self._compact()

    def _first_state(self, batch: Batch) -> State:
        time_scale = TimeScale.of(batch, self._options, Origin(), needs_unit=self._delta.in_seconds)
        state = State(self._empty_engine, {}, {}, self._delta, time_scale)
        return state.with_edges([], [], [], list(NO_COUNTS))

    def _delete(self, batch: Batch) -> None:
        if not self._state:
            raise RowError(batch.rows[0], f"{describe(batch, 0)} is not in the stream")
        self._remove(self._state, self._state.find(batch))

    def _remove(self, state: State, positions: list[int]) -> None:
        if self._algorithm == "stbc+" and positions[-1] >= len(positions):
            first_kept = next(at for at, position in enumerate(positions) if at != position)
            kept, last = state.engine.time_at(first_kept), state.engine.time_at(positions[-1])
            if kept < last or self._options.ties == "row":
                text = state.time_scale.text
                raise InputError(
                    f"'stbc+' deletes only the oldest edges, but one at {text(last)} "
                    f"would go while an earlier one, at {text(kept)}, stays; "
                    "'auto' takes any edge"
                )
        (self._compact() or state).engine.remove(positions)
        self._compact_if_small()

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            saved = {k: v for k, v in vars(self).items() if k not in ("_lock", "_empty_engine")}
            saved["_reader"], saved["_ties"] = copy.deepcopy((self._reader, self._ties))
            if self._state:
                state = self._state.renumbered()
                edges = (*state.engine.columns(), state.engine.counts())
                saved["_state"] = (state[1:], edges)
            return saved

    def __setstate__(self, saved: dict[str, Any]) -> None:
        vars(self).update(saved)
        self._lock = threading.RLock()
        self._empty_engine = new_engine(
            self._backend, self._options.ties, self._algorithm, self._threads
        )
        if saved["_state"]:
            fields, edges = saved["_state"]
            self._state = State(self._empty_engine, *fields).with_edges(*edges)

    def __repr__(self) -> str:
        with self._lock:
            parts = [plural(len(self), "edge")]
            if (state := self._state) and len(self):
                first, last = (
                    state.time_scale.text(state.engine.time_at(at)) for at in (0, len(self) - 1)
                )
                parts.append(f"times {first} to {last}")
            parts += [f"total={self.counts.total:,}", f"ties={self._options.ties!r}"]
        return f"<{type(self).__module__}.Stream: {', '.join(parts)}>"
