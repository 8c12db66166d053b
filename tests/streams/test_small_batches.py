"""What spares a small batch work changes no result and no message."""

import subprocess
import sys
from contextlib import suppress

import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import ROOT
from tbfc import InputError, InputWarning, Stream
from tbfc._api.streams.batches import Batch
from tbfc._api.streams.time_scale import SizesSoFar
from tbfc._base.errors import collecting_warnings
from tbfc._base.timeline import Kind
from tbfc._input.columns.input_warnings import warn_of_labels
from tbfc._input.columns.missing import PLACEHOLDERS
from tbfc._input.columns.table import RowError
from tbfc._input.columns.times import units
from tbfc._input.columns.times.ticks import narrowest

LABELS = st.sampled_from([*PLACEHOLDERS, "1e+15", "1e15", "1.5E+12", "1.0", "e\u0301", "\xe9"])


@given(st.lists(LABELS | st.text(" \n1.0e", max_size=4), max_size=5, unique=True))
def test_few_labels_get_the_warnings_that_many_do(labels):
    said = []
    for others in (0, 200):
        with collecting_warnings() as warnings:
            texts = [*labels, *(f"user {number}" for number in range(others))]
            warn_of_labels("upper", pa.chunked_array([texts], pa.string()))
        said.append(warnings)
    assert said[0] == said[1]


TIMES = st.sampled_from([0, 1, 315_532_800, 4_102_444_800, 1_700_000_000_000, 2**63]).flatmap(
    lambda time: st.integers(time - 2, time + 2)
)


@given(st.lists(st.lists(TIMES, min_size=1, max_size=2), max_size=8))
def test_the_sizes_so_far_are_those_of_all_accepted_times(batches):
    sizes, accepted = SizesSoFar(), []
    for ticks in [*batches, [0]]:  # The last is in no band, so nothing stays put off.
        batch = Batch(ticks, ticks, ticks, 1, Kind.NUMBER, range(len(ticks)))
        with suppress(RowError), collecting_warnings():
            sizes.add(batch, min(ticks), max(ticks))
            accepted += ticks
    expected = {}
    for time in sorted(time for time in accepted if time > 0):
        size, low, _ = expected.get(at := units.band_number(time), (0, time, time))
        expected[at] = (size + 1, low, time)
    assert sizes.bands == expected
    parts = units.parts_by_band(narrowest(sorted(accepted)), 1)
    assert {at: units.band_of(part, 1) for at, part in parts} == expected


@pytest.mark.parametrize("kind", ["int8", "uint16", "int32", "uint64"])
def test_columns_of_integers_give_the_same_edges_as_triples(kind):
    edges = [(9, 9, 0), (1, 7, 1), (2, 7, 2), (1, 8, 3), (2, 8, 4)]
    columns = [pa.chunked_array([own[:2], own[2:]], kind) for own in zip(*edges, strict=True)]
    stream = Stream(3)
    stream.insert(pa.table(columns, ["user", "item", "time"])[1:])
    assert stream.counts.total == 1
    stream.delete(edges[1:])
    assert not len(stream)


def test_text_after_integers_is_warned_of():
    stream = Stream(3)
    stream.insert(pa.table({"user": [7], "item": [1], "time": [1]}))
    with pytest.warns(InputWarning, match="upper labels are text in only some batches"):
        stream.insert(pa.table({"user": ["7"], "item": [1], "time": [2]}))


@pytest.mark.parametrize("frame", [pa.table, pd.DataFrame])
def test_each_batch_has_its_own_order_of_columns_and_its_own_lists(frame):
    stream = Stream(3)
    stream.insert(frame({"user": [1], "item": [7], "time": [1]}))
    stream.insert(frame({"user": [2], "item": [7], "time": [2]}))
    stream.insert(frame({"time": [3], "item": [8], "user": [1]}))
    stream.insert(frame({"user": [2], "item": [[8, 9]], "time": [4]}))
    assert (len(stream), stream.counts.total) == (5, 1)


def test_a_column_that_turns_into_objects_is_refused():
    stream = Stream(3)
    for time in (1, 2):
        stream.insert(pa.table({"user": [1], "item": [7], "time": [time]}))
    with pytest.raises(InputError, match=r"'user' holds objects: name upper .* 'user\.id'"):
        stream.insert(pa.table({"user": [{"id": 1}], "item": [7], "time": [3]}))


def test_listing_does_not_import_pandas():
    script = """
import sys, tbfc.cli
assert tbfc.cli.run(["list", sys.argv[1], "--delta", "1d", "--limit", "3"]) == 0
sys.exit("pandas" in sys.modules)
"""
    command = [sys.executable, "-c", script, ROOT / "examples" / "flights.csv.gz"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("\n")) == (0, 4), done.stderr
