"""``tbfc links`` and ``tbfc groups``."""

import csv
import io
import json
import subprocess
import sys

import networkx
import pyarrow.parquet
import pytest

import tbfc
from support import ROOT
from support.links import background, ring

SHARES = ROOT / "examples" / "shares.csv.gz"
GIVEN = [SHARES, "--lag", "5min", "--seed", 1]
READERS = {"graphml": networkx.read_graphml, "gexf": networkx.read_gexf}


def expected(command, **options):
    return getattr(tbfc, command)(tbfc.read(SHARES), "5min", seed=1, **options)


@pytest.mark.parametrize("command", ["links", "groups"])
def test_every_format_holds_the_table(run, tmp_path, command):
    table = expected(command)
    for suffix in ("parquet", "jsonl", "csv", "json"):
        assert run(command, *GIVEN, "--all", "-o", tmp_path / f"out.{suffix}")[:2] == (0, "")
    assert pyarrow.parquet.read_table(tmp_path / "out.parquet").to_pylist() == table.to_pylist()
    lines = (tmp_path / "out.jsonl").read_text().splitlines()
    assert list(map(json.loads, lines)) == table.to_pylist()
    whole = json.loads((tmp_path / "out.json").read_text())
    assert whole[command] == table.to_pylist()
    assert (whole["lag"], whole["lag_reason"], whole["seed"], whole["shuffles"]) == (
        "5min",
        None,
        1,
        20,
    )
    rows = csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text()))
    for row, values in zip(rows, table.to_pylist(), strict=True):
        for name, value in values.items():
            assert value == (
                row[name] if isinstance(value, str) else json.loads(row[name] or "null")
            )


@pytest.mark.parametrize("command", ["links", "groups"])
def test_without_a_lag_it_says_which_and_why(run, command):
    status, out, err = run(command, SHARES, "--seed", 1, "--json")
    suggestion, result = tbfc.suggest_lag(tbfc.read(SHARES), seed=1), json.loads(out)
    assert (status, result["lag"], result["lag_reason"]) == (0, "5min", suggestion.reason)
    assert result["lags_tried"] == suggestion.ladder.to_pylist()
    assert f"chose --lag 5min: {suggestion.reason}" in err
    assert result[command] == expected(command).to_pylist()[:20]


@pytest.mark.parametrize("command", ["links", "groups"])
def test_the_printed_seed_and_the_reference_give_the_same_again(run, write_log, command):
    log = write_log(background(1, rows=300) + ring("abc", 1))
    out = run(command, log).out
    seed = out.partition("with seed ")[2].partition(".")[0]
    assert run(command, log, "--seed", seed, "--backend", "reference").out == out


def test_rows_that_are_left_out_are_mentioned(run):
    assert "the best 20 links: --all" in run("links", *GIVEN).err
    assert "--all" not in run("links", *GIVEN, "--min-items", 17).err
    assert "after 2 groups: --all" in run("groups", *GIVEN, "-n", 2).out


def test_no_shuffles_no_q(run):
    assert run("links", *GIVEN, "--shuffles", 0).out.split("\n")[0].split()[-1] == "score"
    assert json.loads(run("links", *GIVEN, "--shuffles", 0, "--json").out)["links"][0]["q"] is None


def test_nothing_beyond_chance_is_said_plainly(run, write_log, tmp_path):
    log = write_log(background(1))
    assert run("groups", log, "--seed", 1).out.startswith("Nothing beyond chance: ")
    for suffix in ("csv", "jsonl", "parquet", "gexf", "graphml"):
        files = ["-o", tmp_path / f"out.{suffix}", "--evidence", tmp_path / "rows.csv"]
        status, _, err = run("groups", log, "--seed", 1, *files)
        assert status == 0
        assert "Nothing beyond chance" in err
    assert (
        "No two accounts share 9 items within 1s"
        in run("links", log, "--lag", "1s", "--min-items", 9).out
    )


def test_a_bare_lag_is_shown_with_its_unit_and_one_occasion_is_mentioned(run, write_log):
    basket = [(u, f"x{n}", 5000 + n) for u in "ab" for n in range(20)]
    out = run("groups", write_log(background(1) + basket), "--lag", 60, "--seed", 1).out
    assert "within 60s of each other" in out
    assert "Seen on one occasion only: 1 group." in out


def test_ties_give_no_warning_of_butterflies(run, write_log):
    log = write_log(ring("abcdefghij", 1, delay=0))
    assert "share a butterfly" in run("count", log, "--delta", "1d").err
    assert "warning" not in run("groups", log).err


def test_the_evidence_file_has_each_groups_rows(run, tmp_path):
    assert run("groups", *GIVEN, "-n", 1, "--evidence", tmp_path / "rows.jsonl").status == 0
    rows = [
        {"group": group["group"], **row}
        for group in expected("groups").to_pylist()
        for row in tbfc.evidence(tbfc.read(SHARES), group["members"], "5min").to_pylist()
    ]
    assert list(map(json.loads, (tmp_path / "rows.jsonl").read_text().splitlines())) == rows


@pytest.mark.parametrize("suffix", READERS)
@pytest.mark.parametrize("command", ["links", "groups"])
def test_network_files_have_the_links_and_each_accounts_group(run, tmp_path, command, suffix):
    assert run(command, *GIVEN, "--all", "-o", tmp_path / f"out.{suffix}").status == 0
    network = READERS[suffix](tmp_path / f"out.{suffix}")
    links = [row for row in expected("links").to_pylist() if command == "links" or row["q"] <= 0.05]
    assert network.number_of_edges() == len(links)
    for row in links:
        edge = network[row["first"]][row["second"]]
        assert (edge["weight"], edge["items"], edge["q"]) == (row["score"], row["items"], row["q"])
        assert (edge["start_time"], edge["end_time"]) == (row["start"], row["end"])
    groups = expected("groups").to_pylist()
    numbers = {member: row["group"] for row in groups for member in row["members"]}
    assert dict(network.nodes("group")) == dict.fromkeys(network, 0) | numbers
    leaders = {node for node, leads in network.nodes("leader") if leads}
    assert leaders == {row["leader"] for row in groups} - {None}


@pytest.mark.parametrize("suffix", READERS)
def test_labels_stay_text_in_xml(run, tmp_path, odd_log, odd_labels, suffix):
    status, _, err = run("groups", odd_log, "--seed", 1, "-o", tmp_path / f"out.{suffix}")
    assert status == 0
    assert "XML cannot hold the control characters in 1 label" in err
    members = {
        n for n, group in READERS[suffix](tmp_path / f"out.{suffix}").nodes("group") if group
    }
    assert members == {*odd_labels} - {"bell\x07\x1b[31m"} | {"bell\\x07\\x1b[31m_"}


def test_labels_stay_text_in_csv_json_and_a_table(run, odd_log, odd_labels):
    given = [odd_log, "--lag", 60, "--seed", 1]
    [row] = csv.DictReader(io.StringIO(run("groups", *given, "--format", "csv").out))
    assert sorted(json.loads(row["members"])) == sorted(odd_labels)
    [row] = json.loads(run("groups", *given, "--json").out)["groups"]
    assert sorted(row["members"]) == sorted(odd_labels)
    rows = csv.DictReader(io.StringIO(run("links", *given, "--all", "--format", "csv").out))
    assert {row["second"] for row in rows} >= {"'" + odd_labels[2], odd_labels[3], odd_labels[4]}
    assert "\x1b" not in run("links", *given, "--all").out + run("groups", *given).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["links", "--delta", "1h"], "takes --lag, not --delta"),
        (["links", "--lag", "5m"], "cannot read lag '5m'"),
        (["links", "--lag", "1s", "--lag", "2s"], "give --lag once"),
        (["links", "--min-items", 0], "min_items must be"),
        (["links", "-n", 3, "--all"], "not both"),
        (["links", "-o", "out.xml"], ".parquet, .graphml or .gexf"),
        (["groups", "--fdr", 5], "fdr must be"),
        (["groups", "--shuffles", 0], "shuffles must be"),
        (["groups", "--layer", "left"], "unknown layer"),
        (["groups", "--evidence", "rows.gexf"], "name the evidence"),
        (["groups", "-o", "out.html"], "give --report"),
        (["groups", "--report", "-"], "take a file's name"),
        (["groups", "--report", "none/report.html"], "directory does not exist"),
        (["groups", "--report", "a.csv", "-o", "./a.csv"], "two outputs"),
        (["groups", "-n", 2, "-o", "out.gexf"], "--limit does not apply"),
    ],
)
def test_wrong_usage_is_refused_before_the_read(run, arguments, message):
    status, out, err = run(*arguments, "absent.csv")
    assert (status, out) == (2, "")
    assert message in err


def test_a_report_never_replaces_the_log(run, write_log):
    log = write_log(ring("abc", 1))
    before = log.read_bytes()
    assert "is also an input" in run("groups", log, "--report", log).err
    assert log.read_bytes() == before


def test_the_commands_do_not_wait_for_pandas_to_be_imported(write_log, tmp_path):
    log = write_log(background(1) + ring(["=a", "\N{SNOWMAN}", "b"], 1))
    script = """
import sys, tbfc.cli
for log in sys.argv[1:3]:
    for command in (["links"], ["groups", "--report", sys.argv[3]]):
        for output in ("table", "csv", "json"):
            assert tbfc.cli.run([*command, log, "--format", output]) == 0
sys.exit("pandas" in sys.modules)
"""
    command = [sys.executable, "-c", script, SHARES, log, tmp_path / "report.html"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
