"""Zones by abbreviation and by name, ``time_zone``, and other spellings of raw exports."""

import warnings
from datetime import datetime, timedelta, timezone
from functools import partial
from zoneinfo import ZoneInfo

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tbfc
from support.graphs import edges_of
from support.times import outcome
from tbfc import Graph, InputError, InputWarning
from tbfc._base import interrupts
from tbfc._input.columns.times import ticks
from tbfc._input.columns.times.offsets import AmbiguousZoneError
from tbfc._input.columns.times.spellings import AmbiguousTimeError, Spelling
from tbfc._input.columns.times.values import parse_time

PARIS = {"time_zone": "Europe/Paris"}


def times_of(values, **options):
    graph = Graph.from_arrays(range(len(values)), range(len(values)), values, **options)
    return [edge[2] for _, edge in sorted(edges_of(graph).items())]


@pytest.mark.parametrize(
    ("text", "zone", "utc"),
    [
        ("2024-03-19 10:00:00 EDT", None, "2024-03-19T14:00:00Z"),
        ("2024-07-19 10:00 EST", None, "2024-07-19T15:00:00Z"),
        ("3/19/2024 1:00 PM PST", None, "2024-03-19T21:00:00Z"),
        ("19.07.2024 10:00 (CEST)", None, "2024-07-19T08:00:00Z"),
        ("2024-03-19 10:00:00.25JST", None, "2024-03-19T01:00:00.25Z"),
        ("2012-03-19 10:00 MSK", None, "2012-03-19T06:00:00Z"),
        ("2015-03-19 10:00 MSK", None, "2015-03-19T07:00:00Z"),
        ("2024-03-19 10:00 SGT", None, "2024-03-19T02:00:00Z"),
        ("2024-07-19 10:00 ET", None, "2024-07-19T14:00:00Z"),
        ("Sun Mar 31 14:05:00 EDT 2024", None, "2024-03-31T18:05:00Z"),
        ("Sun Mar 31 02:05:00 PM AEDT 2024", None, "2024-03-31T03:05:00Z"),
        ("Sun 31 Mar 14:05:00 BST 2024", "Europe/London", "2024-03-31T13:05:00Z"),
        ("2024-03-19 10:00 BST", "Asia/Dhaka", "2024-03-19T04:00:00Z"),
        ("2024-11-03 01:30 CDT", "America/Chicago", "2024-11-03T06:30:00Z"),
        ("2024-11-03 01:30 CST", "America/Chicago", "2024-11-03T07:30:00Z"),
        ("2024-03-19 10:00 CST", "Asia/Shanghai", "2024-03-19T02:00:00Z"),
        ("2024-03-19 10:00 IST", "+05:30", "2024-03-19T04:30:00Z"),
        ("2024-03-19 10:00 PST", "Asia/Manila", "2024-03-19T02:00:00Z"),
        ("2024-03-19 10:00 EDT", "America/Chicago", "2024-03-19T14:00:00Z"),
        ("2024-10-27T02:30+01:00[Europe/Paris]", None, "2024-10-27T01:30:00Z"),
        ("2024-07-19T10:00Z[UTC][u-ca=gregory]", None, "2024-07-19T10:00:00Z"),
        ("2024-07-19T10:00[Europe/Paris]", "Asia/Tokyo", "2024-07-19T08:00:00Z"),
        ("2024-07-19 10:00:00 America/New_York", None, "2024-07-19T14:00:00Z"),
        ("2024-07-19 10:00", "UTC-3", "2024-07-19T13:00:00Z"),
        ("[19/Mar/2024:13:16:40 +0100]", None, "2024-03-19T12:16:40Z"),
        ("[Tue Mar 19 13:16:40.5 2024]", None, "2024-03-19T13:16:40.5"),
        ("03/19/2024 13:16:40 PM", None, "2024-03-19T13:16:40"),
        ("03/19/2024 00:10 AM", None, "2024-03-19T00:10:00"),
    ],
)
def test_spellings_are_read_as_whole_columns_and_alone(text, zone, utc, monkeypatch):
    stream = tbfc.Stream(1, time_zone=zone, time_format="day-first" if "." in text[:3] else None)
    if "/2024 " not in text:
        stream.insert([("a", "b", text)])
        assert f"times {utc} to" in repr(stream)
    monkeypatch.delattr(ticks, "one_by_one")
    assert times_of([text], time_zone=zone) == [utc]


@pytest.mark.parametrize(
    ("text", "pattern", "utc"),
    [
        ("SAT 19 OCT 2024 EDT 10h", "%a %d %b %Y %Z %Hh", "2024-10-19T14:00:00Z"),
        ("2024-19-03 10:00 UTC", "%Y-%d-%m %H:%M %Z", "2024-03-19T10:00:00Z"),
        ("2024-19-03 10 CST +0800", "%Y-%d-%m %H %Z %z", "2024-03-19T02:00:00Z"),
        ("00.00.00", "%H.%M.%S", "1900-01-01T00:00:00"),
    ],
)
def test_patterns(text, pattern, utc):
    assert times_of([text], time_format=pattern) == [utc]


@pytest.mark.parametrize(
    ("name", "zone"),
    [
        *((name, None) for name in ("CST", "IST", "BST", "AST", "VET")),
        *(("CST", zone) for zone in ("UTC", "America/New_York", "+01:00")),
        ("BST", "Europe/Paris"),
    ],
)
def test_a_zone_in_doubt_is_refused(name, zone):
    values = ["2024-01-19 10:00 EST", f"2024-01-19 10:00 {name}"]
    with pytest.raises(AmbiguousTimeError, match=r"time_zone \(--time-zone\)") as caught:
        ticks.encode_times(pa.chunked_array([values]), Spelling(zone=zone))
    assert (caught.value.row, caught.value.examples) == (1, ())
    with pytest.raises(AmbiguousZoneError):
        parse_time(values[1], None, zone)


def test_a_zone_in_doubt_is_no_bad_row():
    frame = {"user": [1, 2], "item": [1, 2], "time": ["soon", "2024-03-19 10:00 CST"]}
    with pytest.raises(InputError, match=r"row 1: .*CST names several zones"):
        Graph.from_frame(frame, bad_rows="skip")
    with pytest.warns(InputWarning, match="skipped 1 row that could not be read"):
        assert len(Graph.from_frame(frame, bad_rows="skip", time_zone="America/Chicago")) == 1


def test_a_column_in_doubt_is_still_the_time():
    frame = {"x": ["2024-03-19 10:00 CST"], "y": ["ann"], "z": ["tea"]}
    assert "2024-03-19T02:00:00Z" in repr(Graph.from_frame(frame, time_zone="Asia/Shanghai"))


@pytest.mark.parametrize("zone", ["Europe/Paris", "Australia/Lord_Howe", "America/St_Johns"])
@pytest.mark.parametrize("form", [list, pa.array, lambda walls: list(map(str, walls))])
def test_a_year_of_wall_times(zone, form):
    start = datetime(2010, 1, 1, tzinfo=timezone.utc)
    moments = [(start + timedelta(minutes=431 * n)).astimezone(ZoneInfo(zone)) for n in range(1200)]
    moments = [t for t in moments if t.replace(fold=1 - t.fold).utcoffset() == t.utcoffset()]
    column = form([moment.replace(tzinfo=None) for moment in moments])
    column = column if isinstance(column, list) else pa.chunked_array([column])
    _, found = outcome(partial(ticks.encode_times, spelling=Spelling(zone=zone)), column)
    assert found == [moment.timestamp() for moment in moments]


@pytest.mark.parametrize("many_rows", [1, 100])
@pytest.mark.parametrize(
    ("wall", "words", "utc"),
    [("2024-10-27 02:30", "occur twice", "00:30"), ("2024-03-31 02:30", "never occur", "01:30")],
)
def test_a_wall_time_in_doubt_is_warned_of(wall, words, utc, many_rows, monkeypatch):
    monkeypatch.setattr(interrupts, "_MANY_ROWS", many_rows)
    for text, options in ((wall, PARIS), (f"{wall}[Europe/Paris]", {})):
        with pytest.warns(InputWarning, match=f"on {wall[:10]} in Europe/Paris {words}") as caught:
            assert times_of([text], **options) == [f"{wall[:10]}T{utc}:00Z"]
        assert [warning.filename for warning in caught] == [__file__]


def test_gaps_and_bounds_are_in_the_zone():
    walls = ["01:40", "01:50", "03:00", "03:10"]
    edges = [(n % 2, n // 2, f"2024-03-31 {wall}") for n, wall in enumerate(walls)]
    graph = Graph.from_edges(edges, **PARIS)
    assert [tbfc.count(graph, delta).total for delta in ("29min", "30min")] == [0, 1]
    for since, left in (("2024-03-31 01:40", 1), ("2024-03-31 01:41", 0)):
        assert len(list(tbfc.butterflies(graph, "1h", since=since))) == left
    stream = tbfc.Stream("30min", **PARIS)
    stream.insert(edges)
    assert (stream.counts.total, stream.expire(before="2024-03-31 03:00")) == (1, 2)


def test_a_zone_that_is_wrong_or_idle():
    with pytest.warns(InputWarning, match="time zone 'Europe/Paris' has no effect"):
        times_of([1], **PARIS)
    for zone in ("Paris", "Europe", "+24:00", "", 1, ["UTC"]):
        with pytest.raises(InputError, match="unknown time zone"):
            times_of([1], time_zone=zone)


@pytest.mark.parametrize("time_format", [None, "%Y-%m-%d %H:%M"])
def test_zero_dates_and_errors_are_missing(time_format):
    absent = [
        "0000-00-00",
        "0000/00/00 00:00:00",
        "0000-00-00T00:00:00Z",
        "00.00.0000",
        "#REF!",
        "-",
    ]
    with pytest.warns(InputWarning, match="skipped 6 rows"):
        times = times_of([*absent, "2024-03-19 10:00"], time_format=time_format)
    assert times == ["2024-03-19T10:00:00"]


SPELLINGS = (
    r"\[?(2024-10-27|31/03/2024|01/02/2024|0000-00-00|0001-01-01) (01:59|02:30|13:00 [AP]M)"
    r"(| EDT| CST| GMT|\+01:00|\+01:00\[UTC\]|\[Europe/Paris\]| Asia/Nowhere)\]?"
)


@given(
    st.lists(st.from_regex(SPELLINGS, fullmatch=True) | st.none(), max_size=3),
    st.sampled_from([None, "Europe/Paris", "America/Chicago"]),
)
def test_whole_columns_are_read_like_single_values(values, zone):
    def read(encode, column):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = outcome(partial(encode, spelling=Spelling(zone=zone)), column)
        return found, [str(warning.message) for warning in caught]

    column = pa.chunked_array([values], pa.string())
    assert read(ticks.encode_times, column) == read(ticks.one_by_one, values)
