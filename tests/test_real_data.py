"""An extra: `pytest tests --data FOLDER` checks published graphs against their known counts."""

import json

import tbfc


def pytest_generate_tests(metafunc):
    folder = metafunc.config.getoption("--data", None)
    rows = json.loads((folder / "expected.json").read_text())["graphs"] if folder else []
    cases = [(folder / "graphs" / f"{row['graph']}.txt.gz", row) for row in rows]
    names = [f"{row['graph']}-{row['delta']}-{row['ties']}" for row in rows]
    metafunc.parametrize(("path", "row"), cases, ids=names)


def test_known_counts(path, row):
    assert list(tbfc.count(tbfc.read(path, ties=row["ties"]), row["delta"])) == row["counts"]
