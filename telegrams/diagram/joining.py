"""Lays the connections of the network into strips whose tracks have their seats."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from telegrams.diagram.changes import ChangeSign
from telegrams.diagram.connections import Arm, Connection
from telegrams.diagram.rail_parts import track_of
from telegrams.diagram.strips import LaneJoin, Seat, Span, Strip


class Joiner:
    """Seats and extents are by rail. `slants` gives the label of each slanting one."""

    def __init__(
        self,
        strips: list[Strip],
        seats: Mapping[str, Seat],
        extents: Mapping[str, tuple[int, int]],
        slants: Mapping[str, Span],
    ) -> None:
        self._strips, self._seats, self._extents, self._slants = strips, seats, extents, slants

    def lay(self, now: Sequence[Connection], before: Sequence[Connection] | None) -> None:
        """A connection is changed only if it is drawn otherwise."""
        for connection in now:
            self._shape_ends(connection)
        new = self._drawn(now)
        old = new if before is None else self._drawn(before)
        found = [(key, join, None if key in old else ChangeSign.ADDED) for key, join in new.items()]
        found += [(key, join, ChangeSign.REMOVED) for key, join in old.items() if key not in new]
        for (strip, _), join, change in sorted(found, key=lambda each: each[1].ends):
            self._strips[strip].joins.append(*join.ends, replace(join, change=change))

    def _drawn(self, connections: Sequence[Connection]) -> dict[tuple[int, LaneJoin], LaneJoin]:
        return {
            (
                strip,
                replace(join, room=0, beyond=join.beyond if join.slant else 0, slant=None),
            ): join
            for each in connections
            if each.one.track in self._seats and each.other.track in self._seats
            for strip, join in self._joins(each)
        }

    def _joins(self, connection: Connection) -> Iterator[tuple[int, LaneJoin]]:
        kind, one, other, below, slant = connection
        here, there = self._seats[one.track], self._seats[other.track]
        if not self._is_plain(connection):
            to, back = (track_of(slant or arm.track) for arm in (other, one))
            yield here.strip, LaneJoin(one.position, one.rising, here.lane, to, below=below)
            yield (
                there.strip,
                LaneJoin(other.position, other.rising == bool(slant), there.lane, back),
            )
        elif slant:
            join = LaneJoin(one.position, one.rising, here.lane, there.lane, kind, below)
            beyond = other.position - one.position
            yield here.strip, replace(join, beyond=beyond, slant=self._slants[slant])
        elif kind == "points":
            low, high = self._extents[other.track]
            rail = max(low, one.position) if one.rising else min(high, one.position)
            join = LaneJoin(one.position, one.rising, here.lane, there.lane, kind, below)
            yield here.strip, replace(join, room=self._room(other), beyond=rail - one.position)
        elif kind == "crossing":
            join = LaneJoin(one.position, True, here.lane, there.lane, kind)
            yield here.strip, replace(join, beyond=other.position - one.position)
        elif kind == "meeting" or here != there:
            lanes = (here.lane, there.lane) if one.rising else (there.lane, here.lane)
            yield here.strip, LaneJoin(one.position, True, *lanes)

    def _is_plain(self, connection: Connection) -> bool:
        """Whether a line can show it. If not, each side names the other track."""
        _, one, other, _, slant = connection
        if self._seats[one.track].strip != self._seats[other.track].strip:
            return False
        return connection.meets or bool(slant) or connection.kind == "crossing"

    def _shape_ends(self, connection: Connection) -> None:
        kind, one, other, below, slant = connection
        if kind == "crossing" or slant or not {one.track, other.track} <= self._seats.keys():
            return
        plain = self._is_plain(connection)
        bent = kind == "meeting" or self._seats[one.track] != self._seats[other.track]
        for arm, inwards in ((other, other.rising), (one, not one.rising)):
            seat, end = self._seats[arm.track], (arm.position, inwards)
            lane = self._strips[seat.strip].lanes[seat.lane]
            if kind == "points":
                lane.ends[end] = self._room(arm) if plain and arm is other else 0
                if below:
                    return
                continue
            if plain and bent:
                lane.bends.add(end)
            elif kind == "join":
                lane.ends[end] = 0

    def _room(self, branch: Arm) -> int:
        """Short of the first thing on the branch, so that it is drawn on a rail."""
        (low, high), seat = self._extents[branch.track], self._seats[branch.track]
        most, at = (high - low) // 3, branch.position
        marks = self._strips[seat.strip].lanes[seat.lane].marks
        near = marks.between(*sorted((at, at + (2 if branch.rising else -2) * most)))
        return min([most, *(abs(mark.position - at) * 2 // 3 for mark in near)])
