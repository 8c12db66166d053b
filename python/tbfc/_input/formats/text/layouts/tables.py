"""A table whose separator, header and columns must all be found from its first lines."""

import re

from tbfc._base.errors import InputError
from tbfc._input.bytes.blocks import Block
from tbfc._input.columns.choosing.choose import choose_columns
from tbfc._input.formats.text.dialects import CONTROL_A
from tbfc._input.formats.text.header import find_top, least_width, usual_width
from tbfc._input.formats.text.layouts.layout import Layout
from tbfc._input.formats.text.layouts.separators import find_dialect, has_edge
from tbfc._input.options import Options

_JSON_RECORD = re.compile(r'\[?\{"[^"]*": ?')


def find_table(file: str, head: Block, options: Options, *, final: bool) -> Layout | None:
    dialect, records = find_dialect(head, options)
    if not usual_width(records, least_width(options))[0]:
        if not final:
            return None
        if not head.data.strip():
            raise InputError("the file is empty")
        raise InputError(
            "found no table with three or more columns, for upper, lower and time; "
            "if there is one, name its separator (--sep)"
        )
    if not final and not has_edge(records, options):
        return None
    is_hive = dialect.separator == CONTROL_A
    top = find_top(records, options, seldom_has_header=is_hive)
    first = records[min(top.preamble, len(records) - 1)]
    if _JSON_RECORD.match(first.fields[0]) and first.fields[-1].endswith(("}", "]")):
        raise InputError(f"this is JSON from line {first.first_line} on: remove what is above it")
    if not final and not top.sample:
        return None
    choice = choose_columns(top.names, top.width, top.sample, options)
    origin = choice.origin(file, dialect.name, top.notes(file))
    expected = f"{'the others have' if top.names is None else 'the header has'} {top.width}"
    return Layout(
        dialect,
        top.width,
        top.start,
        choice,
        origin,
        expected,
        width_is_sure=bool(top.names and top.names[0]),
        is_declared=False,
        missing=("\\N",) if is_hive else (),
    )
