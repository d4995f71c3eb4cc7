"""What the on-board model's judgements need to know of the plan."""

from collections.abc import Iterable
from functools import cached_property

from telegrams.curves.factors import national_factors
from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.broadcast import GroupPassage, broadcast, sending
from telegrams.etcs.contents import Identity, immediate, levels, named_groups
from telegrams.etcs.telegram import Packet
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import straight_on
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.km import millimetres
from telegrams.plan.track import Route
from telegrams.plan.trains import trains_of
from telegrams.plan.values import Direction, opposite
from telegrams.proof.etcs.state import Heard, RbcId

KMH = 3.6
_FARTHEST_REFERENCE = 60_000_000
_NO_SETTINGS = Etcs(version="2.1", nid_c=0)


def plain_level(text: str) -> str:
    """A level of the plan or of a packet, without its NID_NTC."""
    return text.partition(":")[0]


def first_level(packet: Packet) -> str:
    """The train is fitted for every level, so it takes the first of a priority list."""
    return plain_level(levels(packet)[0])


class LineFacts:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.plan, self.layout, self.network = design.plan, design.layout, design.network
        self.etcs = self.plan.etcs or _NO_SETTINGS
        self.national = self.plan.national_rules
        self.own: str = self.etcs.level
        self.other = plain_level(next(iter(self.etcs.other_system), "NTC"))
        self.trains = trains_of(self.plan)
        self.factors = national_factors(self.etcs.national_values)
        longest = self.etcs.max_train_length or max((t.length for t in self.plan.trains), default=0)
        self.longest = millimetres(longest) if longest else None
        self._countries: dict[Packet, list[int]] = {}

    def passages(self, group: EtcsGroup, direction: Direction) -> list[GroupPassage]:
        """One for each state. A group that could not be derived has none."""
        found = broadcast(self.design).passing(group, direction)
        return [each for each in found if each.group is group]

    def field_of(self, heard: Heard, packet: Packet | None) -> str:
        every = (s for each in self.passages(heard.group, heard.direction) for s in each.packets)
        return next((sent.field for sent in every if sent.packet == packet), "km")

    def by_hand(self, heard: Heard, packet: Packet) -> bool:
        return self.field_of(heard, packet).startswith("packets")

    def orders(self, group: EtcsGroup, direction: Direction) -> set[str]:
        """The levels that the group orders at once, in any state."""
        sent = broadcast(self.design).from_group(group, direction, 41)
        return {first_level(e.packet) for e in sent if not e.infill and immediate(e.packet)}

    def route_of(self, heard: Heard) -> Route | None:
        """That of the authority of a short PSA_LTO."""
        roles = (role for role in heard.group.roles if role.inbound == heard.direction)
        return next((self.layout.routes.get(role.route) for role in roles if role.route), None)

    def ordering(self, level: str) -> list[EtcsGroup]:
        """The groups that order this level at once."""
        sent = sending(self.design, 41)
        return [e.group for e in sent if immediate(e.packet) and first_level(e.packet) == level]

    def resets(self, heard: Heard, level: str) -> bool:
        """Whether it is an LTD: it orders the level in both directions."""
        return level in self.orders(heard.group, opposite(heard.direction))

    def countries_of(self, values: Packet) -> list[int]:
        """Where a packet 3 holds."""
        if values not in self._countries:
            self._countries[values] = values.values("NID_C")
        return self._countries[values]

    def rbc_name(self, rbc: RbcId) -> str:
        known = self.layout.rbcs_by_identity.get(rbc)
        return known.name if known else "RBC {}/{}".format(*rbc)

    def running(self, stretch: Stretch) -> float | None:
        """The seconds that it takes at line speed. None without speeds."""
        pieces = self.network.profiles.speeds(Path((stretch,)), "fastest")
        if sum(end - start for start, end, _ in pieces) < stretch.length:
            return None
        return sum((end - start) * KMH / 1000 / float(value) for start, end, value in pieces)

    def adrift(self, groups: Iterable[EtcsGroup], besides: EtcsGroup) -> bool:
        """Whether one lies on another track, that the plan connects to nothing."""
        edges = (self.network.edges.get(g.track, ()) for g in groups if g.track != besides.track)
        return any(
            len(each) == 1 and all(node.kind == "unknown end" for node in each[0].nodes.values())
            for each in edges
        )

    @cached_property
    def gives_km(self) -> bool:
        """Packet 79 is optional (7.8), so only a plan that sends it owes it to every train."""
        return any(True for _ in sending(self.design, 79))

    @cached_property
    def anchors(self) -> dict[tuple[Identity, Direction], str]:
        """The groups that a packet 79 counts from, with the group that sends it."""
        found = {}
        for sent in sending(self.design, 79):
            own = self.layout.identity(sent.group)
            named = {each for each, _ in named_groups(sent.packet, own.nid_c)} - {own}
            start = self.network.heading(sent.group, sent.direction) if named else None
            way = straight_on(start, _FARTHEST_REFERENCE) if start else None
            for _, group, direction in self.network.etcs_groups.on(way) if way else ():
                if (identity := self.layout.identity(group)) in named:
                    found[identity, direction] = sent.group.label
                    named.remove(identity)
                    if not named:
                        break
        return found


@per_design
def line_of(design: Design) -> LineFacts:
    return LineFacts(design)
