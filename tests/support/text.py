"""Reads text as a pipe gives it, in pieces of any size."""

from tbfc._base.errors import collecting_warnings
from tbfc._input.columns.arrow import python_values
from tbfc._input.options import Options
from tbfc._input.reader import read_live


class Pipe:
    name = "in"

    def __init__(self, data, size):
        self.pieces = (data[at : at + size] for at in range(0, len(data), size))

    def read(self, _size):
        return next(self.pieces, b"")


def rows_in(tables):
    """Each row's three values, or for a bad row its place."""
    return [
        table.locate(n).rpartition(", ")[2] if n in table.bad_rows else row
        for table in tables
        for n, row in enumerate(zip(*map(python_values, table.columns), strict=True))
    ]


def piped(text, size=1 << 20, **options):
    """The rows, when `size` bytes arrive at a time."""
    with collecting_warnings():
        return rows_in(read_live(Pipe(text.encode(), size), Options(**options)))
