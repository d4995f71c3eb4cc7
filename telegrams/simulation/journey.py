"""One run while it lasts: where the train is, what is due further on, and the log."""

import heapq
from collections.abc import Callable
from decimal import Decimal
from itertools import count
from math import inf
from typing import NoReturn

from telegrams.findings import Finding, Severity
from telegrams.messages import Message, msg
from telegrams.plan.track import Train
from telegrams.simulation.case import Case
from telegrams.simulation.course import KMH, Course
from telegrams.simulation.motion import Motion, MotionLimit
from telegrams.simulation.run import Event, Result
from telegrams.simulation.trackside import Station

Action = Callable[[], None]

NOT_JUDGED = "BV/not-judged"


class _Stopped(Exception):
    pass


def figure(value: float, decimals: int = 0) -> Decimal:
    """For a message."""
    return Decimal(f"{value:.{decimals}f}")


def kmh(speed: float) -> Decimal:
    return figure(speed * KMH)


class Journey:
    def __init__(self, case: Case, train: Train, course: Course, stations: list[Station]) -> None:
        self.case = case
        self.train = train
        self.course = course
        self.stations = stations
        self.motion = Motion(train, course)
        self.level: str = case.level
        self.mode: str = case.mode
        self.result: Result = "completed"
        self.stopped_at: str | None = None
        self.events: list[Event] = []
        self.findings: dict[Finding, None] = {}
        self.states: list[tuple[float, str, str]] = []
        self.alarm: tuple[float, Action] | None = None
        """What is due at a time."""
        self._due: list[tuple[float, bool, int, Action]] = []
        self._order = count()

    @property
    def here(self) -> float:
        return self.motion.distance

    @property
    def now(self) -> float:
        return self.motion.seconds

    def at(self, distance: float, action: Action, *, last: bool = False) -> None:
        """Have something happen further on. What is `last` follows all else at that place."""
        heapq.heappush(self._due, (round(distance, 3), last, next(self._order), action))

    def drive(self) -> None:
        try:
            while self._due and self._due[0][0] <= self.course.length:
                if self._reach(self._due[0][0]):
                    heapq.heappop(self._due)[-1]()
            while not self._reach(self.course.length):
                pass
            self.log("end", msg("The route ends."))
        except _Stopped:
            self.motion.lift_all()
            self.motion.halt()
            self.log("end", msg("The train stands."))
        self.motion.lift_all()

    def limit(self, speed: float, station: Station | None = None, after: float = 0) -> MotionLimit:
        """A limit in km/h, from a distance ahead, on the track's gradient here."""
        group = station.label if station else None
        return MotionLimit(speed / KMH, self.motion.brakes(), group, self.here + after)

    def enter(self, level: str, mode: str) -> None:
        self.level, self.mode = level, mode
        if not self.states or self.states[-1][1:] != (level, mode):
            self.states.append((round(self.here, 1), level, mode))

    def log(
        self,
        kind: str,
        message: Message,
        group: Station | str | None = None,
        severity: Severity | None = None,
    ) -> None:
        event = Event(
            kind=kind,
            distance=round(self.here, 1),
            km=str(self.course.address(round(self.here, 1))),
            seconds=round(self.now, 1),
            speed=round(self.motion.speed * KMH, 1),
            level=self.level,
            mode=self.mode,
            group=group.label if isinstance(group, Station) else group,
            message=message,
            severity=severity,
        )
        self.events.append(event)

    def report(
        self, rule: str, severity: Severity, station: Station | None, message: Message
    ) -> None:
        """A finding on a group, or else on the route. It is logged too, once."""
        item = station.group if station else self.course.route
        self.find(Finding(rule, severity, item.section, item.label, "", message))

    def find(self, finding: Finding) -> None:
        if finding not in self.findings:
            self.findings[finding] = None
            group = finding.object if finding.section.endswith("_groups") else None
            self.log("finding", finding.message, group, finding.severity)

    def not_judged(
        self, station: Station | None, message: Message, severity: Severity = Severity.INFO
    ) -> None:
        self.report(NOT_JUDGED, severity, station, message)

    def stop(self, result: Result, group: Station | str | None, message: Message) -> NoReturn:
        self.result = result
        self.stopped_at = group.label if isinstance(group, Station) else group
        if result == "tripped" and self.mode != "SN":
            self.enter(self.level, "TR")
        self.log(result, message, group)
        raise _Stopped

    def _reach(self, distance: float) -> bool:
        """False if an alarm came first."""
        self.motion.advance(distance, self.alarm[0] if self.alarm else inf)
        if self.alarm and self.now >= self.alarm[0]:
            (_, action), self.alarm = self.alarm, None
            action()
            return False
        if self.here < distance and (limit := self.motion.blocked):
            self.stop("braked", limit.group, msg("The train may go no further."))
        return True


def expected(*stations: Station, otherwise: Severity = Severity.ERROR) -> Severity:
    """What follows from a fault that the case has put in is no fault of the design."""
    return Severity.INFO if any(each.tampered for each in stations) else otherwise
