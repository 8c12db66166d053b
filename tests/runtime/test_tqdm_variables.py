"""No ``TQDM_*`` variable costs the user a result."""

import inspect
import io
import os
import sys
import warnings

import pytest
from tqdm import tqdm

import tbfc
from support import T0
from tbfc._base import progress_bar


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def shown_with(monkeypatch):
    """What a terminal is sent, and the warnings. tqdm reads its variables when it is imported."""

    def shown_with(variable, value):
        with monkeypatch.context() as patch, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            patch.setattr(os, "environ", {"TQDM_MININTERVAL": "0", variable: value})
            patch.setattr(sys, "stderr", terminal := Terminal())
            for module in ("tqdm", "tqdm.std"):
                sys.modules.pop(module, None)
            progress_bar._tqdm_starter.cache_clear()
            found = tbfc.reference.butterflies(tbfc.Graph.from_edges(T0), 3, progress=True)
            assert len(list(found)) == 1
        return terminal.getvalue(), [str(warning.message) for warning in caught]

    for module in ("tqdm", "tqdm.std"):  # To have them put back.
        monkeypatch.setitem(sys.modules, module, sys.modules[module])
    yield shown_with
    progress_bar._tqdm_starter.cache_clear()


def test_disable_hides_the_bar(shown_with):
    assert shown_with("TQDM_DISABLE", "1") == ("", [])


def test_the_look_of_the_bar_can_be_set(shown_with):
    shown, warned = shown_with("TQDM_ASCII", ".#")
    assert ("0%|...." in shown, warned) == (True, [])


def test_a_value_that_tqdm_cannot_use_is_named(shown_with):
    shown, [warning] = shown_with("TQDM_MININTERVAL", "soon")
    assert (shown, "TQDM_MININTERVAL" in warning) == ("", True)


@pytest.mark.parametrize("argument", inspect.signature(tqdm.__init__).parameters)
def test_any_variable_gives_a_bar_or_a_warning(shown_with, argument):
    variable = f"TQDM_{argument.upper()}"
    for value in ("1", "x"):
        shown, warned = shown_with(variable, value)
        assert "0%|" in shown or variable in "".join(warned) or argument == "disable"
