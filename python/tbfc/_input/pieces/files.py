"""A file whose pieces can be read by any process that sees it, and read again after a failure."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tbfc._base.errors import InputError, collecting_warnings, printable, quote
from tbfc._input.bytes.names import all_empty, partitions_in, passed_over_notes
from tbfc._input.bytes.sources import find_sources, open_source
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.columns.table import Table
from tbfc._input.formats import konect_tags
from tbfc._input.formats.parts import TOP, Entry, Index, join_parts
from tbfc._input.formats.recognise import LINES, InPieces, recognise
from tbfc._input.options import Options

#: No compressed file of nothing is larger, even with its name inside.
_EMPTY_BYTES = 512


@dataclass(frozen=True)
class File:
    #: As the user wrote it.
    name: str
    #: Absolute, since a worker has a directory of its own.
    path: str
    size: int
    partitions: tuple[tuple[str, str | None], ...] = ()
    #: What the first of several files has to say of them all.
    notes: tuple[str, ...] = ()

    @classmethod
    def all_in(cls, source: Any, options: Options) -> list["File"]:
        sources, passed_over = find_sources(source, options)
        files, empty = list[File](), list[File]()
        for file in map(cls.of, sources):
            (empty if file._is_empty(options) else files).append(file)
        names = [file.name for file in empty]
        if not files:
            raise all_empty(names)
        return [replace(files[0], notes=passed_over_notes(passed_over, names)), *files[1:]]

    @classmethod
    def of(cls, source: Any) -> "File":
        if not isinstance(source, str):
            raise InputError(f"workers need a path to open, and cannot read {quote(source)}")
        path = Path(source)
        if os.path.exists(source) and not path.is_file():  # noqa: PTH110 (NUL)
            raise InputError(f"{printable(source)}: workers need a regular file, and not a pipe")
        with open_source(source) as stream:
            return cls(
                stream.name, str(path.absolute()), path.stat().st_size, partitions_in(source)
            )

    def _is_empty(self, options: Options) -> bool:
        if self.size > _EMPTY_BYTES:
            return False
        with open_source(self.path) as file:
            file.name = self.name
            return not recognise(file, options)[1].peek(1)

    def index(self, options: Options) -> tuple[Index, list[str]]:
        """Where it can be entered, and its warnings. In text, this also finds any malformed row."""
        options = replace(options, partitions=self.partitions)
        with collecting_warnings() as warnings, self._opened(options) as (reader, stream):
            return reader.make_index(stream, options), warnings

    def read(self, options: Options, entry: Entry = TOP, rows: range | None = None) -> Table:
        """The `rows`, none of which is above `entry`. By default the first, if there is one."""
        options = replace(options, partitions=self.partitions)
        with collecting_warnings(), self._opened(options) as (reader, stream):
            table = join_parts(stream, reader.read(stream, options, entry, rows or range(1)))
        if rows and len(table) < len(rows):
            raise self._changed()
        if konect_tags.is_konect(table.origin):
            return konect_tags.with_tags(table, konect_tags.tags_beside(self.path), is_whole=False)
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
