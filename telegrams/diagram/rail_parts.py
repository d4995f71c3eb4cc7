"""Cuts the tracks into rails, each of which lies in one lane or slants between two."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from telegrams.diagram.connections import Arm, Connection

_PART = "\0"
"""Between a track's name, which cannot hold it, and the number of a later rail."""


def track_of(rail: str) -> str:
    return rail.partition(_PART)[0]


class RailParts:
    """At a crossing the longer track runs straight, and the other leaves it on both sides as a
    branch does. That cuts it into two rails. A track's first rail has the track's name."""

    def __init__(
        self, extents: Mapping[str, tuple[int, int]], connections: Sequence[Connection]
    ) -> None:
        self._tracks = extents
        self._cuts: dict[str, list[int]] = defaultdict(list)
        self.crossed: dict[tuple[str, int], str] = {}
        """By track and position, the track that runs straight there."""
        onward = {
            (one.track, one.position): other.track
            for each in connections
            if each.kind == "join" and each.meets
            for one, other in ((each.one, each.other), (each.other, each.one))
        }
        self._onward = onward
        self._bends: list[tuple[str, int]] = []
        for each in filter(self._is_crossed, connections):
            straight, (track, at, _) = self._longer_first(each)[1:3]
            if (track, at) in self.crossed or (straight.track, at) in self.crossed:
                continue
            self.crossed[track, at] = straight.track
            if at not in extents[track]:
                self._cuts[track] = sorted([*self._cuts[track], at])
            elif (track, at) in onward:
                self.crossed[onward[track, at], at] = straight.track
        self.extents = {rail: ends for track in extents for rail, ends in self.of(track)}

    def bend(self, track: str, at: int) -> None:
        """Cuts it, so that it can go on in another lane."""
        self._cuts[track] = sorted([*self._cuts[track], at])
        self._bends.append((track, at))
        self.extents.update(self.of(track))

    def of(self, track: str) -> Iterator[tuple[str, tuple[int, int]]]:
        """Its rails with their ends, from the left."""
        low, high = self._tracks[track]
        for number, cut in enumerate([*self._cuts.get(track, ()), high]):
            yield _name(track, number), (low, cut)
            low = cut

    def at(self, track: str, position: int) -> str:
        """What lies exactly at a crossing is drawn on the straight track."""
        if not self.crossed:
            return track
        track = self.crossed.get((track, position), track)
        return _name(track, bisect_right(self._cuts.get(track, ()), position))

    def between_rails(self, connections: Iterable[Connection]) -> Iterator[Connection]:
        """A bend is drawn as a branch that has no side."""
        for track, at in self._bends:
            before = self._arm(Arm(track, at - 1, True))._replace(position=at)
            yield Connection("points", before, self._arm(Arm(track, at, True)))
        for each in connections:
            if self._is_crossed(each):
                _, straight, other, below, _ = self._longer_first(each)
                if self.crossed.get((other.track, other.position)) == straight.track:
                    yield from self._branches(straight, other.track, below)
                    continue
            if each.kind != "join" or (each.one.track, each.one.position) not in self.crossed:
                yield each._replace(one=self._arm(each.one), other=self._arm(each.other))

    def _arm(self, arm: Arm) -> Arm:
        number = bisect_right(self._cuts.get(arm.track, ()), arm.position)
        return arm._replace(track=_name(arm.track, number))

    def _branches(self, straight: Arm, track: str, below: int) -> Iterator[Connection]:
        toe, at = self._arm(straight), straight.position
        for name in filter(None, (track, self._onward.get((track, at)))):
            for rail, ends in self.of(name):
                if at in ends:
                    rising = at == ends[0]
                    side = below if rising == toe.rising else -below
                    arms = toe._replace(rising=rising), Arm(rail, at, rising)
                    yield Connection("points", *arms, side)

    def _is_crossed(self, each: Connection) -> bool:
        known = each.one.track in self._tracks and each.other.track in self._tracks
        apart = each.one.track != each.other.track
        return each.kind == "crossing" and each.meets and known and apart

    def _longer_first(self, each: Connection) -> Connection:
        (low, high), (other_low, other_high) = (self._tracks[arm.track] for arm in each[1:3])
        if other_high - other_low <= high - low:
            return each
        return each._replace(one=each.other, other=each.one, below=-each.below)


def slanting(connections: Sequence[Connection], bare: Collection[str]) -> set[str]:
    """The `bare` rails that only lead from points on one rail over to points on another."""
    ends: dict[str, list[Connection]] = defaultdict(list)
    for each in connections:
        ends[each.other.track].append(each)
    toes = {each.one.track for each in connections}
    return {
        rail
        for rail, found in ends.items()
        if rail in bare and rail not in toes and _is_crossover(found)
    }


def over_slants(connections: Iterable[Connection], slants: Collection[str]) -> Iterator[Connection]:
    """With one connection from toe to toe for the two of each slanting rail."""
    ends: dict[str, list[Connection]] = defaultdict(list)
    for each in connections:
        if each.other.track in slants:
            ends[each.other.track].append(each)
        else:
            yield each
    for rail, found in ends.items():
        if _is_crossover(found):
            first, last = sorted(found, key=lambda each: each.one.position)
            yield first._replace(other=last.one, slant=rail)
        else:
            yield from found


def _is_crossover(ends: Sequence[Connection]) -> bool:
    if len(ends) != 2 or not all(each.kind == "points" and each.meets for each in ends):
        return False
    one, other = ends
    return one.one.track != other.one.track and one.below * other.below < 0


def _name(track: str, number: int) -> str:
    return f"{track}{_PART}{number}" if number else track
