"""Small made-up files in the shapes of published ones, with their right answers.

A case gives its ``counts``; or a warning or an error ``says`` what is wrong; or one names the flag
that the case is ``settled_by``, and with that it gives its counts.
"""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("awkward")
CASES = json.loads((FOLDER / "cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_case(run, case):
    def count(*more):
        status, out, err = run("count", FOLDER / case["file"], *case["args"], *more, "--json")
        said = [line for line in err.splitlines() if not line.startswith("tbfc: note:")]
        counts = None if status else json.loads(out)["counts"]
        return counts, "\n".join(said)

    counts, said = count()
    if "says" in case:
        assert case["says"] in said
        return
    if counts != case["counts"] and "settled_by" in case:
        assert case["settled_by"][0] in said
        counts, _ = count(*case["settled_by"])
    assert counts == case["counts"]
