"""Recognises delimited text by its first lines: its separator, its header and its columns."""

import contextlib
import itertools
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any

import pyarrow as pa

from tbfc._base.errors import InputError, quote, warn
from tbfc._input.bytes.blocks import Block
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.columns.choosing.choice import SAMPLE_ROWS, Choice, Field, choose_columns
from tbfc._input.columns.choosing.contents import content_of
from tbfc._input.columns.column_names import is_time_name
from tbfc._input.columns.table import Origin
from tbfc._input.formats.text.dialects import SPACED_DATETIME, SPACES, Dialect, QuoteError, Record
from tbfc._input.formats.text.header import find_top, usual_width
from tbfc._input.options import Options

#: Of two that fit equally, the earlier is the less likely to stand inside a field.
_SEPARATORS = ["\t", ";", "|", "::", ","]
_LAYER_SIZES = re.compile(r"\d{1,19} \d{1,19}", re.ASCII)
_JSON_RECORD = re.compile(r'\[?\{"[^"]*": ?')
_KONECT_KIND = re.compile(r"% ?(bip|sym|asym)\b")
#: ``out.NETWORK``, and not a program's output that someone called ``out.txt``.
_KONECT_NAME = re.compile(r"out\.(?!(txt|tsv|csv|dat|log|edges|gz|bz2|xz|zst)(\.|$))")
_KONECT_EDGE = re.compile(r"\d+ \d+( \S+){0,2}", re.ASCII)


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    width: int
    #: The line on which the data starts.
    start: int
    choice: Choice
    origin: Origin
    #: Completes "the row has 2 fields, but ...".
    expected: str
    #: The columns that the format defines as integers.
    integers: tuple[int, ...] = ()
    #: The largest id in the first columns, where the file states it.
    sizes: tuple[int, ...] = ()
    #: Starts a comment among the rows.
    comment: str | None = None

    @cached_property
    def positions(self) -> tuple[int, ...]:
        return self.choice.positions

    @property
    def types(self) -> list[Any]:
        return [pa.int64() if at in self.integers else pa.string() for at in self.positions]


def find_layout(stream: ByteStream, head: Block, options: Options, *, final: bool) -> Layout | None:
    """The layout, or None if `head` does not show it yet and is not `final`."""
    if options.sep in (None, SPACES, "\t") and not options.header:
        records = _first_records(Dialect(SPACES), head)
        lines = [" ".join(record.fields) for record in records]
        if lines and _LAYER_SIZES.fullmatch(lines[0]):
            return _authors(stream, records[0], options)
        edge = next((at for at, line in enumerate(lines) if not line.startswith("%")), None)
        if edge is None:
            if lines and _KONECT_KIND.match(lines[0]) and final:
                return _konect(stream, lines, 4, options)
        elif _KONECT_EDGE.fullmatch(lines[edge]) and _is_konect(stream, lines[:edge], lines[edge]):
            return _konect(stream, lines, len(records[edge].fields), options)
    with stream.naming_errors():
        return _table(stream, head, options, final=final)


def _is_konect(stream: ByteStream, comments: list[str], edge: str) -> bool:
    if not comments:
        return bool(_KONECT_NAME.match(PurePath(stream.name).name))
    names = comments[-1].lstrip("%").split()
    is_header = len(names) == len(edge.split()) and any(map(is_time_name, names))
    return bool(_KONECT_KIND.match(comments[0])) or not is_header


def _first_records(dialect: Dialect, head: Block) -> list[Record]:
    records: list[Record] = []
    with contextlib.suppress(QuoteError):  # The reader reports it, after the rows above it.
        for record in itertools.islice(dialect.records(head), SAMPLE_ROWS):
            records.append(record)
    return records


def _fixed_columns(
    stream: ByteStream, names: list[str], options: Options, format_name: str
) -> tuple[Choice, Origin]:
    """The columns of a format that defines them, unless the user asks for others."""
    if options.columns == (None, None, None):
        choice = Choice(tuple(Field(names[at], at) for at in (0, 1, len(names) - 1)))
        return choice, Origin((stream.name,), format_name, time_unit="s")
    with stream.naming_errors():
        choice = choose_columns(names, len(names), [], options)
    origin = Origin((stream.name,), format_name, choice.names, choice.notes, "s")
    return choice, origin


def _authors(stream: ByteStream, first: Record, options: Options) -> Layout:
    """The two layer sizes, then ``upper lower seconds``."""
    names = ["upper", "lower", "time"]
    choice, origin = _fixed_columns(stream, names, options, "TBFC text")
    expected = "after a first line of two layer sizes, each has upper, lower and time"
    sizes = tuple(map(int, first.fields))
    start = first.last_line + 1
    return Layout(Dialect(SPACES), 3, start, choice, origin, expected, (0, 1, 2), sizes)


def _konect(stream: ByteStream, lines: list[str], width: int, options: Options) -> Layout:
    """``%`` comments, then ``upper lower weight seconds``, of which the last two are optional."""
    kind = _KONECT_KIND.match(lines[0])
    if width == 2 or (width == 3 and options.time is None):
        has = "its third column is a weight" if width == 3 else "it has only two columns"
        hint = "" if kind or width == 2 else "; if that is the time, give time (--time) as 2"
        raise stream.error(f"this KONECT network has no times: {has}{hint}")
    if kind and kind[1] != "bip":
        warn(
            f"{stream.name}: this KONECT network is not bipartite ({quote(kind[1])}); "
            "an id in the first column and the same id in the second are read as two vertices"
        )
    if kind and "dynamic" in lines[0].split():
        warn(f"{stream.name}: this KONECT network also lists removals, which are read as edges")
    names = ["upper", "lower", "weight", "time"] if width == 4 else ["upper", "lower", "time"]
    choice, origin = _fixed_columns(stream, names, options, "KONECT")
    expected = f"the first has {width}"
    return Layout(Dialect(SPACES), width, 1, choice, origin, expected, (0, 1), comment="%")


def _table(stream: ByteStream, head: Block, options: Options, *, final: bool) -> Layout | None:
    dialect, records = _find_dialect(head, options)
    if not usual_width(records)[0]:
        if not final:
            return None
        if not head.data.strip():
            raise InputError("the file is empty")
        raise InputError(
            "found no table with three or more columns, for upper, lower and time; "
            "if there is one, name its separator (--sep)"
        )
    if not final and not _has_edge(records, options):
        return None
    top = find_top(records, options)
    first = records[min(top.preamble, len(records) - 1)]
    if _JSON_RECORD.match(first.fields[0]) and first.fields[-1].endswith(("}", "]")):
        raise InputError(f"this is JSON from line {first.first_line} on: remove what is above it")
    if not final and not top.sample:
        return None
    choice = choose_columns(top.names, top.width, top.sample, options)
    origin = choice.origin(stream.name, dialect.name, top.notes(stream.name))
    expected = f"{'the others have' if top.names is None else 'the header has'} {top.width}"
    return Layout(dialect, top.width, top.start, choice, origin, expected)


def _has_edge(records: list[Record], options: Options) -> bool:
    """Whether a record has a time and two more values, as a title seldom has."""
    return any(
        sum(bool(field.strip()) for field in record.fields) >= 3
        and any(content_of(field, options.time_format).is_time for field in record.fields)
        for record in records
        if usual_width([record])[0]
    )


def _find_dialect(head: Block, options: Options) -> tuple[Dialect, list[Record]]:
    declared = re.match(rb'"?sep=([^\n"])"?\n', head.data)  # Excel's convention.
    given = options.sep or (declared and declared[1].decode("latin-1"))
    present = [mark for mark in _SEPARATORS if mark.encode() in head.data]
    found = {mark: _first_records(Dialect(mark), head) for mark in ([given] if given else present)}

    def score(mark: str) -> tuple[bool, int]:
        width, count = usual_width(found[mark])
        rows = [record for record in found[mark] if len(record.fields) == width]
        return 2 * count >= len(found[mark]) and _has_edge(rows, options), count

    best = max(found, key=score, default=None)
    # Labels and datetimes hold spaces too, so spaces separate only where nothing else does.
    if not given and (best is None or not score(best)[0]):
        found[SPACES] = _first_records(Dialect(SPACES), head)
        if best is None or score(SPACES)[1] > 2 * score(best)[1]:
            best = SPACES
    assert best is not None
    if best == SPACES and _has_bare_datetimes(found[best]):
        dialect = Dialect(SPACES, bare_datetimes=True)
        return dialect, _first_records(dialect, head)
    rows = [record.fields[1:] for record in found[best] if len(record.fields) >= 3]
    spaced = [[field.startswith(" ") for field in row if field] for row in rows]
    if best != SPACES and any(row and all(row) for row in spaced[:1]):
        return Dialect(best, padded=True), _first_records(Dialect(best, padded=True), head)
    return Dialect(best), found[best]


def _has_bare_datetimes(records: list[Record]) -> bool:
    """Whether spaces cut a datetime in two, and no header has a name for each part."""
    above: list[str] = []
    for record in records:
        if record.fields[0] in ("#", "%"):
            above = record.fields[1:]
            continue
        line = " ".join(field.replace(" ", "_") for field in record.fields)
        if SPACED_DATETIME.search(line.encode("ascii", "replace")):
            return len(above) != len(record.fields)
        if not any(field[:1].isdigit() for field in record.fields):
            above = record.fields
    return False
