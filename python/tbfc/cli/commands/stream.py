"""``tbfc stream``."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import click

from tbfc import plot
from tbfc._api.streams.live import LiveFeed
from tbfc._api.streams.stream import STREAM_ALGORITHMS
from tbfc._api.streams.windows import EdgeTimes, check_window, windows
from tbfc._base.durations import parse_delta
from tbfc._base.errors import plural
from tbfc._base.progress import reporting
from tbfc._base.results import Window
from tbfc._graph.graph import contents_of
from tbfc._input.options import Options
from tbfc._input.reader import read_live
from tbfc.cli.options.algorithms import (
    BACK_ENDS,
    algorithm_options,
    checked_by,
    delta_option,
    note_choices,
)
from tbfc.cli.options.common import (
    input_options,
    note,
    progress_beside,
    progress_option,
    read_graph,
    standard_input,
)
from tbfc.cli.writers.output import check_output
from tbfc.cli.writers.pictures import check_picture, picture_title, plot_option, save_picture
from tbfc.cli.writers.windows import print_windows


@click.command("stream")
@delta_option
@click.option(
    "--window", metavar="SIZE", required=True, help="A number of edges, or a duration such as 7d."
)
@click.option("--stride", metavar="SIZE", help="How far the window moves [default: its size].")
@click.option(
    "--lateness",
    metavar="DURATION",
    default="0",
    callback=checked_by(partial(parse_delta, name="lateness")),
    help="On a pipe, how far a row may be behind the latest time. Windows close that much later, "
    "and a row that is later still is an error [default: 0].",
)
@input_options
@algorithm_options(STREAM_ALGORITHMS)
@click.option("--json", "as_json", is_flag=True, help="Print JSON Lines instead of CSV.")
@plot_option
@progress_option
def stream_command(
    delta: str,
    window: str,
    stride: str | None,
    lateness: str,
    algorithm: str,
    backend: str,
    threads: int | None,
    as_json: bool,
    progress: bool | None,
    picture: str | None,
    **reading: Any,
) -> None:
    """Count in a sliding window, over files or a live pipe.

    A line is printed as each window closes.

    Files are read whole, and their rows may be in any order. Standard input ('-') or a named pipe
    is read as it arrives, in memory that follows the window. It must be delimited text or JSON
    Lines, in time order. There, --plot draws at the end of the input, or on Ctrl-C.

    \b
    Examples:
      tbfc stream flights.csv.gz --delta 1d --window 7d --stride 1d
      tail -n +1 -f log.csv | tbfc stream - --delta 1h --window 10000 --stride 500
    """
    sizes = check_window(window, stride)
    check_output(None, reading["files"])
    check_picture(picture, reading["files"])
    twin, method = BACK_ENDS[backend], {"algorithm": algorithm, "threads": threads}
    times: EdgeTimes
    closed: Iterator[Window]
    if is_live := _is_live(reading["files"]):
        options, pipe = Options.among(reading), reading["files"][0]
        lag = parse_delta(lateness)
        feed = LiveFeed(
            read_live(standard_input() if pipe == "-" else pipe, options),
            options,
            lag,
            lambda unit: twin.Stream(delta, ties=options.ties, time_unit=unit, **method),
            note,
            needs_unit=sizes.in_seconds or lag.in_seconds or parse_delta(delta).in_seconds,
        )
        times, closed = feed, windows(feed, sizes)
    else:
        graph = read_graph(**reading, progress=progress)
        shown = reporting(progress_beside(sys.stdout, progress), "sliding")
        try:
            found = twin.sliding(
                graph, delta, window=window, stride=stride, progress=shown.report, **method
            )
        finally:  # A wrong guess at the time column may be what is refused.
            note_choices(graph, delta)
        times, closed = contents_of(graph), shown.during(found, may_be_printed=sys.stdout.isatty())
        click.get_current_context().call_on_close(closed.close)
    show = partial(print_windows, times=times, in_seconds=sizes.in_seconds, as_json=as_json)
    if picture is None:
        show(closed)
        return
    title = f"{picture_title(reading['files'], delta)}, window {window}"
    title += "" if sizes.in_seconds else " edges"
    printed: list[Window] = []
    draw = partial(plot.sliding, printed, title=title)
    try:
        show(_kept_in(printed, closed))
    except (BrokenPipeError, KeyboardInterrupt) as stop:
        if is_live:  # It may have no other end.
            note(f"the picture shows the {plural(len(printed), 'window')} so far")
        elif isinstance(stop, BrokenPipeError):
            printed.extend(closed)
        else:
            raise
        save_picture(picture, draw)
        raise
    save_picture(picture, draw)


def _kept_in(kept: list[Window], closed: Iterator[Window]) -> Iterator[Window]:
    for window in closed:
        kept.append(window)
        yield window


def _is_live(files: Sequence[str]) -> bool:
    with suppress(OSError):  # The reader of files will say what is wrong.
        path = Path(files[0])
        return len(files) == 1 and (files[0] == "-" or path.is_fifo() or path.is_char_device())
    return False
