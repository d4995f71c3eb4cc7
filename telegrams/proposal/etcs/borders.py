"""The groups of a system border, on every way that leads to it (TDOK 2013:0630, 6 and 7.3 to 7.9).

The times are those of TRVINFRA-00301, Bilaga 2, as the assistant uses them.
"""

from collections.abc import Sequence
from decimal import Decimal

from telegrams.derive.etcs.assistant import BETWEEN_LTOS, RADIO_SECONDS, TAF_SECONDS
from telegrams.derive.etcs.borders import LONGEST_ACK, REPORT_SECONDS, SHORTEST_ACK, run_in
from telegrams.derive.etcs.orders import METRE
from telegrams.derive.etcs.roles import ACK_SECONDS, ROLES
from telegrams.messages import Message, Refusal, joined, msg
from telegrams.network.graph import Heading
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path, Stretch
from telegrams.plan.etcs import Etcs, Role, RoleName
from telegrams.plan.km import millimetres
from telegrams.plan.trains import trains_of
from telegrams.plan.values import Direction, opposite, sign
from telegrams.proposal.etcs.approaches import Approaches, ApproachLeg
from telegrams.proposal.etcs.area import ErtmsArea
from telegrams.proposal.etcs.free_track import APART, EtcsGroupSite, Ground
from telegrams.proposal.wishes import Purpose

_ENTRY_SECONDS = TAF_SECONDS + int(ACK_SECONDS)
_FULL_ACK, _LEAST_ACK = int(ACK_SECONDS) + 1, SHORTEST_ACK + 1
_REACH = 300
"""Seconds. A longer way to the border is taken to lead elsewhere."""
_NEXT = APART + 8 * METRE
"""Leaves room for one more group."""
_FROM_TOE = 8 * METRE
"""Leaves room for an ATC board at the points."""


class Borders:
    """`entries` are the LTO_e2/3, each with its inbound heading."""

    def __init__(
        self,
        ground: Ground,
        area: ErtmsArea,
        etcs: Etcs,
        entries: Sequence[tuple[Heading, EtcsGroupSite]],
    ) -> None:
        self.ground, self.area, self.etcs, self.entries = ground, area, etcs, entries
        self._at_signals = ObjectIndex(
            (s.place.edge, s.place.at, s) for s in ground.sites if not s.roles
        )
        self.exits = [self._exit(inbound) for inbound, _ in entries]
        """The LTO_stm/e1, likewise."""
        self._farthest: dict[ApproachLeg, int] = {}

    def equip(self) -> None:
        starts = [(inbound.turned(), site) for inbound, site in self.entries]
        outside = Approaches(self.area, starts, _REACH)
        self._announce(outside, "LTA_e2/3", _ENTRY_SECONDS)
        for leg in outside.legs:
            if leg.first:
                self._track_ahead_free(leg)
        self._radio(outside)
        self._announce(Approaches(self.area, self.exits, _REACH), "LTA_stm/e1", LONGEST_ACK)

    def _exit(self, inbound: Heading) -> tuple[Heading, EtcsGroupSite]:
        """No Pos may lie between the two LTOs, so a signal point's group there becomes one."""
        stretch, wanted = self.area.ahead(inbound), millimetres(BETWEEN_LTOS)
        first = next((e for e in self._at_signals.on_stretch(stretch) if e.distance), None)
        most = min(first.distance if first else stretch.length, 2 * wanted)
        if place := self.ground.find(stretch, wanted, METRE, most):
            reason = msg("50 m inside the border, or as far as there is room.")
            site = self._add(place, "LTO_stm/e1", inbound.direction, reason)
        elif first and first.distance <= most:
            site = first.item
            site.roles.append(Role(role="LTO_stm/e1", inbound=inbound.direction))
            site.reasons["roles"] = ROLES["LTO_stm/e1"].description
        else:
            raise self._no_room("LTO_stm/e1", stretch)
        return site.place._replace(direction=inbound.direction), site

    def _announce(self, ways: Approaches, name: RoleName, seconds: int) -> None:
        """After the last facing points, if that leaves time to acknowledge."""
        announcing: list[ApproachLeg] = []
        passed: set[ApproachLeg] = set()
        waiting = [leg for leg in ways.legs if leg.first]
        while waiting:
            if (leg := waiting.pop(0)) in passed or leg in announcing:
                continue
            facing = any(len(each.exits) > 1 for each in leg.outer)
            least = leg.run_at(_FULL_ACK if leg.outer else _LEAST_ACK)
            most = leg.stretch.length - _NEXT * facing
            place = None
            if facing or not leg.outer or leg.far_seconds >= seconds:
                place = self.ground.find(leg.stretch, leg.run_at(seconds), least, most)
            if place:
                reason = msg(
                    "{seconds} s before the border at line speed, or nearer where points or the "
                    "end of the track are in the way.",
                    seconds=seconds,
                )
                self._announcement(leg, place, name, reason)
                announcing.append(leg)
            elif leg.outer:
                passed.add(leg)
                waiting += leg.outer
            else:
                raise self._no_room(name, leg.stretch, _LEAST_ACK)
        self._follow(ways, name, announcing, passed)

    def _follow(
        self,
        ways: Approaches,
        name: RoleName,
        announcing: list[ApproachLeg],
        passed: set[ApproachLeg],
    ) -> None:
        """Where a train can turn off, cancel its announcement or give it the right one."""
        waiting, walked, mended = list(announcing), set(), set()
        while waiting:
            if (leg := waiting.pop(0)) in walked:
                continue
            walked.add(leg)
            for passage in leg.exits:
                onward = ways.beyond(passage)
                extra = onward.length + onward.stretch.length - leg.length if onward else None
                if onward and onward.border is leg.border and not extra:
                    waiting.append(onward)
                    continue
                if passage.onward in mended:
                    continue
                mended.add(passage.onward)
                if onward and (onward in passed or abs(extra or 0) < METRE):
                    waiting.append(onward)
                    self._announce_anew(leg, onward, name, passage.onward)
                else:
                    self._cancel(leg, onward, name, passage.onward)

    def _announce_anew(
        self, leg: ApproachLeg, onward: ApproachLeg, name: RoleName, start: Heading
    ) -> None:
        """One announcement cannot hold for two ways to its border, so then an LTD comes first."""
        length, twice = onward.stretch.length, leg.border in onward.borders
        least = max(length - leg.length + APART, onward.run_at(_LEAST_ACK) if twice else 0)
        most = length - _NEXT * twice
        place = self.ground.find(onward.stretch, most, least, most)
        if place is None:
            raise self._no_room(name, onward.stretch, _LEAST_ACK)
        reason = msg("Trains that turn onto this track have been told another distance.")
        self._announcement(onward, place, name, reason)
        if twice:
            self._cancel(leg, onward, name, start)

    def _cancel(
        self, leg: ApproachLeg, onward: ApproachLeg | None, name: RoleName, start: Heading
    ) -> None:
        stretch = self.area.ahead(start)
        most = min(leg.length - METRE, stretch.length)
        if onward in self._farthest and onward:
            most = min(most, onward.stretch.length - self._farthest[onward])
        place = self.ground.find(stretch, 0, 0, most)
        if place is None:
            raise self._no_room("LTD", stretch)
        level = self.etcs.level if name == "LTA_stm/e1" else self.etcs.other_system[0]
        reason = msg("After the points at which a train with an announcement can turn off (7.3.5).")
        self._add(place, "LTD", None, reason).roles = [Role(role="LTD", level=level)]

    def _announcement(
        self, leg: ApproachLeg, place: Heading, name: RoleName, reason: Message
    ) -> None:
        inbound = leg.towards if name == "LTA_e2/3" else opposite(leg.towards)
        self._on(leg, place, name, inbound, reason).border = leg.border

    def _track_ahead_free(self, leg: ApproachLeg) -> None:
        """Without one, the group before the border sends the national values (7.2, note 4)."""
        wanted = leg.run_at(TAF_SECONDS)
        most = min(wanted + 100 * METRE, leg.stretch.length - _FROM_TOE)
        if place := self.ground.find(leg.stretch, wanted, 0, most):
            reason = msg(
                "{seconds} s before the border at line speed, and after the last points.",
                seconds=TAF_SECONDS,
            )
            self._on(leg, place, "aTAF", leg.towards, reason).border = leg.border

    def _radio(self, ways: Approaches) -> None:
        seconds = RADIO_SECONDS + _ENTRY_SECONDS
        try:
            ring = self._ring(ways, seconds)
        except Refusal:
            ring = self._ring(ways, seconds := RADIO_SECONDS + 1)
        for leg, place in ring.items():
            reason = msg(
                "{seconds} s before the border at line speed where the track is long enough, and "
                "so far out that the longest train has left E2/E3.",
                seconds=seconds,
            )
            self._on(leg, place, "RE", leg.towards, reason)
            run = self._farthest[leg]
            wanted = run + self._report_length(leg)
            if beyond := self.ground.find(leg.stretch, wanted, run, wanted + 100 * METRE):
                reason = msg("{seconds} s beyond the RE at line speed.", seconds=REPORT_SECONDS)
                self._on(leg, beyond, "RT", None, reason)

    def _ring(self, ways: Approaches, seconds: int) -> dict[ApproachLeg, Heading]:
        """One RE on every way, outside all other groups of the border."""
        plan = self.ground.network.plan
        longest = self.etcs.max_train_length or max(each.length for each in trains_of(plan))
        reached = {leg for leg in ways.legs if leg.first or leg in self._farthest}
        while True:
            ring, wider = {}, set(reached)
            for leg in (each for each in ways.legs if each in reached):
                wider.update(leg.inner)
                if reached.intersection(leg.outer):
                    wider.update(leg.outer)
                    continue
                tail = millimetres(longest) + self._report_length(leg) - leg.shortest
                least = max(tail, self._farthest.get(leg, 0), leg.run_at(RADIO_SECONDS + 1))
                wanted, most = max(least, leg.run_at(seconds)), leg.stretch.length - _NEXT
                least = wanted if leg.outer else least
                if place := self.ground.find(leg.stretch, wanted, least, most):
                    ring[leg] = place
                elif leg.outer:
                    wider.update(leg.outer)
                else:
                    raise self._no_room("RE", leg.stretch, RADIO_SECONDS + 1)
            if wider == reached:
                return ring
            reached = wider

    def _report_length(self, leg: ApproachLeg) -> int:
        """What a train on its way out runs between two position reports."""
        from_border = self.ground.network.profiles.top_speed(Path((leg.stretch,)))
        return int(run_in(REPORT_SECONDS, from_border or Decimal(0)))

    def _on(
        self,
        leg: ApproachLeg,
        place: Heading,
        name: RoleName,
        inbound: Direction | None,
        reason: Message,
    ) -> EtcsGroupSite:
        run = sign(leg.stretch.direction) * (place.at - leg.stretch.start)
        self._farthest[leg] = max(run, self._farthest.get(leg, 0))
        return self._add(place, name, inbound, reason)

    def _add(
        self, place: Heading, name: RoleName, inbound: Direction | None, reason: Message
    ) -> EtcsGroupSite:
        return self.ground.add(border_site(self.ground, place, name, inbound, reason))

    def _no_room(self, name: RoleName, stretch: Stretch, seconds: int = 0) -> Refusal:
        network = self.ground.network
        ends = (Heading(stretch.edge, at, "rising") for at in sorted((stretch.start, stretch.end)))
        start, end = (str(network.address(each)) for each in ends)
        lack = msg(
            "The border has no room for its {role} on track {track} between {start} and {end}.",
            role=name,
            track=stretch.track,
            start=start,
            end=end,
        )
        needs = msg("It must lie at least {seconds} s before the border.", seconds=seconds)
        advice = msg("Choose another place for the border, or draw more of the track.")
        return Refusal(joined([lack, *([needs] if seconds else []), advice], " "))


def border_site(
    ground: Ground, place: Heading, name: RoleName, inbound: Direction | None, reason: Message
) -> EtcsGroupSite:
    kind = ROLES[name]
    why = msg("{role} of a system border: {title}.", role=name, title=kind.title)
    role = Role(role=name, inbound=inbound)
    purpose = Purpose(name, ground.label(place))
    return EtcsGroupSite(place, purpose, why, [role], {"km": reason, "roles": kind.description})
