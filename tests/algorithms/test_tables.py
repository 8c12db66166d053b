"""`vertex_counts` and `pair_counts` equal the tally of the oracle's list, on every path."""

import math
import random
import subprocess
import sys
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import polars
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tbfc
from support import EXAMPLE, EXAMPLE_COUNTS, T0, ignore_cautions, oracle
from support.graphs import blocks, cases, tie_rules
from support.native import KERNELS, PATHS, forced
from tbfc._api.tables import vertex_table
from tbfc._base.timeline import decimal_text
from tbfc.fast._arguments import Switches
from tbfc.reference.activity import squared_norm
from tbfc.reference.backend import count_columns
from tbfc.reference.graph import TemporalGraph, Vertex

TYPES = list(tbfc.Counts._fields)
LAYERS = ["upper", "lower"]
layers = st.sampled_from(LAYERS)


def as_dict(table):
    """The six counts of each row that has any, by its labels."""
    rows = {}
    for row in table.to_pylist():
        counts = [row[name] for name in TYPES]
        assert row["total"] == sum(counts)
        key = row["vertex"] if "vertex" in row else (row["first"], row["second"])
        assert key not in rows
        rows[key] = counts
    return {key: counts for key, counts in rows.items() if any(counts)}


def tally(rows, delta, ties, layer):
    end = LAYERS.index(layer)
    vertices, pairs = defaultdict(lambda: [0] * 6), defaultdict(lambda: [0] * 6)
    for kind, four in oracle.butterflies(rows, delta, ties):
        pair = tuple(dict.fromkeys(rows[row][end] for row in four))
        for counts in (pairs[pair], vertices[pair[0]], vertices[pair[1]]):
            counts[kind] += 1
    return vertices, pairs


def sums(table):
    return tuple(sum(table[name].to_pylist()) for name in TYPES)


@ignore_cautions
@given(cases(), tie_rules, layers)
def test_the_tables_equal_the_tally_of_the_oracle(case, ties, layer):
    rows, delta = case
    graph = tbfc.Graph.from_edges(rows, ties=ties)
    vertices = tbfc.reference.vertex_counts(graph, delta, layer=layer)
    pairs = tbfc.reference.pair_counts(graph, delta, layer=layer)
    assert (as_dict(vertices), as_dict(pairs)) == tally(rows, delta, ties, layer)
    assert len(pairs) == len(as_dict(pairs))
    assert set(vertices["vertex"].to_pylist()) == {row[LAYERS.index(layer)] for row in rows}
    counts = tbfc.count(graph, delta)
    assert (sums(pairs), sums(vertices)) == (counts, tuple(2 * count for count in counts))
    for table in (vertices, pairs):
        assert table["total"].to_pylist() == sorted(table["total"].to_pylist(), reverse=True)
    assert tbfc.vertex_counts(graph, delta, layer=layer) == vertices
    assert tbfc.pair_counts(graph, delta, layer=layer) == pairs


@ignore_cautions
@settings(max_examples=settings().max_examples // 4)
@given(cases(max_edges=40) | cases(max_edges=150, max_vertices=24), tie_rules, layers)
def test_every_native_path_equals_the_reference(case, ties, layer):
    rows, delta = case
    graph = tbfc.Graph.from_edges(rows, ties=ties)
    for name in ("vertex_counts", "pair_counts"):
        expected = getattr(tbfc.reference, name)(graph, delta, layer=layer)
        for path in PATHS:
            assert forced(path, getattr(tbfc, name), graph, delta, layer=layer) == expected, path


@ignore_cautions
@settings(max_examples=settings().max_examples // 4)
@given(
    cases(max_edges=120, max_vertices=12),
    layers,
    st.sampled_from(["total", "score"]) | st.sets(st.integers(0, 5), min_size=1),
    st.integers(1, 12),
)
def test_top_is_the_head_of_the_whole_ranking(case, layer, by, top):
    graph, options = tbfc.Graph.from_edges(case[0]), {"layer": layer, "by": by}
    whole = tbfc.reference.pair_counts(graph, case[1], **options)
    names = [by] if isinstance(by, str) else [TYPES[kind] for kind in by]
    measures = [sum(row[name] for name in names) for row in whole.to_pylist()]
    assert measures == sorted(measures, reverse=True)
    assert as_dict(whole) == as_dict(tbfc.pair_counts(graph, case[1], layer=layer))
    assert tbfc.reference.pair_counts(graph, case[1], top=top, **options) == whole[:top]
    for path in (Switches(), Switches(tiny=True)):
        assert forced(path, tbfc.pair_counts, graph, case[1], top=top, **options) == whole[:top]


@ignore_cautions
@pytest.mark.parametrize(
    ("edges", "sizes", "moments", "delta"),
    [
        (3_000, (3, 12), 4_000, 300),
        (7_000, (2, 700), 30_000, 5_000),
        (5_000, (2, 900), 2_000, 1_500),
        (3_000, (5, 9), 40, 6),
        (20_000, (6, 300), 100_000, 400),
        (60_000, (30, 40_000), 5_000, 100),
    ],
    ids=["repeats", "four levels", "many lanes", "many ties", "shared lanes", "slabs"],
)
@pytest.mark.parametrize("layer", LAYERS)
def test_the_kernels_agree_on_long_and_on_wide_pairs(edges, sizes, moments, delta, layer):
    random = np.random.default_rng(edges)
    columns = [random.integers(size, size=edges) for size in (*sizes, moments)]
    graph = tbfc.Graph.from_arrays(*columns)
    paths = [Switches(kernel) for kernel in (None, *KERNELS)]
    vertices, *others = (forced(p, tbfc.vertex_counts, graph, delta, layer=layer) for p in paths)
    assert all(other == vertices for other in others)
    assert tbfc.vertex_counts(graph, delta, layer=layer, threads=3) == vertices
    counts = tbfc.count(graph, delta)
    assert sums(vertices) == tuple(2 * count for count in counts)
    # A vertex's butterflies are those that go when it does.
    for row in vertices[:3].to_pylist():
        kept = columns[LAYERS.index(layer)] != row["vertex"]
        rest = tbfc.count(tbfc.Graph.from_arrays(*(column[kept] for column in columns)), delta)
        assert [row[name] for name in TYPES] == [a - b for a, b in zip(counts, rest, strict=True)]

    pairs = tbfc.pair_counts(graph, delta, layer=layer, threads=3)
    assert sums(pairs) == counts
    for path in paths:
        assert forced(path, tbfc.pair_counts, graph, delta, layer=layer, top=7) == pairs[:7]


@pytest.mark.parametrize("kind", range(6))
@pytest.mark.parametrize(
    ("kernel", "sizes"),
    [("tree", (217, 300, 435, 1)), ("tree", (217, 300, 436, 1)), ("prefix", (1, 1, 65536, 65536))],
)
def test_middles_where_a_narrow_lane_would_overflow(kind, kernel, sizes):
    counts = [math.prod(sizes) * (kind == other) for other in range(6)]
    for arranged, layer in product(sorted(set(permutations(sizes)))[::3], LAYERS):
        graph = blocks(kind, arranged)
        table = forced(Switches(kernel), tbfc.vertex_counts, graph, math.inf, layer=layer)
        assert list(as_dict(table).values()) == [counts, counts]


def test_a_wedge_under_more_wedges_than_any_window_holds():
    # No window has 2**16 wedges, but more than that cover the short one at x.
    size = 420
    rows = [("u", "v", time) for time in range(size)]
    rows += [("u", "x", size), ("w", "x", size + 1), ("u", "far", 10 * size)]
    rows += [("w", "v", size + 2 + time) for time in range(size)]
    rows += [("u", "far", 20 * size * time) for time in range(1, 2 * size)]
    graph = tbfc.Graph.from_edges(rows)
    counts = list(tbfc.count(graph, size + 2))
    assert counts[2] > 2**16
    table = forced(Switches("tree"), tbfc.vertex_counts, graph, size + 2, layer="lower")
    assert as_dict(table) == {"v": counts, "x": counts}


@pytest.mark.parametrize("layer", LAYERS)
def test_counts_past_64_bits_stay_exact(layer):
    size = 70_000
    graph = blocks(2, [size] * 4)
    counts = [0, 0, size**4, 0, 0, 0]
    assert counts[2] > 2**64
    vertices = tbfc.vertex_counts(graph, math.inf, layer=layer)
    assert list(as_dict(vertices).values()) == [counts, counts]
    pairs = tbfc.pair_counts(graph, math.inf, layer=layer)
    assert list(as_dict(pairs).values()) == [counts]
    assert pairs.to_pandas()["total"][0] == polars.from_arrow(pairs)["total"][0] == size**4
    [(_, _, weight)] = tbfc.to_networkx(pairs).edges(data="weight")
    assert (weight, type(weight)) == (size**4, int)


@pytest.mark.parametrize(("most", "kind"), [(2**63 - 1, int), (2**63, Decimal), (2**119, Decimal)])
def test_the_columns_widen_when_a_total_needs_it(most, kind):
    words = count_columns([[most - 1, 0, 0, 0, 0, 1], [5, 0, 0, 0, 0, 0]])
    table = vertex_table(tbfc.Graph.from_edges(T0), "upper", np.arange(2, dtype=np.uint32), words)
    assert table["total"].to_pylist() == [most, 5]
    assert type(table["t5"][0].as_py()) is kind


def test_the_example():
    graph = tbfc.read(EXAMPLE)
    pairs = tbfc.pair_counts(graph, "1d")
    assert pairs.column_names == ["first", "second", *TYPES, "total", "score"]
    assert sums(pairs) == EXAMPLE_COUNTS
    row = pairs.to_pylist()[0]
    evidence = tbfc.butterfly_batches(graph, "1d", with_upper=[row["first"], row["second"]])
    assert graph.annotate(evidence.read_all())["u"].to_pylist().count(row["first"]) == row["total"]


@ignore_cautions
@pytest.mark.parametrize(
    ("labels", "shown"),
    [
        ([(1, "a"), (2, "b")], ["(1, 'a')", "(2, 'b')"]),
        ([7, "bob"], ["7", "'bob'"]),
        ([np.int64(1), 2], [1, 2]),
        ([np.str_("a"), "b"], ["a", "b"]),
    ],
)
def test_any_pair_goes_into_the_listing(labels, shown):
    graph = tbfc.Graph.from_arrays(labels * 2, list("vvxx"), range(4))
    pairs = tbfc.pair_counts(graph, 3)
    scalars = [pairs["first"][0], pairs["second"][0]]
    assert [scalar.as_py() for scalar in scalars] == shown
    for pair in (labels, shown, scalars):
        assert len(list(tbfc.butterflies(graph, 3, with_upper=pair))) == 1


def test_tables_go_to_other_libraries(back_end):
    graph = tbfc.Graph.from_edges([*T0, ("cy", "tea", 9)])
    vertices, pairs = back_end.vertex_counts(graph, 3), back_end.pair_counts(graph, 3)
    assert vertices.to_pandas().set_index("vertex")["t0"].to_dict() == {"ann": 1, "bob": 1, "cy": 0}
    assert polars.from_arrow(pairs).row(0)[:9] == ("ann", "bob", 1, 0, 0, 0, 0, 0, 1)
    network = tbfc.to_networkx(pairs)
    assert network.is_directed()
    attributes = pairs.drop_columns(["first", "second"]).to_pylist()[0] | {"weight": 1}
    assert list(network.edges(data=True)) == [("ann", "bob", attributes)]
    with pytest.raises(tbfc.InputError, match="expected a table from pair_counts"):
        tbfc.to_networkx(vertices)


def scores_of(table):
    return {(row["first"], row["second"]): row["score"] for row in table.to_pylist()}


@pytest.mark.parametrize("unrelated", [[], [("z", "z", -85)]])
def test_the_score_by_hand(back_end, unrelated):
    # Each has two edges, and each edge is near one to another item: the norm is sqrt(2).
    # One item besides the first discounts the score to a sixth.
    rows = [("a", "x", 0), ("b", "x", 10), ("a", "y", 20), ("b", "y", 30), *unrelated]
    pairs = back_end.pair_counts(tbfc.Graph.from_edges(rows), 100)
    assert scores_of(pairs) == {("a", "b"): pytest.approx(1 / 12)}


@ignore_cautions
@given(cases(max_edges=40), tie_rules, layers, st.data())
def test_the_rows_of_other_vertices_change_no_score(case, ties, layer, data):
    rows, delta = case
    # At, or just beside, the time of a row or either end of its reach; and in finer steps.
    times = st.builds(
        lambda time, shift, quarters: Fraction(4 * (time + shift) + quarters, 4),
        st.sampled_from([row[2] for row in rows] or [0]),
        st.sampled_from([0, -delta, delta]) | st.integers(-delta, delta),
        st.just(0) | st.integers(-4, 4),
    )
    mixed = list(rows)
    others = st.tuples(st.integers(-3, -1), st.integers(0, 6), times)
    for vertex, neighbour, time in data.draw(st.lists(others, min_size=1, max_size=8)):
        ends = (vertex, neighbour) if layer == "upper" else (neighbour, vertex)
        mixed.insert(data.draw(st.integers(0, len(mixed))), (*ends, Decimal(decimal_text(time))))
    graphs = [tbfc.Graph.from_edges(edges, ties=ties) for edges in (rows, mixed)]
    for twin in (tbfc.reference, tbfc.fast):
        before, after = (scores_of(twin.pair_counts(one, delta, layer=layer)) for one in graphs)
        assert {pair: score for pair, score in after.items() if min(pair) >= 0} == before


@ignore_cautions
@given(cases(max_edges=60, max_vertices=4), tie_rules, layers)
def test_no_pair_has_more_butterflies_than_the_product_of_its_norms(case, ties, layer):
    rows, delta = case
    order = {time: place for place, time in enumerate(sorted({row[2] for row in rows}))}
    edges = sorted(((u, v, order[time]) for u, v, time in rows), key=lambda edge: edge[2])
    graph = TemporalGraph(edges, list(order), delta)
    pairs = as_dict(tbfc.pair_counts(tbfc.Graph.from_edges(rows, ties=ties), delta, layer=layer))
    for (a, b), counts in pairs.items():
        norms = (squared_norm(graph, Vertex(LAYERS.index(layer), one)) for one in (a, b))
        assert (sum(counts) + sum(pairs.get((b, a), []))) ** 2 <= math.prod(norms)


@ignore_cautions
@given(cases(max_edges=60, max_vertices=4), tie_rules, layers)
def test_scores_lie_between_0_and_1(case, ties, layer):
    graph = tbfc.Graph.from_edges(case[0], ties=ties)
    scores = tbfc.pair_counts(graph, case[1], layer=layer)["score"].to_pylist()
    assert bool(scores) == bool(tbfc.count(graph, case[1]).total)
    assert all(0 < score < 1 for score in scores)


def test_the_score_finds_the_copycats_and_the_total_does_not():
    draw, popularity = random.Random(1), [1 / (rank + 5) for rank in range(300)]

    def visits(account, count):
        pages = draw.choices(range(300), popularity, k=count)
        return [(account, page, int(draw.random() * 7 * 86_400)) for page in pages]

    log = [edge for n in range(200) for edge in visits(f"user{n}", 30 + 1500 // (n + 1))]
    for n in range(3):
        led = visits(f"leader{n}", 40)
        log += led + [(f"copycat{n}", page, t + int(draw.uniform(5, 600))) for _, page, t in led]
    graph = tbfc.Graph.from_edges(log, time_unit="s")
    by_total = scores_of(tbfc.pair_counts(graph, "6h", top=4))
    assert all(second.startswith("user") for _, second in by_total)
    by_score = scores_of(tbfc.pair_counts(graph, "6h", top=3, by="score"))
    assert sorted(by_score) == [(f"leader{n}", f"copycat{n}") for n in range(3)]


def test_the_tables_do_not_wait_for_pandas_to_be_imported():
    script = """
import sys, tbfc
graph = tbfc.read(sys.argv[1])
print(len(tbfc.vertex_counts(graph, "1d")), len(tbfc.pair_counts(graph, "1d", top=3)))
print("pandas" in sys.modules)
"""
    shown = subprocess.check_output([sys.executable, "-c", script, EXAMPLE], text=True)
    assert shown.split() == ["3148", "3", "False"]


def test_an_empty_graph_has_empty_tables(back_end):
    graph = tbfc.Graph.from_edges([])
    for table in (back_end.vertex_counts(graph, 1), back_end.pair_counts(graph, 1, top=3)):
        assert (len(table), table["total"].type) == (0, pa.int64())
    assert len(tbfc.to_networkx(table)) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"layer": "users"}, "unknown layer 'users'"),
        ({"top": 0}, "top must be a whole number from 1 up"),
        ({"top": 2.5}, "top must be a whole number"),
        ({"by": "count"}, "cannot rank by 'count'"),
        ({"by": []}, "cannot rank by"),
        ({"by": None}, "cannot rank by None"),
        ({"by": [0, 6]}, "cannot rank by"),
        ({"progress": "yes"}, "progress must be"),
    ],
)
def test_bad_arguments(back_end, options, message):
    with pytest.raises(tbfc.InputError, match=message):
        back_end.pair_counts(tbfc.Graph.from_edges(T0), 3, **options)
