"""`pair_counts` warns when strict ties hide pairs, and only then."""

import re
import warnings
from itertools import combinations, product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tbfc
from support import EXAMPLE, MAX, MIN, ignore_cautions
from support.graphs import cases
from tbfc._api import tied_pairs
from tbfc._api.edge_arrays import EdgeArrays
from tbfc._input.columns import input_warnings

pytestmark = ignore_cautions


def together(accounts, items, start=0):
    """All take each item in the same second, ten seconds after the one before."""
    return [(who, item, start + 10 * at) for at, item in enumerate(items) for who in accounts]


def among_others(rows):
    others = [(f"user{n % 500}", f"item{n % 301}", 7 * n + 1) for n in range(20_000)]
    return tbfc.Graph.from_edges(others + rows)


def hidden(graph, delta, back_end=tbfc, **options):
    """The number of pairs in the warning, or 0 if there is none."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        back_end.pair_counts(graph, delta, top=1, **options)
    found = re.findall(r"hides at least ([\d,]+) pair", "\n".join(str(w.message) for w in caught))
    [number] = found or ["0"]
    return int(number.replace(",", ""))


@pytest.mark.parametrize("items", ["xy", "xyz"])
def test_two_accounts_in_the_same_seconds(back_end, items):
    rows = together("ab", items)
    graph = tbfc.Graph.from_edges(rows)
    with pytest.warns(tbfc.InputWarning, match=r"1 pair of upper .* links \(tbfc links\)") as seen:
        assert len(back_end.pair_counts(graph, 10)) == 0
    assert [warning.filename for warning in seen] == [__file__]
    assert not hidden(graph, 9, back_end)
    assert not hidden(tbfc.Graph.from_edges(rows, ties="row"), 10, back_end)
    swapped = tbfc.Graph.from_edges([(item, who, time) for who, item, time in rows])
    assert hidden(swapped, 10, back_end, layer="lower") == 1


def test_the_command_warns_once(run, write):
    lines = [",".join(map(str, row)) for row in [("user", "item", "time"), *together("ab", "xyz")]]
    status, out, err = run("top", write("\n".join(lines)), "--delta", "60")
    assert (status, err.count("tbfc links")) == (0, 1)
    assert "no butterflies" in out


@pytest.mark.parametrize(
    "rows",
    [
        together("ab", "x"),
        together("ab", "xxx"),
        together("aa", "xyz"),
        together("ab", "x") + together("ac", "y", start=5),
    ],
    ids=["one item", "one item again", "repeated rows", "other partners"],
)
def test_ties_that_cost_no_butterfly(rows):
    assert not hidden(tbfc.Graph.from_edges(rows), 100)


def test_neither_a_third_account_nor_repeated_rows_come_between_a_pair():
    rows = together("ab", "xy") + together("ac", "z", start=5) + together("aa", "w", start=6)
    assert hidden(tbfc.Graph.from_edges(rows), 10) == 1


def test_a_large_log_may_have_stray_coincidences():
    strays = together("ab", "xy") + together("cd", "xy", start=500)
    assert not hidden(among_others(strays), 100)
    assert hidden(among_others(strays + together("ef", "xyz", start=900)), 100) == 3
    assert hidden(among_others(together("abcdefghijklmnopqrst", "xy")), 100) == 190
    assert not hidden(tbfc.read(EXAMPLE), "7d")


def test_a_real_log_of_shared_links(pytestconfig):
    folder = pytestconfig.getoption("--data", None)
    if not (folder and (path := folder / "labelled" / "german.csv.gz").exists()):
        pytest.skip("needs labelled/german.csv.gz in the --data folder")
    assert hidden(tbfc.read(path), "1h") >= 12


@pytest.mark.parametrize("size", [50_000, 300_000])
def test_a_large_crowd_is_not_listed(size):
    def crowds(items):
        item = np.repeat(np.arange(items), size)
        graph = tbfc.Graph.from_arrays(np.tile(np.arange(size), items), item, item)
        tied_pairs.warn_of_tied_pairs(EdgeArrays.of(graph), 1, layer=0)

    with patch.object(tied_pairs, "warn") as warn:
        crowds(1)
        warn.assert_not_called()
        crowds(2)
    assert f"at least {size * (size - 1) // 2:,} pairs" in warn.call_args.args[0]


@pytest.mark.parametrize("last", [MAX, 2**70])
def test_times_that_are_far_apart(last):
    graph = tbfc.Graph.from_edges(together("ab", "x", MIN) + together("ab", "y", last))
    assert (hidden(graph, last - MIN - 1), hidden(graph, last - MIN)) == (0, 1)


@given(
    cases(max_edges=40) | cases(max_edges=200, max_vertices=12),
    st.sampled_from([0, 1]),
    st.sampled_from([2, 1 << 16]),
)
def test_the_number_is_a_lower_bound(case, layer, batch):
    rows, delta = case
    places = {row[layer]: set() for row in rows}
    for row in rows:
        places[row[layer]].add((row[1 - layer], row[2]))
    affected = sum(
        any(v != x and abs(s - t) <= delta for (v, s), (x, t) in product(a & b, repeat=2))
        for a, b in combinations(places.values(), 2)
    )
    with patch.object(tied_pairs, "_BATCH", batch), patch.object(input_warnings, "_BLOCK", 64):
        found = hidden(tbfc.Graph.from_edges(rows), delta, layer=["upper", "lower"][layer])
    assert found <= affected
