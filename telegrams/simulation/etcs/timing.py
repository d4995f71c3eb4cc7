"""The times of TRVINFRA-00301, Bilaga 2, that cost only punctuality and so are not proven."""

from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.proof.etcs.line_facts import first_level
from telegrams.proof.etcs.radio import T_RE, T_REGISTRATION
from telegrams.proof.etcs.state import RADIO_LEVELS, Heard
from telegrams.simulation.journey import Journey, figure
from telegrams.simulation.trackside import Station

T_TAF = 15
T_ATC_INIT = 10


class Timing:
    def __init__(self, journey: Journey) -> None:
        self.journey = journey
        self._last: Station | None = None
        self._track_free: tuple[Station, float] | None = None
        self._told_network_at: float | None = None
        self._atc_woken_at: float | None = None

    def read(self, station: Station, heard: Heard) -> None:
        """Before the train acts on the message."""
        journey, self._last = self.journey, station
        if heard.of(45):
            self._told_network_at = journey.now
        if journey.mode == "SH":
            return
        for packet in heard.of(41):
            if first_level(packet) == "NTC" != journey.level and self._atc_woken_at is None:
                self._atc_woken_at = journey.now
        for packet in heard.of(90):
            self._track_free = self._track_free or (station, journey.now)
            message = msg(
                "The train reports the track free up to group {nid_bg}.",
                nid_bg=packet.value("NID_BG"),
            )
            journey.log("track_free", message, station)

    def change(self, level: str | None, session: bool) -> None:
        """Before the run takes the level."""
        journey = self.journey
        if level not in RADIO_LEVELS or journey.level in RADIO_LEVELS:
            return
        asked, self._track_free = self._track_free, None
        told, self._told_network_at = self._told_network_at, None
        if asked and journey.now - asked[1] < T_TAF:
            message = msg(
                "Packet 90 comes {seconds} s before the border. Bilaga 2 proposes 15 s for the "
                "RBC to send an authority.",
                seconds=figure(journey.now - asked[1], 1),
            )
            journey.report("BV/track-ahead-free", Severity.WARNING, asked[0], message)
        if session and told is not None and journey.now - told < T_RE + T_REGISTRATION:
            message = msg(
                "Packet 45 comes {seconds} s before the border. A train that must first register "
                "on the network needs 70 s.",
                seconds=figure(journey.now - told, 1),
            )
            journey.report("BV/session", Severity.INFO, self._last, message)

    def first_atc_group(self, station: Station) -> None:
        woken, self._atc_woken_at = self._atc_woken_at, None
        if woken is not None and self.journey.now - woken <= T_ATC_INIT:
            message = msg(
                "The first ATC group comes {seconds} s after the train hears of level NTC. The "
                "ATC STM needs more than 10 s.",
                seconds=figure(self.journey.now - woken, 1),
            )
            self.journey.report("BV/border", Severity.WARNING, station, message)
