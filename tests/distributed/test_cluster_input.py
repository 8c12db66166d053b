"""A cluster reads what `tbfc.read` does, and refuses alike. Its worker is in this process."""

import json
import logging
import random
import socket
import threading
import time
import warnings
from datetime import date, datetime, timedelta
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet
import pytest

import tbfc
import tbfc.distributed
from support import EXAMPLE, EXAMPLE_COUNTS, MAX, MIN, ignore_cautions

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")
dd = pytest.importorskip("dask.dataframe")
pd = pytest.importorskip("pandas")

from tbfc.distributed import _cluster, _plan, _slices  # noqa: E402

ROWS = 60
UNIX = 1_700_000_000


@pytest.fixture(scope="module")
def client():
    options = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        pytest.MonkeyPatch.context() as patch,
        dask.config.set({"distributed.worker.profile.enabled": False}),
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            processes=False,
            silence_logs=logging.CRITICAL,
            **options,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        patch.setattr(_plan, "_MAX_PIECE_BYTES", 2000)
        patch.setattr(_plan, "_SLICES_PER_THREAD", 2)
        yield client


def part(times, upper=("ann", "bob", "cy"), types=(None, None), seed=0):
    """Random rows, as columns for Arrow."""
    draw, times = random.Random(f"{seed} {times}"), list(times)
    return {
        "user": pa.array(draw.choices(upper, k=ROWS), types[0]),
        "item": draw.choices(["tea", "jam", "rye"], k=ROWS),
        "time": pa.array(draw.choices(times, k=ROWS), types[1]),
    }


@pytest.fixture
def save(tmp_path):
    def save(*parts):
        paths = [tmp_path / f"{number}.parquet" for number in range(len(parts))]
        for path, columns in zip(paths, parts, strict=True):
            if isinstance(columns, str):
                path.write_text(columns)
            else:
                pyarrow.parquet.write_table(pa.table(columns), path)
        return paths

    return save


def outcome(count):
    """The counts or the error, and the warnings that do not speak of a slice."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", tbfc.InputWarning)
        try:
            result = count()
        except tbfc.InputError as error:
            result = str(error)
    return result, sorted(str(w.message) for w in caught if "% of the rows" not in str(w.message))


def both(client, paths, delta, **options):
    found = outcome(lambda: tbfc.distributed.count(paths, delta, client, **options))
    assert found == outcome(lambda: tbfc.count(tbfc.read(paths, **options), delta))
    return found


def moments(step, start=datetime(2024, 3, 1)):
    return [start + step * n for n in range(40)]


def days(first, last):
    return [f"{day:02}/03/2024" for day in range(first, last + 1)]


HOUR = timedelta(hours=1)
CSV = "time,item,user\n" + "".join(f"{n},{'tea' if n % 3 else 'jam'},{n % 2}\n" for n in range(40))

COUNTED = {
    "repeats across files": (
        [part(range(30)), part(range(30)), part(range(30), seed=1)],
        (4, {"dedupe": True, "ties": "row"}),
    ),
    "only ties": ([part(range(4)), part(range(4), seed=1)], (0, {"ties": "row"})),
    "ids as numbers and as text, with columns in another order": (
        [part(range(40), (0, 1, 7)), part(range(40), ("7", "007", "0")), CSV],
        (8, {}),
    ),
    "ids as integers and as floats": (
        [part(range(40), (1, 2, 2**60 + 1)), part(range(40), (1.0, 2.0, None))],
        (8, {}),
    ),
    "ids and times at the ends of 64 bits": (
        [
            part(range(MIN, MIN + 9), (MIN, MAX, MAX - 1)),
            part(range(MAX - 9, MAX), (MIN, MAX, MAX - 1)),
            part(range(MAX - 4, MAX + 9), (MAX, MAX + 1), (pa.uint64(), pa.uint64())),
        ],
        (5, {}),
    ),
    "datetimes of several resolutions, beyond nanoseconds' range": (
        [
            part(moments(HOUR), types=(None, pa.timestamp("ms"))),
            part([1709251200 * 10**9 + n * (36 * 10**11 + 1) for n in range(40)]),
            part([date(2024, 3, 1), date(2024, 3, 2), date(2400, 1, 1)]),
        ],
        ("7h", {}),
    ),
    "decimals of several scales": (
        [
            part([Decimal(n) / 100 for n in range(0, 400, 7)]),
            part([n / 10 for n in range(40)], types=(None, pa.float32())),
            part(["1", "2.000000001", "3"]),
        ],
        (0.7, {}),
    ),
    "the last file says that the day comes first": (
        [part(days(1, 12)), part(days(1, 12), seed=1), part(days(10, 20))],
        ("4d", {}),
    ),
    "the last file says that points stand between thousands": (
        [part([f"1.{n:03}" for n in range(40)]), part([f"1.{n:03},5" for n in range(40)])],
        (6, {}),
    ),
    "lists, real and as text": (
        [
            part(range(40), (["ann", "bob"], [], ["cy"], None)),
            part(range(40), ("['ann', 'cy']", "[]", "bob")),
        ],
        (8, {}),
    ),
    "lists without quotes, on request": (
        [part(range(40), ("[1, 2]", "[3]")), part(range(40), ("[1]", "[2]"))],
        (8, {"split_lists": True}),
    ),
    "nested fields, in Parquet and in JSON Lines with bad rows": (
        [
            part(range(40), ({"ids": ["ann", "bob"]}, {"ids": ["cy"]})),
            "".join(
                json.dumps({"user": {"ids": [n % 3, "cy"][: n % 4]}, "item": n % 2, "time": time})
                + ("\n" if n % 50 else "\noops\n")
                for n, time in enumerate([*range(99), "soon", *range(99)])
            ),
        ],
        (8, {"upper": "user.ids", "bad_rows": "skip"}),
    ),
    "a file without rows does not settle the format": (["2 2\n", part(range(40))], (8, {})),
    "missing values, and a file of nothing else": (
        [
            part([None], types=(None, pa.int64())),
            part([*range(UNIX, UNIX + 40), None], ("ann", "bob", " ", None, "-", "NA")),
            part(range(UNIX, UNIX + 40), ("ann", "bob", "-")),
        ],
        ("9s", {"missing_labels": ["-"]}),
    ),
}
_NANOSECONDS = COUNTED["datetimes of several resolutions, beyond nanoseconds' range"][0][1]
_NANOSECONDS["time"] = _NANOSECONDS["time"].cast(pa.timestamp("ns"))


@pytest.mark.parametrize("name", COUNTED)
def test_counts_and_warnings_are_those_of_one_machine(client, save, name):
    parts, (delta, options) = COUNTED[name]
    counts, _ = both(client, save(*parts), delta, **options)
    assert counts.total > 0


REFUSED = {
    "the day or the month may come first": ([part(["1 Mar 2024"]), part(days(1, 12))], "1d", {}),
    "read day-first": ([part(days(13, 20)), part(["03/20/2024"])], "1d", {}),
    "the column has decimal commas": ([part(["1,25"]), part(["1.5"])], 1, {}),
    "cannot read the time 'soon'": ([part(["1"]), part(["2", "3", "soon"])], 1, {}),
    "but the first time is a number": ([part(["1"]), part(["2024-03-01"])], 1, {}),
    "the upper vertex is missing": ([part([1]), part([1], ("a", ""))], 1, {"missing": "error"}),
    "numbers of unknown unit": ([part([1]), part([UNIX])], "1d", {}),
    "mix Unix time": ([part([UNIX]), part([UNIX * 1000])], "1d", {}),
    "if they are dates": ([part([2024030110]), part([2024030212])], "1d", {}),
    "give time_format": ([part([2024030110, 2024030111, 2024030112, 2024030199])], "1d", {}),
    "unknown column 'user'": ([part([1]), {"a": [1], "b": [1], "c": [1]}], 1, {}),
    "its format is not that of": (["2 2\n1 1 5\n", part([1])], 1, {}),
    "cut short or damaged": ([part([1]), "PAR1\x15 and no more"], 1, {}),
    "the files are empty": (["", ""], 1, {}),
}


@pytest.mark.parametrize("problem", REFUSED)
def test_refusals_are_those_of_one_machine(client, save, problem):
    parts, delta, options = REFUSED[problem]
    assert problem in both(client, save(*parts), delta, **options)[0]


def test_a_piece_cannot_tell_a_list_without_quotes_from_a_label(client, save):
    with pytest.raises(tbfc.InputError, match=r"may be a list or one label.*--split-lists"):
        tbfc.distributed.count(save(part([1], ("[1, 2]", "[3]"))), 1, client)


def test_a_frame_with_nested_fields(client):
    users = [{"ids": ["ann"]}, {"ids": ["bob", "cy"]}, {"ids": []}]
    frame = pa.table(part(range(40), users)).to_pandas()
    with dask.config.set({"dataframe.convert-string": False}):
        found = tbfc.distributed.count(dd.from_pandas(frame, 3), 8, client, upper="user.ids")
    assert found == tbfc.count(tbfc.Graph.from_frame(frame, upper="user.ids"), 8)
    assert found.total > 0


def test_no_rows_count_nothing(client, write):
    assert both(client, write("user,item,time\n"), "1d")[0].total == 0


def test_what_one_machine_leaves_to_chance_is_refused(client, save):
    paths = save(part([1], (1, -1)), part([1], (1.0, -1.0)))
    with pytest.raises(tbfc.InputError, match=r"double and int64 .* give the column one type"):
        tbfc.distributed.count(paths, 1, client, missing_labels=[-1])
    paths = save(part([2024030110, 2024030111, 2024030112, 2024030113, 2024030199]))
    with pytest.warns(tbfc.InputWarning), pytest.raises(tbfc.InputError, match="give time_format"):
        tbfc.distributed.count(paths, "1d", client)


def test_a_wall_time_in_doubt_is_warned_of_once(client, save):
    files = [
        {"user": [user] * 2, "item": ["tea", "jam"], "time": [f"2024-10-27 {t}" for t in times]}
        for user, times in (("ann", ("01:30", "02:10")), ("bob", ("02:20", "03:30")))
    ]
    for delta, total in (("179min", 0), ("3h", 1)):
        with pytest.warns(tbfc.InputWarning, match="occur twice") as caught:
            counts = tbfc.distributed.count(save(*files), delta, client, time_zone="Europe/Paris")
        assert (len(caught), counts.total) == (1, total)


def test_ties_are_warned_of_once(client, save, monkeypatch):
    monkeypatch.setattr(_plan, "_MAX_PIECE_BYTES", 1 << 20)
    columns = {"user": range(2000), "item": range(2000), "time": [n % 50 for n in range(2000)]}
    with pytest.warns(tbfc.InputWarning, match="9.% of the rows have the time") as caught:
        tbfc.distributed.count(save(columns), 3, client)
    assert len(caught) == 1


@ignore_cautions
def test_a_dask_frame(client):
    rows = pd.DataFrame(pa.table(part(moments(HOUR), ("7", "007", None))).to_pydict())
    frame = dd.from_pandas(rows.assign(rating=1).set_index("time"), npartitions=4)
    frame = frame.query("time > 20240301120000")  # The first partition is now empty.
    graph = tbfc.Graph.from_frame(frame.compute(scheduler="sync"), ties="row")
    counts = tbfc.distributed.count(frame, "12h", client, ties="row")
    assert counts == tbfc.count(graph, "12h")
    assert counts.total > 0
    with pytest.raises(tbfc.InputError, match=r"partition 2, row \d+: the upper vertex is missing"):
        tbfc.distributed.count(frame, 1, client, missing="error")
    with pytest.raises(tbfc.InputError, match="sep says how a file is written"):
        tbfc.distributed.count(frame, 1, client, sep=",")


def test_a_source_that_changes_is_refused(client, save, monkeypatch):
    paths, plan = save(CSV), _plan.plan

    def change_and_plan(*arguments, **options):
        paths[0].write_text(CSV.replace("39,", "99,"))
        return plan(*arguments, **options)

    monkeypatch.setattr(_plan, "plan", change_and_plan)
    with pytest.raises(tbfc.InputError, match="changed during the count"):
        tbfc.distributed.count(paths, 5, client)


def test_an_interrupt_stops_the_running_tasks(client, save, monkeypatch):
    running, stopped = threading.Event(), threading.Event()

    def count_until_stopped(_part, arguments, *_):
        running.set()
        try:
            for _ in range(3000):
                arguments.report(0)
                time.sleep(0.01)
        except distributed.Reschedule:
            stopped.set()
            raise

    def interrupt(_done):
        if running.is_set():
            raise KeyboardInterrupt

    monkeypatch.setattr(_slices.BACKEND, "count", count_until_stopped)
    with pytest.raises(KeyboardInterrupt):
        tbfc.distributed.count(save(CSV), 5, client, progress=interrupt)
    assert stopped.wait(30)


@pytest.mark.parametrize(
    ("source", "options", "problem"),
    [
        (EXAMPLE, {"client": "tcp://127.0.0.1:1"}, "client must be a distributed.Client"),
        (EXAMPLE, {"threads": 2}, "the size of a local cluster"),
        (EXAMPLE, {"ties": "none"}, "unknown tie rule"),
        (EXAMPLE.parent / "*.none", {}, "no file matches"),
        (pa.table(part([1])), {}, "expected paths or a Dask frame, not Table"),
        (pa.BufferReader(b""), {}, "workers need a path"),
    ],
)
def test_bad_arguments(client, source, options, problem):
    with pytest.raises(tbfc.InputError, match=problem):
        tbfc.distributed.count(source, 1, **{"client": client} | options)


def test_a_worker_with_another_version_is_refused(client, monkeypatch):
    monkeypatch.setattr(_cluster, "__version__", "99")
    with pytest.raises(ImportError, match=f"has tbfc {tbfc.__version__}, and needs 99"):
        tbfc.distributed.count(EXAMPLE, 1, client)


def test_the_command_line_counts_several_deltas(client, monkeypatch, run):
    monkeypatch.setattr(_plan, "_MAX_PIECE_BYTES", 1 << 20)
    monkeypatch.setattr(_plan, "_SLICES_PER_THREAD", 1)
    command = ["count", EXAMPLE, "--delta", "1d,6h", "--json"]
    found = run(*command, "--scheduler", client.scheduler.address)
    assert found == run(*command)
    assert json.loads(found.out)["by_delta"][0]["counts"] == list(EXAMPLE_COUNTS)


@ignore_cautions
def test_the_command_line_learns_what_was_left_out(client, save, run):
    paths = save(part(range(UNIX, UNIX + 12), ("ann", "bob", None)))
    command = ["count", *paths, "--delta", "5s", "--dedupe", "--algorithm", "tbc+", "--json"]
    _, out, err = run(*command, "--scheduler", client.scheduler.address)
    assert out == run(*command).out
    assert 0 < json.loads(out)["skipped_rows"] < ROWS - json.loads(out)["edges"]
    assert "the times are Unix time in s" in err


@pytest.mark.parametrize(
    ("address", "arguments", "problem"),
    [
        ("local", ["-"], "not standard input"),
        ("local", [EXAMPLE, "--backend", "reference"], "needs the fast back end"),
        ("local", [EXAMPLE, "--sheet", "one"], "takes no --sheet"),
        ("pigeon://127.0.0.1:1", [EXAMPLE], "cannot use the scheduler"),
        ("", [EXAMPLE], "cannot use the scheduler"),
    ],
)
def test_the_command_line_refuses(run, address, arguments, problem):
    status, _, err = run("count", *arguments, "--delta", "1", "--scheduler", address)
    assert status == 2
    assert problem in err


def test_a_scheduler_that_does_not_answer(monkeypatch, run):
    monkeypatch.setattr(_cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        status, _, err = run("count", EXAMPLE, "--delta", "1", "--scheduler", address)
    assert (status, "no Dask scheduler answers at" in err) == (2, True)
