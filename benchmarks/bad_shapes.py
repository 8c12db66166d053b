"""Random graphs of `n` edges that are hard for the sweep, each in its own way."""

from collections.abc import Callable
from functools import partial
from math import isqrt
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from shapes import Integers


class Shape(NamedTuple):
    upper: Integers
    lower: Integers
    time: Integers
    delta: int


def _all_within_delta(upper: Integers, lower: Integers) -> Shape:
    return Shape(upper, lower, np.arange(len(upper)), len(upper))


def _uniform(random: Generator, n: int, vertices: int) -> Integers:
    return random.integers(max(1, vertices), size=n)


def hot_and_cold(random: Generator, n: int, hot: int = 3, accounts: int = 2) -> Shape:
    """Half of the edges are on the hot items, and the rest on `n / 8` cold ones."""
    is_hot = random.random(n) < 0.5
    items = np.where(is_hot, _uniform(random, n, hot), hot + _uniform(random, n, n // 8))
    return _all_within_delta(_uniform(random, n, accounts), items)


def swapped(random: Generator, n: int) -> Shape:
    upper, lower, time, delta = hot_and_cold(random, n)
    return Shape(lower, upper, time, delta)


def short_delta(random: Generator, n: int) -> Shape:
    """A window slides, but is too long for the span to be cut into slabs."""
    return hot_and_cold(random, n)._replace(delta=n // 10)


def tied(random: Generator, n: int) -> Shape:
    """There are only a hundred times."""
    return hot_and_cold(random, n)._replace(time=np.arange(n) * 100 // n, delta=100)


def zipf(random: Generator, n: int) -> Shape:
    """The item of rank `r` has a weight of about `1 / r`, so no gap parts hot from cold."""
    items = ((n / 8) ** random.random(n)).astype(np.int64)
    return _all_within_delta(_uniform(random, n, 2), items)


def equal_items(random: Generator, n: int, power: float) -> Shape:
    """With `n ** power` items there are both many wedges and many middles."""
    return _all_within_delta(_uniform(random, n, 2), _uniform(random, n, round(n**power)))


def many_hot(random: Generator, n: int) -> Shape:
    """The hot items are `sqrt(n)`: too many for a lane each, too heavy for their wedges."""
    return hot_and_cold(random, n, hot=isqrt(n))


def drifting(random: Generator, n: int) -> Shape:
    """The three hot items give way to new ones a hundred times."""
    shape = hot_and_cold(random, n)
    new_items = n + shape.lower + 3 * (shape.time * 100 // n)
    return shape._replace(lower=np.where(shape.lower < 3, new_items, shape.lower))


def complete(random: Generator, n: int) -> Shape:
    """Each of `sqrt(n)` accounts is once on each of as many items."""
    return _all_within_delta(*np.divmod(random.permutation(n), isqrt(n)))


def hub(random: Generator, n: int) -> Shape:
    """One account has half of the edges, on ten items, and is paired with `n / 8` small ones."""
    return _all_within_delta(hot_and_cold(random, n, hot=1).lower, _uniform(random, n, 10))


def hub_and_peers(random: Generator, n: int) -> Shape:
    """The same account is paired with `sqrt(n)`, which have too many edges to take two by two."""
    accounts = np.where(random.random(n) < 0.5, 0, 1 + _uniform(random, n, isqrt(n)))
    return _all_within_delta(accounts, _uniform(random, n, 10))


def burst(random: Generator, n: int) -> Shape:
    """Half of the edges are hot and cold, within one `delta` of a log that lasts a thousand."""
    busy, rest = hot_and_cold(random, n // 2), n - n // 2
    quiet = [_uniform(random, rest, size) for size in (n // 8, n // 8, 1000 * busy.delta)]
    columns = zip((busy.upper, busy.lower, busy.time + 500 * busy.delta), quiet, strict=True)
    upper, lower, time = map(np.concatenate, columns)
    return Shape(upper, lower, time, busy.delta)


BAD_SHAPES: dict[str, Callable[[Generator, int], Shape]] = {
    "hot-1": partial(hot_and_cold, hot=1),
    "hot-3": hot_and_cold,
    "hot-10": partial(hot_and_cold, hot=10),
    "swapped": swapped,
    "short-delta": short_delta,
    "tied": tied,
    "zipf": zipf,
    "square-root": partial(equal_items, power=1 / 2),
    "two-thirds": partial(equal_items, power=2 / 3),
    "many-hot": many_hot,
    "drifting": drifting,
    "accounts-30": partial(hot_and_cold, accounts=30),
    "accounts-1000": partial(hot_and_cold, accounts=1000),
    "complete": complete,
    "hub": hub,
    "hub-and-peers": hub_and_peers,
    "burst": burst,
}
