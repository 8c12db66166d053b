"""`Stream`: the forms of a batch, kinds of time, refusals, memory and threads."""

import _thread
import copy
import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tbfc
from support import EXAMPLE, EXAMPLE_COUNTS, T0
from tbfc._api.streams.state import State

ONE_T0 = (1, 0, 0, 0, 0, 0)
COLUMNS = dict(zip(["user", "item", "time"], map(list, zip(*T0, strict=True)), strict=True))
START = datetime(2024, 3, 31)


def at(times):
    return [(upper, lower, time) for (upper, lower, _), time in zip(T0, times, strict=True)]


@pytest.mark.parametrize(
    "batch",
    [
        lambda: T0,
        lambda: iter(T0),
        lambda: list(map(list, T0)),
        lambda: np.array(T0),
        lambda: COLUMNS,
        lambda: tuple(map(np.array, COLUMNS.values())),
        lambda: tuple(map(pd.Series, COLUMNS.values())),
        lambda: tuple(map(pa.array, COLUMNS.values())),
        lambda: pd.DataFrame(COLUMNS).astype({"user": "category"}),
        lambda: pl.DataFrame(COLUMNS),
        lambda: pa.table(COLUMNS),
    ],
)
def test_every_form_names_the_same_edges(back_end, batch):
    stream = back_end.Stream(3)
    stream.insert(batch())
    assert stream.counts == ONE_T0
    stream.delete(T0[0])
    stream.insert(T0[0])
    stream.delete(batch())
    assert (len(stream), stream.counts.total) == (0, 0)


def test_three_triples_are_not_three_columns(back_end):
    stream = back_end.Stream(3)
    stream.insert(tuple(T0[:3]))
    stream.insert(T0[3])
    assert stream.counts == ONE_T0


def test_one_edge_may_be_a_list(back_end):
    stream = back_end.Stream(3)
    for edge in T0:
        stream.insert(list(edge))
    assert (stream.counts, stream.first_time, stream.last_time) == (ONE_T0, 1, 4)
    assert back_end.Stream(3).last_time is None


def test_later_frames_are_read_like_the_first(back_end):
    frame = pd.DataFrame(at(START + timedelta(days=d) for d in range(4)), columns=list("abc"))
    batches = [frame[:2], frame[:0], frame[2:][["c", "b", "a"]]]
    stream = back_end.Stream("3d")
    for batch in batches:
        stream.insert(batch)
    assert stream.counts == back_end.sgrapp_count(batches, "3d").counts == ONE_T0
    assert stream.first_time == START


def test_ids_that_turn_to_text_get_a_warning(back_end):
    stream = back_end.Stream(3)
    stream.insert(pa.table({"user": [7], "item": [1], "time": [1]}))
    with pytest.warns(tbfc.InputWarning, match="upper labels are text in only some batches"):
        stream.insert(pa.table({"user": ["7"], "item": [1], "time": [2]}))


def test_ctrl_c_while_labels_are_let_go_changes_nothing(monkeypatch):
    def interrupt(_state):
        raise KeyboardInterrupt

    stream, edge = tbfc.Stream(3), np.arange(6000)
    stream.insert((edge, edge, edge))
    monkeypatch.setattr(State, "renumbered", interrupt)
    assert stream.expire(oldest=4000) == 4000
    with pytest.raises(KeyboardInterrupt):
        stream.expire(oldest=5)
    assert len(stream) == 2000


def test_columns_by_name(back_end):
    stream = back_end.Stream(3)
    stream.insert(COLUMNS, upper="item", lower="user", time="time")
    assert stream.counts == (0, 1, 0, 0, 0, 0)


@pytest.mark.parametrize(
    ("times", "span", "options"),
    [
        ([START + timedelta(hours=h) for h in range(4)], "3h", {}),
        ([f"2024-03-31T0{h}:00+0{h // 2}:00" for h in (0, 1, 3, 5)], "3h", {}),
        ([np.datetime64("2024-03-31"), START + timedelta(0, 1), "2024-03-31 00:00:01.5",
          pd.Timestamp("2024-03-31 00:00:02.000000001")], "2000000001ns", {}),
        ([timedelta(seconds=s) for s in range(4)], "3s", {}),
        ([1_700_000_000_000 + ms for ms in range(4)], "3ms", {}),
        ([0, 1, 2, 3], "3ms", {"time_unit": "ms"}),
        ([0.1, Decimal("0.25"), "0.3", 0.4], "0.3", {}),
        ([-(2**63), -1, 0, 2**64], str(2**64 + 2**63), {}),
        ([f"0{day}/02/2024" for day in (1, 2, 3, 4)], "3d", {"time_format": "day-first"}),
    ],
)  # fmt: skip
def test_times_of_every_kind_are_exact(back_end, times, span, options):
    number = span.rstrip("dhmns")
    shorter = f"{Decimal(number) - Decimal('0.01')}{span[len(number) :]}"
    for delta, total in ((span, 1), (shorter, 0)):
        stream = back_end.Stream(delta, **options)
        for edge in at(times):
            stream.insert(edge)
        assert stream.counts.total == total
        assert (stream.expire(before=times[0]), stream.expire(before=times[2])) == (0, 2)


def test_digits_are_given_back_when_their_edges_go(back_end):
    stream = back_end.Stream(3)
    stream.insert(("ann", "tea", 1e-20))
    late = at(range(10**9, 10**9 + 4))
    with pytest.raises(tbfc.InputError, match=r"27 digits.*\(1000000003\).*\(0.0{19}1\)"):
        stream.insert(late)
    stream.expire(oldest=1)
    stream.insert(late)
    assert stream.counts == ONE_T0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.insert(5), "must be .upper, lower, time. triples"),
        (lambda s: s.insert(([1, 2], [1, 2], [1, 2])), r"row 0: \[1, 2\] is not"),
        (lambda s: s.insert(T0, upper="user"), "this is no frame"),
        (lambda s: s.insert([(1, 1, 9), (1, "", 9)]), "row 1: the lower vertex is missing"),
        (lambda s: s.insert((1, 1, float("nan"))), "row 0: the time is missing"),
        (lambda s: s.insert((1, 1, START)), "is a datetime .* but the first time was a number"),
        (lambda s: s.insert((1, 1, "01/02/2024")), "day-first"),
        (lambda s: s.delete(("ann", "tea", 2)), r"\('ann', 'tea', 2\) is not in the stream"),
        (lambda s: s.delete(T0[:1] * 2), "row 1: .* in the batch more often"),
        (lambda s: s.expire(), "either oldest"),
        (lambda s: s.expire(oldest=1, before=1), "either oldest"),
        (lambda s: s.expire(oldest=-1), "oldest must be a whole number"),
        (lambda s: s.expire(before="soon"), "cannot read before"),
        (lambda s: s.expire(before=START), "each edge's time is a number"),
        (lambda s: s.remove_vertex(upper="tea"), "the upper vertex 'tea' has no edge"),
        (lambda s: s.remove_vertex(lower=[]), "not hashable"),
        (lambda s: s.remove_vertex(), "either an upper or a lower"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(back_end, call, message):
    stream = back_end.Stream(3)
    stream.insert(T0)
    with pytest.raises(tbfc.InputError, match=message):
        call(stream)
    assert (len(stream), stream.counts) == (4, ONE_T0)


@pytest.mark.parametrize(
    "options",
    [{"delta": -1}, {"ties": "no"}, {"algorithm": "tbc"}, {"threads": 0}, {"time_unit": "h"}],
)
def test_bad_options(back_end, options):
    [value] = options.values()
    with pytest.raises(tbfc.InputError, match=f" {value!r}"):
        back_end.Stream(**{"delta": 3} | options)


def test_a_refused_first_batch_settles_nothing(back_end):
    stream = back_end.Stream("3s")
    with pytest.raises(tbfc.InputError, match="unknown unit"):
        stream.insert(T0)
    stream.insert(at(START.replace(second=s, tzinfo=timezone.utc) for s in range(4)))
    assert repr(stream) == (
        f"<{back_end.__name__}.Stream: 4 edges, times 2024-03-31T00:00:00Z to "
        "2024-03-31T00:00:03Z, total=1, ties='strict'>"
    )


def test_an_inferred_unit_must_hold_for_every_time(back_end):
    stream = back_end.Stream("3s")
    stream.insert((0, 0, 1_700_000_000))
    with pytest.raises(tbfc.InputError, match="taken for Unix time in s, but 17000000000 is"):
        stream.insert((0, 0, 17_000_000_000))


def test_missing_values_can_be_skipped(back_end):
    stream = back_end.Stream(3, missing="skip")
    with pytest.warns(tbfc.InputWarning, match="skipped 2 rows .* row 4: the upper vertex"):
        stream.insert([*T0, (None, "tea", 1), ("ann", "tea", None)])
    assert (len(stream), stream.counts) == (4, ONE_T0)


def test_a_copy_is_independent(back_end):
    stream = back_end.Stream(3)
    stream.insert(T0[:3])
    other = copy.copy(stream)
    other.insert(T0[3])
    assert (stream.counts.total, other.counts.total) == (0, 1)


def test_labels_of_departed_vertices_are_let_go(back_end):
    class Label:
        pass

    stream, alive = back_end.Stream(3), weakref.WeakSet()
    for time in range(500):
        alive.add(label := Label())
        stream.insert((label, "tea", time))
        stream.expire(before=time - 9)
        assert len(alive) < 30
    del label
    stream.expire(oldest=10)
    gc.collect()
    assert len(alive) == 0


@pytest.mark.parametrize("algorithm", ["auto", "stbc", "sweep"])
def test_threads_share_a_stream(algorithm):
    flights = pd.read_csv(EXAMPLE)
    stream = tbfc.Stream("1d", algorithm=algorithm)

    def churn(start):
        batch = flights[start : start + 1000]
        stream.insert(batch)
        stream.delete(batch[::7])
        stream.insert(batch[::7])

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(churn, range(0, len(flights), 1000)))
    assert stream.counts == EXAMPLE_COUNTS


def test_counts_past_64_bits():
    size = 70_000
    edge = np.arange(4 * size)
    stream = tbfc.Stream(4 * size)
    stream.insert((edge % 2, edge // 2 % 2, edge))
    stream = copy.copy(stream)
    stream.insert((0, 0, 4 * size))
    assert stream.counts.total == (size + 1) * size**3 > 2**64


@pytest.mark.parametrize("algorithm", ["stbc", "stbc+"])
def test_ctrl_c_leaves_the_stream_as_it_was(algorithm):
    stream = tbfc.Stream(10**6, algorithm=algorithm)
    stream.insert(T0)
    edge = np.arange(200_000)
    # It would take minutes, and the timer fires only if it can take the GIL.
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        stream.insert((edge % 2, edge // 2 % 2, edge + 5))
    assert (len(stream), stream.counts) == (4, ONE_T0)
    assert stream.expire(oldest=9) == 4
