"""What ``tbfc links`` and ``tbfc groups`` share: their options, and the choice of a lag."""

from dataclasses import dataclass
from typing import Any

import click

from tbfc import Graph, LagSuggestion
from tbfc._api.arguments import check_seed
from tbfc._api.links.lags import check_lag
from tbfc._api.links.study import Study
from tbfc._api.tables import check_layer
from tbfc._base.errors import InputError
from tbfc._graph.graph import contents_of
from tbfc.cli.options.algorithms import (
    BACK_ENDS,
    back_end_options,
    checked_by,
    note_choices,
    seed_option,
)
from tbfc.cli.options.common import Command, input_options, note, progress_option, read_graph
from tbfc.cli.options.file_formats import FILE_FORMATS
from tbfc.cli.writers.networks import NETWORK_FORMATS
from tbfc.cli.writers.text_tables import graph_fields

FORMATS = ("table", "json", *FILE_FORMATS, *NETWORK_FORMATS)


def _one_lag(_context: object, _option: object, texts: tuple[str, ...]) -> str | None:
    if len(texts) > 1:
        raise InputError("give --lag once")
    for text in texts:
        check_lag(text)
    return texts[0] if texts else None


def _refuse_delta(_context: object, _option: object, text: str | None) -> None:
    if text is not None:
        raise InputError(
            "this command takes --lag, not --delta: the longest gap between two accounts on one "
            "item; leave it out to have one chosen"
        )


def lag_options(command: Command) -> Command:
    """Add ``--lag`` and ``--layer``."""
    lag = click.option(
        "--lag",
        metavar="DURATION",
        multiple=True,
        callback=_one_lag,
        help="The longest gap between two accounts on one item: 10s, 5min, 6h, or a bare number "
        "in the unit of the times [default: chosen from the data].",
    )
    delta = click.option("--delta", hidden=True, expose_value=False, callback=_refuse_delta)
    layer = click.option(
        "--layer",
        metavar="upper|lower",
        default="upper",
        callback=checked_by(check_layer),
        help="Which are the accounts: the upper vertices (who, the default), or the lower (what).",
    )
    return lag(delta(layer(command)))


def run_options(command: Command) -> Command:
    """Add the rest of what `Setup.read` takes."""
    return seed_option(input_options(back_end_options(progress_option(command))))


@dataclass(frozen=True)
class Setup:
    """A graph that has been read, and the lag at which to look at it."""

    twin: Any
    graph: Graph
    lag: str
    #: None if the user gave the lag.
    suggestion: LagSuggestion | None
    #: ``layer``, ``seed``, ``threads`` and ``progress``, as the public functions take them.
    options: dict[str, Any]

    @classmethod
    def read(cls, lag: str | None, backend: str, ties: str, **reading: Any) -> "Setup":
        options = {name: reading.pop(name) for name in ("layer", "seed", "threads")}
        options |= {"seed": check_seed(options["seed"]), "progress": reading["progress"]}
        # The links are the same, and nothing warns of the butterflies that ties would cost.
        graph = read_graph(**reading, ties="row" if ties == "strict" else ties)
        twin, suggestion = BACK_ENDS[backend], None
        if lag is None:
            suggestion = twin.suggest_lag(graph, **options)
            lag = suggestion.lag
        note_choices(graph, lag)
        timeline = contents_of(graph).timeline
        if suggestion and len(graph) and not (timeline.unit or timeline.doubt):
            note(
                "the times have no known unit, so a lag is a bare number; if they have one, or are "
                "dates, give --time-unit or --time-format"
            )
        if suggestion:
            note(f"chose --lag {lag}: {suggestion.reason}")
        return cls(twin, graph, lag, suggestion, options)

    def study(self) -> Study:
        backend, layer, threads = self.twin._BACKEND, self.options["layer"], self.options["threads"]
        return Study(backend, self.graph, check_lag(self.lag), layer, threads)

    def fields(self) -> dict[str, Any]:
        """What ``--json`` says beside the rows."""
        fields: dict[str, Any] = {"lag": self.lag, "lag_reason": None, "lags_tried": None}
        if self.suggestion:
            tried = self.suggestion.ladder.to_pylist()
            fields |= {"lag_reason": self.suggestion.reason, "lags_tried": tried}
        fields |= {name: self.options[name] for name in ("layer", "seed")} | graph_fields(
            self.graph
        )
        del fields["ties"]
        return fields
