"""Wedges, wedge sets and wedge priority, and how two wedges name a type.

A wedge is a path ``u - v - w`` from a start through a middle to an end vertex. Two wedges with the
same ends and different middles are a butterfly. Drawn as spans of time, they are::

                            disjoint       crossing       nested
                            |--|           |-----|        |--------|
                                  |--|        |-----|        |--|
    running the same way    T0             T1             T2
    in opposite directions  T3             T4             T5

That is with ``u`` in the upper layer. From the lower layer the type is ``type ^ 1``.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from tbfc.reference.graph import Vertex

DISJOINT, CROSSING, NESTED = 0, 1, 2
SAME, OPPOSITE = 0, 3


class TemporalWedge(NamedTuple):
    """The edges ``(u, v, t_s)`` and ``(v, w, t_a)``. It is forward if ``t_s < t_a``."""

    v: Vertex
    w: Vertex
    t_s: int
    t_a: int
    #: The positions of the two edges.
    edges: tuple[int, int]


class Wedge(NamedTuple):
    """A wedge in a wedge set: its times, swapped if need be so that ``t_s < t_a``."""

    t_s: int
    t_a: int
    #: The positions of its edges, in the same order. Only listing needs them.
    edges: tuple[int, ...] = ()


@dataclass
class WedgeSet:
    """``S_v``: the wedges between one start and one end vertex, through one middle."""

    #: The forward wedges.
    A: list[Wedge] = field(default_factory=list)
    #: The backward wedges.
    D: list[Wedge] = field(default_factory=list)


def wedge_priority(wedge: Wedge) -> tuple[int, ...]:
    """``P_W``, as a sort key: the latest ``t_s`` first, then the earliest ``t_a``.

    >>> [w[:2] for w in sorted([Wedge(1, 4), Wedge(2, 9), Wedge(2, 3)], key=wedge_priority)]
    [(2, 3), (2, 9), (1, 4)]
    """
    return -wedge.t_s, wedge.t_a, *wedge.edges


def end_time(wedge: Wedge) -> int:
    return wedge.t_a
