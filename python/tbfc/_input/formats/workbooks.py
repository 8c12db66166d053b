"""Reads a sheet of an xlsx workbook, through openpyxl, as the text that a CSV file would hold."""

import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import date, timedelta
from typing import IO, Any

import numpy as np
import pyarrow as pa

from tbfc._base.errors import InputError, printable, quote, reason
from tbfc._input.bytes.archives import ZIP_ERRORS
from tbfc._input.bytes.streams import CHUNK_BYTES, ByteStream
from tbfc._input.columns.choosing.choose import SAMPLE_ROWS, choose_columns
from tbfc._input.columns.table import Table, locating
from tbfc._input.formats.text.dialects import Record
from tbfc._input.formats.text.header import find_top, usual_width
from tbfc._input.options import Options

_CONTENT_TYPES, _RELATIONS = "[Content_Types].xml", "_rels/.rels"
_MAIN_TYPE = re.compile(rb"(spreadsheetml|ms-excel)\.(sheet|template)(\.macroEnabled)?\.main\+xml")


def _key(part: str) -> str:
    """The parts of a workbook are named without regard to case."""
    return part.replace("\\", "/").lstrip("/").lower()


class _Parts(zipfile.ZipFile):
    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file)
        self._by_key = {_key(entry.filename): entry for entry in self.infolist()}

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._by_key

    def getinfo(self, name: str) -> zipfile.ZipInfo:
        return self._by_key.get(_key(name)) or super().getinfo(name)


def is_workbook(stream: ByteStream, archive: zipfile.ZipFile) -> bool:
    parts = {_key(name): name for name in archive.namelist()}
    if "xl/workbook.xml" in parts:
        return True
    if "xl/workbook.bin" in parts or "content.xml" in archive.namelist():
        raise stream.error("this is an ods or xlsb file; save it as xlsx or CSV")
    # If it has no such part, or that is damaged, the reader of archives says what it holds.
    with suppress(KeyError, *ZIP_ERRORS), archive.open(parts[_key(_CONTENT_TYPES)]) as types:
        return bool(_MAIN_TYPE.search(types.read(CHUNK_BYTES)))
    return False


def _load(file: IO[bytes]) -> Any:
    """As ``openpyxl.load_workbook``, which would skip a sheet whose name differs in case."""
    from openpyxl.packaging.manifest import Override
    from openpyxl.packaging.relationship import get_dependents
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import XLSX

    reader, parts = ExcelReader(file, read_only=True, data_only=True), _Parts(file)
    reader.archive = reader.valid_files = parts
    reader.read_manifest()
    # Where the content types name no main part, openpyxl looks only in the usual place.
    for relation in get_dependents(parts, _RELATIONS) if _RELATIONS in parts else ():
        if relation.Type.endswith("/officeDocument") and relation.Target in parts:
            reader.package.Override.append(Override(f"/{_key(relation.Target)}", XLSX))
    reader.read_manifest = lambda: None
    reader.read()
    return reader.wb


def read_workbook(stream: ByteStream, file: IO[bytes], options: Options) -> Iterator[Table]:
    try:
        import openpyxl  # noqa: F401
    except ImportError:
        raise stream.error(
            "an xlsx file needs openpyxl, the extra 'xlsx': pip install openpyxl"
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles and the like.
            with closing(_load(file)) as book:
                table = _read_sheet(stream, _choose_sheet(book.worksheets, options), options)
    except InputError as error:
        raise stream.error(str(error)) from None
    except MemoryError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise stream.error(f"the spreadsheet is damaged: {reason(error)}") from None
    yield table


def _choose_sheet(sheets: list[Any], options: Options) -> Any:
    if options.sheet is not None:
        name = options.sheet.strip().casefold()
        found = [sheet for sheet in sheets if sheet.title.strip().casefold() == name]
        problem = f"there is no sheet {quote(options.sheet)}"
    else:
        found = [sheet for sheet in sheets if usual_width(_first_records(sheet))[0]]
        if not found:
            raise InputError("no sheet has a table with three or more columns")
        if len(found) > 1:
            found = [sheet for sheet in found if _has_the_columns(sheet, options)]
        problem = "several sheets hold a table"
    if len(found) != 1:
        titles = ", ".join(quote(sheet.title) for sheet in sheets)
        raise InputError(f"{problem}: name sheet (--sheet) among {titles}")
    return found[0]


def _has_the_columns(sheet: Any, options: Options) -> bool:
    """Whether it has those that were named. Without names, no sheet is ruled out by a guess."""
    if not any(isinstance(name, str) for name in options.columns):
        return True
    try:
        top = find_top(_first_records(sheet), options)
        choose_columns(top.names, top.width, top.sample, options)
    except InputError:
        return False
    return True


def _read_sheet(stream: ByteStream, sheet: Any, options: Options) -> Table:
    if not usual_width(records := _first_records(sheet))[0]:
        raise InputError(f"the sheet {quote(sheet.title)} has no table with three or more columns")
    top = find_top(records, options)
    choice = choose_columns(top.names, top.width, top.sample, options)
    columns: list[list[str]] = [[] for _ in choice.positions]
    numbers = []
    for number, cells in _rows(sheet):
        if number >= top.start:
            numbers.append(number)
            for column, at in zip(columns, choice.positions, strict=True):
                column.append(_text(cells[at]) if at < len(cells) else "")
    place, lines = f"{stream.name}, sheet {printable(sheet.title)}", np.array(numbers)
    origin = choice.origin(stream.name, f"xlsx, sheet {quote(sheet.title)}", top.notes(stream.name))
    texts = [pa.chunked_array([pa.array(column, pa.string())]) for column in columns]
    with locating(lambda row: f"sheet {printable(sheet.title)}, row {lines[row]}"):
        return choice.table(texts, lambda row: f"{place}, row {lines[row]}", origin)


def _rows(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    """The rows that are not empty, with the numbers that a spreadsheet shows."""
    sheet.reset_dimensions()  # Some programs state them wrongly, and rows would be lost.
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        if any(cell not in (None, "") for cell in cells):
            yield number, cells


def _first_records(sheet: Any) -> list[Record]:
    rows = [
        (n, list(map(_text, cells))) for n, cells in itertools.islice(_rows(sheet), SAMPLE_ROWS)
    ]
    width = max((at + 1 for _, row in rows for at, text in enumerate(row) if text), default=0)
    return [Record(n, n, (row + [""] * width)[:width]) for n, row in rows]


def _text(cell: Any) -> str:
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        return str(cell.total_seconds())
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return str(int(cell))
    return "" if cell is None else str(cell)
