"""Edge lists of integers: KONECT's, and those of the paper's authors."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import PurePath

from tbfc._base.errors import quote, warn
from tbfc._input.bytes.blocks import Block
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.columns.choosing.choice import Choice, Field
from tbfc._input.columns.choosing.choose import choose_columns
from tbfc._input.columns.column_names import is_time_name
from tbfc._input.columns.table import Origin
from tbfc._input.formats.text.dialects import SPACES, Dialect, Record
from tbfc._input.formats.text.layouts.layout import Comments, Layout, first_records
from tbfc._input.options import Options

_LAYER_SIZES = re.compile(r"\d{1,19} \d{1,19}", re.ASCII)
_KONECT_KIND = re.compile(r"% ?(bip|sym|asym)\b")
#: ``out.NETWORK``, and not a program's output that someone called ``out.txt``.
_KONECT_NAME = re.compile(r"out\.(?!(txt|tsv|csv|dat|log|edges|gz|bz2|xz|zst)(\.|$))")
_KONECT_EDGE = re.compile(r"\d+ \d+( \S+){0,2}", re.ASCII)
_KONECT_COMMENTS = Comments(b"%", re.compile(rb"^[ \t]*%.*", re.MULTILINE))


def find_edge_list(
    stream: ByteStream, head: Block, options: Options, *, final: bool
) -> Layout | None:
    if options.sep not in (None, SPACES, "\t") or options.header:
        return None
    records = first_records(Dialect(SPACES), head, options)
    lines = [" ".join(record.fields) for record in records]
    if lines and _LAYER_SIZES.fullmatch(lines[0]) and len(records[0].fields) == 2:
        # With a partition for the third column, two numbers may be a row.
        is_row = options.partitions and all(len(record.fields) == 2 for record in records[:2])
        return None if is_row else _authors(stream, records[0], options)
    rows = [line for line in lines if not line.startswith("%")]
    if not rows:
        is_empty = lines and _KONECT_KIND.match(lines[0]) and final
        return _konect(stream, lines, 4, options) if is_empty else None
    may_be_header = not re.search(r"\b\d", rows[0]) and len(rows[0].split()) > 2
    tried = rows if options.bad_rows == "skip" and not may_be_header else rows[:1]
    edges = [row for row in tried if _KONECT_EDGE.fullmatch(row)]
    if 2 * len(edges) < len(tried) or not _is_konect(
        stream, lines[: lines.index(rows[0])], edges[0]
    ):
        return None
    width = Counter(len(edge.split()) for edge in edges).most_common(1)[0][0]
    return _konect(stream, lines, width, options)


def _is_konect(stream: ByteStream, comments: list[str], edge: str) -> bool:
    if not comments:
        return bool(_KONECT_NAME.match(PurePath(stream.name).name))
    names = comments[-1].lstrip("%").split()
    is_header = len(names) == len(edge.split()) and any(map(is_time_name, names))
    return bool(_KONECT_KIND.match(comments[0])) or not is_header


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
    # Equal sizes are how one network would be written.
    origin = replace(origin, is_bipartite=sizes[0] != sizes[1] or None)
    start = first.last_line + 1
    return Layout(
        Dialect(SPACES), 3, start, choice, origin, expected, integers=(0, 1, 2), sizes=sizes
    )


def _konect(stream: ByteStream, lines: list[str], width: int, options: Options) -> Layout:
    """``%`` comments, then ``upper lower weight seconds``, of which the last two are optional."""
    kind = _KONECT_KIND.match(lines[0])
    if width == 2 or (width == 3 and options.time is None):
        has = "its third column is a weight" if width == 3 else "it has only two columns"
        hint = "" if kind or width == 2 else "; if that is the time, give time (--time) as 2"
        raise stream.error(f"this KONECT network has no times: {has}{hint}")
    if kind and kind[1] != "bip":
        warn(
            f"{stream.name}: this KONECT network is not bipartite ({quote(kind[1])}); an id in "
            "both columns is read as two vertices, except by rectangles (count --unipartite)"
        )
    if kind and "dynamic" in lines[0].split():
        warn(f"{stream.name}: this KONECT network also lists removals, which are read as edges")
    names = ["upper", "lower", "weight", "time"] if width == 4 else ["upper", "lower", "time"]
    choice, origin = _fixed_columns(stream, names, options, "KONECT")
    origin = replace(origin, is_bipartite=kind[1] == "bip" if kind else None)
    expected = f"the first has {width}"
    return Layout(
        Dialect(SPACES),
        width,
        1,
        choice,
        origin,
        expected,
        integers=(0, 1),
        comments=_KONECT_COMMENTS,
    )
