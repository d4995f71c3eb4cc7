"""Goes back from a target along every way, to where a warning has room."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from telegrams.atc.tables import DISTANCES
from telegrams.derive.etcs.borders import has_role, with_role
from telegrams.messages import Message, msg
from telegrams.network.graph import Heading, Passage, Port
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import MOST_ROUTES, ways
from telegrams.plan.km import metres, millimetres
from telegrams.plan.values import opposite
from telegrams.proposal.atc.sites import LONGEST_CODE, METRE, Sites, faces, whole

_SHORTEST = 25 * METRE


class WarningApproach(NamedTuple):
    """`path` runs to the target: from a place with "room", or from where the search ended.

    That is at a "main" signal, "outside" the ATC layout, or at a "fork" that it may not pass.
    """

    outcome: Literal["room", "main", "outside", "fork"]
    path: Path
    speed: Decimal = Decimal(0)
    needed: int = 0


@dataclass(frozen=True)
class Search:
    """For a group of `kind` that brings trains down to `speed`, `short` before the target.

    It lies at a distance that has a code: `extra` beyond what is advised, and at least `least`.
    """

    kind: str
    speed: Decimal
    seconds: int
    least: int = 0
    extra: int = 0
    short: int = 0
    fastest: Decimal | None = None
    """Trains are no faster than this, after the last main signal."""
    ends_at_main: bool = False
    passes: Callable[[Passage], bool] | None = None
    """Whether to go on through points that a train faces."""

    def reason(self, found: WarningApproach) -> Message:
        return msg(
            "From {speed} to {target} km/h, the plan's trains, the Norwegian formula and the "
            "placing settings ask for {needed} m. This is the nearest free place whose distance "
            "has a code.",
            speed=found.speed,
            target=self.speed,
            needed=whole(found.needed),
        )


def approaches(sites: Sites, target: Heading, search: Search) -> Iterator[WarningApproach]:
    """One for each way back. Each is searched when the one before has been taken care of."""
    trail: list[tuple[int, Stretch]] = []
    found: list[WarningApproach] = []

    def ending(run: int, stretch: Stretch) -> int | None:
        source = stretch.entry.source.edge if stretch.entry else None
        while trail and not (trail[-1][1].edge is source and _end(trail[-1]) == run):
            trail.pop()
        trail.append((run, stretch))
        back = Path(tuple(each for _, each in trail))
        result = _on_stretch(sites, search, back, run)
        for distance in _borders(sites, stretch, run):
            if not result or result.path.length > distance:
                result = WarningApproach("outside", back.part(0, distance).backwards())
        if result:
            found.append(result)
            return result.path.start.at
        return None

    def allowed(run: int, passage: Passage) -> bool:
        onward = passage.reverse
        forks = len(onward.source.edge.exits[onward.source.direction]) > 1
        return not forks or search.passes is None or search.passes(onward)

    for way in ways(target.turned(), LONGEST_CODE + search.short, ending, allowed, MOST_ROUTES):
        if found:
            yield found.pop()
        else:
            fork = not way.end.left and way.end.edge.exits[way.end.direction]
            yield WarningApproach(
                "fork" if fork else "outside", sites.network.known_part(way).backwards()
            )


def _borders(sites: Sites, stretch: Stretch, run: int) -> Iterator[int]:
    """Where a way back meets E2/E3. From between the two LTOs, that is at the inner one."""
    for distance, group, direction in with_role(sites.network, "LTO_e2/3").on_stretch(stretch, run):
        if has_role(group, "LTO_e2/3", direction):
            yield distance
    for at in sites.exits_of_e2(Port(stretch.edge, opposite(stretch.direction))):
        if stretch.holds(stretch.edge, at):
            yield run + abs(at - stretch.start)


def farthest_with_room(sites: Sites, path: Path, search: Search) -> Path | None:
    """On a way that begins at an end of the layout: enough for the trains, if less than advised."""
    for entry in reversed(DISTANCES.entries):
        length = millimetres(entry.value) + search.short
        if length + 3 * METRE < path.length:
            rest = path.part(path.length - length)
            if not has_room(sites, rest, search.speed, search.short):
                return None
            if sites.is_free(rest.start, search.kind):
                return rest
    return None


def has_room(sites: Sites, path: Path, target: Decimal, short: int = 0) -> bool:
    """For every train that is warned at the start of the path, at the track's speed there."""
    speed, braking = sites.speed_at(path.start), sites.braking
    return bool(
        speed and braking.needed(speed, target, braking.fall([path])) <= path.length - short
    )


def _end(measured: tuple[int, Stretch]) -> int:
    return measured[0] + measured[1].length


def _on_stretch(sites: Sites, search: Search, back: Path, run: int) -> WarningApproach | None:
    """`back` leads away from the target, and its last stretch begins after `run`."""
    stretch, end = back.stretches[-1], back.length
    mains = [
        each.distance
        for each in sites.index.on(back)
        if each.distance and each.item.kind == "HS" and not faces(each, "HS")
    ]
    last = min(mains[0], end) if mains and search.ends_at_main else end
    towards = Path((stretch._replace(entry=None),)).backwards()
    pieces = [(end - b, end - a, v) for a, b, v in sites.network.profiles.speeds(towards)][::-1]
    if search.fastest and not (mains and mains[0] <= run):
        edge = mains[0] if mains else end
        slow = [(a, min(b, edge), min(v, search.fastest)) for a, b, v in pieces if a < edge]
        pieces = slow + [(max(a, edge), b, v) for a, b, v in pieces if b > edge]
    for near, far, speed in pieces:
        distance = max(near + 1, search.least, search.short + _SHORTEST)
        while entry := DISTANCES.at_least(metres(distance - search.short)):
            distance = millimetres(entry.value) + search.short
            if distance >= min(far, last):
                break
            path = back.part(0, distance).backwards()
            fall = sites.braking.fall([path])
            advised = sites.braking.advised(speed, search.speed, fall, search.seconds)
            needed = advised + search.extra + search.short
            if needed <= distance and path.start.at >= 0 and sites.is_free(path.start, search.kind):
                return WarningApproach("room", path, speed, max(needed, search.least))
            distance = max(needed, distance + 1)
        if speed <= search.speed:  # any place will do, if none has a code
            for distance in range(max(near + METRE, _SHORTEST), min(far, last), 5 * METRE):
                path = back.part(0, distance).backwards()
                if path.start.at >= 0 and sites.is_free(path.start, search.kind):
                    return WarningApproach("room", path, speed)
    return (
        WarningApproach("main", back.part(0, last).backwards())
        if mains and search.ends_at_main
        else None
    )
