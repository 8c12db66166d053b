"""Reads Arrow files, and has what Parquet's reader shares with that."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyarrow as pa

from tbfc._base.errors import InputError, reason
from tbfc._base.interrupts import run_in_worker
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.columns.choosing.choice import Choice
from tbfc._input.columns.table import Table, locating, rows_of
from tbfc._input.formats.frames import choose_in_frame
from tbfc._input.formats.memory import as_column
from tbfc._input.formats.signatures import ARROW_FILE
from tbfc._input.options import Options


def read_arrow(stream: ByteStream, options: Options) -> Iterator[Table]:
    is_file = stream.peek(len(ARROW_FILE)).startswith(ARROW_FILE)
    with opened(stream, "Arrow") as file:
        whole = (pa.ipc.open_file if is_file else pa.ipc.open_stream)(file).read_all()
        whole.validate(full=True)
        choice = choose_in_frame(whole.column_names, whole.column, options, whole.schema)
    yield table_of_columns(stream.name, "Arrow", choice, [whole[at] for at in choice.positions])


def table_of_columns(
    name: str, kind: str, choice: Choice, columns: list[Any], first_row: int = 0
) -> Table:
    with naming_damage(name, kind), locating(locate := rows_of(name, first_row)):
        columns = [as_column("a column", column) for column in columns]
        table = run_in_worker(
            len(columns[0]), choice.table, columns, locate, choice.origin(name, kind)
        )
        for own in table.columns:  # Arrow validates no time zone. One that is not UTF-8 raises.
            getattr(getattr(own, "type", None), "tz", None)
        return table


@contextmanager
def opened(stream: ByteStream, kind: str) -> Iterator["pa.NativeFile"]:
    content = None if stream.path else stream.whole()
    with (
        naming_damage(stream.name, kind),
        stream.naming_errors(),
        pa.OSFile(stream.path) if stream.path else pa.BufferReader(content) as file,
    ):
        yield file


@contextmanager
def naming_damage(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except pa.ArrowNotImplementedError as error:
        raise InputError(f"{name}: PyArrow cannot read this {kind} file: {reason(error)}") from None
    except (pa.ArrowInvalid, OSError, UnicodeError) as error:
        problem = f"the {kind} file is cut short or damaged: {reason(error)}"
        raise InputError(f"{name}: {problem}") from None
