"""Tells from a stream's first edges whether ties will cost it many butterflies."""

import math
from collections.abc import Hashable, Iterable
from itertools import islice

import numpy as np

from tbfc._base.errors import collecting_warnings, warn
from tbfc._input.columns.input_warnings import warn_of_ties
from tbfc._input.columns.labels import encode_labels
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

    def add(self, edges: Iterable[tuple[int, Hashable, Hashable]], scale: int) -> None:
        """Each is a tick and two labels."""
        if not self._sizes:
            return
        if (common := math.lcm(scale, self._scale)) > self._scale:
            self._edges = [(tick * (common // self._scale), u, v) for tick, u, v in self._edges]
            self._scale = common
        wanted = islice(edges, self._sizes[-1] - len(self._edges))
        self._edges += [(tick * (common // scale), hash(u), hash(v)) for tick, u, v in wanted]
        if len(self._edges) >= self._sizes[0]:
            self._sizes = [size for size in self._sizes if size > len(self._edges)]
            self.check()

    def check(self) -> None:
        edges = [*dict.fromkeys(self._edges)] if self._options.dedupe else self._edges
        with collecting_warnings() as warnings:
            if edges:
                times, *labels = map(list, zip(*sorted(edges), strict=True))
                upper, lower = (encode_labels(column).ids.view(np.uint32) for column in labels)
                warn_of_ties(upper, lower, narrowest(times), self._options)
        if warnings or not self._sizes:
            self._sizes, self._edges = [], []
        for message in warnings:
            warn(message)
