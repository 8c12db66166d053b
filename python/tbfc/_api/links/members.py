"""What each member of a group does in it, and who leads.

A *round* is a run of a group's evidence on one item, each edge within the lag of the next. If
nobody leads, each of a round's edges is as likely as any other to come first. Rounds that overlap
are one trial between them: whoever fills a basket first is first on all of its items.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbfc._api.links.study import Study
from tbfc._base.timeline import Ticks, gaps_between
from tbfc._input.columns.edges import paired, starts_of_runs

#: How often a group in which nobody leads may be given a leader.
_FALSE_LEADERS = 0.05


class Rounds(NamedTuple):
    """For each edge of the evidence."""

    numbers: NDArray[np.int64]
    #: The ticks since its round began.
    delays: Ticks


class Roles(NamedTuple):
    """By account. All but those of members are zero."""

    #: Its distinct items in the evidence, and in the whole log.
    items: NDArray[np.int64]
    all_items: NDArray[np.int64]
    #: The rounds that it takes part in, and those in which it alone is the first.
    rounds: NDArray[np.int64]
    led: NDArray[np.int64]
    is_leader: NDArray[np.bool_]


def distinct_counts(keys: NDArray[Any], values: NDArray[Any], size: int) -> NDArray[np.int64]:
    """For each key below `size`, how many distinct values it has."""
    return np.bincount(distinct_pairs(keys, values)[0], minlength=size)


def distinct_pairs(a: NDArray[Any], b: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    pairs = np.sort(paired(a, b))
    pairs = pairs[starts_of_runs(pairs)]
    return pairs >> 32, pairs & 0xFFFFFFFF


def _starts_of_bursts(study: Study, keys: NDArray[Any], positions: NDArray[Any]) -> NDArray[Any]:
    """Where the key changes, or more than the lag has passed."""
    ticks, is_new = study.edges.ticks[study.edges.order[positions]], starts_of_runs(keys)
    is_new[1:] |= gaps_between(ticks[:-1], ticks[1:]) > study.ticks
    return is_new


def rounds_of(study: Study, group_of: NDArray[Any], evidence: NDArray[np.uint32]) -> Rounds:
    """`evidence` holds positions, each group's ascending."""
    edges = study.edges
    keys = paired(group_of[edges.upper[evidence]], edges.lower[evidence])
    by_item = np.argsort(keys, kind="stable")
    ticks = edges.ticks[edges.order[evidence[by_item]]]
    is_new = _starts_of_bursts(study, keys[by_item], evidence[by_item])
    numbers, places = np.cumsum(is_new) - 1, np.argsort(by_item)
    return Rounds(numbers[places], gaps_between(ticks[is_new][numbers], ticks)[places])


def roles_of(study: Study, group_of: NDArray[np.int32], evidence: NDArray[np.uint32]) -> Roles:
    edges, size = study.edges, len(group_of)
    own, accounts = group_of[edges.upper] >= 0, edges.upper[evidence]
    all_items = distinct_counts(edges.upper[own], edges.lower[own], size)
    items = distinct_counts(accounts, edges.lower[evidence], size)

    round_of, delays = rounds_of(study, group_of, evidence)
    rounds, members = distinct_pairs(round_of, accounts)
    is_early = delays == 0
    early_rounds, early = distinct_pairs(round_of[is_early], accounts[is_early])
    is_alone = np.bincount(early_rounds)[early_rounds] == 1
    joined, led, tied = (
        np.bincount(ids, minlength=size) for ids in (members, early[is_alone], early[~is_alone])
    )
    divisor = np.maximum(joined, 1)
    chances = np.bincount(accounts, 1 / np.bincount(round_of)[round_of], size) / divisor
    apart = _independence(group_of[accounts], round_of)[rounds]
    worth = np.bincount(members, apart, size) / divisor
    leaders = _leaders(group_of, led, joined - tied, worth, chances)
    return Roles(items, all_items, joined, led, leaders)


def _independence(groups: NDArray[np.int32], round_of: NDArray[np.int64]) -> NDArray[np.floating]:
    """For each round, one over the number of its group's rounds that it overlaps, with itself."""
    in_turn = round_of[np.argsort(groups, kind="stable")]
    starts = np.unique(in_turn, return_index=True)[1]
    ends = len(in_turn) - 1 - np.unique(in_turn[::-1], return_index=True)[1]
    begun = np.searchsorted(np.sort(starts), ends, side="right")
    return 1 / (begun - np.searchsorted(np.sort(ends), starts))


def count_occasions(
    study: Study, groups: NDArray[np.int32], evidence: NDArray[np.uint32]
) -> NDArray[np.int64]:
    """For each group, the runs of its evidence in which each edge is within the lag of the next."""
    order = np.argsort(groups, kind="stable")
    return np.bincount(groups[order][_starts_of_bursts(study, groups[order], evidence[order])])


def _leaders(
    group_of: NDArray[np.int32],
    led: NDArray[np.int64],
    trials: NDArray[np.int64],
    worth: NDArray[np.floating],
    chances: NDArray[np.floating],
) -> NDArray[np.bool_]:
    """A leader comes first at least halfway from chance to always, and too often for luck.

    A round that a member starts in a tie says nothing of it, and is no trial. Each other is
    `worth` a trial or less. Luck is Chernoff's bound on the binomial tail, times the number of
    members that could have had it.
    """
    ids = np.flatnonzero((led > 0) & (2 * led >= trials * (1 + chances)))
    groups, share, chance = group_of[ids], led[ids] / trials[ids], chances[ids]
    missed = (1 - share) * np.log(np.where(share < 1, 1 - share, 1) / (1 - chance))
    luck = -trials[ids] * worth[ids] * (share * np.log(share / chance) + missed)
    luck += np.log(np.bincount(group_of[group_of >= 0])[groups])
    order = np.lexsort((luck, groups))
    best = order[starts_of_runs(groups[order])]
    is_leader = np.zeros(len(group_of), bool)
    is_leader[ids[best[luck[best] <= np.log(_FALSE_LEADERS)]]] = True
    return is_leader
