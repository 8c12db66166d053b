"""The marks of delimited text, and the plain form in which both of its parsers get it."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tbfc._input.options import Options

#: As a separator, any run of spaces and tabs.
SPACES = " "
#: Hive's separator.
CONTROL_A = "\x01"

#: Stands in for a separator of several bytes, which neither parser takes.
_UNIT_SEPARATOR = "\x1f"
#: Encloses a datetime where the text has no quotes of its own.
_RECORD_SEPARATOR = "\x1e"
#: Among spaces, such a date and time of day are one field.
SPACED_DATETIME = re.compile(
    rb"(?<!\S)\d{1,4}[-/.]\d\d?[-/.]\d{1,4} \d\d?:\d\d[-+:.,\dZ]*"
    rb"(?: [AaPp][Mm])?(?: [+-]\d\d:?\d\d| UTC)?(?!\S)"
)
#: The first datetime in brackets, and the rest of its line, where any other is a user's text.
BRACKETED_DATETIME = re.compile(
    rb"(\[(?<!\S\[)[-\w/., ]{6,24}[: T]\d\d?:\d\d:\d\d[-+\w:., ]{0,24}\])(?!\S)(.*)"
)
_NAMES = {
    ",": "CSV",
    "\t": "CSV with tabs",
    ";": "CSV with semicolons",
    "|": "CSV with bars",
    SPACES: "text with spaces",
    CONTROL_A: "text with control-A",
}


class Record(NamedTuple):
    first_line: int
    last_line: int
    fields: list[str]


@dataclass(frozen=True)
class Dialect:
    separator: str
    quote: str = '"'
    #: Makes text of what follows it. Before a letter or a digit, as in ``\N``, it is text itself.
    escape: str = ""
    #: Whether spaces after a separator belong to it.
    padded: bool = False
    #: Whether a `SPACED_DATETIME` stands without quotes.
    bare_datetimes: bool = False
    #: Whether a `BRACKETED_DATETIME` is one field. Empty ones follow, so that no position moves.
    bracketed_datetimes: bool = False

    @classmethod
    def of(cls, separator: str, options: Options, quote: str = '"', escape: str = "") -> "Dialect":
        """With the user's marks, or else these."""
        quote = quote if options.quote is None else options.quote
        escape = escape if options.escape is None else options.escape
        # A quote that escapes itself is a doubled one, which is always understood.
        return cls(separator, quote, "" if escape == quote else escape)

    @property
    def name(self) -> str:
        return _NAMES.get(self.separator, f"CSV with {self.separator!r}")

    @property
    def delimiter(self) -> str:
        """The one byte that separates the fields of `normalised` text."""
        return self.separator if len(self.separator.encode()) == 1 else _UNIT_SEPARATOR

    @property
    def enclosure(self) -> str:
        """The quote of `normalised` text, if it has one."""
        has_datetimes = self.bare_datetimes or self.bracketed_datetimes
        return self.quote or (_RECORD_SEPARATOR if has_datetimes else "")

    def has_marks(self, data: bytes) -> bool:
        """Whether `normalised` text holds a quote or an escape."""
        return any(mark.encode() in data for mark in self.enclosure + self.escape)

    def lacks_only_single_spaces(self, data: bytes) -> bool:
        """Whether the text has no marks, and is `normalised` unless spaces leave a field empty."""
        has_datetimes = self.bare_datetimes or self.bracketed_datetimes
        return self.separator == SPACES and not (
            has_datetimes or b"\t" in data or self.has_marks(data)
        )

    def normalised(self, data: bytes) -> bytes:
        """The same lines, with one `delimiter` between fields, and no escape that is text."""
        if self.escape and (escape := self.escape.encode()) in data:
            pattern = rb"%b(?:%b|(?=[0-9A-Za-z]))" % (re.escape(escape), re.escape(escape))
            data = re.sub(pattern, lambda _: escape * 2, data)
        if self.separator == self.delimiter != SPACES:
            return data
        if self.separator != SPACES:
            return data.replace(self.separator.encode(), self.delimiter.encode())
        data, mark = self._single_spaces(data), self.enclosure.encode()
        if self.bracketed_datetimes:
            empty = b" " + mark * 2
            return BRACKETED_DATETIME.sub(
                lambda m: mark + m[1] + mark + empty * m[1].count(b" ") + m[2], data
            )
        if self.bare_datetimes:
            return SPACED_DATETIME.sub(lambda m: mark + m[0] + mark, data)
        return data

    def _single_spaces(self, data: bytes) -> bytes:
        blank = np.frombuffer(data, np.uint8) <= ord(" ")
        has_runs = bool(blank[:1].any() or (blank[1:] & blank[:-1]).any())
        has_marks = any(mark.encode() in data for mark in self.quote + self.escape)
        if has_marks and (has_runs or b"\t" in data):
            fields = self._field_among_spaces().findall
            return b"\n".join(
                b" ".join(fields(line)) if b"  " in b" %b " % line or b"\t" in line else line
                for line in data.split(b"\n")
            )
        data = data.replace(b"\t", b" ")
        if not has_runs:
            return data
        while len(shorter := data.replace(b"  ", b" ")) < len(data):
            data = shorter
        return data.replace(b" \n", b"\n").replace(b"\n ", b"\n").removeprefix(b" ")

    def _field_among_spaces(self) -> re.Pattern[bytes]:
        q, e = re.escape(self.quote), re.escape(self.escape)
        bare = rf"(?=\S)[^\s{e}]*(?:{e}.?[^\s{e}]*)*" if e else r"\S+"
        escaped = f"|{e}." if e else ""
        quoted = rf"{q}[^{q}{e}]*(?:(?:{q}{q}{escaped})[^{q}{e}]*)*{q}(?!\S)|" if q else ""
        return re.compile((quoted + bare).encode())
