"""`edge_counts` equals the tally of the oracle's list, on every path, and joins to the input."""

import math
from decimal import Decimal
from itertools import product

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tbfc
from support import EXAMPLE, EXAMPLE_COUNTS, T0, ignore_cautions, oracle
from support.graphs import blocks, cases, tie_rules
from support.native import KERNELS, PATHS, forced
from tbfc.fast._arguments import Switches
from tbfc.reference.backend import count_columns

pytestmark = ignore_cautions

TYPES = list(tbfc.Counts._fields)
#: Which of a butterfly's four edges have each role.
ROLES = {"any": [0, 1, 2, 3], "first": [0], "last": [3]}


def tally(rows, delta, ties="strict", role="any"):
    counts = [[0] * 6 for _ in rows]
    for kind, four in oracle.butterflies(rows, delta, ties):
        for place in ROLES[role]:
            counts[four[place]][kind] += 1
    return counts


def counts_of(table):
    counts = [list(row) for row in zip(*table.select(TYPES).to_pydict().values(), strict=True)]
    assert table["total"].to_pylist() == list(map(sum, counts))
    return counts


def assert_sums_to(counts, table, role):
    sums = [int(table[name].to_numpy().astype(object).sum()) for name in TYPES]
    assert sums == [len(ROLES[role]) * count for count in counts]


def tables(function, graph, delta):
    return {role: function(graph, delta, role=role) for role in ROLES}


@settings(max_examples=settings().max_examples // 2)
@given(cases(), tie_rules)
def test_both_twins_equal_the_tally_of_the_oracle(case, ties):
    rows, delta = case
    graph = tbfc.Graph.from_edges(rows, ties=ties)
    expected = tables(tbfc.reference.edge_counts, graph, delta)
    for role, table in expected.items():
        assert table.schema == pa.schema(dict.fromkeys(["row", *TYPES, "total"], pa.int64()))
        assert table["row"].to_pylist() == list(range(len(rows)))
        assert counts_of(table) == tally(rows, delta, ties, role)
        assert_sums_to(tbfc.count(graph, delta), table, role)
    assert tables(tbfc.edge_counts, graph, delta) == expected


@settings(max_examples=settings().max_examples // 6)
@given(cases() | cases(max_edges=40) | cases(max_edges=120, max_vertices=24), tie_rules)
def test_every_native_path_equals_the_reference(case, ties):
    rows, delta = case
    graph = tbfc.Graph.from_edges(rows, ties=ties)
    for role, expected in tables(tbfc.reference.edge_counts, graph, delta).items():
        for path in PATHS:
            assert forced(path, tbfc.edge_counts, graph, delta, role=role) == expected, (role, path)


@pytest.mark.parametrize(
    ("edges", "sizes", "moments", "delta"),
    [
        (2_000, (3, 12), 3_000, 200),
        (3_000, (2, 600), 1_500, 1_000),
        (2_000, (5, 9), 40, 6),
        (30_000, (30, 20_000), 5_000, 100),
    ],
    ids=["repeats", "many lanes", "many ties", "slabs"],
)
def test_the_kernels_agree_on_larger_graphs(edges, sizes, moments, delta):
    random = np.random.default_rng(edges)
    columns = [random.integers(size, size=edges) for size in (*sizes, moments)]
    graph = tbfc.Graph.from_arrays(*columns)
    counts, found = tbfc.count(graph, delta), tables(tbfc.edge_counts, graph, delta)
    for role, table in found.items():
        assert_sums_to(counts, table, role)
        for kernel in KERNELS:
            assert forced(Switches(kernel), tbfc.edge_counts, graph, delta, role=role) == table
    # An edge's butterflies are those that go when it does.
    row = int(found["any"]["total"].to_numpy().argmax())
    rest = tbfc.count(tbfc.Graph.from_arrays(*(np.delete(c, row) for c in columns)), delta)
    assert counts_of(found["any"][row : row + 1]) == [np.subtract(counts, rest).tolist()]


@pytest.mark.parametrize("role", ROLES)
def test_columns_sum_past_64_bits(role):
    size = 70_000
    table = tbfc.edge_counts(blocks(2, [size] * 4), math.inf, role=role)
    by_block = [size**3 * (place in ROLES[role]) for place in range(4)]
    assert np.array_equal(table["total"], np.repeat(by_block, size))
    assert size**4 > 2**64
    assert_sums_to([0, 0, size**4, 0, 0, 0], table, role)


def test_one_edge_has_more_butterflies_than_64_bits_hold():
    size = 2_650_000
    table = tbfc.edge_counts(blocks(2, [1, size, size, size]), math.inf, role="first")
    assert size**3 > 2**64
    assert counts_of(table[:2]) == [[0, 0, size**3, 0, 0, 0], [0] * 6]
    assert pc.sum(table["total"]).as_py() == size**3


@pytest.mark.parametrize(("most", "kind"), [(2**63 - 1, int), (2**63, Decimal), (2**90, Decimal)])
def test_the_columns_widen_when_a_total_needs_it(monkeypatch, most, kind):
    rows = [[most - 1, 0, 0, 0, 0, 1], *[[5, 0, 0, 0, 0, 0]] * 3]
    monkeypatch.setattr("tbfc.fast._native.by_edge", lambda *_: count_columns(rows))
    table = tbfc.edge_counts(tbfc.Graph.from_edges(T0), 3)
    assert counts_of(table) == rows
    assert [type(value) for value in table.to_pylist()[0].values()] == [int, *[kind] * 7]


@settings(max_examples=settings().max_examples // 4)
@given(cases(max_edges=30), tie_rules, st.data())
def test_appending_edges_that_are_no_earlier_changes_no_last_count(case, ties, data):
    rows, delta = case
    # The cut may fall among equal times, and each part keeps its shuffled order.
    by_time = sorted(range(len(rows)), key=lambda row: rows[row][2])
    cut = data.draw(st.integers(0, len(rows)))
    old, new = ([rows[row] for row in sorted(part)] for part in (by_time[:cut], by_time[cut:]))
    before, after = (tbfc.Graph.from_edges(log, ties=ties) for log in (old, old + new))
    for twin in (tbfc.reference, tbfc.fast):
        expected = twin.edge_counts(before, delta, role="last")
        assert twin.edge_counts(after, delta, role="last")[:cut] == expected


def test_the_example():
    for role, table in tables(tbfc.edge_counts, tbfc.read(EXAMPLE), "1d").items():
        assert_sums_to(EXAMPLE_COUNTS, table, role)


def random_rows(in_order):
    rows = np.random.default_rng(0).integers([3, 3, 30], size=(24, 3)).tolist()
    return sorted(map(tuple, rows), key=lambda row: row[2] * in_order)


@pytest.mark.parametrize(("in_order", "role"), list(product([False, True], ROLES)))
def test_skipped_and_dropped_rows_keep_their_numbers_across_files(back_end, write, in_order, role):
    rows = list(dict.fromkeys(random_rows(in_order)))
    lines = [f"{upper},{lower},{time}\n" for upper, lower, time in rows]
    others = {0: ",1,5\n", 4: "1,1,never\n", 12: lines[2], 15: "1,1,5,5\n", len(rows) + 4: "1,,5\n"}
    for row, line in others.items():
        lines.insert(row, line)
    parts = {"a.csv": lines[:10], "b.csv": lines[10:]}
    files = [write("".join(["user,item,time\n", *part]), name) for name, part in parts.items()]
    table = back_end.edge_counts(tbfc.read(files, bad_rows="skip", dedupe=True), 20, role=role)
    assert table["row"].to_pylist() == [row for row in range(len(lines)) if row not in others]
    assert counts_of(table) == tally(rows, 20, role=role)
    assert table["total"].to_numpy().any()


def test_rows_are_those_of_explode_and_records_those_of_the_frame(back_end):
    tags = [["jam"], [], ["tea", "pie"], ["pie", "jam", "tea"], ["tea"]]
    posts = pd.DataFrame({"user": [*"bcaab"], "tags": tags, "time": [4, 0, 1, 3, 2]})
    table = back_end.edge_counts(tbfc.Graph.from_frame(posts), 3)
    assert table.column_names == ["row", "record", *TYPES, "total"]
    exploded = posts.explode("tags").reset_index().dropna()
    assert table["row"].to_pylist() == exploded.index.tolist()
    assert table["record"].to_pylist() == exploded["index"].tolist()
    assert counts_of(table) == tally(exploded[["user", "tags", "time"]].to_numpy().tolist(), 3)
    assert table["total"].to_numpy().any()


@pytest.mark.parametrize("rows", [[], [("ann", None, 1)]], ids=["no rows", "all skipped"])
def test_a_graph_without_edges(back_end, rows):
    table = back_end.edge_counts(tbfc.Graph.from_edges(rows), 3)
    assert (len(table), table.schema.types) == (0, [pa.int64()] * 8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"role": "middle"}, "role.*'middle'.*any.*first.*last"),
        ({"role": None}, "role"),
        ({"role": ["last"]}, "role"),
        ({"delta": [1, 2]}, "delta must be one length"),
        ({"graph": T0}, "expected a tbfc.Graph"),
        ({"threads": 0}, "threads must be"),
        ({"progress": "yes"}, "progress must be"),
    ],
)
def test_wrong_arguments(back_end, options, message):
    with pytest.raises(tbfc.InputError, match=message):
        back_end.edge_counts(**{"graph": tbfc.Graph.from_edges(T0), "delta": 3} | options)
