"""The speeds that an ETCS train takes from balises: national values, level 1 and restrictions."""

from dataclasses import replace
from functools import partial

from telegrams.etcs.contents import NO_DISTANCE, areas, authority_length, distance
from telegrams.etcs.national_defaults import DEFAULTS
from telegrams.etcs.telegram import Packet
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.simulation.journey import Journey, figure
from telegrams.simulation.trackside import Station

_UNIT = 5
"""Km/h."""
_END_OF_PROFILE = 127
_NOT_REVOCABLE = 255
_CEILINGS = {"SH": "V_NVSHUNT", "SR": "V_NVSTFF", "UN": "V_NVUNFIT"}
_MODE, _LEVEL_1, _RESTRICTION = "etcs mode", "etcs level 1 ", "etcs restriction "


class Speeds:
    def __init__(self, journey: Journey) -> None:
        self.journey = journey
        self.motion = journey.motion
        self._values: Packet | None = None

    def follow_mode(self) -> None:
        """The driver is taken to enter a mode at no more than its ceiling."""
        self.motion.lift(_MODE)
        if self.journey.level != "L1":
            self.motion.lift_all(_LEVEL_1)
        if self.journey.mode == "SN":
            self.motion.lift_all(_RESTRICTION)
        if name := _CEILINGS.get(self.journey.mode):
            raw = self._values.value(name) if self._values else DEFAULTS[name]
            ceiling = self.journey.limit(raw * _UNIT)
            self.motion.impose(_MODE, ceiling)
            self.motion.speed = min(self.motion.speed, ceiling.speed)

    def national_values(self, station: Station, packet: Packet) -> None:
        now = packet.value("D_VALIDNV") == NO_DISTANCE
        ahead = 0 if now else distance(packet, "D_VALIDNV") / 1000
        self.journey.at(station.distance + ahead, partial(self._adopt, station, packet))

    def enter_country(self, station: Station, nid_c: int) -> None:
        if self._values and nid_c not in self._values.values("NID_C"):
            self._values = None
            self.follow_mode()
            message = msg(
                "The national values do not hold for NID_C {nid_c}: the defaults return.",
                nid_c=nid_c,
            )
            self.journey.report("BV/national-values", Severity.WARNING, station, message)

    def authority(self, station: Station, packet: Packet) -> None:
        journey = self.journey
        length, speed = authority_length(packet) / 1000, packet.value("V_MAIN") * _UNIT
        self.motion.impose(_LEVEL_1 + "main", journey.limit(speed, station))
        end = journey.limit(packet.value("V_EMA") * _UNIT, station, length)
        self.motion.impose(_LEVEL_1 + "end", end)
        message = msg(
            "An authority for {metres} m at {speed} km/h.", metres=figure(length, 1), speed=speed
        )
        journey.log("authority", message, station)

    def profile(self, station: Station, packet: Packet) -> None:
        self.motion.lift_all(_LEVEL_1 + "profile")
        steps = areas(packet, "D_STATIC")
        for index, area in enumerate(steps):
            if (raw := area.values["V_STATIC"]) != _END_OF_PROFILE:
                limit = self.journey.limit(raw * _UNIT, station, area.start / 1000)
                for following in steps[index + 1 : index + 2]:
                    limit = replace(limit, end=station.distance + following.start / 1000)
                self.motion.impose(f"{_LEVEL_1}profile {index}", limit)

    def restrict(self, station: Station, packet: Packet) -> None:
        ahead, length = (distance(packet, name) / 1000 for name in ("D_TSR", "L_TSR"))
        number, speed = packet.value("NID_TSR"), packet.value("V_TSR") * _UNIT
        limit = self.journey.limit(speed, station, ahead)
        key = f"{number} {limit.start} {speed}" if number == _NOT_REVOCABLE else str(number)
        self.motion.impose(_RESTRICTION + key, replace(limit, end=limit.start + length))
        message = msg(
            "A restriction to {speed} km/h begins in {metres} m.",
            speed=speed,
            metres=figure(ahead, 1),
        )
        self.journey.log("restriction", message, station)

    def revoke(self, station: Station, packet: Packet) -> None:
        number = packet.value("NID_TSR")
        self.motion.lift(f"{_RESTRICTION}{number}")
        message = msg("Restriction {number} is revoked.", number=number)
        self.journey.log("restriction", message, station)

    def _adopt(self, station: Station, packet: Packet) -> None:
        self._values = packet
        self.follow_mode()
        message = msg(
            "National values: shunting {shunting} km/h, staff responsible {staff} km/h.",
            shunting=packet.value("V_NVSHUNT") * _UNIT,
            staff=packet.value("V_NVSTFF") * _UNIT,
        )
        self.journey.log("national_values", message, station)
