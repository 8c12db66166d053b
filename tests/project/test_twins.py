"""Both twins are ordinary Python to the tools around them: help, inspect, pickle and mypy."""

import inspect
import multiprocessing
import pickle
import pydoc
import re
import subprocess
import sys
import typing
from functools import partial
from unittest import mock

import pytest

import tbfc

NAMES = tbfc.fast.__all__
FUNCTIONS = [name for name in NAMES if name != "Stream"]
METHODS = ["insert", "delete", "expire", "remove_vertex"]


def help_of(thing):
    return " ".join(pydoc.render_doc(thing, renderer=pydoc.plaintext).replace("|", " ").split())


def shows(text, name, function):
    """Whether the help has the name, the parameters in order, and the whole documentation."""
    parameters = r"\b.*?\b".join(inspect.signature(function).parameters)
    documentation = " ".join(inspect.getdoc(function).replace("|", " ").split())
    assert len(documentation.split()) >= 4
    return re.search(rf"\b{name}\( ?{parameters}\b", text) and documentation in text


def test_the_twins_have_the_same_names():
    assert tbfc.reference.__all__ == NAMES
    for name in NAMES:
        assert getattr(tbfc, name) is getattr(tbfc.fast, name)
        assert getattr(tbfc.reference, name) is not getattr(tbfc.fast, name)


def test_the_twins_have_the_same_signatures():
    for name in NAMES:
        fast, reference = getattr(tbfc.fast, name), getattr(tbfc.reference, name)
        assert inspect.signature(fast) == inspect.signature(reference)
        assert next(iter(inspect.signature(fast).parameters)) in ("graph", "delta")


def test_help_shows_signatures_and_documentation(back_end):
    of_module = help_of(back_end)
    assert " ".join(back_end.__doc__.split()[:8]) in of_module
    for name in NAMES:
        thing = getattr(back_end, name)
        assert shows(help_of(thing), name, thing), name
        assert shows(of_module, name, thing), name
    for name in METHODS:
        assert shows(help_of(back_end.Stream), name, getattr(back_end.Stream, name)), name


def test_functions_are_functions(back_end):
    for name in FUNCTIONS:
        function = getattr(back_end, name)
        assert inspect.isfunction(function)
        assert function.__name__ == name
        hints = typing.get_type_hints(function)
        assert list(hints) == [*inspect.signature(function).parameters, "return"]
    assert typing.get_type_hints(back_end.count)["return"] is tbfc.Counts
    assert inspect.isclass(back_end.Stream)
    assert back_end.Stream.__name__ == "Stream"


def test_functions_pickle_by_name(back_end):
    for name in NAMES:
        thing = getattr(back_end, name)
        assert pickle.loads(pickle.dumps(thing)) is thing


def calls(back_end):
    edges = [("ann", "tea", 1), ("bob", "tea", 2), ("ann", "jam", 3), ("bob", "jam", 4)]
    graph = tbfc.Graph.from_edges(edges)
    return [
        partial(back_end.count, graph, 3),
        partial(back_end.count_by_delta, graph, [2, 3]),
        partial(back_end.pair_counts, graph, 3),
        partial(back_end.edge_counts, graph, 3),
        partial(back_end.rectangles, tbfc.Graph.from_edges([*edges, ("tea", "bob", 3)]), 3),
        partial(back_end.estimate, graph, 3, seed=1),
        partial(back_end.approx_count, graph, 3, p=1, seed=1),
        partial(back_end.significance, graph, 3, shuffles=2, seed=1),
    ]


def test_a_spawned_process_runs_the_twin_that_it_was_given():
    spawn = multiprocessing.get_context("spawn")
    without_extension = (exec, ["import sys; sys.modules['tbfc.fast._native'] = None"])
    with spawn.Pool(1) as whole, spawn.Pool(1, *without_extension) as python_only:
        for fast, reference in zip(calls(tbfc.fast), calls(tbfc.reference), strict=True):
            assert whole.apply_async(fast).get(60) == fast()
            assert python_only.apply_async(reference).get(60) == reference()
            with pytest.raises(ImportError, match="not built"):
                python_only.apply_async(fast).get(60)


#: A user's script. A comment gives a pattern for what mypy must say of its line.
SCRIPT = r"""
graph = tbfc.read("log.csv", upper="user", ties="row")
reveal_type(graph)  # Revealed type is "[\w.]*\bGraph"
reveal_type(TWIN.count(graph, "1d", algorithm="tbc+", threads=2))  # Revealed .*\bCounts\]?"
reveal_type(TWIN.count(graph, 3).total)  # Revealed type is "(builtins.)?int"
reveal_type(TWIN.count_by_delta(graph, ["1d", 5]))  # Revealed .*dict\[.*\bCounts\b
reveal_type(TWIN.rectangles(graph, "1d"))  # Revealed .*\bRectangles\]?"
reveal_type(next(TWIN.butterflies(graph, 3, limit=1)))  # Revealed .*\bButterfly\]?"
reveal_type(next(TWIN.sliding(graph, 3, window=4)))  # Revealed .*\bWindow\]?"
reveal_type(TWIN.estimate(graph, 3, seed=1))  # Revealed .*\bEstimate"
reveal_type(TWIN.approx_count(graph, 3, p=0.5))  # Revealed .*\bEstimate"
reveal_type(TWIN.sgrapp_count(graph, 3, theta=TWIN.fit_sgrapp(graph, 3)))  # Revealed .*\bEstimate"
reveal_type(TWIN.significance(graph, 3, null="upper"))  # Revealed .*\bSignificance"
TWIN.butterfly_batches(graph, 3, batch_size=10)
TWIN.vertex_counts(graph, 3, layer="lower")
TWIN.edge_counts(graph, 3, role="last")
TWIN.pair_counts(graph, 3, top=5, by="score")
stream: TWIN.Stream = TWIN.Stream("1d", algorithm="stbc+")
stream.insert([("ann", "tea", 1)])
reveal_type(stream.counts)  # Revealed .*\bCounts\]?"
TWIN.count(graph, 3, colour="red")  # \[call-arg\]
TWIN.approx_count(graph, 3)  # \[call-arg\]
TWIN.Stream(3, colour="red")  # \[call-arg\]
TWIN.count(graph, 3, algorithm="tbe")  # \[arg-type\]
TWIN.butterflies(graph, 3, algorithm="tbc")  # \[arg-type\]
TWIN.count("log.csv", 3)  # \[arg-type\]
TWIN.cuont(graph, 3)  # \[attr-defined\]
stream.isnert([])  # \[attr-defined\]
"""


def test_mypy_checks_a_users_script(tmp_path):
    lines = ["import tbfc"]
    for number, twin in enumerate(["tbfc", "tbfc.fast", "tbfc.reference"]):
        lines.append(f"def with_twin_{number}() -> None:")
        lines += [f"    {line}" for line in SCRIPT.replace("TWIN", twin).strip().splitlines()]
    (tmp_path / "script.py").write_text("\n".join(lines))
    # Without the types of the large optional libraries, which take most of the time.
    (tmp_path / "mypy.ini").write_text(
        "[mypy]\n"
        "[mypy-dask.*,distributed.*,matplotlib.*,pandas.*,pyarrow.*]\nfollow_imports = skip\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "--no-error-summary", "script.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    said = dict.fromkeys(range(1, len(lines) + 1), "")
    for number, message in re.findall(r"^script\.py:(\d+): (.*)", done.stdout, re.MULTILINE):
        said[int(number)] += message
    for line, message in zip(lines, said.values(), strict=True):
        expected = line.partition("  # ")[2] or "^$"
        assert re.search(expected, message), f"{line}\n{done.stdout}{done.stderr}"


def test_too_many_arguments_are_counted_as_the_user_gave_them(back_end):
    with pytest.raises(TypeError, match=r"count\(\) takes 2 positional arguments but 3 were"):
        back_end.count(None, 3, "tbc")


def test_a_patch_outlasts_a_search_for_other_names():
    with mock.patch("tbfc.count") as patched:
        assert not hasattr(tbfc, "no_such_name")
        assert "count" in dir(tbfc)
        assert tbfc.count is patched


def test_results_have_their_public_names_when_one_twin_alone_is_imported():
    script = "from tbfc.reference import Stream; print(type(Stream(3).counts))"
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output == "<class 'tbfc.Counts'>\n"
