"""Takes each packet that applies to the part that acts on it, in the train's level and mode."""

from collections.abc import Callable, Collection
from itertools import takewhile

from telegrams.etcs.contents import MARKERS
from telegrams.etcs.telegram import Packet
from telegrams.findings import Severity
from telegrams.messages import Message, msg
from telegrams.simulation.case import RADIO_LEVELS
from telegrams.simulation.etcs.kilometres import Kilometres
from telegrams.simulation.etcs.levels import Levels
from telegrams.simulation.etcs.radio import Radio
from telegrams.simulation.etcs.reception import Reception, identity
from telegrams.simulation.etcs.speeds import Speeds
from telegrams.simulation.etcs.timing import Timing
from telegrams.simulation.journey import Action, Journey, expected
from telegrams.simulation.trackside import Station

Handler = Callable[[Station, Packet], None]

_INFILL = 136
_SILENT = (*MARKERS, 145)


class EtcsTrain:
    """`listed` names the groups on the RBC's balise list, if it has sent one."""

    def __init__(
        self,
        journey: Journey,
        behind: Station | None,
        listed: Collection[str] | None,
        mode_changed: Action,
    ) -> None:
        self.journey = journey
        self._listed = listed
        self._mode_changed = mode_changed
        self.reception = Reception(journey)
        self.radio = Radio(journey, lambda: self.levels.hear_rbc())
        self.timing = Timing(journey, self.radio, behind)
        self.levels: Levels = Levels(journey, self.radio, self.timing, self.enter)
        self.speeds = Speeds(journey)
        self.kilometres = Kilometres(journey)
        self._handlers = self._in_order()

    def _in_order(self) -> dict[int, Handler]:
        """The order in which the packets of one message take effect."""
        return {
            254: self._default_telegram,
            6: self.reception.cover,
            3: self.speeds.national_values,
            45: self.radio.register,
            42: self.radio.order,
            90: self._track_free,
            41: self.levels.order,
            46: self.levels.condition,
            -42: self.radio.order,
            131: self.radio.hand_over,
            132: self._danger_for_shunting,
            137: self._stop_in_staff_responsible,
            12: self._authority,
            27: self.speeds.profile,
            5: self.reception.link,
            65: self.speeds.restrict,
            66: self.speeds.revoke,
            79: self.kilometres.store,
        }

    def enter(self, level: str) -> None:
        """The case's mode holds in levels 1 to 3: the RBC grants FS, or the driver keeps SR."""
        mode: str = self.journey.case.mode
        if mode != "SH":
            mode = {"NTC": "SN", "L0": "UN"}.get(level, mode)
        self.journey.enter(level, mode)
        self.reception.forget_links()
        self.speeds.follow_mode()
        self._mode_changed()

    def read(self, station: Station) -> None:
        packets = self.reception.packets(station)
        if packets is None:
            return
        self._keep_to_list(station)
        self.speeds.enter_country(station, identity(station).nid_c)
        own = list(takewhile(lambda packet: packet.number != _INFILL, packets))
        had_authority = self._by_radio
        for key, handler in self._handlers.items():
            for packet in own:
                if _key(packet) == key and self._accepts(station, packet, own):
                    handler(station, packet)
        for packet in packets[: len(own) + 1]:
            if packet.number not in self._handlers and packet.number not in _SILENT:
                message = msg("Packet {number} is not simulated.", number=packet.number)
                self.journey.not_judged(station, message)
        self.levels.hear_rbc()
        if not had_authority:
            self._await_authority(station)
        self.kilometres.pass_group(station)

    def _await_authority(self, station: Station) -> None:
        if self._by_radio and not self.radio.session and not self.radio.wait():
            message = msg("The train is in a radio level, and no group has opened a session.")
            self.journey.report("BV/session", Severity.WARNING, station, message)

    @property
    def _by_radio(self) -> bool:
        return self.journey.level in RADIO_LEVELS and self.journey.mode == "FS"

    def _accepts(self, station: Station, packet: Packet, message: list[Packet]) -> bool:
        level, mode, number = self.journey.level, self.journey.mode, packet.number
        if number == 46 and any(each.number == 41 for each in message):
            return False
        refused = (
            (number in (41, 46, 65, 66, 90) and mode == "SH")
            or (number in (65, 66) and mode == "SN")
            or (
                number in (5, 12, 27) and (level, mode) != ("L1", "FS") and not _stops(packet, mode)
            )
            or (number == 12 and level != "L1")
        )
        if refused and number != 46:
            said = msg(
                "Packet {number} is not used in level {level}, mode {mode}.",
                number=number,
                level=level,
                mode=mode,
            )
            self.journey.log("ignored", said, station)
        return not refused

    def _authority(self, station: Station, packet: Packet) -> None:
        if packet.value("V_MAIN"):
            self.speeds.authority(station, packet)
        else:
            self._trip(station, msg("Packet 12 says stop."))

    def _keep_to_list(self, station: Station) -> None:
        listing = self._listed is not None and self.journey.mode in ("SR", "SH")
        if listing and station.label not in (self._listed or ()):
            self._trip(station, msg("The group is not on the train's balise list."))

    def _danger_for_shunting(self, station: Station, packet: Packet) -> None:
        if self.journey.mode == "SH" and not packet.value("Q_ASPECT"):
            self._trip(station, msg("The group says “stop if in shunting”."))

    def _stop_in_staff_responsible(self, station: Station, packet: Packet) -> None:
        listed = station.label in (self._listed or ())
        if self.journey.mode == "SR" and not packet.value("Q_SRSTOP") and not listed:
            self._trip(station, msg("The group says “stop if in staff responsible”."))

    def _trip(self, station: Station, cause: Message) -> None:
        if station.label not in self.journey.case.override:
            self.journey.stop("tripped", station, cause)
        message = msg("{cause} Override lets the train pass.", cause=cause)
        self.journey.log("override", message, station)

    def _default_telegram(self, station: Station, packet: Packet) -> None:
        message = msg("Packet 254 tells the driver that the group has lost its coder.")
        severity = expected(station, otherwise=Severity.WARNING)
        self.journey.report("BV/coder-fault", severity, station, message)

    def _track_free(self, station: Station, packet: Packet) -> None:
        self.timing.track_free = self.timing.track_free or (station, self.journey.now)
        message = msg(
            "The train reports the track free up to group {nid_bg}.", nid_bg=packet.value("NID_BG")
        )
        self.journey.log("track_free", message, station)


def _key(packet: Packet) -> int:
    """An order to close is -42, as it takes effect after the level."""
    return -42 if packet.number == 42 and not packet.value("Q_RBC") else packet.number


def _stops(packet: Packet, mode: str) -> bool:
    """Packet 12 with V_MAIN 0 trips a train in staff responsible too."""
    return packet.number == 12 and mode == "SR" and not packet.value("V_MAIN")
