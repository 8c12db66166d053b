"""One numbering for the labels of both layers, which may have come in different types."""

import re
from collections.abc import Iterator
from contextlib import suppress
from numbers import Number
from typing import Any

import numpy as np
import pyarrow as pa

from tbfc._base.errors import quote
from tbfc._base.interrupts import until_abandoned
from tbfc._input.columns.arrow import TEXT_TYPES, python_values
from tbfc._input.columns.compute import cast
from tbfc._input.columns.input_warnings import look_alikes_among
from tbfc._input.columns.labels import Vertices, encode_labels
from tbfc._input.columns.table import Column

#: Just as an integer prints, so no two such texts are one number. Python may refuse more digits.
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,600}")


def share_labels(upper: Column, lower: Column) -> Vertices:
    """For the distinct labels of each layer: the ids of those of `upper`, then of `lower`.

    Equal labels share an id. If one layer is all text and the other has none, so do ``"7"`` and
    ``7``, as they do in two files of one graph.

    >>> share_labels([7, 8.0], ["8", "007", "x"]).ids.tolist()
    [0, 1, 1, 2, 3]
    """
    layers: list[Any] = [upper, lower]
    if (kind := _common_type(layers)) is not None:
        parts = (layer if layer.type == kind else cast(layer, kind) for layer in layers)
        return encode_labels(pa.chunked_array([c for part in parts for c in part.chunks], kind))
    layers = list(map(_values, layers))
    has_text = [{issubclass(kind, str) for kind in set(map(type, layer))} for layer in layers]
    if {True} in has_text and {False} in has_text:
        at = has_text.index({True})
        layers[at] = [int(t) if _INTEGER.fullmatch(t) else t for t in until_abandoned(layers[at])]
    return encode_labels(layers[0] + layers[1])


def _values(labels: Column) -> list[Any]:
    """With Python's integers for NumPy's, which a `Decimal` cannot be compared with."""
    return [
        int(label) if isinstance(label, np.integer) and label.dtype.kind != "m" else label
        for label in until_abandoned(python_values(labels))
    ]


def _common_type(layers: list[Any]) -> "pa.DataType | None":
    """One that holds every label unchanged, where Arrow has it."""
    if any(isinstance(layer, list) for layer in layers):
        return None
    kinds = {layer.type for layer in layers}
    if len(kinds) == 1:
        return kinds.pop()
    if kinds == {*TEXT_TYPES}:
        return pa.large_string()
    if all(map(pa.types.is_integer, kinds)):
        return pa.large_string() if pa.uint64() in kinds else pa.int64()
    return None


def doubts_about(labels: Column) -> Iterator[str]:
    """Warnings of two among the shared `labels` that may be meant as one."""
    if pair := look_alikes_among(labels):
        yield (
            f"{pair[0]!a:.60} and {pair[1]!a:.60} differ only in outer spaces, in a final '.0' or "
            "in how an accent is stored, and are read as two vertices of the network; if they are "
            "one, write the labels of both columns alike, and integers without '.0'"
        )
    if isinstance(labels, list) and (twins := _in_two_types(labels)):
        yield (
            f"{quote(twins[0])} and {quote(twins[1])} are read as two vertices of the network; "
            "if they are one, give both columns one type"
        )


def _in_two_types(labels: list[Any]) -> tuple[Any, str] | None:
    """A label, and a text among the labels that may spell it."""
    texts = [label for label in labels if isinstance(label, str)]
    if len(texts) in (0, len(labels)):
        return None
    others: dict[Any, Any] = {}
    for label in until_abandoned(labels):
        if isinstance(label, Number):
            others[label] = label
        elif not isinstance(label, str | tuple):  # Such as a date or a UUID.
            others[label.decode(errors="replace") if type(label) is bytes else str(label)] = label
    for text in until_abandoned(texts):
        for read in (str, int, float):
            with suppress(ValueError):
                if (value := read(text)) in others:
                    return others[value], text
    return None
