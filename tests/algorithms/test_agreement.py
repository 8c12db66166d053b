"""The oracle, the reference and every path through the extension give the same counts."""

import inspect
import math
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings

import tbfc
from support import ALGORITHMS, EXAMPLE, EXAMPLE_COUNTS, MAX, MIN, ignore_cautions, oracle
from support.graphs import blocks, cases, tie_rules
from support.native import KERNELS, all_counts, count_forced, disagreeing, native_counts

NONE = (0, 0, 0, 0, 0, 0)


def one(kind):
    return tuple(int(kind == other) for other in range(6))


def edges(order, times=None):
    """Edges from text such as "uv wv ux wx"."""
    names = order.split()
    return [(u, v, t) for (u, v), t in zip(names, times or range(len(names)), strict=True)]


# name: (edges, delta, counts under "strict", counts under "row")
CASES = {
    "empty": ([], 5, NONE, NONE),
    "one edge": (edges("uv"), 5, NONE, NONE),
    "T0": (edges("uv wv ux wx"), 3, one(0), one(0)),
    "T1": (edges("uv ux wv wx"), 3, one(1), one(1)),
    "T2": (edges("uv ux wx wv"), 3, one(2), one(2)),
    "T3": (edges("uv wv wx ux"), 3, one(3), one(3)),
    "T4": (edges("uv wx wv ux"), 3, one(4), one(4)),
    "T5": (edges("uv wx ux wv"), 3, one(5), one(5)),
    "one tick too long": (edges("uv wv ux wx"), 2, NONE, NONE),
    "one lower vertex": (edges("uv wv uv wv uv wv"), 9, NONE, NONE),
    "one upper vertex": (edges("uv ux uv ux uv ux"), 9, NONE, NONE),
    "a path": (edges("uv wv wx zx zy"), 9, NONE, NONE),
    "first two tied": (edges("uv wv ux wx", [0, 0, 1, 2]), 2, NONE, one(0)),
    "middle two tied": (edges("uv wv ux wx", [0, 1, 1, 2]), 2, NONE, one(0)),
    "last two tied": (edges("uv ux wx wv", [0, 1, 2, 2]), 2, NONE, one(2)),
    "all tied, delta zero": (edges("uv wx wv ux", [7, 7, 7, 7]), 0, NONE, one(4)),
    "a row twice": (edges("uv uv wv ux wx", [0, 0, 1, 2, 3]), 3, (2, *NONE[1:]), (2, *NONE[1:])),
    "rows out of order": (edges("wx ux wv uv", [3, 2, 1, 0]), 3, one(0), one(0)),
    "same labels in both layers": (edges("aa ba ab bb"), 3, one(0), one(0)),
    "negative times": (edges("uv wx ux wv", [-9, -8, -7, -6]), 3, one(5), one(5)),
    "past 32 bits": (edges("uv wv ux wx", [0, 1, 2, 2**32 + 3]), 3, NONE, NONE),
    "all of 64 bits": (edges("uv wv ux wx", [MIN, -1, 0, MAX]), 2**64 - 1, one(0), one(0)),
    "all but one tick": (edges("uv wv ux wx", [MIN, -1, 0, MAX]), 2**64 - 2, NONE, NONE),
    "signed and unsigned": (edges("uv wv ux wx", [-1, 0, 1, 2**64 - 1]), 2**64, one(0), one(0)),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("ties", ["strict", "row"])
def test_named_case(name, ties):
    rows, delta, strict, row = CASES[name]
    expected = strict if ties == "strict" else row
    assert oracle.count(rows, delta, ties) == expected
    graph = tbfc.Graph.from_edges(rows, ties=ties)
    assert disagreeing(all_counts(graph, delta), expected) == {}


@given(cases(), tie_rules)
def test_every_path_equals_the_oracle(case, ties):
    rows, delta = case
    graph = tbfc.Graph.from_edges(rows, ties=ties)
    assert disagreeing(all_counts(graph, delta), oracle.count(rows, delta, ties)) == {}


@ignore_cautions
@settings(max_examples=settings().max_examples // 4)
@given(cases(max_edges=150, max_vertices=24), tie_rules)
def test_every_native_path_equals_the_reference_on_larger_graphs(case, ties):
    rows, delta = case
    graph = tbfc.Graph.from_edges(rows, ties=ties)
    expected = tbfc.reference.count(graph, delta, algorithm="tbc++")
    assert tbfc.reference.count(graph, delta, algorithm="sweep") == expected
    assert disagreeing(native_counts(graph, delta), expected) == {}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("threads", [None, 1, 3])
def test_example(algorithm, threads):
    graph = tbfc.read(EXAMPLE)
    assert tbfc.count(graph, "1d", algorithm=algorithm, threads=threads) == EXAMPLE_COUNTS


def test_example_on_the_reference():
    assert tbfc.reference.count(tbfc.read(EXAMPLE), "1d") == EXAMPLE_COUNTS


@pytest.mark.parametrize("kind", range(6))
@pytest.mark.parametrize(
    ("kernel", "sizes"),
    [
        # A window of 2**16 - 1 wedges, then 2**16, and a wedge that meets 2**16 others.
        ("tree", (1, 1, 217, 302)),
        ("tree", (1, 1, 255, 257)),
        ("tree", (1, 1, 256, 256)),
        # A sum of counts just under 2**32, and at it.
        ("prefix", (1, 1, 65535, 65535)),
        ("prefix", (1, 1, 65536, 65536)),
        # Just under 2**32 wedges, and just over.
        ("prefix", (46340,) * 4),
        ("prefix", (46341,) * 4),
        # Just under 2**17 wedges, which make just under 2**32 pairs, and 2**17.
        ("snapshots", (255, 257, 256, 256)),
        ("snapshots", (256,) * 4),
        # The longest run, and one that must be cut. Just under 2**64 mixed pairs, and 2**64.
        ("tree", (1, 1, 65535, 65536)),
        ("split", (65535, 65536, 65536, 65536)),
        ("split", (65536,) * 4),
    ],
)
def test_counts_where_a_narrow_lane_would_overflow(kind, kernel, sizes):
    for arranged in set(permutations(sizes)):
        counts = count_forced(blocks(kind, arranged), sum(sizes), kernel=kernel)
        assert counts == tuple(math.prod(sizes) * n for n in one(kind))


@pytest.mark.parametrize("middles", [255, 257, 700, 1500, 1501, 2177])
@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("width", [32, 64])
def test_a_pair_with_many_live_middles(middles, kernel, width):
    # The tallies of all_pairs would overflow from 256 on and from 1500, and then its batch would.
    # From 1501 on, the events are too many for snapshots.
    edges = np.arange(2 * middles)
    graph = tbfc.Graph.from_arrays(edges % 2, edges // 2, edges)
    counts = count_forced(graph, math.inf, kernel=kernel, min_width=width)
    assert counts == (math.comb(middles, 2), 0, 0, 0, 0, 0)


@pytest.mark.parametrize("threads", [1, 5])
def test_two_hubs_with_more_events_than_five_levels_hold(threads):
    middles = 2**19 + 1
    lower = np.concatenate([np.arange(middles), np.arange(middles)[::-1]])
    graph = tbfc.Graph.from_arrays(np.repeat([0, 1], middles), lower, np.arange(2 * middles))
    assert tbfc.count(graph, math.inf, threads=threads) == (0, 0, math.comb(middles, 2), 0, 0, 0)


def test_one_event_starts_more_than_64_bits_hold():
    size = 2_642_246  # The first whose cube passes 2**64.
    assert tbfc.count(blocks(2, [size] * 4), 4 * size) == (0, 0, size**4, 0, 0, 0)


def test_total_past_64_bits():
    size = 120_000
    upper, lower = np.repeat(list(product([0, 1], [0, 1])), size, axis=0).T
    times = np.random.default_rng(1).permutation(4 * size)
    counts = tbfc.count(tbfc.Graph.from_arrays(upper, lower, times), 4 * size)
    assert counts.total == size**4 > 2**64
    assert {type(count) for count in counts} == {int}


def test_the_twins_have_the_same_signatures():
    assert tbfc.fast.__all__ == tbfc.reference.__all__
    for name in tbfc.fast.__all__:
        fast, reference = getattr(tbfc.fast, name), getattr(tbfc.reference, name)
        assert inspect.signature(fast) == inspect.signature(reference)
        assert getattr(tbfc, name) is fast
        if isinstance(fast, type):
            assert dir(fast) == dir(reference)
