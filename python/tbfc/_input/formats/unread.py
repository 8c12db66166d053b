"""Formats that tbfc knows but does not read, and what to do with each."""

import re
from contextlib import closing, suppress
from pathlib import Path

from tbfc._base.errors import quote_some
from tbfc._input.bytes.blocks import HEAD_BYTES
from tbfc._input.bytes.decoding import Text
from tbfc._input.bytes.python_lines import graph_from, python_line
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.columns.column_names import is_plain_time_name
from tbfc._input.options import Options

_BY_MAGIC = {
    b"\xd0\xcf\x11\xe0": "an xls file, or a workbook with a password; save it as xlsx or CSV",
    b"7z\xbc\xaf": "a 7z archive; unpack it first",
    b"Rar!\x1a\x07": "a RAR archive; unpack it first",
    b"%%MatrixMarket": "a Matrix Market file; save its entries as CSV, with their times",
    b"%PDF-": "a PDF document",
    b"Obj\x01": "an Avro file; export it as Parquet",
    b"version https://git-lfs": "a Git LFS pointer, and not the data; run git lfs pull",
    b"<!DOCTYPE html": "a web page, and not the data; the download may have failed",
    b"<!doctype html": "a web page, and not the data; the download may have failed",
}
_SQLITE = b"SQLite format 3\0"
_OPENERS = {"gzip": "gzip", "bzip2": "bz2", "xz": "lzma"}
_LISTED_TABLES = 10

#: What may stand above the root element.
_XML_PROLOG = re.compile(r"\s*(<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)", re.DOTALL)
_XML_NETWORK = re.compile(r"\s*<(?:\w+:)?(gexf|graphml)[\s>]")
_COMMENTS = re.compile(r"(?:[ \t]*(?:[#%](?![^\n]*\{)[^\n]*)?\r?\n)*")
_GML = re.compile(r"(?:(?:Creator|Version)\b[^\n]*\n\s*)*graph\s*\[")
_PAJEK = re.compile(r"(?:\*network\b[^\n]*\n\s*)?\*vertices[ \t]+\d", re.IGNORECASE)
#: Two nodes, and a dict as Python prints it.
_EDGE = re.compile(r"(?:\S+ \S+ |[^\n\t,;|{]+([\t,;|])[^\n\t,;|{]+\1)\{(?:'\w[^\n]*)?\}\r?(?:\n|$)")
#: Finds the names of attributes, of nodes and of edges alike.
_ATTRIBUTE = {
    "gexf": r"""\stitle\s*=\s*["']([^"']*)""",
    "graphml": r"""\sattr\.name\s*=\s*["']([^"']*)""",
    "gml": r"\b([A-Za-z]\w*)[ \t]+[-\d\"]",
    "edgelist": r"'([^'\n]*)': ",
}
_NAMES = {"gexf": "GEXF", "graphml": "GraphML", "gml": "GML", "edgelist": "a NetworkX edge list"}
#: NetworkX writes either end of an edge first. Then only a connected graph shows its layers, and
#: `sets` raises for any other.
_FIND_LAYERS = (
    "first = {u for u, v in G.edges()}",
    "upper = nx.bipartite.sets(G)[0] if any(v in first for u, v in G.edges()) else first",
    "nx.set_node_attributes(G, {n: int(n not in upper) for n in G}, 'bipartite')",
)


def check_bytes(stream: ByteStream, options: Options) -> None:
    head = stream.look_ahead(512)
    for magic, what in _BY_MAGIC.items():
        if head.startswith(magic):
            raise stream.error(f"this is {what}")
    if head.startswith(_SQLITE):
        raise stream.error(f"this is an SQLite database; {_sqlite_advice(stream.path, options)}")


def check_text(text: Text, raw: ByteStream, options: Options) -> None:
    head = text.look_ahead(512)[:HEAD_BYTES].decode("utf-8", "replace")
    root = 0
    while above := _XML_PROLOG.match(head, root):
        root = above.end()
    body = _COMMENTS.sub("", head, count=1).lstrip()
    if network := _XML_NETWORK.match(head, root):
        raise text.error(_network_advice(network[1], head, "", raw, options))
    if head.lstrip().startswith("<?xml"):
        raise text.error("this is XML; save its records as CSV or JSON Lines")
    if _PAJEK.match(body):
        raise text.error("this is a Pajek network; save its edges as CSV, with their times")
    if _GML.match(body):
        keywords = "" if re.search(r'\blabel\s+"', body) else ", label='id'"
        raise text.error(_network_advice("gml", body, keywords, raw, options))
    if edge := _EDGE.match(body):
        # By default NetworkX drops, without a word, each line whose label is a hashtag.
        comments = "# " if head.lstrip().startswith("# ") else None
        keywords = f", comments={comments!r}, create_using=nx.MultiDiGraph"
        keywords += f", delimiter={edge[1]!r}" if edge[1] else ""
        keywords += ", encoding='utf-8-sig'" if text.mark_bytes else ""
        raise text.error(_network_advice("edgelist", body, keywords, raw, options))


def _network_advice(kind: str, head: str, keywords: str, raw: ByteStream, options: Options) -> str:
    modules, file, start = "networkx as nx", repr(raw.path), "read it"
    if raw.path and raw.path.endswith((".gz", ".gzip", ".bz2")):  # NetworkX would unpack it.
        file = f"open({file}, 'rb')"
    elif raw.packed_in and (module := _OPENERS.get(raw.packed_in[0])):
        modules, file = f"{module}, {modules}", f"{module}.open({raw.packed_in[1]!r})"
    elif not raw.path:
        file, start = "'FILE'", "save it unpacked as FILE, and read that"
    attributes = re.findall(_ATTRIBUTE[kind], head)
    usual = "start" if kind == "gexf" else "time"
    time = options.time or next(filter(is_plain_time_name, attributes), usual)
    statements = [f"G = nx.read_{kind}({file}{keywords})"]
    if kind == "edgelist" or "bipartite" not in attributes:
        statements += _FIND_LAYERS
        start = (
            "it does not say which nodes are upper, and the types depend on that, so check that "
            "they come first, or else set upper yourself (for the rectangles of an ordinary "
            f"network, only read G and use tbfc.Graph.from_edges(G.edges(data={time!r}))); {start}"
        )
    line = python_line(modules, *statements, graph_from("from_networkx", f"G, {time!r}", options))
    return f"this is {_NAMES[kind]}; {start} {line}"


def _sqlite_advice(path: str | None, options: Options) -> str:
    tables = _tables_in(path) if path else []
    start = "read it" if path else "save it unpacked as FILE, and read that"
    if len(tables) != 1:
        among = f" (one of {quote_some(tables, _LISTED_TABLES)})" if tables else ""
        start += f", with your table for TABLE{among},"
    table = '"{}"'.format(tables[0].replace('"', '""')) if len(tables) == 1 else "TABLE"
    # Not through pandas, which makes floats of the ids in a column that has a NULL.
    columns = "dict(zip([c[0] for c in rows.description], map(list, zip(*rows))))"
    rows = f"rows = sqlite3.connect({path or 'FILE'!r}).execute({'SELECT * FROM ' + table!r})"
    return f"{start} {python_line('sqlite3', rows, graph_from('from_frame', columns, options))}"


def _tables_in(path: str) -> list[str]:
    """Those with three columns or more."""
    query = (
        "SELECT name FROM sqlite_master AS t WHERE type = 'table' AND name NOT GLOB 'sqlite_*' "
        "AND (SELECT count(*) FROM pragma_table_info(t.name)) >= 3"
    )
    with suppress(ImportError):  # Python may be built without it.
        import sqlite3

        address = f"{Path(path).absolute().as_uri()}?immutable=1"  # Not even a lock is written.
        with suppress(sqlite3.Error, ValueError), closing(sqlite3.connect(address, uri=True)) as db:
            return [str(name) for (name,) in db.execute(query)]
    return []
