"""Packet 65: a temporary speed restriction, from the groups on every approach to it.

On each approach it is sent by the last group that leaves room to brake, and repeated by all after
it, for trains that start there. Each packet replaces the one before, so each covers the
restriction on every way from its group.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, TypeAlias
from zlib import crc32

from telegrams.derive.etcs.braking_room import BrakingRoom
from telegrams.derive.etcs.orders import Content, Scale
from telegrams.derive.etcs.restriction_senders import Senders
from telegrams.derive.etcs.sides import sides_at
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.etcs.text import parse_packet
from telegrams.findings import error
from telegrams.messages import Message, Refusal, msg
from telegrams.network.graph import Heading
from telegrams.network.objects import Passing
from telegrams.network.path import Path, Stretch
from telegrams.network.typed_routes import stretch_of
from telegrams.network.walking import MOST_WAYS, TooManyWays, straight_on, ways
from telegrams.plan.etcs import EtcsGroup, SpeedRestriction
from telegrams.plan.km import metres
from telegrams.plan.model import Plan
from telegrams.plan.track import Located
from telegrams.plan.values import Direction, opposite, sign

CLAUSE = "BV/restriction"
IDENTITIES = 127
"""A balise may use NID_TSR 0 to 126."""

_STEP, _TOP_SPEED = 5, 600

_Key: TypeAlias = tuple[int, Direction]


def identities(plan: Plan) -> dict[str, int]:
    """The NID_TSR of each restriction that can have one, by its name.

    One that is not given follows from the name, so that adding or removing a restriction does not
    renumber the others. It is never one that a packet entered by hand has.
    """
    chosen = {r.name: r.nid_tsr for r in plan.speed_restrictions if r.nid_tsr is not None}
    taken = {*chosen.values(), *identities_by_hand(plan)}
    for name in sorted({each.name for each in plan.speed_restrictions} - chosen.keys()):
        first = crc32(name.encode())
        numbers = ((first + n) % IDENTITIES for n in range(IDENTITIES))
        if (free := next((each for each in numbers if each not in taken), None)) is not None:
            chosen[name] = free
            taken.add(free)
    return chosen


def identities_by_hand(plan: Plan) -> dict[int, EtcsGroup]:
    """Those that packets 65 and 66 name, each with a group that sends it."""
    found = {}
    for group in plan.etcs_groups if plan.etcs else ():
        for text in group.packets:
            try:
                packet = parse_packet(text, plan.etcs.version if plan.etcs else "")
            except Refusal:
                continue  # reported with the group
            if packet.number in (65, 66):
                found[packet.value("NID_TSR")] = group
    return found


def announce_restrictions(site: IndexedPlan) -> None:
    """After all other packets, since a group that is full is passed over."""
    if not site.plan.speed_restrictions:
        return
    senders, room, numbers = Senders(site), BrakingRoom(site), identities(site.plan)
    for restriction in site.plan.speed_restrictions:
        path = stretch_of(site.network, restriction.track, restriction.start, restriction.end)
        if path is None:
            continue  # the rules on addresses report it
        if faults := list(_faults(site, restriction, path, numbers)):
            site.notes += [error(restriction, *fault).under(CLAUSE) for fault in faults]
            continue
        telling = _Telling(site, senders, room, restriction)
        for way in (path, path.backwards()):
            if restriction.direction in (None, way.start.direction):
                telling.cover(way)
        telling.send(numbers[restriction.name])


def _faults(
    site: IndexedPlan, restriction: SpeedRestriction, path: Path, numbers: dict[str, int]
) -> Iterator[tuple[str, Message]]:
    if not path.length:
        yield "to", msg("The restriction has no length.")
    if not _STEP <= restriction.speed <= _TOP_SPEED:
        yield "speed", msg("The speed must be 5 to 600 km/h.")
    if restriction.name not in numbers:
        yield "nid_tsr", msg("All 127 values of NID_TSR are taken.")
    elif numbers[restriction.name] >= IDENTITIES:
        yield "nid_tsr", msg("A balise may use NID_TSR 0 to 126.")
    for field, km in (("from", restriction.start), ("to", restriction.end)):
        sides = sides_at(site.network, Located(track=restriction.track, km=km))
        if sides == {"outside"} and any(n.startswith("NTC") for n in site.etcs.other_system):
            message = msg(
                "{km} lies outside E2/E3, where trains ignore packet 65. End the restriction at "
                "the border, and give the rest in the other system.",
                km=str(km),
            )
            yield field, message


class _Lead(NamedTuple):
    """A place on an approach, facing away from the restriction.

    `distance` is to where the approach enters it, `length` how much of it then remains, and
    `gradient` the steepest fall on the way there.
    """

    back: Heading
    distance: int
    length: int
    gradient: Decimal | None = None


@dataclass
class _Telling:
    """Finds the groups that send one restriction."""

    site: IndexedPlan
    senders: Senders
    room: BrakingRoom
    restriction: SpeedRestriction

    def __post_init__(self) -> None:
        self.network = self.site.network
        self.speed = int(self.restriction.speed // _STEP) * _STEP
        self._groups: dict[_Key, EtcsGroup] = {}
        self._spans: dict[_Key, list[int]] = defaultdict(list)
        self._under_tail: set[_Key] = set()

    def cover(self, way: Path) -> None:
        """For trains that run this way through it, wherever they come in."""
        groups = self.network.etcs_groups
        for distance, group, direction in groups.on(way):
            if distance < way.length:
                self._tell(group, direction, 0, way.length - distance)
        if not self.restriction.front_only:
            after = groups.ahead(way.start, reach=way.length + self.room.longest_train)
            self._under_tail |= {(id(each.item), each.direction) for each in after}
        try:
            self._walk(list(_entries(way)))
        except Refusal as refusal:
            self._refuse(refusal.message)

    def send(self, nid_tsr: int) -> None:
        restriction = self.restriction
        reason = msg("Restricts to {speed} km/h: {name}", speed=self.speed, name=restriction.name)
        for key, spans in self._spans.items():
            # A train that has turned off may still have its tail in the part that it ran through.
            start, end = 0 if key in self._under_tail else min(spans), max(spans)
            scale = Scale.fitting(end)
            fields = (
                scale.field,
                ("NID_TSR", nid_tsr),
                ("D_TSR", scale.down(start)),
                ("L_TSR", scale.up(end) - scale.down(start)),
                ("Q_FRONT", int(restriction.front_only)),
                ("V_TSR", self.speed // _STEP),
            )
            draft = self.site.drafts[self._groups[key]]
            draft.add(key[1], [Content(65, fields, CLAUSE, reason)], "km")

    def _walk(self, pending: list[_Lead]) -> None:
        """Back from group to group, until one on each approach leaves room."""
        seen = set(pending)
        while pending:
            lead = pending.pop()
            for back, met in self._to_next_groups(lead.back):
                if met is None:
                    self._lacking(back.end, lead.distance + self.network.known_part(back).length)
                elif (earlier := self._pass(lead, back, met)) and earlier not in seen:
                    seen.add(earlier)
                    pending.append(earlier)
            if len(seen) > MOST_WAYS:
                raise TooManyWays(lead.back)

    def _pass(self, lead: _Lead, back: Path, met: Passing[EtcsGroup]) -> _Lead | None:
        """The lead from a group, unless the search ends there."""
        group, direction, distance = met.item, opposite(met.direction), lead.distance + back.length
        if not self.senders.heeded(group, direction):
            self._lacking(back.end, distance, outside=True)
            return None
        profiles = self.network.profiles
        falls = [piece.value for piece in profiles.all_gradients(back.backwards())]
        gradient = min(falls if lead.gradient is None else [*falls, lead.gradient], default=None)
        told = self._tell(group, direction, distance, distance + lead.length)
        if told and self.senders.read(group):
            passing = Path.at(back.end.turned())
            speed = profiles.top_speed(passing)
            if speed is None:
                raise Refusal(
                    msg("Track {track} lacks line speeds for the stretch.", track=group.track)
                )
            tail = straight_on(back.end, self.room.longest_train).backwards()
            steepest = min([gradient or Decimal(0), *(p.value for p in profiles.gradients(tail))])
            if distance >= self.room.needed(group, speed, self.speed, steepest):
                return None
        return _Lead(back.end, distance, lead.length, gradient)

    def _tell(self, group: EtcsGroup, direction: Direction, start: int, end: int) -> bool:
        key = id(group), direction
        if key not in self._groups and not self.senders.reserve(group):
            return False
        self._groups[key] = group
        self._spans[key] += (start, end)
        return True

    def _to_next_groups(self, start: Heading) -> list[tuple[Path, Passing[EtcsGroup] | None]]:
        """Each way to the next group, or to where it ends without one."""
        met: dict[Heading, Passing[EtcsGroup]] = {}

        def ending(run: int, stretch: Stretch) -> int | None:
            for each in self.network.etcs_groups.on_stretch(stretch, run):
                if each.distance:
                    at = stretch.start + sign(each.direction) * (each.distance - run)
                    met[Heading(stretch.edge, at, each.direction)] = each
                    return at
            return None

        return [(way, met.get(way.end)) for way in ways(start, ending=ending)]

    def _lacking(self, end: Heading, distance: int, outside: bool = False) -> None:
        message = (
            msg(
                "Trains that come from the other system on track {track} cannot be told in time to "
                "brake to {speed} km/h. They take packet 65 only from the LTA_e2/3 on.",
                track=end.track,
                speed=self.speed,
            )
            if outside
            else msg(
                "No group can tell the trains that come from track {track} in time to brake to "
                "{speed} km/h. The plan knows {metres} m of that approach.",
                track=end.track,
                speed=self.speed,
                metres=metres(distance),
            )
        )
        self._refuse(message)

    def _refuse(self, message: Message) -> None:
        self.site.notes.append(error(self.restriction, "track", message).under(CLAUSE))


def _entries(way: Path) -> Iterator[_Lead]:
    """Its start, and each track that runs into it through trailing points."""
    yield _Lead(way.start.turned(), 0, way.length)
    for run, passage in way.passages():
        for other in passage.node.passages if run < way.length else ():
            if other is not passage and other.onward == passage.onward:
                yield _Lead(other.source.outwards, 0, way.length - run)
