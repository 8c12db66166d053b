"""`tbfc count --unipartite`, and when `tbfc info` mentions it."""

import json

import pytest

from support import ALGORITHMS, EXAMPLE

#: An R1 within 3, an R0 within 4, and a loop.
ROWS = "1 2 1\n2 3 2\n3 4 3\n4 1 4\n4 3 5\n2 2 6\n"
CALLS = "sender receiver time\n" + ROWS
KONECT_ROWS = "".join(f"{row[:4]}1{row[3:]}\n" for row in ROWS.splitlines())


@pytest.fixture
def count(run, write):
    return lambda text, *flags: run("count", write(text), "--unipartite", "--delta", 4, *flags)


def test_the_table_has_a_picture_and_the_loops_a_note(count):
    status, out, err = count(CALLS)
    assert status == 0
    assert out.splitlines()[:7] == [
        "type   order of edges   count   share",
        "R0     a-b b-c d-a c-d      1   50.0%",
        "R1     a-b b-c c-d d-a      1   50.0%",
        "R2     a-b c-d b-c d-a      0    0.0%",
        "total                       2  100.0%",
        "",
        "R0  a--1--b    R1  a--1--b    R2  a--1--b",
    ]
    assert "note: ignored 1 loop," in err
    assert "warning" not in err


@pytest.mark.parametrize("backend", ["fast", "reference"])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(("ties", "counts"), [("strict", [1, 1, 0]), ("row", [1, 2, 0])])
def test_json_from_each_algorithm(count, backend, algorithm, ties, counts):
    flags = ["--json", "--backend", backend, "--algorithm", algorithm, "--ties", ties]
    assert json.loads(count(CALLS + "3 4 2\n", *flags).out) == {
        **{"counts": counts, "total": sum(counts), "delta": "4"},
        **{"ties": ties, "edges": 7, "skipped_rows": 0, "loops": 1},
    }


def test_several_deltas(count):
    assert count(CALLS, "--delta", 3).out.splitlines() == [
        "delta  R0  R1  R2  total",
        "4       1   1   0      2",
        "3       0   1   0      1",
    ]
    found = json.loads(count(CALLS, "--delta", 3, "--json").out)
    assert found["by_delta"][1] == {"counts": [0, 1, 0], "total": 1, "delta": "3"}


def test_notes_on_what_was_dropped_and_on_separate_labels(count):
    assert "dropped 1 repeat in the other direction" in count(CALLS + "2 1 1\n", "--dedupe").err
    assert json.loads(count(CALLS + "2 1 1\n", "--dedupe", "--json").out)["edges"] == 6
    assert "warning: no label is in both columns" in count("user,item,time\nann,tea,1\n").err
    assert json.loads(count("user,item,time\n", "--json").out)["total"] == 0


@pytest.mark.parametrize("flags", [("--plot", "counts.png"), ("--scheduler", "local")])
def test_flags_that_are_only_for_butterflies(count, flags):
    status, out, err = count(CALLS, *flags)
    assert (status, out) == (2, "")
    assert f"{flags[0]} is only for butterflies" in err


@pytest.mark.parametrize(
    ("text", "is_bipartite"),
    [
        ("% asym positive\n" + KONECT_ROWS, False),
        ("% sym positive\n" + KONECT_ROWS, False),
        ("% bip positive\n" + KONECT_ROWS, True),
        ("4 4\n" + ROWS, False),
        ("4 9\n" + ROWS, True),
    ],
)
def test_what_a_file_says_of_itself(count, run, write, text, is_bipartite):
    _, out, err = count(text, "--json")
    assert json.loads(out)["counts"] == [1, 1, 0]
    assert err.count("warning") == err.count("the network is bipartite") == is_bipartite
    assert ("--unipartite" in run("info", write(text)).out) != is_bipartite


def test_info_mentions_it_where_most_labels_are_in_both_columns(run, write):
    assert "both       4 of 4 labels in both columns; if both co" in run("info", write(CALLS)).out
    assert "--unipartite" not in run("info", EXAMPLE).out
    few_users = write("user,item,time\n" + "".join(f"{at % 3},{at},{at}\n" for at in range(9)))
    assert "--unipartite" not in run("info", few_users).out
    assert json.loads(run("info", few_users, "--json").out)["shared_labels"] == 3
    assert "says that it is one network" in run("info", write("% sym\n1 2 1 5\n")).out
