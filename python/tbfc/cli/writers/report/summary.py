"""What was read and what was found, in plain words."""

from pathlib import Path
from typing import Any

from tbfc._api.links.findings import Findings
from tbfc._base.errors import first_and_more, plural, printable
from tbfc._graph.graph import contents_of
from tbfc.cli.writers.clock import Clock

CAUTION = "Acting together is no proof of intent: shared schedules and news feeds do it too."


def found_sentences(found: Findings, fields: dict[str, Any]) -> list[str]:
    """`fields` are those of ``--json``."""
    clock, links = Clock(contents_of(found.study.graph).timeline), int(found.tally.real[0])
    within = f"within {clock.lag(fields['lag'])}"
    ungrouped = found.count_ungrouped()
    rest = f"Not in any group, but with a link beyond chance: {plural(ungrouped, 'account')}."
    if not len(found.links.first):
        chance = int(found.tally.shuffled[0]) / found.tally.shuffles
        sentence = (
            f"Nothing beyond chance: {plural(links, 'pair')} of accounts took two or more of the "
            f"same items {within}, where chance gives {chance:,.0f}, and none stands out."
        )
        none = f"Nothing beyond chance: no two accounts took two of the same items {within}."
        return [sentence if links else none]
    if not len(found.groups):
        return [f"No group of accounts that take the same items {within} is beyond chance.", rest]
    leaders = len(found.groups) - found.groups["leader"].null_count
    once = found.groups["occasions"].to_pylist().count(1)
    doubt = (
        f"Seen on one occasion only: {plural(once, 'group')}. Two sittings with many items, such "
        "as baskets, can coincide by chance."
    )
    return [
        f"Found {plural(len(found.groups), 'group')} of accounts that take the same items {within} "
        "of each other, beyond chance.",
        f"That is {plural(len(found.members), 'account')} of {found.study.account_count:,}, "
        f"with {plural(leaders, 'leader') if leaders else 'no leader'}.",
        *([doubt] if once else []),
        *([rest] if ungrouped else []),
    ]


def source_name(found: Findings) -> str:
    files = contents_of(found.study.graph).origin.files
    return printable(first_and_more(Path(files[0]).name, len(files))) if files else "the input"


def read_sentences(found: Findings) -> list[str]:
    graph, is_upper = found.study.graph, found.study.layer == "upper"
    edges, clock = contents_of(graph), Clock(contents_of(graph).timeline)
    layers = [(graph.n_upper, "upper"), (graph.n_lower, "lower")][:: 1 if is_upper else -1]
    columns = edges.origin.columns._asdict() if edges.origin.columns else {}
    accounts, items = (
        plural(count, noun) + (f" (column {printable(str(columns[role]))})" if columns else "")
        for (count, role), noun in zip(layers, ("account", "item"), strict=True)
    )
    span = f", from {clock.moment(0)} to {clock.moment(-1)}" if len(graph) else ""
    sentences = [
        f"Read {plural(len(graph), 'row')} of {source_name(found)}: {accounts}, {items}{span}."
    ]
    if edges.skipped_rows:
        sentences.append(
            f"Skipped {plural(edges.skipped_rows, 'row')} with a missing or a bad value."
        )
    if edges.dropped_repeats:
        sentences.append(f"Dropped {plural(edges.dropped_repeats, 'row')} that repeated another.")
    return sentences
