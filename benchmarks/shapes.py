"""Random logs with the sizes of the paper's largest graphs, and its extreme case."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ids: TypeAlias = NDArray[np.int32]
Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

DAY = 86_400
#: Edges are drawn about this many at a time, which bounds the temporary arrays.
BLOCK = 1 << 20


class Log(NamedTuple):
    """Edges in any order. Every vertex has one, and times run from 0 to the whole span."""

    n_upper: int
    n_lower: int
    upper: Ids
    lower: Ids
    seconds: Ids


class PowerLaw(NamedTuple):
    """Rank `r`, from 0, has a weight of about `(r + head) ** -exponent`. The exponent is not 1."""

    exponent: float
    head: float

    def ranks(self, quantiles: Floats, size: int) -> Integers:
        power = 1 - self.exponent
        first, last = self.head**power, (self.head + size) ** power
        ranks: Floats = (first + quantiles * (last - first)) ** (1 / power) - self.head
        return ranks.astype(np.int64).clip(0, size - 1)


#: How a user's attention is spread over their favourites.
_LIKING = PowerLaw(1.1, 3)
#: The mean age of an item that is chosen for being new.
_NEW_FOR_DAYS = 20


@dataclass(frozen=True)
class Bursts:
    """Users (upper) who act on items (lower) in bursts, each during a part of the time span.

    An edge repeats the item before it in its burst, or else takes one of its user's favourites,
    a new item, or any item by popularity.
    """

    edges: int
    users: int
    items: int
    days: float
    activity: PowerLaw
    popularity: PowerLaw
    #: The mean number of edges in a burst, and the mean seconds between them.
    burst_length: float
    gap: float
    #: The share of edges that repeat an item. Of the others, the shares of favourite and new ones.
    repeats: float
    favourites: float
    novelties: float
    #: How many favourites a user has.
    tastes: int

    def draw(self, random: np.random.Generator, scale: float) -> Log:
        users, items = _scaled(self.users, scale), _scaled(self.items, scale)
        edges, span = max(_scaled(self.edges, scale), users, items), round(self.days * DAY)
        bounds, user, start = self._bursts(random, edges, users, span)
        log = Log(users, items, *np.empty((3, edges), np.int32))
        tastes = random.random((users, self.tastes))
        step = max(1, int(BLOCK / self.burst_length))
        for low, high in pairwise([*range(0, len(user), step), len(user)]):
            lengths = np.diff(bounds[low : high + 1])
            firsts, rows = bounds[low:high] - bounds[low], slice(bounds[low], bounds[high])
            clock = random.exponential(self.gap, lengths.sum()).cumsum()
            log.seconds[rows] = (clock + np.repeat(start[low:high] - clock[firsts], lengths)) % span
            log.upper[rows] = np.repeat(user[low:high], lengths)
            log.lower[rows] = self._items(random, log, rows, firsts, tastes)
        return _stretched(log, span)

    def _bursts(
        self, random: np.random.Generator, edges: int, users: int, span: int
    ) -> tuple[Integers, Integers, Floats]:
        """In time order: the rows at which the bursts start and end, their users, their times."""
        count = max(users, round(edges / self.burst_length))
        user = self.activity.ranks(random.random(count), users)
        user[:users] = np.arange(users)
        # More users join late than early, and each has a usual time of day.
        stay = span * random.uniform(0.05, 0.6, users)
        joined = (span - stay) * np.sqrt(random.random(users))
        day = (joined[user] + stay[user] * random.random(count)) // DAY
        start = (day + random.normal(random.random(users)[user], 0.15)) * DAY
        order = np.argsort(start, kind="stable")
        # Each burst has one edge and a log-normal share of the rest.
        shares = random.lognormal(0, 1.2, count).cumsum()
        ends = np.rint(shares / shares[-1] * (edges - count)).astype(np.int64)
        return np.append(0, ends) + np.arange(count + 1), user[order], start[order]

    def _items(
        self, random: np.random.Generator, log: Log, rows: slice, firsts: Integers, tastes: Floats
    ) -> Integers:
        """The items of `rows`, which hold whole bursts that start at `firsts` within them."""
        position, edges = np.arange(rows.start, rows.stop), len(log.upper)
        size, choices = len(position), tastes.shape[1]
        kind, quantile = random.random(size), random.random(size)

        # A taste is a fixed draw by popularity. A user's best-liked ones change over the years.
        liked = np.flatnonzero(kind < self.favourites)
        taste = _LIKING.ranks(quantile[liked], choices) + position[liked] * choices // (4 * edges)
        quantile[liked] = tastes[log.upper[rows][liked], taste % choices]
        item = self.popularity.ranks(quantile, log.n_lower)

        # Each item has its debut in turn, and then draws attention that fades over some weeks.
        newest = position * log.n_lower // edges
        debut = newest != (position - 1) * log.n_lower // edges
        new = np.flatnonzero(kind > 1 - self.novelties)
        age = random.exponential(_NEW_FOR_DAYS / self.days * log.n_lower, len(new))
        item[new] = (newest[new] - age.astype(np.int64)) % log.n_lower
        item[debut] = newest[debut]

        chosen = debut | (random.random(size) >= self.repeats)
        chosen[firsts] = True
        return item[np.maximum.accumulate(np.arange(size) * chosen)]


@dataclass(frozen=True)
class Hubs:
    """Two upper vertices that both meet every lower one, in the weeks after it appears."""

    #: Two for each middle. The rest are repeats, on middles drawn by popularity.
    edges: int
    middles: int
    days: float
    popularity: PowerLaw
    mean_lag_days: float

    def draw(self, random: np.random.Generator, scale: float) -> Log:
        middles, span = _scaled(self.middles, scale), round(self.days * DAY)
        repeats = max(0, _scaled(self.edges, scale) - 2 * middles)
        upper = np.append(np.tile([0, 1], middles), random.integers(2, size=repeats))
        repeated = self.popularity.ranks(random.random(repeats), middles)
        lower = np.append(np.arange(middles).repeat(2), repeated)
        lag = random.exponential(self.mean_lag_days * DAY, len(lower))
        seconds = (random.uniform(0, span, middles)[lower] + lag) % span
        columns = (column.astype(np.int32) for column in (upper, lower, seconds))
        return _stretched(Log(2, middles, *columns), span)


def _scaled(size: int, scale: float) -> int:
    return max(2, round(size * scale))


def _stretched(log: Log, span: int) -> Log:
    """Moves the first and the last edge to the ends of the span."""
    log.seconds[log.seconds.argmin()] = 0
    log.seconds[log.seconds.argmax()] = span
    return log


#: The sizes and spans of the first two are the paper's. The rest is a guess at such logs.
SHAPES: dict[str, Bursts | Hubs] = {
    # Listeners play albums, a track every few minutes, mostly by bands that they know.
    "lastfm": Bursts(
        edges=19_150_868,
        users=992,
        items=174_077,
        days=3149.77,
        activity=PowerLaw(1.5, 150),
        popularity=PowerLaw(1.25, 60),
        burst_length=20,
        gap=240,
        repeats=0.55,
        favourites=0.8,
        novelties=0.02,
        tastes=400,
    ),
    # A few bots make most of the edits, in long runs, and most pages have only a few.
    "wiktionary": Bursts(
        edges=44_788_448,
        users=66_140,
        items=5_826_113,
        days=5941.22,
        activity=PowerLaw(1.8, 10),
        popularity=PowerLaw(0.8, 3),
        burst_length=40,
        gap=30,
        repeats=0.15,
        favourites=0.03,
        novelties=0.25,
        tastes=100,
    ),
    "hubs": Hubs(
        edges=2_000_000, middles=750_000, days=365, popularity=PowerLaw(0.7, 10), mean_lag_days=10
    ),
}
