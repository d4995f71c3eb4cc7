"""Level transitions: announced, immediate, conditional, and ordered by the RBC."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from telegrams.etcs.contents import distance, immediate, levels, step
from telegrams.etcs.telegram import Packet
from telegrams.findings import Severity
from telegrams.messages import Message, msg
from telegrams.simulation.case import RADIO_LEVELS, plain_level
from telegrams.simulation.etcs.radio import Radio
from telegrams.simulation.etcs.timing import Timing
from telegrams.simulation.journey import Journey, figure
from telegrams.simulation.trackside import Station


@dataclass
class Announcement:
    station: Station
    level: str
    border: float
    rounding: float
    acknowledgement: float
    """Where the driver is to be asked."""
    first_heard: float
    asked_at: float | None = None


class Levels:
    """The train is fitted for every level, so it takes the first of a priority list."""

    def __init__(
        self, journey: Journey, radio: Radio, timing: Timing, switch: Callable[[str], None]
    ) -> None:
        self.journey = journey
        self.radio = radio
        self.timing = timing
        self._switch = switch
        self._announced: Announcement | None = None
        etcs = journey.course.layout.plan.etcs
        self._own = etcs.level if etcs and etcs.level in RADIO_LEVELS else "L2"
        self._awaits_rbc = journey.level in ("L0", "L1")
        self._borders = [
            (each, _first(packet))
            for each in journey.stations
            for packet in each.orders(41)[:1]
            if immediate(packet)
        ]

    def order(self, station: Station, packet: Packet) -> None:
        self._awaits_rbc = False
        level, earlier = _first(packet), self._announced
        if level == "NTC" != self.journey.level and self.timing.atc_woken_at is None:
            self.timing.atc_woken_at = self.journey.now
        if not immediate(packet):
            self._announce(station, packet, level)
        elif earlier and earlier.level == level:
            self._arrive(earlier)
        else:
            self._announced = None
            if earlier:
                self.journey.log("announcement", msg("The announcement is cancelled."), station)
            self._cross(station, level)

    def condition(self, station: Station, packet: Packet) -> None:
        """Packet 46 has no effect while a transition is announced."""
        if self._announced:
            return
        listed = [plain_level(each) for each in levels(packet)]
        self._awaits_rbc = self._own in listed
        was = self.journey.level
        if was in listed:
            return
        self._change(station, listed[0], msg("packet 46"))
        if len(listed) == 1:
            message = msg(
                "Packet 46 catches the train in level {was} and switches it to {level}.",
                was=was,
                level=listed[0],
            )
            self.journey.report("BV/level", Severity.INFO, station, message)

    def hear_rbc(self) -> None:
        """The RBC takes in a train from a PSA once it has a session (TDOK 2013:0630, 8.1.2)."""
        ready = self._awaits_rbc and self.radio.session and self.journey.mode != "SH"
        if ready and self.journey.level in ("L0", "L1"):
            self._awaits_rbc = False
            self._change(None, self._own, msg("the RBC"))

    def end(self) -> None:
        if self._announced and self._announced.level != self.journey.level:
            message = msg("The run does not reach the announced border.")
            self.journey.not_judged(self._announced.station, message)

    def _announce(self, station: Station, packet: Packet, level: str) -> None:
        journey, earlier = self.journey, self._announced
        length, unit = distance(packet, "D_LEVELTR") / 1000, step(packet) / 1000
        border = station.distance + length
        new = Announcement(
            station,
            level,
            border,
            max(unit, 1),
            border - packet.value("L_ACKLEVELTR") * unit,
            station.distance,
        )
        message = msg(
            "Level {level} is announced in {metres} m.", level=level, metres=figure(length, 1)
        )
        journey.log("announcement", message, station)
        if earlier and earlier.level == level:
            self._judge_border(earlier, station.distance)
            new.first_heard, new.asked_at = earlier.first_heard, earlier.asked_at
        self._announced = new
        journey.at(max(new.acknowledgement, journey.here), partial(self._ask, new))
        journey.at(border, partial(self._arrive, new))

    def _ask(self, announced: Announcement) -> None:
        changes = announced.level != self.journey.level
        if self._announced is announced and changes and announced.asked_at is None:
            announced.asked_at = self.journey.here
            message = msg(
                "The driver is asked to acknowledge level {level}.", level=announced.level
            )
            self.journey.log("acknowledgement", message, announced.station)

    def _arrive(self, announced: Announcement) -> None:
        if self._announced is not announced:
            return
        self._announced = None
        border = self._judge_border(announced, self.journey.here - announced.rounding)
        if announced.level != self.journey.level:
            asked = self.journey.here if announced.asked_at is None else announced.asked_at
            cut_short = announced.acknowledgement < announced.first_heard
            self.timing.acknowledgement(announced.station, asked, cut_short)
        self._cross(border or announced.station, announced.level)

    def _judge_border(self, announced: Announcement, beyond: float) -> Station | None:
        """The group that orders the level at once, if it lies where it was announced."""
        index = bisect_left(self._borders, beyond, key=lambda each: each[0].distance)
        border, level = self._borders[index] if index < len(self._borders) else (None, None)
        station = announced.station
        length = figure(announced.border - station.distance, 1)
        if border and level == announced.level:
            if abs(border.distance - announced.border) < announced.rounding:
                return border
            message = msg(
                "The border is announced at {announced} m, but {group} lies {length} m ahead.",
                announced=length,
                group=border.label,
                length=figure(border.distance - station.distance, 3),
            )
        elif self.journey.here < announced.border - announced.rounding:
            return None
        elif announced.border + announced.rounding > self.journey.course.length:
            self.journey.not_judged(station, msg("The run does not reach the announced border."))
            return None
        else:
            message = msg(
                "The border is announced at {announced} m, but no group there orders the level.",
                announced=length,
            )
        self.journey.report("BV/border", Severity.ERROR, station, message)
        return None

    def _cross(self, border: Station, level: str) -> None:
        journey = self.journey
        if level == journey.level:
            return
        entering = level in RADIO_LEVELS and journey.level not in RADIO_LEVELS
        in_time = not entering or self.timing.session(border)
        self._change(border, level, msg("packet 41"))
        if not in_time and journey.mode == "FS":
            journey.stop("tripped", border, msg("The train has no authority in its new level."))

    def _change(self, station: Station | None, level: str, cause: Message) -> None:
        was = self.journey.level
        self.radio.left_at = self.journey.here if was in RADIO_LEVELS else None
        self._switch(level)
        message = msg(
            "The level changes from {was} to {level}, by {cause}.",
            was=was,
            level=level,
            cause=cause,
        )
        self.journey.log("level", message, station)


def _first(packet: Packet) -> str:
    return plain_level(levels(packet)[0])
