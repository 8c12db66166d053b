"""Links and evidence by brute force, and logs with rings in them."""

import random
from collections import defaultdict
from fractions import Fraction
from itertools import combinations, pairwise, product
from statistics import median

import tbfc

DAY = 86_400


def seen_from(edges, layer):
    """As (account, item, time)."""
    return [(u, v, t) if layer == "upper" else (v, u, t) for u, v, t in edges]


def evidence_rows(edges, members, lag):
    return {
        row
        for (row, (a, x, s)), (b, y, t) in product(enumerate(edges), edges)
        if a != b and a in members and b in members and x == y and abs(s - t) <= lag
    }


def links(edges, lag, min_items=2):
    """By the two accounts in ascending order. `led` is for the smaller."""
    found = {}
    for a, b in combinations(sorted({account for account, _, _ in edges}), 2):
        times = defaultdict(list)
        for (u, x, s), (w, y, t) in product(edges, edges):
            if (u, w) == (a, b) and x == y and abs(s - t) <= lag:
                times[x].append((abs(s - t), min(s, t), t - s))
        if len(times) < min_items:
            continue
        gaps, starts, leads = zip(*map(min, times.values()), strict=True)
        rows, gap = (
            [edges[row] for row in evidence_rows(edges, {a, b}, lag)],
            median(map(Fraction, gaps)),
        )
        shares = 1
        for account in (a, b):
            items = [item for u, item, _ in edges if u == account]
            shares *= Fraction(len(times), len(set(items)) + 5)
            shares *= Fraction(sum(u == account for u, _, _ in rows), len(items) + 5)
        occasions = 1 + sum(t - s > lag for s, t in pairwise(sorted(starts)))
        found[a, b] = {
            "items": len(times),
            "led": sum(lead > 0 for lead in leads),
            "followed": sum(lead < 0 for lead in leads),
            "lag": float(gap),
            "start": min(time for _, _, time in rows),
            "end": max(time for _, _, time in rows),
            "score": shares**0.25 * occasions / (occasions + 1) / (1 + (gap and gap / lag)),
        }
    return found


def background(seed, rows=4000, accounts=300, items=200):
    """A month in which items come in bursts, and a few accounts are busy."""
    draw = random.Random(seed)
    starts = [draw.randrange(30 * DAY) for _ in range(items)]
    chosen = (int(items * draw.random() ** 2) for _ in range(rows))
    return [
        (f"u{int(accounts * draw.random() ** 2)}", f"i{item}", starts[item] + draw.randrange(DAY))
        for item in chosen
    ]


def ring(members, seed, delay=60, *, is_led=True, items=12, joined=1.0):
    """If it is led, the first member is the earliest wherever it joins."""
    draw, edges = random.Random(seed), []
    for item in range(items):
        start = draw.randrange(30 * DAY)
        for place, member in enumerate(members):
            after = 0 if is_led and not place else draw.randint(min(1, delay), delay)
            if draw.random() < joined:
                edges.append((member, f"ring{seed}-{item}", start + after))
    return edges


def graph_of(edges, **options):
    return tbfc.Graph.from_edges(edges, **{"time_unit": "s", "ties": "row"} | options)
