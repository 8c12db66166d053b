"""`suggest_lag`, and lags as users give them."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from tbfc._api.backend import SURPRISE_STEPS, Backend
from tbfc._api.links.discoveries import seeds_of
from tbfc._api.links.ladder import ladder_of
from tbfc._api.links.study import Study, main_span
from tbfc._base.durations import Delta, Duration, parse_delta
from tbfc._base.errors import plural
from tbfc._base.progress import Progress, Report, reporting, within
from tbfc._base.public import public
from tbfc._graph.graph import Graph, contents_of
from tbfc._graph.lookup import LayerName
from tbfc._input.columns.arrow import arrow_numbers, arrow_table, arrow_texts

#: More shuffles make the choice depend less on the seed. A large log has fewer, for the time.
_SHUFFLES, _FEWER_SHUFFLES, _MANY_EDGES = 20, 5, 200_000
#: The test must be strict, or one of the many lags would stand out by chance. So it takes several
#: links at the usual rate, or else links that are many times less likely than the best of chance.
_FDR, _SEVERAL, _MARGIN = 0.05, 4, 100
#: A lag is as good as the best if it has this share of its links beyond chance.
_NEARLY = 0.8
#: The ladder ends where a shuffle has so many links for each edge, unless they take under a second.
_MOST_LINKS_PER_EDGE, _FEW_LINKS = 4, 10_000_000


@public
@dataclass(frozen=True, kw_only=True)
class LagSuggestion:
    """A lag that suits a graph. `links`, `groups` and `evidence` take it as their ``lag``."""

    #: A duration such as ``"5min"``, or a bare number as text if the times have no known unit.
    lag: str
    #: Why, in a sentence.
    reason: str
    #: False if no lag shows anything beyond chance. `lag` is then a default for such times.
    beyond_chance: bool
    #: An Arrow table with a row for each ``lag`` tried: the log's ``links``; the mean number in a
    #: shuffle, ``chance``; and how many of the log's are clearly ``beyond_chance``.
    ladder: "pa.Table" = field(repr=False)


Lag: TypeAlias = Delta | LagSuggestion


def check_lag(lag: object) -> Duration:
    return parse_delta(lag.lag if isinstance(lag, LagSuggestion) else lag, "lag")


class _Trial(NamedTuple):
    lag: str
    links: int
    chance: float
    beyond_chance: int


def suggest_lag(
    backend: Backend,
    graph: Graph,
    *,
    layer: LayerName = "upper",
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> LagSuggestion:
    """Choose a lag for `links` and `groups`: one at which the log most clearly beats its shuffles.

    It tries a ladder of lags, from the resolution of the times up to a day. Of those that show
    nearly the most links beyond chance, it takes the nearest to five minutes.

    Args:
        graph: The graph.
        layer: As in `links`, like `seed`, `threads` and `progress`.

    Raises:
        InputError: If an argument is wrong.
    """
    study = Study.checked(backend, graph, Duration(Fraction(0), False), layer, threads)
    seeds = seeds_of(seed, _SHUFFLES if len(graph) < _MANY_EDGES else _FEWER_SHUFFLES, "test")
    lags, usual = ladder_of(contents_of(graph).timeline, main_span(study.edges))
    trials: list[_Trial] = []
    with reporting(progress, "choosing a lag") as report:
        for done, lag in enumerate(lags):
            step = within(report, (done / len(lags)) ** 2, ((done + 1) / len(lags)) ** 2)
            trials.append(_try(replace(study, lag=check_lag(lag)), lag, seeds, step))
            if trials[-1].chance > max(_FEW_LINKS, _MOST_LINKS_PER_EDGE * len(graph)):
                break
    most = max(trial.beyond_chance for trial in trials)
    good = (at for at, trial in enumerate(trials) if trial.beyond_chance >= _NEARLY * most)
    chosen = trials[min(good, key=lambda at: abs(at - usual))]
    columns = {"lag": arrow_texts(trial.lag for trial in trials)}
    for name in _Trial._fields[1:]:
        columns[name] = arrow_numbers(np.array([getattr(trial, name) for trial in trials]))
    reason, ladder = _reason(chosen, trials, lags[usual]), arrow_table(columns)
    if len(trials) < len(lags):
        reason += "; longer lags were not tried, since chance alone gives millions of links there"
    return LagSuggestion(lag=chosen.lag, reason=reason, beyond_chance=most > 0, ladder=ladder)


def _try(study: Study, lag: str, seeds: list[int], report: Report) -> _Trial:
    tally = study.tally(report, seeds)
    # Chance reaches what the shuffles did, and what one in all pairs of accounts would.
    pairs = max(1, study.account_count * (study.account_count - 1) // 2)
    by_chance = max(float(np.count_nonzero(tally.shuffled)), SURPRISE_STEPS * math.log(pairs))
    rare = math.ceil(by_chance + SURPRISE_STEPS * math.log(_MARGIN))
    found, sure = (int(tally.real[at : at + 1].sum()) for at in (tally.least_surprise(_FDR), rare))
    beyond = max(found if found >= _SEVERAL else 0, sure)
    return _Trial(lag, int(tally.real[0]), int(tally.shuffled[0]) / len(seeds), beyond)


def _reason(chosen: _Trial, trials: list[_Trial], usual: str) -> str:
    span = " to ".join(dict.fromkeys([trials[0].lag, trials[-1].lag]))
    tried = f"{plural(len(trials), 'lag')} tried ({span})"
    if not chosen.beyond_chance:
        return f"the default, since none of the {tried} is clearly beyond chance"
    best = max(trials, key=lambda trial: trial.beyond_chance)
    found = f"it shows {plural(chosen.beyond_chance, 'link')} clearly beyond chance"
    if best.beyond_chance == chosen.beyond_chance:
        return f"{found}, the most of the {tried}"
    why = "is the usual lag" if chosen.lag == usual else f"is nearer to the usual {usual}"
    return f"{found}, and {why}; the most of the {tried} is {best.beyond_chance:,}, at {best.lag}"
