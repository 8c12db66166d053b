"""The benchmark runs, and checks what it times."""

import importlib
import json
import re
import subprocess
import sys
from argparse import Namespace
from contextlib import nullcontext
from itertools import product

import numpy as np
import pytest

from support import ROOT, links

CASE = ["--cases", "pairs:9s"]


def run_benchmark(script, *arguments):
    command = [sys.executable, ROOT / "benchmarks" / script, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def table_rows(output):
    lines = [line for line in output.splitlines() if line.startswith("|") and "--" not in line]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def output_of(script, *arguments):
    done = run_benchmark(script, *arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def number(cell):
    return float(cell.split()[0])


@pytest.fixture
def data(tmp_path):
    """Four pairs of users. In each, one follows the other over three items: twelve butterflies."""
    edges = [
        (2 * pair + user, 3 * pair + item, 100 * pair + 2 * item + user)
        for pair, item, user in product(range(4), range(3), range(2))
    ]
    lines = [" ".join(map(str, line)) + "\n" for line in [(8, 12), *edges]]
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "pairs.txt").write_text("".join(lines))
    return tmp_path


def test_the_benchmark_checks_the_counts(tmp_path):
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "tiny.txt").write_text("2 2\n0 0 1\n1 0 2\n0 1 3\n1 1 4\n")

    def benchmark(counts):
        row = {"graph": "tiny", "delta": 3, "ties": "strict", "counts": counts}
        (tmp_path / "expected.json").write_text(json.dumps({"graphs": [row]}))
        command = [sys.executable, ROOT / "benchmarks" / "run.py", tmp_path, "--cases", "tiny:3s"]
        return subprocess.run(command, capture_output=True, text=True)

    assert "All counts agree" in benchmark([1, 0, 0, 0, 0, 0]).stdout
    assert "the counts of tiny at 3s differ" in benchmark([0, 1, 0, 0, 0, 0]).stderr


def test_a_stopped_run_of_the_authors_is_a_lower_bound(tmp_path):
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "tiny.txt").write_text("2 2\n0 0 1\n1 0 2\n0 1 3\n1 1 4\n")
    slow, plot = tmp_path / "slow", tmp_path / "plot.svg"
    slow.write_text("#!/bin/sh\nexec sleep 60\n")
    slow.chmod(0o755)
    options = ["--cases", "tiny:3s", "--authors", slow, "--limit", "0.1", "--plot", plot]
    rows = table_rows(run_benchmark("run.py", tmp_path, *options).stdout)
    assert rows[1][:2] == ["tiny, 3s", "over 0.1 s"]
    assert "tiny, 3s" in plot.read_text()


def test_the_benchmark_of_reading(data):
    output = output_of("reading.py", data, "--graphs", "pairs", "--rounds", "1")
    heading, (name, *cells) = table_rows(output)
    assert (name, heading[1:4]) == ("pairs", ["tbfc", "10x rows", "Growth"])
    seconds, more_seconds, growth = map(number, cells[:3])
    assert seconds > 0
    assert growth == pytest.approx(more_seconds / seconds, abs=0.06 + growth / 50)  # As rounded.


def test_the_benchmark_of_reading_notices_lost_rows(data, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    reading = importlib.import_module("reading")
    options = Namespace(data=data, rounds=1, authors=None)
    monkeypatch.setattr(reading, "enlarged", nullcontext)
    with pytest.raises(RuntimeError, match="read 24 rows, and then 24"):
        reading.measure_graph("pairs", options, imports=0)


def test_the_benchmark_of_nested_json():
    output = output_of("nested.py", "--lines", "50", "--shapes", "long", "--rounds", "1")
    heading, (shape, _, *cells) = table_rows(output)
    assert (shape, heading[2:5]) == ("long", ["tbfc", "DuckDB", "tbfc / DuckDB"])
    ours, theirs, ratio = map(number, cells[:3])
    assert ratio == pytest.approx(ours / theirs, abs=0.06 + ratio / 50)  # As rounded.


def test_the_benchmark_of_listing(data):
    output = output_of("listing.py", data, *CASE, "--first", "pairs:9s", "--drain", "pairs:2s")
    heading, row = table_rows(output)
    assert heading[1:] == ["Butterflies", "Our batches", "Our TBE+", "Our CSV"]
    assert row[:2] == ["pairs, 9s", "12"]
    assert min(map(number, row[2:])) > 0
    assert "All 0 of pairs, 2s" in output


def test_the_benchmark_of_estimates(data):
    options = ["--coverage", "pairs:9s", "--seeds", "2", "--plot", data / "errors.svg"]
    _, speed, _, coverage = table_rows(output_of("estimates.py", data, *CASE, *options))
    # So small a graph is counted exactly, unless that is forbidden, as it is for the coverage.
    assert speed[4:] == ["0.0%", "0.0%", "2 of 2"]
    assert coverage == ["pairs, 9s", "100%", "100.0%", "100%", "100.0%"]
    picture = (data / "errors.svg").read_text()
    assert all(name in picture for name in ("pairs, 9s", "approx_count", "sgrapp_count"))


def test_the_benchmark_of_tables(data):
    heading, row = table_rows(output_of("tables.py", data, *CASE))
    calls = product(["Vertices", "Top", "Top by score"], ["upper", "lower"])
    assert heading[2:] == [", ".join(call) for call in calls]
    assert number(row[1]) > 0

    wrong = {"graph": "pairs", "delta": 9, "ties": "strict", "counts": [0] * 6}
    (data / "expected.json").write_text(json.dumps({"graphs": [wrong]}))
    refusal = run_benchmark("tables.py", data, *CASE).stderr
    for call in ("count", "vertices, upper", "vertices, lower"):
        assert f"('{call}', [12, 0, 0, 0, 0, 0])" in refusal


def test_the_benchmark_of_edges(data):
    output = output_of("edges.py", data, *CASE)
    heading, speed, _, memory = table_rows(output)
    assert (heading[2:], memory[1]) == (["First", "Last", "Any"], "24")
    assert f"The worst case for 'any' is pairs, 9s: {speed[-1]} times" in output

    wrong = {"graph": "pairs", "delta": 9, "ties": "strict", "counts": [0] * 6}
    (data / "expected.json").write_text(json.dumps({"graphs": [wrong]}))
    refusal = run_benchmark("edges.py", data, *CASE).stderr
    assert all(f"('{role}', [12, 0, 0, 0, 0, 0])" in refusal for role in ("first", "last", "any"))


def test_the_benchmark_of_planted_pairs(data):
    options = ["--cases", "pairs:1h", "--seeds", "2"]
    _, row = table_rows(output_of("planted.py", data, *options))
    # There are ten new leaders. The real ones are the middle half of the eight users.
    assert row[1:] == ["10.0 (10)"] * 3 + ["4.0 (4)"] * 3


@pytest.fixture
def labelled(tmp_path):
    """A log with one ring, whose first two accounts have one owner and are fraudsters."""
    edges = links.background(1) + links.ring(["u900", "u901", "u902"], 1)
    items = {item: number for number, (_, item, _) in enumerate(edges)}
    log = "".join(f"{account[1:]},{items[item]},{time}\n" for account, item, time in edges)
    files = {f"{name}.csv": log for name in ("git", "trade", "news")}
    files["git.owners.csv"] = "".join(f"{n},{900 if n == 901 else n}\n" for n in range(903))
    files["trade.fraud.csv"] = "900,1\n901,1\n902,0\n"
    (tmp_path / "labelled").mkdir()
    for name, text in files.items():
        (tmp_path / "labelled" / name).write_text(f"header\n{text}")
    return tmp_path


def test_the_benchmark_of_ranking(labelled):
    cases = ["--cases", "git:60s", "trade:60s", "news:60s"]
    _, git, trade, news = table_rows(output_of("link_ranking.py", labelled, *cases))
    # The ring's three pairs tie in the baseline.
    assert (git[1], git[3], trade[2:]) == ("Same owner", "0.333", ["2", "2", "1.00"])
    assert float(news[2]) > 0.5


def test_the_benchmark_of_rings(labelled):
    options = ["--logs", "news", "--delays", "60s", "--runs", "2", "--rings", "1"]
    _, planted, _, shuffled = table_rows(output_of("rings.py", labelled, *options))
    assert (planted[2:4], shuffled) == (["100%", "100%"], ["news", "0 of 2"])


def test_the_benchmark_of_the_speed_of_links(data):
    rows = table_rows(output_of("link_speed.py", data, *CASE, "--crowd", "50"))
    assert [row[0] for row in rows[1:]] == [
        "pairs, 9s",
        "One item of 50 accounts",
        "`links`",
        "`groups`",
    ]
    assert number(rows[1][-1]) > 0


def test_the_benchmark_of_streams(data):
    options = ["--window", "8", "--stride", "4", "--piped", "40", "--threads", "1"]
    output = output_of("streams.py", data, *CASE, *options)
    heading, times, _, latency = table_rows(output)
    assert heading[1:] == ["Our STBC+", "Our auto", "Our STBC"]
    assert min(map(number, times[1:])) > 0
    assert 0 < number(latency[1]) <= number(latency[2])
    sizes = re.search(r"pipe of 40 edges.* (\d+) MB after a tenth, and (\d+) MB", output).groups()
    assert min(map(int, sizes)) > 0


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    data = tmp_path_factory.mktemp("generated")
    run_benchmark("generate.py", data, "--scale", "0.001").check_returncode()
    return data / "graphs"


@pytest.mark.parametrize(("seed", "same"), [("0", True), ("1", False)])
def test_the_seed_fixes_the_generated_bytes(generated, tmp_path, seed, same):
    names = ["hubs", "wiktionary", "lastfm"]
    run_benchmark("generate.py", tmp_path, "--scale", "0.001", "--seed", seed, "--graphs", *names)
    for name in names:
        again = (tmp_path / "graphs" / f"{name}.txt").read_bytes()
        assert (again == (generated / f"{name}.txt").read_bytes()) == same


@pytest.mark.parametrize(
    ("name", "edges", "layers", "days"),
    [
        ("lastfm", 19_151, [2, 174], 3149.77),
        ("wiktionary", 44_788, [66, 5826], 5941.22),
        ("hubs", 2000, [2, 750], 365),
    ],
)
def test_the_generated_shapes(generated, name, edges, layers, days):
    header, *lines = (generated / f"{name}.txt").read_text().splitlines()
    upper, lower, time = np.loadtxt(lines, dtype=int, unpack=True)
    assert header.split() == [str(size) for size in layers]
    assert [set(upper), set(lower)] == [set(range(size)) for size in layers]
    assert len(time) == edges
    assert np.diff(time).min() >= 0
    assert time[-1] - time[0] == round(days * 86_400)
    assert np.bincount(lower).max() > 3 * np.median(np.bincount(lower))
    if name == "hubs":
        assert len(set(zip(upper, lower, strict=True))) == 2 * layers[1]
    else:
        assert np.median(np.diff(time)) < np.mean(np.diff(time)) / 10


def test_the_benchmark_of_scaling(tmp_path):
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "tiny.txt").write_text("2 2\n0 0 1\n1 0 2\n0 1 3\n1 1 4\n")
    options = ["--cases", "tiny:3s", "--rounds", "1", "--threads", "1"]
    _, row = table_rows(run_benchmark("scaling.py", tmp_path, *options).stdout)
    # Any four edges in a row of the forty are a butterfly.
    assert row[:2] == ["tiny, 3s", "37.0"]


@pytest.fixture
def konect(tmp_path):
    """One butterfly, which lasts 1.5 seconds."""
    path = tmp_path / "out.tiny"
    path.write_text("% bip unweighted\n1 1 1 10\n2 1 1 10.5\n1 2 1 11\n2 2 1 11.5\n")
    return path


def test_the_experiments(konect):
    options = "--delta 2s --deltas 2s 1s --algorithms auto --shares 50 100 --samples 1"
    options += " --window 4 --windows 4 --stride 25 --strides 25 --threads 1"
    options += " --stream-algorithms auto stbc+"
    result = run_benchmark("experiments.py", konect, *options.split())
    assert result.stdout.endswith("All counts agree.\n")
    rows = table_rows(result.stdout)
    assert rows[1] == ["1s", "0", *["-"] * 6]
    assert rows[2] == ["2s", "1", "100.0%", *["0.0%"] * 5]
    firsts = ["Delta", "1s", "2s", "Edges kept", "50%", "100%", "Window", "4", "Stride", "25%"]
    assert [row[0] for row in rows[3:]] == [*firsts, "Threads", "1"]
    assert all(cell.endswith(" s") for cell in rows[-1][1:])


def test_the_experiments_stop_slow_runs(konect):
    options = "--experiments delta --deltas 1s 2s --algorithms tbc --limit 0.001"
    rows = table_rows(run_benchmark("experiments.py", konect, *options.split()).stdout)
    assert rows[1:] == [["1s", "stopped", "-"], ["2s", "skipped", "-"]]


def test_the_experiments_check_the_counts(konect, tmp_path):
    wrong = tmp_path / "wrong"
    wrong.write_text("#!/bin/sh\necho '6 0 1 0 0 0 0'\necho 'time cost: 1(ms)'\n")
    wrong.chmod(0o755)
    options = "--experiments delta --deltas 2s --algorithms tbc+ --authors"
    result = run_benchmark("experiments.py", konect, *options.split(), wrong)
    assert result.returncode == 1
    assert "Their tbc+ counts [0, 1, 0, 0, 0, 0], not [1, 0, 0, 0, 0, 0]" in result.stderr
