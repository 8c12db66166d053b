"""For a message that gives the line of Python which reads what tbfc does not."""

from tbfc._input.options import GivenColumns, Options

_FOR_VALUES = "ties dedupe time_unit time_format time_zone missing missing_labels"


def python_line(modules: str, *statements: str) -> str:
    """Ends a message, so that all after the colon can be pasted."""
    return "in Python: " + "; ".join([f"import {modules}, tbfc", *statements])


def graph_from(method: str, arguments: str, options: Options) -> str:
    """The call of a method of `Graph`, with the options that the user gave and that it takes."""
    names = _FOR_VALUES.split()
    if method == "from_frame":
        names = [*GivenColumns._fields, *names, "bad_rows", "split_lists"]
    given = [name for name in names if getattr(options, name) != getattr(Options, name)]
    keywords = "".join(f", {name}={getattr(options, name)!r}" for name in given)
    return f"graph = tbfc.Graph.{method}({arguments}{keywords})"
