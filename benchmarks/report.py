"""Measurements as a Markdown table."""

import statistics
from typing import TypeAlias

from measure import Measurement

#: `(heading, value)` for each column. Ratios stay floats, for their mean.
Row: TypeAlias = list[tuple[str, str | float]]


def timings(heading: str, run: Measurement | None, other: Measurement | None = None) -> Row:
    """The time of `run`, if it ran, and how many times faster it is than `other`, if that did."""
    row: Row = [(heading, f"{run.seconds:.3g} s")] if run else []
    if run and other:
        row.append(("Ratio", other.seconds / run.seconds))
    return row


def on_threads(threads: int) -> str:
    return f"{threads} thread{'s' * (threads > 1)}"


def peak(heading: str, run: Measurement | None) -> Row:
    return [(heading, f"{run.peak_bytes / 1e6:.0f} MB")] if run else []


def table(rows: list[Row], decimals: int = 1) -> str:
    columns: list[list[str]] = []
    for column in zip(*rows, strict=True):
        heading, values = column[0][0], [value for _, value in column]
        if ratios := [value for value in values if isinstance(value, float)]:
            ratios.append(statistics.geometric_mean(ratios))
            texts = [f"{ratio:.{decimals}f}" for ratio in ratios]
        else:
            texts = [*map(str, values), "" if columns else "geometric mean"]
        width = max(map(len, [heading, *texts]))
        justify, rule = (str.rjust, ":") if columns else (str.ljust, "-")
        columns.append([justify(t, width) for t in (heading, "-" * (width - 1) + rule, *texts)])
    lines = [f"| {' | '.join(row)} |" for row in zip(*columns, strict=True)]
    has_mean = len(rows) > 1 and any(isinstance(value, float) for _, value in rows[0])
    return "\n".join(lines if has_mean else lines[:-1])
