"""The borders that a plan has or is to get, and which track gets position groups."""

from collections.abc import Iterator

from telegrams.derive.etcs.assistant import heading_on
from telegrams.derive.etcs.borders import has_role
from telegrams.derive.etcs.orders import BOTH, METRE
from telegrams.derive.etcs.sides import OUTSIDE
from telegrams.messages import Refusal, msg
from telegrams.network.graph import Heading
from telegrams.network.network import Network
from telegrams.network.walking import to_end
from telegrams.plan.etcs import EtcsGroup
from telegrams.proposal.etcs.area import SAME_BORDER, ErtmsArea, Segment, crossings
from telegrams.proposal.etcs.borders import border_site
from telegrams.proposal.etcs.choices import EtcsChoices
from telegrams.proposal.etcs.free_track import CLOSE, EtcsGroupSite, Ground
from telegrams.proposal.etcs.positions import purpose_of

CHOSEN = "border"
"""The duty of the LTO_e2/3 that holds a chosen border's place. The other groups follow it."""

_PARTNER, _GIVE_WAY, _AT_SIGNAL = 2000 * METRE, 20 * METRE, 10 * METRE


def is_own(group: EtcsGroup) -> bool:
    return bool(group.proposed and group.proposed.system == "etcs" and group.proposed.made)


class Survey:
    """A typed border that typed groups announce is the designer's, and only bounds the area.

    Track that no border bounds is in E2/E3, unless ATC is in service there: then it is `waiting`.
    """

    def __init__(self, ground: Ground, choices: EtcsChoices) -> None:
        self.ground, self.network = ground, ground.network
        self.entries: list[tuple[Heading, EtcsGroupSite]] = []
        """The LTO_e2/3 whose borders get groups, each with its inbound heading."""
        self.typed = [each for each in self.network.plan.etcs_groups if not is_own(each)]
        self.cuts: list[Heading] = []
        self._take_from_plan()
        for border in choices.borders:
            inbound = heading_on(self.network, border.track, border.km, border.inbound)
            self._enter(inbound, chosen=True)
        for inbound, _ in list(self.entries):
            for crossing in crossings(self.network, inbound):
                self._enter(crossing, chosen=False)
        self.area = ErtmsArea(self.network, self.cuts)
        self.waiting: set[Segment] = set()
        self._divide(choices.replace_atc)

    def waits(self, place: Heading) -> bool:
        return self.area.segment(place) in self.waiting

    def gets_groups(self, place: Heading) -> bool:
        return self.area.holds(place) or self.waits(place)

    def _take_from_plan(self) -> None:
        announced = {role.border for group in self.typed for role in group.roles}
        for group in self.network.plan.etcs_groups:
            if is_own(group) and purpose_of(group).duty != CHOSEN:
                continue
            for name, inbound in borders_in(self.network, group):
                self.cuts.append(inbound)
                if name == "LTO_e2/3" and (is_own(group) or group.label not in announced):
                    place = inbound._replace(direction=group.direction)
                    why = msg("It marks a chosen border.")
                    site = EtcsGroupSite(place, purpose_of(group), why, earlier=group)
                    self.entries.append((inbound, site))

    def _enter(self, inbound: Heading, chosen: bool) -> None:
        ground = self.ground
        if any(
            (cut.edge, cut.direction) == (inbound.edge, inbound.direction)
            and abs(cut.at - inbound.at) < (_GIVE_WAY if chosen else SAME_BORDER)
            for cut in self.cuts
        ):
            return
        place: Heading | None = ground.place(inbound.edge, inbound.at, whole_metres=not chosen)
        reason = msg("As chosen.") if chosen else msg("Where this track crosses the chosen border.")
        for _, signal, _ in self.network.signal_points.near(inbound, _AT_SIGNAL, _AT_SIGNAL)[:1]:
            if (there := self.network.heading(signal)) and there.edge is inbound.edge:
                place = ground.place(there.edge, there.at)
                reason = msg("At {signal}, which stands at the chosen border.", signal=signal.label)
        if not (place and ground.is_free(place, CLOSE)):
            place = ground.find(to_end(inbound.turned()), 0, 0, _GIVE_WAY)
            reason = msg("As near outside the chosen border as other balises and points allow.")
        if place is None:
            message = msg(
                "The border crosses track {track} at {km}, where there is no room for a group. "
                "Choose another place for it.",
                track=inbound.track,
                km=str(self.network.address(inbound)),
            )
            raise Refusal(message)
        site = ground.add(border_site(ground, place, "LTO_e2/3", inbound.direction, reason))
        if chosen:
            site.purpose = site.purpose._replace(duty=CHOSEN)
        self.cuts.append(inbound._replace(at=place.at))
        self.entries.append((self.cuts[-1], site))

    def _divide(self, replace_atc: bool) -> None:
        area, network = self.area, self.network
        beyond = [g for g in self.typed if any(r.role in OUTSIDE for r in g.roles)]
        with_atc = area.outside if self.cuts else self.waiting
        for side, groups in ((area.outside, beyond), (with_atc, network.plan.atc_groups)):
            for group in () if replace_atc and groups is not beyond else groups:
                place = network.heading(group)
                if place and not area.holds(place) and area.segment(place) not in area.outside:
                    area.flood(side, area.segment(place))
        for edge in (each for edges in network.edges.values() for each in edges):
            if (whole := Segment(edge, 0)) not in area.outside and whole not in self.waiting:
                area.flood(area.inside, whole)


def borders_in(network: Network, group: EtcsGroup) -> Iterator[tuple[str, Heading]]:
    """An LTO_stm/e1 counts only on a track that trains cannot enter by."""
    for role in group.roles:
        inbound = network.heading(group, role.inbound) if role.inbound else None
        if inbound and role.role in ("LTO_e2/3", "PSA_LTO"):
            yield role.role, inbound
            return
        if inbound and role.role == "LTO_stm/e1" and not has_role(group, "LTO_e2/3"):
            around = (network.heading(group, direction) for direction in BOTH)
            near = (e for start in around for e in network.etcs_groups.ahead(start, None, _PARTNER))
            if not any(has_role(each.item, "LTO_e2/3") for each in near):
                yield role.role, inbound
                return
