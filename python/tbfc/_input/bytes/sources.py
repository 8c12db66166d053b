"""From paths, folders, globs and file objects to streams of bytes."""

import glob
import io
import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from tbfc._base.errors import InputError, printable, quote, reason, warn
from tbfc._input.bytes import folders, names, versioned_tables
from tbfc._input.bytes.streams import ByteStream, chunks_of
from tbfc._input.options import Options


class Sources(NamedTuple):
    #: Paths and file objects, in order.
    files: list[Any]
    #: What the user should hear of, so no markers.
    passed_over: list[str]


def find_sources(given: Any, options: Options) -> Sources:
    """What the first argument of `tbfc.read` names."""
    items = given if isinstance(given, list | tuple) else [given]
    if not items:
        raise InputError("the list of files is empty")
    sources = []
    for item in items:
        if isinstance(item, str | os.PathLike):
            sources += expand(os.fsdecode(item))
        elif hasattr(item, "read"):
            sources.append(item)
        else:
            raise InputError(f"expected a path or a file object, not {quote(item)}")
    found = _files_among(sources, options)
    if not found.files:
        only = f", only {printable(found.passed_over[0])}" if found.passed_over else ""
        raise InputError(f"{printable(os.fsdecode(items[0]))}: found no data file{only}")
    return found


def _files_among(sources: list[Any], options: Options) -> Sources:
    """A shell turns ``folder/*`` into a list, so markers are passed over in any list of paths."""
    paths = [source for source in sources if isinstance(source, str)]
    for folder in filter(os.path.isdir, paths):
        if table := versioned_tables.table_around(Path(folder)):
            raise versioned_tables.refusal(table, options)
    markers = _markers_among(paths)
    found, named, in_folders = Sources([], []), set[str](), set[str]()
    for source in sources:
        if not isinstance(source, str) or not os.path.exists(source):  # noqa: PTH110 (NUL)
            found.files.append(source)
        elif source in markers or (real := os.path.realpath(source)) in in_folders:
            continue  # ``folder/**`` matches a folder, and then all that is in it.
        elif Path(source).is_dir():
            contents = _checked_contents(source, options)
            found.passed_over.extend(contents.passed_over)
            for file in contents.files:
                if (real := os.path.realpath(file)) not in in_folders and real not in named:
                    found.files.append(file)
                in_folders.add(real)
            in_folders.update(map(os.path.realpath, contents.folders))
        elif paths[1:] and folders.is_companion(source):
            found.passed_over.append(source)
        else:
            found.files.append(source)
            named.add(real)
    around = map(versioned_tables.table_around, {Path(file).parent for file in named})
    for table in sorted(set(filter(None, around))):
        warn(
            f"{printable(str(table))}: this is {versioned_tables.kind_of_table(table)} table, "
            f"{versioned_tables.OLD_ROWS}; give its folder to see how to read it"
        )
    return found._replace(passed_over=list(dict.fromkeys(found.passed_over)))


def _markers_among(paths: list[str]) -> set[str]:
    """The folders that all share do not count, since the user chose those."""
    parts = [Path(path).absolute().parts for path in paths]
    shared = len(os.path.commonprefix(parts))  # noqa: RUF071 (of whole parts)
    below = ("/".join(own[shared:]) for own in parts)
    return {path for path, name in zip(paths, below, strict=True) if names.is_marker(name)}


def _checked_contents(folder: str, options: Options) -> folders.Contents:
    contents = folders.contents_of(folder)
    if table := next(filter(versioned_tables.kind_of_table, map(Path, contents.folders)), None):
        raise versioned_tables.refusal(table, options)
    firsts: dict[str, str] = {}
    for file in contents.files:
        if (first := firsts.setdefault(names.without_format(file), file)) != file:
            warn(
                f"both {printable(first)} and {printable(file)} are read; if one is a copy of the "
                "other, name the files with a glob"
            )
            break
    return contents


def size_of(source: Any) -> int:
    """In bytes, or 0 if it cannot be known, as for a pipe."""
    with suppress(OSError, ValueError, AttributeError, TypeError):  # Reading it will say why.
        status = Path(source).stat() if isinstance(source, str) else os.fstat(source.fileno())
        return status.st_size if stat.S_ISREG(status.st_mode) else 0
    return 0


@contextmanager
def open_source(source: Any, on_read: Callable[[int], object] = int) -> Iterator[ByteStream]:
    """`on_read` is told after each chunk how many bytes have been read."""

    def chunks(file: Any) -> Iterator[bytes]:
        done = 0
        for chunk in chunks_of(file, name):
            on_read(done := done + len(chunk))
            yield chunk

    if not isinstance(source, str):
        name = printable(str(getattr(source, "name", "<file>")))
        stream = ByteStream(name, chunks(source))
        stream.is_decoded = isinstance(source, io.TextIOBase)
        yield stream
        return
    name, path = printable(source), Path(source)
    try:
        file = path.open("rb")
    except (OSError, ValueError) as error:
        hint = "; download it first" if "://" in source else ""
        raise InputError(f"{name}: {reason(error)}{hint}") from None
    with file:
        yield ByteStream(name, chunks(file), source if path.is_file() else None)


def expand(pattern: str) -> list[str]:
    """The paths that a path or a glob stands for."""
    path = os.path.expanduser(pattern)  # noqa: PTH111 (`Path` raises for an unknown user)
    if os.path.lexists(pattern):
        return [pattern]
    if os.path.lexists(path) or not glob.has_magic(path):
        return [path]
    if matches := sorted(glob.glob(path, recursive=True)):  # noqa: PTH207 (absolute patterns)
        return matches
    raise InputError(f"{printable(pattern)}: no file matches")
