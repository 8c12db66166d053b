"""The oracle, the reference and every path through the extension give the same counts."""

import inspect
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

import oracle
import tbfc
from support import (
    ALGORITHMS,
    EXAMPLE,
    EXAMPLE_COUNTS,
    MAX,
    MIN,
    all_counts,
    cases,
    count_forced,
    disagreeing,
    ignore_cautions,
    native_counts,
    tie_rules,
)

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


def blocks(order, size):
    """`size` edges for each pair, all of one pair before any of the next."""
    upper, lower = (np.repeat([ord(name[end]) for name in order.split()], size) for end in (0, 1))
    return tbfc.Graph.from_arrays(upper, lower, np.arange(4 * size))


@pytest.mark.parametrize("kind", range(6))
@pytest.mark.parametrize("size", [1290, 1291, 1625, 1626])
@pytest.mark.parametrize("kernel", ["tree", "prefix"])
def test_counts_at_the_edge_of_32_bit_lanes(kind, size, kernel):
    # The checked bound, 2 * size**3, passes 2**32 at 1291; one event's butterflies do at 1626.
    order = " ".join(u + v for u, v, _ in CASES[f"T{kind}"][0])
    counts = count_forced(blocks(order, size), 4 * size, kernel=kernel)
    assert counts == tuple(size**4 * n for n in one(kind))


def test_counts_past_64_bit_lanes():
    size = 2_642_246  # The first whose cube passes 2**64.
    assert tbfc.count(blocks("uv ux wx wv", size), 4 * size) == (0, 0, size**4, 0, 0, 0)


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
