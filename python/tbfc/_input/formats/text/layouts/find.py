"""Tries each kind of layout in turn."""

from typing import TYPE_CHECKING

from tbfc._base.errors import InputError
from tbfc._base.lazy import lazy_function
from tbfc._input.bytes.blocks import Block
from tbfc._input.bytes.streams import ByteStream
from tbfc._input.formats.text.layouts.directives import find_directed_log, has_only_directives
from tbfc._input.formats.text.layouts.edge_lists import find_edge_list
from tbfc._input.formats.text.layouts.layout import Layout
from tbfc._input.formats.text.layouts.other_marks import quote_hint
from tbfc._input.options import Options

if TYPE_CHECKING:
    from tbfc._input.formats.text.layouts.access_logs import find_access_log
    from tbfc._input.formats.text.layouts.tables import find_table
else:
    find_access_log = lazy_function(
        "tbfc._input.formats.text.layouts.access_logs", "find_access_log"
    )
    find_table = lazy_function("tbfc._input.formats.text.layouts.tables", "find_table")


def find_layout(stream: ByteStream, head: Block, options: Options, *, final: bool) -> Layout | None:
    """The layout, or None if `head` does not show it yet and is not `final`."""
    if not final and has_only_directives(head):
        return None
    if layout := find_edge_list(stream, head, options, final=final):
        return layout
    with stream.naming_errors():
        for find in (find_directed_log, find_access_log):
            if layout := find(stream.name, head, options):
                return layout
        try:
            return find_table(stream.name, head, options, final=final)
        except InputError as error:
            error.args = (f"{error}{quote_hint(head, options)}",)
            raise
