"""Gathers the balises of each group, in railML 3.2 and 3.1, and checks that they fit together."""

from dataclasses import dataclass, field, replace

from telegrams.exchange.railml.document import Fault, Node
from telegrams.exchange.railml.network import FUNCTIONAL, SLACK, Network, Spot
from telegrams.messages import msg

_MILEAGE = {"nominal": 1, "reverse": -1}
_CONTROLLED = {"fixed": False, "controlled": True, "transparent": True}


@dataclass(frozen=True)
class Member:
    node: Node
    spot: Spot | None
    controlled: bool | None

    @property
    def position(self) -> int | None:
        return self.spot.position if self.spot else None


@dataclass(eq=False)
class Group:
    node: Node
    members: list[Member] = field(default_factory=list)

    @property
    def positions(self) -> list[int]:
        """Of all members, or of none if one lacks its own."""
        known = [each.position for each in self.members if each.position is not None]
        return known if len(known) == len(self.members) else []

    def count(self) -> int | None:
        stated = self.node.whole("numberOfBalisesInGroup")
        if self.members and stated not in (None, len(self.members)):
            raise Fault(
                self.node,
                msg(
                    "numberOfBalisesInGroup is {stated}, but the file has {count} of its balises.",
                    stated=stated or 0,
                    count=len(self.members),
                ),
            )
        return len(self.members) or stated

    def spot(self, network: Network) -> Spot:
        """The group's own location, facing as its mileageDirection says."""
        own = network.spot(self.node)
        spots = [each for each in (own, *(member.spot for member in self.members)) if each]
        if not spots:
            raise Fault(self.node, msg("The element has no spotLocation."))
        if len({each.way.system for each in spots}) > 1:
            raise Fault(self.node, msg("The group's balises lie on different lines."))
        if own and own.position is not None and (positions := self.positions):
            no_a = not self.members[0].node.first("isEurobalise") and not any(
                each.node.name.endswith("A") for each in self.members
            )
            if not (no_a or min(positions) - SLACK <= own.position <= max(positions) + SLACK):
                raise Fault(self.node, msg("The group does not lie where its balises do."))
        facing = self.node.choice("mileageDirection", _MILEAGE)
        return replace(spots[0], facing=facing or spots[0].facing)


def gather(root: Node, network: Network) -> list[Group]:
    """In 3.1 a group is a balise marked isBaliseGroup. A balise on its own is a group of one,
    unless it has no location: then it is a template for others."""
    report = network.report
    balises = root.all(f"{FUNCTIONAL}/balises/balise")
    heads = root.all(f"{FUNCTIONAL}/baliseGroups/baliseGroup")
    parts: list[Node] = []
    for node in balises:
        with report.trying(node):
            (heads if node.flag("isBaliseGroup") else parts).append(node)
    groups = [Group(node) for node in heads]
    by_id = {group.node.id: group for group in groups if group.node.id}
    for node in parts:
        with report.trying(node):
            member = Member(node, network.spot(node), node.choice("type", _CONTROLLED))
            key = next(filter(node.get, ("belongsToBaliseGroup", "belongsToParent")), None)
            if key:
                node.target(key, by_id).members.append(member)
            elif member.spot:
                groups.append(Group(node, [member]))
    report.require_no_faults()
    return groups
