"""Reads files whole, and a pipe as it arrives."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tbfc._base.errors import InputError, quote
from tbfc._base.lazy import lazy_module
from tbfc._base.progress import Report
from tbfc._input.bytes.names import all_empty, partitions_in, passed_over_notes
from tbfc._input.bytes.sources import find_sources, open_source, size_of
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.columns.compact import Compactor
from tbfc._input.columns.joining import JoinedFiles
from tbfc._input.columns.table import Table
from tbfc._input.formats import konect_tags
from tbfc._input.formats.parts import join_parts
from tbfc._input.formats.recognise import JSON, LINES, TAR, recognise
from tbfc._input.options import Options

if TYPE_CHECKING:
    from tbfc._input.bytes import archives
    from tbfc._input.formats import workbooks
else:
    archives = lazy_module("tbfc._input.bytes.archives")
    workbooks = lazy_module("tbfc._input.formats.workbooks")


def read_files(given: Any, options: Options, report: Report) -> Table:
    """Every row of what the first argument of `tbfc.read` names, in order."""
    sources, passed_over = find_sources(given, options)
    reader = _Reader(options, passed_over)

    def report_bytes(count: int) -> None:
        reader.share = (done + min(count, size)) / total if size else 0
        if size:
            report(reader.share)

    sizes = list(map(size_of, sources))
    done, total = 0, max(1, sum(sizes))
    for source, size in zip(sources, sizes, strict=True):
        with open_source(source, report_bytes) as stream:
            reader.read(stream, source if isinstance(source, str) else "", source)
        report((done := done + size) / total)
    report(1)
    for name, holder in reader.unused.items():
        if (value := getattr(options, name)) is not None:
            raise InputError(f"{name} is {quote(value)}, but no input is {holder}")
    return reader.joined()


class _Reader:
    """A `path` is that of a file, and then that of its member, if it is an archive."""

    def __init__(self, options: Options, passed_over: list[str]) -> None:
        self.unused = {"member": "an archive", "sheet": "an xlsx file"}
        self._files = JoinedFiles(options)
        #: How much of the input has been read, or 0 if that is not known.
        self.share = 0.0
        self._compactor = Compactor(options.time_format)
        self._passed_over, self._empty = passed_over, list[str]()
        #: Each with its path and, unless it is a member, its source.
        self._tables: list[tuple[Table, str, Any]] = []
        #: By the path of each of KONECT's meta files in an archive.
        self._tags: dict[str, frozenset[str]] = {}

    def read(self, packed: ByteStream, path: str, source: Any = None) -> None:
        options = self._files.options
        if partitions := partitions_in(path):
            options = replace(options, partitions=partitions)
        kind, stream = recognise(packed, options)

        def add(parts: Iterable[Table]) -> None:
            self._tables.append((table := join_parts(stream, parts), path, source))
            self._files.add(table.origin, table.types)

        if not stream.peek(1):  # Spark and Hive write a file for a part without rows.
            self._empty.append(stream.name)
        elif kind.read:
            parts = kind.read(stream, options)
            add(self._compactor.compacted(parts, lambda: self.share) if kind is LINES else parts)
        elif kind is TAR:
            archives.read_tar(stream, options.member, self._visitor(path))
        else:
            with archives.open_zip(stream) as archive:
                if workbooks.is_workbook(stream, archive) and archive.fp:
                    self.unused.pop("sheet", None)
                    add(workbooks.read_workbook(stream, archive.fp, options))
                else:
                    archives.read_zip(stream, archive, options.member, self._visitor(path))

    def _visitor(self, path: str) -> "archives.Visitor":
        def read_meta(stream: ByteStream, member: str) -> None:
            tags = konect_tags.tags_in(stream.peek(konect_tags.META_BYTES))
            self._tags[str(Path(f"{path}/{member}"))] = tags

        self.unused.pop("member", None)
        return archives.Visitor(
            lambda stream, member: self.read(stream, f"{path}/{member}"),
            read_meta,
            self._passed_over,
        )

    def joined(self) -> Table:
        if not self._tables:
            raise all_empty(self._empty)
        tables = [self._with_tags(*entry) for entry in self._tables]
        del self._tables, self._compactor  # A circle of references would keep the columns alive.
        self._files.notes += passed_over_notes(self._passed_over, self._empty)
        return self._files.join(tables)

    def _with_tags(self, table: Table, path: str, source: Any) -> Table:
        """At the end, since a tar archive may hold them after the network."""
        if not konect_tags.is_konect(table.origin):
            return table
        found = (self._tags[name] for name in konect_tags.meta_names(path) if name in self._tags)
        tags = next(found, frozenset()) if source is None else konect_tags.tags_beside(source)
        return konect_tags.with_tags(table, tags, is_whole=True)


def read_live(source: Any, options: Options) -> Iterator[Table]:
    """A table of the rows that have arrived, whenever a pipe has no more for now.

    No table is empty. The rows above a malformed one come before its `InputError`.
    """
    if options.member or options.sheet:
        raise InputError("an archive or a workbook cannot be read as it arrives: give it as a file")
    with open_source(source) as pipe:
        pipe.is_live = True
        kind, stream = recognise(pipe, options)
        if kind is JSON:
            raise stream.error("JSON can be read as it arrives only with one record on each line")
        if kind is not LINES or not kind.read:
            raise stream.error(
                f"this is {kind.description}, which cannot be read as it arrives: give it as a file"
            )
        tags = konect_tags.tags_beside(source)
        for table in filter(len, kind.read(stream, options)):
            is_konect = konect_tags.is_konect(table.origin)
            yield konect_tags.with_tags(table, tags, is_whole=False) if is_konect else table
