"""The access logs of web servers: fields among spaces, which their order names."""

import re
from collections import Counter
from dataclasses import replace

from tbfc._input.bytes.blocks import Block
from tbfc._input.columns.choosing.choose import choose_columns
from tbfc._input.formats.text.dialects import SPACES, Dialect
from tbfc._input.formats.text.layouts.layout import Layout, first_records
from tbfc._input.options import Options

_TIME = r"\[\d\d/[A-Za-z]{3}/\d{4}:[\d:.]+ [-+]\d{4}\]"
_START_OF_TIME = re.compile(r"\[\d\d/[A-Za-z]{3}/").match
_STATUS = re.compile(r"\d{3}", re.ASCII)
_ADDRESS = re.compile(r"(\d{1,3}\.){3}\d{1,3}|[\da-fA-F]*:[\da-fA-F]*:[\da-fA-F:.]*", re.ASCII)
#: Of ``GET /page?query HTTP/1.1``. A request of another form stays whole.
_REQUEST_PARTS = {
    "path": r"^[A-Z]+ ([^?]+?)(\?.*| HTTP/[\d.]+|)$",
    "url": r"^[A-Z]+ (.+?)( HTTP/[\d.]+|)$",
}
#: A table that has a log's lines in one column shows its own separator before the time.
_OF_A_TABLE = re.compile(r"\w[,;|]\w").search


def find_access_log(file: str, head: Block, options: Options) -> Layout | None:
    """The common and the combined format, with any more fields before, between or after theirs."""
    if options.sep not in (None, SPACES) or not re.search(_TIME.encode(), head.data):
        return None
    if options.header or 2 * head.data.count(b"\t") > len(head.lines):  # Servers escape a tab.
        return None
    dialect = replace(Dialect.of(SPACES, options, escape="\\"), bracketed_datetimes=True)
    rows = [record.fields for record in first_records(dialect, head, options)]
    shapes = Counter(filter(None, map(_shape, rows)))
    if 2 * shapes.total() < max(1, len(rows)):
        return None
    time, request, width = shapes.most_common(1)[0][0]
    sample = [row for row in rows if _shape(row) == (time, request, width)]

    named = {time: "time", request: "request", request + 1: "status", request + 2: "size"}
    if width > request + 4 and not any(row[request + 3].isdigit() for row in sample):
        named |= {request + 3: "referrer", request + 4: "agent"}
    if (client := _client(sample, time)) is not None:
        named[client] = "client"
        if client == time - 3:
            named |= {time - 2: "identity", time - 1: "user"}
    names = [named.get(at, str(at)) for at in range(width)]
    paths = [[(), *zip(_REQUEST_PARTS)] if at == request else [] for at in range(width)]
    # By position, so that the note on the columns tells of them.
    usual = options.with_columns((client, "request.path", time))
    choice = choose_columns(names, width, sample, usual, paths)
    fields = [
        f._replace(path=(), part=_REQUEST_PARTS[f.path[0]]) if f.path else f for f in choice.fields
    ]
    choice = choice._replace(fields=tuple(fields))

    def allows(fields: list[str]) -> bool:
        """A server's format may have grown at its end, which moves no other field."""
        is_one_line = sum(bool(_START_OF_TIME(field)) for field in fields) == 1
        is_alike = is_one_line and _shape(fields) == (time, request, len(fields))
        return is_alike and max(choice.positions) < min(request + 3, len(fields))

    origin, expected = choice.origin(file, "access log"), f"the others have {width}"
    return Layout(dialect, width, 1, choice, origin, expected, missing=("-",), allows=allows)


def _shape(fields: list[str]) -> tuple[int, int, int] | None:
    """The positions of the time and the request, and the width, if it is a line of such a log."""
    time = next((at for at, field in enumerate(fields) if re.fullmatch(_TIME, field)), None)
    if time is None or any(map(_OF_A_TABLE, fields[:time])):
        return None
    for at in range(time + 2, len(fields) - 1):
        if (at == time + 2 or " " in fields[at]) and _STATUS.fullmatch(fields[at + 1]):
            return time, at, len(fields)
    return None


def _client(sample: list[list[str]], time: int) -> int | None:
    """Three before the time, where it may be a host's name, unless only another holds addresses."""
    columns = range(len(sample[0]))
    addresses = [at for at in columns if all(_ADDRESS.fullmatch(row[at]) for row in sample)]
    before = [at for at in addresses if at < time] or (addresses if time < 3 else [])
    if time >= 3 and (time - 3 in before or not before):
        return time - 3
    return before[0] if len(before) == 1 else None
