"""Puts ticks in order, and equal ones by row."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from tbfc._base.timeline import Ticks

#: Work on this many rows at a time stays in the cache, and adds nothing to the peak of memory.
_BLOCK = 1 << 16
#: Of shuffled ticks, half are below the one before. With under this share, there is order to use.
_SHUFFLED = 0.3
#: Rows that came a little late are still in order with those so far away.
_FAR = 4096


def sort_ticks(ticks: Ticks) -> NDArray[np.uint32] | None:
    """Sorts them in place. Returns where each was before, or None if they were in order.

    >>> ticks = np.array([30, 10, 30, 20])
    >>> sort_ticks(ticks).tolist(), ticks.tolist()
    ([1, 3, 0, 2], [10, 20, 30, 30])
    """
    blocks = (ticks[start : start + _BLOCK + 1] for start in range(0, len(ticks), _BLOCK))
    if not any(map(_count_descents, blocks)):
        return None
    least, row_bits = int(ticks.min()), len(ticks).bit_length()
    span = int(ticks.max()) - least
    step = _step_of(ticks, least) if ticks.dtype == np.int64 and span >> (63 - row_bits) > 0 else 1
    if ticks.dtype != np.int64 or span >> 63 or (span // step) >> (63 - row_bits):
        places = np.argsort(ticks, kind="stable").astype(np.uint32)
        ticks[:] = ticks[places]
        return places
    # The stable sort merges runs, which is the quicker way unless there are none.
    kind: Literal["stable"] | None = None if _is_shuffled(ticks) else "stable"
    # With its place in the low bits of each tick, any sort will do, and in place.
    for start in range(0, len(ticks), _BLOCK):
        part = ticks[start : start + _BLOCK]
        part -= least
        if step > 1:
            part //= step
        part <<= row_bits
        part |= np.arange(start, start + len(part))
    ticks.sort(kind=kind)
    places = np.empty(len(ticks), np.uint32)
    for start in range(0, len(ticks), _BLOCK):
        part = ticks[start : start + _BLOCK]
        places[start : start + _BLOCK] = part & ((1 << row_bits) - 1)
        part >>= row_bits
        part *= step
        part += least
    return places


def _count_descents(ticks: Ticks) -> int:
    return int(np.count_nonzero(ticks[1:] < ticks[:-1]))


def _is_shuffled(ticks: Ticks) -> bool:
    samples = ticks[:_BLOCK], ticks[-_BLOCK:], ticks[::_FAR]
    return all(_SHUFFLED < _count_descents(part) / len(part) < 1 - _SHUFFLED for part in samples)


def _step_of(ticks: Ticks, least: int) -> int:
    """A power of 1000 that divides each gap, since a datetime's unit is often finer than it is."""
    step = 1000**3
    for start in range(0, len(ticks), _BLOCK):
        part = ticks[start : start + _BLOCK] - least
        while step > 1 and (part // step * step != part).any():
            step //= 1000
    return step
