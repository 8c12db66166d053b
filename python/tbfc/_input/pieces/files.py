"""A file whose pieces can be read by any process that sees it, and read again after a failure."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tbfc._base.errors import InputError, collecting_warnings, printable, quote
from tbfc._input.bytes.sources import find_sources, open_source
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.columns.table import Table
from tbfc._input.formats.parts import TOP, Entry, Index, join_parts
from tbfc._input.formats.recognise import LINES, InPieces, recognise
from tbfc._input.options import Options


@dataclass(frozen=True)
class File:
    #: As the user wrote it.
    name: str
    #: Absolute, since a worker has a directory of its own.
    path: str
    size: int

    @classmethod
    def all_in(cls, source: Any) -> list["File"]:
        return [cls.of(item) for item in find_sources(source)]

    @classmethod
    def of(cls, source: Any) -> "File":
        if not isinstance(source, str):
            raise InputError(f"workers need a path to open, and cannot read {quote(source)}")
        path = Path(source)
        if os.path.exists(source) and not (path.is_file() or path.is_dir()):  # noqa: PTH110 (NUL)
            raise InputError(f"{printable(source)}: workers need a regular file, and not a pipe")
        with open_source(source) as stream:
            return cls(stream.name, str(path.absolute()), path.stat().st_size)

    def index(self, options: Options) -> tuple[Index, list[str]]:
        """Where it can be entered, and its warnings. In text, this also finds any malformed row."""
        with collecting_warnings() as warnings, self._opened(options) as (reader, stream):
            return reader.make_index(stream, options), warnings

    def read(self, options: Options, entry: Entry = TOP, rows: range | None = None) -> Table:
        """The `rows`, none of which is above `entry`. By default the first, if there is one."""
        with collecting_warnings(), self._opened(options) as (reader, stream):
            table = join_parts(stream, reader.read(stream, options, entry, rows or range(1)))
        if rows and len(table) < len(rows):
            raise self._changed()
        return table

    @contextmanager
    def _opened(self, options: Options) -> Iterator[tuple[InPieces, ByteStream]]:
        if not Path(self.path).is_file():
            raise InputError(
                f"{self.name}: a worker does not find it; each must see it at "
                f"{printable(self.path)}"
            )
        if Path(self.path).stat().st_size != self.size:
            raise self._changed()
        with open_source(self.path) as file:
            file.name = self.name
            kind, stream = recognise(file, options)
            if not (kind.in_pieces and (stream.path or kind is LINES)):
                what = kind.description + (" that was compressed again" if kind.in_pieces else "")
                raise stream.error(
                    f"this is {what}, which a cluster cannot read in pieces; "
                    "give it Parquet, CSV or JSON Lines"
                )
            yield kind.in_pieces, stream

    def _changed(self) -> InputError:
        return InputError(f"{self.name}: it changed during the count, or differs between machines")


def options_for_each(files: Sequence[File], options: Options) -> list[Options]:
    """What `JoinedFiles` would give each file, found without reading more than a first row."""
    for count, file in enumerate(files, 1):
        if (top := file.read(options)).origin.columns or len(top):
            later = options.after(top.origin.columns)
            return [options] * count + [later] * (len(files) - count)
    return [options] * len(files)
