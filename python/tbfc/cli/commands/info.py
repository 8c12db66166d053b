"""``tbfc info``."""

import json
from fractions import Fraction
from typing import Any

import click
import numpy as np

from tbfc._base.durations import SECONDS_IN
from tbfc._base.errors import first_and_more, plural, printable, quote
from tbfc._base.interrupts import run_in_worker
from tbfc._base.timeline import Kind, Timeline, decimal_text
from tbfc._graph.graph import Graph, contents_of
from tbfc._input.columns.choosing.choose import ColumnsError
from tbfc._input.columns.edges import repeats, starts_of_runs
from tbfc._input.columns.shared_labels import share_labels
from tbfc.cli.options.common import input_options, json_option, note, progress_option, read_graph

_UNIT_SOURCES = {
    "given": "as given",
    "format": "from the format",
    "size": "since the values have the size of Unix time",
}
_LISTED_FILES = 10
_SPAN_UNITS = ("days", "hours", "minutes", "seconds", "ms", "us", "ns")


@click.command("info")
@input_options
@json_option
@progress_option
def info_command(as_json: bool, **reading: Any) -> None:
    """Show how a file is understood: its columns, sizes, times, ties and repeats.

    It takes the same files and options for reading as 'tbfc count'.
    """
    try:
        graph = read_graph(**reading)
    except ColumnsError as error:
        for name in () if as_json else error.names:
            click.echo(f"{'column':<9}  {printable(name)}")
        raise
    for message in contents_of(graph).origin.notes:
        note(message)
    facts = run_in_worker(len(graph), _facts, graph)
    if as_json:
        click.echo(json.dumps(facts))
    else:
        click.echo("\n".join(f"{name:<9}  {text}" for name, text in _lines(graph, facts)))


def _facts(graph: Graph) -> dict[str, Any]:
    edges = contents_of(graph)
    timeline = edges.timeline
    ticks = timeline.ticks[edges.order]
    tie_sizes = np.diff(np.flatnonzero(starts_of_runs(ticks)), append=len(ticks))
    columns = edges.origin.columns
    ids, labels = share_labels(edges.upper_labels, edges.lower_labels)
    # Times are text, since a JSON reader would round them to floats.
    return {
        "files": list(edges.origin.files),
        "format": edges.origin.format,
        "columns": columns._asdict() if columns else None,
        "nested_columns": list(edges.origin.nested),
        "edges": len(graph),
        "skipped_rows": edges.skipped_rows,
        "n_upper": graph.n_upper,
        "n_lower": graph.n_lower,
        "first_time": timeline.describe(0) if len(graph) else None,
        "last_time": timeline.describe(-1) if len(graph) else None,
        "time_span": decimal_text(Fraction(timeline.span, timeline.scale)),
        "time_unit": timeline.unit,
        "distinct_times": len(tie_sizes),
        "ties": graph.ties,
        "tied_edges": int(tie_sizes[tie_sizes > 1].sum()),
        "pairs": len(np.unique(edges.upper.astype(np.int64) << 32 | edges.lower)),
        "repeated_rows": edges.dropped_repeats
        + int(repeats(edges.upper, edges.lower, ticks).sum()),
        "shared_labels": len(ids) - len(labels),
    }


def _lines(graph: Graph, facts: dict[str, Any]) -> list[tuple[str, str]]:
    def column(role: str) -> str:
        if not facts["columns"]:
            return ""
        names = facts["columns"][role]
        return f"column {' with '.join(map(quote, names if type(names) is tuple else [names]))}, "

    skipped = f" ({plural(facts['skipped_rows'], 'row')} skipped)" if facts["skipped_rows"] else ""
    files, rest = facts["files"], facts["files"][_LISTED_FILES - 1 :]
    lines = [
        *(("file", name) for name in files[: _LISTED_FILES - 1]),
        *([("file", first_and_more(rest[0], len(rest)))] if rest else []),
        ("format", facts["format"]),
        ("edges", f"{len(graph):,}{skipped}, between {plural(facts['pairs'], 'pair')} of vertices"),
        ("upper", column("upper") + plural(graph.n_upper, "distinct label")),
        ("lower", column("lower") + plural(graph.n_lower, "distinct label")),
        *_shared(graph, facts["shared_labels"]),
        ("time", column("time") + plural(facts["distinct_times"], "distinct value")),
    ]
    nested = [("nested", printable(name)) for name in facts["nested_columns"]]
    if not len(graph):
        return lines + nested
    ties = f"{plural(facts['tied_edges'], 'edge')} ({facts['tied_edges'] / len(graph):.1%})"
    if graph.ties == "strict":
        tie_rule = "equal times never share a butterfly (--ties row orders them)"
    else:
        tie_rule = "equal times are ordered by row"
    edges = contents_of(graph)
    fate = "dropped" if edges.options.dedupe else "kept (--dedupe drops them)"
    return [
        *lines,
        ("unit", _unit(edges.timeline)),
        ("span", f"{_span(edges.timeline)}, from {facts['first_time']} to {facts['last_time']}"),
        ("ties", f"{ties} with a shared time; {tie_rule}"),
        ("repeats", f"{plural(facts['repeated_rows'], 'row')} equal to an earlier edge; {fate}"),
        *nested,
    ]


def _shared(graph: Graph, shared: int) -> list[tuple[str, str]]:
    """A line, if the graph may be one network. Ids that each count from 0 overlap by accident."""
    labels = graph.n_upper + graph.n_lower - shared
    is_bipartite = contents_of(graph).origin.is_bipartite
    if is_bipartite or (is_bipartite is None and 2 * shared <= labels):
        return []
    advice = "the file says that it is one network, so see count --unipartite"
    if is_bipartite is None:
        advice = "if both columns name the same things, see count --unipartite"
    return [("both", f"{shared:,} of {plural(labels, 'label')} in both columns; {advice}")]


def _unit(timeline: Timeline) -> str:
    if timeline.kind is not Kind.NUMBER:
        return f"each time is {timeline.kind.value}; a bare --delta is in seconds"
    if timeline.unit_source is None:
        return f"unknown; {timeline.doubt or 'give --time-unit, or a bare --delta'}"
    return f"{timeline.unit}, {_UNIT_SOURCES[timeline.unit_source]}"


def _span(timeline: Timeline) -> str:
    span = Fraction(timeline.span, timeline.scale)
    if timeline.unit is None:
        return decimal_text(span)
    seconds = span * SECONDS_IN[timeline.unit]
    unit = next((unit for unit in _SPAN_UNITS if seconds >= 2 * SECONDS_IN[unit]), "seconds")
    return f"{decimal_text(round(seconds / SECONDS_IN[unit], 1))} {unit}"
