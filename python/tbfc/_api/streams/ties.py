"""Tells from a stream's first edges whether ties will cost it many butterflies."""

import math
from collections.abc import Hashable
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from tbfc._base.errors import collecting_warnings, warn
from tbfc._input.columns.input_warnings import warn_of_ties
from tbfc._input.columns.times.ticks import narrowest
from tbfc._input.options import Options


class TieSample:
    """It is checked whenever it has grown to the next of `sizes`, until it has warned."""

    def __init__(self, options: Options, *sizes: int) -> None:
        self._options, self._sizes, self._scale = options, list(sizes), 1
        #: With the hashes of the labels, so that it keeps none alive.
        self._edges: list[tuple[int, int, int]] = []

    @property
    def is_open(self) -> bool:
        return bool(self._sizes)

    def add(
        self, ticks: list[int], upper: list[Hashable], lower: list[Hashable], scale: int
    ) -> None:
        """Only while it `is_open`."""
        if scale != self._scale:
            if (common := math.lcm(scale, self._scale)) > self._scale:
                self._edges = [(tick * (common // self._scale), u, v) for tick, u, v in self._edges]
                self._scale = common
            ticks = [tick * (common // scale) for tick in ticks[: self._sizes[-1]]]
        for at, tick in enumerate(ticks[: self._sizes[-1] - len(self._edges)]):
            self._edges.append((tick, hash(upper[at]), hash(lower[at])))
        if len(self._edges) >= self._sizes[0]:
            self._sizes = [size for size in self._sizes if size > len(self._edges)]
            self.check()

    def check(self) -> None:
        with collecting_warnings() as warnings:
            if len(set(map(itemgetter(0), self._edges))) < len(self._edges):
                edges = dict.fromkeys(self._edges) if self._options.dedupe else self._edges
                times, *hashes = (narrowest(list(map(itemgetter(at), edges))) for at in range(3))
                by_time = np.argsort(times)
                upper, lower = (_ids(column[by_time]) for column in hashes)
                warn_of_ties(upper, lower, times[by_time], self._options)
        if warnings or not self._sizes:
            self._sizes, self._edges = [], []
        for message in warnings:
            warn(message)


def _ids(hashes: NDArray[np.int64]) -> NDArray[np.uint32]:
    return np.unique(hashes, return_inverse=True)[1].astype(np.uint32)
