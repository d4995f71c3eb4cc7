"""Which speed the boards are to give where.

Boards give the speeds of the lines. Main signals give those of points and side tracks, except
below their lowest code, and where a train has passed no main signal yet.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from telegrams.atc.tables import BOARD_SPEEDS, SIGNAL_SPEEDS
from telegrams.network.graph import Edge, Heading, Passage, Port
from telegrams.network.path import Path
from telegrams.network.walking import straight_on, to_end, ways
from telegrams.plan.values import opposite
from telegrams.proposal.atc.sites import METRE, Sites

LOWEST_MAIN = SIGNAL_SPEEDS.entries[1].value
Speeds: TypeAlias = frozenset[Decimal]

_ANY = Decimal("Infinity")
_LINE = 3000 * METRE
"""A track this long is a line. A train that starts this near a line has its speed."""
_WORTH_A_BOARD = 60 * METRE
_ROOM_FOR_A_BOARD = 30 * METRE
_PAST_BORDER = 70 * METRE
"""From an LTO_stm/e1 to a board beyond its LTO_e2/3."""


class SpeedChange(NamedTuple):
    """A place where some train has another board speed than `speed`, at most `before`.

    If it is `binding`, it is a reduction that no main signal stands in for.
    """

    place: Heading
    before: Decimal
    speed: Decimal
    binding: bool


class _Zone(NamedTuple):
    start: int
    speed: Decimal
    only_boards: bool


class Zones:
    def __init__(self, sites: Sites) -> None:
        self._sites, self._network = sites, sites.network
        self.unsignalled: dict[Port, list[tuple[int, Decimal]]] = defaultdict(list)
        """How far a train runs before any main signal, and the speed that it starts with."""
        self.entering: dict[Port, Speeds] = {}
        for start, standing in sites.entries():
            self._enter(start, standing)

    def _enter(self, start: Heading, standing: bool) -> None:
        if (here := self._sites.speed_at(start)) is None:
            return
        passages = straight_on(start, _LINE).passages()
        joined = (self._sites.speed_at(each.onward) for _, each in passages if not each.straight)
        line = max([here, *filter(None, joined)])
        self.entering[Port(start.edge, start.direction)] = frozenset(
            {line, line if standing else here}
        )
        if self._sites.is_at_main(start):
            return
        for path, _ in self._sites.to_next(start, "HS"):
            for stretch in path.stretches:
                port = Port(stretch.edge, stretch.direction)
                length = abs(stretch.end - self.along(port).start.at)
                self.unsignalled[port].append((length, _ANY if here == line else here))

    def along(self, port: Port) -> Path:
        """The whole edge, as a train runs to this end of it."""
        start = Port(port.edge, opposite(port.direction)).outwards
        return self._network.known_part(Path((to_end(start),)))

    def in_force(self, leaving: Callable[[Port], Decimal | None]) -> dict[Port, Speeds]:
        """The board speeds that trains can have at the start of each edge. `leaving` gives that
        of an edge's last board."""
        found = defaultdict(frozenset, self.entering)
        waiting = list(self._ports())
        while waiting:
            port = waiting.pop()
            last = leaving(port)
            speeds = found[port] if last is None else frozenset({last})
            for passage in port.edge.exits[port.direction]:
                onward = Port(passage.onward.edge, passage.onward.direction)
                if not speeds <= found[onward]:
                    found[onward] |= speeds
                    waiting.append(onward)
        return found

    def changes(self) -> Iterator[SpeedChange]:
        zones = self._zones()

        def leaving(port: Port) -> Decimal | None:
            return zones[port][-1].speed if zones.get(port) else None

        def left_with(port: Port) -> Speeds:
            return in_force[port] if (last := leaving(port)) is None else frozenset({last})

        in_force = self.in_force(leaving)
        for port, own in zones.items():
            path, before = self.along(port), in_force[port]
            for start, speed, only_boards in own:
                if before and before != {speed}:
                    ahead = before
                    if not start and not only_boards:
                        sources = (p.source for p in _arrivals(port) if p.straight)
                        ahead = frozenset().union(*map(left_with, sources))
                    entry = not start and port in self.entering
                    binding = not entry and max(ahead, default=speed) > speed
                    yield SpeedChange(path.heading_at(start), max(before), speed, binding)
                before = frozenset({speed})
        for border in self._sites.from_e2():
            port = Port(border.edge, border.direction)
            run = abs(border.at - self.along(port).start.at)
            own = [zone for zone in zones.get(port, ()) if zone.start <= run]
            line = max(self.entering.get(port, ()), default=None)
            if own and line and own[-1].speed < line:
                for way in ways(border, _PAST_BORDER):
                    code = BOARD_SPEEDS.at_most(self._sites.speed_at(way.end) or own[-1].speed)
                    yield SpeedChange(way.end, line, code.value if code else own[-1].speed, False)

    def _ports(self) -> Iterator[Port]:
        for edges in self._network.edges.values():
            for edge in edges:
                yield from (Port(edge, "rising"), Port(edge, "falling"))

    def _zones(self) -> dict[Port, list[_Zone]]:
        zones = {}
        for track in self._network.through_tracks:
            edges = [each.edge for each in track.stretches]
            for turned in (False, True):
                ways = [opposite(s.direction) if turned else s.direction for s in track.stretches]
                own = {port: self._of_edge(port) for port in map(Port, edges, ways)}
                every = [zone for each in own.values() for zone in each]
                varies = len({zone.speed for zone in every}) > 1
                if varies or any(zone.only_boards for zone in every) or self._is_line(track, edges):
                    zones.update(own)
        for port in [port for port in zones if 0 < port.edge.length < _ROOM_FOR_A_BOARD]:
            onward = (each.onward for each in port.edge.exits[port.direction] if each.straight)
            ahead = [z for e in onward for z in zones.get(Port(e.edge, e.direction), ())[:1]]
            if ahead == zones[port]:  # as between the toes of a slip: the board can wait
                zones[port] = []
        return zones

    def _is_line(self, track: Path, edges: list[Edge]) -> bool:
        ends = (node.kind for edge in (edges[0], edges[-1]) for node in edge.nodes.values())
        return track.length > _LINE or any(kind in ("open end", "unknown end") for kind in ends)

    def _of_edge(self, port: Port) -> list[_Zone]:
        path, profiles = self.along(port), self._network.profiles
        actual, line = profiles.speeds(path), profiles.line_speeds(path)
        starts = sorted({each.start for each in (*actual, *line)})
        zones: list[_Zone] = []
        real, own = ({each.start: each.value for each in pieces} for pieces in (actual, line))
        speed = line_speed = Decimal(0)
        for start in starts:
            speed, line_speed = real.get(start, speed), own.get(start, line_speed)
            early = any(start < to and speed < kept for to, kept in self.unsignalled.get(port, ()))
            only_boards = early or speed < LOWEST_MAIN
            code = BOARD_SPEEDS.at_most(speed if only_boards else line_speed)
            zone = _Zone(start, code.value if code else speed, only_boards)
            while (
                zones and zones[-1].speed > zone.speed and start - zones[-1].start < _WORTH_A_BOARD
            ):
                last = zones.pop()
                zone = _Zone(last.start, zone.speed, zone.only_boards or last.only_boards)
            if not zones or zones[-1].speed != zone.speed:
                zones.append(zone)
            elif zone.only_boards:
                zones[-1] = zones[-1]._replace(only_boards=True)
        return zones


def _arrivals(port: Port) -> list[Passage]:
    return [each.reverse for each in port.edge.exits[opposite(port.direction)]]
