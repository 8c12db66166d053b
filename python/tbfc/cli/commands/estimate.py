"""``tbfc estimate``."""

import json
import math
from typing import Any

import click

from tbfc._api.arguments import COUNT_ALGORITHMS
from tbfc._api.estimates.checks import check_fraction, check_thetas, check_time_limit
from tbfc._base.checks import check_choice, check_whole
from tbfc._base.errors import InputError, plural
from tbfc._base.results import Estimate
from tbfc.cli.options.algorithms import (
    BACK_ENDS,
    algorithm_options,
    checked_by,
    delta_option,
    note_choices,
    seed_option,
)
from tbfc.cli.options.common import input_options, json_option, note, progress_option, read_graph
from tbfc.cli.writers.text_tables import graph_fields, type_table

#: Each method's function, and the options that it takes.
_METHODS = {
    "sample": ("estimate", ("error", "confidence", "time_limit", "allow_exact", "seed")),
    "approx": ("approx_count", ("p", "seed", "algorithm")),
    "sgrapp": ("sgrapp_count", ("timestamps_per_window", "theta", "algorithm")),
}
_OPTIONS = list(dict.fromkeys(name for _, names in _METHODS.values() for name in names))


def _number(text: str) -> float | str:
    """Text that is no number is left for the library to refuse."""
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        return text


def _fraction(_context: object, option: click.Parameter, text: str | None) -> float | None:
    name = str(option.name)
    return None if text is None else check_fraction(name, _number(text), may_be_one=name == "p")


def _theta(_context: object, _option: object, text: str | None) -> list[float] | str | None:
    if text is None or text == "fit":
        return text
    return check_thetas([*map(_number, text.split(","))] if "," in text else _number(text))


@click.command("estimate")
@delta_option
@click.option(
    "--error",
    metavar="SHARE",
    callback=_fraction,
    help="The relative error to aim for, such as 0.02 or 2% [default: 2%].",
)
@click.option(
    "--confidence",
    metavar="SHARE",
    callback=_fraction,
    help="The probability that an interval holds the true count [default: 95%].",
)
@click.option(
    "--time-limit",
    metavar="DURATION",
    callback=checked_by(check_time_limit),
    help="Settle for wider intervals after this long, not counting the read.",
)
@click.option(
    "--allow-exact/--no-allow-exact",
    default=None,
    help="Count exactly where that is cheaper [default: on].",
)
@seed_option
@click.option(
    "--method",
    metavar="|".join(_METHODS),
    help="approx and sgrapp are the paper's, and give no interval. sgrapp is a heuristic "
    "[default: sample, or the one whose options are given].",
)
@click.option(
    "--p", metavar="SHARE", callback=_fraction, help="approx: the chance to keep an edge."
)
@click.option(
    "--timestamps-per-window",
    metavar="N",
    type=int,
    callback=checked_by(lambda n: check_whole("timestamps_per_window", n, least=1)),
    help="sgrapp: the distinct times in a window [default: 1000].",
)
@click.option(
    "--theta",
    metavar="X|X,...|fit",
    callback=_theta,
    help="sgrapp: one exponent or six, or fit them on the first fifth [default: 1.05].",
)
@input_options
@algorithm_options(COUNT_ALGORITHMS)
@json_option
@progress_option
def estimate_command(
    delta: str,
    method: str | None,
    backend: str,
    threads: int | None,
    as_json: bool,
    progress: bool | None,
    **options: Any,
) -> None:
    """Estimate the counts without bias, with an interval for each type and for the total.

    \b
    Example:
      tbfc estimate flights.csv.gz --delta 30d --error 5%
    """
    given = {name: value for name in _OPTIONS if (value := options.pop(name)) not in (None, "auto")}
    method = _choose_method(method, given)
    graph, back_end = read_graph(**options, progress=progress), BACK_ENDS[backend]
    given |= {"threads": threads, "progress": progress}
    if given.get("theta") == "fit":
        del given["theta"]
        given["theta"] = back_end.fit_sgrapp(graph, delta, **given)
        note(f"theta is {','.join(map(repr, given['theta']))}")
    result = getattr(back_end, _METHODS[method][0])(graph, delta, **given)
    note_choices(graph, delta)
    if as_json:
        about = {"method": method, "delta": delta}
        click.echo(json.dumps(_fields(result) | about | graph_fields(graph)))
    else:
        click.echo(type_table(_columns(result), _summary(result, method)))


def _choose_method(method: str | None, given: dict[str, Any]) -> str:
    if method is None:
        own = (
            m for m in ("approx", "sgrapp") if {*_METHODS[m][1]} & {*given} - {"seed", "algorithm"}
        )
        method = next(own, "sample")
    check_choice("method", method, list(_METHODS))
    if foreign := [name for name in given if name not in _METHODS[method][1]]:
        raise InputError(f"--{foreign[0].replace('_', '-')} does not go with the method {method!r}")
    if method == "approx" and "p" not in given:
        raise InputError("the method 'approx' needs --p, the chance to keep an edge")
    return method


def _fields(result: Estimate) -> dict[str, Any]:
    counts = result.exact_counts or result.counts
    names = "low", "high", "total_low", "total_high", "confidence", "exact", "samples", "seed"
    error = None if result.error == math.inf else result.error  # JSON has no infinity.
    found = {"counts": counts, "total": sum(counts), "error": error}
    return found | {name: getattr(result, name) for name in names}


def _columns(result: Estimate) -> dict[str, list[str]]:
    if counts := result.exact_counts:
        return {"count": [f"{count:,}" for count in (*counts, counts.total)]}
    columns = {"estimate": [*result.counts, result.total]}
    if result.low and result.high:
        columns["low"] = [*result.low, result.total_low or 0.0]
        columns["high"] = [*result.high, result.total_high or 0.0]
    return {name: [f"{float(f'{v:.4g}'):,.0f}" for v in values] for name, values in columns.items()}


def _summary(result: Estimate, method: str) -> str:
    if result.exact:
        return "These counts are exact."
    if method == "sgrapp":
        return "sGrapp is a heuristic: these may be off by any factor."
    if result.confidence is None or result.error is None:
        return f"From a sample of the edges, with seed {result.seed}. The error is unknown."
    reached = f"within {result.error:.1%}" if result.error < 1 else "and some are very wide"
    return (
        f"{result.confidence * 100:g}% intervals, {reached}, "
        f"from {plural(result.samples or 0, 'sample')} with seed {result.seed}."
    )
