"""Shares lanes among stretches, so that those in one lane never overlap."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from string import digits

GAP = 30_000
"""Millimetres between two tracks of one lane, unless a route leads from one into the other."""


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
    extents: Mapping[str, tuple[int, int]], joined: Collection[tuple[str, str]]
) -> dict[str, int]:
    """A track stays in the lane of the one that it continues: by a route, or as AC2 does AC1."""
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
        if namesake in ends and extents[namesake][1] + GAP <= low:
            earlier.append(namesake)
        chain = ends.pop(earlier[0]) if earlier else []
        if not chain:
            chains.append(chain)
        chain.append(track)
        ends[track], namesakes[stem] = chain, track
    lanes = packed([(extents[chain[0]][0], extents[chain[-1]][1]) for chain in chains], GAP)
    return {track: lane for chain, lane in zip(chains, lanes, strict=True) for track in chain}
