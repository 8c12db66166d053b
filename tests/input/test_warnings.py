"""Warnings that save a result come once, with their option, and not otherwise."""

import io
import warnings
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pytest

import tbfc
from tbfc import Graph

N = np.arange(400)
DAYS = [date(2024, 1, 1) + timedelta(day) for day in range(400)]


def warned(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(*arguments, **options)
    assert {warning.category for warning in caught} <= {tbfc.InputWarning}
    return [str(warning.message) for warning in caught]


def test_ties():
    (message,) = warned(Graph.from_arrays, N, N, N // 10)
    assert message.startswith("90% of the rows have the time of an earlier row")
    assert "--ties row" in message
    assert not warned(Graph.from_arrays, N, N, N // 10, ties="row")
    assert not warned(Graph.from_arrays, N[:20], N[:20], N[:20] // 10)


def test_fewer_ties_matter_where_they_share_a_vertex():
    assert not warned(Graph.from_arrays, N, N, N // 2)
    for layers in ((N // 2, N), (N, N // 2)):
        assert "--ties row" in warned(Graph.from_arrays, *layers, N // 2)[0]


def test_repeats():
    (message,) = warned(Graph.from_arrays, N // 2, N // 2, N // 2)
    assert message.startswith("50% of the rows repeat an earlier row")
    assert "--dedupe" in message
    assert not warned(Graph.from_arrays, N // 2, N // 2, N // 2, dedupe=True)


@pytest.mark.parametrize(
    ("delta", "ties", "start"),
    [
        ("6h", "strict", "delta is below the resolution of the times, 1d, so four different"),
        ("2d", "strict", "delta is less than three times the resolution of the times, 1d"),
        ("6h", "row", "delta is below the resolution of the times, 1d, so only edges with equal"),
        ("3d", "strict", None),
        ("1d", "row", None),
        (0, "row", None),
    ],
)
def test_delta_below_the_resolution(back_end, delta, ties, start):
    messages = warned(back_end.count, Graph.from_arrays(N, N, DAYS, ties=ties), delta)
    assert [message[: len(start or "")] for message in messages] == [start] * bool(start)


def test_dates_that_are_read_as_numbers():
    (message,) = warned(Graph.from_arrays, N, N, [f"{day:%Y%m%d}" for day in DAYS])
    assert "give time_format (--time-format)" in message


@pytest.mark.parametrize(
    ("labels", "part"),
    [
        (["a", "b", " a"], "'a' and ' a' in the upper layer differ only in outer spaces"),
        (["\xe9", "e\u0301"], "how an accent is stored"),
        (["17850", "17850.0"], "'17850' and '17850.0' in the upper layer differ only"),
        (pa.array(["17850.0", "17850"]), "'17850' and '17850.0' in the upper layer differ only"),
        (["1.23457E+17"], "looks like an id that was rounded"),
        (np.array([2.0**53]), "looks like an id that was rounded"),
    ],
)
def test_labels_that_may_be_damaged(labels, part):
    (message,) = warned(Graph.from_arrays, labels, N[: len(labels)], N[: len(labels)])
    assert part in message


def test_a_column_of_a_frame_with_an_id_in_two_types():
    frame = {"user": [1, "A", "01"], "item": [85123, "85123A", "85123"], "time": [1, 2, 3]}
    (message,) = warned(Graph.from_frame, frame)
    assert message.startswith("85123 is in the lower layer both as a number and as text")


@pytest.mark.parametrize(
    ("first", "part"), [("% asym positive", "is not bipartite"), ("% bip dynamic", "removals")]
)
def test_konect_networks_of_other_kinds(first, part):
    (message,) = warned(tbfc.read, io.StringIO(f"{first}\n1 1 1 5\n"))
    assert part in message


def test_labels_that_stand_for_no_vertex(run, write):
    path = write("user,item,time\nann,NA,1\nNULL,tea,2\nann,tea,3\n")
    flags = ["--missing-label", "NA", "--missing-label", "NULL"]
    status, out, err = run("count", path, "--delta", 9, "--json", *flags)
    assert (status, '"edges": 1, "skipped_rows": 2' in out) == (0, True)
    assert "line 2: the lower vertex is missing" in err
    assert "read as a vertex" not in err
    with pytest.raises(tbfc.InputError, match="row 1: the upper vertex is missing"):
        tbfc.Graph.from_arrays([3, -1], [3, 3], [1, 2], missing="error", missing_labels=[-1])
    with pytest.raises(tbfc.InputError, match="row 0: the upper vertex is missing"):
        tbfc.Stream(3, missing_labels="NA").insert(("NA", "tea", 1))


def test_a_stream_warns_of_its_labels_once():
    stream, frame = tbfc.Stream(3), pa.table({"user": ["NA"], "item": ["tea"], "time": [1]})
    with pytest.warns(tbfc.InputWarning, match="'NA' in the upper layer"):
        stream.insert(frame)
    stream.insert(frame)
    assert len(stream) == 2


@pytest.mark.parametrize("start", [0, 333_333, 540_000])
def test_repeats_in_one_stretch_of_a_large_graph(start):
    numbers = np.arange(600_000)
    numbers[start : start + 60_000] = start - 1 if start else 60_000
    with pytest.warns(tbfc.InputWarning, match="^10% of the rows repeat"):
        Graph.from_arrays(numbers % 1000, numbers % 999, numbers // 2)
