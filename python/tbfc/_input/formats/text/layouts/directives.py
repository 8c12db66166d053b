"""Logs whose header is a comment: Zeek's, and W3C's as IIS and CloudFront write them."""

import re
from dataclasses import replace

from tbfc._input.bytes.blocks import Block
from tbfc._input.bytes.decoding import utf8_or_cp1252
from tbfc._input.columns.choosing.choose import choose_columns
from tbfc._input.formats.text.dialects import SPACES, Dialect
from tbfc._input.formats.text.layouts.layout import Comments, Layout, first_records
from tbfc._input.options import Options

#: Only these are comments among the rows, where a label may be a hashtag.
_DIRECTIVE = re.compile(
    rb"^#((?:(?:set_)?separator|(?:empty|unset)_field|path|open|close|fields|types)(?![\w:-])"
    rb"|[A-Za-z-]+:).*",
    re.MULTILINE,
)
_TOP_COMMENTS = re.compile(rb"(?:(?:#.*)?\n)*")
_FIELDS = (b"fields", b"fields:")
#: What W3C calls the client, what it asked for, and the parts of the time.
_W3C_COLUMNS = ("c-ip", "cs-uri-stem", ("date", "time"))


def has_only_directives(head: Block) -> bool:
    return not _DIRECTIVE.sub(b"", head.data).strip()


def find_directed_log(file: str, head: Block, options: Options) -> Layout | None:
    top = _TOP_COMMENTS.match(head.data)
    assert top is not None
    directives = dict(map(_name_and_value, _DIRECTIVE.finditer(top[0])))
    if (header := next((directives[key] for key in _FIELDS if key in directives), None)) is None:
        return None
    is_zeek = b"fields" in directives
    start = head.lines.start + top[0][: [*_DIRECTIVE.finditer(top[0])][-1].end()].count(b"\n") + 1
    rows = head.from_line(start)
    rows = rows._replace(data=_DIRECTIVE.sub(b"", rows.data))
    separator = options.sep or _declared_separator(directives.get(b"separator", ""))
    separator = separator or ("," if "," in header else "\t" if b"\t" in rows.data else SPACES)
    dialect = Dialect.of(separator, options, quote="" if is_zeek or separator == "\t" else '"')
    names = _names(header, separator)
    found = [record.fields for record in first_records(dialect, rows, options)]
    sample = [fields for fields in found if len(fields) == len(names)]
    if b"separator" not in directives and (2 * len(sample) < len(found) or names in sample[:1]):
        return None  # It is a remark above a table.

    declared = (directives.get(b"unset_field", "-"), directives.get(b"empty_field", "(empty)"))
    missing = declared if is_zeek else ("-",)
    sample = [["" if field in missing else field for field in row] for row in sample]
    usual = (None, None, "ts") if is_zeek else _W3C_COLUMNS
    choice = choose_columns(names, len(names), sample, _with_usual(options, usual, names))
    origin = choice.origin(file, "Zeek log" if is_zeek else "W3C log")
    types = dict(zip(names, _names(directives.get(b"types", ""), separator), strict=False))
    if types.get(str(choice.names.time)) == "time":
        origin = replace(origin, time_unit="s")

    def changes_columns(line: bytes) -> bool:
        name, value = next(map(_name_and_value, _DIRECTIVE.finditer(line)))
        return name in _FIELDS and _names(value, separator) != names

    comments = Comments(b"#", _DIRECTIVE, changes_columns)
    expected = f"the header has {len(names)}"
    return Layout(
        dialect, len(names), start, choice, origin, expected, comments=comments, missing=missing
    )


def _name_and_value(directive: re.Match[bytes]) -> tuple[bytes, str]:
    name, rest = directive[1].lower(), directive[0][len(directive[1]) + 1 :]
    value = rest.strip() if name.endswith(b":") else rest[1:]
    return name, utf8_or_cp1252(value.decode("utf-8", "surrogateescape"))


def _declared_separator(value: str) -> str:
    r"""Zeek writes it as ``\x09``."""
    separator = re.sub(r"\\x([0-7][0-9a-fA-F])", lambda code: chr(int(code[1], 16)), value)
    return "" if re.search(r'["\r\n\0]', separator) else separator


def _names(header: str, separator: str) -> list[str]:
    """CloudFront has spaces between its names, and tabs between its values."""
    return header.split(separator if separator != SPACES and separator in header else None)


def _with_usual(
    options: Options, usual: tuple[str | tuple[str, ...] | None, ...], names: list[str]
) -> Options:
    """With those that the log has for the columns that were not given.

    They go by position, so that the note on the columns tells of them.
    """
    found: list[object] = []
    for column in usual:
        parts = column if isinstance(column, tuple) else (column,)
        positions = tuple(names.index(part) for part in parts if part in names)
        is_there = len(positions) == len(parts)
        found.append((positions if parts[1:] else positions[0]) if is_there else None)
    return options.with_columns(tuple(found))
