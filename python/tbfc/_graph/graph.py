"""The graph that every algorithm takes."""

from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tbfc._base.errors import InputError, first_and_more, plural, quote
from tbfc._base.html import facts_html
from tbfc._base.lazy import lazy_function
from tbfc._base.public import public
from tbfc._base.results import Edge
from tbfc._base.timeline import TimeUnit
from tbfc._graph.lookup import Lookup
from tbfc._input.columns.build import build
from tbfc._input.columns.edges import Edges
from tbfc._input.options import BadRows, Missing, Options, Ties, TimeColumns

if TYPE_CHECKING:
    from tbfc._input.formats.frames import table_of_frame
    from tbfc._input.formats.memory import table_of_arrays, table_of_edges
    from tbfc._input.formats.networks import table_of_networkx
else:
    table_of_frame = lazy_function("tbfc._input.formats.frames", "table_of_frame")
    table_of_arrays = lazy_function("tbfc._input.formats.memory", "table_of_arrays")
    table_of_edges = lazy_function("tbfc._input.formats.memory", "table_of_edges")
    table_of_networkx = lazy_function("tbfc._input.formats.networks", "table_of_networkx")


@public
@dataclass(frozen=True, init=False, repr=False, eq=False)
class Graph:
    """A temporal bipartite graph: an immutable list of edges ``(upper, lower, time)``.

    Build one with `tbfc.read` or a ``from_`` method. The layers have separate labels, so
    upper ``7`` and lower ``7`` are two vertices, except to `tbfc.rectangles`. A pair may have many
    edges. ``len(graph)`` is the number of edges.

    >>> Graph.from_edges([("ann", "tea", 1), ("bob", "tea", 2.5)])
    <tbfc.Graph: 2 edges, 2 upper x 1 lower vertices, times 1 to 2.5, ties='strict'>
    """

    _edges: Edges

    def __init__(self, *_args: object, **_kwargs: object) -> None:
        raise TypeError("build a Graph with tbfc.read, Graph.from_edges or Graph.from_arrays")

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Hashable, Hashable, Any]],
        *,
        ties: Ties = "strict",
        dedupe: bool = False,
        time_unit: TimeUnit | None = None,
        time_format: str | None = None,
        time_zone: str | None = None,
        missing: Missing = "skip",
        missing_labels: Collection[Any] = (),
    ) -> "Graph":
        """Build a graph from ``(upper, lower, time)`` triples, in any order.

        Labels are any hashable values. Times are integers, decimals, floats or datetimes, or text
        that spells one. They are compared exactly.

        Args:
            edges: The triples. Their positions, from 0, are the graph's row numbers.
            ties: With ``"strict"``, edges with equal times never share a butterfly. With
                ``"row"``, the earlier row counts as the earlier edge.
            dedupe: Keep only the first of rows that agree in upper, lower and time.
            time_unit: The unit of numeric times, which a ``delta`` such as ``"1d"`` needs. It is
                inferred for Unix times from 1980 to 2099.
            time_format: For times that are text, where their spelling leaves doubt: a pattern
                for `datetime.strptime`, ``"day-first"``, ``"month-first"``, ``"decimal-comma"``
                or ``"decimal-point"``.
            time_zone: A name such as ``"America/Chicago"``, or an offset such as ``"+05:30"``. It
                is the zone of datetimes that have none, also in ``since`` and ``before``, and
                settles an abbreviation with several meanings, such as CST. A time that occurs
                twice or never there is read by the offset before the change, with a warning.
            missing: What to do with a row whose vertex or time is None, NaN, NaT or blank:
                ``"skip"`` it with an `InputWarning`, or raise an ``"error"``.
            missing_labels: Labels that stand for a missing vertex, such as ``["NA", -1]``. They
                are compared as text.

        Raises:
            InputError: If a row or an option is wrong.
        """
        options = Options.among(locals() | {"split_lists": False})
        return graph_of(build(table_of_edges(edges), options), cls)

    @classmethod
    def from_arrays(
        cls,
        upper: Iterable[Any],
        lower: Iterable[Any],
        time: Iterable[Any],
        *,
        ties: Ties = "strict",
        dedupe: bool = False,
        time_unit: TimeUnit | None = None,
        time_format: str | None = None,
        time_zone: str | None = None,
        missing: Missing = "skip",
        missing_labels: Collection[Any] = (),
        split_lists: bool | None = None,
    ) -> "Graph":
        """Build a graph from three columns of one length.

        Each is a list, a NumPy or Arrow array, or a pandas or Polars series. The graph keeps its
        own copy. Values and options are those of `from_edges`, but a cell that holds a list gives
        an edge for each element, with `split_lists` as in `tbfc.read`.
        """
        options = Options.among(locals() | {"upper": None, "lower": None, "time": None})
        return graph_of(build(table_of_arrays(upper, lower, time), options), cls)

    @classmethod
    def from_frame(
        cls,
        frame: Any,
        *,
        upper: str | int | None = None,
        lower: str | int | None = None,
        time: TimeColumns | None = None,
        ties: Ties = "strict",
        dedupe: bool = False,
        time_unit: TimeUnit | None = None,
        time_format: str | None = None,
        time_zone: str | None = None,
        missing: Missing = "skip",
        missing_labels: Collection[Any] = (),
        bad_rows: BadRows = "error",
        split_lists: bool | None = None,
    ) -> "Graph":
        """Build a graph from a pandas, Polars, Arrow or DuckDB frame, or a dict of columns.

        Any table with the Arrow stream interface will do. Columns are named, or guessed, as in
        `tbfc.read`; a named index of pandas counts as a column. Row numbers are positions in the
        frame, from 0, unless it holds lists: see `records`. `bad_rows` and `split_lists` are as in
        `tbfc.read`. Values and the other options are those of `from_edges`.

        >>> Graph.from_frame({"time": [1, 2], "user": ["ann", "bob"], "item": ["tea", "tea"]})
        <tbfc.Graph: 2 edges, 2 upper x 1 lower vertices, times 1 to 2, ties='strict'>
        """
        options = Options.among(locals())
        return graph_of(build(table_of_frame(frame, options), options), cls)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        time: Hashable = "time",
        *,
        ties: Ties = "strict",
        dedupe: bool = False,
        time_unit: TimeUnit | None = None,
        time_format: str | None = None,
        time_zone: str | None = None,
        missing: Missing = "skip",
        missing_labels: Collection[Any] = (),
    ) -> "Graph":
        """Build a graph from a bipartite graph or multigraph of NetworkX.

        A node is upper if its attribute ``bipartite`` is 0, and lower if it is 1. Each edge holds
        its time in the attribute named `time`, and its direction does not matter. Row numbers are
        positions in ``graph.edges``. Values and options are those of `from_edges`.
        """
        options = Options.among(locals() | {"time": None, "split_lists": False})
        return graph_of(build(table_of_networkx(graph, time), options), cls)

    @property
    def n_upper(self) -> int:
        """The number of upper vertices."""
        return len(self._edges.upper_labels)

    @property
    def n_lower(self) -> int:
        """The number of lower vertices."""
        return len(self._edges.lower_labels)

    @property
    def ties(self) -> Ties:
        """The tie rule: ``"strict"`` or ``"row"``."""
        return self._edges.options.ties

    def edges(self, rows: Iterable[int]) -> list[Edge]:
        """The edges with these row numbers, with labels and times as they were given.

        >>> Graph.from_edges([("ann", "tea", 5), ("bob", "jam", 2)]).edges([1])
        [Edge(upper='bob', lower='jam', time=2)]
        """
        return self._lookup.edges(rows)

    def records(self, rows: Iterable[int]) -> list[int]:
        """The positions of these rows among your own records, from 0.

        They differ from the row numbers only where cells held lists, with a row for each element.

        >>> posts = {"user": ["ann", "bob"], "tags": [["tea", "jam"], ["tea"]], "time": [1, 2]}
        >>> Graph.from_frame(posts).records([0, 1, 2])
        [0, 0, 1]
        """
        return self._lookup.records(rows)

    def annotate(self, batch: Any) -> Any:
        """An Arrow batch or table from `tbfc.butterfly_batches`, with labels and times added.

        Its columns are ``type``; the upper vertices ``u`` and ``w``; the lower vertices ``v`` and
        ``x``; ``time1`` to ``time4``; and ``row1`` to ``row4``. The earliest edge is ``u-v``.
        Where cells held lists, ``record1`` to ``record4`` follow, as `records` gives them.
        Python values that no one Arrow type holds, such as tuples, become text.
        """
        return self._lookup.annotate(batch)

    @cached_property
    def _lookup(self) -> Lookup:
        return Lookup(self._edges)

    def __len__(self) -> int:
        return len(self._edges.order)

    def __reduce__(self) -> tuple[Any, ...]:
        return graph_of, (self._edges, type(self))

    def __repr__(self) -> str:
        parts, timeline = [plural(len(self), "edge")], self._edges.timeline
        if len(self):
            parts.append(f"{self.n_upper:,} upper x {self.n_lower:,} lower vertices")
            parts.append(f"times {timeline.describe(0)} to {timeline.describe(-1)}")
        return f"<tbfc.Graph: {', '.join(parts)}, ties={self.ties!r}>"

    def _repr_html_(self) -> str:
        origin, timeline = self._edges.origin, self._edges.timeline
        facts = {
            "edges": f"{len(self):,}",
            "upper": plural(self.n_upper, "label"),
            "lower": plural(self.n_lower, "label"),
            "time": f"{timeline.describe(0)} to {timeline.describe(-1)}" if len(self) else "none",
            "ties": self.ties,
        }
        if skipped := self._edges.skipped_rows:
            facts["edges"] += f" ({plural(skipped, 'row')} skipped)"
        for role, column in origin.columns._asdict().items() if origin.columns else ():
            facts[role] = f"column {quote(column)}: {facts[role]}"
        if origin.files:
            facts["read from"] = first_and_more(origin.files[0], len(origin.files))
        return facts_html("tbfc.Graph", facts)


# The rest of tbfc goes through these three functions, so a graph's members stay private.


def graph_of(edges: Edges, cls: type[Graph] = Graph) -> Graph:
    graph = object.__new__(cls)
    object.__setattr__(graph, "_edges", edges)
    for column in (edges.upper, edges.lower, edges.order, edges.timeline.ticks):
        column.flags.writeable = False
    return graph


def contents_of(graph: object) -> Edges:
    """The edges of a user's argument, which must be a `Graph`."""
    if not isinstance(graph, Graph):
        raise InputError(
            f"expected a tbfc.Graph, not {type(graph).__name__}: "
            "build one with tbfc.read, Graph.from_edges or Graph.from_arrays"
        )
    return graph._edges


def lookup_of(graph: Graph) -> Lookup:
    return graph._lookup
