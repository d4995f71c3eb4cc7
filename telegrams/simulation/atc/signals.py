"""Main and distant messages, raising and linking."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import NoReturn

from telegrams.atc.meanings import distant_text, main_text
from telegrams.atc.reading import Kind, Speed, read
from telegrams.atc.tables import NO_MESSAGE
from telegrams.derive.targets import SIGNAL_PAST_GROUP
from telegrams.findings import Severity
from telegrams.messages import joined, msg
from telegrams.plan.atc import AtcGroup
from telegrams.simulation.atc.targets import Aiming, is_displaced, limit_of
from telegrams.simulation.course import KMH
from telegrams.simulation.journey import Journey, expected, figure, kmh
from telegrams.simulation.motion import MARGIN, STANDING, Limit
from telegrams.simulation.trackside import Station, words_of

LINK_SHARE, LINK_METRES = 0.2, 100
"""How far past its announced place a group is still awaited. The figures are Norwegian."""

_MAIN, _TARGET, _SIGHT = "atc main", "atc target", "atc sight"
_DISTANCE = attrgetter("distance")


class Signals:
    def __init__(self, journey: Journey, aiming: Aiming) -> None:
        self.journey = journey
        self.motion = journey.motion
        self.aiming = aiming
        facing = (each for each in journey.stations if each.is_atc and each.facing)
        self._signals = [
            each for each in facing if read(words_of(each.healthy)).kind is Kind.SIGNAL
        ]
        self._mains = [each for each in self._signals if each.reading.main]
        self._distants: list[Station] = []
        self._last_main = 0.0
        self._link: Station | None = None
        self._raising: Station | None = None

    def begin(self) -> None:
        """A train that first meets a main signal or a repeater was told of it further back."""
        index = bisect_left(self._signals, self.journey.here, key=_DISTANCE)
        if index == len(self._signals) or self._signals[index].tampered:
            return
        first = self._signals[index]
        reading, group = first.reading, first.group
        if reading.main:
            limit = limit_of(self.journey, first, reading.main)
            self._aim(replace(limit, start=first.distance))
        elif reading.distant and isinstance(group, AtcGroup) and group.kind == "RFsi":
            limit = limit_of(self.journey, first, reading.distant)
            if target := self.aiming.target(first, limit):
                self._aim(target)
        else:
            return
        message = msg(
            "The train has passed no distant signal before this group, and is taken to have been "
            "warned in time."
        )
        self.journey.not_judged(first, message)

    def end(self) -> None:
        """Where ATC supervision ends, say what was still awaited."""
        for station in self._distants[-1:]:
            message = msg("The run does not reach the main signal that the distant message is for.")
            self.journey.not_judged(station, message)
        if self._link and not self._distants:
            message = msg("The run does not reach the signal group that the distance announces.")
            self.journey.not_judged(self._link, message)
        self._distants, self._link, self._raising = [], None, None

    def read(self, station: Station) -> None:
        reading = station.reading
        self._link = None
        if reading.main:
            self._main(station, reading.main)
        elif words_of(station.sent)["A"].y != NO_MESSAGE:
            self._distants = []
            self.motion.lift(_TARGET, _SIGHT)
        if is_displaced(reading):
            message = msg(
                "The distance of the P balise is not known. The train aims at the B distance and "
                "raises no speed; the displaced target and the room to brake are not judged."
            )
            self.journey.not_judged(station, message)
        self.aiming.judge_distance(station)
        if reading.distant:
            self._distant(station, reading.distant)
        if reading.distance is not None:
            self._link = station
            window = float(reading.distance) * (1 + LINK_SHARE) + LINK_METRES
            self.journey.at(station.distance + window, partial(self._miss, station), last=True)

    def raise_to(self, station: Station, speed: Speed) -> None:
        """From the group's distance, unless a main signal comes first."""
        main = self.motion.limits.get(_MAIN)
        if main is None or (speed.kmh or 0) / KMH <= main.speed:
            return
        if target := self.aiming.target(station, limit_of(self.journey, station, speed)):
            self._raising = station
            self.journey.at(target.start, partial(self._raise, station, target))

    def _raise(self, station: Station, limit: Limit) -> None:
        if self._raising is station:
            self.motion.impose(_MAIN, replace(limit, group=None))
            message = msg("The main speed rises to {speed} km/h.", speed=kmh(limit.speed))
            self.journey.log("raising", message, station)

    def _main(self, station: Station, main: Speed) -> None:
        distants, self._distants = self._distants, []
        misled = self._judge_distants(station, main, distants)
        if main.rank == 0:
            self._stop(station, misled, bool(distants))
        limit = limit_of(self.journey, station, main)
        if not misled:
            judge_arrival(self.journey, station, limit)
        self._raising, self._last_main = None, station.distance
        self.motion.lift(_TARGET, _SIGHT)
        self.motion.impose(_MAIN, limit)

    def _judge_distants(self, station: Station, main: Speed, distants: list[Station]) -> bool:
        """Whether any distant message since the last main signal was above this one."""
        above = [(e, s) for e in distants if (s := e.reading.distant) and s.rank > main.rank]
        for earlier, distant in above:
            message = msg(
                "It says “{distant}”, but the next main signal, {group}, says “{main}”.",
                distant=distant_text(distant),
                group=station.label,
                main=main_text(main),
            )
            severity = Severity.ERROR
            if is_displaced(earlier.reading):
                doubt = msg("With a P balise the distant message may read differently.")
                severity, message = Severity.WARNING, joined([message, doubt], " ")
            severity = expected(station, earlier, otherwise=severity)
            self.journey.report("BV/distant", severity, earlier, message)
        return bool(above)

    def _stop(self, station: Station, misled: bool, warned: bool) -> NoReturn:
        """If a distant message has `misled` the train, that is the finding."""
        journey = self.journey
        if self.motion.speed > STANDING:
            passed = msg("The train passes stop at {speed} km/h.", speed=kmh(self.motion.speed))
            if not misled:
                doubtful = warned and not (self.motion.sure and _TARGET in self.motion.limits)
                severity = Severity.WARNING if doubtful else Severity.ERROR
                causes = self._passed_since(self._last_main)
                journey.report("BV/stop", expected(*causes, otherwise=severity), station, passed)
            journey.stop("tripped", station, passed)
        stops = msg("The train stops at the signal.")
        if journey.course.length - station.distance <= SIGNAL_PAST_GROUP:
            journey.stop("completed", None, stops)
        journey.stop("braked", station, stops)

    def _passed_since(self, distance: float) -> list[Station]:
        stations = self.journey.stations
        first = bisect_left(stations, distance, key=_DISTANCE)
        last = bisect_right(stations, self.journey.here, key=_DISTANCE)
        return [each for each in stations[first:last] if each.is_atc]

    def _distant(self, station: Station, distant: Speed) -> None:
        self._distants.append(station)
        before = self.motion.limits.get(_TARGET)
        target = self.aiming.target(station, limit_of(self.journey, station, distant), before)
        if target is None:
            return
        self.aiming.judge_target(station, target, before)
        self._aim(target)
        if not is_displaced(station.reading):
            self.raise_to(station, distant)

    def _aim(self, target: Limit) -> None:
        """From the release speed, the driver stops at a signal that shows stop."""
        self.motion.lift(_SIGHT)
        self.motion.impose(_TARGET, target)
        index = bisect_right(self._mains, self.journey.here, key=_DISTANCE)
        if target.speed or index == len(self._mains):
            return
        main = self._mains[index]
        if main.reading.stop and target.at(main.distance) <= target.release + MARGIN:
            sight = Limit(0, target.brakes, main.label, main.distance, by_sight=True)
            self.motion.impose(_SIGHT, sight)

    def _miss(self, station: Station) -> None:
        if self._link is not station:
            return
        self._link = None
        reading, journey = station.reading, self.journey
        message = msg(
            "The distance announces a signal group after {coded} m, but none is read within "
            "{window} m.",
            coded=reading.distance or 0,
            window=figure(journey.here - station.distance),
        )
        causes = [station, *(each for each in self._passed_since(station.distance) if each.dead)]
        last = station is self._signals[-1] and len(causes) == 1
        if reading.main and not reading.distant and last:
            outside = msg("It may belong to another facility, so the run goes on.")
            journey.report("BV/link", Severity.WARNING, station, joined([message, outside], " "))
            return
        journey.report("BV/link", expected(*causes), station, message)
        journey.stop("braked", station, msg("The missed link brakes the train."))


def judge_arrival(journey: Journey, station: Station, limit: Limit) -> None:
    """For a speed that holds from the group itself."""
    speed = journey.motion.unwarned
    if speed > limit.speed + MARGIN:
        message = msg(
            "The group gives {limit} km/h, but nothing has kept the train from arriving at "
            "{speed} km/h.",
            limit=kmh(limit.speed),
            speed=kmh(speed),
        )
        journey.report(
            "BV/braking", expected(station, otherwise=Severity.WARNING), station, message
        )
