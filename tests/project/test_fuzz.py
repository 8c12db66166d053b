"""The inputs that fuzzing has kept, and a named test for each kind of finding."""

import io

import numpy as np
import pyarrow as pa
import pytest

import tbfc
from fuzz import corpus, files, times
from support.saving import as_arrow, as_zip

CSV = "user,item,time\na,b,1\n"
NAMED = {"upper": 0, "lower": 1, "time": 2}
FAR_DAYS = pa.array([2**31 - 1, 0], pa.int32()).view(pa.date32())
#: Columns of two rows that Arrow holds, and Python does not.
FAR_TIMES = {
    "days": FAR_DAYS,
    "seconds": pa.array([2**62, 0], pa.timestamp("s")),
    "lengths": pa.array([2**62, 0], pa.duration("s")),
    "an unknown zone": pa.array([1, 0], pa.timestamp("s", "Mars/Olympus")),
}


@pytest.mark.parametrize("target", [files, times], ids=["files", "times"])
def test_the_corpus_has_no_finding(target):
    inputs = corpus.load(target.__name__.removeprefix("fuzz."))
    assert inputs
    for data in inputs:
        print(data)  # A failure then ends with its input.
        target.check(data)


def arrow_file(column, at):
    columns = [["a", "b"], ["c", "d"], [1, 2]]
    columns[at] = column
    return io.BytesIO(as_arrow(pa.table(columns, ["user", "item", "time"])))


def test_a_separator_that_is_not_text():
    with pytest.raises(tbfc.InputError, match="sep must be text"):
        tbfc.read(io.StringIO(CSV), sep="\udcff")


@pytest.mark.parametrize("pattern", ["%\x1b", "%\udcff", "\n%"])
def test_a_bad_pattern_is_escaped_in_the_message(pattern):
    with pytest.raises(tbfc.InputError, match="does not fit the format") as refusal:
        tbfc.Graph.from_edges([("a", "b", "1")], time_format=pattern)
    assert str(refusal.value).isprintable()


@pytest.mark.parametrize("unit", ["D", "ns"])
def test_numpy_lengths_are_not_numbers_for_a_pattern(unit):
    edges = [("a", "b", np.timedelta64(2024, unit))]
    assert repr(tbfc.Graph.from_edges(edges, time_format="%Y")) == repr(
        tbfc.Graph.from_edges(edges)
    )


@pytest.mark.parametrize("name", FAR_TIMES)
def test_labels_that_python_cannot_hold(name):
    assert tbfc.read(arrow_file(FAR_TIMES[name], 0), **NAMED, missing_labels=["NA"]).n_upper == 2
    joined = [arrow_file(FAR_TIMES[name], 0), arrow_file([7, 8], 0)]
    assert tbfc.read(joined, **NAMED).n_upper == 4


@pytest.mark.parametrize("at", [0, 2], ids=["upper", "time"])
def test_nested_values_that_python_cannot_hold(at):
    days = pa.ListArray.from_arrays([0, 1, 2], FAR_DAYS)
    assert len(tbfc.read(arrow_file(days, at), **NAMED)) == 2
    twice = pa.StructArray.from_arrays([[1, 2], [3, 4]], ["a", "a"])
    with pytest.raises(tbfc.InputError, match="holds objects"):
        tbfc.read(arrow_file(twice, at), **NAMED)


def test_a_pattern_over_lists():
    with pytest.raises(tbfc.InputError, match=r"row 0: cannot read the time 1"):
        tbfc.read(arrow_file([[1], [2]], 2), **NAMED, time_format="%Y")


@pytest.mark.parametrize("at", [0, 2], ids=["upper", "time"])
def test_a_time_zone_that_is_not_utf8(at):
    content = arrow_file(pa.array([1, 2], pa.timestamp("s", "UTC")), at).getvalue()
    with pytest.raises(tbfc.InputError, match="damaged"):
        tbfc.read(io.BytesIO(content.replace(b"UTC", b"UT\xda")), **NAMED)


def test_a_zipped_file_without_a_name():
    assert len(tbfc.read(io.BytesIO(as_zip({"~name": CSV}).replace(b"~name", b"\0name")))) == 1


def test_a_konect_file_whose_name_no_path_can_have():
    file = io.StringIO("1 2 1 6\n")
    file.name = "out.\0"
    assert len(tbfc.read(file)) == 1


@pytest.mark.parametrize("text", ['"2 7"\n', "sep=\0\n"])
def test_a_first_line_that_only_looks_like_a_declaration(text):
    with pytest.raises(tbfc.InputError, match="found no table"):
        tbfc.read(io.StringIO(text))


def test_an_encoding_whose_name_has_a_control_character():
    with pytest.raises(tbfc.InputError, match=r"not valid utf\\x04-7"):
        tbfc.read(io.BytesIO(CSV.encode() + b"\xff"), encoding="utf\x04-7")


def test_json_lines_of_which_none_is_whole():
    with pytest.raises(tbfc.InputError, match="line 1: this is not valid JSON"):
        tbfc.read(io.BytesIO(b'{"user": 1, "item": 2, "time": 3\r}\n'))
