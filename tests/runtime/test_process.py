"""Living in a process: signals, threads, forks, limits, and a missing extension."""

import _thread
import math
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest

import tbfc
from support import EXAMPLE, STREAM_ALGORITHMS, T0, ignore_cautions
from support.native import count_forced, with_switches
from tbfc._base.interrupts import run_in_worker, until_abandoned
from tbfc.fast._arguments import Switches

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@contextmanager
def ctrl_c_after(seconds):
    """The limit only tells work that stopped from work that ran on for minutes."""
    timer, started = threading.Timer(seconds, _thread.interrupt_main), time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        timer.cancel()
    assert time.monotonic() - started < 20


def output_of(script):
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_count_releases_the_gil_and_stops_on_ctrl_c():
    edge = np.arange(8000)
    graph = tbfc.Graph.from_arrays(edge % 2, edge // 2 % 2, edge)
    # TBC would take hours here, and the timer fires only if it can take the GIL.
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        tbfc.count(graph, len(graph), algorithm="tbc")
    assert tbfc.count(graph, len(graph)).total == 2000**4


@pytest.mark.parametrize(("kernel", "middles"), [("tree", 2), ("prefix", 500_000)])
def test_ctrl_c_stops_a_kernel_inside_one_pair(kernel, middles):
    edge = np.arange(1_000_000)
    graph = tbfc.Graph.from_arrays(edge % 2, edge // 2 % middles, edge)
    # Each is the wrong kernel for its graph, and would take an hour.
    threading.Timer(1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        count_forced(graph, len(graph), threads=2, kernel=kernel)


def test_ctrl_c_stops_the_counts_by_edge_inside_one_pair():
    edge = np.arange(300_000)
    graph = tbfc.Graph.from_arrays(edge % 2, edge // 2 % 2, edge)
    with ctrl_c_after(0.3):  # The wrong kernel again.
        with_switches(tbfc.edge_counts, Switches("tree"))(graph, "inf", threads=2)


@ignore_cautions
@pytest.mark.parametrize("algorithm", ["tbc+", "tbc++"])
def test_ctrl_c_stops_the_paper_inside_one_tied_moment(algorithm):
    # All the wedges of a middle start at one time, and meet thousands of others each.
    edge = np.arange(3000)
    upper, lower = np.repeat([0, 1, 0, 1], 3000), np.repeat([0, 0, 1, 1], 3000)
    times = np.concatenate([0 * edge, 1 + edge, 1 + edge, 1 + edge[::-1]])
    graph = tbfc.Graph.from_arrays(upper, lower, times)
    with ctrl_c_after(0.3):
        tbfc.count(graph, "inf", algorithm=algorithm)


@ignore_cautions
def test_ctrl_c_ends_a_search_that_finds_nothing():
    # One wedge has ten billion others to be tested with, and none makes a butterfly.
    edge = np.arange(400_000)
    graph = tbfc.Graph.from_arrays(edge % 2, edge // 2 % 2, edge)
    found = tbfc.butterflies(graph, 2, algorithm="tbe")
    with ctrl_c_after(0.3):
        next(found)
    # Although the iterator is still held, its thread comes to rest.
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.005:
            return
    pytest.fail("the search goes on")


def test_ctrl_c_stops_a_stream_inside_one_edge():
    # The last edge has a hundred thousand spokes to one middle, and as many partners there.
    ids = np.arange(1, 100_001)
    same = np.zeros_like(ids)
    upper, lower = np.concatenate([same, ids, ids]), np.concatenate([same + 1, same + 1, same])
    engine = tbfc.Stream._backend.new_stream(False, "stbc+", 2)
    columns = (upper.astype(np.uint32), lower.astype(np.uint32), np.arange(len(upper)))
    engine = engine.with_edges(10**9, columns, [0] * 6)
    with ctrl_c_after(0.3):
        engine.slide(0, ([0], [0], [len(upper)]))
    assert (len(engine), engine.counts()) == (len(upper), [0] * 6)


@pytest.mark.parametrize("algorithm", STREAM_ALGORITHMS)
def test_a_stream_goes_on_after_a_large_batch_was_stopped(algorithm):
    random = np.random.default_rng(0)
    batch = (*random.integers(900, size=(2, 300_000)), 10 + np.arange(300_000))
    stream = tbfc.Stream("inf", algorithm=algorithm)
    stream.insert(T0)
    with ctrl_c_after(0.6):
        stream.insert(batch)
    assert (len(stream), stream.counts.total) == (4, 1)
    stream.insert([("ann", "tea", 5), ("bob", "tea", 6)])
    stream.delete(T0[0])
    rest = tbfc.Graph.from_edges([*T0[1:], ("ann", "tea", 5), ("bob", "tea", 6)])
    assert stream.counts == tbfc.count(rest, "inf")


def test_work_in_a_worker_is_left_at_once_and_ends_after_its_step():
    step, passed = threading.Event(), []

    def work():
        step.wait()
        passed.extend(until_abandoned(range(10**6)))

    with ctrl_c_after(0.1):
        run_in_worker(10**9, work)
    [thread] = [thread for thread in threading.enumerate() if thread.name == "tbfc-worker"]
    step.set()
    thread.join()
    assert passed == []
    assert run_in_worker(10**9, divmod, 7, 2) == (3, 1)
    with pytest.raises(ZeroDivisionError):
        run_in_worker(10**9, divmod, 7, 0)


@on_linux
def test_a_fork_pool_works_after_the_parent_has_and_while_it_does():
    script = f"""
import multiprocessing, threading, tbfc
graph = tbfc.read({str(EXAMPLE)!r})
stream = tbfc.Stream("1d", threads=3)
stream.insert(graph.edges(range(6000)))

def everything(threads):
    options = dict(threads=threads)
    inherited = stream.counts
    stream.insert(graph.edges(range(6000, 6200)))
    grown = stream.counts
    stream.delete(graph.edges(range(6000, 6200)))
    return (
        [tbfc.count(graph, "1d", algorithm=name, **options) for name in ("auto", "tbc++")],
        tbfc.butterfly_batches(graph, "1d", **options).read_all().to_pydict(),
        list(tbfc.sliding(graph, "1d", window=20000, stride=5000, algorithm="stbc+", **options)),
        tbfc.estimate(graph, "9d", error=0.2, seed=1, allow_exact=False, **options),
        len(tbfc.read({str(EXAMPLE)!r})),
        inherited,
        grown,
    )

def busy():
    while not forked.is_set():
        tbfc.count(graph, "1d", threads=3)

expected, forked = everything(3), threading.Event()
threading.Thread(target=busy).start()
with multiprocessing.get_context("fork").Pool(2) as pool:
    forked.set()
    print(pool.map(everything, [3, 2]) == [expected] * 2, expected[0][0].total)
"""
    assert output_of(script) == "True 6511\n"


def test_calls_from_several_threads_run_at_once():
    edge = np.arange(8000)
    graph = tbfc.Graph.from_arrays(edge % 2, edge // 2 % 2, edge)
    together = threading.Barrier(3, timeout=30)

    def meet_and_stop(_done):
        together.wait()
        raise InterruptedError

    def count(_):
        # Each would take hours, so all three are under way when they meet.
        with pytest.raises(InterruptedError):
            tbfc.count(graph, "inf", algorithm="tbc", threads=2, progress=meet_and_stop)
        return tbfc.count(graph, "inf", threads=2).total

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(count, range(3))) == [2000**4] * 3


def threads_started(cores, threads=None):
    """By a count in a new process, which may use so many cores."""
    script = f"""
import os, tbfc
graph = tbfc.read({str(EXAMPLE)!r})
os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:{cores}])
before = set(os.listdir("/proc/self/task"))
tbfc.count(graph, "1d", threads={threads})
print(len(set(os.listdir("/proc/self/task")) - before))
"""
    return int(output_of(script))


def cpu_quota():
    """In cores: the least of this process's control groups and their parents, in either version."""
    quotas = [math.inf]
    for line in Path("/proc/self/cgroup").read_text().splitlines():
        _, controllers, group = line.split(":", 2)
        names = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
        own = Path("/sys/fs/cgroup", controllers, group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # There is no such file, or the quota is "max".
                quota, period = map(int, " ".join((folder / n).read_text() for n in names).split())
                quotas.append(quota / period if quota > 0 else math.inf)
    return min(quotas)


@on_linux
def test_the_default_is_no_other_thread_on_one_core():
    assert threads_started(cores=1) == 0


@on_linux
def test_the_default_threads_are_the_cores_that_the_process_may_use():
    if min(len(os.sched_getaffinity(0)), cpu_quota()) < 2:
        pytest.skip("the affinity mask or a CPU quota allows fewer than two cores")
    assert 0 < threads_started(cores=2) == threads_started(cores=2, threads=2) <= 2


def test_the_reference_works_without_the_extension():
    script = f"""
import sys
sys.modules["tbfc.fast._native"] = None
import tbfc
graph = tbfc.Graph.from_edges({T0})
print(tbfc.reference.count(graph, 3).total)
tbfc.count(graph, 3)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "1\n"
    assert "ImportError: the Rust extension of tbfc is not built" in done.stderr
