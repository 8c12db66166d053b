"""`tbfc.read`: a file gives its edges, or an error with its name and line."""

import gzip
import io
import re

import pytest

import tbfc
from support import T0
from support.graphs import edges_of
from tbfc import InputError, InputWarning

ROWS = "ann,tea,1\nbob,tea,2\nann,jam,3\nbob,jam,4\n"
CSV = "user,item,time\n" + ROWS
EDGES = {row: (u, v, str(t)) for row, (u, v, t) in enumerate(T0)}

SAVED = {
    "plain": CSV,
    "gzip": gzip.compress(CSV.encode()),
    "two gzip members": gzip.compress(CSV[:20].encode()) + gzip.compress(CSV[20:].encode()),
    "no last line end": CSV.strip(),
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "byte-order mark": CSV.encode("utf-8-sig"),
    "UTF-16": CSV.encode("utf-16"),
    "tabs": CSV.replace(",", "\t"),
    "semicolons": CSV.replace(",", ";"),
    "bars": CSV.replace(",", "|"),
    "quoted": re.sub(r"(\w+)", r'"\1"', CSV),
    "blank lines": "\n" + CSV.replace("\n", "\n\n  \n"),
    "title": "Orders, March\n\n" + CSV,
    "time first": re.sub(r"(.*),(.*)", r"\2,\1", CSV),
    "a rating": re.sub(r",(\d)", r",5,\1", CSV).replace(",time", ",rating,timestamp"),
    "row numbers": "".join(f"{n or ''},{line}\n" for n, line in enumerate(CSV.split())),
    "unhelpful names": "a,b,c\n" + ROWS,
}


@pytest.mark.parametrize("name", SAVED)
def test_the_same_edges_however_they_were_saved(write, name):
    assert edges_of(tbfc.read(write(SAVED[name]))) == EDGES


def test_named_columns_ignore_case_and_spaces(write):
    graph = tbfc.read(write(" User,Item ,time\n" + ROWS), upper="item", lower="USER")
    assert edges_of(graph)[0] == ("tea", "ann", "1")


def test_labels_stay_as_written(write):
    rows = '007,7,1\n7,7.0,2\n9007199254740993,"a,""b""\nc",3\n9007199254740992, x,4\n'
    with pytest.warns(InputWarning, match=r"'7' and '7\.0' in the lower layer"):
        graph = tbfc.read(write("u,v,t\n" + rows))
    assert [edge[:2] for edge in edges_of(graph).values()] == [
        ("007", "7"),
        ("7", "7.0"),
        ("9007199254740993", 'a,"b"\nc'),
        ("9007199254740992", " x"),
    ]


@pytest.mark.parametrize(
    ("rows", "labels"),
    [
        ('a\t"Heroes\t1\nb\tx\t2\nc\t12"\t3\n', ['"Heroes', "x", '12"']),
        ('a\tx\t1\nb\t"Heroes\t2\n', ["x", '"Heroes']),
        ('a\t"two\nlines"\t1\nb\t"a\ttab"\t2\n', ["two\nlines", "a\ttab"]),
    ],
)
def test_a_quote_among_tabs_swallows_no_row(write, rows, labels):
    assert [edge[1] for edge in edges_of(tbfc.read(write("u\tv\tt\n" + rows))).values()] == labels


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("out.txt", "1 2 1700000000000\n"),
        ("edges", "% user item time rating\n1 2 1700000000000 5\n"),
    ],
)
def test_what_only_resembles_konect(write, name, text):
    graph = tbfc.read(write(text, name))
    assert (edges_of(graph), graph._edges.timeline.unit) == ({0: ("1", "2", "1700000000000")}, "ms")


def test_konect_without_comments_is_known_by_its_name(write):
    assert edges_of(tbfc.read(write("1 2 5 7\n", "out.txt-network"))) == {0: (1, 2, "7")}


def test_file_objects():
    for file in (io.StringIO(CSV), io.BytesIO(CSV.encode()), io.BytesIO(SAVED["gzip"])):
        assert edges_of(tbfc.read(file)) == EDGES


def test_several_files_are_joined_by_column_name(write, tmp_path):
    first = write("user,item,time\nann,tea,1\nbob,tea,2\n", "1.csv")
    second = write("time,item,user\n3,jam,ann\n4,jam,bob\n", "2.csv")
    assert edges_of(tbfc.read([first, second])) == EDGES
    assert edges_of(tbfc.read(tmp_path / "*.csv")) == EDGES
    with pytest.raises(InputError, match=r"3\.csv, line 3: cannot read the time 'x'"):
        tbfc.read([first, write("user,item,time\na,b,1\na,b,x\n", "3.csv")])


def test_a_name_that_looks_like_a_glob(write):
    assert edges_of(tbfc.read(write(CSV, "edges[1].csv"))) == EDGES


def test_a_named_encoding(write):
    path = write("user,item,time\nann,caf\xe9,1\n".encode("cp1252"))
    assert edges_of(tbfc.read(path, encoding="cp1252")) == {0: ("ann", "caf\xe9", "1")}


def test_a_header_alone_is_an_empty_graph(write):
    assert len(tbfc.read(write("user,item,time\n"))) == 0


def test_missing_values_are_skipped_with_the_first_line(write):
    with pytest.warns(InputWarning, match=r"skipped 2 rows .*line 3: the lower vertex is missing"):
        graph = tbfc.read(write("user,item,time\n\nann,,1\nbob,tea,NA\nbob,tea,2\n"))
    assert edges_of(graph) == {2: ("bob", "tea", "2")}


@pytest.mark.parametrize(
    "text",
    [
        "2 2\n0 0 -10\n1 0 20\n0 1 30\n1 1 50\n",
        "2\t2\r\n1\t1\t-10\r\n\r\n2  1  20\r\n1 2 30 \r\n2 2 50",
    ],
)
def test_the_authors_format_is_in_seconds_whatever_its_name(write, text):
    graph = tbfc.read(write(text))
    assert (tbfc.count(graph, "1min").t0, tbfc.count(graph, "59s").t0) == (1, 0)


REFUSED = {
    "bad time": (CSV + '\n"a\nb",c,1\nann,tea,soon\n', "line 9: cannot read the time 'soon'"),
    "short row": (CSV + "ann,tea\n", "line 6: the row has 2 fields, but the header has 3"),
    "long row": (CSV + "ann,tea,5,6\n", "line 6: the row has 4 fields, but the header has 3"),
    "stray quote": (
        'user,item,time,label\na,b,1,"oops\na,b,2,\n',
        "line 2: a quote is out of place",
    ),
    "two encodings": (CSV.encode() + b"a,\xc3\xa9,5\na,\xe9,5\n", "line 7: the text is not UTF-8"),
    "empty": ("", "the file is empty"),
    "binary": (bytes(range(256)), "this is binary"),
    "cut gzip": (SAVED["gzip"][:-12], "the gzip data is cut short"),
    "two times": ("user,item,date,time\na,b,1,2\n", "name time (--time); the columns are"),
    "three vertices": ("user,item,shop,time\na,b,c,1\n", "name upper (--upper) and lower"),
    "no time": ("user,item,rating\na,b,5\n", "name time (--time); the columns are"),
    "authors' short row": ("2 2\n0 0 1\n\n1 1\n", "line 4: the row has 2 fields"),
    "authors' id too large": ("2 2\n0 0 1\n0 5 2\n", "line 3: lower vertex 5 does not fit"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_file_and_the_cause(write, name):
    content, message = REFUSED[name]
    path = write(content)
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}.*{re.escape(message)}"):
        tbfc.read(path)


def test_wrong_names(write, tmp_path, tmp_path_factory):
    for source, options, message in [
        (tmp_path / "absent.csv", {}, "absent.csv: no such file or directory"),
        (tmp_path / "*.tsv", {}, "no file matches"),
        (tmp_path_factory.mktemp("empty"), {}, "found no data file"),
        ([], {}, "the list of files is empty"),
        (3, {}, "expected a path or a file object, not 3"),
        (write(CSV), {"upper": "who"}, "unknown column 'who'; the columns are 'user', 'item',"),
        (write(CSV), {"upper": "user", "lower": "user"}, "must be three different columns"),
        (write(CSV), {"encoding": "klingon"}, "unknown encoding 'klingon'"),
    ]:
        with pytest.raises(InputError, match=re.escape(message)):
            tbfc.read(source, **options)
