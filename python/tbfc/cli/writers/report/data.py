"""The groups as the page's script takes them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tbfc._api.links.findings import Findings
from tbfc._api.links.members import rounds_of
from tbfc._base.errors import printable
from tbfc._base.timeline import Kind
from tbfc._graph.graph import contents_of
from tbfc.cli.writers.cells import as_text
from tbfc.cli.writers.clock import Clock

#: A browser opens so many rows of evidence within a second or two.
MOST_ROWS = 300_000
#: A group has at least so many of its rows on the page, however many groups there are.
_LEAST_ROWS_EACH = 50


def page_data(found: Findings) -> dict[str, Any]:
    """All numbers of time are those of `Clock.number`."""
    timeline = contents_of(found.study.graph).timeline
    clock = Clock(timeline)
    return {
        "inSeconds": clock.seconds is not None,
        "hasDates": clock.has_dates,
        "areUnixTimes": clock.has_dates and timeline.kind is Kind.NUMBER,
        "groups": list(_groups(found, clock)),
    }


def rows_each(sizes: NDArray[np.int64]) -> int:
    """The most rows that a group may show. Small groups leave their share to the large.

    >>> rows_each(np.array([100_000, 250_000, 20]))
    199980
    """
    left = MOST_ROWS
    for done, size in enumerate(np.sort(sizes).tolist()):
        if size * (len(sizes) - done) > left:
            return max(_LEAST_ROWS_EACH, left // (len(sizes) - done))
        left -= size
    return MOST_ROWS


def _texts(values: "pa.Array") -> list[str]:
    """With what cannot be seen, or would turn other text around, spelled out."""
    return list(map(printable, as_text(values).to_pylist()))


def _renumbered(ids: list[int]) -> list[int]:
    """From 0, in the order in which they appear."""
    numbers: dict[int, int] = {}
    return [numbers.setdefault(old, len(numbers)) for old in ids]


def _groups(found: Findings, clock: Clock) -> Iterator[dict[str, Any]]:
    study, edges, starts = found.study, found.study.edges, found.evidence_starts
    sizes = np.diff(starts)
    kept_sizes = np.minimum(sizes, rows_each(sizes))
    is_kept = np.arange(starts[-1]) < np.repeat(starts[:-1] + kept_sizes, sizes)
    kept, kept_starts = found.evidence[is_kept], np.append(0, np.cumsum(kept_sizes)).tolist()

    # Each member's place in its group.
    places = np.zeros(study.account_count, np.int64)
    group_starts = np.repeat(found.member_starts[:-1], np.diff(found.member_starts))
    places[found.members] = np.arange(len(found.members)) - group_starts
    members = {"label": _texts(study.accounts(found.members))} | {
        name: getattr(found.roles, name)[found.members].tolist()
        for name in ("items", "all_items", "rounds", "led")
    }
    rounds = rounds_of(study, found.group_of, kept)
    rows = {
        "member": places[edges.upper[kept]].tolist(),
        "item": edges.lower[kept].tolist(),
        "time": _texts(study.times(kept)),
        "row": study.records(kept).tolist(),
        "at": edges.ticks[edges.order[kept]].tolist(),
        "round": rounds.numbers.tolist(),
        "delay": list(map(clock.number, rounds.delays.tolist())),
    }
    item_ids = np.unique(edges.lower[kept])
    item_labels = dict(zip(item_ids.tolist(), _texts(study.items(item_ids)), strict=True))

    table = found.groups.select(["items", "lag", "score", "lead", "occasions"]).to_pylist()
    for at, group in enumerate(table):
        own = {name: column[slice(*kept_starts[at : at + 2])] for name, column in rows.items()}
        items = [item_labels[item] for item in dict.fromkeys(own["item"])]
        first, last = (
            int(edges.order[found.evidence[e]]) for e in (starts[at], starts[at + 1] - 1)
        )
        origin, of_members = own["at"][0], slice(*found.member_starts[at : at + 2])
        own["item"], own["round"] = _renumbered(own["item"]), _renumbered(own["round"])
        own["at"] = [clock.number(ticks - origin) for ticks in own["at"]]
        yield {
            "score": round(group["score"], 4),
            "lag": clock.length(group["lag"]),
            "lead": None if group["lead"] is None else clock.length(group["lead"]),
            "start": clock.moment(first),
            "end": clock.moment(last),
            "origin": clock.number(origin),
            "occasions": group["occasions"],
            "itemCount": group["items"],
            "rowCount": int(sizes[at]),
            "members": {name: column[of_members] for name, column in members.items()},
            "items": items,
            "rows": own,
        }
