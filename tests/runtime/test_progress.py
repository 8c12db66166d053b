"""`progress=` on every long call: what a function is told, and what a terminal shows."""

import io
import os
import re
import subprocess
import sys
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest

import tbfc
from support import COMMAND, EXAMPLE, T0
from tbfc import Graph, InputError
from tbfc._base import progress as _progress
from tbfc.cli.options.common import progress_beside

CALLS = {
    "approx_count": lambda on, g, **o: on.approx_count(g, 60, p=0.8, seed=1, **o),
    "estimate": lambda on, g, **o: on.estimate(g, 60, error=0.5, seed=1, allow_exact=False, **o),
    "sgrapp_count": lambda on, g, **o: on.sgrapp_count(g, 60, timestamps_per_window=40, **o),
    "fit_sgrapp": lambda on, g, **o: on.fit_sgrapp(g, 60, timestamps_per_window=20, **o),
    "rectangles": lambda on, g, **o: on.rectangles(g, 60, **o),
    "edge_counts": lambda on, g, **o: on.edge_counts(g, 20, **o),
    "sliding": lambda on, g, **o: list(on.sliding(g, 60, window=80, stride=40, **o)),
    "butterflies": lambda on, g, **o: list(on.butterflies(g, 20, **o)),
    "tbe": lambda on, g, **o: list(on.butterflies(g, 20, algorithm="tbe", **o)),
    "tbe+": lambda on, g, **o: list(on.butterflies(g, 20, algorithm="tbe+", **o)),
    "batches": lambda on, g, **o: on.butterfly_batches(g, 20, batch_size=9, **o).read_all(),
}


class EnoughError(Exception):
    pass


def random_graph(edges, vertices):
    random = np.random.default_rng(edges)
    return Graph.from_arrays(*random.integers(vertices, size=(2, edges)), np.arange(edges))


def one_pair(edges):
    edge = np.arange(edges)
    return Graph.from_arrays(edge % 2, edge // 2 % 2, edge)


def stop_midway(done):
    if 0 < done < 1:
        raise EnoughError


def assert_runs_up_to_one(shares):
    assert all(0 <= a <= b for a, b in pairwise(shares))
    assert shares[-1] == 1


@pytest.mark.parametrize("name", CALLS)
def test_progress_rises_to_one_and_changes_no_result(back_end, name):
    graph, shares = random_graph(240, 9), []
    assert CALLS[name](back_end, graph, progress=shares.append) == CALLS[name](back_end, graph)
    assert_runs_up_to_one(shares)
    # One quick native count has nothing to tell but its end.
    if back_end is not tbfc.fast or name not in ("approx_count", "edge_counts", "rectangles"):
        assert any(0 < share < 1 for share in shares)


@pytest.mark.parametrize("name", CALLS)
def test_true_draws_a_bar_and_the_default_is_silent_in_a_pipe(back_end, name, capfd, monkeypatch):
    monkeypatch.setattr(_progress, "_DELAY", 0)
    CALLS[name](back_end, random_graph(60, 5))
    assert capfd.readouterr() == ("", "")
    CALLS[name](back_end, random_graph(60, 5), progress=True)
    out, err = capfd.readouterr()
    assert (out, screen_of(err)) == ("", [""])
    assert "0%|" in err


def test_a_wrong_progress_is_refused_at_the_call(back_end):
    graph = Graph.from_edges(T0)
    for lazy in (back_end.butterflies, back_end.butterfly_batches):
        with pytest.raises(InputError, match="progress must be"):
            lazy(graph, 3, progress="yes")
    with pytest.raises(InputError, match="progress must be"):
        back_end.sliding(graph, 3, window=2, progress=1)


@pytest.mark.parametrize("algorithm", ["tbc", "tbc+", "tbc++", "sweep"])
def test_the_reference_goes_by_work_rather_than_by_vertices(algorithm):
    # The hub is one vertex in 81, and starts nearly every wedge.
    edges = [(upper, item, item) for item in range(40) for upper in ("hub", item)]
    graph, shares = Graph.from_edges(edges * 2, ties="row", dedupe=True), []
    tbfc.reference.count(graph, 9, algorithm=algorithm, progress=shares.append)
    assert shares[0] > 0.5
    assert_runs_up_to_one(shares)


@pytest.mark.parametrize(("algorithm", "edges"), [("tbc", 1200), ("tbc+", 4000), ("tbc++", 4000)])
def test_the_papers_counts_report_from_inside_one_pair(algorithm, edges):
    with pytest.raises(EnoughError):
        tbfc.count(one_pair(edges), "inf", algorithm=algorithm, progress=stop_midway)


@pytest.mark.parametrize("algorithm", ["auto", "tbe", "tbe+"])
def test_a_listing_is_about_as_far_as_its_results(algorithm):
    graph, shares, listed = random_graph(3000, 30), [0.0], [0]
    options = {"batch_size": 1000, "algorithm": algorithm, "threads": 1, "progress": shares.append}
    at_each_batch = []
    for batch in tbfc.butterfly_batches(graph, 400, **options):
        listed.append(listed[-1] + len(batch))
        at_each_batch.append(shares[-1])
    assert len(at_each_batch) > 20
    assert at_each_batch == pytest.approx(np.array(listed[1:]) / listed[-1], abs=0.3)


def test_a_limit_is_the_end_of_a_listing(back_end):
    shares = []
    options = {"limit": 40, "batch_size": 10, "progress": shares.append}
    back_end.butterfly_batches(one_pair(400), "inf", **options).read_all()
    assert {0.25, 0.5, 0.75, 1} <= set(shares)


@pytest.mark.parametrize("algorithm", ["stbc", "stbc+", "sweep"])
def test_one_long_window_reports_from_inside(algorithm):
    graph = random_graph(150_000, 400)
    options = {"window": len(graph), "algorithm": algorithm, "progress": stop_midway}
    with pytest.raises(EnoughError):
        next(tbfc.sliding(graph, "inf", **options))


def test_reading_goes_by_bytes(write):
    rows = "user,item,time\n" + "".join(f"u{n % 99},i{n % 97},{n}\n" for n in range(150_000))
    files, shares = [write(rows), write("user,item,time\nann,tea,1\n", "small.csv")], []
    assert len(tbfc.read(files, progress=shares.append)) == 150_001
    assert_runs_up_to_one(shares)
    assert shares[0] == pytest.approx(0.6 * 2**20 / len(rows), abs=0.01)


def screen_of(text):
    """The lines that a terminal would be left with."""
    lines = []
    for line in re.sub(r"\x1b\[\d*[A-Z]", "", text).split("\n"):
        shown = ""
        for part in line.split("\r"):
            shown = part + shown[len(part) :]
        lines.append(shown.rstrip())
    return lines


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def terminal(monkeypatch):
    """Call it to make both standard streams one terminal, where a bar is due at once."""

    def attach():
        screen = Terminal()
        monkeypatch.setattr(_progress, "_DELAY", 0)
        monkeypatch.setattr(sys, "stdout", screen)
        monkeypatch.setattr(sys, "stderr", screen)
        monkeypatch.setattr("tbfc._base.progress_bar._QUICK", 0)
        return screen

    return attach


def test_the_bar_makes_way_for_what_a_loop_prints(back_end, terminal):
    graph, screen = random_graph(100, 5), terminal()
    for window in back_end.sliding(graph, 9, window=25):
        print(window.end)
    assert screen.getvalue().count("sliding") > 4
    assert screen_of(screen.getvalue()) == ["25", "50", "75", "100", ""]


@pytest.mark.parametrize("name", ["butterflies", "butterfly_batches", "sliding"])
def test_a_dropped_iterator_takes_its_bar_away(back_end, terminal, name):
    graph, screen = one_pair(40), terminal()
    options = {"window": 5} if name == "sliding" else {}
    found = getattr(back_end, name)(graph, "inf", progress=True, **options)
    next(found)
    assert "%|" in screen_of(screen.getvalue())[-1]
    del found
    assert screen_of(screen.getvalue()) == [""]


def test_a_notebook_gets_a_plain_bar_that_fits(monkeypatch):
    output = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
    monkeypatch.setattr(_progress, "_DELAY", 0)
    monkeypatch.setattr(sys, "stderr", output)
    tbfc.count(Graph.from_edges(T0), 3)
    assert "counting   0%|" in output.getvalue()
    assert max(map(len, output.getvalue().split("\r"))) == 60


def in_a_terminal(*arguments):
    """What the command writes to a real pseudo-terminal."""
    master, slave = pytest.importorskip("pty").openpty()
    command = [*COMMAND, *map(str, arguments)]
    with subprocess.Popen(command, stdout=slave, stderr=slave) as process:
        os.close(slave)
        written = b""
        with suppress(OSError), os.fdopen(master, "rb", buffering=0) as screen:  # Linux ends it so.
            while chunk := screen.read(65536):
                written += chunk
    assert process.returncode == 0
    return written.decode()


def test_results_on_a_real_terminal_are_left_whole(run):
    command = ["list", EXAMPLE, "--delta", "1d", "--limit", 100]
    written = in_a_terminal(*command, "--progress")
    assert "reading" in written
    assert "listing" in written
    plain = run(*command)
    assert screen_of(written) == (plain.err + plain.out).split("\n")


@pytest.mark.parametrize(
    "command", ["list --delta 3", "edges --delta 3", "estimate --delta 3 --seed 1", "info"]
)
def test_the_flag_adds_a_bar_and_nothing_else(run, write, command):
    arguments = [*command.split(), write("".join(f"{u},{v},{t}\n" for u, v, t in T0))]
    with_bar, without = run(*arguments, "--progress"), run(*arguments, "--no-progress")
    assert with_bar[:2] == without[:2]
    assert "%|" in with_bar.err
    assert screen_of(with_bar.err) == without.err.split("\n")


def test_output_into_a_pipe_gets_no_bar_unless_asked(tmp_path):
    reading, writing = os.pipe()
    with (
        os.fdopen(reading, "rb"),
        os.fdopen(writing, "wb") as pipe,
        (tmp_path / "out").open("wb") as file,
    ):
        assert [progress_beside(pipe, given) for given in (None, True)] == [False, True]
        assert progress_beside(file, None) is None
