"""An extra: `pytest tests --data FOLDER` checks published graphs against their known counts."""

import json

import pyarrow as pa
import pyarrow.compute as pc

import tbfc
from support import ignore_cautions


def pytest_generate_tests(metafunc):
    folder = metafunc.config.getoption("--data", None)
    expected = json.loads((folder / "expected.json").read_text()) if folder else {}
    if "row" not in metafunc.fixturenames:
        found = sorted(folder.glob("files/out.unicodelang")) if folder else []
        metafunc.parametrize("path", found, ids=lambda path: path.name)
        return
    if "run" in metafunc.fixturenames:
        cases = {row["file"]: (folder / row["file"], row) for row in expected.get("files", [])}
    else:
        name, file = "{graph}-{delta}-{ties}", "graphs/{graph}.txt.gz"
        rows = expected.get("sgrapp" if "sgrapp" in metafunc.function.__name__ else "graphs", [])
        rows = [{"ties": "strict"} | row for row in rows]
        cases = {name.format(**row): (folder / file.format(**row), row) for row in rows}
    metafunc.parametrize(("path", "row"), cases.values(), ids=list(cases))


@ignore_cautions
def test_known_counts(path, row):
    assert list(tbfc.count(tbfc.read(path, ties=row["ties"]), row["delta"])) == row["counts"]


@ignore_cautions
def test_edge_counts_sum_to_the_known_counts(path, row):
    graph, wide = tbfc.read(path, ties=row["ties"]), pa.decimal128(38, 0)
    for role, edges in {"first": 1, "last": 1, "any": 4}.items():
        table = tbfc.edge_counts(graph, row["delta"], role=role)
        sums = [int(pc.sum(table[name].cast(wide)).as_py()) for name in tbfc.Counts._fields]
        assert sums == [edges * count for count in row["counts"]]


@ignore_cautions
def test_sampled_windows(path, row):
    graph = tbfc.read(path, ties=row["ties"])
    upper, lower, order = (
        column[:200_000] for column in (graph._edges.upper, graph._edges.lower, graph._edges.order)
    )
    columns = upper, lower, graph._edges.timeline.ticks[order]
    head = tbfc.Graph.from_arrays(*columns, ties=row["ties"])
    for algorithm in ("auto", "stbc+"):
        windows = tbfc.sliding(head, row["delta"], window=10_000, stride=500, algorithm=algorithm)
        for start, end, _, counts in list(windows)[::-12]:
            part = tbfc.Graph.from_arrays(*(c[start:end] for c in columns), ties=row["ties"])
            assert counts == tbfc.count(part, row["delta"])


def test_sgrapp(path, row):
    graph, size = tbfc.read(path), row["timestamps_per_window"]
    found = tbfc.sgrapp_count(graph, row["delta"], timestamps_per_window=size, theta=row["theta"])
    # The known counts were rounded down in each window.
    windows = len(graph._edges.timeline.ticks) / size
    assert all(0 <= a - b < windows for a, b in zip(found.counts, row["counts"], strict=True))


def test_files_as_published(run, path, row):
    result = json.loads(run("count", path, *row["args"], "--json").out)
    assert (result["counts"], result["skipped_rows"]) == (row["counts"], row.get("skipped_rows", 0))


def test_a_network_without_times_is_refused(run, path):
    status, _, err = run("count", path, "--delta", "1d")
    assert (status, "has no times" in err) == (2, True)
