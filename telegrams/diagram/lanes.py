"""Shares lanes among stretches, so that those in one lane never overlap."""

import heapq
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict, deque
from collections.abc import Collection, Mapping, Sequence
from itertools import count, pairwise
from string import digits
from typing import TypeAlias

GAP = 30_000
"""Millimetres between two tracks of one lane, unless one leads into the other."""

_Taken: TypeAlias = dict[int, list[tuple[int, int]]]
"""By lane, its stretches from the left."""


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
    branches: Collection[tuple[str, str, int, int]] = (),
) -> dict[str, int]:
    """A track stays in the lane of the one that it continues: by a join, or as AC2 does AC1.

    `branches` gives a track, another beside it, whether that lies below (1) or above (-1), and
    where they connect.
    """
    branched = {track for one, other, *_ in branches for track in (one, other)}
    feeders = defaultdict(list)
    for one, other in joined:
        feeders[one].append(other)
        feeders[other].append(one)
    chains: list[list[str]] = []
    ends: dict[str, list[str]] = {}
    namesakes: dict[str, str] = {}
    for track in sorted(extents, key=lambda name: (extents[name], name)):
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
    sides = [(number[one], number[other], below, at) for one, other, below, at in branches]
    lanes = _sided(stretches, sides) if sides else packed(stretches, GAP)
    return {track: lane for chain, lane in zip(chains, lanes, strict=True) for track in chain}


def _sided(stretches: list[tuple[int, int]], sides: list[tuple[int, int, int, int]]) -> list[int]:
    """Each set of connected stretches keeps its shape, and lies as high as it has room."""
    pairs = _upper_and_lower(stretches, sorted(sides, key=lambda side: (side[3], side)))
    rank = _from_the_top(len(stretches), pairs)
    beyond: dict[int, dict[int, list[int]]] = {1: defaultdict(list), -1: defaultdict(list)}
    for upper, lower in pairs:
        if rank[upper] < rank[lower]:
            beyond[1][upper].append(lower)
            beyond[-1][lower].append(upper)
    lanes: dict[int, int] = {}
    taken: _Taken = defaultdict(list)
    tied = {index for pair in pairs for index in pair}
    lengths = [high - low for low, high in stretches]
    for root in sorted(range(len(stretches)), key=lambda n: (n not in tied, -lengths[n])):
        if root in lanes:
            continue
        own = _around(root, stretches, beyond, rank)
        shift = next(
            shift
            for shift in count(-min(own.values()))
            if all(_is_free(taken[lane + shift], stretches[each]) for each, lane in own.items())
        )
        for each, lane in own.items():
            lanes[each] = lane + shift
            insort(taken[lane + shift], stretches[each])
    return [lanes[index] for index in range(len(stretches))]


def _around(
    root: int,
    stretches: list[tuple[int, int]],
    beyond: Mapping[int, Mapping[int, list[int]]],
    rank: Mapping[int, int],
) -> dict[int, int]:
    """Outwards from the root, down and up in turn, each in the nearest lane that it may have."""
    lanes = {root: 0}
    taken: _Taken = defaultdict(list, {0: [stretches[root]]})

    def seat_beyond(seated: list[int], step: int) -> list[int]:
        ordered = sorted(_reached(seated, beyond[step], lanes), key=lambda n: step * rank[n])
        for index in ordered:
            inner = max(step * lanes[each] for each in beyond[-step][index] if each in lanes)
            outwards = count(step * (inner + 1), step)
            lanes[index] = next(n for n in outwards if _is_free(taken[n], stretches[index]))
            insort(taken[lanes[index]], stretches[index])
        return ordered

    latest, step = [root, *seat_beyond([root], 1)], -1
    while latest:
        latest, step = seat_beyond(latest, step), -step
    return lanes


def _is_free(lane: list[tuple[int, int]], stretch: tuple[int, int]) -> bool:
    at = bisect_left(lane, (stretch[1] + GAP, 0))
    return at == 0 or lane[at - 1][1] + GAP <= stretch[0]


def _reached(starts: list[int], onward: Mapping[int, list[int]], done: Collection[int]) -> set[int]:
    found, waiting = set(), list(starts)
    while waiting:
        for each in onward[waiting.pop()]:
            if each not in done and each not in found:
                found.add(each)
                waiting.append(each)
    return found


def _upper_and_lower(
    stretches: list[tuple[int, int]], sides: list[tuple[int, int, int, int]]
) -> list[tuple[int, int]]:
    """The sides, and what follows from them if no connection is to pass over a third stretch:
    that one lies above both or below both. Where two conclusions differ, the first holds."""
    places: dict[int, list[int]] = defaultdict(list)
    others: dict[int, list[int]] = defaultdict(list)
    pairs: dict[tuple[int, int], None] = {}
    waiting: deque[tuple[int, int]] = deque()

    def decide(upper: int, lower: int) -> None:
        if upper != lower and (upper, lower) not in pairs and (lower, upper) not in pairs:
            pairs[upper, lower] = None
            waiting.append((upper, lower))

    def connected(index: int, alongside: int) -> list[int]:
        (low, high), own = stretches[alongside], places[index]
        return others[index][bisect_right(own, low) : bisect_left(own, high)]

    for one, other, below, at in sides:
        for here, there in ((one, other), (other, one)):
            places[here].append(at)
            others[here].append(there)
        decide(*(one, other)[::below])
    while waiting:
        upper, lower = waiting.popleft()
        for each in connected(upper, lower):
            decide(each, lower)
        for each in connected(lower, upper):
            decide(upper, each)
    return list(pairs)


def _from_the_top(number: int, pairs: list[tuple[int, int]]) -> dict[int, int]:
    """A rank for each. A ring of pairs is opened at its leftmost stretch."""
    lowers, above = defaultdict(list), [0] * number
    for upper, lower in pairs:
        lowers[upper].append(lower)
        above[lower] += 1
    rank: dict[int, int] = {}
    for first in sorted(range(number), key=lambda index: above[index] > 0):
        waiting = [first]
        while waiting:
            if (here := waiting.pop()) not in rank:
                rank[here] = len(rank)
                for lower in lowers[here]:
                    above[lower] -= 1
                    waiting += [lower] * (above[lower] == 0)
    return rank


def stairs(
    extents: Mapping[str, tuple[int, int]], lanes: Mapping[str, int]
) -> list[tuple[str, int, int]]:
    """The stretches of single track between two stations that lie in another lane than the single
    track before. Were they kept straight, the line would climb a step at each station."""
    changes: dict[int, list[str]] = defaultdict(list)
    for track, (low, high) in extents.items():
        changes[low].append(track)
        changes[high].append(track)
    present: set[str] = set()
    single = []
    for near, far in pairwise(sorted(changes)):
        for track in changes[near]:
            present ^= {track}
        if len(present) == 1:
            single.append((min(present), near, far))
    last = max(changes)
    steps = (each for before, each in pairwise(single) if lanes[before[0]] != lanes[each[0]])
    return [each for each in steps if each[2] != last]
