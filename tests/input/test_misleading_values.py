"""Times in two units, dates that look like numbers, and labels that are not what they seem."""

import random
import warnings
from datetime import datetime, timedelta

import pyarrow as pa
import pytest

import tbfc
from tbfc import Graph, InputError, InputWarning
from tbfc._base.packed_dates import packed_date_in
from tbfc._input.columns.table import Origin, Table
from tbfc._input.options import Options
from tbfc._input.pieces.summaries import combine, summarise

UNIX = [1_710_854_200 + 600 * n for n in range(14)]


def edges(times):
    return [(n % 2, n // 2 % 2, time) for n, time in enumerate(times)]


def as_graph(times, **options):
    return Graph.from_edges(edges(times), **options)


def as_stream(times, **options):
    stream = tbfc.Stream(1, **options)
    for edge in edges(times):
        stream.insert([edge])


def as_pieces(times, **options):
    given, halves = Options(**options), (times[: len(times) // 2], times[len(times) // 2 :])
    pieces = [summarise(Table(half, half, half), given, seed=0) for half in halves]
    combine(pieces, given, Origin())


def said(read, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read(*arguments, **options)
    return [str(warning.message) for warning in caught]


each_way = pytest.mark.parametrize("read", [as_graph, as_stream, as_pieces])


@each_way
@pytest.mark.parametrize("unit", [None, "s", "ms"])
@pytest.mark.parametrize(
    ("times", "name"),
    [
        ([*UNIX, UNIX[-1] * 1000], "milliseconds"),
        ([0, -1, *(time * 10**6 for time in UNIX), UNIX[0]], "microseconds"),
        ([f"{UNIX[0]}.5", str(UNIX[1] * 10**9)], "nanoseconds"),
    ],
)
def test_two_units_are_refused(read, unit, times, name):
    with pytest.raises(InputError, match=f"mix Unix time in seconds .* and {name}"):
        read(times, time_unit=unit)


def test_a_sample_does_not_miss_one_time_in_another_unit():
    with pytest.raises(InputError, match="mix Unix time"):
        as_pieces([0, UNIX[0], *range(UNIX[0] * 1000, UNIX[0] * 1000 + 50_000)])


@each_way
def test_a_likely_mix_is_warned_of(read):
    (message,) = said(read, [9_999_999_999, *UNIX, *(time * 1000 for time in UNIX)])
    assert "seem to mix Unix time in seconds" in message


@each_way
@pytest.mark.parametrize(
    "times",
    [
        [0, *UNIX, 9_999_999_999],
        [10**power for power in range(19)],
        [1000**power for power in range(7)],
        list(range(10**9, 4 * 10**12, 10**10)),
        sorted(random.Random(0).sample(range(10**13), 500)),
        list(range(19_000_000, 21_000_000, 9973)),
    ],
)
def test_counters_and_stray_values_pass(read, times):
    assert said(read, times) == []


@pytest.mark.parametrize("form", [str, lambda text: float(text) if "." in text else int(text)])
@pytest.mark.parametrize(
    ("pattern", "width", "step"),
    [
        ("%Y%m%d", 8, timedelta(days=1)),
        ("%Y%m%d%H", 10, timedelta(hours=1)),
        ("%Y%m%d%H%M", 12, timedelta(minutes=1)),
        ("%y%m%d%H%M%S", 12, timedelta(seconds=1)),
        ("%Y%m%d%H%M%S", 14, timedelta(seconds=1)),
        ("%Y%m%d%H%M%S%f", 17, timedelta(seconds=0.5)),
        ("%Y%m%d%H%M%S%f", 20, timedelta(seconds=0.5)),
        ("%Y%m%d%H%M%S.%f", 18, timedelta(seconds=0.5)),
    ],
)
def test_the_pattern_for_packed_dates_reads_them(form, pattern, width, step):
    moments = (datetime(2024, 4, 1) + step * n for n in range(-2, 2))
    times = [form(moment.strftime(pattern)[:width]) for moment in moments]
    for read in (as_graph, as_stream, as_pieces):
        (message,) = said(read, [form("0"), *times], time_unit="s")
        assert "give time_format (--time-format) as " in message
    with pytest.warns(InputWarning), pytest.raises(InputError) as refusal:
        tbfc.count(as_graph(times), "1h")
    assert str(refusal.value).endswith(f"as {pattern}")
    assert "time_unit" not in str(refusal.value)
    for column in (times, pa.array(times) if width < 20 else times):
        graph = Graph.from_arrays([0, 1, 0, 1], [0, 0, 1, 1], column, time_format=pattern)
        assert [tbfc.count(graph, step * n).total for n in (2, 3)] == [0, 1]


def test_a_packed_date_must_fill_its_pattern():
    with pytest.raises(InputError, match=r"row 1: .* does not fit the format"):
        as_graph([20240319131640, 202403191316], time_format="%Y%m%d%H%M%S")


@pytest.mark.parametrize("command", [["info"], ["links"], ["stream", "--delta=1", "--window=4"]])
def test_no_command_suggests_a_unit_for_packed_dates(run, tmp_path, command):
    rows = (f"u{n % 2},i{n // 2 % 2},{20240319131640 + n}" for n in range(14))
    (path := tmp_path / "packed.csv").write_text("\n".join(["user,item,time", *rows]))
    status, out, err = run(*command, path)
    assert (status, err.count("as %Y%m%d%H%M%S")) == (0, 1)
    assert "--time-unit" not in out + err


def test_pieces_pass_on_a_wall_time_in_doubt():
    (message,) = said(as_pieces, ["2024-10-27 02:30"] * 2, time_zone="Europe/Paris")
    assert "occur twice" in message


@pytest.mark.parametrize("form", [list, pa.array])
@pytest.mark.parametrize(
    ("labels", "words"),
    [
        *(([label], "missing_labels") for label in ("[removed]", "#DIV/0!", "(null)", "-")),
        *(([label], "rounded") for label in ("7.9E+017", "1.2E17", "1e17", "-1,2e+12", "1.2E+08")),
        (["12e45", "1e+05", "1.5e-3", "deleted", "a-b"], None),
        (["1e17", "3fa2"], None),
    ],
)
def test_labels(form, labels, words):
    many = range(len(labels))
    messages = said(Graph.from_arrays, form(labels), many, many)
    assert [words in message for message in messages] == [True] * bool(words)


@pytest.mark.parametrize("form", [str, int])
@pytest.mark.parametrize(
    "pattern", ["%d%m%Y%H%M%S", "%m%d%Y%H%M", "%y%m%d%H%M", "%d%m%y%H%M", "%d%m%y%H%M%S"]
)
def test_dates_packed_in_another_order(form, pattern):
    moments = [datetime(2024, 3, 29) + timedelta(minutes=457 * n) for n in range(14)]
    times = [form(moment.strftime(pattern)) for moment in moments]
    with pytest.warns(InputWarning, match=f"as {pattern}$"), pytest.raises(InputError):
        tbfc.count(as_graph(times), "1h")
    timeline = as_graph(times, time_format=pattern)._edges.timeline
    assert [timeline.describe(n) for n in range(14)] == [m.isoformat() for m in moments]


def test_real_unix_times_are_seldom_taken_for_packed_dates():
    draw = random.Random(0)
    for _ in range(3000):
        start, span = draw.randrange(10**9, 19 * 10**8), 10 ** draw.randint(2, 8)
        unit = draw.choice([1, 1000])
        times = sorted(start * unit + draw.randrange(span * unit) for _ in range(30))
        assert packed_date_in(list(map(str, times))) is None
