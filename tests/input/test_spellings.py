"""Regional spellings of times are settled over the whole column, or refused."""

import io
import re

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.graphs import edges_of
from support.times import outcome
from tbfc import Graph, InputError
from tbfc._input.columns.skipping import readable_times
from tbfc._input.columns.times.ticks import encode_times, one_by_one
from tbfc._input.options import Options
from tbfc._input.reader import read_live


def times_of(values, **options):
    graph = Graph.from_edges([("u", "v", value) for value in values], **options)
    return [edge[2] for _, edge in sorted(edges_of(graph).items())]


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("31/03/2024", "2024-03-31T00:00:00"),
        ("3/31/24 12:05 AM", "2024-03-31T00:05:00"),
        ("3-31-1999, 12:05:09 p.m.", "1999-03-31T12:05:09"),
        ("31. 3. 2024 14:05:09,5", "2024-03-31T14:05:09.5"),
        ("05/05/2024", "2024-05-05T00:00:00"),
        ("2024.03.31 2:05pm", "2024-03-31T14:05:00"),
        ("2024\u5e743\u670831\u65e5 14:05", "2024-03-31T14:05:00"),
        ("31-MAR-99", "1999-03-31T00:00:00"),
        ("Sunday, March 31st, 2024 at 2:05 PM", "2024-03-31T14:05:00"),
        ("Sun, 31 Mar 2024 14:05:00 GMT", "2024-03-31T14:05:00Z"),
        ("Sun Mar  3 14:05:00 2024 +0200", "2024-03-03T12:05:00Z"),
        ("Sun Mar 31 2024 14:05:00 GMT+0530 (India Standard Time)", "2024-03-31T08:35:00Z"),
        ("2024-03-31 14:05:00 -0700 PDT", "2024-03-31T21:05:00Z"),
        ("20240331T140500Z", "2024-03-31T14:05:00Z"),
        ("1,5", "1.5"),
        ("1.234,5", "1234.5"),
        ("1 234 567", "1234567"),
        ("1,234,567.5", "1234567.5"),
    ],
)
def test_one_value(text, time):
    assert times_of([text]) == [time]


def test_one_value_settles_the_column():
    assert times_of(["01/02/2024", "13/02/2024"])[0] == "2024-02-01T00:00:00"
    assert times_of(["01/02/2024", "02/13/2024"])[0] == "2024-01-02T00:00:00"
    assert times_of(["1,234", "1,23"]) == ["1.234", "1.23"]
    assert times_of(["1,234", "1,000,000"]) == ["1234", "1000000"]
    assert times_of(["1.234", "1.000.000"]) == ["1234", "1000000"]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (
            ["", "01/02/2024"],
            "row 1: in the time '01/02/2024', the day or the month may come first",
        ),
        (["13/01/2024", "01/13/2024"], "row 1: cannot read the time '01/13/2024': month must be"),
        (["24-01-30", "24-01-31"], "the year may come first or last"),
        (["1,234", "5"], "give time_format (--time-format) as decimal-comma or decimal-point"),
        (["1,5", "2.5"], "row 1: cannot read the time '2.5': the column has decimal commas"),
        (["30/02/2024"], "cannot read the time '30/02/2024'"),
        (["2024-03-31 14:05 sharp"], "time_format (--time-format) can describe"),
        (["2024-03-31 14:05 AM"], "cannot read the time"),
    ],
)
def test_doubt_is_refused(values, message):
    with pytest.raises(InputError, match=re.escape(message)):
        times_of(values)


@pytest.mark.parametrize(
    ("value", "time_format", "time"),
    [
        ("01/02/2024", "day-first", "2024-02-01T00:00:00"),
        ("01/02/2024", "month-first", "2024-01-02T00:00:00"),
        ("1.234", "decimal-comma", "1234"),
        ("1,234", "decimal-comma", "1.234"),
        ("1,234", "decimal-point", "1234"),
        ("2024-01-02", "%Y-%d-%m", "2024-02-01T00:00:00"),
        ("24-01-02 10h+0100", "%y-%m-%d %Hh%z", "2024-01-02T09:00:00Z"),
        (20240102, "%Y%m%d", "2024-01-02T00:00:00"),
        (20240102.0, "%Y%m%d", "2024-01-02T00:00:00"),
    ],
)
def test_time_format(value, time_format, time):
    assert times_of([value], time_format=time_format) == [time]


def test_a_part_of_a_column_settles_nothing():
    def read(**given):
        (table,) = read_live(io.BytesIO(b"a,b,13/01/1970\n"), options := Options(**given))
        return outcome(lambda t: readable_times(t.time, options, whole_column=False)[0], table)

    assert read(time_format="day-first")[1] == [12 * 86400]
    assert "give time_format" in read()[1]


CLOCK = r"( (0|12|13|24):(05|60)(:09(\.5)?)?( [AP]M)?( ?(Z|\+0130|-24))?)?"


@pytest.mark.parametrize(
    "date", [r"(1|02|13|30)/(1|02|13)/(24|1600|2024)", r"(1|30) (Feb|May|Mai) 2024", "2024/1/2"]
)
@settings(max_examples=settings.default.max_examples // 3)
@given(data=st.data())
def test_whole_columns_are_read_like_single_values(date, data):
    values = data.draw(
        st.lists(st.from_regex(date + CLOCK, fullmatch=True) | st.none(), max_size=3)
    )
    column = pa.chunked_array([values], pa.string())
    assert outcome(encode_times, column) == outcome(one_by_one, values)
