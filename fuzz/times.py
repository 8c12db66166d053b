"""Target: a column of times, and durations over it.

Beside the rule on outcomes, the quick way to read a whole column must equal the plain one.
"""

import struct
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pyarrow as pa

import tbfc
from fuzz.inputs import as_text, result_or_refusal, split
from tbfc._graph.graph import contents_of
from tbfc._input.columns.table import RowError
from tbfc._input.columns.times.spellings import Spelling
from tbfc._input.columns.times.ticks import Times, encode_times, one_by_one
from tbfc._input.options import Options

_MOST_ROWS = 12
#: For the options ``as`` and ``delta_as``: what a caller may pass in place of text.
_TYPES: dict[str, Callable[[str], Any]] = {
    "int": int,
    "float": float,
    "float32": lambda text: np.float32(struct.unpack("f", struct.pack("f", float(text)))[0]),
    "decimal": Decimal,
    **{
        f"{kind.__name__}[{unit}]": lambda text, kind=kind, unit=unit: kind(int(text), unit)
        for kind in (np.datetime64, np.timedelta64)
        for unit in ("Y", "D", "s", "ns", "as")
    },
}


def check(data: bytes) -> None:
    given, content = split(data)
    times = [_typed(text, given.get("as")) for text in as_text(content).split("\n")[:_MOST_ROWS]]
    delta = _typed(given.get("delta", "1"), given.get("delta_as"))
    names = ("ties", "time_unit", "time_format", "time_zone")
    options: dict[str, Any] = {name: given[name] for name in names if name in given}
    edges = [(row % 2, row // 2 % 2, time) for row, time in enumerate(times)]
    with result_or_refusal():
        _compare_ways(times, Spelling.of(Options(**options)))
    with result_or_refusal():
        if "stream" in given:
            _as_stream(edges, delta, options, given.get("since"))
        else:
            column = np.array(times) if "array" in given and _is_uniform(times) else times
            upper, lower, _ = zip(*edges, strict=True)
            graph = tbfc.Graph.from_arrays(upper, lower, column, **options)
            _as_graph(graph, delta, given.get("since"), given.get("window"))


def _typed(text: str, name: str | None) -> Any:
    with suppress(KeyError, ValueError, ArithmeticError):
        return _TYPES[name or ""](text)
    return text


def _is_uniform(values: list[Any]) -> bool:
    return len(set(map(type, values))) == 1


def _compare_ways(values: list[Any], spelling: Spelling) -> None:
    try:
        column = pa.chunked_array([values], pa.string())
    except (UnicodeError, pa.ArrowException):
        return
    quick = _outcome(lambda: encode_times(column, spelling))
    plain = _outcome(lambda: one_by_one(values, spelling))
    assert quick == plain, f"as a column {quick}, but one by one {plain}"


def _outcome(encode: Callable[[], Times]) -> object:
    try:
        times = encode()
    except RowError as error:
        return f"row {error.row} is refused"
    return [
        None if is_missing else (times.kind, Fraction(int(tick), times.scale))
        for tick, is_missing in zip(times.ticks, times.missing, strict=True)
    ]


def _as_graph(graph: tbfc.Graph, delta: Any, since: str | None, window: str | None) -> None:
    assert repr(graph).isprintable()
    assert len(graph.edges(contents_of(graph).rows.tolist())) == len(graph)
    total = tbfc.count(graph, delta, threads=1).total
    if since is not None:
        assert len(list(tbfc.butterflies(graph, delta, since=since, threads=1))) <= total
    if window is not None:
        first = next(iter(tbfc.sliding(graph, delta, window=window, threads=1)), None)
        assert first is None or first.counts.total <= total


def _as_stream(edges: list[Any], delta: Any, options: dict[str, Any], since: str | None) -> None:
    stream = tbfc.Stream(delta, threads=1, **options)
    for edge in edges:
        stream.insert([edge])
    assert stream.first_time is not None
    if since is not None:
        assert stream.expire(before=since) + len(stream) == len(edges)
