"""`evidence`."""

from collections.abc import Hashable, Iterable

import numpy as np
import pyarrow as pa

from tbfc._api.backend import Backend
from tbfc._api.filters import vertex_ids
from tbfc._api.links.lags import Lag, check_lag
from tbfc._api.links.study import Study
from tbfc._base.errors import InputError, quote
from tbfc._base.interrupts import run_in_worker
from tbfc._base.progress import Progress, reporting
from tbfc._graph.graph import Graph
from tbfc._graph.lookup import LayerName
from tbfc._input.columns.arrow import arrow_table


def evidence(
    backend: Backend,
    graph: Graph,
    members: Iterable[Hashable],
    lag: Lag,
    *,
    layer: LayerName = "upper",
    threads: int | None = None,
    progress: Progress = None,
) -> "pa.Table":
    """The rows behind a link or a group: each member's edges within `lag` of another's on an item.

    Args:
        graph: The graph.
        members: The labels of two or more vertices, such as the ``members`` of a row of `groups`.
        lag: As in `links`, like `layer`, `threads` and `progress`.

    Returns:
        An Arrow table with the columns ``item``, ``vertex``, ``time`` and ``row``, in time order.
        Labels and times are as they were given, and ``row`` is the graph's row number.
        Where cells held lists, ``record`` follows, as `Graph.records` gives it.

    Raises:
        InputError: If an argument is wrong, or the layer has no such vertex.
    """
    study = Study.checked(backend, graph, check_lag(lag), layer, threads)
    if isinstance(members, str | bytes) or not isinstance(members, Iterable):
        raise InputError(f"members must be a list of labels, not {quote(members)}")
    labels = [label.as_py() if isinstance(label, pa.Scalar) else label for label in members]
    ids = set(vertex_ids(graph, layer, labels))
    if len(ids) < len(set(labels)):
        raise InputError("two of the members are spellings of one label: give each as it was read")
    if len(ids) < 2:
        raise InputError(f"members must name two different vertices or more, not {len(ids)}")
    groups = np.full(study.account_count, -1, np.int32)
    groups[list(ids)] = 0
    with reporting(progress, "linking") as report:
        positions = study.evidence(report, groups)
        return arrow_table(run_in_worker(len(graph), study.evidence_columns, positions))
