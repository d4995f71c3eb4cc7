"""Gathers the balises of each group, in railML 3.2 and 3.1, and checks that they fit together."""

from dataclasses import dataclass, field, replace
from itertools import accumulate

from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node
from telegrams.exchange.railml.file_tracks import FileTrack
from telegrams.exchange.railml.net_elements import SLACK
from telegrams.exchange.railml.topology import Topology, TrackSpot
from telegrams.messages import msg

_MILEAGE = {"nominal": 1, "reverse": -1}
_CONTROLLED = {"fixed": False, "controlled": True, "transparent": True}


@dataclass(frozen=True)
class Member:
    node: Node
    spot: TrackSpot | None
    controlled: bool | None

    @property
    def position(self) -> int | None:
        return self.spot.position if self.spot else None


@dataclass(eq=False)
class MemberGroup:
    node: Node
    members: list[Member] = field(default_factory=list)
    unread: int = 0
    """How many of its balises have a fault."""

    @property
    def positions(self) -> list[int]:
        """Of all members, or of none if one lacks its own."""
        known = [each.position for each in self.members if each.position is not None]
        return known if len(known) == len(self.members) else []

    def count(self) -> int | None:
        stated = self.node.whole("numberOfBalisesInGroup")
        if self.members and stated not in (None, len(self.members)):
            raise ElementFault(
                self.node,
                msg(
                    "numberOfBalisesInGroup is {stated}, but the file has {count} of its balises.",
                    stated=stated or 0,
                    count=len(self.members),
                ),
            )
        return len(self.members) or stated

    def spot(self, topology: Topology) -> TrackSpot:
        """The group's own location, facing as its mileageDirection says."""
        if self.unread:
            raise ElementFault(self.node, msg("A balise of the group cannot be read."))
        own = topology.spot(self.node)
        spots = [each for each in (own, *(member.spot for member in self.members)) if each]
        if not spots:
            raise ElementFault(self.node, msg("The element has no spotLocation."))
        home = next((each.spot for each in self.members if _is_first(each)), None) or spots[0]
        if home.track.ours and own and own.track is home.track:
            self._follow_distances(home.track, own.facing)
        if any(m.spot and m.spot.track is not home.track for m in self.members) or (
            own and own.track is not home.track
        ):
            own = own and topology.projected(own, home.track)
            self.members = [
                replace(each, spot=each.spot and topology.projected(each.spot, home.track))
                for each in self.members
            ]
        if own and own.position is not None and (positions := self.positions):
            no_a = not self.members[0].node.first("isEurobalise") and not any(
                each.node.name.endswith("A") for each in self.members
            )
            if not (no_a or min(positions) - SLACK <= own.position <= max(positions) + SLACK):
                raise ElementFault(self.node, msg("The group does not lie where its balises do."))
        facing = self.node.choice("mileageDirection", _MILEAGE)
        if facing and (spots[0].track is home.track or not (own and own.facing)):
            return replace(own or home, facing=facing)
        return own or home

    def _follow_distances(self, track: FileTrack, facing: int) -> None:
        """A balise beyond the end of the group's track is placed by its distance to the one
        before, since the layout may end there."""
        own = [m.position if m.spot and m.spot.track is track else None for m in self.members]
        if not facing or None not in own:
            return
        gaps = (each.node.number("distanceToPredecessorBaliseWithinGroup") for each in self.members)
        runs = list(accumulate(round((gap or 0) * 1000) * facing for gap in gaps))
        starts = [at - run for at, run in zip(own, runs, strict=True) if at is not None]
        for index, at in enumerate(own):
            if starts and at is None:
                spot = TrackSpot(track, starts[0] + runs[index], None)
                self.members[index] = replace(self.members[index], spot=spot)


def _is_first(member: Member) -> bool:
    """Whether a plan places the group by this balise."""
    mark = member.node.first("isEurobalise")
    return mark.get("positionInGroup") == "0" if mark else member.node.name.endswith("A")


def gather(root: Node, topology: Topology) -> list[MemberGroup]:
    """In 3.1 a group is a balise marked isBaliseGroup. A balise on its own is a group of one,
    unless it has no location: then it is a template for others."""
    report = topology.report
    balises = root.all(f"{FUNCTIONAL}/balises/balise")
    heads = root.all(f"{FUNCTIONAL}/baliseGroups/baliseGroup")
    parts: list[Node] = []
    for node in balises:
        with report.trying(node):
            (heads if node.flag("isBaliseGroup") else parts).append(node)
    groups = [MemberGroup(node) for node in heads]
    by_id = {group.node.id: group for group in groups if group.node.id}
    for node in parts:
        with report.trying(node):
            key = next(filter(node.get, ("belongsToBaliseGroup", "belongsToParent")), None)
            group = node.target(key, by_id) if key else MemberGroup(node)
            group.unread += 1
            group.members.append(
                Member(node, topology.spot(node), node.choice("type", _CONTROLLED))
            )
            group.unread -= 1
            if not key and group.members[0].spot:
                groups.append(group)
    return groups
