"""`rectangles`, against a search for 4-cycles, and what makes two labels one vertex."""

import io
import warnings
from collections import Counter
from datetime import date
from decimal import Decimal
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tbfc
from support import ignore_cautions
from support.graphs import cases, tie_rules
from tbfc import Graph, InputError, InputWarning
from tbfc._base import limits

#: One rectangle, of type 1. Each label is in both columns.
RING = [(1, 2, 1), (2, 3, 2), (3, 4, 3), (4, 1, 4)]


def brute_force(edges, delta, ties="strict", dedupe=False):
    edges = [(frozenset((a, b)), time) for a, b, time in edges if a != b]
    edges = sorted(dict.fromkeys(edges) if dedupe else edges, key=lambda edge: edge[1])
    found = [0, 0, 0]
    for four in combinations(edges, 4):
        pairs, times = zip(*four, strict=True)
        if times[3] - times[0] > delta or len({*pairs}) < 4:
            continue
        degrees = Counter(vertex for pair in pairs for vertex in pair)
        if {*degrees.values()} == {2} and (ties == "row" or len({*times}) == 4):
            [opposite] = [place for place, pair in enumerate(pairs) if not pair & pairs[0]]
            found[3 - opposite] += 1
    return tuple(found)


@ignore_cautions
@given(cases(max_edges=20, max_vertices=6), st.integers(0, 2), tie_rules, st.booleans())
def test_both_twins_find_the_4_cycles(case, shift, ties, dedupe):
    edges, delta = case
    edges = [(a, (b + shift) % 6, time) for a, b, time in edges]
    edges += [(b, a, time) for a, b, time in edges[:2]]
    graph = Graph.from_edges(edges, ties=ties, dedupe=dedupe)
    expected = brute_force(edges, delta, ties, dedupe)
    assert tbfc.rectangles(graph, delta) == tbfc.reference.rectangles(graph, delta) == expected


@ignore_cautions
@pytest.mark.parametrize("ties", ["strict", "row"])
def test_a_network_of_many_slabs_is_the_sum_of_its_days(ties):
    random = np.random.default_rng(0)
    day = random.integers([5, 5, 8], size=(24, 3))
    one_day = brute_force(day.tolist(), 5, ties)
    assert all(one_day)
    days = np.concatenate([day + np.array([at % 7, at % 7, 20 * at]) for at in range(2000)])
    found = tbfc.rectangles(Graph.from_edges(days, ties=ties), 5, threads=2)
    assert found == tuple(2000 * count for count in one_day)


@pytest.mark.parametrize(("kind", "opposite"), [(0, 4), (1, 3), (2, 2)])
def test_the_type_is_when_the_opposite_edge_comes(back_end, kind, opposite):
    others = sorted({2, 3, 4} - {opposite})
    edges = zip("abdc", "bcad", [1, *others, opposite], strict=True)
    found = back_end.rectangles(Graph.from_edges(edges), 3)
    assert isinstance(found, tbfc.Rectangles)
    assert (found.total, found[kind], getattr(found, f"r{kind}")) == (1, 1, 1)
    assert '<th style="text-align: left">R2</th>' in found._repr_html_()


@pytest.mark.parametrize("column", [list, np.array, lambda ids: pa.array(map(str, ids))])
@pytest.mark.parametrize("ring", [[], RING])
@pytest.mark.parametrize("loops", [0, 30])
def test_vertices_that_have_only_loops(back_end, column, ring, loops):
    edges = [(at, at, at) for at in range(-loops, 0)] + ring
    graph = Graph.from_arrays(*(column([edge[at] for edge in edges]) for at in range(3)))
    assert back_end.rectangles(graph, 3).total == bool(ring)


COLUMNS = {
    "ints": lambda ids: ids,
    "texts": lambda ids: list(map(str, ids)),
    "NumPy's scalars": lambda ids: list(np.array(ids)),
    "decimals": lambda ids: pa.array(map(Decimal, ids)),
    "categories": lambda ids: pd.Series(map(str, ids), dtype="category"),
    "string": lambda ids: pa.array(map(str, ids), pa.string()),
    "large_string": lambda ids: pa.array(map(str, ids), pa.large_string()),
    **{
        kind: lambda ids, kind=kind: np.array(ids, kind)
        for kind in ("int8", "uint32", "int64", "uint64", "float32", "float64")
    },
}


@pytest.mark.parametrize("upper", COLUMNS)
def test_an_id_is_one_vertex_in_any_two_types(upper):
    for lower in COLUMNS.values():
        graph = Graph.from_arrays(COLUMNS[upper]([1, 2, 3, 4]), lower([2, 3, 4, 1]), range(4))
        assert tbfc.rectangles(graph, 3) == (0, 1, 0)


def closes(first, last, column=list, other=list):
    """Whether the path from `first` to `last` is a cycle, and the warnings about that."""
    middle = [list(map(str, [2, 3, 4])) if type(end) is str else [2, 3, 4] for end in (first, last)]
    graph = Graph.from_arrays(column([first, *middle[0]]), other([*middle[1], last]), range(4))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return tbfc.rectangles(graph, 3).total == 1, len(caught)


def unsigned(ids):
    return np.array(ids, np.uint64)


@pytest.mark.parametrize(
    ("path", "is_one", "is_doubted"),
    [
        ((("a", 1), ("a", 1)), True, False),
        ((10**30, 10**30), True, False),
        ((10**30, str(10**30)), True, False),
        ((10**5000, 10**5000 + 1), False, False),
        ((2**63 - 1, 2**63 - 1, np.array, unsigned), True, False),
        ((2**63 - 1, 2**63, np.array, unsigned), False, False),
        ((-1, 2**64 - 1, np.array, unsigned), False, False),
        ((7, 7.5, np.array, np.array), False, False),
        ((7, "x", np.array, pa.array), False, False),
        (("7", "007", pa.array, pa.array), False, False),
        ((7, "007", np.array, pa.array), False, True),
        ((7.0, "7.0", np.array, pa.array), False, True),
        ((0.1, "0.1"), False, True),
        (("7", "7.0", pa.array, pa.array), False, True),
        (("ann", " ann"), False, True),
        ((b"ann", "ann"), False, True),
        ((date(2024, 3, 31), "2024-03-31"), False, True),
        ((7, "7", lambda ids: [*ids[:3], "4"]), False, True),
    ],
    ids=lambda _: "",
)
def test_no_label_is_split_or_merged_in_silence(path, is_one, is_doubted):
    assert closes(*path) == (is_one, is_doubted)


def test_a_column_that_pandas_took_for_numbers():
    frame = pd.read_csv(io.StringIO("sender,receiver,time\n1,2,1\n2,3,2\n3,4,3\n4,1,4\n1,x,5\n"))
    assert tbfc.rectangles(Graph.from_frame(frame), 3).total == 1


def test_an_ordinary_network_of_networkx():
    network = nx.MultiDiGraph([(a, b, {"time": time}) for a, b, time in RING])
    with pytest.raises(InputError, match=r"use Graph.from_edges\(graph.edges\(data='time'\)\)"):
        Graph.from_networkx(network)
    assert tbfc.rectangles(Graph.from_edges(network.edges(data="time")), 3).total == 1


def test_the_advice_for_an_ordinary_network_in_a_file(tmp_path):
    network = nx.Graph([(a, b, {"time": time}) for a, b, time in [*RING, (1, 3, 9)]])
    nx.write_graphml(network, path := tmp_path / "calls.graphml")
    with pytest.raises(InputError, match=r"tbfc.Graph.from_edges\(G.edges\(data='time'\)\)"):
        tbfc.read(path)
    graph = Graph.from_edges(nx.read_graphml(path).edges(data="time"))
    assert tbfc.rectangles(graph, 3).total == 1


def test_columns_that_share_no_label():
    with pytest.warns(InputWarning, match="no label is in both columns"):
        assert tbfc.rectangles(Graph.from_arrays([*"abcd"], [*"BCDA"], range(4)), 3).total == 0


def test_an_export_with_each_edge_in_both_directions():
    edges = [(a, b, 10 * day + time) for day in range(15) for a, b, time in RING]
    edges += [(b, a, time) for a, b, time in edges]
    with pytest.warns(InputWarning, match="50% of the rows repeat .* in the other direction"):
        assert tbfc.rectangles(Graph.from_edges(edges), 3).total == 16 * 15
    assert tbfc.rectangles(Graph.from_edges(edges, dedupe=True), 3).total == 15


def test_the_limit_is_half_that_of_a_graph(back_end, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EDGES", 8)
    assert back_end.rectangles(Graph.from_edges([*RING, (1, 1, 5)]), 3).total == 1
    with pytest.raises(InputError, match=r"there are 5 edges, and rectangles .* up to 4"):
        back_end.rectangles(Graph.from_edges([*RING, (1, 3, 5)]), 3)


def test_wrong_arguments(back_end):
    with pytest.raises(InputError, match="expected a tbfc"):
        back_end.rectangles(RING, 3)
    with pytest.raises(InputError, match="threads"):
        back_end.rectangles(Graph.from_edges(RING), 3, threads=0)
