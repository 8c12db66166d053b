"""The benchmarks' pictures. Only drawing one needs matplotlib."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from report import Row


def save(figure: Any, path: Path) -> None:
    """Text stays text, and the same figures give the same bytes."""
    import matplotlib

    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def plot_speed_ups(rows: list[Row], path: Path) -> None:
    """A bar for each ratio of each row, named by the column before it."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 1 + 0.45 * len(rows)), layout="constrained")
    axes = figure.subplots()
    ratios = [[(a[0], b[1]) for a, b in pairwise(row) if isinstance(b[1], float)] for row in rows]
    height = 0.8 / len(ratios[0])
    for number, series in enumerate(zip(*ratios, strict=True)):
        places = [row - 0.4 + height * (number + 0.5) for row in range(len(rows))]
        bars = axes.barh(places, [ratio for _, ratio in series], height, label=series[0][0])
        axes.bar_label(bars, fmt="%.0f", padding=2, fontsize=8)
    axes.set_yticks(range(len(rows)), [str(row[0][1]) for row in rows])
    axes.invert_yaxis()
    axes.set_xlabel("Times faster than the authors' program")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    save(figure, path)
