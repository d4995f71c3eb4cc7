"""Gives each rail its lane, or lets it slant between two."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from telegrams.diagram.connections import Connection
from telegrams.diagram.lanes import stairs, track_lanes
from telegrams.diagram.marks import Mark
from telegrams.diagram.rail_parts import RailParts, over_slants, slanting, track_of

_STRAIGHT_UP_TO = 8
"""Lanes. In a taller drawing, single track may bend between stations."""


class RailOrder(NamedTuple):
    lanes: dict[str, dict[str, int]]
    """By host line and rail."""
    slants: dict[str, str]
    """By each slanting rail, the rail of its left toe."""
    toes: dict[tuple[str, int], str]
    """By a rail and one of its ends, the rail that it leaves there."""


def rail_order(
    rails: RailParts, joins: Sequence[Connection], bare: Collection[str], host: Callable[[str], str]
) -> RailOrder:
    """Only the `bare` rails may slant."""
    linked = list(rails.between_rails(joins))
    slants = slanting(linked, bare)
    host_of = {rail: host(rail) for rail in rails.extents}
    on_host: dict[str, dict[str, tuple[int, int]]] = defaultdict(dict)
    for rail in host_of.keys() - slants:
        on_host[host_of[rail]][rail] = rails.extents[rail]
    pairs, branches = defaultdict(list), defaultdict(list)
    between = list(over_slants(linked, slants))
    for kind, one, other, below, _ in between:
        line = host_of.get(one.track)
        if line is None or line != host_of.get(other.track):
            continue
        if kind == "points" and below:
            middle = (one.position + other.position) // 2
            branches[line].append((one.track, other.track, below, middle))
        elif kind in ("join", "meeting"):
            pairs[line].append((one.track, other.track))
    return RailOrder(
        {line: track_lanes(own, pairs[line], branches[line]) for line, own in on_host.items()},
        {each.slant: each.one.track for each in between if each.slant},
        {each.other[:2]: each.one.track for each in linked if each.kind == "points" and each.meets},
    )


def bend_stairs(rails: RailParts, order: RailOrder, marks: Sequence[Mark]) -> bool:
    """Bends each step where it has most room. `marks` are from the left. True if any was bent."""
    branched = {rail for rail, _ in order.toes}
    steps = [
        step
        for lanes in order.lanes.values()
        if max(lanes.values()) >= _STRAIGHT_UP_TO and not branched.isdisjoint(lanes)
        for step in stairs({rail: rails.extents[rail] for rail in lanes}, lanes)
    ]
    places = [mark.position for mark in marks] if steps else []
    for rail, low, high in steps:
        inside = places[bisect_right(places, low) : bisect_left(places, high)]
        near, far = max(pairwise([low, *inside, high]), key=lambda gap: gap[1] - gap[0])
        if far - near > 8:
            rails.bend(track_of(rail), near + (far - near) // 8)
    return bool(steps)
