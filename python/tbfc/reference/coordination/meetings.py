"""Who meets whom, and on which edges."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias


class Log(NamedTuple):
    """Three columns in time order. An edge is known by its position in them."""

    accounts: list[int]
    items: list[int]
    times: list[int]
    lag: int


#: An edge of each of two accounts, on one item and within the lag.
Meeting: TypeAlias = tuple[int, int]
#: The meetings of two accounts, by item.
Meetings: TypeAlias = dict[int, list[Meeting]]


def positions_by(column: list[int]) -> dict[int, list[int]]:
    positions = defaultdict(list)
    for edge, value in enumerate(column):
        positions[value].append(edge)
    return positions


class Company:
    """For each edge, the other edges on its item within the lag, whoever's they are.

    >>> company = Company(Log([0, 1, 2, 1], [5, 5, 5, 6], [0, 10, 15, 15], lag=10))
    >>> company.of(0), company.of(1), company.of(3)
    ([1], [0, 2], [])
    """

    def __init__(self, log: Log) -> None:
        self._log, self._by_item = log, positions_by(log.items)

    def of(self, edge: int) -> list[int]:
        _, items, times, lag = self._log
        edges = self._by_item[items[edge]]
        first = bisect_left(edges, times[edge] - lag, key=times.__getitem__)
        last = bisect_right(edges, times[edge] + lag, key=times.__getitem__)
        return [other for other in edges[first:last] if other != edge]


def linked_pairs(log: Log, min_items: int) -> Iterator[tuple[int, int, Meetings]]:
    """Each account with each partner of a smaller id that it meets on enough items.

    One account is done at a time, so memory follows its partners and not all pairs.

    >>> list(linked_pairs(Log([0, 1, 0, 1], [5, 5, 6, 6], [0, 1, 50, 52], lag=2), min_items=2))
    [(1, 0, {5: [(1, 0)], 6: [(3, 2)]})]
    """
    company = Company(log)
    for account, edges in sorted(positions_by(log.accounts).items()):
        partners: dict[int, Meetings] = defaultdict(dict)
        for edge in edges:
            for other in company.of(edge):
                if log.accounts[other] < account:
                    meetings = partners[log.accounts[other]]
                    meetings.setdefault(log.items[edge], []).append((edge, other))
        for partner, meetings in partners.items():
            if len(meetings) >= min_items:
                yield account, partner, meetings


def evidence(log: Log, groups: Sequence[int]) -> list[int]:
    """The edges on which two members of one group meet. An account in no group has -1."""
    company = Company(log)
    return [
        edge
        for edge, account in enumerate(log.accounts)
        if groups[account] >= 0
        and any(
            log.accounts[other] != account and groups[log.accounts[other]] == groups[account]
            for other in company.of(edge)
        )
    ]
