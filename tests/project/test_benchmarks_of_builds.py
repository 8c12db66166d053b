"""The whole command, the comparison of two builds, and the bad shapes."""

import importlib
import os
import sys
import venv
from argparse import Namespace
from pathlib import Path

import numpy as np
import pytest

import tbfc
from support import ROOT


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module


@pytest.fixture
def run_main(load, monkeypatch, capsys):
    """Runs a script, and gives the rows of its tables."""

    def run(script, *arguments):
        monkeypatch.setattr(sys, "argv", [script, *map(str, arguments)])
        load(script).main()
        lines = capsys.readouterr().out.splitlines()
        rows = [line.strip("|").split("|") for line in lines if line.startswith("| ")]
        return [[cell.strip() for cell in row] for row in rows if "---" not in row[0]]

    return run


@pytest.fixture
def tiny(tmp_path):
    """One butterfly."""
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "tiny.txt").write_text("2 2\n0 0 1\n1 0 2\n0 1 3\n1 1 4\n")
    return tmp_path / "graphs" / "tiny.txt"


def test_the_whole_command_is_held_against_their_least_wall_time(load):
    case, run = load("cases").parse_case("tiny:3s"), load("measure").Measurement
    options = Namespace(authors=Path("theirs"), threads=2, limit=30.0)
    case.runs = {"command": [run([], 3.0, 3.0, 0), run([], 2.0, 2.0, 0)]}
    stopped = [("Authors", "over 30 s"), ("2 threads", "2 s"), ("Ratio", 15)]
    assert load("run").whole_command(case, options)[1:] == stopped
    case.runs |= {"their tbc+": [run([], 1.0, 9.0, 0)], "their tbc++": [run([], 5.0, 8.0, 0)]}
    finished = [("Authors", "8 s"), ("2 threads", "2 s"), ("Ratio", 4)]
    assert load("run").whole_command(case, options)[1:] == finished


def test_another_build_is_that_of_its_own_environment(run_main, tiny, tmp_path, monkeypatch):
    """It is found by a relative path through two links, whatever PYTHONPATH holds."""
    venv.create(tmp_path / "old", symlinks=True)
    (package := next((tmp_path / "old").glob("lib/*/site-packages")) / "tbfc").mkdir()
    (package / "__init__.py").touch()
    (package / "__main__.py").write_text("print('{\"counts\": [7, 0, 0, 0, 0, 0]}')")
    (tmp_path / "link").symlink_to("old")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(tbfc.__file__).parents[1]), prepend=os.pathsep)
    options = "--before link/bin/python --what command --cases tiny:3s --rounds 1"
    with pytest.raises(RuntimeError, match=r"differ: \[\('before', \[7, .*\('now', \[1, "):
        run_main("compare", ".", *options.split())


def test_builds_take_turns_and_the_best_rounds_are_compared(load):
    turns, seconds = [], iter([6.0, 2.0, 1.0, 4.0])

    def trial(python):
        turns.append(python)
        return load("measure").Measurement([1], next(seconds), 0, 5_000_000)

    row = load("compare").compare("Title", "name", trial, Namespace(before="old", rounds=2))
    assert turns == ["old", None, None, "old"]
    assert [value for _, value in row] == ["name", "4 s", "1 s", 4, "5 MB", "5 MB"]


@pytest.mark.parametrize(
    ("what", "title", "first_result"),
    [
        ("tables", "Top by score, lower", 1),
        ("listing", "`tbfc list` to CSV", 2),
        ("streams", "`insert`, single edges", 1),
        ("streams", "`insert`, Arrow batches", 1),
        ("estimates", "`estimate`", 1),
    ],
)
def test_a_trial_gives_a_result_to_compare(load, tiny, what, title, first_result):
    trials, _ = load("compare").SUBJECTS[what]
    assert trials(tiny, 3, 1)[title](python=None).counts[0] == first_result


@pytest.mark.filterwarnings("ignore::tbfc.InputWarning")
def test_the_bad_shapes_are_seeded_and_have_butterflies(load):
    for name, draw in load("bad_shapes").BAD_SHAPES.items():
        (*columns, delta), again = (draw(np.random.default_rng(0), 401) for _ in range(2))
        assert np.shape(columns) == (3, 401), name
        assert np.array_equal(columns, again[:3]), name
        assert tbfc.count(tbfc.Graph.from_arrays(*columns), delta).total > 0, name


def test_the_hot_and_cold_family(load):
    shape = load("bad_shapes").BAD_SHAPES["hot-10"](np.random.default_rng(0), 8000)
    degrees = np.sort(np.bincount(shape.lower))
    assert (set(shape.upper), len(degrees)) == ({0, 1}, 10 + 1000)
    assert degrees[-10:].sum() == pytest.approx(4000, rel=0.05)
    assert shape.delta >= np.ptp(shape.time)


def test_the_worst_cases_show_their_growth(run_main):
    heading, row = run_main("worst_cases", "--shapes", "hot-3", "--edges", 1000, 100)
    assert heading == ["`count`", "100 edges", "1,000 edges", "Growth"]
    small, large, growth = (float(cell.split()[0]) for cell in row[1:])
    assert growth == pytest.approx(large / small, abs=0.06 + growth / 50)  # As rounded.


def test_the_worst_cases_by_edge(run_main):
    rows = run_main("worst_cases", "--shapes", "hot-3", "--edges", 100, "--by-edge")
    assert [row[0] for row in rows[::2]] == ["`count`", "Edges, first", "Edges, last", "Edges, any"]
    assert all(float(row[1].split()[0]) > 0 for row in rows[1::2])


def test_a_stopped_worst_case_skips_the_larger_ones(run_main):
    rows = run_main("worst_cases", "--shapes", "hub", "--limit", 0.001, "--tables")
    assert rows[1::2] == [["hub", "over 0.001 s", "-", "-", "-", "-"]] * 7
