"""One measurement of one program, each in a process of its own."""

import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

AUTHORS_CODES = {"tbc+": "2", "tbc++": "3", "tbe+": "-20", "tbe+ printing": "-21"}
AUTHORS_CODES |= {"tbc": "1", "tbe": "-10", "stbc": "4", "stbc+": "5"}

# The first count on a freshly read graph, with every index that it builds.
_OURS = """
import json, sys, time
import tbfc.fast._native
from tbfc import count, read
path, delta, algorithm, threads = sys.argv[1:]
graph = read(path)
start = time.perf_counter()
counts = count(graph, delta, algorithm=algorithm, threads=int(threads))
print(json.dumps([counts, time.perf_counter() - start]))
"""


@dataclass(frozen=True)
class Measurement:
    counts: list[int]
    #: Counting alone.
    seconds: float
    #: The whole process, from start to exit.
    wall_seconds: float
    peak_bytes: int


def ours(
    graph: Path, delta: int, algorithm: str, threads: int, python: Path | None = None
) -> Measurement:
    """`python`, here and below, is the interpreter of another installed build."""
    return script(_OURS, graph, delta, algorithm, threads, python=python)


def ours_within(
    limit: float, graph: Path, delta: int, algorithm: str, threads: int
) -> Measurement | None:
    return script_within(limit, _OURS, graph, delta, algorithm, threads)


def command(graph: Path, delta: int | str, threads: int, python: Path | None = None) -> Measurement:
    """``tbfc count``, from start to exit."""
    options = ["--delta", delta, "--threads", threads, "--json"]
    result = _run_python(python, ["-m", "tbfc", "count", graph, *options])
    assert result is not None
    output, wall_seconds, peak_bytes = result
    return Measurement(json.loads(output)["counts"], wall_seconds, wall_seconds, peak_bytes)


def tbfc(*words: object, python: Path | None = None) -> Measurement:
    """Any command of ours, from start to exit."""
    result = _run_python(python, ["-m", "tbfc", *words])
    assert result is not None
    _, wall_seconds, peak_bytes = result
    return Measurement([], wall_seconds, wall_seconds, peak_bytes)


def program(*words: object) -> Measurement:
    """Any command, from start to exit."""
    result = _run([str(word) for word in words])
    assert result is not None
    _, wall_seconds, peak_bytes = result
    return Measurement([], wall_seconds, wall_seconds, peak_bytes)


def script(source: str, *arguments: object, python: Path | None = None) -> Measurement:
    """Runs Python `source`, which prints its counts and its seconds as JSON."""
    measurement = script_within(None, source, *arguments, python=python)
    assert measurement is not None
    return measurement


def script_within(
    limit: float | None, source: str, *arguments: object, python: Path | None = None
) -> Measurement | None:
    """As `script`, or None if the process ran past `limit` seconds."""
    result = _run_python(python, ["-c", source, *arguments], limit)
    if result is None:
        return None
    output, wall_seconds, peak_bytes = result
    counts, seconds = json.loads(output)
    return Measurement(counts, seconds, wall_seconds, peak_bytes)


def package_folder(python: Path | None) -> str:
    """Where that interpreter finds tbfc."""
    result = _run_python(python, ["-c", "import tbfc; print(*tbfc.__path__)"])
    assert result is not None
    return result[0].strip()


def authors(
    program: Path, graph: Path, delta: int, algorithm: str, limit: float | None = None
) -> Measurement | None:
    """The time that their program prints, or None if it ran past `limit` seconds."""
    command = [str(program.resolve()), str(graph.resolve()), str(delta), AUTHORS_CODES[algorithm]]
    with tempfile.TemporaryDirectory() as scratch:
        # It prints butterflies to files in ../output.
        (output_folder := Path(scratch) / "output").mkdir()
        result = _run(command, limit, output_folder)
    if result is None:
        return None
    output, wall_seconds, peak_bytes = result
    match = re.search(r"^6((?: \d+){6})\s+time cost: (\d+)\(ms\)", output, re.MULTILINE)
    if not match:
        raise RuntimeError(f"{program} printed no counts and time, but {output[:200]!r}")
    counts = [int(count) for count in match[1].split()]
    return Measurement(counts, max(1, int(match[2])) / 1000, wall_seconds, peak_bytes)


def authors_stream(
    program: Path,
    graph: Path,
    delta: int,
    algorithm: str,
    window: int,
    stride: int,
    threads: int,
    limit: float | None = None,
) -> Measurement | None:
    """Their streams print a time, but no counts. None if it ran past `limit` seconds."""
    # They take the stride as a share of the window, and round the product down.
    options = [window, (stride + 0.5) / window, threads]
    command = [program.resolve(), graph.resolve(), delta, AUTHORS_CODES[algorithm], *options]
    result = _run([str(part) for part in command], limit)
    if result is None:
        return None
    if not (match := re.search(r"time cost: (\d+)\(ms\)", result[0])):
        raise RuntimeError(f"{program} printed no time")
    return Measurement([], max(1, int(match[1])) / 1000, *result[1:])


def imports_peak_bytes() -> int:
    """The memory of Python with tbfc imported and no graph."""
    result = _run([sys.executable, "-c", "from tbfc import read, count"])
    assert result is not None
    return result[2]


def _run_python(
    python: Path | None, words: list[object], limit: float | None = None
) -> tuple[str, float, int] | None:
    environment = dict(os.environ)
    # An installed build has its bytecode, so a source tree must not be compiled anew in each run.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    if python:
        environment.pop("PYTHONPATH", None)  # It would give the other interpreter this build.
    # The path is not resolved: a virtual environment's interpreter is a link to one outside it.
    return _run([str(python or sys.executable), *map(str, words)], limit, environment=environment)


def _run(
    command: list[str],
    limit: float | None = None,
    folder: Path | None = None,
    environment: dict[str, str] | None = None,
) -> tuple[str, float, int] | None:
    """Output, seconds and peak memory. The peak is never below this small process's own."""
    start = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=folder, env=environment
    ) as process:
        assert process.stdout is not None
        timer = threading.Timer(threading.TIMEOUT_MAX if limit is None else limit, process.kill)
        timer.start()
        try:
            output = process.stdout.read()
        finally:
            timer.cancel()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - start
    if process.returncode and limit is not None and seconds >= limit:
        return None
    if process.returncode:
        raise RuntimeError(f"{command[0]} ended with status {process.returncode}")
    return output, seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
