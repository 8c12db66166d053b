"""A time in several columns is joined where it is named, and guessed where there is no doubt."""

import io
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tbfc
from support.graphs import edges_of
from support.saving import as_xlsx
from tbfc import Graph, InputError, InputWarning
from tbfc._input.columns.choosing.choose import choose_columns
from tbfc._input.options import Options

WHEN = "2024-03-19T13:16:40"
DAY, CLOCK = date(2024, 3, 19), time(13, 16, 40)
SINCE_MIDNIGHT = timedelta(hours=13, minutes=16, seconds=40)


def time_in(graph):
    upper, lower, when = edges_of(graph)[0]
    assert (upper, lower) == ("a", "b")
    return when


def time_of(header, values, **options):
    top = f"user,item,{header}\n" if header else ""
    return time_in(tbfc.read(io.StringIO(f"{top}a,b,{values}\n"), **options))


def same_as(whole):
    return time_of("time", whole)


@pytest.mark.parametrize(
    ("header", "values", "whole"),
    [
        ("date,time", "2024-03-19,13:16:40", WHEN),
        ("", "13:16:40,2024-03-19", WHEN),
        ("Datum,Uhrzeit", "19.03.2024,13:16:40", WHEN),
        ("Order Date,Order Time", "3/19/24,1:16:40 PM", WHEN),
        ("date,time", "3/19/2024 12:00:00 AM,1899-12-30 13:16:40", WHEN),
        ("date,time", "19 Mar 2024,3:16:40.25", "2024-03-19T03:16:40.25"),
        ("date,time,timezone", "2024-03-19,13:16:40,+0100", WHEN + "+01:00"),
        ("date,time,tz", "2024-03-19,13:16:40,Europe/Paris", WHEN + "+01:00"),
        ("date,time", "2024-03-19T00:00:00Z,13:16:40", WHEN + "Z"),
        ("date,hour", "2024-03-19,7", "2024-03-19T07:00"),
        ("day,hour,minute", "2024-03-19,7,5", "2024-03-19T07:05"),
        ("year,month,day", "2024,3,9", "2024-03-09"),
        ("Day,Month,Year", "9,March,24", "2024-03-09"),
        ("month,day,year,time", "3,4,2024,13:16", "2024-03-04T13:16"),
        ("year,month,day,hour,min,sec", "2024.0,3.0,9.0,1.0,6.0,4.5", "2024-03-09T01:06:04.5"),
    ],
)
def test_parts_named_or_guessed(header, values, whole):
    positions = list(range(2, 3 + values.count(",")))
    for given in (None, header or None, positions):
        assert time_of(header, values, time=given) == same_as(whole)


@pytest.mark.parametrize(
    ("values", "time_format", "whole"),
    [
        ("2024,3,19,13,16,40", None, WHEN),
        ("19,3,2024,13:16:40", None, WHEN),
        ("20240319,131640", None, WHEN),
        ("2024-03-19,1:16:40,PM", None, WHEN),
        (f"{WHEN},UTC", None, WHEN + "Z"),
        ("4/3/2024,13:16", "day-first", "2024-03-04T13:16"),
        ("2024,79,13.16", "%Y %j %H.%M", "2024-03-19T13:16"),
        ("20240319,1316", "%Y%m%d %H%M%S", "2024-03-19T00:13:16"),
    ],
)
def test_parts_by_position(values, time_format, whole):
    parts = list(range(2, 3 + values.count(",")))
    assert time_of("", values, time=parts, time_format=time_format) == same_as(whole)


@pytest.mark.parametrize("day", [DAY, datetime(2024, 3, 19), "2024-03-19"])
@pytest.mark.parametrize("clock", [CLOCK, SINCE_MIDNIGHT, "13:16:40"])
@pytest.mark.parametrize("kind", [dict, pa.table, pd.DataFrame, pl.DataFrame])
def test_typed_parts_with_gaps(day, clock, kind):
    columns = {"date": [day, None, day], "user": [*"aaa"], "item": [*"bbb"]}
    frame = kind({**columns, "time": [clock, clock, None]})
    for given in (None, ["date", "time"]):
        with pytest.warns(InputWarning, match="skipped 2 rows"):
            assert time_in(Graph.from_frame(frame, time=given)) == WHEN


def test_numbers_with_gaps():
    frame = pd.DataFrame({"year": [2024, None], "month": [3, 3], "day": [19, None]})
    with pytest.warns(InputWarning, match="skipped 1 row"):
        assert time_in(Graph.from_frame(frame.assign(user="a", item="b"))) == "2024-03-19T00:00:00"


def test_the_offset_at_midnight_is_not_that_of_the_day():
    midnight = datetime(2024, 3, 31, tzinfo=ZoneInfo("Europe/Paris"))
    columns = {"user": ["a"], "item": ["b"], "date": [midnight], "time": [CLOCK]}
    for frame in (pa.table(columns), columns):
        graph = Graph.from_frame(frame, time=["date", "time"])
        assert time_in(graph) == same_as("2024-03-31T13:16:40+02:00")


def test_one_part_alone():
    assert time_of("date,time", "2024-03-19,13:16", time="date") == "2024-03-19T00:00:00"
    with pytest.raises(InputError, match=r"only a time of day; .* --time date,time"):
        time_of("date,time", "2024-03-19,13:16", upper=0, lower=1, time="time")


def test_a_workbook(write):
    path = write(as_xlsx(A=[["user", "item", "date", "time"], ["a", "b", DAY, CLOCK]]))
    assert time_in(tbfc.read(path)) == WHEN


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("date,time,posted", f"2024-03-19,13:16:40,{WHEN}"),
        ("date,time,timestamp", "2024-03-19,13:16:40,1710854200"),
        ("date,start,end", "2024-03-19,13:16:40,14:00:00"),
        ("signup_date,click_time", "2024-03-19,13:16:40"),
        ("date,x", "2024-03-19,3:45"),
        ("year,month,day,dep_time", "2024,3,19,517"),
        ("date,time,tz", "2024-03-19,13:16,EST\na,b,2024-03-19,13:16,EDT"),
    ],
)
def test_parts_in_doubt(header, values):
    with pytest.raises(InputError, match=r"name time \(--time\)"):
        time_of(header, values, upper=0, lower=1)


@pytest.mark.parametrize(
    ("header", "values"),
    [("date,duration", "10:15:00"), ("date,x", "45:10"), ("date,kind,x", "song,3:45")],
)
def test_a_length_of_time_is_no_time_of_day(header, values):
    assert time_of(header, f"2024-03-19,{values}", upper=0, lower=1) == "2024-03-19T00:00:00"


@pytest.mark.parametrize(
    ("header", "values", "given", "message"),
    [
        ("date,time", "2024-03-19,13:16", "time", "only times of day, .* --time date,time"),
        ("time", "13:16", None, "'time' holds only times of day"),
        ("date,minute", "2024-03-19,16", "date,minute", "its hour in the place of 'minute'"),
        ("year,month", "2024,3", "year,month", "cannot read|needs its"),
        ("date,time", "2024-03-19 05:00,13:16", "date,time", "line 2: cannot read the time"),
        ("year,month,day", "2024,2,30", None, "line 2: cannot read the time '2024-02-30'"),
        ("x,y,z", "3,4,2024", "x,y,z", "the day or the month may come first"),
        ("date,time,tz", "2024-03-19,13:16,-300", "date,time,tz", "may be in minutes"),
    ],
)
def test_parts_that_make_no_time(header, values, given, message):
    with pytest.raises(InputError, match=message):
        time_of(header, values, time=given)


def time_under(folder, **own):
    partitions = tuple(tuple(step.split("=")) for step in folder.split("/"))
    header, row = ["user", "item", *own], ["a", "b", *own.values()]
    return choose_columns(header, len(header), [row], Options(partitions=partitions)).names.time


@pytest.mark.parametrize(
    ("folder", "own", "chosen"),
    [
        ("date=2024-03-19", {"time": "13:16:40"}, ("date", "time")),
        ("date=2024-03-19", {"hour": "13"}, ("date", "hour")),
        ("year=2024/month=03/day=19", {}, ("year", "month", "day")),
        ("year=2024/month=3", {"day": "19"}, ("year", "month", "day")),
        ("date=2024-03-19", {"ts": "1710854200"}, "ts"),
    ],
)
def test_parts_in_the_path(folder, own, chosen):
    assert time_under(folder, **own) == chosen


def test_minutes_under_a_date_are_not_the_time():
    with pytest.raises(InputError, match=r"may be in the path: name time \(--time\)"):
        time_under("date=2024-03-19", minute="796")
