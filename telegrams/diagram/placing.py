"""Lays the lines that points, joins and crossings connect along one axis."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from telegrams.diagram.connections import Connection
from telegrams.diagram.scales import Placement, Scale, schematic


class _Anchor(NamedTuple):
    """A position of a line, and where it must lie on the host."""

    position: int
    target: int
    turned: bool


def placements(
    line_of: Mapping[str, str],
    places: Mapping[str, Sequence[int]],
    extents: Mapping[str, Sequence[tuple[int, int]]],
    connections: Iterable[Connection],
    spread: bool,
) -> dict[str, Placement]:
    """For each line of `places`, which gives the positions of all that it has, as `extents` gives
    the ends of its tracks. Hosts come first.

    The host is the longest line that does not begin as a branch. The others are stretched between
    their connections, those with most connections to what is placed first.
    """
    ties: dict[str, list[Connection]] = defaultdict(list)
    branches = set()
    for each in connections:
        one, other = line_of.get(each.one.track), line_of.get(each.other.track)
        if each.kind != "meeting" and one and other and one != other:
            ties[one].append(each)
            ties[other].append(each._replace(one=each.other, other=each.one))
            if each.kind == "points":
                branches.add(other)
    lengths = {line: max(found) - min(found) for line, found in places.items()}
    placed: dict[str, Placement] = {}
    for host in sorted(places, key=lambda line: (line in branches, -lengths[line], line)):
        if host not in placed:
            scales = dict(_reached(host, ties, line_of, lengths))
            everything = (at for line, onto in scales.items() for at in map(onto, places[line]))
            tracks = [(on(a), on(b)) for line, on in scales.items() for a, b in extents[line]]
            shared = schematic(everything, tracks) if spread else Scale()
            placed |= {line: Placement(host, onto, shared) for line, onto in scales.items()}
    return placed


def _reached(
    host: str,
    ties: Mapping[str, list[Connection]],
    line_of: Mapping[str, str],
    lengths: Mapping[str, int],
) -> Iterator[tuple[str, Scale]]:
    anchors: dict[str, list[_Anchor]] = defaultdict(list)
    done: set[str] = set()
    waiting = [(0, 0, host)]
    while waiting:
        line = heapq.heappop(waiting)[-1]
        if line in done:
            continue
        done.add(line)
        yield line, (onto := _through(anchors[line]))
        for tie in ties.get(line, ()):
            if (beyond := line_of[tie.other.track]) not in done:
                turned = onto.turned != (tie.one.rising != tie.other.rising)
                anchors[beyond].append(_Anchor(tie.other.position, onto(tie.one.position), turned))
                heapq.heappush(waiting, (-len(anchors[beyond]), lengths[beyond], beyond))


def _through(anchors: list[_Anchor]) -> Scale:
    """An anchor that would fold the line is passed over. Its connection is named, not drawn."""
    turned = bool(anchors and anchors[0].turned)
    sign = -1 if turned else 1
    kept: list[tuple[int, int]] = []
    for position, target, _ in (each for each in anchors if each.turned == turned):
        source = sign * position
        index = bisect_left(kept, (source, target))
        after = all(s < source and t < target for s, t in kept[max(index - 1, 0) : index])
        if after and all(s > source and t > target for s, t in kept[index : index + 1]):
            kept.insert(index, (source, target))
    return Scale([(sign * source, target) for source, target in kept], turned)
