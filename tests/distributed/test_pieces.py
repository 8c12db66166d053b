"""The steps of a distributed count that need no cluster: pieces, conventions and the plan."""

import gzip
import json
import random
import zipfile
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tbfc
from support import ignore_cautions
from tbfc._base.progress import ignore
from tbfc._base.timeline import Kind, Timeline
from tbfc._input.bytes import blocks, streams
from tbfc._input.columns.compact import expanded
from tbfc._input.columns.table import RowError, Table
from tbfc._input.columns.table import rows_of as places_in
from tbfc._input.columns.times import spellings
from tbfc._input.columns.times.spellings import Spelling
from tbfc._input.formats.text import lines
from tbfc._input.options import Options
from tbfc._input.pieces.files import File
from tbfc._input.pieces.summaries import Summary, summarise, time_format_of
from tbfc._input.reader import read_files
from tbfc.distributed import _pieces
from tbfc.distributed._pieces import cut_file

pytest.importorskip("distributed")

from tbfc.distributed._cluster import Capacity
from tbfc.distributed._plan import plan

N = 600


def rows_of(table):
    columns = (expanded(column).to_pylist() for column in table.columns)
    return [(table.locate(n), *row) for n, row in enumerate(zip(*columns, strict=True))]


def cut(path):
    return cut_file(File.of(str(path)), Options(), 7000)


def assert_pieces_are_the_file(path):
    whole, contents = read_files([str(path)], Options(), ignore), cut(path)
    assert len(contents.pieces) > 3
    assert [row for read in contents.pieces for row in rows_of(read())] == rows_of(whole)
    assert contents.origin == whole.origin
    return contents


def csv(label="u{}", end="\n"):
    rows = (f"{label.format(n % 7)},i{n % 5},{n}" for n in range(N))
    return end.join(["user,item,time", *rows])


TEXTS = {
    "a title, and no last line end": ("Sales\n\n" + csv()).encode(),
    "blank lines, CR LF and a mark": csv(end="\r\n\r\n").encode("utf-8-sig"),
    "fields that hold what looks like rows": csv('"u{}\na,b,1\r\nc,d,2"').encode(),
    "tabs and lone quotes": csv().replace(",", "\t").replace("u3", '"u3').encode(),
    "UTF-16": csv("é{}").encode("utf-16"),
    "cp1252": csv("é{}").encode("cp1252"),
    "gzip": gzip.compress(csv('"u,{}"').encode(), 0),
    "KONECT": b"% bip\n" + b"".join(b"%d 2 1 %d\n%% note\n" % (n % 7, n) for n in range(N)),
    "JSON Lines": "\n".join(
        json.dumps({"a": n % 7, "b": "x", "time": n}) for n in range(N)
    ).encode(),
}


@ignore_cautions
@pytest.mark.parametrize("name", TEXTS)
def test_the_pieces_of_text_are_its_rows(write, monkeypatch, name):
    monkeypatch.setattr(streams, "CHUNK_BYTES", 509)
    monkeypatch.setattr(blocks, "HEAD_BYTES", 1024)
    jumps, skip_to = [], lines._skip_to
    monkeypatch.setattr(lines, "_skip_to", lambda *a: jumps.append(a[0].path) or skip_to(*a))
    contents = assert_pieces_are_the_file(write(TEXTS[name]))
    assert {path is None for path in jumps} == {name in ("UTF-16", "gzip")}
    assert ["is read as cp1252" in message for message in contents.warnings] == [True] * (
        name == "cp1252"
    )


@pytest.mark.parametrize("group", [25, 250, N])
def test_the_pieces_of_parquet_are_its_rows(tmp_path, group):
    users = pa.array([f"u{n % 7}" for n in range(N)]).dictionary_encode()
    table = pa.table([range(N), users, [n % 5 for n in range(N)]], ["time", "id", "id"])
    pyarrow.parquet.write_table(table, path := tmp_path / "edges.parquet", group)
    assert assert_pieces_are_the_file(path).warnings == []


def test_a_file_that_is_slow_to_read_in_pieces_is_warned_of(write, tmp_path, monkeypatch):
    monkeypatch.setattr(_pieces, "_MANY_PASSES", N / 1e6)
    monkeypatch.setattr(streams, "CHUNK_BYTES", 509)
    monkeypatch.setattr(blocks, "HEAD_BYTES", 1024)
    for content, count in ((csv().encode(), 0), (gzip.compress(csv().encode()), 1)):
        found = cut(write(content)).warnings
        assert sum("decoded from the top" in message for message in found) == count
    table = pa.table({"user": range(N), "item": range(N), "time": range(N)})
    pyarrow.parquet.write_table(table, path := tmp_path / "edges.parquet")
    assert "row groups" in cut(path).warnings[0]


def test_formats_that_are_read_whole_are_refused(write, tmp_path):
    with zipfile.ZipFile(archive := tmp_path / "edges.zip", "w") as file:
        file.writestr("edges.csv", csv())
    for path in (archive, write('[\n{"a": 1, "b": 2, "time": 3}\n]')):
        with pytest.raises(tbfc.InputError, match="cannot read in pieces; give it Parquet"):
            cut(path)


def test_a_worker_must_see_the_same_file(write):
    file = File.of(str(path := write(csv())))
    path.write_text(csv() + "\nu1,i1,1")
    with pytest.raises(tbfc.InputError, match="it changed during the count"):
        cut_file(file, Options(), 7000)
    path.unlink()
    with pytest.raises(tbfc.InputError, match="a worker does not find it"):
        cut_file(file, Options(), 7000)


_DAYS = st.sampled_from(["1", "01", "02", "12", "13", "24", "31"])
_DATES = st.builds(
    "{0}{1}{2}{3}{2}{4}{5}".format,
    *(st.sampled_from(["", " ", "Mon, "]), _DAYS, st.sampled_from(["/", "-", ". "]), _DAYS),
    *(st.sampled_from(["01", "24", "2024"]), st.sampled_from(["", " 10:30", " 11:45"])),
)
_NUMBERS = st.sampled_from(
    ["1", "1.5", "1.234", "1,234", "0,234", "-0,234", "-1,234", "1,5", "1.234,5", "1'234", "x", ""]
)


@settings(max_examples=settings().max_examples // 4)
@given(st.one_of(st.lists(st.lists(v), min_size=1) for v in (_DATES, _NUMBERS, _DATES | _NUMBERS)))
def test_the_pieces_settle_what_the_whole_column_does(pieces):
    places = [f"{n}, row {row}" for n, piece in enumerate(pieces) for row in range(len(piece))]
    try:
        expected = spellings.settle([value for piece in pieces for value in piece], Spelling())
    except RowError as error:
        expected = f"{places[error.row]}: {error.problem}"
    tables = [Table(piece, piece, piece, places_in(n)) for n, piece in enumerate(pieces)]
    found = [summarise(table, Options(), 0) for table in tables]
    try:
        settled = time_format_of(found)
    except tbfc.InputError as error:
        settled = str(error)
    assert settled == expected


BILLION = 10**9


def plan_for(delta, threads=8, memory=2e9, edges=BILLION, **options):
    """For edges that have a time each, from 0 to `edges`."""
    ticks = np.array(sorted(random.Random(0).sample(range(edges), 20_000)))
    timeline = Timeline(ticks, 1, Kind.NUMBER, None, None)
    whole = Summary(edges, 0, 30, timeline, np.full(len(ticks), edges / len(ticks)), 1)
    capacity = Capacity(["worker"] * threads, memory, memory)
    return plan(whole, delta, capacity, **{"can_split": True} | options)


@pytest.mark.parametrize("delta", [0, 100_000, 1_000_000])
def test_a_slice_with_its_halo_fits_in_a_thread(delta):
    slices = plan_for(delta)
    assert all(a.stop == b.start and a.groups == 1 for a, b in pairwise(slices))
    assert 1e6 < np.median([part.stop - part.start for part in slices]) < 5e6
    assert max(part.stop - part.start + delta for part in slices) * 190 < 2e9


def test_a_long_delta_is_split_if_it_fits():
    assert [part.groups for part in plan_for(6 * 10**5, edges=10**6)] == [8]
    assert [part.groups for part in plan_for(6 * 10**5, edges=10**6, can_split=False)] == [1]
    quarters = plan_for(10**6 // 4, edges=10**6)
    assert len(quarters) > 1
    assert sum(part.groups for part in quarters) >= 8
    with pytest.raises(MemoryError, match="shorten delta, or use fewer and larger workers"):
        plan_for(BILLION // 2)
