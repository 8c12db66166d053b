"""Results keep their order, also where Python stops giving threads midway."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tbfc._base.work_ahead import map_ahead

#: The main thread ends while another reads its eleventh block, or before that one first uses tbfc.
OUTLIVING = """
import datetime, io, sys, threading, tbfc
start = datetime.datetime(2020, 1, 1)
rows = [(f"u{n}", f"v{n % 7}", start + datetime.timedelta(seconds=n)) for n in range(45_000)]
lines = ["user,item,time\\n", *(f"{u},{v},{time.isoformat()}\\n" for u, v, time in rows)]
blocks = ["".join(lines[at : at + 3000]).encode() for at in range(0, len(lines), 3000)]
may_end = threading.Event()

def outlive(block):
    if block == int(sys.argv[1]):
        may_end.set()
        threading.main_thread().join()

class Slow(io.RawIOBase):
    given = 0
    def readable(self):
        return True
    def read(self, size=-1):
        self.given += 1
        outlive(self.given)
        return b"".join(blocks[self.given - 1 : self.given])

def read():
    try:
        outlive(0)
        found = tbfc.read(Slow()).edges(range(len(rows)))
        print([(u, v, str(time).replace("T", " ")) for u, v, time in found]
              == [(u, v, str(time)) for u, v, time in rows])
    finally:
        may_end.set()

threading.Thread(target=read).start()
may_end.wait()
"""


@pytest.mark.parametrize("accepted", [0, 1, 5, 20])
def test_each_item_is_worked_on_once_and_in_order(monkeypatch, accepted):
    submit, submitted, done = ThreadPoolExecutor.submit, [], []

    def refuse_later(pool, work, item):
        if len(submitted) == accepted:
            raise RuntimeError("cannot schedule new futures after interpreter shutdown")
        submitted.append(item)
        return submit(pool, work, item)

    monkeypatch.setattr(ThreadPoolExecutor, "submit", refuse_later)
    squares = map_ahead(lambda item: done.append(item) or item**2, range(20), threads=1, ahead=3)
    assert list(squares) == [item**2 for item in range(20)]
    assert (done, submitted) == (list(range(20)), list(range(accepted)))


@pytest.mark.parametrize("block", [0, 11])
def test_a_read_may_outlive_the_main_thread(block):
    command = [sys.executable, "-c", OUTLIVING, str(block)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["True"], done.stderr
