"""The line of Python in a message is run, and must give the right counts."""

import bz2
import gzip
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import networkx as nx
import pytest

import tbfc
from support.saving import as_zip, saved
from support.small_log import COUNTS, ROWS, counts_of

ODD_NAME = 'it\'s "a" \\ log; {x}'


def advice_for(path, **options):
    with pytest.raises(tbfc.InputError) as error:
        tbfc.read(path, **options)
    assert "\n" not in str(error.value)
    return str(error.value)


def follow(advice):
    names = {}
    try:
        exec(advice.partition("in Python: ")[2], names)
    finally:
        if "rows" in names:
            names["rows"].connection.close()
    return names["graph"]


def network(rows=ROWS, time="time", layers=True):
    graph = nx.MultiGraph()
    if layers:  # The lower nodes come first, so that only the attribute tells.
        for side in (1, 0):
            graph.add_nodes_from([row[side] for row in rows], bipartite=side)
    graph.add_edges_from((user, item, {time: when}) for user, item, when in rows)
    return graph


def written(write, graph, **options):
    return saved(lambda file: write(graph, file, **options))


GRAPHML, EDGES = written(nx.write_graphml, network()), network(layers=False)
EDGE_LIST = written(nx.write_edgelist, EDGES)
NETWORKS = {
    "GraphML": GRAPHML,
    "GraphML, no layers": written(nx.write_graphml, EDGES),
    "GraphML, a mark and a comment": b"\xef\xbb\xbf<!-- a,b,1\n-->" + GRAPHML.partition(b"?>")[2],
    "GraphML, UTF-16": GRAPHML.decode().replace("utf-8", "utf-16").encode("utf-16"),
    "GraphML, gzip": gzip.compress(GRAPHML),
    "GraphML, xz": lzma.compress(GRAPHML),
    "GEXF": written(nx.write_gexf, network(time="timestamp")),
    "GEXF, start": bz2.compress(written(nx.write_gexf, network(time="start"))),
    "GML": written(nx.write_gml, network()),
    "edge list": EDGE_LIST,
    "edge list, a mark": b"\xef\xbb\xbf" + EDGE_LIST,
    "edge list, a comment": b"# likes\n" + EDGE_LIST,
    "edge list, commas": written(nx.write_edgelist, EDGES, delimiter=","),
    "edge list, tabs": gzip.compress(written(nx.write_edgelist, EDGES, delimiter="\t")),
}


# The line is short, and leaves it to Python to close a file.
@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.parametrize("name", NETWORKS)
def test_networks(write, name):
    advice = advice_for(write(NETWORKS[name], ODD_NAME))
    assert name.partition(",")[0] in advice
    assert counts_of(follow(advice)) == COUNTS


def test_the_counts_would_show_swapped_layers():
    assert counts_of(tbfc.Graph.from_edges([(v, u, t) for u, v, t in ROWS])) != COUNTS


def test_layers_that_an_edge_list_does_not_show_are_not_guessed(write):
    rows = ROWS + [(user + "2", item + "2", time) for user, item, time in ROWS]
    in_order = "".join(f"{user} {item} {{'time': {time}}}\n" for user, item, time in rows)
    assert counts_of(follow(advice_for(write(in_order)))) == [2 * count for count in COUNTS]
    with pytest.raises(nx.AmbiguousSolution):
        follow(advice_for(write(written(nx.write_edgelist, network(rows, layers=False)))))


def test_a_member_must_be_unpacked_first(write, tmp_path, monkeypatch):
    advice = advice_for(write(as_zip({"a.graphml": GRAPHML})), ties="row")
    monkeypatch.chdir(tmp_path)
    Path("FILE").write_bytes(GRAPHML)
    assert (follow(advice).ties, counts_of(follow(advice))) == ("row", COUNTS)


def test_sqlite(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / ODD_NAME, isolation_level=None)) as db:
        db.execute('CREATE TABLE "a ""log" (b, a, time)')
        db.executemany('INSERT INTO "a ""log" (a, b, time) VALUES (?, ?, ?)', ROWS)
        assert counts_of(follow(advice_for(path, upper="a"))) == COUNTS
        db.execute("CREATE TABLE other (a, b, c)")
    assert "for TABLE (one of 'a \"log', 'other')" in advice_for(path)


@pytest.mark.parametrize(
    ("content", "name"),
    [(written(nx.write_pajek, nx.path_graph(3)), "Pajek"), ("<?xml version='1.0'?><a/>", "XML")],
)
def test_formats_that_are_only_named(write, content, name):
    assert name in advice_for(write(content))


@pytest.mark.parametrize("text", ["<a> <b> 1\n", "a b 1 {'x': 1}\n", "graph b 1\n"])
def test_text_that_only_looks_like_them(write, text):
    assert len(tbfc.read(write(text * 2), upper=0, lower=1, time=2)) == 2
