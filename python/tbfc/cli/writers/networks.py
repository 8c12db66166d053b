"""Links as GraphML or GEXF, for Gephi and its like."""

import re
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from tbfc._api.networks import to_networkx
from tbfc._base.errors import plural, printable, quote, warn
from tbfc.cli.writers.cells import as_text

NETWORK_FORMATS = ("graphml", "gexf")

#: No XML file can hold these, even as a reference.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

#: GEXF would take ``start`` and ``end`` for an edge's own lifetime, in a format of its choice.
_TIMES = {"start": "start_time", "end": "end_time"}


def write_network(
    file: BinaryIO, file_format: str, links: "pa.Table", groups: "pa.Table | None"
) -> None:
    """A node's id is its label, and an edge points from ``first`` to ``second``."""
    import networkx  # Slow to import, and seldom needed.

    columns = {name: links[name].combine_chunks() for name in links.column_names}
    for name in ("first", "second"):
        columns[name] = as_text(columns[name])
    for name, new_name in _TIMES.items():
        times = as_text(columns.pop(name)).to_pylist()
        columns[new_name] = pa.array([_for_xml(time) for time in times], pa.large_string())
    if groups is not None:
        members, leaders = (groups[name].combine_chunks() for name in ("members", "leader"))
        members = pa.ListArray.from_arrays(members.offsets, as_text(members.values))
        leaders = pc.if_else(leaders.is_valid(), as_text(leaders), None)
        groups = pa.table({"group": groups["group"], "members": members, "leader": leaders})
    network = to_networkx(pa.table(columns), groups=groups)
    if renamed := _new_labels(set(network)):
        network = networkx.relabel_nodes(network, renamed)
    (networkx.write_gexf if file_format == "gexf" else networkx.write_graphml_xml)(network, file)


def _for_xml(text: str) -> str:
    return _NOT_XML.sub(lambda match: printable(match[0]), text)


def _new_labels(labels: set[str]) -> dict[str, str]:
    """For those that XML cannot hold. No two nodes become one."""
    renamed = {}
    for label in sorted(filter(_NOT_XML.search, labels)):
        renamed[label] = _for_xml(label)
        while renamed[label] in labels:
            renamed[label] += "_"
        labels.add(renamed[label])
    if renamed:
        warn(
            f"XML cannot hold the control characters in {plural(len(renamed), 'label')}, such as "
            f"{quote(next(iter(renamed)))}; they are written as backslash escapes"
        )
    return renamed
