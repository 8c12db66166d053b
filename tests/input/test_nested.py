"""Fields inside objects and lists, by dotted names, in every format that has them."""

import io
import itertools
import json

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tbfc
from support import ignore_cautions
from support.graphs import edges_of
from support.saving import as_arrow, saved
from tbfc import Graph, InputError, InputWarning
from tbfc._base import limits
from tbfc._input.bytes import streams
from tbfc._input.formats.text import json_lines
from tbfc._input.options import Options
from tbfc._input.reader import read_live


def as_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records).encode()


def read(content, **options):
    return tbfc.read(io.BytesIO(content), **options)


def without_extension(content, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_lines, "_native_parser", lambda _: None)
        return read(content, **options)


def as_parquet(records):
    return saved(lambda file: pq.write_table(pa.Table.from_pylist(records), file, row_group_size=2))


SOURCES = {
    "JSON Lines": lambda records, **how: read(as_lines(records), **how),
    "JSON Lines in Python": lambda records, **how: without_extension(as_lines(records), **how),
    "JSON": lambda records, **how: read(json.dumps(records, indent=1).encode(), **how),
    "page": lambda records, **how: read(json.dumps({"ok": 1, "data": records}).encode(), **how),
    "Parquet": lambda records, **how: read(as_parquet(records), **how),
    "Arrow": lambda records, **how: read(as_arrow(pa.Table.from_pylist(records)), **how),
    "pandas": lambda records, **how: Graph.from_frame(pd.DataFrame(records), **how),
    "Polars": lambda records, **how: Graph.from_frame(
        pl.from_arrow(pa.Table.from_pylist(records)), **how
    ),
    "DuckDB": lambda records, **how: Graph.from_frame(
        duckdb.from_arrow(pa.Table.from_pylist(records)), **how
    ),
}
every_source = pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)

POSTS = [
    {"time": 1, "by": {"name": "ann"}, "about": {"tags": [{"tag": "tea"}, {"tag": "jam"}]}},
    {"time": 2, "by": {"name": "bob"}, "about": {"tags": []}},
    {"time": 3, "by": {"name": "cy"}, "about": {"tags": [{"tag": "rye"}]}},
]
POST_COLUMNS = {"upper": "by.name", "lower": "about.tags.tag", "time": "time"}
POST_EDGES = {0: ("ann", "tea", "1"), 1: ("ann", "jam", "1"), 3: ("cy", "rye", "3")}


@every_source
def test_through_objects_and_lists(source):
    graph = source(POSTS, **POST_COLUMNS)
    assert edges_of(graph) == POST_EDGES
    assert graph.records([0, 1, 3]) == [0, 0, 2]


@every_source
def test_three_plain_values_need_no_names(source):
    assert edges_of(source(POSTS)) == POST_EDGES


@every_source
def test_the_names_are_listed(source):
    with pytest.raises(InputError, match=r"unknown column 'by.id'.*by.name', .*about.tags.tag'"):
        source(POSTS, **POST_COLUMNS | {"upper": "by.id"})
    with pytest.raises(InputError, match=r"'about.tags' holds objects: .* 'about.tags.tag'"):
        source(POSTS, **POST_COLUMNS | {"lower": "about.tags"})
    with pytest.raises(InputError, match=r"'by' holds objects: name upper \(--upper\) among"):
        source(POSTS, **POST_COLUMNS | {"upper": "by"})


@every_source
def test_a_real_column_with_a_dot_wins(source):
    records = [{"a": {"b": "inner", "c.d": "deep"}, "a.b": "own", "time": 1}]
    assert edges_of(source(records, upper="a.b", lower="a.c.d")) == {0: ("own", "deep", "1")}


@every_source
def test_a_field_that_the_first_records_lack(source, monkeypatch):
    monkeypatch.setattr(streams, "CHUNK_BYTES", 4000)
    records = [{"user": "ann", "time": n, "repost": None} for n in range(1500)]
    records.append({"user": "bob", "time": 9, "repost": {"of": {"id": "tea"}}})
    with pytest.warns(InputWarning, match="skipped 1,500 rows with a missing value"):
        graph = source(records, upper="user", lower="repost.of.id", time="time")
    assert edges_of(graph) == {1500: ("bob", "tea", "9")}


@pytest.mark.parametrize("save", [as_lines, as_parquet, lambda r: json.dumps(r).encode()])
def test_a_later_file_may_lack_a_nested_field(save):
    later = [{"time": 4, "by": {"name": "di"}, "about": {"text": "none"}}] * 2
    with pytest.warns(InputWarning, match="skipped 2 rows with a missing value"):
        graph = tbfc.read([io.BytesIO(save(part)) for part in (POSTS, later)], **POST_COLUMNS)
    assert edges_of(graph) == POST_EDGES


def test_the_keys_of_a_map():
    info = pa.array([[("item", "tea")], [("x", "y"), ("item", "jam")]], pa.map_("string", "string"))
    table = pa.table({"user": ["ann", "bob"], "info": info, "time": [1, 2]})
    file = saved(lambda file: pq.write_table(table, file))
    for graph in (Graph.from_frame(table, lower="info.item"), read(file, lower="info.item")):
        assert edges_of(graph) == {0: ("ann", "tea", "1"), 1: ("bob", "jam", "2")}


def rows_in(value, paths):
    """The rule, for one value: rows of `{role: value}`."""
    if isinstance(value, list):
        return [row for element in value for row in rows_in(element, paths)] or [{}]
    parts = [[{role: value}] for role, path in paths.items() if not path]
    for key in dict.fromkeys(path[0] for path in paths.values() if path):
        inner = {role: path[1:] for role, path in paths.items() if path[:1] == [key]}
        parts.append(rows_in(value.get(key) if isinstance(value, dict) else None, inner))
    return [dict(itertools.chain(*map(dict.items, row))) for row in itertools.product(*parts)]


@st.composite
def nested_cases(draw, *, is_regular):
    """Records, and a path for each role. Only a regular shape fits one Arrow type."""
    ways = st.lists(st.sampled_from("ab"), max_size=3)
    paths = {role: [*draw(ways), role] for role in ("upper", "lower", "time")}
    list_depths = {}

    def value(above):
        keys = [path[len(above)] for path in paths.values() if path[:-1][: len(above)] == above]

        def item():
            if above[-1:] == ["time"]:
                return draw(st.integers(0, 9))
            if not keys:
                return draw(st.sampled_from(["ann", "b\u00f6b", 'c"y', "\U0001f600"]))
            kept = [key for key in dict.fromkeys(keys) if is_regular or draw(st.integers(0, 9))]
            return {key: value([*above, key]) for key in kept} | {"other": [{"upper": 1}]}

        def lists(depth):
            if not draw(st.integers(0, 12)):
                return None if is_regular or not keys else draw(st.sampled_from([None, 1.5, "x"]))
            return [lists(depth - 1) for _ in range(draw(st.integers(0, 3)))] if depth else item()

        # A list that holds only times is paired with the others, which has a test of its own.
        vertices = [paths[role][: len(above)] for role in ("upper", "lower")]
        if not above or above not in vertices:
            return item()
        depth = draw(st.sampled_from([0, 0, 1, 1, 1, 2]))
        return lists(list_depths.setdefault(tuple(above), depth) if is_regular else depth)

    return [value([]) for _ in range(draw(st.integers(2, 5)))], paths


def check_rule(case, sources):
    records, paths = case
    rows = [(n, row) for n, record in enumerate(records) for row in rows_in(record, paths)]
    full = {
        at: (n, row)
        for at, (n, row) in enumerate(rows)
        if all(row.get(role) is not None for role in paths)
    }
    for name in sources if full else ():
        graph = SOURCES[name](records, **{role: ".".join(path) for role, path in paths.items()})
        assert edges_of(graph) == {
            at: (row["upper"], row["lower"], str(row["time"])) for at, (_, row) in full.items()
        }, name
        assert graph.records(full) == [n for n, _ in full.values()], name


@ignore_cautions
@settings(max_examples=settings.default.max_examples // 2)
@given(nested_cases(is_regular=True))
def test_every_source_follows_the_rule(case):
    check_rule(case, ["JSON Lines", "Parquet", "pandas", "Polars"])


@ignore_cautions
@given(nested_cases(is_regular=False))
def test_json_of_any_shape_follows_the_rule(case):
    check_rule(case, ["JSON Lines", "JSON Lines in Python", "JSON"])


VALUES = [
    *("1.50", "-0", "1e400", "123456789012345678901234567890", "true", "null", "NaN", '""', "01"),
    *('"\\u00e9\\n"', '"\\ud83d\\ude00"', '"\\ud83d"', '"\\x"', '"\t"', "{}", "[[]]", '[1, "a"]'),
    *('"a", "item": "b"', '"a", "it\\u0065m": "b"', '"a"} {', '"a",', '"a", "\\ud83d": "\\ud83d"'),
]


@ignore_cautions
@pytest.mark.parametrize("value", VALUES)
def test_the_extension_reads_as_python_does(value):
    def outcome(read):
        try:
            return edges_of(read(content.encode(), upper="user", lower="item"))
        except InputError as error:
            return str(error)

    content = (
        '{"user": 1, "item": 2, "time": 3}\n \n' + f'{{"user": 1, "time": 4, "item": {value}}}'
    )
    assert outcome(read) == outcome(without_extension)


def test_lines_keep_their_numbers_in_any_block(monkeypatch):
    monkeypatch.setattr(streams, "CHUNK_BYTES", 500)
    lines = [json.dumps({"user": n, "item": 0, "time": n}) if n % 7 else "" for n in range(1, 999)]
    lines[500], lines[900] = "oops", lines[900].replace(": 901}", ': "soon"}')
    with pytest.warns(InputWarning, match="skipped 2 rows that could not be read.*line 501:"):
        graph = read("\n".join(lines).encode(), bad_rows="skip")
    kept = [str(n) for n in range(1, 999) if n % 7 and n not in (501, 901)]
    assert [user for user, _, _ in edges_of(graph).values()] == kept
    lines[500] = ""
    with pytest.raises(InputError, match="line 901: cannot read the time 'soon'"):
        read("\n".join(lines).encode())


@every_source
def test_a_list_of_times_is_paired_with_the_list_beside_it(source):
    records = [
        {"user": "ann", "items": ["tea", "jam"], "time": [1, 2]},
        {"user": "bob", "items": ["rye"], "time": [3, 4]},
    ]
    assert list(edges_of(source(records)).values()) == [
        *(("ann", "tea", "1"), ("ann", "jam", "2"), ("bob", "rye", "3"), ("bob", "rye", "4"))
    ]
    records[1]["items"] *= 3
    with pytest.raises(InputError, match=r"(row 1|line 2): its list of times and the list beside"):
        source(records)


def post(n, user, item):
    return {"id": n, "author_id": user, "thread": item, "created_at": n}


FIRST, SECOND = [post(1, "ann", "tea"), post(2, "bob", "tea")], [post(3, "ann", "jam")]
PAGE_EDGES = [("ann", "tea", "1"), ("bob", "tea", "2"), ("ann", "jam", "3")]
PAGES = {
    "data": lambda posts: {"data": posts, "meta": {"count": len(posts)}},
    "with others": lambda posts: {"data": posts, "includes": {"posts": [post(9, "x", "y")]}},
    "deep": lambda posts: {"took": 3, "timed_out": False, "hits": {"total": 2, "hits": posts}},
    "with a time": lambda posts: {"fetched_time": 99, "cursor": "a", "feed": posts},
}


@pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)
@pytest.mark.parametrize("form", ["lines", "array", "files", "indented", "pipe"])
def test_pages(page, form):
    pages, columns = [page(FIRST), page(SECOND)], {"upper": "author_id", "lower": "thread"}
    if form == "pipe":
        tables = read_live(io.BytesIO(as_lines(pages)), Options(**columns))
        rows = [
            row for t in tables for row in zip(*(c.to_pylist() for c in t.columns), strict=True)
        ]
        assert rows == PAGE_EDGES
        return
    texts = {"lines": [as_lines(pages)], "array": [json.dumps(pages).encode()]}
    texts["files"] = [json.dumps(one, indent=2).encode() for one in pages]
    texts["indented"] = [b"\n".join(texts["files"])]
    texts["files"].append(b'{"data": [], "page": 3, "next": null, "total": 0}')
    texts["files"].append(b'{"meta": {"result_count": 0}}')
    graph = tbfc.read(list(map(io.BytesIO, texts[form])), **columns)
    assert list(edges_of(graph).values()) == PAGE_EDGES


def test_the_fields_of_a_page_may_be_named_in_full():
    pages = [{"query": "q", "data": FIRST}, {"query": "r", "data": SECOND}]
    for content in (as_lines(pages), json.dumps(pages).encode()):
        graph = read(content, upper="data.author_id", lower="query", time="data.created_at")
        assert [edge[:2] for edge in edges_of(graph).values()] == [
            *(("ann", "q"), ("bob", "q"), ("ann", "r"))
        ]
        with pytest.raises(InputError, match=r"unknown column 'data.user'.*'data.author_id'"):
            read(content, upper="data.user", lower="data.thread", time="data.created_at")


def test_a_page_without_records_is_not_passed_over_in_silence():
    pages = [{"data": FIRST}, {"errors": "too many requests"}, {"data": []}, {"data": SECOND}]
    with pytest.warns(InputWarning, match="skipped 1 row with a missing value; first, .*line 2"):
        assert len(read(as_lines(pages), upper="author_id", lower="thread")) == 3


def test_two_lists_of_records_leave_doubt():
    with pytest.raises(InputError, match=r"both 'old' and 'new' hold records: .*'old.author_id'"):
        read(as_lines([{"old": FIRST, "new": SECOND}]), upper="author_id", lower="thread")


def test_the_time_is_looked_for_beside_the_named_fields():
    wrapped = {"kind": "post", "data": FIRST[1], "includes": {"users": [post(7, "x", "y")]}}
    content = as_lines([wrapped] * 2)
    graph = read(content, upper="data.author_id", lower="data.thread")
    assert edges_of(graph)[0] == ("bob", "tea", "2")
    with pytest.raises(InputError, match="cannot tell which columns to use: name lower"):
        read(content, upper="data.author_id", time="data.created_at")
    with pytest.raises(InputError, match=r"unknown column 'author';.*'data.author_id'"):
        read(content, upper="author", lower="thread")


def test_columns_of_json_may_hold_lists():
    columns = {"user": ["ann", "bob"], "tags": [["a", "b", "c"], ["d"]], "time": [1, 2]}
    assert edges_of(read(json.dumps(columns).encode()))[3] == ("bob", "d", "2")


@pytest.mark.parametrize("records", [1, 2])
@pytest.mark.parametrize("inner", [[], [{"shop": "x", "sku": "y", "seq": 7}]])
def test_a_records_own_values_win_over_a_list_in_it(records, inner):
    content = as_lines([{"shop": "a", "sku": "b", "seq": 1, "items": inner}] * records)
    assert edges_of(read(content, upper="shop", lower="sku", time="seq"))[0] == ("a", "b", "1")
    if records > 1:
        assert edges_of(read(content, upper=0, lower=1, time=2))[0] == ("a", "b", "1")


@pytest.mark.parametrize("orient", ["columns", "index"])
def test_pandas_json_with_a_text_index_and_lists_of_records(orient):
    frame = pd.DataFrame([post(n, "ann", "tea") | {"all": FIRST} for n in range(6)], [*"pqrstu"])
    graph = read(frame.to_json(orient=orient).encode(), upper="author_id", lower="thread")
    assert len(graph) == 6


def test_the_parts_of_a_time_in_a_frame():
    frame = pd.DataFrame([["a", "b", "x", "y", "2024-03-19", "10:00"]], columns=[0, 1, 4, 5, 2, 3])
    nested = pd.DataFrame(
        {0: "a", 1: "b", "at": [None] * 200 + [{"d": "2024-03-19", "t": "10:00"}]}
    )
    assert edges_of(Graph.from_frame(frame, upper=0, lower=1, time=(2, 3))) == {
        0: ("a", "b", "2024-03-19T10:00:00")
    }
    with pytest.warns(InputWarning, match="skipped 200 rows"):
        assert len(Graph.from_frame(nested, upper=0, lower=1, time="at.d,at.t")) == 1


def test_a_run_length_column_is_no_object():
    users = pa.RunEndEncodedArray.from_arrays([2], ["ann"])
    assert len(Graph.from_frame(pa.table({"user": users, "item": [1, 2], "time": [1, 2]}))) == 2


def test_a_time_around_the_events_is_not_taken_for_theirs():
    pages = as_lines([{"likes": FIRST, "cursor": "2024-03-10T00:04:00Z"}] * 2)
    with pytest.raises(InputError, match="name time"):
        read(pages, upper="likes.author_id", lower="likes.thread")
    with pytest.raises(InputError, match="name time"):
        read(as_lines([{"user": "a", "time": 9, "all": FIRST}] * 2), upper="user", lower="all.id")


def test_a_page_in_doubt_does_not_give_way_to_a_deeper_one():
    users = [{"uid": 1, "name": "ann", "created_at": 5}]
    with pytest.raises(InputError, match=r"cannot tell which columns.*'author_id'"):
        read(as_lines([{"data": FIRST, "includes": {"users": users}}] * 2))


def test_an_array_of_records_on_each_line():
    graph = read(as_lines([FIRST, SECOND, []]), upper="author_id", lower="thread")
    assert list(edges_of(graph).values()) == PAGE_EDGES


def test_a_list_beside_an_account_is_no_page():
    events = [{"item": "tea", "kind": "view", "time": 1}]
    records = as_lines([{"user": "ann", "events": events}, {"user": "bob", "events": events}])
    with pytest.raises(InputError, match="cannot tell which columns"):
        read(records)
    assert edges_of(read(records, upper="user", lower="events.item"))[1] == ("bob", "tea", "1")


def test_info_lists_the_nested_names(run, write):
    _, out, _ = run("info", write(as_lines(POSTS)))
    assert "nested     by.name\nnested     about.tags.tag\n" in out
    wide = as_lines([{"a": {f"k{n}": n for n in range(50)}, "time": 1}] * 2)
    status, out, err = run("info", write(wide))
    assert (status, out.count("column     a.k")) == (2, 50)
    assert "which tbfc info lists" in err
    assert "(the closest: 'a.k49')" in run("info", write(wide), "--upper", "k49").err


@pytest.mark.parametrize("name", ["JSON Lines", "JSON", "Parquet", "pandas"])
@pytest.mark.parametrize("in_lists", [False, True])
def test_the_limit_on_nesting(name, in_lists):
    def read_at(depth):
        item = "tea"
        for _ in range(depth):
            item = [item] if in_lists else {"k": item}
        lower = "item" if in_lists else "item" + ".k" * depth
        return SOURCES[name]([{"user": "ann", "item": item, "time": 1}] * 2, lower=lower)

    assert edges_of(read_at(limits.MAX_DEPTH))[0] == ("ann", "tea", "1")
    with pytest.raises(InputError, match="nested deeper than the limit of 32 levels"):
        read_at(limits.MAX_DEPTH + 1)


@every_source
@pytest.mark.parametrize(("users", "items"), [(1, 13), (3, 5)])
def test_the_limit_on_lists(source, users, items, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LIST_EDGES", 12)
    records = [{"user": ["a", "b"], "item": list("uvwxyz"), "time": 1}] * 2
    assert len(source(records)) == 24
    records[1] = {"user": ["a"] * users, "item": ["b"] * items, "time": 1}
    with pytest.raises(InputError, match=r"(row 1|line 2): the lists give over .* for one record"):
        source(records)
