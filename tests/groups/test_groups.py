"""`groups` finds planted rings and their leaders, and nothing in a log that has none."""

import _thread
import gzip
import random
import runpy
import statistics
import subprocess
import sys
import threading
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tbfc
from support import ROOT, T0, ignore_cautions
from support.graphs import cases
from support.links import background, graph_of, ring
from support.native import with_switches
from tbfc import Graph, InputError
from tbfc.fast._arguments import Switches

SHARES = ROOT / "examples" / "shares.csv.gz"


def accounts(*numbers):
    return [f"u{number}" for number in numbers]


def leaders_by_members(table):
    return {frozenset(row["members"]): row["leader"] for row in table.to_pylist()}


def test_the_example_is_what_its_script_makes_and_its_rings_are_found():
    script = SHARES.with_name("make_shares.py")
    made = subprocess.check_output([sys.executable, script], text=True)
    assert made == gzip.decompress(SHARES.read_bytes()).decode()
    names = runpy.run_path(str(script))
    rings = zip(names["make"]()[1], names["RINGS"], strict=True)
    expected = {frozenset(members): members[0] if plan[-1] else None for members, plan in rings}
    graph = tbfc.read(SHARES)
    for seed in range(5):
        found = tbfc.groups(graph, tbfc.suggest_lag(graph, seed=seed), seed=seed)
        assert leaders_by_members(found) == expected


@pytest.mark.parametrize("layer", ["upper", "lower"])
def test_a_row_agrees_with_the_links_and_the_evidence(back_end, layer):
    edges = background(3, rows=1200) + ring(accounts(50, 60, 70, 80), 1, joined=0.9)
    edges += ring(accounts(90, 91, 92), 2, is_led=False)
    graph = graph_of(edges if layer == "upper" else [(v, u, t) for u, v, t in edges])
    table = back_end.groups(graph, "2min", layer=layer, seed=1)
    names = ["group", "members", "size", "leader", "items", "lag", "start", "end", "score", "lead"]
    assert table.column_names == [*names, "occasions"]
    assert table["group"].to_pylist() == [1, 2]
    assert table["score"][0].as_py() >= table["score"][1].as_py()
    expected = {frozenset(accounts(50, 60, 70, 80)): "u50", frozenset(accounts(90, 91, 92)): None}
    assert leaders_by_members(table) == expected
    links = back_end.links(graph, "2min", layer=layer, seed=1).to_pylist()
    for row in table.to_pylist():
        members, leader = row["members"], row["leader"]
        rows = back_end.evidence(graph, members, "2min", layer=layer).to_pydict()
        own = [one for one in links if {one["first"], one["second"]} <= {*members}]
        assert max(one["q"] for one in own) <= 0.05
        assert (row["size"], row["items"]) == (len(members), len({*rows["item"]}))
        assert (row["start"], row["end"]) == (min(rows["time"]), max(rows["time"]))
        assert row["lag"] == statistics.median(one["lag"] for one in own)
        led = [one["lag"] for one in own if one["first"] == leader]
        assert row["lead"] == (statistics.median(led) if leader else None)
        assert leader in (None, members[0])
        shared = list({*zip(rows["vertex"], rows["item"], strict=True)})
        shares = [
            sum(u == member for u, _ in shared) / (len({v for u, v, _ in edges if u == member}) + 5)
            for member in members
        ]
        assert row["occasions"] == 1 + sum(b - a > 120 for a, b in pairwise(rows["time"]))
        discount = (1 - 1 / len(members)) * (1 - 1 / (row["occasions"] + 1))
        assert row["score"] == pytest.approx(statistics.mean(shares) * discount)


@ignore_cautions
@settings(max_examples=60)
@given(cases(max_edges=60, max_vertices=9), st.sampled_from(["upper", "lower"]), st.integers(0, 99))
def test_one_seed_gives_one_result_in_each_twin(case, layer, seed):
    edges, lag = case
    graph, options = Graph.from_edges(edges), {"layer": layer, "seed": seed}
    expected = tbfc.reference.groups(graph, lag, fdr=1, shuffles=2, **options)
    members = [member for row in expected["members"].to_pylist() for member in row]
    assert len(members) == len({*members})
    eager = with_switches(tbfc.groups, Switches(tiny=True))
    for ties, threads in [("strict", 1), ("row", 3)]:
        same = Graph.from_edges(edges, ties=ties)
        assert eager(same, lag, fdr=1, shuffles=2, threads=threads, **options) == expected
    assert tbfc.suggest_lag(graph, **options) == tbfc.reference.suggest_lag(graph, **options)


def test_rings_that_share_a_member_stay_apart():
    first, second = accounts(*range(100, 106)), accounts(*range(105, 111))
    edges = background(4) + ring(first, 1) + ring(second, 2)
    found = sorted(map(sorted, tbfc.groups(graph_of(edges), 60, seed=1)["members"].to_pylist()))
    assert found in ([first, second[1:]], [first[:-1], second])


def test_one_owner_who_goes_through_many_accounts_makes_one_group():
    # Each account is within the lag of only the two before it and the two after.
    bots = [f"bot{number:02}" for number in range(16)]
    chain = [(u, v, t + 25 * int(u[3:])) for u, v, t in ring(bots, 1, delay=0)]
    found = tbfc.groups(graph_of(background(4) + chain), 60, seed=1)
    assert leaders_by_members(found) == {frozenset(bots): "bot00"}


def test_a_small_ring_does_not_vanish_into_a_large_one_or_take_in_an_outsider():
    large, small = accounts(*range(100, 140)), accounts(200, 201, 202)
    edges = background(5) + ring(large, 1) + ring(small, 2)
    edges += ring(accounts(100, 200), 3, items=4) + ring(accounts(201, 250), 4, items=4)
    found = leaders_by_members(tbfc.groups(graph_of(edges), 60, seed=1))
    assert found == {frozenset(large): "u100", frozenset(small): "u200"}


def test_the_links_of_a_large_ring_buy_no_false_groups():
    graph = graph_of(background(6) + ring([f"bot{number}" for number in range(60)], 1))
    accepted = [row for row in tbfc.links(graph, "1h", seed=1).to_pylist() if row["q"] <= 0.05]
    assert sum(row["first"].startswith("u") for row in accepted) > 10
    assert tbfc.groups(graph, "1h", seed=1)["size"].to_pylist() == [60]


@pytest.mark.parametrize("size", [3, 8, 25])
def test_a_ring_is_found_in_a_log_that_holds_nothing_else(size):
    members = accounts(*range(size))
    found = tbfc.groups(graph_of(ring(members, 1)), 60, seed=1)
    assert leaders_by_members(found) == {frozenset(members): "u0"}


def test_a_campaign_of_one_hour_is_found():
    bots = [f"bot{number}" for number in range(20)]
    burst = [(u, v, 1_000_000 + int(v[6:]) * 300 + t % 60) for u, v, t in ring(bots, 1)]
    [members] = tbfc.groups(graph_of(background(7) + burst), 60, seed=1)["members"].to_pylist()
    assert sorted(members) == sorted(bots)


@pytest.mark.parametrize(
    ("planted", "leader"),
    [
        (ring("ab", 1), "a"),
        (ring("ab", 1, items=4), None),
        (ring("abcde", 1, delay=0), None),
        (ring("abcde", 1, is_led=False, items=40), None),
        (ring("ab", 1, items=30) + ring("ba", 2, items=20), None),
        (ring("abcdefgh", 1, joined=0.7), "a"),
        # One basket, and then another with the same items.
        ([(u, f"x{n}", 40 * (u == "b") + n) for u in "ab" for n in range(20)], None),
        # The same items in turn, at the same speed.
        ([(u, f"x{n}", 2 * n + (u == "b")) for u in "ab" for n in range(20)], "a"),
        # The same four items again and again.
        ([(u, int(v[6:]) % 4, t) for u, v, t in ring("ab", 1, items=20)], "a"),
    ],
)
def test_who_leads(planted, leader):
    edges = [(u, str(v), t) for u, v, t in background(8) + planted]
    assert tbfc.groups(graph_of(edges), 60, seed=1)["leader"].to_pylist() == [leader]


def test_a_member_that_repeats_itself_does_not_lead_by_that():
    leaders = []
    for seed in range(20):
        members = ["a"] * 8 + ["b", "c", "d"]
        edges = background(8) + ring(members, seed, delay=55, is_led=False, items=20)
        leaders += tbfc.groups(graph_of(edges), 60, seed=1)["leader"].to_pylist()[:1]
    assert len(leaders) == 20
    assert leaders.count(None) >= 18


@pytest.mark.parametrize("options", [{"fdr": 0.01}, {"shuffles": 3}])
def test_one_clear_ring_passes_a_stricter_test(options):
    graph = graph_of(background(2) + ring("abcdefgh", 1))
    assert tbfc.groups(graph, 60, seed=1, **options)["size"].to_pylist() == [8]


def test_times_that_python_cannot_hold_are_text_in_networkx():
    upper, lower, seconds = zip(*T0, strict=True)
    times = np.datetime64("12000-01-01", "s") + np.array(seconds)
    links = tbfc.links(Graph.from_arrays(upper, lower, times), 1, shuffles=0)
    assert tbfc.to_networkx(links)["ann"]["bob"]["end"] == "12000-01-01 00:00:04"


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_too_many_links_for_the_memory_are_an_error_and_no_abort():
    script = """
import resource, numpy as np, tbfc
edge = np.arange(1500 * 8)
graph = tbfc.Graph.from_arrays(edge // 8, edge % 8, edge % 8, ties="row")
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 270 * 2**20,) * 2)
try:
    tbfc.groups(graph, 0, fdr=1, shuffles=1, threads=1)
except MemoryError:
    print("no room")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "no room\n"


def test_logs_without_rings_seldom_have_a_group():
    alarms = 0
    for seed in range(40):
        edges = background(seed) + ring(accounts(*range(10)), seed)
        dealt = random.Random(seed).sample([u for u, _, _ in edges], len(edges))
        graph = graph_of([(u, v, t) for u, (_, v, t) in zip(dealt, edges, strict=True)])
        alarms += len(tbfc.groups(graph, tbfc.suggest_lag(graph, seed=seed), seed=seed)) > 0
    assert alarms <= 4


@pytest.mark.parametrize(
    "options", [{"fdr": 0}, {"fdr": 5}, {"fdr": "0.1"}, {"fdr": float("nan")}, {"shuffles": 0}]
)
def test_wrong_arguments_are_refused(back_end, options):
    with pytest.raises(InputError, match=f"{next(iter(options))} must be"):
        back_end.groups(Graph.from_edges(T0), 5, **options)


def test_to_networkx_takes_links_and_groups():
    graph = graph_of(background(9) + ring("abc", 1))
    links, groups = tbfc.links(graph, "1h", shuffles=0), tbfc.groups(graph, "1h", seed=1)
    network = tbfc.to_networkx(links, groups=groups)
    assert network.number_of_edges() == len(links)
    assert network["a"]["b"]["weight"] == network["a"]["b"]["score"]
    assert (network["a"]["b"]["led"], "q" in network["a"]["b"]) == (12, False)
    assert [network.nodes[node] for node in ("a", "b", "u0")] == [
        {"group": 1, "leader": True},
        {"group": 1, "leader": False},
        {"group": 0, "leader": False},
    ]
    with pytest.raises(InputError, match="a table from groups"):
        tbfc.to_networkx(links, groups=links)


@pytest.mark.parametrize("name", ["links", "groups", "suggest_lag"])
def test_progress_rises_to_one(back_end, name):
    graph, shares = graph_of(background(1, rows=200) + ring("abc", 1)), []
    arguments = () if name == "suggest_lag" else ("1h",)
    call = getattr(back_end, name)
    assert call(graph, *arguments, seed=1, progress=shares.append) == call(
        graph, *arguments, seed=1
    )
    assert all(0 <= a <= b for a, b in pairwise(shares))
    assert shares[-1] == 1
    assert back_end is tbfc.fast or len({*shares}) > 5


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("shuffles", [0, 20])
def test_ctrl_c_stops_links_that_would_take_an_hour(shuffles, threads):
    edge, shares = np.arange(1_500_000), []
    graph = Graph.from_arrays(edge // 3, edge % 3, edge % 3, ties="row")
    threading.Timer(0.7, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        tbfc.links(graph, 0, top=1, shuffles=shuffles, threads=threads, progress=shares.append)
    assert max(shares, default=0) < 0.5
