"""Times and `delta` are exact, in whatever form they come."""

import math
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tbfc
from support.times import outcome
from tbfc import Graph, InputError, InputWarning
from tbfc._base.durations import parse_delta
from tbfc._input.columns.times.ticks import encode_times, one_by_one


def butterfly(times, **options):
    return Graph.from_arrays(list("uwuw"), list("vvxx"), times, **options)


def assert_span(times, enough, too_short, **options):
    graph = butterfly(times, **options)
    for back_end in (tbfc.reference, tbfc.fast):
        assert back_end.count(graph, enough).t0 == 1
        assert back_end.count(graph, too_short).total == 0


DAYS = ["2024-02-27", "2024-02-28", "2024-02-29", "2024-03-01"]
UNIX = [1_700_000_000 + 86400 * day for day in range(4)]
THREE_DAYS = {
    "dates as text": DAYS,
    "slashes": [day.replace("-", "/") for day in DAYS],
    "dates": [date.fromisoformat(day) for day in DAYS],
    "datetimes": [datetime.fromisoformat(day) for day in DAYS],
    "dates and datetimes": [date(2024, 2, 27), datetime(2024, 2, 28, 1), *DAYS[2:]],
    "offsets": [
        "2024-02-27T01:00+01",
        "2024-02-28T00:00Z",
        "2024-02-29 0:00 UTC",
        "2024-02-29T18:30-0530",
    ],
    "arrow dates": pa.array(DAYS).cast(pa.date32()),
    "elapsed": [timedelta(days=day) for day in range(4)],
    **{
        f"numpy {u}": np.array(DAYS, f"M8[{u}]")
        for u in ("D", "h", "m", "10s", "s", "ms", "us", "ns")
    },
    **{
        f"pandas {u}": pd.Series(pd.to_datetime(DAYS)).dt.as_unit(u)
        for u in ("s", "ms", "us", "ns")
    },
    "pandas with a zone": pd.Series(pd.to_datetime(DAYS)).dt.tz_localize("Asia/Tokyo"),
    "pandas objects": list(pd.to_datetime(DAYS)),
    **{f"unix 1e{n}": [time * 10**n for time in UNIX] for n in (0, 3, 6, 9)},
    "unix floats": np.array(UNIX) + 0.25,
    "unix text": [f" {time}.000 " for time in UNIX],
}


@pytest.mark.parametrize("name", THREE_DAYS)
def test_a_span_of_exactly_three_days(name):
    assert_span(THREE_DAYS[name], "3d", "2d 23h 59min 59.999999999s")


@pytest.mark.parametrize("convert", [float, str, Decimal, np.float32])
def test_decimals_are_compared_exactly(convert):
    # In floats, 0.4 - 0.1 > 0.3.
    assert_span(
        [convert(text) for text in ("0.1", "0.2", "0.3", "0.4")], 0.3, "0.29999999999999999999"
    )


def test_nanoseconds_count():
    times = [pd.Timestamp("2024-01-01") + pd.Timedelta(n, "ns") for n in range(4)]
    for column in (times, pd.Series(times), [time.isoformat() for time in times]):
        assert_span(column, pd.Timedelta(3, "ns"), np.timedelta64(2, "ns"))


def test_times_beyond_64_bits():
    assert_span([-(10**30), 0, Decimal("1e-30"), 10**30], 2 * 10**30, 2 * 10**30 - 1)


def test_a_change_of_offset_is_real_time():
    summer, winter = timezone(timedelta(hours=2)), timezone(timedelta(hours=1))
    clock = [(10, summer), (50, summer), (5, winter), (10, winter)]
    assert_span([datetime(2024, 10, 27, 2, m, tzinfo=zone) for m, zone in clock], "1h", 3599)


def test_a_given_unit_beats_the_size_of_the_values():
    assert_span(UNIX, "259.2s", "259s", time_unit="ms")
    assert_span(UNIX, 259_200, 259_199, time_unit="ms")


def test_a_duration_needs_the_unit_of_plain_numbers():
    with pytest.raises(InputError, match=r"unknown unit: give time_unit \(--time-unit\)"):
        tbfc.count(butterfly([1, 2, 3, 4]), "1d")


def test_a_unit_for_datetimes_is_not_ignored_in_silence():
    with pytest.warns(InputWarning, match="time unit 'ms' has no effect"):
        butterfly(DAYS, time_unit="ms")


@pytest.mark.parametrize(
    ("delta", "seconds"),
    [
        ("90s", 90),
        ("15min", 900),
        (" 6 H ", 21600),
        ("2 weeks", 1209600),
        ("1.5d", 129600),
        ("1h30min", 5400),
        ("250ms", Fraction(1, 4)),
        ("1\N{MICRO SIGN}s", Fraction(1, 10**6)),
        (timedelta(days=1, microseconds=1), 86400 + Fraction(1, 10**6)),
        (np.timedelta64(2, "W"), 1209600),
    ],
)
def test_durations(delta, seconds):
    assert (parse_delta(delta).amount, parse_delta(delta).in_seconds) == (seconds, True)


@pytest.mark.parametrize("delta", [math.inf, "inf", Decimal("Infinity"), 10**400])
def test_no_limit(delta):
    assert tbfc.count(butterfly([-(2**63), 0, 1, 2**63 - 1]), delta).t0 == 1


SPELLINGS = [
    r"-{0,2}[0-9]{1,20}",
    r"[+-]?[0-9]{0,19}(\.[0-9]{0,12})?([eE][+-]?[0-9]{1,2})?",
    r"-?[019]{1,4}([,.][05]{1,4})?",
    r"(0000|0001|1677|1969|2024|2262|9999)-(02|12|13)-(01|29|30)",
    r"(1677|1969|2024|2262)-02-28[T ](00|23|24)(:(00|59)(:(00|59|60)(\.[0-9]{1,10})?)?)?",
    r"(0001|2024|9999)-(01-01|12-31)T(00|23):30:00(Z|[+-](01|23|24)(:?(30|60))?)?",
]
ODD_TEXT = st.sampled_from(["", " 7", "NA", "0x1F", "1_0", "inf", "\N{ARABIC-INDIC DIGIT ONE}"])


@pytest.mark.parametrize("pattern", SPELLINGS)
@given(data=st.data())
def test_whole_columns_of_text_are_read_like_single_values(pattern, data):
    values = data.draw(st.lists(st.from_regex(pattern, fullmatch=True), min_size=1, max_size=3))
    values += data.draw(st.lists(ODD_TEXT | st.none(), max_size=1))
    column = pa.chunked_array([values], pa.string())
    assert outcome(encode_times, column) == outcome(one_by_one, values)


@given(st.lists(st.floats(allow_infinity=False) | st.floats(0, 2e9).map(lambda t: round(t, 3))))
def test_whole_columns_of_floats_are_read_like_single_values(values):
    column = pa.chunked_array([values], pa.float64())
    assert outcome(encode_times, column) == outcome(one_by_one, values)


@pytest.mark.filterwarnings("ignore:times such as")
def test_one_odd_value_does_not_make_unix_times_of_packed_dates():
    def graph_of(times):
        return tbfc.Graph.from_edges([("ann", "tea", time) for time in times])

    with pytest.raises(tbfc.InputError, match="numbers of unknown unit"):
        tbfc.count(graph_of([2024030110, 2024030111, 2024030112, 2024030199]), "1d")
    assert tbfc.count(graph_of([2024030110, 2024030197, 2024030198, 2024030199]), "1d").total == 0
