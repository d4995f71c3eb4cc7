"""The on-board model as the proof's engine steps it: every path, state and cover, under FS.

A train in SR takes the same orders at a lower speed, so what is proven here holds for it too.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from telegrams.derive.design import Design
from telegrams.derive.etcs.roles import switches_level
from telegrams.etcs.telegram import Packet
from telegrams.findings import Remark, Severity
from telegrams.messages import Message, msg
from telegrams.network.graph import Heading
from telegrams.network.path import Path, Stretch
from telegrams.network.typed_routes import drivable
from telegrams.network.walking import TooManyWays, ways
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Direction, Item, opposite, sign
from telegrams.proof.answers import Conditions, Judge, Proof, Property
from telegrams.proof.etcs import announcements, claims, levels, onboard
from telegrams.proof.etcs.line_facts import LineFacts, line_of
from telegrams.proof.etcs.places import Landmark, pass_landmark, places, stubs
from telegrams.proof.etcs.readings import GroupReading, readings
from telegrams.proof.etcs.scene import Scene
from telegrams.proof.etcs.state import RADIO_LEVELS, Heard, OnBoard
from telegrams.proof.model import NO_CONDITIONS, Model, Option
from telegrams.proof.starts import Start, Ways, ways_along

_PASS = (Option(),)


class ProofScene(Scene):
    """Answers only the claims that are in force in the plan."""

    judge: Judge
    tripped = False

    def __init__(self, line: LineFacts, proof: Proof) -> None:
        super().__init__(line)
        self.proof = proof

    def proven(self, claim: Property, item: Item) -> None:
        if (answers := self.proof.answers.get(claim)) is not None and id(item) not in answers:
            self.proof.proven(claim, item)

    def refuted(
        self, claim: Property, remark: Remark, onward: Path | None = None, train: str | None = None
    ) -> None:
        if claim in self.proof.answers and remark.severity is not Severity.INFO:
            self.judge.refuted(claim, remark, {"train": train} if train else {}, onward)

    def not_judged(
        self, claim: Property, item: Item, missing: Message, severity: Severity = Severity.INFO
    ) -> None:
        if claim in self.proof.answers:
            self.proof.not_judged(claim, item, missing, severity)

    def ahead(self, heard: Heard, packet: Packet, length: int) -> Iterable[Path]:
        """The authority of a short PSA holds only while its own route is locked."""
        route = self.line.route_of(heard) if packet.number in (12, 21, 27) else None
        path = drivable(self.line.network, route) if route else None
        if path and not self.line.by_hand(heard, packet):
            taken = {passage.source: passage for _, passage in path.passages()}
            return ways(self.heading, length, None, lambda _, p: taken.get(p.source, p) is p)
        try:
            return list(ways(self.heading, length))
        except TooManyWays as refusal:
            self.not_judged(claims.BRAKING, heard.group, refusal.message, Severity.WARNING)
            return ()

    def trip(self, heard: Heard, cause: Message) -> None:
        self.tripped = True

    def lacks_session(self, heard: Heard, at_border: bool) -> None:
        """That has been refuted. The train goes on as if it had one, to find other faults."""
        self.train.session, self.train.call = True, None


class _Choice(NamedTuple):
    heard: Heard | None
    lifted: frozenset[tuple[int, int]] = frozenset()
    """Covers that this run now takes to be out of use."""


class EtcsModel(Model[OnBoard, EtcsGroup | Landmark]):
    trusts_tracks = True

    def __init__(self, design: Design, proof: Proof) -> None:
        self.line = line_of(design)
        self.objects = places(design)
        self.scene = ProofScene(self.line, proof)
        self.stubs = stubs(design.network)
        self.met: set[tuple[int, str]] = set()
        """The groups that some train has come to, and which way."""
        self.placed: set[int] = set()
        """The groups that some train has passed in a known level."""
        self._bounds: dict[int, tuple[Sequence[OnBoard], list[float], list[float]]] = {}
        """For each list of kin, which is kept so that its `id` stays its own, their extremes."""
        self._readings = readings(design)
        self._covers = {cover.code: cover.name for cover in design.plan.covers}

    def concerns(self, item: EtcsGroup | Landmark, direction: Direction) -> bool:
        return isinstance(item, EtcsGroup) or item.direction == direction

    def enter(self, start: Start) -> Iterable[tuple[OnBoard, Conditions]]:
        return [(OnBoard(late=start.kind == "signal", standing=start.standing), NO_CONDITIONS)]

    def run(self, state: OnBoard, stretch: Stretch, judge: Judge) -> OnBoard | None:
        ahead, shift = sign(stretch.direction), 0
        if entry := stretch.entry:
            if stretch.edge in self.stubs:
                return None
            edge, direction = entry.source
            shift = ahead * stretch.start - sign(direction) * edge.end(direction)
        if not state.waits and not (shift and state.display):
            return state
        scene = self._scene(state, Heading(stretch.edge, stretch.end, stretch.direction), judge)
        train = scene.train
        if shift:
            train.shift(shift)
        if train.call and train.call.due is not None:
            if (running := self.line.running(stretch)) is not None:
                train.now = round(train.now + running, 9)
            else:
                train.now, train.untimed = train.call.due, True
        onboard.run(scene, stretch)
        if not train.call:
            train.now = 0
        return train

    def options(
        self, state: OnBoard, item: EtcsGroup | Landmark, heading: Heading
    ) -> Iterable[Option]:
        if not isinstance(item, EtcsGroup):
            return _PASS
        found = self._readings.of(item, heading.direction)
        if not found:
            return [Option(_Choice(None))]
        if state.level and not (item.coder or self._covers):
            return [Option(_Choice(found[0].heard))]
        return [option for each in found for option in self._options(state, each, heading)]

    def meet(
        self, state: OnBoard, item: EtcsGroup | Landmark, value: Any, heading: Heading, judge: Judge
    ) -> OnBoard | None:
        if not isinstance(item, EtcsGroup):
            scene = self._scene(state, heading, judge)
            pass_landmark(scene, item)
            return scene.train
        self.met.add((id(item), heading.direction))
        heard, lifted = value
        if heard is None:
            return state.past_unknown(item.label)
        scene = self._scene(state, heading, judge)
        train = scene.train
        train.lifted |= lifted
        if heard.marker and heard.marker not in train.lifted | train.covers:
            self._lacks_cover(heard, heard.marker)
        if (heard.marker or train.blind) and onboard.ignores(scene, heard):
            return train
        if train.level is None and (level := levels.level_before(self.line, heard)):
            train.level, train.confirmed, train.awaits_rbc = level, True, level == "L0"
            if level in RADIO_LEVELS:
                train.session, train.call, train.now, train.untimed = True, None, 0, False
        onboard.read(scene, heard)
        if train.level:
            self.placed.add(id(item))
        if train.lifted:
            train.lifted -= _covers_in(heard, laid=False)
        return None if scene.tripped else train

    def leave(self, state: OnBoard, heading: Heading, judge: Judge) -> None:
        if state.announced:
            node = heading.edge.nodes[heading.direction]
            announcements.leave(self._scene(state, heading, judge), node.kind)

    def kin(self, state: OnBoard) -> Hashable:
        return state.kin()

    def is_covered(self, kin: Sequence[OnBoard], state: OnBoard) -> bool:
        """A claim fails where a figure is too low or too high. So of the trains that differ only
        in their figures, those with the lowest and the highest of each answer for all."""
        if not (own := state.figures()):
            return True
        if id(kin) not in self._bounds:
            first = kin[0].figures()
            self._bounds[id(kin)] = kin, first, first
        _, lows, highs = self._bounds[id(kin)]
        wider = list(map(min, lows, own)), list(map(max, highs, own))
        self._bounds[id(kin)] = kin, *wider
        return wider == (lows, highs)

    def _scene(self, state: OnBoard, heading: Heading, judge: Judge) -> ProofScene:
        scene = self.scene
        scene.train, scene.heading, scene.judge, scene.tripped = state.copy(), heading, judge, False
        scene.here = heading.at if heading.direction == "rising" else -heading.at
        return scene

    def _options(self, state: OnBoard, reading: GroupReading, heading: Heading) -> Iterator[Option]:
        """With each cover that the group is the first to name both in use and out of use."""
        heard, conditions = reading.heard, reading.conditions
        allowed = self._ways(heard, heading) if heard.group.coder else None
        if allowed == frozenset():
            return
        levelled = conditions
        if state.level is None and not state.late:
            level = levels.level_before(self.line, heard)
            levelled = {**conditions, "level": level} if level else conditions
        new = _covers_in(heard, laid=True) - state.covers - state.lifted if self._covers else None
        hidden = heard.marker is not None and heard.marker not in state.lifted
        in_use = conditions if hidden else levelled
        if new and hidden and state.last is None:
            in_use = {**in_use, "covers": self._named(new, "laid")}
        yield Option(_Choice(heard), in_use, allowed, reading.degraded)
        if new:
            out_of_use = {**levelled, "covers": self._named(new, "lifted")}
            yield Option(_Choice(heard, new), out_of_use, allowed, reading.degraded)

    def _named(self, covers: frozenset[tuple[int, int]], state: str) -> dict[str, str]:
        return {self._covers[code]: state for _, code in covers if code in self._covers}

    def _ways(self, heard: Heard, heading: Heading) -> Ways:
        """A switchable LTA or LTO sends its order exactly while a route leads over the border."""
        for role in filter(switches_level, heard.group.roles):
            entering = role.role in ("LTA_e2/3", "LTO_e2/3")
            if role.inbound != (heading.direction if entering else opposite(heading.direction)):
                continue
            missing = msg("The plan cannot show when the input of a switchable LTA or LTO is on.")
            claim = claims.ENTRY_ANNOUNCED if entering else claims.EXIT_ANNOUNCED
            self.scene.not_judged(claim, heard.group, missing)
            border = self.line.layout.etcs_groups.get(role.border or "")
            if border is None or role.role.startswith("LTO"):
                return None if heard.of(41) else frozenset()
            over = self.line.network.ways_between(heard.group, heading.direction, border)
            if heard.of(41):
                return ways_along(over)
            every = ways(heading, max((each.length for each in over), default=0))
            ends = [each.end for each in over]
            return ways_along(w for w in every if all(w.distance_to(end) is None for end in ends))
        return None

    def _lacks_cover(self, heard: Heard, cover: tuple[int, int]) -> None:
        """A train that begins at a buffer stop got the cover on its way there."""
        scene = self.scene
        if scene.train.last is None and not (scene.train.late or scene.train.standing):
            missing = msg(
                "Trains come from an end of the plan and pass no group that lays the cover. Add "
                "one before the cover, or the buffer stop if the track ends."
            )
            scene.not_judged(claims.COVER, heard.group, missing, Severity.WARNING)
        elif scene.train.last is not None and not scene.train.late:
            message = msg(
                "{train} has not been told to lay cover {code}, so it obeys this group, which is "
                "not in service.",
                train=scene.who,
                code=cover[1],
            )
            scene.breach(claims.COVER, heard, None, message, cover[1] in self._covers)
        scene.train.covers |= {cover}


def _covers_in(heard: Heard, laid: bool) -> frozenset[tuple[int, int]]:
    """Those that the group lays or lies under, or else those that it lifts."""
    orders = (each for each in heard.of(6) if bool(each.value("Q_VBCO")) == laid)
    named = frozenset((each.value("NID_C"), each.value("NID_VBCMK")) for each in orders)
    return named | {heard.marker} if laid and heard.marker else named
