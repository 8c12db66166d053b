"""What a short process pays for. Each test asks a new one which modules it has loaded."""

import json
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

import tbfc
from support import EXAMPLE
from tbfc._base.lazy import lazy_function, lazy_module
from tbfc.cli.commands import COMMANDS, STAND_INS, load_command

#: Of no use to a count of a text file.
UNUSED = """
    dask distributed graspologic_native jinja2 matplotlib networkx openpyxl pandas
    pyarrow.parquet sortedcontainers tqdm importlib.metadata statistics tarfile
    tbfc.distributed tbfc.plot tbfc.reference
    tbfc._api.estimates tbfc._api.links tbfc._api.listing tbfc._api.significance tbfc._api.streams
    tbfc._input.bytes.archives tbfc._input.formats.arrow_files tbfc._input.formats.frames
    tbfc._input.formats.parquet tbfc._input.formats.text.json_lines tbfc._input.formats.workbooks
"""
if not np.__version__.startswith("1."):  # That loads them itself.
    UNUSED += " numpy.random secrets"

#: It tells of the process as that ends, which also shows that `atexit` has its turn.
WITNESS = """
import atexit, gc, json, os, sys
atexit.register(lambda: print(json.dumps({
    "modules": list(sys.modules),
    "collects": gc.isenabled(),
    "variable": os.environ.get("OPENBLAS_NUM_THREADS"),
    "on import": on_import,
})))
on_import = []
sys.addaudithook(
    lambda event, details: event == "import" and details[0] == "numpy"
    and on_import.append(os.environ.get("OPENBLAS_NUM_THREADS"))
)
"""
COMMAND = "from tbfc.__main__ import main; main()"


def after(script, *arguments, status=0, **variables):
    inherited = {key: value for key, value in os.environ.items() if key != "OPENBLAS_NUM_THREADS"}
    command = [sys.executable, "-c", WITNESS + script, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=inherited | variables)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def loaded(process, names):
    return set(names.split()) & set(process["modules"])


def commands_in(process):
    modules = (name.partition("tbfc.cli.commands.")[2] for name in process["modules"])
    return set(filter(None, modules))


@pytest.mark.parametrize(("argument", "status"), [("--help", 0), ("--version", 0), ("cuont", 2)])
def test_without_a_command_no_large_library_loads(argument, status):
    process = after(COMMAND, argument, status=status)
    assert loaded(process, "click numpy pyarrow tbfc._api tbfc._input") == {"click"}
    assert bool(loaded(process, "importlib.metadata")) == (argument == "--version")
    assert not commands_in(process)


def test_a_count_loads_only_what_it_uses():
    process = after(COMMAND, "count", EXAMPLE, "--delta", "1d")
    assert not loaded(process, UNUSED)
    assert commands_in(process) == {"count"}
    assert process["collects"]


def test_a_count_of_integers_loads_still_less(write):
    path = write("2 2\n0 0 1\n1 0 2\n0 1 3\n1 1 4\n", "graph.txt")
    process = after(COMMAND, "count", path, "--delta", "3")
    assert not loaded(process, f"{UNUSED} tbfc._input.columns.choosing.guesses")


def test_plain_logs_and_their_tables_need_no_compute_module(write):
    path = write("2 2\n0 0 1\n1 0 2\n0 1 3\n1 1 4\n", "graph.txt")
    for file, delta in [(path, 3), (EXAMPLE, "1h")]:
        script = f"import tbfc; graph = tbfc.read({str(file)!r})\n"
        script += f"assert tbfc.vertex_counts(graph, {delta!r}); tbfc.pair_counts(graph, {delta!r})"
        script += f"; tbfc.edge_counts(graph, {delta!r})"
        assert not loaded(after(script), "pyarrow.compute")


def test_the_library_loads_only_what_it_uses_and_leaves_blas_alone():
    process = after(f"import tbfc; tbfc.count(tbfc.read({str(EXAMPLE)!r}), '1d')")
    assert not loaded(process, f"{UNUSED} click")
    assert process["on import"] == [None]


@pytest.mark.parametrize("given", [None, "2"])
def test_blas_has_one_thread_unless_told_and_children_do_not_inherit_that(given):
    variables = {"OPENBLAS_NUM_THREADS": given} if given else {}
    process = after(COMMAND, "count", "--help", **variables)
    assert (process["on import"], process["variable"]) == ([given or "1"], given)


def test_a_stand_in_says_what_its_command_says():
    assert [stand_in.name for stand_in in STAND_INS] == list(COMMANDS)
    for stand_in in STAND_INS:
        command = load_command(stand_in.name)
        assert command.name == stand_in.name
        if not stand_in.short_help:
            assert command.get_short_help_str(200) == stand_in.help


@pytest.mark.parametrize("module", [tbfc, tbfc.fast], ids=["tbfc", "fast"])
def test_names_are_listed_before_they_are_loaded(module):
    script = f"import {module.__name__} as m; assert {{*m.__all__}} <= {{*dir(m)}}"
    assert not loaded(after(script), UNUSED)
    assert not hasattr(module, "no_such_name")


def test_a_lazy_name_follows_its_module(monkeypatch):
    module, function = lazy_module("json"), lazy_function("json", "dumps")
    assert pickle.loads(pickle.dumps(function))([1], indent=0) == "[\n1\n]"
    monkeypatch.setattr(json, "dumps", repr)
    assert (module.dumps, function("a")) == (repr, "'a'")
