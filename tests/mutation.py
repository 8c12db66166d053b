"""Mutation testing: the Rust kernels through cargo-mutants, and the reference through mutmut.

It works on a copy, and leaves its results under ``mutants/``.
"""

import argparse
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "mutants"

_REFERENCE_MODULES = {
    "counting": (
        *("graph", "priority", "wedges", "sweep", "paper.combine"),
        *("paper.tbc", "paper.tbc_plus", "paper.tbc_plus_plus"),
    ),
    "listing": ("selection", "paper.tbe", "paper.tbe_plus", "sweep_list"),
    "streams": ("stream", "live_graph", "recount", "paper.stbc", "paper.stbc_plus"),
}
_MUTMUT_SETTINGS = """
[tool.mutmut]
source_paths = ["tbfc"]
only_mutate = ["tbfc/reference/*"]
do_not_mutate = ["*/example.py", "*/trace.py", "*/sampling.py"]
also_copy = ["examples"]
timeout_multiplier = 3.0
pytest_add_cli_args_test_selection = [
    "tests/algorithms/test_rare_paths.py",
    "tests/algorithms/test_agreement.py::test_named_case",
    "tests/algorithms/test_agreement.py::test_every_path_equals_the_oracle",
    "tests/algorithms/test_listing.py::test_every_way_lists_the_oracles_butterflies_once",
    "tests/algorithms/test_listing.py::test_filters_equal_filtering_the_full_list",
    "tests/algorithms/test_listing.py::test_nothing_to_list_still_has_its_columns",
    "tests/algorithms/test_listing.py::test_rows_lead_back_to_the_users_values",
    "tests/runtime/test_progress.py::test_the_reference_goes_by_work_rather_than_by_vertices",
    "tests/streams/test_sliding.py::test_windows_of_edges",
    "tests/streams/test_stream_machine.py",
]
"""
#: A failure need not be shrunk, and each mutant must meet the same examples.
_HYPOTHESIS_SETTINGS = """
from hypothesis import Phase
settings.register_profile(
    "mutants", settings.get_profile("standard"), max_examples=60, derandomize=True,
    phases=[Phase.generate], suppress_health_check=list(HealthCheck), report_multiple_bugs=False,
)
settings.load_profile("mutants")
"""
_KERNEL_FILES = (
    *("kernels/all_pairs/*.rs", "kernels/tree/*.rs", "kernels/prefix/*.rs"),
    *("kernels/hit_pairs/*.rs", "kernels/by_edge/*.rs"),
    *("kernels/snapshots.rs", "kernels/mixed.rs", "kernels/split.rs", "kernels/lanes.rs"),
    *("kernels/events.rs", "kernels/collect.rs", "kernels/sort.rs", "kernels/runs.rs"),
    *("gather/hits.rs", "gather/buckets.rs", "index/peel.rs", "index/numbering.rs"),
    "index/slabs.rs",
)


def drawn(names: list[str], sample: int | None, seed: int) -> list[str]:
    """A larger sample with the same seed holds the smaller."""
    names = list(names)
    random.Random(seed).shuffle(names)
    return names[:sample]


def reference(modules: tuple[str, ...], sample: int | None, seed: int) -> int:
    """mutmut takes a module's name from its path, so the package must lie beside the tests."""
    work = WORK / "reference"
    for folder in (ROOT / "python" / "tbfc", ROOT / "tests", ROOT / "examples"):
        shutil.copytree(folder, work / folder.name, dirs_exist_ok=True)
    (work / "pyproject.toml").write_text(_MUTMUT_SETTINGS)
    with (work / "tests" / "conftest.py").open("a") as conftest:
        conftest.write(_HYPOTHESIS_SETTINGS)
    mutmut = [sys.executable, "-m", "mutmut"]
    run = [*mutmut, "run", "--max-children=1"]
    if not (work / "mutants").exists():  # Only a run makes the list of mutants.
        subprocess.run([*run, "*.priority.*__mutmut_1"], cwd=work, check=True)
    listed = subprocess.check_output([*mutmut, "results", "--all=true"], cwd=work, text=True)
    names = re.findall(rf"tbfc\.reference\.(?:{'|'.join(modules)})\.[^:]+", listed)
    print(f"There are {len(names)} mutants.", flush=True)
    return subprocess.run([*run, *drawn(names, sample, seed)], cwd=work).returncode


def kernels(sample: int | None, seed: int, more: list[str]) -> int:
    patterns = [f"rust/core/src/sweep/{name}" for name in _KERNEL_FILES]
    if missing := [pattern for pattern in patterns if not any(ROOT.glob(pattern))]:
        sys.exit(f"No file matches {', '.join(missing)}.")
    command = ["cargo", "mutants", "--package=tbfc-core"]
    command += [f"--file={pattern}" for pattern in patterns]
    if sample is not None:
        names = subprocess.check_output([*command, "--list"], cwd=ROOT, text=True).splitlines()
        command += [f"--re=^{re.escape(name)}$" for name in drawn(names, sample, seed)]
    # Building each mutant takes longer than testing it, unless nothing is optimised.
    quick = {"CARGO_PROFILE_TEST_OPT_LEVEL": "0", "CARGO_PROFILE_TEST_DEBUG": "0"}
    quick["TBFC_TEST_SEEDS"] = "16"
    command += [f"--output={WORK}", "--cargo-arg=--test=agreement", *more]
    command += [] if "--in-place" in more else ["--gitignore=true"]
    command += ["--", "--", "--skip=kernels_agree_on_long"]
    WORK.mkdir(exist_ok=True)
    return subprocess.run(command, cwd=ROOT, env=os.environ | quick).returncode


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="cargo-mutants gets other flags.")
    parser.add_argument("part", choices=[*_REFERENCE_MODULES, "kernels"])
    parser.add_argument("--sample", type=int, help="how many mutants to run (default: all)")
    parser.add_argument("--seed", type=int, default=1)
    options, more = parser.parse_known_args()
    if options.part == "kernels":
        sys.exit(kernels(options.sample, options.seed, more))
    sys.exit(reference(_REFERENCE_MODULES[options.part], options.sample, options.seed))
