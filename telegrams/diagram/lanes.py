"""Shares lanes among stretches, so that those in one lane never overlap."""

import heapq
from bisect import bisect_left, insort
from collections import defaultdict, deque
from collections.abc import Collection, Mapping, Sequence
from itertools import count
from string import digits

GAP = 30_000
"""Millimetres between two tracks of one lane, unless one leads into the other."""


def packed(stretches: Sequence[tuple[int, int]], gap: int = 0) -> list[int]:
    """The lane of each stretch. No more lanes are used than stretches overlap at one place."""
    lanes = [0] * len(stretches)
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for index in sorted(range(len(stretches)), key=lambda n: (stretches[n][0], -stretches[n][1])):
        low, high = stretches[index]
        while busy and busy[0][0] + gap <= low:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lanes[index] = heapq.heappop(free) if free else len(busy)
        heapq.heappush(busy, (high, lanes[index]))
    return lanes


def track_lanes(
    extents: Mapping[str, tuple[int, int]],
    joined: Collection[tuple[str, str]],
    branches: Collection[tuple[str, str, int]] = (),
) -> dict[str, int]:
    """A track stays in the lane of the one that it continues: by a join, or as AC2 does AC1.

    `branches` gives a track, another beside it, and whether that lies below (1) or above (-1).
    """
    branched = {track for one, other, _ in branches for track in (one, other)}
    feeders = defaultdict(list)
    for one, other in joined:
        feeders[one].append(other)
        feeders[other].append(one)
    chains: list[list[str]] = []
    ends: dict[str, list[str]] = {}
    namesakes: dict[str, str] = {}
    for track in sorted(extents, key=extents.__getitem__):
        low, stem = extents[track][0], track.rstrip(digits)
        earlier = [each for each in feeders[track] if each in ends and extents[each][1] == low]
        namesake = namesakes.get(stem, "") if stem[-1:].isalpha() else ""
        free = branched.isdisjoint((track, namesake))
        if free and namesake in ends and extents[namesake][1] + GAP <= low:
            earlier.append(namesake)
        chain = ends.pop(earlier[0]) if earlier else []
        if not chain:
            chains.append(chain)
        chain.append(track)
        ends[track], namesakes[stem] = chain, track
    stretches = [(extents[chain[0]][0], extents[chain[-1]][1]) for chain in chains]
    number = {track: index for index, chain in enumerate(chains) for track in chain}
    sides = [(number[one], number[other], below) for one, other, below in branches]
    lanes = _sided(stretches, sides) if sides else packed(stretches, GAP)
    return {track: lane for chain, lane in zip(chains, lanes, strict=True) for track in chain}


def _sided(stretches: list[tuple[int, int]], sides: list[tuple[int, int, int]]) -> list[int]:
    """Outwards from the longest, each in the nearest free lane on its side. Short ones go first,
    so that a loop lies inside a longer one."""
    beside = defaultdict(list)
    for one, other, below in sides:
        beside[one].append((other, below))
        beside[other].append((one, -below))
    lengths = [high - low for low, high in stretches]
    lanes: dict[int, int] = {}
    taken: dict[int, list[tuple[int, int]]] = defaultdict(list)

    def seat(index: int, first: int, step: int) -> None:
        low, high = stretches[index]
        for lane in count(first, step):
            at = bisect_left(taken[lane], (high + GAP, 0))
            if at == 0 or taken[lane][at - 1][1] + GAP <= low:
                lanes[index] = lane
                insort(taken[lane], (low, high))
                return

    for root in sorted(range(len(stretches)), key=lambda n: (n not in beside, -lengths[n])):
        if root in lanes:
            continue
        seat(root, 0, 1)
        waiting = deque([root])
        while waiting:
            here = waiting.popleft()
            for other, below in sorted(beside.get(here, ()), key=lambda each: lengths[each[0]]):
                if other not in lanes:
                    seat(other, lanes[here] + below, below)
                    waiting.append(other)
    top = min(lanes.values())
    return [lanes[index] - top for index in range(len(stretches))]
