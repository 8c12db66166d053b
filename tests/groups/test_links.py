"""`links` and `evidence` equal a brute force, in both twins."""

import math
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import tbfc
from support import T0, ignore_cautions
from support import links as brute
from support.graphs import cases, tie_rules
from support.native import with_switches
from tbfc import Graph, InputError
from tbfc.fast._arguments import Switches

pytestmark = ignore_cautions
layers = st.sampled_from(["upper", "lower"])
eager_links = with_switches(tbfc.links, Switches(tiny=True))
COLUMNS = ["first", "second", "items", "led", "followed", "lag", "start", "end", "score", "q"]


def by_pair(table):
    """As the brute force gives them."""
    rows = {}
    for row in table.to_pylist():
        first, second, _ = row.pop("first"), row.pop("second"), row.pop("q")
        assert row["led"] >= row["followed"]
        if first > second:
            first, second, row["led"], row["followed"] = second, first, row["followed"], row["led"]
        rows[first, second] = row | {name: int(row[name]) for name in ("start", "end")}
    assert len(rows) == len(table)
    return rows


@given(cases(max_edges=24), tie_rules, layers, st.integers(1, 3))
def test_links_equal_a_brute_force(case, ties, layer, min_items):
    edges, lag = case
    graph = Graph.from_edges(edges, ties=ties)
    expected = brute.links(brute.seen_from(edges, layer), lag, min_items)
    for row in expected.values():
        row["score"] = pytest.approx(row["score"], rel=1e-12)
    for links in (tbfc.reference.links, tbfc.links, eager_links):
        table = links(graph, lag, layer=layer, min_items=min_items, shuffles=0, threads=3)
        assert table.column_names == COLUMNS
        assert by_pair(table) == expected
        assert all(a >= b for a, b in pairwise(table["score"].to_pylist()))
        assert table["q"].null_count == len(table)


@given(cases(max_edges=60, max_vertices=9), layers, st.integers(1, 3), st.integers(0, 2**70))
def test_one_seed_gives_one_table_in_each_twin_tie_rule_and_top(case, layer, min_items, seed):
    edges, lag = case
    options = {"layer": layer, "min_items": min_items, "shuffles": 3, "seed": seed}
    expected = tbfc.reference.links(Graph.from_edges(edges), lag, **options)
    for ties, threads, top in [("strict", 1, None), ("row", 4, None), ("row", 2, 1), ("row", 1, 5)]:
        graph = Graph.from_edges(edges, ties=ties)
        for links in (tbfc.links, eager_links):
            assert links(graph, lag, threads=threads, top=top, **options) == expected[:top]


@pytest.mark.parametrize("lag", ["10min", "2d"])
def test_the_twins_agree_on_a_log_of_several_periods(lag):
    graph = brute.graph_of(brute.background(1, rows=1500, accounts=60) + brute.ring("abc", 1))
    expected = tbfc.reference.links(graph, lag, shuffles=4, seed=5)
    assert len(set(expected["q"].to_pylist())) > 1
    for threads in (1, 3):
        assert eager_links(graph, lag, shuffles=4, seed=5, threads=threads) == expected
    assert tbfc.links(graph, lag, shuffles=4, seed=6) != expected


@given(cases(max_edges=24), tie_rules, layers, st.sets(st.integers(0, 4), min_size=2))
def test_evidence_equals_a_brute_force(case, ties, layer, members):
    (edges, lag), seen = case, brute.seen_from(case[0], layer)
    members &= {account for account, _, _ in seen}
    assume(len(members) > 1)
    rows = sorted(brute.evidence_rows(seen, members, lag), key=lambda row: (seen[row][2], row))
    for twin in (tbfc.reference, tbfc.fast):
        table = twin.evidence(Graph.from_edges(edges, ties=ties), members, lag, layer=layer)
        assert table.column_names == ["item", "vertex", "time", "row"]
        found = [(r["vertex"], r["item"], int(r["time"]), r["row"]) for r in table.to_pylist()]
        assert found == [(*seen[row], row) for row in rows]


others = st.tuples(
    st.sampled_from([-1, -2]),
    st.integers(-1, 4),
    st.integers(-(2**65), 2**65) | st.decimals(-100, 100, places=25),
)


@given(cases(max_edges=24), st.lists(others, min_size=1, max_size=3), st.booleans())
def test_rows_of_other_accounts_change_no_score(case, added, is_fraction):
    edges, lag = case
    lag = lag + Decimal("0.5") if is_fraction else lag

    def scores(twin, rows):
        table = twin.links(Graph.from_edges(rows), lag, shuffles=0).to_pylist()
        pairs = ((frozenset([row["first"], row["second"]]), row["score"]) for row in table)
        return {pair: score for pair, score in pairs if min(pair) >= 0}

    for twin in (tbfc.reference, tbfc.fast):
        assert scores(twin, added + edges) == scores(twin, edges)


def test_a_link_worked_by_hand(back_end):
    ann = [("ann", "x", 0), ("ann", "y", 1000), ("ann", "y", 1030), ("ann", "z", 2000)]
    bob = [("bob", "x", 10), ("bob", "y", 1020), ("bob", "z", 2000), ("bob", "w", 2001)]
    [row] = back_end.links(Graph.from_edges(ann + bob), 20, shuffles=0).to_pylist()
    overlap = (3 / 8 * 3 / 9 * 4 / 9 * 3 / 9) ** 0.25
    assert row.pop("score") == pytest.approx(overlap * 3 / 4 / 1.5)
    assert list(row.values()) == ["ann", "bob", 3, 1, 1, 10.0, 0, 2000, None]


def test_the_same_second_and_items_far_apart_make_a_link_but_no_butterfly(back_end):
    graph = Graph.from_edges(
        [(a, day, day * 86400) for a in "ab" for day in range(5)], time_unit="s"
    )
    assert tbfc.count(graph, "1h").total == 0
    [row] = back_end.links(graph, 0, shuffles=0).to_pylist()
    assert (row["items"], row["led"], row["followed"], row["lag"]) == (5, 0, 0, 0)


@pytest.mark.parametrize("lag", ["90s", "1.5min", 90, 90.0, timedelta(seconds=90), "inf", math.inf])
def test_a_lag_takes_the_forms_of_delta_and_times_come_back_as_given(back_end, lag):
    start = datetime(2024, 1, 1, tzinfo=timezone.utc)
    edges = [(u, v, start + timedelta(seconds=90 * t)) for u, v, t in T0]
    [row] = back_end.links(Graph.from_edges(edges), lag, shuffles=0).to_pylist()
    assert (row["lag"], row["start"], row["end"]) == (90, edges[0][2], edges[-1][2])


def test_gaps_too_large_for_a_float_are_the_largest(back_end):
    edges = [(u, v, Decimal(f"{t}e390")) for u, v, t in T0]
    [row] = back_end.links(Graph.from_edges(edges), "2e390", shuffles=0).to_pylist()
    assert row["lag"] == np.finfo(float).max
    assert 0 < row["score"] < 1


def test_an_empty_graph_has_empty_tables(back_end):
    graph = Graph.from_edges([])
    assert back_end.links(graph, "1h").column_names == COLUMNS
    assert len(back_end.links(graph, 5)) == len(back_end.groups(graph, "1h")) == 0
    assert not back_end.suggest_lag(graph).beyond_chance


def test_one_crowded_item_is_not_scanned():
    # Scanning it would take 22 times 10**11 steps.
    crowd = np.arange(300_000)
    upper = np.concatenate([crowd, crowd])
    lower = np.concatenate([np.zeros_like(crowd), 1 + crowd // 2])
    times = np.concatenate([crowd % 60, 1000 + crowd // 2 * 100])
    table = tbfc.links(Graph.from_arrays(upper, lower, times, ties="row"), 60, seed=1)
    assert len(table) == 150_000
    assert set(table["items"].to_pylist()) == {2}


def test_q_is_small_for_a_ring_and_large_for_the_rest():
    table = tbfc.links(brute.graph_of(brute.background(2) + brute.ring("abcd", 2)), "1h", seed=1)
    q = {True: [], False: []}
    for row in table.to_pylist():
        q[row["first"] in "abcd"].append(row["q"])
    assert q[True] == [1 / (20 * 6)] * 6
    assert len(q[False]) > 100
    assert np.median(q[False]) > 0.8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lag": -1}, "lag must not be negative"),
        ({"lag": "soon"}, "cannot read lag 'soon'"),
        ({"lag": None}, "cannot read lag None"),
        ({"lag": "1h"}, "lag is a duration, but the times are numbers of unknown unit"),
        ({"layer": "left"}, "unknown layer"),
        ({"top": 0}, "top must be"),
        ({"min_items": 0}, "min_items must be"),
        ({"shuffles": -1}, "shuffles must be"),
        ({"shuffles": 10**30}, "shuffles must be at most"),
        ({"seed": -1}, "seed must be"),
        ({"threads": 0}, "threads must be"),
        ({"graph": "log.csv"}, "expected a tbfc.Graph"),
    ],
)
def test_wrong_arguments_are_refused(back_end, options, message):
    with pytest.raises(InputError, match=message):
        back_end.links(**{"graph": Graph.from_edges(T0), "lag": 5} | options)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ("ann", "members must be a list of labels"),
        (["ann", "ann"], "two different vertices or more, not 1"),
        (["ann", "cat"], "no upper vertex 'cat'"),
        (["ann", "tea"], "it is in the lower layer"),
        (["ann", ["bob"]], "no upper vertex"),
    ],
)
def test_wrong_members_are_refused(back_end, members, message):
    with pytest.raises(InputError, match=message):
        back_end.evidence(Graph.from_edges(T0), members, 5)


@pytest.mark.parametrize("labels", [("ann", "bob"), (7, 8), ((1, 2), "7")])
def test_evidence_takes_the_labels_that_a_table_gives(back_end, labels):
    graph = Graph.from_edges([(labels[u == "bob"], v, t) for u, v, t in T0])
    table = back_end.links(graph, 1, shuffles=0)
    scalars = [table["first"][0], table["second"][0]]
    for members in (labels, scalars, pa.array([scalar.as_py() for scalar in scalars])):
        assert back_end.evidence(graph, members, 1)["row"].to_pylist() == [0, 1, 2, 3]


def test_members_that_a_table_spells_alike_are_not_taken_for_one():
    graph = Graph.from_edges([(label, "x", 1) for label in (0, "0", 1)])
    assert len(tbfc.evidence(graph, [0, "0", 1], 0)) == 3
    assert len(tbfc.evidence(graph, [0, np.int64(0), pa.scalar(0), 1], 0)) == 2
    with pytest.raises(InputError, match="spellings of one label"):
        tbfc.evidence(graph, ["0", "'0'", "1"], 0)
