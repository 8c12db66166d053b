"""An extra: `pytest tests --data FOLDER` checks published graphs against their known counts."""

import json

import pytest

import tbfc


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
        rows = expected.get("graphs", [])
        cases = {name.format(**row): (folder / file.format(**row), row) for row in rows}
    metafunc.parametrize(("path", "row"), cases.values(), ids=list(cases))


@pytest.mark.filterwarnings("ignore:.*of the rows:tbfc.InputWarning")
def test_known_counts(path, row):
    assert list(tbfc.count(tbfc.read(path, ties=row["ties"]), row["delta"])) == row["counts"]


def test_files_as_published(run, path, row):
    result = json.loads(run("count", path, *row["args"], "--json").out)
    assert (result["counts"], result["skipped_rows"]) == (row["counts"], row.get("skipped_rows", 0))


def test_a_network_without_times_is_refused(run, path):
    status, _, err = run("count", path, "--delta", "1d")
    assert (status, "has no times" in err) == (2, True)
