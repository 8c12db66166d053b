"""The null model, and how surprising a link is under it.

Time is cut into *periods*. A shuffle deals the accounts of each period's edges out to those edges
anew. So every item keeps its bursts, and every account its activity and, roughly, its lifetime.
Only who is there with whom is lost.

The number of meetings that two accounts can expect in a shuffle is known: for each two edges in
company, the chance that one goes to each. Less the meetings that repeat an item, that is about the
items that they can expect. *Surprise* says how far a link's items are beyond that, by Chernoff's
bound on a Poisson tail. It need not be a true probability, since it only puts links in order. How
often chance reaches it is counted in the shuffles.
"""

import math
from collections import Counter, defaultdict
from itertools import pairwise

from tbfc._api.backend import SURPRISE_STEPS
from tbfc.reference.coordination.meetings import Company, Log
from tbfc.reference.sampling import splitmix64

MOST_SURPRISE = 4095


class Chance:
    """`bounds` are the positions at which the periods start, and the last one ends."""

    def __init__(self, log: Log, bounds: list[int]) -> None:
        self._log, self._periods = log, [range(*ends) for ends in pairwise(bounds)]
        period_of = [number for number, edges in enumerate(self._periods) for _ in edges]
        company = Company(log)
        self._has_company = [bool(company.of(edge)) for edge in range(len(period_of))]
        #: For each two periods, how many edges of the one have which of the other for company.
        self._near = Counter(
            (period, period_of[other])
            for edge, period in enumerate(period_of)
            for other in company.of(edge)
        )
        #: For each account, its edges in each period. No shuffle changes them.
        self._edges: dict[int, Counter[int]] = defaultdict(Counter)
        for account, period in zip(log.accounts, period_of, strict=True):
            self._edges[account][period] += 1

    def _rate(self, a: int, b: int) -> float:
        """How often an edge of period `a` is in company with an edge of period `b`."""
        pairs = len(self._periods[a]) * (len(self._periods[b]) - (a == b))
        return float(self._near[a, b]) / float(pairs) if self._near[a, b] else 0.0

    def _presence(self, account: int, period: int) -> float:
        """Its edges there, less those that it can expect to fall on one burst, which add no item.

        Without this, a ring that fills a period would expect to share all of its items.
        """
        edges, rate = self._edges[account][period], self._rate(period, period)
        return -math.expm1(-edges * rate) / rate if rate else edges

    def expected(self, account: int, partner: int) -> float:
        """About how many items they share in a shuffle."""
        total = 0.0
        for b in self._edges[partner]:
            for_one_edge = 0.0
            for a in self._edges[account]:
                for_one_edge += self._presence(account, a) * self._rate(a, b)
            total += self._presence(partner, b) * for_one_edge
        return total

    def surprise(self, account: int, partner: int, items: int) -> int:
        expected = self.expected(account, partner)
        if items <= expected:
            return 0
        evidence = items * math.log(items / expected) - items + expected
        return int(min(SURPRISE_STEPS * evidence, MOST_SURPRISE))

    def shuffle(self, seed: int) -> Log:
        """Fisher and Yates' shuffle. Edges without company are in no link, and draw last."""
        accounts = list(self._log.accounts)
        for period in self._periods:
            deck = accounts[period.start : period.stop]
            for drawn, edge in enumerate(sorted(period, key=lambda e: not self._has_company[e])):
                pick = drawn + (splitmix64(seed, edge) * (len(deck) - drawn) >> 64)
                deck[drawn], deck[pick] = deck[pick], deck[drawn]
                accounts[edge] = deck[drawn]
        return self._log._replace(accounts=accounts)
