"""Delta, Iceberg and Hudi tables, whose folders also hold deleted and replaced rows."""

import re
from collections.abc import Iterable
from pathlib import Path

from tbfc._base.errors import InputError, printable
from tbfc._input.bytes.names import natural_order
from tbfc._input.bytes.python_lines import graph_from, python_line
from tbfc._input.options import Options

OLD_ROWS = "whose files may hold rows that were since deleted or replaced"

#: By what a table's folder holds.
_SIGNS = {"_delta_log": "a Delta", "metadata/*.metadata.json": "an Iceberg", ".hoodie": "a Hudi"}
_SIGN_IN_ARCHIVE = re.compile(r"(^|/)(_delta_log/|\.hoodie/|metadata/[^/]*\.metadata\.json$)")
_INNER_FOLDERS = ("data", "metadata", "_delta_log", "_change_data")


def holds_table(members: Iterable[str]) -> bool:
    return any(map(_SIGN_IN_ARCHIVE.search, members))


def kind_of_table(folder: Path) -> str | None:
    kinds = (kind for sign, kind in _SIGNS.items() if next(folder.glob(sign), None))
    return next(kinds, None)


def table_around(folder: Path) -> Path | None:
    """The table that `folder` is, or is a part of."""
    folder = folder.resolve()
    while not kind_of_table(folder):
        if "=" not in folder.name and folder.name not in _INNER_FOLDERS:
            return None
        folder = folder.parent
    return folder


def refusal(table: Path, options: Options) -> InputError:
    kind, advice = kind_of_table(table), "export its current rows as Parquet"
    if kind == "a Delta":
        rows = f"deltalake.DeltaTable({str(table)!r}).to_pyarrow_table()"
        advice = "read it " + python_line("deltalake", graph_from("from_frame", rows, options))
    elif kind == "an Iceberg":
        newest = max(map(str, table.glob("metadata/*.metadata.json")), key=natural_order)
        rows = f"pyiceberg.table.StaticTable.from_metadata({newest!r}).scan().to_arrow()"
        line = python_line("pyiceberg.table", graph_from("from_frame", rows, options))
        advice = f"read its newest version {line}"
    return InputError(f"{printable(str(table))}: this is {kind} table, {OLD_ROWS}; {advice}")
