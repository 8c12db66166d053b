"""What cannot be read gives one line that names the cause, with exit status 2."""

import bz2
import gzip
import io
import json
import lzma
import random
import subprocess
import sys

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tbfc
from support import COMMAND, T0
from support.saving import as_arrow, as_tar, as_xlsx, as_zip, as_zstd, saved
from tbfc._base import limits
from tbfc._input.bytes.streams import ByteStream

CSV = ("user,item,time\n" + "".join(f"u{n % 97},v{n % 89},{n}\n" for n in range(500))).encode()
TABLE = pa.table(dict(zip(["user", "item", "time"], zip(*T0, strict=True), strict=True)))
PACKED = {
    "gzip": gzip.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zstd": as_zstd(CSV),
    "zip": as_zip({"a.csv": CSV}),
    "tar": as_tar({"a.csv": CSV})[: 512 + len(CSV)],
    "tar.bz2": as_tar({"a.csv": CSV}, "bz2"),
    "tar.gz": as_tar({"a.csv": CSV}, "gz"),
    "Parquet": saved(lambda file: pq.write_table(TABLE, file)),
    "Arrow": as_arrow(TABLE),
    "xlsx": as_xlsx(Data=T0),
}
RECORD = '{"user": "a", "item": "b", "time": 1}\n'
LONG = "a" * limits.MAX_LINE_BYTES

REFUSED = {
    "empty": ("", "the file is empty"),
    "blank": ("\n \r\n", "the file is empty"),
    "empty gzip": (gzip.compress(b""), "the file is empty"),
    "empty zip": (as_zip({}), "the archive holds no data file"),
    "random bytes": (random.Random(1).randbytes(5000), "this is binary"),
    "zeros": (bytes(5000), "this is binary"),
    "xls": (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as xlsx or CSV"),
    "web page": ("<!DOCTYPE html>\n<p>a, b, 1", "the download may have failed"),
    "two columns": ("user,item\na,b\n", "found no table with three or more columns"),
    "long line": (
        f"user,item,time\na,b,1\n{LONG},b,2\n",
        "line 3: the line is over the limit of 4",
    ),
    "long quote": ('user,item,time\na,b,1\n"' + "a,b,2\n" * 900_000, "line 3: a quote is out of"),
    "two stray quotes": ('user,item,time\na,"b,1\nc,d,2\ne,"f,3\n', "line 2: a quote is out of"),
    "joined files": (CSV + CSV, "line 502: cannot read the time 'time': the row looks like a head"),
    "Matrix Market": ("%%MatrixMarket matrix\n2 2 1\n1 1 5\n", "this is a Matrix Market file"),
    "128-bit ids": (
        saved(pl.DataFrame({"u": [1]}, {"u": pl.Int128}).write_ipc),
        "PyArrow cannot read this Arrow file",
    ),
    "a short first row": ("a,b\nc,d,1\ne,f,2\n", "line 1: the row has 2 fields"),
    "KONECT with weights": ("% bip posweighted\n1 1 0.5\n", "has no times: its third column is a"),
    "KONECT with pairs": ("% bip unweighted\n1 1\n", "has no times"),
    "KONECT with a gap": ("% bip positive\n1 1 1 5\n1 2  6\n", "line 3: the row has 3 fields"),
    "authors' hexadecimal": ("99 99\n0x1F 1 5\n", "line 2: the upper vertex must be a 64-bit"),
    "cut JSON": (f"[{RECORD},{RECORD}", "line 3: this is not valid JSON"),
    "cut JSON Lines": (RECORD * 2 + RECORD[:20], "line 3: this is not valid JSON"),
    "JSON Lines with a null": (RECORD + "null\n", "line 2: expected an object"),
    "JSON Lines on one line": (RECORD + RECORD.strip() + RECORD, "line 2: this is not valid JSON"),
    "JSON nested": (RECORD + RECORD.replace('"a"', "{}"), "line 2: a vertex or a time must be"),
    "JSON under a comment": ("// An export\n" + RECORD * 2, "this is JSON from line 2 on"),
    "JSON too deep": ("[" * 100_000, "Nested too deeply"),
    "JSON of no table": (json.dumps({"a": 1}), "found no table in the JSON"),
    "zip of two": (as_zip({"a.csv": CSV, "b.csv": CSV}), "give member (--member)"),
    "tar of two": (as_tar({"a.csv": "x,y\n", "b.csv": CSV}), "among 'a.csv', 'b.csv'"),
    "bad row in an archive": (as_tar({"a.csv": CSV + b"a\n"}), "/a.csv, line 502: the row has"),
    "two sheets": (as_xlsx(A=T0, B=T0), "name sheet (--sheet) among 'A', 'B'"),
    "bad cell": (as_xlsx(A=[*T0, [], ["a", "b", "x"]]), "sheet A, row 6: cannot read the time"),
    "packed again and again": (as_zstd(as_zstd(as_zstd(as_zstd(as_zstd(CSV))))), "packed more"),
    "day or month": ("u,v,t\na,b,1/1/2024\na,b,1/2/2024\n", "as day-first or month-first"),
    "header or edge": ("0,1,2\n1,1,3\n", "(--header or --no-header)"),
}


def refusal(run, *arguments):
    status, out, err = run("count", *arguments, "--delta", "1")
    assert (status, out, err.count("\n")) == (2, "", 1)
    return err


@pytest.mark.parametrize("name", REFUSED)
def test_the_cause_is_named(run, write, name):
    content, message = REFUSED[name]
    error = refusal(run, path := write(content))
    assert error.startswith(f"tbfc: error: {path}")
    assert message in error


@pytest.mark.parametrize("share", [0.5, 0.999])
@pytest.mark.parametrize("name", PACKED)
def test_a_truncated_file(run, write, name, share):
    assert "cut short" in refusal(run, write(PACKED[name][: int(len(PACKED[name]) * share)]))


def test_a_tar_archive_cut_between_members(run, write):
    assert "cut short" in refusal(run, write(as_tar({"a": "a,b,1\n", "b": CSV})[:1100]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--time", "3"], "there is no column 3: positions run from 0 to 2"),
        (["--sep", '"'], "sep must be text such as"),
        (["--sep", ";"], "found no table with three or more columns"),
        (["--time-format", "dd/mm/yyyy"], "unknown time format 'dd/mm/yyyy'"),
        (["--time-format", "%d/%m/%Y"], "line 2: cannot read the time '0': it does not fit"),
        (["--no-header"], "line 1: cannot read the time 'time'"),
        (["--sheet", "A"], "sheet is 'A', but no input is an xlsx file"),
        (["--member", "A"], "member is 'A', but no input is an archive"),
    ],
    ids=str,
)
def test_options_that_do_not_fit(run, write, options, message):
    assert message in refusal(run, write(CSV), *options)


@pytest.mark.parametrize("pack", [gzip.compress, as_zstd, lambda data: as_zip({"a": data})])
def test_the_limit_on_unpacking(run, write, monkeypatch, pack):
    monkeypatch.setattr(limits, "FREELY_UNPACKED_BYTES", 100_000)
    assert "over 200 times its size" in refusal(run, write(pack(b"a,b,1\n" * 100_000)))


@pytest.mark.parametrize("content", [CSV, PACKED["Parquet"]], ids=["CSV", "Parquet"])
def test_the_limit_on_edges(run, write, monkeypatch, content):
    monkeypatch.setattr(limits, "MAX_EDGES", 3)
    assert "it has over 3 rows" in refusal(run, write(content))


def test_the_limit_on_what_is_held(run, write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_HELD_BYTES", 10)
    assert "must be held in memory" in refusal(run, write(f"[{RECORD}]"))


def test_a_json_document_that_does_not_fit_in_memory(run, write, monkeypatch):
    def whole(_stream):
        raise MemoryError

    monkeypatch.setattr(ByteStream, "whole", whole)
    assert "save it as JSON Lines" in refusal(run, write(f"[{RECORD}]"))


def test_xlsx_without_the_extra(run, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "pip install openpyxl" in refusal(run, write(PACKED["xlsx"]))


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_a_line_of_four_gigabytes_under_a_cap_of_two(write):
    path = write(gzip.compress(b"a" * 2**20) * 4096)
    command = ["sh", "-c", 'ulimit -d 2000000; exec "$@"', "sh", *COMMAND, "info", path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr == f"tbfc: error: {path}, line 1: the line is over the limit of 4 MB\n"


PIECES = [*',;\t |"\n\n\r#%{}[]:\0', "1", "2", "a", "time", "1/2/2024", "\xe9", "\udce9", "\\ud800"]
STARTS = ["", "user,item,time\n", "2 2\n", "% bip\n", RECORD, "[" + RECORD, "sep=", "a b 1\n"]


@pytest.mark.filterwarnings("ignore::tbfc.InputWarning")
@given(st.sampled_from(STARTS), st.lists(st.sampled_from(PIECES), max_size=30))
def test_any_text_is_read_or_refused(start, pieces):
    content = (start + "".join(pieces)).encode("utf-8", "surrogateescape")
    try:
        outcome = len(tbfc.read(io.BytesIO(content))) <= len(content.splitlines())
    except tbfc.InputError as error:
        outcome = str(error).startswith("<file>") and "\n" not in str(error)
    assert outcome
