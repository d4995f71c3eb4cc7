"""The ways on from a place: straight on, all of them, or those to another place."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import TypeAlias

from telegrams.messages import Refusal, msg
from telegrams.network.graph import Edge, Heading, Passage, Port
from telegrams.network.path import Path, Stretch
from telegrams.plan.values import opposite, sign

ENDLESS = 10**18

MOST_WAYS = 5000
"""From one place. Their number can double at every pair of points, so past this a walk refuses."""
MOST_ROUTES = 500
"""The ways from one signal to the next. Each becomes a route, and is compared with the others."""
MOST_STRETCHES = 250_000
"""In all the ways of one walk together, once they are many: long ways fill the memory sooner."""
_FEW_WAYS = 50

Ending: TypeAlias = Callable[[int, Stretch], int | None]
"""Given the distance to a stretch and the stretch, the place on it at which the way ends."""


class TooManyWays(Refusal):
    def __init__(self, start: Heading, count: int | None = None) -> None:
        super().__init__(
            msg(
                "More than {count} different ways lead on from track {track}, so they cannot all "
                "be judged.",
                count=count or MOST_WAYS,
                track=start.track,
            )
        )
        self.start = start


def to_end(heading: Heading, entry: Passage | None = None) -> Stretch:
    edge, at, direction = heading
    return Stretch(edge, at, edge.high if direction == "rising" else edge.low, direction, entry)


def straight_on(start: Heading, length: int = ENDLESS, merging: bool = True) -> Path:
    """The way of a train that takes no branch. It is shorter where the track ends or closes a ring.

    Without `merging`, it also ends where its track runs into another through trailing points.
    """
    stretches = [to_end(start)]
    passed = set()
    while (last := stretches[-1]).length < length:
        length -= last.length
        exits = last.edge.exits[last.direction]
        if not exits or exits[0] in passed or not (merging or exits[0].straight):
            return Path(tuple(stretches))
        passed.add(exits[0])
        stretches.append(to_end(exits[0].onward, exits[0]))
    stretches[-1] = last._replace(end=last.start + sign(last.direction) * length)
    return Path(tuple(stretches))


def ways(
    start: Heading,
    length: int = ENDLESS,
    ending: Ending | None = None,
    allowed: Callable[[int, Passage], bool] | None = None,
    most: int = ENDLESS,
) -> Iterator[Path]:
    """Every way on, the straightest first.

    Each ends after `length`, where `ending` says, where no `allowed` passage leads on, or where it
    would take a passage for the second time. `most` lowers the number past which it refuses.
    """
    trail: list[Stretch] = []
    passed: set[Passage | None] = set()
    pending = [(0, 0, to_end(start))]
    found = given = 0
    while pending:
        depth, run, stretch = pending.pop()
        passed.difference_update([each.entry for each in trail[depth:]])
        del trail[depth:]
        whole = stretch
        if stretch.length >= length - run:
            stretch = stretch._replace(end=stretch.start + sign(stretch.direction) * (length - run))
        end = ending(run, stretch) if ending else None
        trail.append(stretch if end is None else stretch._replace(end=end))
        passed.add(stretch.entry)
        run += stretch.length
        exits = whole.edge.exits[whole.direction] if end is None and whole is stretch else ()
        onward = [e for e in exits if e not in passed and (allowed is None or allowed(run, e))]
        pending += [(depth + 1, run, to_end(each.onward, each)) for each in reversed(onward)]
        if not onward:
            if found == min(most, MOST_WAYS) or (given > MOST_STRETCHES and found >= _FEW_WAYS):
                raise TooManyWays(start, found)
            found, given = found + 1, given + len(trail)
            yield Path(tuple(trail))


def spread(
    starts: Sequence[Heading],
    reach: int = ENDLESS,
    goes_on: Callable[[Stretch], bool] | None = None,
    branching: bool = True,
    reversing: bool = False,
) -> Iterator[tuple[int, Stretch]]:
    """Each edge that can be reached, once in each direction, by the shortest way to it.

    The nearest come first, each with its distance. `goes_on` is asked after each has been given.
    Without `branching`, only those straight on. With `reversing`, a movement may also set back
    through points that it has trailed, onto their other leg.
    """
    order = count()
    queue = [(0, next(order), to_end(start)) for start in starts]
    seen: set[Heading] = set()
    while queue:
        run, _, stretch = heapq.heappop(queue)
        if stretch.entry:
            if stretch.entry.onward in seen:
                continue
            seen.add(stretch.entry.onward)
        yield run, stretch
        run += stretch.length
        if run <= reach and (goes_on is None or goes_on(stretch)):
            exits = stretch.edge.exits[stretch.direction][: None if branching else 1]
            for passage in [*exits, *_set_back(exits)] if reversing else exits:
                heapq.heappush(queue, (run, next(order), to_end(passage.onward, passage)))


def _set_back(passages: list[Passage]) -> Iterator[Passage]:
    for each in passages:
        edge, direction = each.reverse.source
        yield from (other for other in edge.exits[direction] if other is not each.reverse)


def ways_to(start: Heading, edge: Edge, at: int, longest: int = 0) -> list[Path]:
    """The ways to a place ahead, shortest first, whichever way they pass it.

    A detour counts if it is at most `longest`, or twice the shortest way.
    """

    def ending(run: int, stretch: Stretch) -> int | None:
        return at if stretch.holds(edge, at) and (run or at != stretch.start) else None

    if ending(0, first := to_end(start)) is not None:
        return [Path((first._replace(end=at),))]
    arrivals = (
        run + abs(at - each.start) for run, each in spread([start]) if ending(run, each) is not None
    )
    if (shortest := next(arrivals, None)) is None:
        return []
    longest = max(longest, 2 * shortest)
    left: dict[Port, int] = {}
    back = [Heading(edge, at, "rising"), Heading(edge, at, "falling")]
    for run, each in spread(back, longest):
        left.setdefault(Port(each.edge, opposite(each.direction)), run + each.length)

    def leads_there(run: int, passage: Passage) -> bool:
        onward = passage.onward
        return run + left.get(Port(onward.edge, onward.direction), ENDLESS) <= longest

    found = (way for way in ways(start, ENDLESS, ending, leads_there) if way.end[:2] == (edge, at))
    return sorted((way for way in found if way.length), key=lambda way: (way.length, way.turns))
