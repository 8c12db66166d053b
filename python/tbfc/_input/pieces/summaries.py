"""What the rules for a whole column need to know of each piece, and what they make of all."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbfc._base.durations import Duration
from tbfc._base.errors import InputError, collecting_warnings, quote, warn
from tbfc._base.timeline import Kind, Ticks, Timeline
from tbfc._input.columns.arrow import python_value
from tbfc._input.columns.input_warnings import common_step, warn_of_delta
from tbfc._input.columns.skipping import MISSING, Skipped, readable_times, report_skipped, summed
from tbfc._input.columns.table import Column, Origin, RowError, Table
from tbfc._input.columns.times.spellings import AmbiguousTimeError, Spelling, settle
from tbfc._input.columns.times.ticks import mixed_kinds, narrowest
from tbfc._input.columns.times.units import band_ends, timeline_of
from tbfc._input.options import Options
from tbfc._input.pieces.rows import complete_rows_of_piece, with_lists_split

#: One time in this many is sampled, which puts a slice of a million edges within a few percent.
_SAMPLE_STEP = 2048
_LEAST_SAMPLED = 128
#: What a label or a time that is a Python object is taken to need.
_OBJECT_BYTES = 100


class BadTime(NamedTuple):
    """Stands for the summary of a piece with a time that it cannot read, or not alone."""

    place: str
    problem: str
    #: See `AmbiguousTimeError`.
    examples: Sequence[str]


class PieceSummary(NamedTuple):
    rows: int
    #: Those that give an edge.
    kept_rows: int
    skipped: list[Skipped]
    warnings: list[str]
    notes: tuple[str, ...]
    #: The kind, the place and the quoted value of the first time that is not missing.
    first_time: tuple[Kind, str, str] | None
    scale: int
    #: Evenly spread over the ascending ticks of the complete rows.
    sample: Ticks
    #: Their first and last, with their `band_ends` between; and their `common_step`.
    ends: tuple[int, ...]
    step: int
    #: The bytes of the labels and ticks.
    size: int
    #: Of wall times that occur twice or never.
    time_warnings: Sequence[str] = ()


class Summary(NamedTuple):
    """The complete rows of all pieces."""

    rows: int
    skipped_rows: int
    bytes_per_row: float
    #: Its ticks are a sample, with the first and the last. They are ``int64`` if all would be.
    timeline: Timeline
    #: About how many rows each of those stands for.
    weights: NDArray[np.float64]
    step: int
    origin: Origin = Origin()

    def ticks_in(self, delta: Duration, options: Options) -> int:
        """Warns as `tbfc.count` does."""
        warn_of_delta(self.timeline, delta, options.ties, self.rows, self.step)
        return self.timeline.ticks_in(delta)


def summarise(table: Table, options: Options, seed: int) -> PieceSummary | BadTime:
    """Pieces of shuffled rows are alike, so each needs its own `seed` to sample at other ranks."""
    known_notes = len(table.origin.notes)
    table, warnings = with_lists_split(table, options)
    try:
        with collecting_warnings() as of_times:
            times, bad_times = readable_times(table.time, options, whole_column=False)
    except RowError as error:
        examples = error.examples if isinstance(error, AmbiguousTimeError) else ()
        return BadTime(table.locate(error.row), error.problem, examples)
    complete, skipped = complete_rows_of_piece(table, times, bad_times, options)
    ticks = np.sort(times.ticks[complete])
    size = min(len(ticks), max(_LEAST_SAMPLED, len(ticks) // _SAMPLE_STEP))
    ranks = (np.arange(size) + np.random.default_rng(seed).random()) * len(ticks) / max(1, size)
    first_time = None
    if not times.missing.all():
        row = int(times.missing.argmin())
        first_time = times.kind, table.locate(row), quote(python_value(table.time, row))
    return PieceSummary(
        rows=len(table),
        kept_rows=len(ticks),
        skipped=skipped,
        warnings=warnings,
        notes=table.origin.notes[known_notes:],
        first_time=first_time,
        scale=times.scale,
        sample=ticks[np.minimum(ranks.astype(np.int64), len(ticks) - 1)],
        ends=(int(ticks[0]), *band_ends(ticks, times.scale), int(ticks[-1])) if len(ticks) else (),
        step=common_step(ticks),
        size=_size(table.upper) + _size(table.lower) + _size(times.ticks),
        time_warnings=of_times,
    )


def time_format_of(pieces: Sequence[PieceSummary | BadTime]) -> str | None:
    """The convention of the whole column, if some pieces need it to read their times."""
    ambiguous = [piece for piece in pieces if isinstance(piece, BadTime) and piece.examples]
    try:
        return settle([text for piece in ambiguous for text in piece.examples], Spelling())
    except RowError as error:  # It is about the first example.
        raise InputError(f"{ambiguous[0].place}: {error.problem}") from None


def combine(found: Sequence[PieceSummary | BadTime], options: Options, origin: Origin) -> Summary:
    """Raises and warns as `build` would have."""
    if bad := next((piece for piece in found if isinstance(piece, BadTime)), None):
        raise InputError(f"{bad.place}: {bad.problem}")
    pieces = [piece for piece in found if isinstance(piece, PieceSummary)]
    first_times = [piece.first_time for piece in pieces if piece.first_time]
    kind = first_times[0][0] if first_times else Kind.NUMBER
    for other, place, quoted in first_times:
        if other is not kind:
            raise InputError(f"{place}: {mixed_kinds(quoted, other, kind)}")
    rows, skipped = sum(p.kept_rows for p in pieces), summed(s for p in pieces for s in p.skipped)
    for why, _, first in skipped:
        if why == MISSING and options.missing == "error":
            raise InputError(first)
    for message in next((piece.warnings for piece in pieces if piece.warnings), ()):
        warn(message)
    if messages := [message for piece in pieces for message in piece.time_warnings]:
        warn(min(messages))
    skipped_rows = report_skipped(skipped, rows)
    notes = dict.fromkeys([*origin.notes, *(note for piece in pieces for note in piece.notes)])

    filled = [piece for piece in pieces if piece.ends]
    scale = math.lcm(*(piece.scale for piece in filled))
    sample, weights, ends, steps = [], [], [], []
    for piece in filled:
        factor, size = scale // piece.scale, len(piece.sample)
        sample += [tick * factor for tick in piece.sample.tolist()]
        weights += [piece.kept_rows / size] * size
        ends += [tick * factor for tick in piece.ends]
        steps += [piece.step * factor, ends[-1] - ends[0]]
    if ends := sorted(ends):
        ends = [ends[0], *band_ends(narrowest(ends), scale), ends[-1]]
    ticks = narrowest([*sample, *ends])
    by_time = np.argsort(ticks)
    return Summary(
        rows,
        skipped_rows,
        sum(piece.size for piece in pieces) / max(1, sum(piece.rows for piece in pieces)),
        timeline_of(ticks[by_time], scale, kind, options, origin),
        np.array(weights + [0.0] * len(ends))[by_time],
        math.gcd(*steps),
        replace(origin, notes=tuple(notes)),
    )


def _size(values: "Column | Ticks") -> int:
    if isinstance(values, list) or getattr(values, "dtype", None) == np.dtype(object):
        return _OBJECT_BYTES * len(values)
    return int(values.nbytes)
