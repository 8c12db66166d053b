"""An extra: `pytest tests --data FOLDER` looks for the known rings of Bitcoin OTC."""

import numpy as np
import pytest

import tbfc

RING = {1815, *range(3786, 3796)}


@pytest.mark.parametrize("lag", [None, "1d"])
def test_the_rings_of_otc_are_separate_groups_on_the_first_screen(request, lag):
    if not (folder := request.config.getoption("--data")):
        pytest.skip("needs --data")
    graph = tbfc.read(folder / "labelled" / "otc.csv.gz")
    labels = np.loadtxt(folder / "labelled" / "otc.fraud.csv.gz", int, delimiter=",", skiprows=1)
    fraudsters = set(labels[labels[:, 1] == 1, 0].tolist())
    table = tbfc.groups(graph, lag or tbfc.suggest_lag(graph, seed=1), seed=1)[:20]
    groups = [set(map(int, members)) for members in table["members"].to_pylist()]
    assert max(len(group & RING) / len(group | RING) for group in groups) >= 0.8
    assert sum(len(group & fraudsters) > max(2, len(group) / 2) for group in groups) >= 5
