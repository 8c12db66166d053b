"""The three columns of a CSV file, as text."""

import itertools
from typing import Any

import pyarrow as pa
import pyarrow.csv

from tbfc._errors import InputError, plural, printable, quote
from tbfc.input.columns import Positions, Request, choose_columns, kind_of_time
from tbfc.input.csv_layout import MAX_ROW_BYTES, Layout, data_records, find_layout
from tbfc.input.sources import Source
from tbfc.input.table import ColumnNames, Origin, Table

_FORMATS = {",": "CSV", "\t": "CSV with tabs", ";": "CSV with semicolons", "|": "CSV with bars"}


def read_csv(source: Source, head: bytes, request: Request) -> Table:
    layout = find_layout(source, head)
    header = layout.header.fields
    try:
        positions = choose_columns(header, layout.sample, request)
    except InputError as error:
        _refuse_data_as_header(source, layout, header)
        raise source.error(str(error)) from None
    if request.time is None:
        _refuse_data_as_header(source, layout, [header[positions.time]])
    names = ColumnNames(*(header[position] for position in positions))

    notes = []
    if layout.preamble:
        notes.append(f"{source.name}: skipped {plural(layout.preamble, 'line')} above the header")
    if None in request:
        chosen = ", ".join(f"{role} is {quote(name)}" for role, name in names._asdict().items())
        notes.append(f"columns: {chosen}")

    def locate(row: int) -> str:
        return source.place(next(itertools.islice(data_records(source, layout), row, None))[0])

    upper, lower, time = _read_columns(source, layout, positions)
    origin = Origin((source.name,), _FORMATS[layout.separator], names, tuple(notes))
    return Table(upper, lower, time, locate, origin)


def _refuse_data_as_header(source: Source, layout: Layout, names: list[str]) -> None:
    if time := next((name for name in names[::-1] if kind_of_time(name)), None):
        raise source.error(
            f"expected a header, but {quote(time)} looks like data: add a first line that names "
            "the columns or, if this is one, name them with upper, lower and time "
            "(--upper, --lower, --time)",
            layout.header.first_line,
        )


def _read_columns(source: Source, layout: Layout, positions: Positions) -> list[Any]:
    chunks: list[list[Any]] = [[] for _ in positions]
    spans_lines = False
    try:
        with source.open() as stream:
            for batch in _batches(stream, layout):
                for column, position in zip(chunks, positions, strict=True):
                    column.append(batch.column(position).cast(pa.string()))
                spans_lines = spans_lines or any(map(_has_line_break, batch.columns))
    except pa.ArrowInvalid as error:
        if _check_rows(source, layout, positions):
            raise source.error(printable(str(error))) from None
        # Arrow refuses a header with nothing below it.
    # To Arrow, a stray quote makes one long field of the rows below it, and they would be lost.
    if spans_lines:
        _check_rows(source, layout, positions)
    return [pa.chunked_array(column, pa.string()) for column in chunks]


def _batches(stream: "pa.NativeFile", layout: Layout) -> Any:
    names = [str(position) for position in range(len(layout.header.fields))]
    return pyarrow.csv.open_csv(
        stream,
        pyarrow.csv.ReadOptions(
            column_names=names,
            skip_rows=layout.header.last_line,
            block_size=MAX_ROW_BYTES,
            use_threads=False,
        ),
        pyarrow.csv.ParseOptions(
            delimiter=layout.separator,
            newlines_in_values=True,
            invalid_row_handler=lambda row: "error" if row.text.strip() else "skip",
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.binary())),
    )


def _has_line_break(column: "pa.Array") -> bool:
    data = column.buffers()[2]
    text = data.to_pybytes() if data else b""
    return b"\n" in text or b"\r" in text


def _check_rows(source: Source, layout: Layout, positions: Positions) -> int:
    """Raise for the first malformed row, with its line. Otherwise return the number of rows."""
    expected, rows = len(layout.header.fields), 0
    for line, _, fields in data_records(source, layout, strict=True):
        if len(fields) != expected:
            problem = f"the row has {plural(len(fields), 'field')}, but the header has {expected}"
            raise source.error(problem, line)
        try:
            "".join(fields[position] for position in positions).encode()
        except UnicodeError:
            problem = "the text is not UTF-8: name its encoding (--encoding), such as cp1252"
            raise source.error(problem, line) from None
        rows += 1
    return rows
