"""A log whose counts change if a row is lost or repeated, or if the layers are swapped."""

import random

import tbfc

_DRAW = random.Random(5)
#: In time order.
ROWS = [
    (_DRAW.choice(["ada", "bo", "cyd"]), _DRAW.choice(["kiwi", "#lime", "plum"]), 1_710_000_000 + n)
    for n in range(0, 4000, 100)
]


def counts_of(graph):
    return list(tbfc.count(graph, "1h"))


COUNTS = counts_of(tbfc.Graph.from_edges(ROWS))


def as_text(rows=ROWS, header="user,item,time"):
    return "".join(f"{line}\n" for line in [header, *(",".join(map(str, row)) for row in rows)])
