"""From each account's community to the table of groups, and to what a report shows beside it."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._api.backend import LinkColumns
from tbfc._api.links.discoveries import Tally
from tbfc._api.links.members import count_occasions, distinct_counts, roles_of
from tbfc._api.links.study import Study
from tbfc._input.columns.arrow import arrow_numbers, arrow_table

#: As in a link's score: added to a member's items, so that sharing all of few counts for little.
_SHRINKAGE = 5


class Findings:
    """`links` are those beyond chance, and `evidence` holds the ascending positions of all groups'.

    Groups are numbered from 0 by rank here, and from 1 in the table.
    """

    def __init__(
        self,
        study: Study,
        tally: Tally,
        links: LinkColumns,
        community_of: NDArray[np.int32],
        evidence: NDArray[np.uint32],
    ) -> None:
        self.study, self.tally, self.links = study, tally, links
        self.roles = roles = roles_of(study, community_of, evidence)

        ids = np.flatnonzero(community_of >= 0).astype(np.uint32)
        shares = roles.items[ids] / (roles.all_items[ids] + _SHRINKAGE)
        sizes = np.bincount(community_of[ids])
        # Their mean, discounted as a sample's is: by half for a pair, and little for a crowd.
        scores = np.bincount(community_of[ids], shares) / sizes * ((sizes - 1) / sizes)
        occasions = count_occasions(study, community_of[study.edges.upper[evidence]], evidence)
        scores = scores * (occasions / (occasions + 1))
        best = np.argsort(-scores, kind="stable")
        #: By account, or -1.
        self.group_of = np.append(np.argsort(best), -1)[community_of]

        #: By group; then the leader, and the others by their items.
        self.members = ids[
            np.lexsort((-roles.items[ids], ~roles.is_leader[ids], self.group_of[ids]))
        ]
        groups_of_rows = self.group_of[study.edges.upper[evidence]]
        #: By group, and then by time.
        self.evidence = evidence[np.argsort(groups_of_rows, kind="stable")]
        #: Where each group starts in those two, and the last one ends.
        self.member_starts = _starts(sizes[best])
        self.evidence_starts = _starts(np.bincount(groups_of_rows))
        items = distinct_counts(groups_of_rows, study.edges.lower[evidence], len(sizes))
        self.groups = self._table(items, scores[best], occasions[best])

    def _table(
        self, items: NDArray[np.int64], scores: NDArray[Any], occasions: NDArray[np.int64]
    ) -> "pa.Table":
        study, links, is_leader, count = self.study, self.links, self.roles.is_leader, len(scores)
        groups = self.group_of[links.first]
        inside = (groups >= 0) & (groups == self.group_of[links.second])
        of_leader = inside & (is_leader[links.first] | is_leader[links.second])
        heads = self.members[self.member_starts[:-1]]
        # Each group's number where it has a leader, and null elsewhere.
        led = arrow_numbers(np.arange(count), valid=is_leader[heads])
        starts = arrow_numbers(self.member_starts).cast(pa.int32())
        columns = {
            "group": arrow_numbers(np.arange(1, count + 1)),
            "members": pa.ListArray.from_arrays(starts, study.accounts(self.members)),
            "size": arrow_numbers(np.diff(self.member_starts)),
            "leader": study.accounts(heads).take(led),
            "items": arrow_numbers(items),
            "lag": _medians(groups[inside], links.lag[inside], count),
            "start": study.times(self.evidence[self.evidence_starts[:-1]]),
            "end": study.times(self.evidence[self.evidence_starts[1:] - 1]),
            "score": arrow_numbers(scores.astype(np.float64)),
            "lead": _medians(groups[of_leader], links.lag[of_leader], count),
            "occasions": arrow_numbers(occasions),
        }
        return arrow_table(columns)

    def count_ungrouped(self) -> int:
        """How many accounts have a link beyond chance, but fit no group."""
        is_linked = np.zeros(len(self.group_of), bool)
        is_linked[self.links.first] = is_linked[self.links.second] = True
        return int(np.count_nonzero(is_linked & (self.group_of < 0)))


def _starts(sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.append(0, np.cumsum(sizes))


def _medians(groups: NDArray[Any], values: NDArray[np.float64], count: int) -> "pa.Array":
    """Null for a group that has no value."""
    sizes = np.bincount(groups, minlength=count)
    ordered, starts = np.append(values[np.lexsort((values, groups))], 0), _starts(sizes)[:-1]
    medians = ordered[starts + (sizes - 1) // 2] / 2 + ordered[starts + sizes // 2] / 2
    return arrow_numbers(medians, valid=sizes > 0)
