"""The null model keeps what it says, and its expectation is near the shuffles' mean."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import links as brute
from tbfc._api.backend import Arguments, LinkSearch
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._api.links.study import period_bounds
from tbfc.fast._arguments import Switches
from tbfc.fast._backend import NativeBackend
from tbfc.reference.backend import PythonBackend
from tbfc.reference.coordination.chance import Chance
from tbfc.reference.coordination.meetings import Log, linked_pairs

LOG = Log([0, 1, 2, 0, 1, 1, 0, 2, 2], [0, 0, 1, 0, 0, 1, 1, 2, 1], list(range(9)), lag=3)
BOUNDS = [0, 4, 9]


def test_a_shuffle_keeps_each_accounts_edges_in_each_period():
    shuffles = [Chance(LOG, BOUNDS).shuffle(seed) for seed in range(50)]
    assert len({tuple(log.accounts) for log in shuffles}) > 30
    for log in shuffles:
        assert log[1:] == LOG[1:]
        for start, end in pairwise(BOUNDS):
            assert Counter(log.accounts[start:end]) == Counter(LOG.accounts[start:end])


@pytest.mark.parametrize(("accounts", "crowd"), [(12, 3), (12, 12), (4, 12)])
def test_the_expected_items_are_near_the_mean_of_the_shuffles(accounts, crowd):
    edges = range(240)
    log = Log([e % accounts for e in edges], [e // crowd for e in edges], list(edges), lag=crowd)
    chance, items, runs = Chance(log, [0, 120, 240]), [], 20
    for seed in range(runs):
        items += [len(by_item) for _, _, by_item in linked_pairs(chance.shuffle(seed), min_items=1)]
    mean = sum(items) / runs / (accounts * (accounts - 1) / 2)
    assert chance.expected(1, 0) == pytest.approx(mean, rel=0.15)


@given(st.randoms(use_true_random=True), st.integers(0, 30), st.integers(1, 3), st.integers(0, 6))
def test_the_back_ends_agree_on_any_periods(draw, lag, min_items, min_surprise):
    rows = [(draw.randrange(9), draw.randrange(12), draw.randrange(200)) for _ in range(70)]
    rows += [(u + 1, v, t + draw.randrange(3)) for u, v, t in rows if u < 2]
    edges, arguments = EdgeArrays.of(brute.graph_of(rows)), Arguments(lag, "sweep", threads=3)
    bounds = sorted([0, *draw.choices(range(len(rows)), k=draw.randrange(6)), len(rows)])
    search, seeds = LinkSearch(1, lag, bounds, min_items, min_surprise), [draw.getrandbits(64), 0]

    def results(backend):
        links = [column.tolist() for column in backend.best_links(edges, arguments, search)]
        return links, backend.tally_links(edges, arguments, search, seeds)

    expected = results(PythonBackend())
    assert results(NativeBackend()) == results(NativeBackend(Switches(tiny=True))) == expected


def bounds_of(times):
    return period_bounds(
        EdgeArrays.of(brute.graph_of([(t, 0, time) for t, time in enumerate(times)]))
    )


def test_periods_follow_both_the_edges_and_the_time():
    steady = list(range(32_000))
    assert bounds_of(steady) == list(range(0, 32_001, 1000))
    assert len(bounds_of([-(10**12), *steady[1:]])) > 30
    # A burst of half the edges is cut by the time, and not into 16 periods.
    burst = sorted([*range(0, 3_200_000, 200), *range(1_650_000, 1_666_000)])
    assert max(np.diff(bounds_of(burst))) > 15_000


def test_equal_times_stay_in_one_period_and_a_small_log_is_one():
    assert set(bounds_of([row // 700 for row in range(7000)])) <= set(range(0, 7001, 700))
    assert bounds_of([5] * 3000) == [0, 3000]
    assert bounds_of(range(500)) == [0, 500]
