"""Target: `tbfc.read` on any bytes, under any name and with any options."""

import gzip
import io
import json
import re
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

import tbfc
from fuzz.inputs import as_text, result_or_refusal, split
from tbfc._graph.graph import contents_of
from tbfc._input.options import Options
from tbfc._input.reader import read_live

_TEXT_OPTIONS = (
    *("ties", "time_unit", "time_format", "time_zone", "missing", "bad_rows"),
    *("sep", "quote", "escape", "encoding", "member", "sheet"),
)
_SPREADSHEET = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
#: The least that openpyxl needs beside a sheet.
_WORKBOOK = {
    "[Content_Types].xml": '<Types><Override PartName="/xl/workbook.xml" ContentType="application/'
    'vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/></Types>',
    "xl/workbook.xml": f'<workbook xmlns="{_SPREADSHEET}" xmlns:r="{_RELATIONS}"><sheets>'
    '<sheet name="Data" sheetId="1" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": f'<Relationships><Relationship Id="a" Target="data.xml" '
    f'Type="{_RELATIONS}/worksheet"/></Relationships>',
}


def check(data: bytes) -> None:
    given, content = split(data)
    name = given.get("name", "edges")
    # A form feed parts the contents of several files.
    parts = content.split(b"\f", 2) if "several" in given else [content]
    parts = [_packed(part, given.get("pack")) for part in parts]
    with result_or_refusal():
        if given.get("from") == "disk":
            graph = _read_from_disk(parts, _options(given))
        elif given.get("from") == "folder":
            graph = _read_from_folder(parts, given.get("key", ""), _options(given))
        elif given.get("from") == "pipe":
            for table in read_live(_file(parts[0], name, False), Options(**_options(given))):
                assert table.locate(len(table) - 1).isprintable()
            return
        else:
            files = [_file(part, name, given.get("from") == "text") for part in parts]
            graph = tbfc.read(files, **_options(given))
        _use(graph)


def _options(given: dict[str, str]) -> dict[str, Any]:
    options: dict[str, Any] = {name: given[name] for name in _TEXT_OPTIONS if name in given}
    for name in given.keys() & {"upper", "lower", "time"}:
        is_position = given[name].isdecimal() and len(given[name]) < 30
        options[name] = int(given[name]) if is_position else given[name]
    for name in given.keys() & {"header", "dedupe", "split_lists"}:
        options[name] = given[name] != "0"
    if "missing_labels" in given:
        options["missing_labels"] = given["missing_labels"].split(",")
    return options


def _packed(content: bytes, method: str | None) -> bytes:
    """Mutations seldom survive a checksum, so the target can do the packing itself."""
    file = io.BytesIO()
    if method == "gzip":
        return gzip.compress(content, mtime=0)
    if method == "zstd":
        return bytes(pa.compress(content, "zstd", asbytes=True))
    if method in ("parquet", "int96"):
        return _as_parquet(content, is_int96=method == "int96")
    if method == "konect":
        edges, _, meta = content.partition(b"\v")
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("n/out.n", edges)
            archive.writestr("n/meta.n", meta)
    elif method == "tar":
        with tarfile.open(fileobj=file, mode="w") as tar:
            entry = tarfile.TarInfo("edges.csv")
            entry.size = len(content)
            tar.addfile(entry, io.BytesIO(content))
    elif method == "zip":
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("edges.csv", content)
    elif method == "xlsx":
        top = f'<worksheet xmlns="{_SPREADSHEET}"><sheetData>'.encode()
        with zipfile.ZipFile(file, "w") as archive:
            for name, text in _WORKBOOK.items():
                archive.writestr(name, text)
            archive.writestr("xl/data.xml", top + content + b"</sheetData></worksheet>")
    else:
        return content
    return file.getvalue()


def _as_parquet(lines: bytes, *, is_int96: bool) -> bytes:
    """From JSON Lines, so that mutations make objects and lists of many shapes."""
    file = io.BytesIO()
    try:
        records = [json.loads(line) for line in lines.splitlines()]
        table = pa.Table.from_pylist(records)
        if is_int96:
            table = table.set_column(
                len(table.columns) - 1, "t", table.columns[-1].cast("timestamp[s]")
            )
        pq.write_table(table, file, row_group_size=2, use_deprecated_int96_timestamps=is_int96)
    except Exception:  # It is no table.
        return lines
    return file.getvalue()


def _file(content: bytes, name: str, is_text: bool) -> Any:
    file: Any = io.StringIO(as_text(content)) if is_text else io.BytesIO(content)
    file.name = name
    return file


def _read_from_disk(parts: list[bytes], options: dict[str, Any]) -> tbfc.Graph:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"part{number}") for number in range(len(parts))]
        for path, part in zip(paths, parts, strict=True):
            path.write_bytes(part)
        return tbfc.read(paths, **options)


def _read_from_folder(parts: list[bytes], key: str, options: dict[str, Any]) -> tbfc.Graph:
    """Each part is in a partition, whose key and value the input gives."""
    name = re.sub(r"[^ -.0-~]", "", key)[:50]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "_SUCCESS").touch()
        for number, part in enumerate(parts):
            (partition := Path(folder, f"{name.replace(':', '=')}{number}")).mkdir()
            (partition / "part-0").write_bytes(part)
        return tbfc.read(folder, **options)


def _use(graph: tbfc.Graph) -> None:
    """Whatever was accepted must also serve."""
    assert repr(graph).isprintable()
    rows = contents_of(graph).rows[:4].tolist()
    assert len(graph.edges(rows)) == len(graph.records(rows)) == len(rows)
    assert tbfc.count(graph, "inf", threads=1).total <= len(graph) ** 4
