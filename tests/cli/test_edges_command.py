"""``tbfc edges``."""

import csv
import io
import json
import subprocess

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import tbfc
from support import COMMAND, EXAMPLE
from tbfc.reference.backend import count_columns

HEADER = "row,upper,lower,time,t0,t1,t2,t3,t4,t5,total"
LOG = 'user,item,time\n=bob,"a,b",4\nann,tea,1\n,tea,2\n=bob,tea,2\nann,"a,b",3\n'


def rows_in(path):
    if path.suffix == ".parquet":
        return pq.read_table(path).to_pylist()
    if path.suffix == ".jsonl":
        return list(map(json.loads, path.read_text().splitlines()))
    rows = csv.DictReader(io.StringIO(path.read_text()))
    return [{k: int(v) if v.isdigit() else v for k, v in row.items()} for row in rows]


@pytest.mark.parametrize("backend", ["fast", "reference"])
def test_lines_are_in_the_order_of_the_input_and_labels_stay_text(run, write, backend):
    command = ["edges", write(LOG), "--delta", 3, "--backend", backend]
    status, out, err = run(*command, "--role", "last")
    assert (status, "skipped 1 row" in err) == (0, True)
    assert out.splitlines() == [
        HEADER,
        """0,'=bob,"a,b",4,1,0,0,0,0,0,1""",
        "1,ann,tea,1,0,0,0,0,0,0,0",
        "3,'=bob,tea,2,0,0,0,0,0,0,0",
        '4,ann,"a,b",3,0,0,0,0,0,0,0',
    ]
    assert "\n3,=bob,tea,2,1,0,0,0,0,0,1\n" in run(*command, "--no-escape-formulas").out


@pytest.mark.parametrize(
    ("suffix", "role"), [("csv", "any"), ("jsonl", "first"), ("parquet", "last")]
)
def test_files_equal_the_library(run, tmp_path, monkeypatch, suffix, role):
    monkeypatch.setattr("tbfc.cli.commands.edges.BATCH", 10_000)
    output, graph = tmp_path / f"counts.{suffix}", tbfc.read(EXAMPLE)
    assert run("edges", EXAMPLE, "--delta", "1d", "--role", role, "-o", output)[:2] == (0, "")
    rows, table = rows_in(output), tbfc.edge_counts(graph, "1d", role=role)
    assert (list(rows[0]), len(rows)) == (HEADER.split(","), len(graph))
    for row in range(0, len(graph), 97):
        assert rows[row] == table[row : row + 1].to_pylist()[0] | graph.edges([row])[0]._asdict()


@pytest.mark.parametrize("suffix", ["csv", "jsonl", "parquet"])
def test_counts_past_64_bits_are_written_exactly(run, write, tmp_path, monkeypatch, suffix):
    counts = [[10**27, 0, 0, 0, 0, 1], *[[0] * 6] * 3]
    monkeypatch.setattr("tbfc.fast._native.by_edge", lambda *_: count_columns(counts))
    run("edges", write(LOG), "--delta", 3, "-o", output := tmp_path / f"counts.{suffix}")
    first, second, *_ = rows_in(output)
    assert [str(first[name]) for name in ("t0", "total")] == [str(10**27), str(10**27 + 1)]
    assert str(second["total"]) == "0"


def test_lists_add_the_record(run, write):
    posts = [
        {"user": "ann", "tags": ["tea", "jam"], "time": 2},
        {"user": "bob", "tags": ["tea"], "time": 1},
    ]
    out = run("edges", write("\n".join(map(json.dumps, posts)), "posts.jsonl"), "--delta", 3).out
    assert [line.split(",")[:5] for line in out.splitlines()] == [
        ["row", "record", "upper", "lower", "time"],
        ["0", "0", "ann", "tea", "2"],
        ["1", "0", "ann", "jam", "2"],
        ["2", "1", "bob", "tea", "1"],
    ]


@pytest.mark.parametrize("command", ["edges", "list"])
def test_times_from_files_of_two_formats_are_written_plainly(run, write, tmp_path, command):
    old = pa.table({"user": ["a", "b"], "item": ["x", "x"], "time": [1, 2]})
    pq.write_table(old, tmp_path / "old.parquet")
    new = write("user,item,time\na,y,3\nb,y,4\n", "new.csv")
    rows = csv.DictReader(
        io.StringIO(run(command, tmp_path / "old.parquet", new, "--delta", 3).out)
    )
    assert [cell for row in rows for name, cell in row.items() if "time" in name] == [*"1234"]


def test_no_edges_leave_the_names_of_the_columns(run, write, tmp_path):
    command = ["edges", write("user,item,time\n,tea,1\n"), "--delta", 3]
    assert run(*command)[:2] == (0, HEADER + "\n")
    run(*command, "-o", output := tmp_path / "counts.parquet")
    assert pq.read_table(output).column_names == HEADER.split(",")


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--role", "middle"], "role"), (["--format", "xml"], "format"), (["-o", "a.txt"], ".csv")],
)
def test_mistakes_are_found_before_the_read(run, flags, message):
    status, out, err = run("edges", "no-such-file.csv", "--delta", 3, *flags)
    assert (status, out, err.count("\n"), message in err) == (2, "", 1, True)
    assert "no-such-file" not in err


def test_the_input_is_not_overwritten(run, write):
    path = write(LOG)
    status, _, err = run("edges", path, "--delta", 3, "-o", path)
    assert (status, "is also an input" in err, path.read_text()) == (2, True, LOG)


def test_a_closed_pipe_ends_it_quietly():
    command = [*COMMAND, "edges", EXAMPLE, "--delta", "1d"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().decode() == HEADER + "\n"
        process.stdout.close()
        assert all(line.startswith(b"tbfc: note:") for line in process.stderr)
    assert process.returncode == 0
