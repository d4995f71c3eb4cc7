"""What the boards leave for the main signals to supervise, and where that can be lifted."""

from decimal import Decimal
from typing import NamedTuple

from telegrams.atc.tables import SIGNAL_SPEEDS
from telegrams.messages import msg
from telegrams.network.graph import Heading, Port
from telegrams.network.path import Path
from telegrams.proposal.atc.boards import board_speed, is_warned
from telegrams.proposal.atc.sites import METRE, AtcGroupSite, Sites, faces
from telegrams.proposal.atc.zones import LOWEST_MAIN, Zones

TOP = SIGNAL_SPEEDS.entries[-1].value
"""Leaves the speed to the boards."""

_WORTH_RAISING = 500 * METRE
_CLOSE = 200 * METRE


class Restriction(NamedTuple):
    """One that is `early` must hold from the main signal, not only from its own start."""

    start: int
    end: int
    speed: Decimal
    early: bool = False


def signal_speed(found: list[Restriction]) -> Decimal:
    """The highest code that none of them is below, or else the lowest that says proceed."""
    entry = SIGNAL_SPEEDS.at_most(min([TOP, *(each.speed for each in found)]))
    return max(entry.value if entry else LOWEST_MAIN, LOWEST_MAIN)


class Restrictions:
    def __init__(self, sites: Sites, zones: Zones) -> None:
        self._sites, self._zones = sites, zones
        self._in_force = zones.in_force(lambda port: self._last_board(zones.along(port)))

    def on(self, path: Path) -> list[Restriction]:
        """Where a train that only the boards supervise could be too fast."""
        boards, found = [(0, self._board_at(path.start))], []
        for each in self._sites.index.on(path):
            if speed := board_speed(each.item, each.direction):
                at = each.distance
                if speed < boards[-1][1] and not is_warned(each, path):
                    found.append(Restriction(at, at, speed))
                if each.item.slow_route and faces(each, "HT"):
                    found.append(Restriction(at, at, LOWEST_MAIN, True))
                boards.append((at, speed))
        ends = [at for at, _ in boards[1:]] + [path.length]
        for start, end, speed in self._sites.network.profiles.speeds(path):
            for (at, board), until in zip(boards, ends, strict=True):
                if board > speed and max(start, at) < min(end, until):
                    found.append(Restriction(max(start, at), min(end, until), speed))
        return sorted(found)

    def allowed_from(self, place: Heading) -> Decimal:
        """The main speed that every way on to the next main signal allows."""
        paths = (path for path, _ in self._sites.to_next(place, "HS"))
        return signal_speed([each for path in paths for each in self.on(path)])

    def _board_at(self, place: Heading) -> Decimal:
        """The highest that a train can have."""
        port = Port(place.edge, place.direction)
        edge = self._zones.along(port)
        run = abs(place.at - edge.start.at)
        borders = (abs(at - edge.start.at) for at in self._sites.exits_of_e2(port))
        since = max((each for each in borders if each <= run), default=0)
        last = self._last_board(edge.part(since, run))  # those in E2/E3 are never laid
        return last or max(self._in_force[port], default=TOP)

    def _last_board(self, path: Path) -> Decimal | None:
        speeds = [board_speed(each.item, each.direction) for each in self._sites.index.on(path)]
        return next(filter(None, reversed(speeds)), None)


def place_increases(sites: Sites, restrictions: Restrictions) -> None:
    """Each gives the most that every way over it allows, up to the next main signal."""
    starts = [site.heading for site in sites.of_kind("HS")]
    signalled = [(p, restrictions.on(p)) for each in starts for p, _ in sites.to_next(each, "HS")]
    for path, found in signalled:
        _increase(sites, restrictions, path, found)
    for site in sites.of_kind("SH"):
        site.speed = restrictions.allowed_from(site.heading)
        if site.speed == LOWEST_MAIN and not site.pinned:
            sites.remove(site)


def _increase(
    sites: Sites, restrictions: Restrictions, path: Path, found: list[Restriction]
) -> None:
    speed = signal_speed(found)
    end = max((each.end for each in found if signal_speed([each]) == speed), default=0)
    for each in found:
        end = max(end, each.end) if each.end <= end + _CLOSE else end
    rest = signal_speed([each for each in found if each.end > end])
    if rest <= speed:
        return
    for at in (end, *(at for at, _ in path.passages() if at > end)):  # past slow points ahead too
        if path.length - (end := at) < _WORTH_RAISING:
            return
        if restrictions.allowed_from(path.heading_at(end + METRE)) > speed:
            break
    else:
        return
    if any(faces(each, "SH") for each in sites.index.on(path.part(end, end + _WORTH_RAISING))):
        return
    place = sites.first_free("SH", map(path.heading_at, range(end + METRE, end + _CLOSE, METRE)))
    if place:
        why = msg(
            "After the points, trains need not keep to the main signal's {speed} km/h.", speed=speed
        )
        placed = msg("It lies at the first free place after the restriction.")
        site = AtcGroupSite("SH", place, sites.text(place), why, placed)
        if near := sites.pinned_near(
            path.heading_at(end), 0, _WORTH_RAISING, lambda g: g.kind == "SH"
        ):
            site.pinned = near.item
        sites.add(site)


def raised_to(sites: Sites, path: Path, speed: Decimal) -> Decimal:
    """The main speed at the end of a path, after the increases on it."""
    increases = (each.item.speed for each in sites.index.on(path) if faces(each, "SH"))
    return max([speed, *filter(None, increases)])
