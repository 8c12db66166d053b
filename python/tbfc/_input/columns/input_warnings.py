"""Warnings about input that can be read, but may not count as its owner expects."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._base.durations import SECONDS_IN, Duration
from tbfc._base.errors import quote, warn
from tbfc._base.interrupts import run_in_worker
from tbfc._base.lazy import pc
from tbfc._base.timeline import Kind, Ticks, Timeline, decimal_text, gaps_between
from tbfc._input.columns.arrow import is_text
from tbfc._input.columns.compute import call, matches
from tbfc._input.columns.missing import PLACEHOLDERS
from tbfc._input.columns.table import Column
from tbfc._input.options import Options, Ties

#: Below this many edges, the user can see the ties and repeats.
_FEW_EDGES = 100
#: Unrelated rows of a busy log often tie, which costs few butterflies. Ties at a vertex cost more.
_MANY_TIES = 0.75
_MANY_TIES_AT_A_VERTEX = 0.25
_MANY_REPEATS = 0.1
#: Work on this many edges at a time stays in the cache, and adds nothing to the peak of memory.
_BLOCK = 1 << 16
#: A tenth of the edges, even if all together, is then in six parts of the sample.
_SAMPLED_PARTS, _SAMPLED_EDGES = 64, 2048
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
#: R writes 100000 as 1e+05, which loses nothing.
_ROUNDED_ID = re.compile(r"^-?\d(?:[.,]\d+[eE]\+?0*[1-9]\d*|[eE]\+0*[1-9]\d+)$")
#: Rounded too, unless it stands among hexadecimal ids.
_ROUNDED_OR_HEX = re.compile(r"^[1-9][eE]0?[12]\d$")
_HEX_ID = re.compile(r"^[0-9a-fA-F]*[a-dfA-DF][0-9a-fA-F]*$|^\d\d+[eE]\d*$")
#: As pandas writes ids in just those files where one is missing.
_ID_AS_FLOAT = re.compile(r"^\d+\.0$")
_SUSPECT = "|".join(
    [
        *(_ROUNDED_ID.pattern, _ROUNDED_OR_HEX.pattern, _ID_AS_FLOAT.pattern),
        f"^(?:{'|'.join(map(re.escape, PLACEHOLDERS))})$",
    ]
)
#: Only such labels can deserve a warning. The two say the same, to Arrow and to `re.match`.
_ODD = f"^ | $|[^ -~]|{_SUSPECT}"
_ODD_IN_PYTHON = rf" |(?![ -~]*\Z(?<! ))|{_SUSPECT}"
#: Python looks at so many labels in the time that Arrow takes to compile the pattern.
_FEW_LABELS = 100


def warn_of_labels(layer: str, labels: Column) -> bool:
    """Returns whether there was anything to say."""
    messages = run_in_worker(len(labels), lambda: list(_label_warnings(layer, labels)))
    for message in messages:
        warn(message)
    return bool(messages)


def _label_warnings(layer: str, labels: Column) -> Iterator[str]:
    texts = _odd_texts(labels)
    if isinstance(labels, list):
        floats = np.array([label for label in labels if isinstance(label, float)])
    else:
        floats = labels.to_numpy() if pa.types.is_floating(labels.type) else np.empty(0)
    if not (len(floats) or any(map(re.compile(_ODD_IN_PYTHON).match, texts))):
        return
    if markers := [text for text in texts if text in PLACEHOLDERS]:
        yield (
            f"{', '.join(map(quote, markers))} in the {layer} layer is read as a vertex; "
            "if it stands for a missing value, give it in missing_labels (--missing-label)"
        )
    inexact = floats[abs(floats) >= 2.0 ** (np.finfo(floats.dtype).nmant + 1)]
    if rounded := _rounded_id(texts, labels) or next(iter(inexact.tolist()), 0):
        yield (
            f"{quote(rounded)} in the {layer} layer looks like an id that was rounded, which "
            "may have merged vertices; load or export the column as text"
        )
    if pair := _look_alikes(texts, labels):
        yield (
            f"{pair[0]!a:.60} and {pair[1]!a:.60} in the {layer} layer differ only in outer "
            "spaces, in a final '.0' or in how an accent is stored, and are read as two vertices"
        )


def _odd_texts(labels: Column) -> list[str]:
    """At least those that can deserve a warning."""
    if isinstance(labels, list):
        return [label for label in labels if isinstance(label, str)]
    if not is_text(labels):
        return []
    if len(labels) <= _FEW_LABELS:
        with suppress(UnicodeDecodeError):  # Arrow does not check the text of a user's array.
            return list(filter(re.compile(_ODD_IN_PYTHON).match, filter(None, labels.to_pylist())))
    return list(call("filter", labels, matches(labels, _ODD)).to_pylist())


def _rounded_id(texts: list[str], labels: Column) -> str | None:
    if rounded := next(filter(_ROUNDED_ID.match, texts), None):
        return rounded
    if not (rounded := next(filter(_ROUNDED_OR_HEX.match, texts), None)):
        return None
    if isinstance(labels, list):
        return None if any(map(_HEX_ID.match, texts)) else rounded
    return None if pc.any(pc.match_substring_regex(labels, _HEX_ID.pattern)).as_py() else rounded


def warn_of_mixed_types(layer: str, column: Column) -> None:
    """pandas may read one part of a column as numbers, and another as text."""
    if not isinstance(column, list) or not {int, str} <= set(map(type, column)):
        return
    numbers = {str(value) for value in column if type(value) is int and abs(value) < 2**64}
    if other := next((value for value in column if type(value) is str and value in numbers), None):
        warn(
            f"{other} is in the {layer} layer both as a number and as text, which are read as "
            "two vertices; give the column one type"
        )


def look_alikes_among(labels: Column) -> tuple[str, str] | None:
    return _look_alikes(_odd_texts(labels), labels)


def _look_alikes(texts: list[str], labels: Column) -> tuple[str, str] | None:
    """Two labels that look the same. `texts` holds at least those that are not plain ASCII."""
    seen: dict[str, str] = {}
    for text in texts:
        plain = unicodedata.normalize("NFC", text.strip())
        if _ID_AS_FLOAT.match(plain):
            plain = plain.removesuffix(".0")
        if (other := seen.setdefault(plain, text)) != text:
            return other, text
    changed = [plain for plain, text in seen.items() if plain != text]
    if isinstance(labels, list) or not changed:
        return None
    found = labels.filter(pc.is_in(labels, pa.array(changed, labels.type)))
    return (found[0].as_py(), seen[found[0].as_py()]) if len(found) else None


def warn_of_ties(
    upper: NDArray[np.uint32], lower: NDArray[np.uint32], ticks: Ticks, options: Options
) -> None:
    """`ticks` are those of each edge, or numbers that ascend and tie as they do."""
    if len(ticks) < _FEW_EDGES:
        return
    size, repeats = len(ticks), 0
    blocks = (ticks[start : start + _BLOCK + 1] for start in range(0, size, _BLOCK))
    tied = sum(int(np.count_nonzero(block[1:] == block[:-1])) for block in blocks)
    if tied >= _MANY_REPEATS * size and not options.dedupe:
        repeats = _count_repeats(ticks, upper, lower)
        if repeats >= _MANY_REPEATS * size:
            warn(
                f"{repeats * 100 // size}% of the rows repeat an earlier row's upper, lower and "
                "time, and each counts as an edge; dedupe (--dedupe) keeps only the first"
            )
    # No tie rule would put an edge and its repeat in one butterfly.
    others, at_a_vertex = tied - repeats, _MANY_TIES_AT_A_VERTEX * (size - repeats)
    if options.ties == "row" or others < at_a_vertex:
        return
    if others >= _MANY_TIES * (size - repeats) or any(
        _count_repeats(ticks, ids) - repeats >= at_a_vertex for ids in (upper, lower)
    ):
        warn(
            f"{tied * 100 // size}% of the rows have the time of an earlier row, and equal times "
            "never share a butterfly; ties='row' (--ties row) orders them by row"
        )


def warn_of_reversed_repeats(
    one: NDArray[np.uint32], other: NDArray[np.uint32], ticks: Ticks
) -> None:
    """An export with each edge in both directions has 16 times the rectangles."""
    if (size := len(ticks)) < _FEW_EDGES:
        return
    repeats = _count_repeats(ticks, np.minimum(one, other), np.maximum(one, other))
    if repeats >= (many := _MANY_REPEATS * size):
        repeats -= _count_repeats(ticks, one, other)
    if repeats >= many:
        warn(
            f"{repeats * 100 // size}% of the rows repeat an earlier row in the other direction, "
            "and each counts as an edge; dedupe (--dedupe) keeps only the first"
        )


def whole_runs(ticks: Ticks) -> Iterator[slice]:
    """Blocks of the ascending `ticks` that do not part equal ones."""
    start = 0
    while start < len(ticks):
        stop = int(np.searchsorted(ticks, ticks[min(start + _BLOCK, len(ticks)) - 1], "right"))
        yield slice(start, stop)
        start = stop


def _count_repeats(ticks: Ticks, *layers: NDArray[np.uint32]) -> int:
    """How many edges have the time and the ids of an earlier one.

    Where a sample of a large graph shows that they are few, that is an estimate.
    """
    if len(ticks) > 4 * _SAMPLED_PARTS * _SAMPLED_EDGES:
        starts = np.linspace(0, len(ticks) - _SAMPLED_EDGES, _SAMPLED_PARTS).astype(int)
        firsts = np.searchsorted(ticks, ticks[starts])
        stops = np.searchsorted(ticks, ticks[starts + _SAMPLED_EDGES - 1], "right")
        if (stops - firsts).sum() < len(ticks) // 2:
            counts = [_repeats_in(part, ticks, layers) for part in map(slice, firsts, stops)]
            if (share := np.mean(counts / (stops - firsts))) < _MANY_REPEATS / 2:
                return int(share * len(ticks))
    return sum(_repeats_in(part, ticks, layers) for part in whole_runs(ticks))


def _repeats_in(part: slice, ticks: Ticks, layers: Sequence[NDArray[np.uint32]]) -> int:
    """It goes by a hash, whose rare collisions cannot move a percentage."""
    times = ticks[part]
    keys = np.zeros(len(times), np.uint64)
    for ids in layers:
        keys = keys << np.uint64(32) | ids[part]
    keys[1:] += np.cumsum(times[1:] != times[:-1], dtype=np.uint64) * _GOLDEN_RATIO
    run_in_worker(len(keys), keys.sort)
    return int(np.count_nonzero(keys[1:] == keys[:-1]))


def warn_of_delta(
    timeline: Timeline, delta: Duration, ties: Ties, edge_count: int, step: int | None = None
) -> None:
    """Warn if the times are too coarse for `delta`.

    If `timeline` is only a sample, `step` is the `common_step` of all the times.
    """
    is_small = edge_count < _FEW_EDGES
    is_bare = timeline.kind is Kind.NUMBER and not delta.in_seconds
    if not delta.amount or (is_bare and is_small):
        return
    reach = timeline.ticks_in(delta)
    # Four different times span three steps.
    steps = 3 if ties == "strict" and not is_small else 1
    if reach == timeline.span:
        return
    step = step or common_step(timeline.ticks, small_enough=reach // steps)
    if step <= reach // steps:
        return
    size = Fraction(step, timeline.scale)
    text = decimal_text(size)
    if timeline.unit:
        seconds = size * SECONDS_IN[timeline.unit]
        units = (u for u in ("d", "h", "min", "s", "ms", "us") if not seconds % SECONDS_IN[u])
        unit = next(units, "ns")
        text = decimal_text(seconds / SECONDS_IN[unit]) + unit
    if ties == "row":
        effect = "only edges with equal times share a butterfly"
    else:
        effect = "four different times cannot fit in it; widen it, or use ties='row' (--ties row)"
    below = "below" if reach < step else "less than three times"
    warn(f"delta is {below} the resolution of the times, {text}, so {effect}")


def common_step(ticks: Ticks, small_enough: int = 1) -> int:
    """The largest step that all the ascending `ticks` keep to, or any that is `small_enough`."""
    step = 0
    for start in range(0, len(ticks) - 1, _BLOCK // 64):
        part = ticks[start : start + _BLOCK // 64 + 1]
        step = int(np.gcd.reduce(gaps_between(part[:-1], part[1:]), initial=step))
        if 0 < step <= small_enough:
            break
    return step
