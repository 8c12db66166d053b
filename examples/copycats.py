"""Plant three accounts that each copy another, among busy ordinary ones, and find them."""

import random

import tbfc

DAY = 86_400
draw = random.Random(1)
pages = [f"page{number}" for number in range(300)]
popularity = [1 / (rank + 5) for rank in range(len(pages))]


def visits(account: str, count: int) -> list[tuple[str, str, int]]:
    """Visits to pages, the popular ones more often, at any time in a week."""
    chosen = draw.choices(pages, popularity, k=count)
    return [(account, page, int(draw.random() * 7 * DAY)) for page in chosen]


log = []
for number in range(200):
    log += visits(f"user{number}", 30 + 1500 // (number + 1))
for number in range(3):
    led = visits(f"leader{number}", 40)
    log += led
    log += [(f"copycat{number}", page, time + int(draw.uniform(5, 600))) for _, page, time in led]

graph = tbfc.Graph.from_edges(log, time_unit="s")
for by in ("total", "score"):
    print(f"By {by}:")
    for row in tbfc.pair_counts(graph, "6h", top=4, by=by).to_pylist():
        print("  {first:8} {second:9} total {total:6,}  score {score:.2f}".format(**row))
