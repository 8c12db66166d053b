"""Headers and columns are guessed only where that is safe, and options settle the rest."""

import io
import re
import subprocess

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tbfc
from support import COMMAND, T0
from support.graphs import edges_of
from support.saving import as_tar, as_xlsx, as_zip
from tbfc import Graph, InputError, InputWarning

UNIX = "1700000000"


def first_edge(text, **options):
    return edges_of(tbfc.read(io.StringIO(text), **options))[0]


@pytest.mark.parametrize(
    "text",
    [
        f"userId,movieId,rating,timestamp\na,b,5,{UNIX}\n",
        f"timestamp,rating,movieId,userId\n{UNIX},5,b,a\n",
        f"lower,upper,time\nb,a,{UNIX}\n",
        f"Unnamed: 0,u,i,ts,state_label\n7,a,b,{UNIX},0\n",
        f"user_id,item_id,timestamp,comma_separated_list_of_features\na,b,{UNIX},0,1,2\n",
        f"user,item,time,2019 value\na,b,{UNIX},5\n",
        f"Who,What,\nuser,item,moment\na,b,{UNIX}\n",
        f"# time user item\n{UNIX} a b\n",
        f"#time,user,item\n{UNIX},a,b\n",
        f"# Nodes: 2\n# Directed graph, by time\na\tb\t{UNIX}\n",
        f"Orders for 2024\nuser item time\na b {UNIX}\n",
        f"{UNIX},a,b\n",
        f",Unnamed: 0,user,item,time\n0,7,a,b,{UNIX}\n",
        f"...1,user,item,time\n3,a,b,{UNIX}\n7,c,d,{UNIX}\n8,e,f,{UNIX}\n",
        f",,,user,item,time\n,,0,a,b,{UNIX}\n",
        f"a;b;{UNIX},0\n",
        f'{{"item": "b", "time": {UNIX}, "user": "a"}}',
        f'["a", "b", {UNIX}]\n["c", "d", {UNIX}]\n',
    ],
)
def test_safe_guesses(text):
    assert first_edge(text) == ("a", "b", UNIX)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (f"userId,rating,timestamp\n1,4.5,{UNIX}\n", "--upper"),
        (",item,time\n0,a,5\n1,b,6\n2,a,7\n", "--upper"),
        (",item,time\n3,a,5\n7,b,6\n9,a,7\n", "--upper"),
        (f"user,item,year,rated_at\na,b,1999,{UNIX}\n", "--time"),
        (f"user,item,signup_date,clicked\na,b,2024-01-01,{UNIX}\n", "--time"),
        (f"1,1,500,{UNIX}\n", "--upper.*--lower.*--time"),
        ("id,item,shop,time\n1,a,b,5\n1,b,c,6\n2,a,b,7\n", "--upper"),
        (f"{UNIX},1,2\n", "--time"),
        ("user,start,end\na,2024-01-01,2024-01-02\n", "--time"),
    ],
)
def test_unsafe_guesses_name_the_option(text, option):
    with pytest.raises(InputError, match=f"cannot tell which columns to use: .*{option}"):
        first_edge(text)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x,5,b,a\n", {"upper": 3, "lower": "2", "time": -3}),
        ("2,1,0\na,b,5\n", {"upper": "2", "lower": "1", "time": "0", "header": True}),
        ("u,u,t\na,b,5\n", {"upper": 0, "lower": 1}),
        ("User ID,Item_Id,t\na,b,5\n", {"upper": "user_id", "lower": "itemId"}),
        ("a~b~5\n", {"sep": "~"}),
        ("a\xa6b\xa65\n", {"sep": "\xa6"}),
        ("a\x01b\x015\n", {"sep": "\x01"}),
        ("a\tb\t5\n", {"sep": "\\t"}),
    ],
)
def test_options_settle_it(text, options):
    assert first_edge(text, **options) == ("a", "b", "5")


@pytest.mark.parametrize("header", ["user,item,date,time\n", "Kunde,Ware,Datum,Uhrzeit\n", ""])
def test_a_date_is_not_taken_without_its_time_of_day(header):
    text = f"{header}a,b,2024-01-01,10:00\n"
    assert first_edge(text, upper=0, lower=1) == ("a", "b", "2024-01-01T10:00:00")
    assert first_edge(text, upper=0, lower=1, time=2) == ("a", "b", "2024-01-01T00:00:00")


@pytest.mark.parametrize("header", ["user,item,time,phone", "user,item,event_time,order_id"])
def test_a_large_number_beside_a_sure_time_is_no_rival(header):
    assert first_edge(f"{header}\na,b,5,{UNIX}\n", upper=0, lower=1) == ("a", "b", "5")


def test_a_needed_column_named_x_is_no_index():
    assert first_edge("X,Y,time\n1,5,3\n2,5,4\n3,6,5\n") == ("1", "5", "3")


def test_a_field_too_many_is_no_index():
    with pytest.raises(InputError, match="line 2: the row has 4 fields, but the header has 3"):
        first_edge(f"user,item,time\n1,1,{UNIX},5\n4,1,{UNIX},5\n9,1,{UNIX},5\n")


def test_the_header_option():
    assert first_edge("0,1,2\n1,1,3\n", header=False) == ("0", "1", "2")
    with pytest.raises(InputError, match="cannot read the time 'time'"):
        first_edge("user,item,time\nann,tea,3\n", header=np.False_)
    assert first_edge("0,1,2\n1,1,3\n", header=True) == ("1", "1", "3")


@pytest.mark.parametrize("first", ["#tag,b,1", "time,day,1", "%a,t,1"])
def test_a_first_row_that_looks_like_something_else_is_kept(first):
    assert first_edge(f"{first}\nc,d,2\n") == tuple(first.split(","))


def test_a_later_row_that_looks_like_a_header_is_kept():
    assert len(tbfc.read(io.StringIO("x,a,1\ntime,b,2\n7,c,3\n"))) == 3


def test_a_name_of_a_time_over_no_times_is_passed_over():
    text = "u,v,Time of day,date\na,b,Night,5\n"
    assert first_edge(text, upper="u", lower="v") == ("a", "b", "5")


@pytest.mark.parametrize("top", ["", "user,item,time\n", "a,b,c\n"])
@pytest.mark.parametrize("first", ["a,b,", "a,b,NA", "a,,", ",,"])
def test_a_first_row_with_a_gap_keeps_its_number(top, first):
    with pytest.warns(InputWarning, match="skipped 1 row"):
        assert edges_of(tbfc.read(io.StringIO(f"{top}{first}\nc,d,2\n"))) == {1: ("c", "d", "2")}


def test_the_choice_is_told(run, write):
    assert (
        "by position from 0: upper is 0, lower is 1, time is 2" in run("info", write("a,b,1")).err
    )
    named = ["info", write("u,v,t\na,b,1\n"), "--upper", "u", "--lower", "v", "--time"]
    assert run(*named, "t").err == ""
    assert "time is 't'" in run(*named, "2").err


@pytest.mark.parametrize("pack", [as_zip, as_tar])
def test_members_of_an_archive(write, pack):
    path = write(pack({"d/tags.csv": "a,b\n", "d/1.csv": "a,b,1\n", "d/2.csv": "c,d,2\n"}))
    assert list(edges_of(tbfc.read(path, member="2.csv")).values()) == [("c", "d", "2")]
    assert len(tbfc.read(path, member="d/?.csv")) == 2
    with pytest.raises(InputError, match=r"holds no member 'x', only 'd/tags\.csv'"):
        tbfc.read(path, member="x")


def test_sheets_of_a_workbook(write):
    path = write(as_xlsx(A=T0, B=[["u", "v", "t"], ["007", 7.0, 0.1]]))
    for options in ({"sheet": "b"}, {"upper": "u"}):
        assert edges_of(tbfc.read(path, **options)) == {0: ("007", "7", "0.1")}


def test_json_numbers_stay_as_written():
    lines = [f'{{"u": {u}, "v": 1.0, "t": 0.1000000000000000000{u % 10}}}' for u in (2**64, 7)]
    for text in ("\n".join(lines), f"[{','.join(lines)}]"):
        assert edges_of(tbfc.read(io.StringIO(text))) == {
            0: (str(2**64), "1.0", "0.10000000000000000006"),
            1: ("7", "1.0", "0.10000000000000000007"),
        }


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_nulls_in_a_frame_are_skipped(kind):
    frame = kind({"user": [1, None, 2, 2], "item": ["a", "a", None, "b"], "time": [1, 2, 3, 4]})
    with pytest.warns(InputWarning, match="skipped 2 rows"):
        assert edges_of(Graph.from_frame(frame)) == {0: (1, "a", "1"), 3: (2, "b", "4")}


def test_an_integer_is_a_name_in_a_frame_that_has_it():
    frame = pd.DataFrame([[5, "b", "a"]], columns=[2, 1, 0])
    assert edges_of(Graph.from_frame(frame, upper=0, lower=1, time=2)) == {0: ("a", "b", "5")}


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_the_columns_of_a_frame_are_not_taken_for_edges(kind):
    with pytest.raises(InputError, match="give a frame to from_frame"):
        Graph.from_edges(kind({"user": [1, 2, 3], "item": [4, 5, 6], "time": [7, 8, 9]}))


def test_what_is_no_frame_is_refused():
    for value in (T0, pd.Series([1]), "edges.csv", pd.DataFrame):
        with pytest.raises(InputError, match="expected a pandas, Polars, Arrow or DuckDB frame"):
            Graph.from_frame(value)


@pytest.mark.parametrize(
    ("sides", "data", "message"),
    [
        ({"a": 0}, {"time": 1}, "needs the attribute 'bipartite', 0 for upper or 1 for lower, but"),
        ({"a": 0, "b": 0}, {"time": 1}, "the edge ('a', 'b') joins two nodes of one layer"),
        ({"a": 0, "b": 1}, {"when": 1}, "no edge has the attribute 'time': name time among ['when"),
        ({"a": 1, "b": 0}, {"time": "x"}, "the edge ('b', 'a'): cannot read the time 'x'"),
    ],
)
def test_wrong_networks(sides, data, message):
    network = nx.MultiGraph([("a", "b", data)])
    nx.set_node_attributes(network, sides, "bipartite")
    with pytest.raises(InputError, match=re.escape(message)):
        Graph.from_networkx(network)


def test_the_periods_and_intervals_of_pandas_never_pass_for_numbers(tmp_path):
    months = pd.PeriodIndex(["2020-01", "2020-01", "2020-02", "2020-02"], freq="M")
    columns = {"upper": "user", "lower": "item", "time": "time"}
    for items in (pd.cut([1, 1, 7, 7], [0, 5, 9]), pd.Categorical([2**70, 2**70, 1, 1]), months):
        frame = pd.DataFrame({"user": list("abab"), "item": items, "time": range(4)})
        graph = tbfc.Graph.from_frame(frame, **columns)
        assert [edge.lower for edge in graph.edges(range(4))] == list(items)
    with pytest.raises(tbfc.InputError, match="Period"):
        tbfc.Graph.from_arrays(list("abab"), list("vvxx"), pd.Series(months))
    in_arrow = tbfc.Graph.from_arrays(list("abab"), pa.array(pd.Series(months)), range(4))
    assert in_arrow.edges([0])[0].lower == months[0]
    frame.to_parquet(path := tmp_path / "log.parquet")
    with pytest.raises(tbfc.InputError, match="'item' holds periods of pandas"):
        tbfc.read(path, **columns)
    # There, pandas is not loaded.
    result = subprocess.run([*COMMAND, "info", path], capture_output=True, text=True)
    assert "'item' holds periods of pandas" in result.stderr
