"""What each main signal can show, and what the groups before it must then announce."""

from collections import defaultdict, deque
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from telegrams.atc.aspect_names import FULL_SPEED
from telegrams.atc.tables import BEYOND_TO_POINTS, BEYOND_TO_SIGNAL, DISTANCES, SIGNAL_SPEEDS
from telegrams.messages import Message, msg
from telegrams.plan.km import metres, millimetres
from telegrams.plan.signals import SignalPoint
from telegrams.proposal.atc.approaches import has_room
from telegrams.proposal.atc.restrictions import TOP, Restrictions, signal_speed
from telegrams.proposal.atc.sites import DISTANT_KINDS, METRE, AtcGroupSite, Sites, faces, whole
from telegrams.proposal.atc.ways_to_signals import Lead, Leads
from telegrams.proposal.atc.zones import LOWEST_MAIN

STOP = Decimal(0)
SHORT = 30
"""The figure of an aspect for a route too short to stop in. It is announced as stop."""

_HIGHEST_REDUCED = 70
_WORTH_MOVING = 50 * METRE
_MOST_ROUNDS = 30


class Expectation(NamedTuple):
    """A distant message. `figure` names the aspect ahead, and is 0 for stop.

    `speed` holds `beyond` the signal: at its points, or for a `later` stop at the next signal.
    """

    figure: int
    speed: Decimal
    beyond: int = 0
    later: bool = False
    fall: Decimal = Decimal(0)


EXPECT_STOP = Expectation(0, STOP)


@dataclass(frozen=True)
class Showing:
    """A row of a main signal. `speed` is None where the track lacks speeds."""

    lead: Lead
    speed: Decimal | None
    expect: Expectation | None
    reason: Message
    figure: int = FULL_SPEED
    lowered: bool = False


@dataclass(frozen=True)
class _Route:
    lead: Lead
    allowed: Decimal | None
    reason: Message
    free: int
    """How far beyond the signal the boards alone are enough."""
    combined: bool
    """No distant group on the way has room, so the main signal's own group warns."""
    line_speed: Decimal
    fall: Decimal

    @property
    def room(self) -> int:
        return min(self.lead.lengths)


class Aspects:
    def __init__(
        self, sites: Sites, leads: Leads, restrictions: Restrictions, unannounced: set[AtcGroupSite]
    ) -> None:
        self._sites, self._braking, self._restrictions = sites, sites.braking, restrictions
        self._unannounced = unannounced
        self._repeated = {
            end
            for site in sites.of_kind(*DISTANT_KINDS)
            for lead in leads.of(site)
            for path, end in zip(lead.paths, lead.ends, strict=True)
            if not has_room(sites, path, STOP)
        }
        """The main signals with a distant group too near to stop from. If that fails, it moves a
        displaced target back to the signal."""
        mains = sites.of_kind("HS")
        self._routes = {
            main: [self._route(main, each) for each in leads.of(main)] for main in mains
        }
        self.showings: dict[AtcGroupSite, list[Showing]] = {}
        self._expectations: dict[AtcGroupSite, list[Expectation]] = {}
        self._settle(mains)

    def expectations(self, lead: Lead) -> list[Expectation]:
        """Stop first. None at all where the layout ends openly."""
        if len(set(lead.ends)) > 1 or lead.buffered:
            return [EXPECT_STOP]
        return [EXPECT_STOP, *self._expectations.get(lead.main, ())] if lead.main else []

    def release_speed(self, lead: Lead) -> tuple[int, Message]:
        signal = lead.main.item if lead.main else None
        if not isinstance(signal, SignalPoint):
            if lead.buffered:
                return 10, msg("Release speed 10 km/h, since the track ends.")
            return 40, msg("No stop is announced, so the release speed has no effect.")
        if any(each.figure == SHORT for each in self.showings.get(lead.main, ())):  # type: ignore[arg-type]
            return 10, msg(
                "Release speed 10 km/h, for the short route from {signal}.", signal=signal.label
            )
        if signal.protection and signal.protection.approach in ("Kör 40", "Kör 80"):
            return 40, msg(
                "Release speed 40 km/h, as the protection of {signal} allows.", signal=signal.label
            )
        return 10, msg(
            "Release speed 10 km/h, since no protection of {signal} is given that allows 40.",
            signal=signal.label,
        )

    def _route(self, main: AtcGroupSite, lead: Lead) -> _Route:
        sites = self._sites
        found = [each for path in lead.paths for each in self._restrictions.on(path)]
        allowed: Decimal | None = signal_speed(found)
        reason = msg("The boards supervise the whole route, so the highest code is sent.")
        if found:
            lowest = min(found, key=lambda each: each.speed)
            reason = msg(
                "The route allows {speed} km/h from {distance} m on, which no board supervises.",
                speed=lowest.speed,
                distance=whole(lowest.start),
            )
        if any(sites.network.profiles.top_speed(path) is None for path in lead.paths):
            allowed, reason = None, msg("The route lacks line speeds.")
        free = min((0 if each.early else each.start - main.offset for each in found), default=0)
        warned = all(
            any(
                faces(each, "FS", "FFsi") and has_room(sites, path.part(each.distance), STOP)
                for each in sites.index.on(path)
            )
            for path in lead.paths
        )
        combined = lead.buffered or (lead.main is not None and not warned)
        line_speed, fall = sites.speed_at(main.heading) or TOP, self._braking.fall(lead.paths)
        return _Route(lead, allowed, reason, free, combined, line_speed, fall)

    def _settle(self, mains: list[AtcGroupSite]) -> None:
        """A signal's rows follow from the next signal's, so each change is passed back."""
        before = defaultdict(list)
        for main, routes in self._routes.items():
            for route in routes:
                before[route.lead.main].append(main)
        waiting, rounds = deque(mains), dict.fromkeys(mains, 0)
        while waiting:
            main = waiting.popleft()
            rounds[main] += 1
            self.showings[main], expected = self._show(main)
            if rounds[main] > _MOST_ROUNDS:  # in a ring that never settles, only stop is announced
                expected = []
            if expected != self._expectations.get(main):
                self._expectations[main] = expected
                waiting += before[main]

    def _show(self, main: AtcGroupSite) -> tuple[list[Showing], list[Expectation]]:
        routes = self._routes[main]
        late = {r: beyond for r in routes if (beyond := self._later_stop(main, r))}
        rows = {r: self._rows(r, r in late) for r in routes}
        fastest = [r for r in routes if any(each.speed == TOP for each in rows[r])]
        if late and any(each.speed != TOP for r in fastest for each in rows[r]):
            late, rows = {}, {r: self._rows(r, False) for r in routes}
        peaks = {r: max(each.speed or STOP for each in rows[r]) for r in routes}
        best = max((peaks[r] for r in routes if rows[r][0].figure != SHORT), default=STOP)
        classes: dict[int, list[_Route]] = defaultdict(list)
        for route in routes:
            if rows[route][0].figure != SHORT:
                full = peaks[route] == best and not 0 < best < FULL_SPEED
                figure = (
                    FULL_SPEED if full else min(int(peaks[route] or LOWEST_MAIN), _HIGHEST_REDUCED)
                )
                rows[route] = [replace(each, figure=figure) for each in rows[route]]
                classes[figure].append(route)
        expected = [self._announced(figure, own, rows) for figure, own in sorted(classes.items())]
        if main in self._repeated:
            expected = [Expectation(each.figure, each.speed) for each in expected]
        if late:
            fall = min(route.fall for route in late)
            expected.insert(-1, Expectation(FULL_SPEED, STOP, min(late.values()), True, fall))
        return [each for route in routes for each in rows[route]], expected

    def _fits(self, route: _Route, speed: Decimal, expect: Expectation) -> bool:
        fall = min(route.fall, expect.fall)
        needed = self._braking.needed(min(speed, route.line_speed), expect.speed, fall)
        return needed <= route.room + expect.beyond

    def _later_stop(self, main: AtcGroupSite, route: _Route) -> int:
        """How far beyond this signal the groups before it must announce a stop; 0 if not."""
        if route.allowed != TOP or not route.combined or main in self._unannounced:
            return 0
        coded = DISTANCES.at_most(metres(route.room))
        if coded is None or self._fits(route, TOP, EXPECT_STOP):
            return 0
        room = millimetres(coded.value) - main.offset
        codes = [millimetres(each.value) for each in BEYOND_TO_SIGNAL.entries]
        if main in self._repeated:
            codes = [e for e in codes if self._braking.after_release(e, route.fall) <= room]
        return max((each for each in codes if each <= room), default=0)

    def _rows(self, route: _Route, stop_announced: bool) -> list[Showing]:
        row = Showing(route.lead, route.allowed, None, route.reason)
        if not route.combined:
            return [row]
        expected = self.expectations(route.lead)
        if route.allowed is None:
            return [replace(row, expect=each) for each in expected]
        rows = []
        for expect in expected:
            if self._fits(route, route.allowed, expect) or (stop_announced and not expect.figure):
                rows.append(replace(row, expect=expect))
            elif not stop_announced or expect.figure == FULL_SPEED:
                rows.append(self._lowered(route, replace(row, expect=expect), expect))
        short = rows[0].figure == SHORT
        return [replace(each, speed=LOWEST_MAIN, figure=SHORT) for each in rows] if short else rows

    def _lowered(self, route: _Route, row: Showing, expect: Expectation) -> Showing:
        codes = (e.value for e in reversed(SIGNAL_SPEEDS.entries[1:]) if e.value < (row.speed or 0))
        speed = next((each for each in codes if self._fits(route, each, expect)), None)
        if speed is None:
            reason = msg(
                "The route is {room} m, too short to stop in from 40 km/h. The signal before must "
                "show expect stop for it, so that trains arrive at 10 km/h.",
                room=whole(route.room),
            )
            return replace(row, speed=LOWEST_MAIN, reason=reason, figure=SHORT, lowered=True)
        reason = msg(
            "The speed is lowered to {speed} km/h: from {line} km/h, not every train can brake to "
            "{target} km/h in the route's {room} m.",
            speed=speed,
            line=min(route.line_speed, route.allowed or TOP),
            target=expect.speed,
            room=whole(route.room),
        )
        return replace(row, speed=speed, reason=reason, lowered=True)

    def _announced(
        self, figure: int, routes: list[_Route], rows: dict[_Route, list[Showing]]
    ) -> Expectation:
        """The lowest speed of the aspect, moved to the points where every route allows that."""
        shown = [(route, each) for route in routes for each in rows[route]]
        plain = Expectation(figure, min(each.speed or LOWEST_MAIN for _, each in shown))
        entry = BEYOND_TO_POINTS.at_most(metres(min(route.free for route in routes)))
        beyond = millimetres(entry.value) if entry else 0
        if beyond < _WORTH_MOVING or any(each.lowered or not each.speed for _, each in shown):
            return plain
        for route, each in shown:
            arriving = self._braking.arriving(each.speed or STOP, beyond + 20 * METRE)
            if each.expect and not self._fits(route, arriving, each.expect):
                return plain
        fall = self._braking.fall(path.part(0, beyond) for r in routes for path in r.lead.paths)
        return plain._replace(beyond=beyond, fall=fall)
