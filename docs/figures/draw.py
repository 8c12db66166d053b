"""Draw the pictures of docs/algorithms.md from the reference's example, and the rectangles."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from tbfc._base.butterfly_types import RECTANGLES
from tbfc.reference.example import ANN, BOB, DELTA, EDGES, GRAPH, JAM, NAMES, PIE, TEA
from tbfc.reference.paper.tbe import tbe
from tbfc.reference.paper.trace import record
from tbfc.reference.priority import vertex_priority, wedges_by_pair
from tbfc.reference.selection import Selection
from tbfc.reference.sweep import Prefix, gather

INK, GREY, FAINT, SHADE = "#222", "#6b6b6b", "#e4e4e4", "#fdf3cf"
USERS = {"ann": "#1f6fb2", "bob": "#c2570c", "cat": "#2b7d46"}
ITEMS = [TEA, JAM, PIE]
TIMES = range(len(EDGES))
ROW = 26
LABELS, NOTES, WIDTH = 20, 595, 760


def x_of(t: float) -> float:
    return 110 + 40 * t


def text(x: float, y: float, words: object, colour: str = INK, anchor: str = "middle") -> str:
    return f'<text x="{x:g}" y="{y + 5:g}" fill="{colour}" text-anchor="{anchor}">{words}</text>'


def line(x1: float, y1: float, x2: float, y2: float, colour: str, dashed: bool = False) -> str:
    dashes = ' stroke-dasharray="4"' if dashed else ""
    return f'<path d="M{x1:g} {y1:g}L{x2:g} {y2:g}" stroke="{colour}" stroke-width="2"{dashes}/>'


def disc(x: float, y: float, words: object, colour: str, radius: int) -> str:
    circle = f'<circle cx="{x:g}" cy="{y:g}" r="{radius}" fill="{colour}"/>'
    return circle + text(x, y, words, "#fff")


def edge(t: int, y: float) -> str:
    """An edge on the time axis, in the colour of its user."""
    return disc(x_of(t), y, t, USERS[EDGES[t][0]], 12)


def span(t_s: int, t_a: int, y: float, dashed: bool = False) -> str:
    return line(x_of(t_s), y, x_of(t_a), y, GREY, dashed) + edge(t_s, y) + edge(t_a, y)


def rectangle(left: float, top: float, right: float, bottom: float, colour: str) -> str:
    size = f'width="{right - left:g}" height="{bottom - top:g}"'
    return f'<rect x="{left:g}" y="{top:g}" {size} fill="{colour}"/>'


def shade(first: float, last: float, top: float, bottom: float) -> str:
    return rectangle(x_of(first), top, x_of(last), bottom, SHADE)


def mark(t: float, words: str, top: float, bottom: float) -> str:
    return text(x_of(t), top - 12, words) + line(x_of(t), top, x_of(t), bottom, "#aaa", dashed=True)


def label(y: float, words: str, colour: str = INK) -> str:
    return text(LABELS, y, words, colour, "start")


def note(y: float, words: str, colour: str = INK) -> str:
    return text(NOTES, y, words, colour, "start")


def rule(y: float) -> str:
    return line(LABELS, y, WIDTH - LABELS, y, FAINT)


def graph() -> Iterator[str]:
    """The example: its vertices and edges, and the same edges along time"""
    top, bottom = 35, 165
    x = {"cat": 130, "ann": 250, "bob": 470, "tea": 130, "jam": 330, "pie": 530}
    along = 0.73  # The labels go below all the crossings.
    labels = []
    for user, item in product(USERS, (NAMES[v] for v in ITEMS)):
        if times := ", ".join(str(t) for u, v, t in EDGES if (u, v) == (user, item)):
            yield line(x[user], top, x[item], bottom, USERS[user])
            at, y = x[user] + along * (x[item] - x[user]), top + along * (bottom - top)
            half = 4 * len(times) + 2
            box = rectangle(at - half, y - 9, at + half, y + 9, "#fff")
            labels.append(box + text(at, y, times, USERS[user]))
    yield from labels
    for name, at in x.items():
        yield disc(at, top if name in USERS else bottom, name, USERS.get(name, GREY), 21)
    yield note(top, "upper layer") + note(bottom, "lower layer")

    rows = {NAMES[v]: 245 + 34 * row for row, v in enumerate(ITEMS)}
    butterfly = next(tbe(GRAPH, Selection()))
    first = butterfly.edges[0]
    yield shade(first - 0.45, GRAPH.reach[first] + 0.45, 202, 335)
    yield text(x_of(first + DELTA / 2), 215, f"within delta = {DELTA} of edge {first}")
    for item, y in rows.items():
        yield label(y, item) + line(x_of(TIMES[0]), y, x_of(TIMES[-1]), y, "#ccc")
    for _, item, t in EDGES:
        if t in butterfly.edges:
            yield f'<circle cx="{x_of(t):g}" cy="{rows[item]}" r="16" fill="#fff" stroke="{INK}"/>'
        yield edge(t, rows[item])
    yield note(rows["jam"] - 10, "in rings: a butterfly")
    yield note(rows["jam"] + 10, f"of type T{butterfly.type}")


def wedges() -> Iterator[str]:
    """The wedges from ann to bob, as spans of time"""
    pair = [k for _, H in wedges_by_pair(GRAPH, ANN) for k in H if EDGES[k.t_a][0] == "bob"]
    y = 0
    for v in ITEMS:
        if y:
            yield rule(y + 22)
            y += 18
        yield label(y + ROW, NAMES[v])
        for wedge in (wedge for wedge in pair if wedge.v == v):
            y += ROW
            too_long = not GRAPH.within_delta(wedge.t_s, wedge.t_a)
            yield span(wedge.t_s, wedge.t_a, y, dashed=too_long)
            direction = "forward: A" if wedge.t_s < wedge.t_a else "backward: D"
            yield note(y, "longer than delta", GREY) if too_long else note(y, direction)


def set_cross() -> Iterator[str]:
    """The last round of SetCross: a wedge against the visited wedges of the other set"""
    step = record()[-1][-1]
    wedge = step.asked[0].wedge
    rows, y = [label(50, "Query") + span(wedge.t_s, wedge.t_a, 50)], 50
    rows.append(note(y, f"from {step.inserted[0][0]}"))
    for _, subset, visited, found in step.asked:
        rows.append(rule(y + 22) + label(y + 44, subset))
        y += 18
        for other in visited:
            y += ROW
            coverage = 0 if other.t_s > wedge.t_a else 1 if other.t_a > wedge.t_a else 2
            words = f"{('disjoint', 'crossing', 'nested')[coverage]}: T{list(found)[coverage]}"
            rows.append(span(other.t_s, other.t_a, y) + note(y, words))
        for other in (other for name, other in step.deleted if name == subset):
            y += ROW
            rows.append(span(other.t_s, other.t_a, y, dashed=True) + note(y, "deleted", GREY))
    yield shade(wedge.t_s, step.bound, 32, y + 16)
    for t, words in ((wedge.t_s, "maxn"), (wedge.t_a, "t_a"), (step.bound, "bound")):
        yield mark(t, words, 32, y + 16)
    yield from rows


def trees() -> Iterator[str]:
    """The same wedges in TS and TA, as two sorted lists of times"""
    wedge, _, visited, _ = record()[-1][-1].asked[0]
    t = wedge.t_a
    yield mark(t, "t_a", 32, 182)
    yield rule(98)
    for name, y, times in (
        ("TS", 78, [other.t_s for other in visited]),
        ("TA", 170, [other.t_a for other in visited]),
    ):
        yield label(y - 12, name)
        for time in sorted(set(times)):
            yield from (edge(time, y - 25 * copy) for copy in range(times.count(time)))
        before, after = sum(time < t for time in times), sum(time > t for time in times)
        yield note(y - 12, f"{before} before, {after} after")


def events() -> Iterator[str]:
    """The spokes and hits of ann and bob, at each middle"""
    middles = gather(GRAPH, vertex_priority(GRAPH), ANN)[BOB]
    for row, (v, (spokes, hits)) in enumerate(middles.items()):
        y = 32 + 72 * row
        near = [t for t in TIMES if any(GRAPH.within_delta(t, spoke.t) for spoke in spokes)]
        yield shade(near[0] - 0.45, near[-1] + 0.45, y - 16, y + ROW + 16)
        yield label(y + ROW / 2, NAMES[v]) + note(y, "spokes")
        yield from (edge(spoke.t, y) for spoke in spokes)
        yield from (edge(hit.t, y + ROW) for hit in hits)
        unread = [other.t for other in GRAPH.E[v] if other.t not in near]
        yield from (edge(t, y + ROW) for t in unread)
        yield note(y + ROW, "hits" + "".join(f"; {t} is not read" for t in unread))


def prefix() -> Iterator[str]:
    """The prefix counts of pie, read at i, j and R"""
    middles = gather(GRAPH, vertex_priority(GRAPH), ANN)[BOB]
    i, j = middles[JAM].spokes[0].t, middles[JAM].hits[0].t
    counts = Prefix(*([event.t for event in side] for side in middles[PIE]))
    for t, name in ((i, "i"), (j, "j"), (GRAPH.reach[i], "R")):
        yield shade(t - 0.4, t + 0.4, 8, 215) + text(x_of(t), 22, name)
    yield label(50, "jam") + span(i, j, 50) + note(50, "the first wedge")
    yield label(88, "pie") + note(88, "the other middle")
    yield from (edge(t, 88) for t in counts.a + counts.b)
    yield rule(114)
    rows = [(counts.A, "spokes", "ann"), (counts.B, "hits", "bob"), (counts.F, "wedges", "")]
    for row, (count, what, user) in enumerate(rows):
        y = 138 + 30 * row
        yield label(y, f"{count.__name__}(t)") + note(y, f"{what} up to t")
        yield from (text(x_of(t), y, count(t), USERS.get(user, INK)) for t in TIMES)


def rectangles() -> Iterator[str]:
    """The three types of temporal rectangle, each edge numbered by its place in time"""
    for kind, order in enumerate(RECTANGLES.edge_orders):
        middle = WIDTH / 2 + 240 * (kind - 1)
        left, right = middle - 60, middle + 60
        corners = {"a": (left, 58), "b": (right, 58), "c": (right, 148), "d": (left, 148)}
        yield f'<g font-weight="bold" font-size="17">{text(middle, 20, f"R{kind}")}</g>'
        for place, ends in enumerate(order.split(), start=1):
            (x1, y1), (x2, y2) = (corners[end] for end in ends.split("-"))
            colour = USERS["bob"] if ends == "c-d" else GREY
            x, y = (x1 + x2) / 2, (y1 + y2) / 2
            yield line(x1, y1, x2, y2, colour) + rectangle(x - 10, y - 10, x + 10, y + 10, "#fff")
            yield f'<g font-weight="bold">{text(x, y, place, colour)}</g>'
        yield from (disc(x, y, name, USERS["ann"], 14) for name, (x, y) in corners.items())


def pictures() -> dict[str, str]:
    """Each file's name and text. The ground is white, so that a dark page can show it."""
    heights = {graph: 345, wedges: 348, set_cross: 322, trees: 196, events: 234, prefix: 224}
    heights[rectangles] = 176
    return {
        f"{draw.__name__}.svg": "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
                f'width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="14" '
                'role="img">',
                f"<title>{draw.__doc__}</title>",
                rectangle(0, 0, WIDTH, height, "#fff"),
                *draw(),
                "</svg>\n",
            ]
        )
        for draw, height in heights.items()
    }


if __name__ == "__main__":
    for name, svg in pictures().items():
        Path(__file__).with_name(name).write_text(svg)
