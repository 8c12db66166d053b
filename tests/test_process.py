"""Living in a process: signals, threads, and a missing extension."""

import _thread
import subprocess
import sys
import threading

import numpy as np
import pytest

import tbfc
from support import T0, count_forced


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
