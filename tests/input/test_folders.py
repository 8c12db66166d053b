"""Folders as sources, and Hive's partitions as columns."""

import gzip
import json
import shutil
from urllib.parse import quote

import pyarrow as pa
import pyarrow.parquet
import pytest

import tbfc
from support.saving import as_bytes, as_tar, as_zip, saved
from support.small_log import COUNTS, ROWS, as_text, counts_of

MARKERS = {
    "_SUCCESS": "",
    "._SUCCESS.crc": b"crc\0",
    "part-2.csv.crc": b"crc\0",
    "_metadata": b"PAR1",
    "_common_metadata": b"PAR1",
    "_committed_123": '{"added": []}',
    "_started_123": "",
    "_temporary/0/part-0.csv": as_text(),
    "more_$folder$": "",
}
PARTS = {
    "part-2.csv": as_text(ROWS[:10]),
    "part-10.csv.gz": gzip.compress(as_text(ROWS[10:25]).encode()),
    "sub/deep/citations.csv": as_text(ROWS[25:]),
}
EMPTY = {"part-0.csv": "", "part-1.csv.gz": gzip.compress(b"")}


def as_parquet(rows):
    table = pa.table({"user": [row[0] for row in rows], "time": [row[2] for row in rows]})
    return saved(lambda file: pyarrow.parquet.write_table(table, file))


HIVE = {
    f"day=1/item={quote(item)}/part-0.parquet": as_parquet([r for r in ROWS if r[1] == item])
    for item in sorted({row[1] for row in ROWS})
}


@pytest.fixture
def folder(tmp_path):
    def folder(files):
        (root := tmp_path / "log [1]").mkdir(exist_ok=True)
        for name, content in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(as_bytes(content))
        return root

    return folder


def rows_of(graph):
    return [(edge.upper, edge.lower, int(edge.time)) for edge in graph.edges(range(len(graph)))]


def test_a_folder_is_read_in_natural_order_without_a_word_of_markers(folder, run):
    root = folder(PARTS | MARKERS)
    assert rows_of(tbfc.read(root)) == ROWS
    assert "passed over" not in run("count", root, "--delta", "1h").err


@pytest.mark.parametrize("pattern", ["*", "**", "**/*"])
def test_what_a_glob_or_a_shell_makes_of_a_folder(folder, monkeypatch, pattern):
    monkeypatch.chdir(root := folder(PARTS | MARKERS | EMPTY | {"README.md": "a b 1"}))
    for source in (pattern, sorted(root.glob(pattern))):
        assert sorted(rows_of(tbfc.read(source))) == sorted(ROWS)


def test_a_note_says_what_else_was_passed_over(folder, run):
    aside = {"README.txt": "", ".old.csv": as_text(), "_errors/a.csv": as_text()}
    status, out, err = run("count", folder(PARTS | EMPTY | aside), "--delta", "1h", "--json")
    assert (status, json.loads(out)["counts"]) == (0, COUNTS)
    assert all(name.partition("/")[0] in err for name in [*aside, *EMPTY])


@pytest.mark.parametrize("pack", [as_zip, as_tar])
def test_an_archive_of_a_folder(write, run, pack):
    path = write(pack(PARTS | MARKERS | EMPTY | {"README": "a b 1"}))
    assert rows_of(tbfc.read(path, member="*")) == ROWS
    assert "README" in run("info", path, "--member", "*").err


def test_links_are_followed_and_nothing_is_read_twice(folder, write, run):
    root = folder({"b/1.csv": as_text(ROWS[:20])})
    write(as_text(), "unrelated.csv")
    links = {"c.csv": write(as_text(ROWS[20:])), "a": "b", "b/loop": root, "b/up": root.parent}
    for name, target in links.items():
        (root / name).symlink_to(target)
    assert rows_of(tbfc.read(root)) == ROWS
    assert "loop" in run("info", root).err
    (root / "self").symlink_to("self")
    with pytest.raises(tbfc.InputError, match="self: too many levels"):
        tbfc.read(root)


def test_a_file_beside_its_copy_is_warned_of(folder):
    root = folder({"a.csv": as_text(), "a.csv.gz": gzip.compress(as_text().encode())})
    with pytest.warns(tbfc.InputWarning, match="if one is a copy"):
        tbfc.read(root)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "found no data file"),
        (MARKERS | {"README": "a"}, "found no data file, only .*README"),
        (EMPTY, "and 1 more: the files are empty"),
        (PARTS | {"plot.png": bytes(99)}, "plot.png: this is binary"),
    ],
)
def test_a_folder_that_cannot_be_read(folder, files, message):
    with pytest.raises(tbfc.InputError, match=message):
        tbfc.read(folder(files))


@pytest.mark.parametrize(
    ("sign", "advice"),
    [
        ("_delta_log/0.json", "Delta table.*DeltaTable.*ties='row'"),
        ("metadata/v10.metadata.json", r"Iceberg table.*from_metadata\(.*v10"),
        (".hoodie/hoodie.properties", "Hudi table"),
    ],
)
def test_a_table_with_old_versions_is_refused(folder, write, sign, advice):
    files = {f"t/{name}": as_text() for name in (sign, "data/a=1/1.csv", "metadata/v9.json")}
    root = folder(files)
    for source in (root, root / "t", root / "t/data/a=1", sorted(root.glob("t/*"))):
        with pytest.raises(tbfc.InputError, match=advice):
            tbfc.read(source, ties="row")
    with pytest.warns(tbfc.InputWarning, match="deleted or replaced"):
        tbfc.read(list(root.glob("**/*.csv")))
    with pytest.raises(tbfc.InputError, match="deleted or replaced"):
        tbfc.read(write(as_zip(files)), member="*")


def test_partitions_are_columns(folder, write, monkeypatch):
    monkeypatch.chdir(root := folder(HIVE))
    archives = [(write(pack(HIVE), pack.__name__), {"member": "*"}) for pack in (as_zip, as_tar)]
    for source, options in [(root, {}), ("*/*/*.parquet", {}), ([*HIVE], {}), *archives]:
        graph = tbfc.read(source, upper="user", lower="item", **options)
        assert sorted(rows_of(graph)) == sorted(ROWS)


def test_a_partition_without_a_value_is_missing(folder):
    root = folder(HIVE | {"day=1/item=__HIVE_DEFAULT_PARTITION__/0": as_parquet(ROWS[:3])})
    with pytest.warns(tbfc.InputWarning, match="skipped 3 rows"):
        assert counts_of(tbfc.read(root, upper="user", lower="item")) == COUNTS


def test_a_partition_is_left_alone_where_the_columns_suffice(folder):
    assert rows_of(tbfc.read(folder({"date=2024-03-09/a.csv": as_text()}))) == ROWS


def test_a_cluster_reads_folders_alike(folder):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        for files in (PARTS, HIVE):
            root = folder(files | MARKERS | EMPTY)
            found = tbfc.distributed.count(root, "1h", client=client, upper="user", lower="item")
            assert list(found) == COUNTS
            shutil.rmtree(root)


def test_stream_takes_a_folder(folder, write, run):
    flags = "--delta", "1h", "--window", "30", "--stride", "5"
    expected = run("stream", write(as_text()), *flags).out
    assert run("stream", folder(PARTS | MARKERS), *flags)[:2] == (0, expected)


def test_no_file_in_an_input_folder_is_overwritten(folder, run):
    target = (root := folder(PARTS)) / "sub/deep/citations.csv"
    status, _, err = run("list", root, "--delta", "1h", "-o", target)
    assert status
    assert "is also an input" in err
    assert target.read_text() == as_text(ROWS[25:])


def test_info_on_many_files_is_short(folder, run):
    root = folder({f"{n}.csv": f"Part {n}\n" + as_text([row]) for n, row in enumerate(ROWS)})
    _, out, err = run("info", root)
    assert "9.csv and 30 more" in out
    assert len((out + err).splitlines()) < 30


def test_data_whose_name_only_starts_like_a_documents(write, tmp_path):
    names = ["citations.txt", "licenses.dat", "CITATION.cff", "LICENSE-MIT", "README.txt"]
    paths = [write("user,item,time\nann,tea,1\n", name) for name in names]
    assert len(tbfc.read(paths)) == len(tbfc.read(tmp_path)) == 2
