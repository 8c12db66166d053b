"""`suggest_lag` follows the data, in whatever unit its times are."""

from decimal import Decimal

import pytest

import tbfc
from support.links import DAY, background, graph_of, ring


def suggestion_for(edges, **options):
    return tbfc.suggest_lag(graph_of(edges, **options), seed=1)


@pytest.mark.parametrize(("delay", "lags"), [(60, ["5min"]), (3 * 3600, ["2h", "6h"])])
def test_the_lag_spans_the_delays(delay, lags):
    suggestion = suggestion_for(background(1) + ring("abcdef", 1, delay))
    assert suggestion.lag in lags
    assert suggestion.beyond_chance
    rows = {row["lag"]: row for row in suggestion.ladder.to_pylist()}
    assert list(rows) == ["1s", "10s", "1min", "5min", "30min", "2h", "6h", "1d"]
    found = rows[suggestion.lag]["beyond_chance"]
    assert found >= 15
    assert f"{found} links clearly beyond chance" in suggestion.reason
    assert found >= 0.8 * max(row["beyond_chance"] for row in rows.values())
    graph = graph_of(background(1) + ring("abcdef", 1, delay))
    assert rows["6h"]["links"] == len(tbfc.links(graph, "6h", shuffles=0))


def test_quick_rings_do_not_hide_a_slow_one():
    quick = [edge for n in range(3) for edge in ring([f"{n}{m}" for m in "abcd"], n, 2, items=40)]
    assert suggestion_for(background(1) + quick + ring("abcdef", 9, 3000)).lag in ("30min", "2h")


def test_a_busy_log_gets_a_short_lag():
    quick = [(u, v, Decimal(t) / 1000) for u, v, t in background(1) + ring("abcdef", 1)]
    assert suggestion_for(quick).lag == "10s"


def test_where_nothing_stands_out_it_says_so():
    suggestion = suggestion_for(background(1))
    assert (suggestion.lag, suggestion.beyond_chance) == ("5min", False)
    assert "the default, since none of the 8 lags" in suggestion.reason


def test_times_of_unknown_unit_get_a_bare_number():
    edges = background(1) + ring("abcdef", 1)
    suggestion = suggestion_for(edges, time_unit=None)
    assert suggestion.lag == "300"
    assert len(tbfc.groups(graph_of(edges, time_unit=None), suggestion, seed=1)) == 1


@pytest.mark.parametrize("stray", [-(10**9), 10**12])
def test_one_stray_time_changes_no_lag(stray):
    edges = [*background(1), *ring("abcdef", 1), ("u1", "i1", stray)]
    assert suggestion_for(edges, time_unit=None).lag == "300"


def test_times_by_the_day_try_the_same_day_and_several():
    edges = [(u, v, 10 * t // DAY * DAY) for u, v, t in background(1) + ring("abcdef", 1, delay=0)]
    suggestion = suggestion_for(edges)
    assert suggestion.ladder["lag"].to_pylist() == ["0s", "1d", "3d", "7d"]
    assert (suggestion.lag, suggestion.beyond_chance) == ("0s", True)


@pytest.mark.parametrize("unit", [None, "s"])
@pytest.mark.parametrize("times", [[5], [5, 5], [1, 2], [0, Decimal("1e-300")], [0, 1, 10**300]])
def test_any_times_get_a_lag_that_can_be_used(times, unit):
    graph = graph_of([(row, 0, time) for row, time in enumerate(times)], time_unit=unit)
    assert len(tbfc.links(graph, tbfc.suggest_lag(graph))) == 0
