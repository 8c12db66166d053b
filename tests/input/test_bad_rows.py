"""Rows that cannot be read are skipped only on request, and are then counted and reported."""

import io
import json

import pyarrow as pa
import pytest

import tbfc
from support.graphs import edges_of
from tbfc import Graph, InputError, InputWarning


def line(item, time):
    return json.dumps({"user": "ann", "item": item, "time": time}) + "\n"


BAD_LINES = ['{"user": "ann", "it\n', "[1, 2, 3]\n", "oops\n", line({"a": 1}, 1), line("a", "soon")]


@pytest.mark.parametrize("bad", BAD_LINES)
@pytest.mark.parametrize("at", [0, 1, 2])
def test_in_json_lines(bad, at):
    lines = [line("tea", 1), line(["jam", "rye"], 2)]
    lines.insert(at, bad)
    with pytest.raises(InputError):
        tbfc.read(io.StringIO("".join(lines)))
    with pytest.warns(InputWarning, match=f"skipped 1 row that could not be read.*line {at + 1}:"):
        graph = tbfc.read(io.StringIO("".join(lines)), bad_rows="skip", missing="error")
    assert [item for _, item, _ in edges_of(graph).values()] == ["tea", "jam", "rye"]
    first, second = (record for record in range(3) if record != at)
    assert graph.records(edges_of(graph)) == [first, second, second]


def test_in_a_json_document():
    text = f"[{line('tea', 1)}, 5, {line('jam', 2)}]"
    with pytest.warns(InputWarning, match="skipped 1 row that could not be read; first, .*row 1:"):
        assert list(edges_of(tbfc.read(io.StringIO(text), bad_rows="skip"))) == [0, 2]


@pytest.mark.parametrize("column", [list, pa.array])
def test_times_are_counted_apart_from_missing_ones(column):
    times = [f"13/01/2024 00:{n // 60:02}:{n % 60:02}" for n in range(3000)]
    times[5], times[2000], times[2999], times[7] = "time", "32/13/2024", "?", ""
    frame = {"user": list(range(3000)), "item": ["tea"] * 3000, "time": column(times)}
    with pytest.warns(InputWarning) as warnings:
        graph = Graph.from_frame(frame, bad_rows="skip")
    assert {*range(3000)} - {*edges_of(graph)} == {5, 7, 2000, 2999}
    assert [str(warning.message).partition(":")[0] for warning in warnings] == [
        "skipped 3 rows that could not be read; first, row 5",
        "skipped 1 row with a missing value; first, row 7",
    ]


def test_a_time_in_doubt_is_not_a_bad_one():
    frame = {"user": [1, 2, 3], "item": [1, 2, 3], "time": ["?", "01/02/2024", "02/02/2024"]}
    with pytest.raises(InputError, match="the day or the month may come first"):
        Graph.from_frame(frame, bad_rows="skip")


def test_if_every_row_is_bad_it_is_an_error():
    with pytest.raises(InputError, match=r"no row could be read; first, .*the time 'soon'"):
        tbfc.read(io.StringIO(line("a", "soon") * 2), bad_rows="skip")


def test_the_command_reports_them(run, write, monkeypatch):
    text = line("tea", 1) + "oops\n" + line("jam", "soon") + line("jam", 2)
    _, out, err = run("count", write(text), "--delta", 9, "--bad-rows", "skip", "--json")
    assert (json.loads(out)["edges"], json.loads(out)["skipped_rows"]) == (2, 2)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    status, _, err = run("stream", "-", "--delta", 9, "--window", 2, "--bad-rows", "skip")
    assert status == 0
    assert "skipped 2 rows that could not be read in all" in err
