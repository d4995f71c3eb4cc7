"""Shares lanes among stretches, so that those in one lane never overlap."""

import heapq
from bisect import bisect_left, bisect_right, insort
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
    """Outwards from the longest, each in the nearest free lane that keeps their order."""
    pairs = _upper_and_lower(stretches, sorted(sides, key=lambda side: (side[3], side)))
    rank = _from_the_top(len(stretches), pairs)
    beyond: dict[int, dict[int, list[int]]] = {1: defaultdict(list), -1: defaultdict(list)}
    for upper, lower in pairs:
        if rank[upper] < rank[lower]:
            beyond[1][upper].append(lower)
            beyond[-1][lower].append(upper)
    lanes: dict[int, int] = {}
    taken: dict[int, list[tuple[int, int]]] = defaultdict(list)

    def seat(index: int, step: int) -> None:
        low, high = stretches[index]
        inner = [step * lanes[each] + 1 for each in beyond[-step][index] if each in lanes]
        for lane in count(step * max(inner, default=0), step):
            at = bisect_left(taken[lane], (high + GAP, 0))
            if at == 0 or taken[lane][at - 1][1] + GAP <= low:
                lanes[index] = lane
                insort(taken[lane], (low, high))
                return

    def seat_beyond(seated: list[int], step: int) -> list[int]:
        found = _reached(seated, beyond[step], lanes)
        ordered = sorted(found, key=lambda each: step * rank[each])
        for each in ordered:
            seat(each, step)
        return ordered

    tied = {index for pair in pairs for index in pair}
    lengths = [high - low for low, high in stretches]
    for root in sorted(range(len(stretches)), key=lambda n: (n not in tied, -lengths[n])):
        if root not in lanes:
            seat(root, 1)
            latest, step = [root, *seat_beyond([root], 1)], -1
            while latest:
                latest, step = seat_beyond(latest, step), -step
    top = min(lanes.values())
    return [lanes[index] - top for index in range(len(stretches))]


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
