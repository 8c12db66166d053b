"""zstd's long windows, KONECT's tags, and the parts of a workbook."""

import gzip
import io
import subprocess
import sys
import zipfile

import pytest

import tbfc
from support.saving import as_tar, as_xlsx, as_zip
from support.small_log import COUNTS, ROWS, as_text, counts_of
from tbfc._input.options import Options
from tbfc._input.pieces.files import File
from tbfc._input.reader import read_live

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd


def with_window(text, bits):
    """A frame that does not state its size, as one from a pipe."""
    packer = zstd.ZstdCompressor()
    frame = packer.compress(text.encode()) + packer.flush()
    return frame[:5] + bytes([bits - 10 << 3]) + frame[6:]


def skippable(size):
    return b"\x50\x2a\x4d\x18" + size.to_bytes(4, "little") + bytes(size)


def test_long_windows_in_several_frames(write):
    text = as_text()
    frames = skippable(4) + with_window(text[:99], 31) + skippable(0) + with_window(text[99:], 28)
    assert counts_of(tbfc.read(write(frames))) == COUNTS


def test_a_window_past_the_limit(write):
    with pytest.raises(tbfc.InputError, match="window is over the limit of 2 GB"):
        tbfc.read(write(with_window(as_text(), 32) + skippable(12 << 20)))


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_only_a_large_file_needs_memory_for_all_its_window(write):
    script = """if True:
        import resource, sys, tbfc
        tbfc.read(sys.argv[1])
        room = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 2**30
        resource.setrlimit(resource.RLIMIT_AS, (room, room))
        print(len(tbfc.read(sys.argv[1])))
        tbfc.read(sys.argv[2])
    """
    frame = with_window(as_text(), 31)
    files = write(frame), write(frame + skippable(12 << 20), "large")
    done = subprocess.run([sys.executable, "-c", script, *files], capture_output=True, text=True)
    assert done.stdout == f"{len(ROWS)}\n"
    assert "large: there is not enough memory for its zstd window" in done.stderr


def test_a_live_zstd_pipe_gives_the_rows_that_have_arrived():
    packer, arriving = zstd.ZstdCompressor(), []

    class Pipe:
        def read(self, _):
            return arriving.pop()  # Raises where a real pipe would wait.

    tables = read_live(Pipe(), Options())
    for text in (as_text(ROWS[:2]), "a,b,1\nc,d,2\n"):
        arriving.append(packer.compress(text.encode(), packer.FLUSH_BLOCK))
        assert len(next(tables)) == 2


def konect(*times):
    return "% bip unweighted\n" + "".join(
        f"{n % 2 + 1} {n // 2 + 1} 1 {time}\n" for n, time in enumerate(times)
    )


@pytest.fixture(params=["tar", "tar, meta first", "zip", "file", "gzip", "folder"])
def tagged(request, write, tmp_path):
    def tagged(network, tags):
        members = {"./n/out.n": network, "./n/meta.n": f"name: n\r\ntags: #join {tags}\r\n"}
        if request.param.startswith(("tar", "zip")):
            pack = as_zip if request.param == "zip" else as_tar
            return write(pack(dict(sorted(members.items(), reverse="," not in request.param))))
        write(members["./n/meta.n"], "meta.n")
        if request.param == "gzip":
            return write(gzip.compress(network.encode()), "out.n.gz")
        return (
            write(network, "out.n") if request.param == "file" else write(network, "out.n").parent
        )

    return tagged


@pytest.mark.parametrize("start", [1990, 1_710_000_000])
def test_unspecified_times_have_no_unit(tagged, start):
    path = tagged(konect(*range(start, start + 4)), "#unspecifiedtime")
    with pytest.raises(tbfc.InputError, match="--time-unit"):
        tbfc.count(tbfc.read(path), "1d")
    assert tbfc.count(tbfc.read(path), 3).total == 1
    assert tbfc.count(tbfc.read(path, time_unit="s"), "1d").total == 1


@pytest.mark.parametrize(("least", "other"), [(0, 10), ("1e1", 11), (-(2**62), 1 - 2**62)])
def test_the_least_of_aggregate_times_is_missing(tagged, least, other):
    path = tagged(konect(other, least, 100, least, 20), "#aggregatetime")
    with pytest.warns(tbfc.InputWarning) as warnings:
        graph = tbfc.read(path)
    assert [int(edge.time) for edge in graph.edges([0, 2, 4])] == [other, 100, 20]
    assert "#aggregatetime" in str(warnings[0].message)
    assert "skipped 2 rows" in str(warnings[1].message)


def test_other_tags_change_nothing(tagged):
    assert tbfc.count(tbfc.read(tagged(konect(0, 1, 2, 3), "#incomplete")), "1d").total == 1


def test_tags_on_a_cluster_and_on_a_pipe(write):
    path = str(write(konect(0, 1, 2, 3), "out.n"))
    readers = [lambda: File.of(path).read(Options()), lambda: next(read_live(path, Options()))]
    for read in readers:
        write("tags: #unspecifiedtime", "meta.n")
        assert read().origin.time_unit is None
        write("tags: #aggregatetime", "meta.n")
        with pytest.raises(tbfc.InputError, match="must be read whole"):
            read()
    nameless = next(read_live(io.StringIO(konect(0, 1)), Options()))
    assert "cannot be heeded" in nameless.origin.notes[0]


@pytest.mark.parametrize("change", ["moved", "moved, with no type of its own", "case"])
def test_the_parts_of_a_workbook_may_have_other_names(write, change):
    with zipfile.ZipFile(io.BytesIO(as_xlsx(log=[("user", "item", "time"), *ROWS]))) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    if change == "case":
        parts = {name.upper(): text for name, text in parts.items()}
    else:
        old, new = "workbook.xml", "main.xml"
        parts = {name.replace(old, new): text.replace(old, new) for name, text in parts.items()}
    if "type" in change:
        types = parts["[Content_Types].xml"]
        own = 'Override PartName="/xl/main.xml"'
        assert own in types
        parts["[Content_Types].xml"] = types.replace(own, 'Default Extension="xml"')
    assert counts_of(tbfc.read(write(as_zip(parts)))) == COUNTS
