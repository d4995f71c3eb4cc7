"""The radio network, the session and the RBC. The times are those of TRVINFRA-00301, Bilaga 2."""

from functools import partial

from telegrams.derive.etcs.borders import REPORT_SECONDS
from telegrams.etcs.bcd import bcd_digits
from telegrams.etcs.contents import distance
from telegrams.etcs.telegram import Packet
from telegrams.findings import Severity
from telegrams.messages import Message, msg
from telegrams.simulation.case import RADIO_LEVELS
from telegrams.simulation.journey import Action, Journey, figure
from telegrams.simulation.trackside import Station

T_RE = 30
T_REGISTRATION = 40
"""T_NRE is T_RE and this."""

_LAST_KNOWN = 16383


class Radio:
    """A train that starts in level 2 or 3 has a session, except in shunting. Its RBC is the one
    that the first group names."""

    def __init__(self, journey: Journey, opened: Action) -> None:
        self.journey = journey
        plan = journey.course.layout.plan
        self._opened = opened
        self._names = {(plan.etcs.nid_c_of(r), r.nid_rbc): r.name for r in plan.rbcs if plan.etcs}
        self.session = journey.level in RADIO_LEVELS and journey.case.mode != "SH"
        self.rbc: str | None = None
        self.network = plan.etcs.radio_network if plan.etcs and journey.case.registered else None
        self.registered_at: float | None = 0 if journey.case.registered else None
        self.called: tuple[Station, float] | None = None
        """The group that ordered the call, and when."""
        self.told_network_at: float | None = None
        self.left_at: float | None = None
        """Where the train last left level 2 or 3."""

    def register(self, station: Station, packet: Packet) -> None:
        for digits in (bcd_digits(raw, 24) for raw in packet.values("NID_MN")):
            self.told_network_at = self.journey.now
            if self.registered_at is None or self.network not in (None, digits):
                self.registered_at = self.journey.now + T_REGISTRATION
                if self.called and not self.session:
                    self._dial(self.called[0])
            self.network = digits
            self._log(station, msg("The radio network is {network}.", network=digits), "network")

    def order(self, station: Station, packet: Packet) -> None:
        rbc = self._name(packet)
        if not packet.value("Q_RBC"):
            self._close(station)
        elif self.session and self.rbc is None:
            self.rbc = rbc
            self._log(station, msg("The session is with {rbc}.", rbc=rbc))
        elif rbc != self.rbc:
            if self.session:
                message = msg(
                    "It orders a session with {rbc}, but the train is with {current} and has not "
                    "been handed over.",
                    rbc=rbc,
                    current=self.rbc or "",
                )
                self.journey.report("BV/session", Severity.WARNING, station, message)
            self.session, self.rbc, self.called = False, rbc, (station, self.journey.now)
            self._log(station, msg("The train calls {rbc}.", rbc=rbc))
            self._dial(station)

    def hand_over(self, station: Station, packet: Packet) -> None:
        at = station.distance + distance(packet, "D_RBCTR") / 1000
        self.journey.at(at, partial(self._take_over, station, self._name(packet)))

    def wait(self) -> bool:
        """Stand until the session is open. False if none is on its way."""
        journey = self.journey
        if journey.alarm is None:
            return False
        due, action = journey.alarm
        message = msg(
            "The train has no authority without a session. It is taken to wait {seconds} s.",
            seconds=figure(due - journey.now, 1),
        )
        journey.log("session", message)
        journey.motion.seconds, journey.motion.speed, journey.alarm = due, 0, None
        action()
        return True

    def _dial(self, station: Station) -> None:
        """The session is the only thing that is due at a time."""
        if self.registered_at is not None:
            due = max(self.journey.now, self.registered_at) + T_RE
            self.journey.alarm = (due, partial(self._open, station))

    def _open(self, station: Station) -> None:
        self.session = True
        self._log(station, msg("The session with {rbc} is open.", rbc=self.rbc or ""))
        self._opened()

    def _close(self, station: Station) -> None:
        journey = self.journey
        if not (self.session or self.rbc):
            return
        if self.session and self.left_at is not None:
            needed = float(journey.train.length) + REPORT_SECONDS * journey.motion.speed
            if journey.here - self.left_at < needed:
                message = msg(
                    "The session is closed {metres} m past the border. The train needs {needed} m "
                    "to leave the area and report it.",
                    metres=figure(journey.here - self.left_at),
                    needed=figure(needed),
                )
                journey.report("BV/session", Severity.WARNING, station, message)
        self.session, self.rbc, self.called, journey.alarm = False, None, None, None
        self._log(station, msg("The session is closed."))
        if journey.level in RADIO_LEVELS and journey.mode == "FS":
            message = msg("It closes the session of a train that runs by radio.")
            journey.report("BV/session", Severity.ERROR, station, message)

    def _take_over(self, station: Station, rbc: str) -> None:
        if not self.session or self.journey.level not in RADIO_LEVELS or self.journey.mode == "SH":
            self._log(station, msg("The train does not run by radio, and is not handed over."))
            return
        if rbc == self.rbc:
            message = msg("It hands the train over to {rbc}, which it is already with.", rbc=rbc)
            self.journey.report("BV/session", Severity.WARNING, station, message)
        self.rbc = rbc
        self._log(station, msg("{rbc} takes over.", rbc=rbc), "handover")

    def _name(self, packet: Packet) -> str:
        nid_c, nid_rbc = packet.value("NID_C"), packet.value("NID_RBC")
        if nid_rbc == _LAST_KNOWN and self.rbc:
            return self.rbc
        return self._names.get((nid_c, nid_rbc), f"RBC {nid_c}/{nid_rbc}")

    def _log(self, station: Station, message: Message, kind: str = "session") -> None:
        self.journey.log(kind, message, station)
