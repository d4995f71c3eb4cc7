"""Whether there is time enough before a border (TRVINFRA-00301, Bilaga 2)."""

from telegrams.derive.etcs.borders import LONGEST_ACK, SHORTEST_ACK
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.simulation.course import KMH
from telegrams.simulation.etcs.radio import T_RE, T_REGISTRATION, Radio
from telegrams.simulation.journey import Journey, expected, figure
from telegrams.simulation.trackside import Station

T_TAF = 15
T_ATC_INIT = 10


class Timing:
    """`behind` is the last group before the route, whose orders the train has missed."""

    def __init__(self, journey: Journey, radio: Radio, behind: Station | None) -> None:
        self.journey = journey
        self.radio = radio
        self.behind = behind
        self.track_free: tuple[Station, float] | None = None
        self.atc_woken_at: float | None = None
        national = journey.course.layout.plan.national_rules
        self._breach = Severity.ERROR if national else Severity.WARNING

    def acknowledgement(self, station: Station, asked_at: float, cut_short: bool) -> None:
        """At the border. `cut_short`: the train was told of it only inside the stretch."""
        journey = self.journey
        if cut_short and self.behind and self.behind.orders(41):
            message = msg("The route begins too near the border to judge the acknowledgement.")
            journey.not_judged(station, message)
            return
        parts = journey.course.speeds.parts(asked_at, journey.here)
        if parts is None:
            message = msg("The track has no line speed here, so L_ACKLEVELTR cannot be judged.")
            journey.not_judged(station, message, Severity.WARNING)
            return
        seconds = sum(length / speed * KMH for length, speed in parts)
        fastest = (journey.here - asked_at) * KMH / max((v for _, v in parts), default=1)
        if round(seconds, 6) <= SHORTEST_ACK or round(fastest, 6) >= LONGEST_ACK:
            message = msg(
                "At line speed the driver has {seconds} s to acknowledge. It must be more than "
                "8 s and less than 25 s.",
                seconds=figure(seconds, 1),
            )
            severity = self._consequence() if cut_short else self._breach
            journey.report("BV/acknowledgement", severity, station, message)

    def session(self, border: Station) -> bool:
        """At a border to level 2 or 3. False if the design leaves the train without a session."""
        journey, radio = self.journey, self.radio
        self._track_free()
        if radio.session:
            self._registration(border)
            return True
        behind = self.behind.orders(42) if self.behind else []
        first = next((each for each in journey.stations if each.orders(42)), None)
        if radio.called and radio.called[0] is first and any(p.value("Q_RBC") for p in behind):
            message = msg("The order to connect lies before the route, so its time is not judged.")
            journey.not_judged(border, message)
            return True
        if radio.called and journey.alarm:
            station, since = radio.called
            message = msg(
                "{group} orders the session {seconds} s before the border, and it takes {needed} s "
                "to open.",
                group=station.label,
                seconds=figure(journey.now - since, 1),
                needed=figure(journey.alarm[0] - since),
            )
        else:
            message = msg("The train reaches the border with no session, or no radio network.")
        journey.report("BV/session", self._consequence(), border, message)
        return self._breach is not Severity.ERROR

    def first_atc_group(self, station: Station) -> None:
        woken, self.atc_woken_at = self.atc_woken_at, None
        if woken is not None and self.journey.now - woken <= T_ATC_INIT:
            message = msg(
                "The first ATC group comes {seconds} s after the train hears of level NTC. The "
                "ATC STM needs more than 10 s.",
                seconds=figure(self.journey.now - woken, 1),
            )
            self.journey.report("BV/border", Severity.WARNING, station, message)

    def _registration(self, border: Station) -> None:
        told = self.radio.told_network_at
        if told is not None and self.journey.now - told < T_RE + T_REGISTRATION:
            message = msg(
                "Packet 45 comes {seconds} s before the border. A train that must first register "
                "on the network needs 70 s.",
                seconds=figure(self.journey.now - told, 1),
            )
            self.journey.report("BV/session", Severity.INFO, border, message)

    def _track_free(self) -> None:
        asked, self.track_free = self.track_free, None
        if asked and self.journey.now - asked[1] < T_TAF:
            message = msg(
                "Packet 90 comes {seconds} s before the border. Bilaga 2 proposes 15 s for the "
                "RBC to send an authority.",
                seconds=figure(self.journey.now - asked[1], 1),
            )
            self.journey.report("BV/track-ahead-free", Severity.WARNING, asked[0], message)

    def _consequence(self) -> Severity:
        passed = (e for e in self.journey.stations if e.dead and e.distance <= self.journey.here)
        silent = [each for each in passed if not each.is_atc and not each.sent]
        return expected(*silent, otherwise=self._breach)
