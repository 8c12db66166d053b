"""A cell that holds a list gives an edge for each element, and leads back to its record."""

import csv
import io
import json

import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tbfc
from support.graphs import edges_of
from support.saving import as_csv, as_xlsx
from tbfc import Graph, InputError, InputWarning
from tbfc._input.columns.list_text import parse_list

HEADER = ["user", "tags", "time"]
#: Two butterflies' worth, among tags that take part in none.
POSTS = [
    ["ann", "['rye', 'tea']", 1],
    ["cy", "[]", 2],
    ["bob", "['tea']", 3],
    ["ann", "['oat', 'fig', 'jam']", 4],
    ["bob", "['jam']", 5],
]


def items_of(*cells, **options):
    """For each cell, its labels. Text in a file, in a series and in a list must agree."""
    rows = [["ann", cell, time] for time, cell in enumerate(cells)]
    columns = dict(zip(HEADER, map(list, zip(*rows, strict=True)), strict=True))
    found = []
    for graph in (
        tbfc.read(io.StringIO(as_csv([HEADER, *rows])), **options),
        Graph.from_frame(pl.DataFrame(columns), **options),
        Graph.from_arrays(*map(np.array, columns.values()), **options),
    ):
        edges = edges_of(graph).values()
        found.append([[v for _, v, t in edges if t == str(time)] for time in range(len(cells))])
    assert found[0] == found[1] == found[2]
    return found[0]


@pytest.mark.parametrize(
    "cells",
    [
        ("['a', 'b c']", "['d']", "[]"),
        ('["a","b c"]', ' [ "d" ] ', "[ ]"),
        ("[u'a', u'b c']", "[u'd']", "[]"),
        ("['a'\n 'b c']", "['d']", "[]"),
        ("[np.str_('a'), np.str_('b c')]", "['d',]", "[]"),
        ("[a, b c]", "[d]", "[]"),
        ("[a, 'b c']", "[d]", "[]"),
        ('{a,"b c"}', "{d}", "{}"),
        ("{'a', 'b c'}", "{'d'}", "set()"),
        ('c("a", "b c")', "d", "character(0)"),
        ("['a', 'b c']", "d", "[]"),
    ],
)
def test_as_programs_write_them(cells):
    assert items_of(*cells) == [["a", "b c"], ["d"], []]


@pytest.mark.parametrize("several", ["[1, 020]", "[ 1 020]", "{1,020}"])
def test_numbers(several):
    assert items_of(several, several[0] + "1" + several[-1]) == [["1", "020"], ["1"]]


@given(st.lists(st.text(st.characters(codec="utf-8"))), st.sampled_from([repr, json.dumps]))
def test_any_text_comes_back(elements, write):
    assert parse_list(write(elements)) == (elements, True)


def test_labels_that_only_have_brackets_stay():
    labels = ["[bot]", "[1]", "[a] and [b]", "{3f2504e0-4f89}", "[::1]", "['a'", "[null]", "c(d)"]
    labels += ['{"a": "b"}', "{'a': 1, 'b': 2}", '["a"] ["b"]', "plain"]
    assert items_of(*labels) == [[label] for label in labels]
    assert items_of("[a]", "[b]") == [["[a]"], ["[b]"]]


def test_the_option_settles_doubt():
    cells = ("[a, b]", "plain", "[c]")
    with pytest.warns(
        InputWarning, match=r"'\[a, b\]' in the lower .* may be a list.*--split-lists"
    ):
        assert items_of(*cells) == [[cell] for cell in cells]
    assert items_of(*cells, split_lists=True) == [["a", "b"], ["plain"], ["c"]]
    cells += ("['d', 'e']", "[]")
    assert items_of(*cells, split_lists=False) == [[cell] for cell in cells]


def test_coordinates_and_a_lone_empty_list_are_in_doubt():
    with pytest.warns(InputWarning, match="may be a list, and is read as one label"):
        assert items_of("[0.0, 3.0]", "[48.85, 2]") == [["[0.0, 3.0]"], ["[48.85, 2]"]]
    with pytest.warns(
        InputWarning, match=r"'\[\]' in the lower layer may be a label, but gives no"
    ):
        assert items_of("tea", "[]") == [["tea"], []]
    assert items_of("[1. 2.]") == [["1.", "2."]]


@pytest.mark.parametrize("kind", [int, str])
def test_a_list_that_numpy_cut_short(kind):
    with pytest.raises(InputError, match="is a list that NumPy cut short"):
        items_of(str(np.arange(1001).astype(kind)))
    assert items_of("['so ... 1', '...']") == [["so ... 1", "..."]]


def test_missing_values_among_lists():
    with pytest.warns(InputWarning, match="skipped 3 rows with a missing value"):
        found = items_of("[a, b]", "", "[c, None]", "[]", "[x]", missing_labels=["[x]"])
    assert found == [["a", "b"], [], ["c"], [], []]
    assert items_of("['a']", "[]", missing="error") == [["a"], []]


def test_a_list_of_objects_gets_a_warning():
    with pytest.warns(InputWarning, match="is a list of objects or lists, and is read as one"):
        assert len(items_of("[{'tag': 'a'}, {'tag': 'b'}]")[0]) == 1


@pytest.mark.parametrize("make", [list, np.array, set])
def test_real_lists(make):
    frame = pd.DataFrame({"user": ["ann", "bob"], "time": [1, 2]})
    frame["tags"] = [make(["jam", "tea"]), make([])]
    for graph in (Graph.from_frame(frame), Graph.from_arrays(frame.user, frame.tags, frame.time)):
        assert edges_of(graph) == {0: ("ann", "jam", "1"), 1: ("ann", "tea", "1")}


def test_tuples_and_the_labels_of_edges_are_no_lists():
    assert Graph.from_arrays(["ann"], [("a", "b")], [1]).edges([0])[0].lower == ("a", "b")
    assert Graph.from_edges([("ann", "['a', 'b']", 1)]).edges([0])[0].lower == "['a', 'b']"


def test_two_lists_give_every_pair():
    graph = Graph.from_frame({"user": [["a", "b"]], "tags": ["['x', 'y']"], "time": [1]})
    assert ["".join(edge[:2]) for edge in graph.edges(range(4))] == ["ax", "ay", "bx", "by"]
    assert graph.records(range(4)) == [0] * 4


def test_a_list_of_times_beside_the_items():
    graph = Graph.from_frame({"user": ["ann"], "tags": ["['x', 'y']"], "time": ["[1, 2]"]})
    assert edges_of(graph) == {0: ("ann", "x", "1"), 1: ("ann", "y", "2")}
    with pytest.raises(InputError, match="cannot be paired with a real list of times"):
        Graph.from_frame({"user": ["ann"], "tags": ["['x', 'y']"], "time": [[1, 2]]})


def test_rows_are_those_of_explode():
    frame = pd.DataFrame([[u, parse_list(tags)[0], t] for u, tags, t in POSTS], columns=HEADER)
    graph, exploded = Graph.from_frame(frame), frame.explode("tags")
    (butterfly,) = tbfc.butterflies(graph, 9)
    assert graph.edges(butterfly.rows) == [
        *exploded.iloc[[*butterfly.rows]].itertuples(index=False)
    ]
    assert graph.records(butterfly.rows) == [0, 2, 3, 4]
    with pytest.raises(InputError, match="row 2 is not an edge"):
        graph.records([2])
    evidence = tbfc.evidence(graph, ["ann", "bob"], 2).to_pydict()
    assert (evidence["row"], evidence["record"]) == ([1, 3, 6, 7], [0, 2, 3, 4])


def test_without_lists_a_record_is_a_row():
    graph = Graph.from_edges([("ann", "tea", 2), ("bob", "tea", 1)])
    assert graph.records([1, 0]) == [1, 0]


@pytest.mark.parametrize("suffix", ["csv", "jsonl", "parquet"])
@pytest.mark.parametrize("save", [as_csv, lambda rows: as_xlsx(Posts=rows)])
def test_a_listing_names_the_labels_and_the_records(run, write, tmp_path, save, suffix):
    output = tmp_path / f"out.{suffix}"
    status, _, err = run("list", write(save([HEADER, *POSTS])), "--delta", 9, "--output", output)
    assert status == 0
    assert "note: cells that hold lists give an edge for each element" in err
    if suffix == "parquet":
        (row,) = pq.read_table(output).to_pylist()
    else:
        lines = output.read_text().splitlines()
        (row,) = csv.DictReader(lines) if suffix == "csv" else map(json.loads, lines)
    assert [row[name] for name in "uwvx"] == ["ann", "bob", "tea", "jam"]
    assert [int(row[f"record{n}"]) for n in (1, 2, 3, 4)] == [0, 2, 3, 4]


def test_an_error_names_the_line_of_the_record(write):
    with pytest.raises(InputError, match="line 7: cannot read the time 'soon'"):
        tbfc.read(write(as_csv([HEADER, *POSTS, ["di", "['a', 'b']", "soon"]])))


def test_a_stream_takes_lists(back_end):
    stream = back_end.Stream(9)
    for post in POSTS:
        stream.insert(pd.DataFrame([post], columns=HEADER))
    assert (len(stream), stream.counts.total) == (7, 1)
    with pytest.raises(InputError, match=r"may be a list or one label.*--split-lists"):
        stream.insert({"user": ["ann"], "tags": ["[a, b]"], "time": [6]})


def test_a_pipe_takes_lists(run, monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(as_csv([HEADER, *POSTS]).encode()))
    )
    status, out, err = run("stream", "-", "--delta", 9, "--window", 7, "--json")
    assert (status, json.loads(out)["total"]) == (0, 1)
    assert err.count("cells that hold lists") == 1
