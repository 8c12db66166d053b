"""The extension's ways of reading give the graph that Python and Arrow give."""

import pickle
import threading
import warnings
from contextlib import contextmanager
from io import BytesIO

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tbfc
from tbfc._base.progress import ignore
from tbfc._input import extension
from tbfc._input.bytes import streams
from tbfc._input.columns import compact, sorting
from tbfc._input.columns.labels import numbered
from tbfc._input.options import Options
from tbfc._input.reader import read_files
from tbfc.fast import _native


@contextmanager
def without_extension():
    def refuse(name):
        raise ImportError(name)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(extension, "import_module", refuse)
        extension.native.cache_clear()
        try:
            yield
        finally:
            extension.native.cache_clear()


def outcome(files, **options):
    """All that a user can see of a read."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            graph = tbfc.read([BytesIO(file) for file in files], **options)
        except tbfc.InputError as error:
            return str(error)
    graph = pickle.loads(pickle.dumps(graph))
    edges = graph._edges
    arrays = edges.upper, edges.lower, edges.order, edges.rows, edges.timeline.ticks
    return (
        [(array.dtype, array.tolist()) for array in arrays],
        (edges.upper_labels, edges.lower_labels, edges.origin, edges.skipped_rows),
        graph.edges(edges.rows),
        graph._lookup.times_of(edges.rows),
        [str(warning.message) for warning in caught],
    )


def assert_alike(files, chunk_bytes, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(streams, "CHUNK_BYTES", chunk_bytes)
        found = outcome(files, **options)
        with without_extension():
            assert found == outcome(files, **options)


def text_of(head, separator, count, odd=(), first=0):
    """`odd` are rows, columns and what stands there."""
    rows = [[str(n * n % 11), str(n * 7 % 23), str(1000 + n // 2)] for n in range(first, count)]
    for row, column, value in odd:
        rows[row % len(rows)][column] = value
    lines = [head, *map(separator.join, rows), ""]
    return "\n".join(lines).encode("utf-8", "surrogateescape")


LAYOUTS = [
    ("user,item,time", ","),
    ("user\titem\ttime", "\t"),
    ("99 99", " "),
    ("user item time", " "),
    ("user, item, time", ", "),
]
ODD = [
    *("", " ", "5", "007", "0", "-3", "+3", "1.5", "0x1F", "NA", "\n", "\t", "1,2", " 4", "4 "),
    *("\u00e9", "\udce9", "\ufeff1", '"a,b"', "['a';'b']", "['a']", "a" * 17, str(2**63)),
]
OPTIONS = [
    *({}, {"bad_rows": "skip"}, {"missing": "error"}, {"ties": "row"}, {"dedupe": True}),
    *({"missing_labels": ["4"]}, {"time_format": "%Y"}),
]


@settings(max_examples=60, deadline=None)
@given(
    st.sampled_from(LAYOUTS),
    st.lists(st.tuples(st.integers(1, 3000), st.integers(0, 2), st.sampled_from(ODD)), max_size=2),
    st.sampled_from(OPTIONS),
    st.booleans(),
)
def test_odd_values_in_any_block(layout, odd, options, has_second_file):
    second = [text_of(*layout, 30, first=20)] * has_second_file
    assert_alike([text_of(*layout, 600, odd), *second], 500, **options)


def test_files_of_several_types():
    json = b'{"user": 1, "item": "tea", "time": 5}\n'
    named = {"upper": 0, "lower": 1, "time": 2}
    assert_alike([text_of("99 99", " ", 300), text_of("a,b,c", ",", 300)], 500, **named)
    assert_alike([text_of("user,item,time", ",", 300), json], 500)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_plain_log_is_held_as_numbers(layout, monkeypatch):
    monkeypatch.setattr(streams, "CHUNK_BYTES", 500)
    files = [BytesIO(text_of(*layout, 900)), BytesIO(text_of(*layout, 50))]
    table = read_files(files, Options(), ignore)
    assert [(type(column), len(column)) for column in table.columns] == [(compact.Compact, 950)] * 3


def test_rows_in_order_take_no_memory_to_count():
    graph = tbfc.read(BytesIO(text_of("99 99", " ", 50)))
    tbfc.count(graph, 10)
    assert graph._edges.moved_rows is None
    assert "rows" not in vars(graph._edges)


def test_the_users_times_are_not_sorted_in_place():
    times = np.array([3, 1, 1, 2])
    graph = tbfc.Graph.from_arrays(np.arange(4), np.arange(4), times)
    assert (times.tolist(), graph._edges.rows.tolist()) == ([3, 1, 1, 2], [1, 2, 3, 0])


def test_without_a_second_thread(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert_alike([text_of("user,item,time", ",", 900)], 500)


@given(
    st.lists(st.text("0123456789", max_size=20) | st.text("09/:\u00b9", max_size=17), min_size=1)
)
def test_digits_of_any_length(texts):
    data = "".join(f"{'x' * row},{text}\n" for row, text in enumerate(texts)).encode()
    fit = all(text.isascii() and text.isdigit() and int(text) < 2**63 for text in texts)
    found = _native.delimited_fields(data, ord(","), 2, [(1, True)])
    assert (found and found[0].tolist()) == ([*map(int, texts)] if fit else None)


@pytest.mark.parametrize(
    "data", [b"a,b,c\nd\n", b"a\nb,c,d\n", b"a,b\n\n", b"a,b", b"", b"\xc3,b\n\xa9,c\n"]
)
def test_irregular_lines_are_declined(data):
    assert _native.delimited_fields(data, ord(","), 2, [(0, False)]) is None


@pytest.mark.parametrize("length", range(60, 68))
def test_a_run_of_spaces_is_declined_at_any_place(length):
    assert _native.delimited_fields(b"a" * length + b"  b\n", ord(" "), 3, [(0, False)]) is None


@pytest.mark.parametrize("dtype", ["int8", "uint16", "int32", "int64", "uint64"])
def test_integers_move_from_the_map_to_the_table(dtype):
    random, limits = np.random.default_rng(0), np.iinfo(dtype)
    values = random.integers(-100, 300_000, 100_000).astype(dtype)
    values[::1000], values[1::1000] = limits.min, limits.max
    column = pa.chunked_array([pa.array(values, mask=random.random(len(values)) < 0.01)[3:]])
    ids, labels = numbered(column)
    expected = column.combine_chunks().dictionary_encode()
    assert (ids.tolist(), labels) == (
        expected.indices.fill_null(-1).to_pylist(),
        expected.dictionary,
    )


@given(
    st.lists(st.integers(-4, 4), max_size=30),
    st.sampled_from([1, 2**55, 2**57 - 1, 2**59, 10**18, 2 * 10**18, 10**18 + 1000, 2**70]),
)
def test_ticks_of_any_span_are_sorted_stably(numbers, step):
    ticks = np.array([number * step for number in numbers], object if step > 2**63 else np.int64)
    expected, places = np.sort(ticks), np.argsort(ticks, kind="stable").tolist()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sorting, "_BLOCK", 4)
        patch.setattr(sorting, "_FAR", 2)
        found = sorting.sort_ticks(ticks)
    assert ticks.tolist() == expected.tolist()
    assert (places == sorted(places)) if found is None else (found.tolist() == places)
