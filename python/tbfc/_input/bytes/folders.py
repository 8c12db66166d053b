"""The data files in a folder, at any depth."""

import os
from collections import deque
from pathlib import Path
from typing import NamedTuple

from tbfc._base.errors import InputError, printable, reason
from tbfc._input.bytes import names


class Contents(NamedTuple):
    files: list[str]
    #: What the user should hear of, so no markers.
    passed_over: list[str]
    folders: list[str]


def contents_of(root: str) -> Contents:
    """In natural order. Links are followed, but nothing is taken twice."""
    found, seen = Contents([], [], []), set[Path]()
    above = set(Path(root).resolve().parents)
    waiting = deque([root])
    while waiting:
        path = waiting.popleft()
        real = Path(os.path.realpath(path))  # `resolve` raises for a link to itself.
        if real in seen or real in above:
            found.passed_over.append(path)
        elif os.path.isdir(path):  # noqa: PTH112 (`Path` raises if it may not look)
            found.folders.append(path)
            for entry in _entries(path, found.passed_over):
                # Links come last, so that a file keeps its own name and partitions.
                (waiting.append if entry.is_symlink() else waiting.appendleft)(entry.path)
        elif os.path.isfile(path) or not os.path.exists(path):  # noqa: PTH110, PTH113
            found.files.append(path)  # A broken link stands for data, so reading it must fail.
        else:
            found.passed_over.append(path)
        seen.add(real)
    for paths in found:
        paths.sort(key=names.natural_order)
    return found


def is_companion(path: str) -> bool:
    """Whether it is a document, or one of KONECT's files about the network beside it."""
    file = Path(path)
    if names.KONECT_COMPANION.match(file.name):
        return any(file.parent.glob("out.*"))
    return names.is_document(file.name) and not file.is_dir()


def _entries(folder: str, passed_over: list[str]) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError as error:
        raise InputError(f"{printable(folder)}: {reason(error)}") from None
    wanted = []
    for entry in entries:
        if names.is_marker(entry.name):
            continue
        # Spark, Hive and Arrow read no such name, unless it is a partition.
        is_aside = entry.name.startswith(".") or (entry.name[0] == "_" and "=" not in entry.name)
        if is_aside or is_companion(entry.path):
            passed_over.append(entry.path)
        else:
            wanted.append(entry)
    return wanted
