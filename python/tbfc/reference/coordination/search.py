"""The best links of a log, and how many are as surprising in its shuffles."""

from collections import Counter
from collections.abc import Iterator

from tbfc._api.backend import LinkSearch
from tbfc._base.progress import Report, within
from tbfc.reference.coordination.chance import Chance
from tbfc.reference.coordination.meetings import Log, Meetings, linked_pairs, positions_by
from tbfc.reference.coordination.score import Activity, Link, describe


def best_links(log: Log, search: LinkSearch, report: Report) -> list[Link]:
    chance, links = Chance(log, search.bounds), []
    activity = {
        account: Activity(account, len({log.items[edge] for edge in edges}), len(edges))
        for account, edges in positions_by(log.accounts).items()
    }
    for a, b, meetings in _with_progress(log, search, report):
        surprise = chance.surprise(a, b, len(meetings))
        if surprise >= search.min_surprise:
            link = describe(log, activity[a], activity[b], meetings, search.scale, search.lag)
            links.append(link._replace(surprise=surprise))
    links.sort(key=lambda link: (-link.score, -link.items, link.first, link.second))
    return links[: search.top]


def tally(log: Log, search: LinkSearch, seeds: list[int], report: Report) -> list[list[int]]:
    """How many links have each surprise: in the real log, and in all shuffles together."""
    chance, real, shuffled = Chance(log, search.bounds), Counter[int](), Counter[int]()
    for done, seed in enumerate([None, *seeds]):
        dealt, counts = (log, real) if seed is None else (chance.shuffle(seed), shuffled)
        step = within(report, done / (1 + len(seeds)), (done + 1) / (1 + len(seeds)))
        for a, b, meetings in _with_progress(dealt, search, step):
            counts[chance.surprise(a, b, len(meetings))] += 1
    return [[counts[s] for s in range(max(counts, default=-1) + 1)] for counts in (real, shuffled)]


def _with_progress(
    log: Log, search: LinkSearch, report: Report
) -> Iterator[tuple[int, int, Meetings]]:
    accounts = max(log.accounts, default=0) + 1
    for account, partner, meetings in linked_pairs(log, search.min_items):
        report(account / accounts)
        yield account, partner, meetings
