"""Notices that text may have another quote or escape than it is read with.

Either may as well be part of a label, so they are named to the user and never assumed.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from tbfc._input.bytes.blocks import Block
from tbfc._input.formats.parts import BadLine
from tbfc._input.formats.text.dialects import Dialect, Record
from tbfc._input.formats.text.layouts.layout import Layout
from tbfc._input.formats.text.records import Splitter
from tbfc._input.options import Options

_BACKSLASH = "\\"
#: As they are typed in a shell.
_TYPED = {"|": "'|'", "'": '"\'"', _BACKSLASH: "'\\'", '"': "'\"'", "": "''"}
#: How many lines of a block are tried, and how many a row is followed through.
_TRIED_LINES = 20


def enclosed_fields(mark: str, separator: str) -> re.Pattern[bytes]:
    """Matches a field that has `mark` at both ends."""
    q, s = re.escape(mark), re.escape(separator)
    return re.compile(rf"(?:^|(?<={s})){q}(?:[^{q}\n]|{q}{q})*{q}(?={s}|$)".encode(), re.MULTILINE)


def quote_hint(head: Block, options: Options) -> str:
    """Completes an error about the columns, if the first lines have fields in other quotes."""
    top = b"\n".join(head.data.split(b"\n", 2)[:2])
    for mark, separator in itertools.product("|'", [options.sep] if options.sep else ",\t; "):
        fields = enclosed_fields(mark, separator).findall(top)
        if options.quote is None and mark != separator and len(fields) > 1:
            return _advice(Dialect(separator), Dialect(separator, mark))
    return ""


class OtherMarks:
    def __init__(self, layout: Layout, options: Options, block: Block) -> None:
        self.layout, self.block, own = layout, block, layout.dialect
        taken = own.separator + own.quote + own.escape
        marks = "" if layout.is_declared else "|'\\"
        found = [mark for mark in marks if mark not in taken and mark.encode() in block.data]
        quotes = [mark for mark in found if mark != _BACKSLASH and options.quote is None]
        escapes = [mark for mark in found if mark == _BACKSLASH and options.escape is None]
        pairs = itertools.product([own.quote, *quotes], [own.escape, *escapes])
        #: Those that differ in one mark come first.
        self.dialects = sorted(
            (replace(own, quote=q, escape=e) for q, e in itertools.islice(pairs, 1, None)),
            key=lambda other: other.quote != own.quote and other.escape != own.escape,
        )

    def remedy(self, line: int) -> str:
        """Completes the problem of a bad line, if other marks make a row of it."""
        own, at = self.layout.dialect, line - self.block.lines.start
        for other in self.dialects:
            marks = {other.quote, other.escape} - {own.quote, own.escape}
            if all(mark.encode() in self._lines[at] for mark in marks):
                lines = self._lines[at : at + _TRIED_LINES]
                fields = _first_row(other, b"".join(lines))
                is_cut = len(lines) == 1 and other.escape and lines[0].endswith(b"\\\n")
                if is_cut or len(fields) == self.layout.width:
                    return _advice(own, other)
        return ""

    def doubt(self) -> BadLine | None:
        """A line that is a good row either way, but not the same edge."""
        layout = self.layout
        for other in self.dialects:
            for start, line in itertools.islice(self._lines_with_marks(other), _TRIED_LINES):
                ours, theirs = _first_row(layout.dialect, line), _first_row(other, line)
                # The width itself may come of splitting every row wrongly.
                fits = len(theirs) == layout.width or (theirs and not layout.width_is_sure)
                differs = any(ours[at : at + 1] != theirs[at : at + 1] for at in layout.positions)
                if len(ours) == layout.width and fits and differs and _is_tidy(other, line):
                    number = self.block.lines[self.block.data.count(b"\n", 0, start)]
                    problem = "the row can be read in two ways" + _advice(layout.dialect, other)
                    return BadLine(
                        number, f"{problem}, and if not, {_flags(other, layout.dialect)}"
                    )
        return None

    def _lines_with_marks(self, other: Dialect) -> Iterator[tuple[int, bytes]]:
        """Those in which the mark of `other` stands where it would act, and where each starts."""
        own, data = self.layout.dialect, self.block.data
        s = re.escape(own.separator)
        if other.quote == own.quote:
            pattern = rf"\\(?:{s}|{re.escape(own.quote) or s})"
        elif other.escape == own.escape:
            q = re.escape(other.quote)
            pattern = rf"{q}(?:(?<={s}{q})|(?<![^\n]{q}))"
        else:
            return
        search, end = re.compile(pattern.encode()).search, 0
        while found := search(data, end):
            start, end = data.rfind(b"\n", 0, found.start()) + 1, data.find(b"\n", found.end()) + 1
            yield start, data[start:end]

    @cached_property
    def _lines(self) -> list[bytes]:
        return self.block.data.splitlines(keepends=True)


def _first_row(dialect: Dialect, data: bytes) -> list[str]:
    records = Splitter(dialect, Block(data, range(data.count(b"\n")))).records(final=False)
    return record.fields if isinstance(record := next(records, None), Record) else []


def _is_tidy(dialect: Dialect, line: bytes) -> bool:
    """Whether each quote that opens a field is closed just at its end, unlike in 'Allo 'Allo."""
    q, s, e = map(re.escape, (dialect.quote, dialect.separator, dialect.escape))
    if not q:
        return True
    escaped = f"|{e}." if e else ""
    quoted = rf"(?:^|(?<={s})){q}(?:[^{q}{e}]|{q}{q}{escaped})*{q}(?={s}|$)"
    return not re.search(rf"(?:^|{s}){q}".encode(), re.sub(quoted.encode(), b"", line))


def _advice(own: Dialect, other: Dialect) -> str:
    acts = [f"{other.quote} encloses fields"] * (other.quote != own.quote)
    acts += ["a backslash escapes what follows it"] * (other.escape != own.escape)
    return f"; if {' and '.join(acts)}, give {_flags(own, other)}"


def _flags(own: Dialect, other: Dialect) -> str:
    marks = [("quote", own.quote, other.quote), ("escape", own.escape, other.escape)]
    return " and ".join(
        f"{name} (--{name} {_TYPED[new]})" for name, old, new in marks if new != old
    )
