"""The benchmark runs, and checks what it times."""

import json
import subprocess
import sys

import pytest

from support import ROOT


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


def test_the_benchmark_of_reading(tmp_path):
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "tiny.txt").write_text("2 2\n0 0 1\n1 0 2\n")
    script = [sys.executable, ROOT / "benchmarks" / "reading.py"]
    command = [*script, tmp_path, "--graphs", "tiny", "--rounds", "1"]
    assert "| tiny " in subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    ("script", "options", "shown"),
    [
        ("listing.py", ["--first", "tiny:3s", "--drain", "tiny:3s"], "All 1 of tiny"),
        ("estimates.py", ["--coverage", "tiny:3s", "--seeds", "2", "--plot", "a.svg"], "2 of 2"),
        ("streams.py", ["--window", "4", "--stride", "1", "--piped", "40"], "pipe of 40 edges"),
    ],
)
def test_the_other_benchmarks(tmp_path, script, options, shown):
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "tiny.txt").write_text("2 2\n0 0 1\n1 0 2\n0 1 3\n1 1 4\n")
    command = [sys.executable, ROOT / "benchmarks" / script, tmp_path, "--cases", "tiny:3s"]
    assert shown in subprocess.check_output([*command, *options], text=True, cwd=tmp_path)
