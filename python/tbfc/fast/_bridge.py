"""Hands a graph to the extension, which is imported on use: the rest of tbfc works without it."""

from typing import Any

import numpy as np

from tbfc._arguments import CountArguments
from tbfc._graph import Graph
from tbfc._results import Counts


def count_natively(graph: Graph, arguments: CountArguments, **forced: Any) -> Counts:
    """`forced` takes the switches of `_native.count`, for tests."""
    try:
        from tbfc.fast import _native
    except ImportError as error:
        raise ImportError(
            "the Rust extension of tbfc is not built: run `pip install .` in the project's "
            "folder, or use tbfc.reference (--backend reference)"
        ) from error
    delta, algorithm, threads = arguments
    ticks = graph._timeline.ticks
    if ticks.dtype == np.int64:
        reach = _native.reach(ticks, delta)
    else:
        reach = (np.searchsorted(ticks, ticks + delta, side="right") - 1).astype(np.int32)
    return Counts(*_native.count(*graph._columns, reach, algorithm, threads, **forced))
