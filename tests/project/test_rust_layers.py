"""The Rust modules form layers, and no two files use each other, even by way of others."""

import re
from graphlib import CycleError, TopologicalSorter

import pytest

from support import ROOT

#: For a folder of the core, its parts from the bottom up. Parts in one layer do not use each other.
LAYERS = {
    (): ["runtime", "model", "paper", "sweep", "listing stream sampling links text reading"],
    ("sweep",): ["index", "gather", "kernels", "count", "tables list"],
}


def paths_in(code):
    """Each path as a list of names, with ``a::{b, c}`` written out and without ``self`` in them."""

    def spread(group):
        return ",".join(f"{group[1]}{item.strip()}" for item in group[2].split(",") if item.strip())

    while "::{" in code:
        code = re.sub(r"((?:\w+::)+)\{([^{}]*)\}", spread, code)
    paths = (path.split("::") for path in re.findall(r"\w+(?:::\w+)+", code))
    return [[name for name in path if name != "self"] for path in paths]


def uses_in(folder):
    """For each module, as a tuple of names, those that define what it names, tests aside."""
    code, imports = {}, {}
    for file in folder.rglob("*.rs"):
        names = file.relative_to(folder).with_suffix("").parts
        module = tuple(name for name in names if name not in ("lib", "mod"))
        code[module] = re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]")[0])
        statements = " ".join(re.findall(r"\buse [^;]*;", code[module]))
        imports[module] = {path[-1]: path for path in paths_in(statements)}

    def defining_module(module, path):
        if not path:
            return module
        name, *rest = path
        if name in ("crate", "super"):
            return defining_module(() if name == "crate" else module[:-1], rest)
        imported = imports[module].get(name, path)
        if (*module, name) in code and (rest or imported == path):
            return defining_module((*module, name), rest)
        # Anything else is defined here, or in another crate.
        return module if imported[0] == name else defining_module(module, imported + rest)

    return {
        module: {defining_module(module, path) for path in paths_in(text)} - {module}
        for module, text in code.items()
    }


def against_the_layers(uses):
    for folder, layers in LAYERS.items():
        height = {(*folder, name): at for at, names in enumerate(layers) for name in names.split()}
        depth = len(folder) + 1
        inside = {module for module in uses if module[: depth - 1] == folder != module}
        for user in inside:
            for used in uses[user] & inside:
                if user[:depth] != used[:depth] and height[user[:depth]] <= height[used[:depth]]:
                    yield user, used


@pytest.mark.parametrize("crate", ["core", "bindings"])
def test_no_files_use_each_other(crate):
    uses = uses_in(ROOT / "rust" / crate / "src")
    assert sum(map(len, uses.values())) > len(uses)
    TopologicalSorter(uses).prepare()


def test_each_layer_of_the_core_uses_only_those_below():
    assert list(against_the_layers(uses_in(ROOT / "rust" / "core" / "src"))) == []


@pytest.mark.parametrize(
    "line",
    ["use crate::{Other, sweep::{self, Job}};", "fn f(_: crate::Job) {}", "use super::Job;"],
)
def test_a_circle_and_a_use_of_a_higher_layer_are_found(tmp_path, line):
    (tmp_path / "sweep").mkdir()
    (tmp_path / "lib.rs").write_text("pub use sweep::Job;")
    (tmp_path / "sweep" / "mod.rs").write_text("pub use self::count::Job;")
    (tmp_path / "sweep" / "count.rs").write_text("pub struct Job(super::super::model::Graph);")
    (tmp_path / "model.rs").write_text(line)
    uses = uses_in(tmp_path)
    assert (("model",), ("sweep", "count")) in set(against_the_layers(uses))
    with pytest.raises(CycleError):
        TopologicalSorter(uses).prepare()
