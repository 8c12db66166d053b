"""Puts ticks in order, and equal ones by row."""

import numpy as np
from numpy.typing import NDArray

from tbfc._base.timeline import Ticks

#: Work on this many rows at a time stays in the cache, and adds nothing to the peak of memory.
_BLOCK = 1 << 16
#: So few ascending runs are merged sooner than all is sorted anew.
_FEW_RUNS = 8


def sort_ticks(ticks: Ticks) -> NDArray[np.uint32] | None:
    """Sorts them in place. Returns where each was before, or None if they were in order.

    >>> ticks = np.array([30, 10, 30, 20])
    >>> sort_ticks(ticks).tolist(), ticks.tolist()
    ([1, 3, 0, 2], [10, 20, 30, 30])
    """
    if (runs := _count_runs(ticks)) == 1:
        return None
    least, row_bits = int(ticks.min()), len(ticks).bit_length()
    span = int(ticks.max()) - least
    step = _step_of(ticks, least) if ticks.dtype == np.int64 and span >> (63 - row_bits) > 0 else 1
    if ticks.dtype != np.int64 or span >> 63 or (span // step) >> (63 - row_bits):
        places = np.argsort(ticks, kind="stable").astype(np.uint32)
        ticks[:] = ticks[places]
        return places
    # With its place in the low bits of each tick, NumPy's fastest sort will do, and in place.
    for start in range(0, len(ticks), _BLOCK):
        part = ticks[start : start + _BLOCK]
        part[:] = (part - least) // step << row_bits | np.arange(start, start + len(part))
    ticks.sort(kind="stable" if runs <= _FEW_RUNS else None)
    places = np.empty(len(ticks), np.uint32)
    for start in range(0, len(ticks), _BLOCK):
        part = ticks[start : start + _BLOCK]
        places[start : start + _BLOCK] = part & ((1 << row_bits) - 1)
        part[:] = (part >> row_bits) * step + least
    return places


def _count_runs(ticks: Ticks) -> int:
    """It stops once they are no longer few."""
    runs = 1
    for start in range(0, len(ticks) - 1, _BLOCK):
        part = ticks[start : start + _BLOCK + 1]
        if (runs := runs + int(np.count_nonzero(part[1:] < part[:-1]))) > _FEW_RUNS:
            break
    return runs


def _step_of(ticks: Ticks, least: int) -> int:
    """A power of 1000 that divides each gap, since a datetime's unit is often finer than it is."""
    step = 1000**3
    for start in range(0, len(ticks), _BLOCK):
        part = ticks[start : start + _BLOCK] - least
        while step > 1 and (part // step * step != part).any():
            step //= 1000
    return step
