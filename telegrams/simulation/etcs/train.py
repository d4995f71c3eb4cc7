"""The ETCS on-board model, stepped along one route with the time and the telegrams of the run."""

from collections.abc import Iterable
from functools import partial
from itertools import takewhile

from telegrams.derive.etcs.boards import FARTHEST, is_board
from telegrams.derive.etcs.roles import switches_level
from telegrams.etcs.telegram import Packet
from telegrams.findings import Remark, Severity
from telegrams.messages import Message, joined, msg
from telegrams.network.path import Path
from telegrams.network.walking import straight_on
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import Direction, Item, opposite
from telegrams.proof.answers import Property
from telegrams.proof.etcs import claims, onboard
from telegrams.proof.etcs.line_facts import LineFacts
from telegrams.proof.etcs.places import Landmark, pass_landmark, places
from telegrams.proof.etcs.scene import Scene
from telegrams.proof.etcs.state import RADIO_LEVELS, Heard, OnBoard
from telegrams.simulation.etcs.reception import Reception, identity
from telegrams.simulation.etcs.speeds import Speeds
from telegrams.simulation.etcs.timing import Timing
from telegrams.simulation.journey import Action, Journey, expected, figure
from telegrams.simulation.staging import Stage
from telegrams.simulation.trackside import Station

_INFILL = 136
_BY_RECEPTION = (5, 90, 145, 254)
_RULES = {
    claim: rule
    for rule, own in {
        "BV/level": (claims.LEVEL, claims.RESET),
        "BV/border": (
            claims.ENTRY_ANNOUNCED,
            claims.EXIT_ANNOUNCED,
            claims.ENTRY_DISTANCE,
            claims.EXIT_DISTANCE,
            claims.CANCELLED,
        ),
        "BV/acknowledgement": (claims.ENTRY_TIME, claims.EXIT_TIME),
        "BV/session": (claims.SESSION, claims.RIGHT_RBC, claims.TAIL),
        "BV/national-values": (claims.COUNTRY,),
        "BV/kilometre": (claims.KILOMETRE,),
    }.items()
    for claim in own
}
"""A run's own names for the claims. Any other keeps its id."""
_WARNINGS = (claims.RIGHT_RBC, claims.TAIL, claims.RE_PASSED, claims.PSA_RE_PASSED, claims.VALUES)
"""The run itself is not endangered by these, and an error in a run cannot be waived."""


class EtcsTrain(Scene):
    """A train that starts in level 2 or 3 has a session, except in shunting and without radio."""

    def __init__(
        self, journey: Journey, line: LineFacts, stage: Stage, mode_changed: Action
    ) -> None:
        super().__init__(line)
        case, behind = journey.case, stage.behind
        self.journey, self.path, self.trains = journey, journey.course.path, [journey.train]
        self.here, self.heading, self.follows_all = 0, self.path.start, behind is None
        covers = {
            (nid_c, cover.code): case.covers.get(cover.name)
            for cover in line.plan.covers
            for nid_c in line.layout.countries
        }
        self.train = OnBoard(
            level=case.level,
            mode=case.mode,
            late=bool(behind)
            and all(p.value("Q_RBC") for p in (behind.orders(42) if behind else ())),
            awaits_rbc=case.level in ("L0", "L1"),
            radio=case.radio,
            network=line.etcs.radio_network if case.registered else None,
            registered_at=0 if case.registered else None,
            session=case.level in RADIO_LEVELS and case.mode != "SH" and case.radio,
            covers=frozenset(key for key, state in covers.items() if state == "laid"),
            lifted=frozenset(key for key, state in covers.items() if state == "lifted"),
        )
        self.reception = Reception(journey)
        self.timing = Timing(journey)
        self.speeds = Speeds(journey, line)
        self._listed, self._mode_changed = stage.listed, mode_changed
        self._stations = {id(each.group): each for each in journey.stations}
        self._due: set[int] = set()
        self._degraded = not (case.radio and case.registered)
        self._overridden = -2 * FARTHEST

    @property
    def rbc(self) -> str | None:
        train = self.train
        return self.line.rbc_name(train.rbc) if train.session and train.rbc else None

    def begin(self) -> None:
        """Take the case's level, and note what the route passes besides groups."""
        self.level_changed()
        for at, mark, direction in places(self.line.design).on(self.path):
            if not isinstance(mark, EtcsGroup) and mark.direction == direction:
                self.journey.at(at / 1000, partial(self._pass, mark), last=True)
        if self.train.mode == "SR" and self._listed is None and self.line.etcs.stops_at_boards:
            for at, point, direction in self.line.network.signal_points.on(self.path):
                if point.direction == direction and at > FARTHEST:
                    self.journey.at((at + FARTHEST) / 1000, partial(self._board, point), last=True)

    def read(self, station: Station) -> None:
        self._step()
        group = station.group
        assert isinstance(group, EtcsGroup)
        direction = group.direction if station.facing else opposite(group.direction)
        telegrams = self.reception.answering(station)
        if not telegrams:
            self.train.late = self.train.late or not station.dead
            return
        named = identity(station)
        if onboard.ignores(self, onboard.heard_from(group, direction, named, telegrams[0].packets)):
            self._pass_hidden(group, direction)
            return
        packets = self.reception.packets(station, telegrams)
        if packets is None:
            return
        own = list(takewhile(lambda packet: packet.number != _INFILL, packets))
        heard = onboard.heard_from(group, direction, named, own)
        if heard.of(254):
            message = msg("Packet 254 tells the driver that the group has lost its coder.")
            severity = expected(station, otherwise=Severity.WARNING)
            self.journey.report("BV/coder-fault", severity, station, message)
        self.timing.read(station, heard)
        onboard.read(self, heard)
        for packet in heard.of(5) if (self.train.level, self.train.mode) == ("L1", "FS") else ():
            self.reception.link(station, packet)
        for packet in packets[: len(own) + 1]:
            if packet.number not in (*onboard.KNOWN, *_BY_RECEPTION):
                message = msg("Packet {number} is not simulated.", number=packet.number)
                self.journey.not_judged(station, message)
        self._follow()

    def end(self) -> None:
        announced = self.train.announced
        if announced and announced.level != self.train.level:
            message = msg("The run does not reach the announced border.")
            self.journey.not_judged(self._stations[id(announced.heard.group)], message)

    def proven(self, claim: Property, item: Item) -> None:
        """One run proves nothing."""

    def refuted(
        self, claim: Property, remark: Remark, onward: Path | None = None, train: str | None = None
    ) -> None:
        """What follows from a fault that the case has put in is no fault of the design."""
        if not (self.line.national or claim in _RULES or claim.rule.startswith("BV/")):
            return
        item, severity = remark.item, remark.severity
        roles = item.roles if isinstance(item, EtcsGroup) else ()
        if severity is Severity.ERROR and (claim in _WARNINGS or any(map(switches_level, roles))):
            severity = Severity.WARNING
        passed = (e for e in self.journey.stations if e.distance <= self.journey.here)
        broken = any(not e.is_atc and (e.fault or (e.dead and not e.sent)) for e in passed)
        if broken or (self._degraded and claim in (claims.LEVEL, claims.SESSION)):
            severity = Severity.INFO
        station, message = self._placed(item, remark.message)
        self.journey.report(_RULES.get(claim, claim.rule), severity, station, message)

    def not_judged(
        self, claim: Property, item: Item, missing: Message, severity: Severity = Severity.INFO
    ) -> None:
        self.journey.not_judged(*self._placed(item, missing), severity)

    def ahead(self, heard: Heard, packet: Packet, length: int) -> Iterable[Path]:
        """The rest of the route, and straight on beyond its end."""
        rest = self.path.part(self.here, min(self.here + length, self.path.length))
        return [rest.then(straight_on(rest.end, length - rest.length))]

    def trip(self, heard: Heard, cause: Message) -> None:
        label = heard.group.label
        if label not in self.journey.case.override:
            self.journey.stop("tripped", label, cause)
        self._overridden = self.here
        self.log("override", msg("{cause} Override lets the train pass.", cause=cause), heard)

    def lacks_session(self, heard: Heard, at_border: bool) -> None:
        journey, call, label = self.journey, self.train.call, heard.group.label
        if at_border:
            journey.stop("tripped", label, msg("The train has no authority in its new level."))
        elif not self.train.radio:
            journey.stop("braked", label, msg("Without radio, the train gets no authority."))
        elif call is None or call.due is None:
            message = msg("The train is in a radio level, and no group has opened a session.")
            journey.report("BV/session", Severity.WARNING, self._stations[id(heard.group)], message)
        else:
            message = msg(
                "The train has no authority without a session. It is taken to wait {seconds} s.",
                seconds=figure(call.due - journey.now, 1),
            )
            journey.log("session", message)
            journey.motion.seconds, journey.motion.speed = call.due, 0
            self._step()

    def log(self, kind: str, message: Message, heard: Heard | None = None) -> None:
        self.journey.log(kind, message, heard.group.label if heard else None)

    def level_changed(self) -> None:
        """The case's mode holds in levels 1 to 3: the RBC grants FS, or the driver keeps SR."""
        self.timing.change(self.train.level, self.train.session)
        self.journey.enter(self.train.level or "", self.train.shown_mode)
        self.reception.forget_links()
        self.speeds.follow(self.train)
        self._mode_changed()

    def lists(self, heard: Heard) -> bool | None:
        return None if self._listed is None else heard.group.label in self._listed

    def _placed(self, item: Item, message: Message) -> tuple[Station | None, Message]:
        """A finding on anything but a group goes to the route, and names its object."""
        station = self._stations.get(id(item))
        return station, message if station else joined([item.label, message], ": ")

    def _step(self) -> None:
        """Bring the model up to the place and the time of the run."""
        start, end = self.here, min(round(self.journey.here * 1000), self.path.length)
        self.train.now = self.journey.now
        for run, stretch in self.path.part(start, end).measured() if self.train.waits else ():
            self.here = start + run + stretch.length
            self.heading = Path((stretch,)).end
            onboard.run(self, stretch)
        self.here, self.heading = end, self.path.heading_at(end)
        self._follow()

    def _follow(self) -> None:
        """Have the run keep the train's limits, and come back where and when something is due."""
        journey, call = self.journey, self.train.call
        self.speeds.follow(self.train)
        journey.alarm = (call.due, self._step) if call and call.due is not None else None
        for at in set(self.train.due()) - self._due:
            self._due.add(at)
            journey.at(max(at, self.here) / 1000, self._step)

    def _pass(self, mark: Landmark) -> None:
        self._step()
        pass_landmark(self, mark)

    def _pass_hidden(self, group: EtcsGroup, direction: Direction) -> None:
        orders = (p for each in self.line.passages(group, direction) for p in each.of(132))
        if self.train.mode == "SH" and any(not each.packet.value("Q_ASPECT") for each in orders):
            message = msg("The train ignores the group, so it cannot stop shunting.")
            self.refuted(claims.SHUNTING, Remark(Severity.WARNING, group, "", message))

    def _board(self, point: SignalPoint) -> None:
        self._step()
        allowed = self.here - self._overridden <= 2 * FARTHEST
        if self.train.shown_mode == "SR" and not allowed and is_board(self.line.layout, point):
            message = msg("Nothing stops the train in staff responsible at the board.")
            self.refuted(claims.BOARD, Remark(Severity.WARNING, point, "", message))


def rule_in_a_run(claim: Property) -> str:
    """The id under which a run reports that the claim is broken."""
    return _RULES.get(claim, claim.rule)
