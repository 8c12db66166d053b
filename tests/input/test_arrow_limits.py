"""Where Arrow and Parquet would lose a value, or fail, if left to their defaults."""

import io
import re
import struct
from datetime import datetime

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import tbfc
from support import T0
from support.graphs import edges_of
from support.saving import as_csv, saved
from tbfc import Graph, InputError
from tbfc._input.columns import arrow

NOW = "2024-03-19T13:16:40"


def as_parquet(times, items=None, **how):
    users = [f"user{n}" for n in range(len(times))]
    table = pa.table({"user": users, "item": users if items is None else items, "time": times})
    return saved(lambda file: pq.write_table(table, file, **how))


def as_int96(times, unit):
    column = pa.array(np.array(times, f"M8[{unit}]"))
    return as_parquet(column, use_deprecated_int96_timestamps=True, store_schema=False)


def times_in(*files):
    return [time for *_, time in edges_of(tbfc.read(list(map(io.BytesIO, files)))).values()]


@pytest.mark.parametrize(
    ("times", "unit"),
    [
        (["0001-01-01T00:00:00", "1600-01-01T00:00:00", NOW, "9999-12-31T23:59:59.999999"], "us"),
        (["1677-12-31T00:00:00.000000001", "1969-12-31T23:59:59.999999999", NOW], "ns"),
    ],
)
def test_int96_times_are_exact(times, unit):
    assert times_in(as_int96(times, unit)) == times


def test_int96_times_as_old_arrow_wrote_them():
    """Its times of day before 1970 are negative."""
    plain = {"compression": "none", "use_dictionary": False, "store_schema": False}
    times = pa.array([datetime(1970, 1, 1, 0, 0, 1), datetime(9999, 1, 1)])
    file = as_parquet(times, use_deprecated_int96_timestamps=True, **plain)
    file = file.replace(struct.pack("<q", 10**9), struct.pack("<q", -(10**9)))
    file = re.sub(rb"(?<=arrow version )\d\d", b"22", file)
    assert times_in(file) == ["1969-12-31T23:59:59", "9999-01-01T00:00:00"]


def test_int96_times_in_several_files():
    far, fine = "9999-12-31T00:00:00", NOW + ".000000001"
    assert times_in(as_int96([NOW], "us"), as_int96([far], "us")) == [NOW, far]
    assert times_in(as_int96([fine], "ns"), as_int96([far], "us")) == [fine, far]


def test_int96_times_whose_writer_has_a_damaged_name():
    with pytest.raises(InputError, match="damaged"):
        times_in(as_int96([NOW], "us").replace(b"parquet-cpp", b"parquet\xd5cpp"))


def test_int96_times_in_lists():
    times = pa.array([[datetime(2024, 1, 1), datetime(9999, 1, 1)]])
    file = as_parquet(times, use_deprecated_int96_timestamps=True, store_schema=False)
    assert times_in(file) == ["2024-01-01T00:00:00", "9999-01-01T00:00:00"]


@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_a_page_with_a_wrong_checksum_is_refused(version):
    plain = {"compression": "none", "use_dictionary": False, "write_statistics": False}
    file = as_parquet([1000, 0x0123], write_page_checksum=True, data_page_version=version, **plain)
    assert times_in(file) == ["291", "1000"]
    with pytest.raises(InputError, match=r"damaged: .*checksum"):
        times_in(file.replace(b"\x23\x01\0\0\0\0\0\0", b"\x24\x01\0\0\0\0\0\0"))


def test_long_lists_in_a_small_file_are_refused_unread(monkeypatch):
    monkeypatch.setattr("tbfc._base.limits.FREELY_UNPACKED_BYTES", 1000)

    def lists(*lengths):
        items = pa.ListArray.from_arrays(np.cumsum([0, *lengths]), np.zeros(sum(lengths), np.int8))
        return as_parquet(list(range(len(lengths))), items)

    with pytest.raises(InputError, match="over 1,000,000 edges, which is the limit for one record"):
        times_in(lists(1_000_001))
    with pytest.raises(InputError, match="its lists unpack to over 200 times its size"):
        times_in(lists(100_000, 100_000))


@pytest.fixture
def _small_strings(monkeypatch):
    """As if an array of `string` held 20 bytes, and not 2 GiB."""
    monkeypatch.setattr(arrow, "STRING_BYTES", 20)


@pytest.mark.usefixtures("_small_strings")
def test_text_too_large_for_one_array_is_widened():
    rows = [(upper, lower, f"2024-01-0{day}") for upper, lower, day in T0]
    graph = tbfc.read(io.StringIO(as_csv(rows)))
    listed = graph.annotate(tbfc.butterfly_batches(graph, "inf").read_all())
    assert (listed["time4"].type, listed["time4"].to_pylist()) == (
        pa.large_string(),
        ["2024-01-04"],
    )

    users = pa.array(["ann", "bob"] * 4).dictionary_encode()
    assert arrow.decoded(pa.chunked_array([users[:6]])).type == pa.string()
    assert arrow.decoded(pa.chunked_array([users[:1], users])).type == pa.large_string()
    assert Graph.from_arrays(users, range(8), range(8)).edges([7])[0].upper == "bob"
