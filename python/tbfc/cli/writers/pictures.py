"""``--plot FILE``."""

import io
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import click

from tbfc._base.errors import InputError, first_and_more
from tbfc._base.lazy import lazy_function
from tbfc.cli.writers.output import check_output, open_output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tbfc.plot._extra import require_matplotlib
else:
    require_matplotlib = lazy_function("tbfc.plot._extra", "require_matplotlib")

Draw: TypeAlias = Callable[[], "Figure"]

_SUFFIXES = (".png", ".svg", ".pdf")

plot_option = click.option(
    "--plot",
    "picture",
    metavar="FILE",
    help="Also draw the result, as .png, .svg or .pdf. Needs matplotlib.",
)


def check_picture(path: str | None, inputs: Sequence[str]) -> None:
    """Refuse now what would otherwise fail after the long work."""
    if path is None:
        return
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path or repr(path)}: name the picture .png, .svg or .pdf")
    check_output(path, inputs)
    if not os.access(Path(path).expanduser().resolve().parent, os.W_OK | os.X_OK):
        raise InputError(f"{path}: cannot write in the picture's directory")
    require_matplotlib()


def picture_title(files: Sequence[str], delta: str | None = None) -> str:
    name = "standard input" if files[0] == "-" else Path(files[0]).name
    title = f"Temporal butterflies in {first_and_more(name, len(files))}"
    return f"{title}, delta {delta}" if delta else title


def save_picture(path: str | None, draw: Draw) -> None:
    if path is None:
        return
    drawn = io.BytesIO()
    draw().savefig(drawn, format=Path(path).suffix[1:].lower())
    with open_output(path) as file:
        file.write(drawn.getbuffer())


@contextmanager
def then_picture(path: str | None, draw: Draw) -> Iterator[None]:
    """Save the picture after the result is printed, also if nobody reads that to its end."""
    try:
        yield
    except BrokenPipeError:
        save_picture(path, draw)
        raise
    save_picture(path, draw)
