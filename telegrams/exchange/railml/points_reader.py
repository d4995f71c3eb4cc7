"""Reads points, slips and diamond crossings."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node
from telegrams.exchange.railml.file_routes import interlocking
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.railml.junctions import EndLink, Junction, branches, by_end, end_at, hand_of
from telegrams.exchange.railml.merging import Data, Found
from telegrams.exchange.railml.net_elements import PieceEnd
from telegrams.exchange.railml.placing import Stations, direction_of, locate, place
from telegrams.exchange.railml.topology import Topology, TrackSpot
from telegrams.messages import msg
from telegrams.plan.km import metres
from telegrams.plan.topology import Hand, TrackCrossing, other_hand

_NO_SIDE = msg("The file does not say to which side the other track leaves. Right is assumed.")


class PointsReader:
    def __init__(self, root: Node, topology: Topology, stations: Stations) -> None:
        self._root, self._topology, self._stations = root, topology, stations
        self._report = topology.report
        self._controls: dict[str, list[Node]] = defaultdict(list)
        for node in interlocking(root, "switchesIL/switchIL"):
            self._controls[node.ref("refersTo")].append(node)
        path = f"{FUNCTIONAL}/trainDetectionElements/trainDetectionElement"
        self._markers = {each.id: each for each in root.all(path)}
        self._barred = by_end(topology.barred)
        self.halves: dict[str, tuple[Found, str]] = {}
        """By the id of each part of a slip, the whole and which half it is."""

    def points(self) -> Iterator[Found]:
        for junction in self._topology.junctions:
            for turn in junction.turns if junction.toe else ():
                named = (each.parent for each in branches(turn, junction.switches))
                node = next(named, None) or next(iter(junction.switches), turn.node)
                with self._report.trying(node):
                    yield self._points(node, junction, turn)

    def crossings(self) -> Iterator[Found]:
        for junction in self._topology.junctions:
            if len(junction.through) == 2:
                wholes = [each for each in junction.switches if not each.get("belongsToParent")]
                node = [*wholes, *junction.switches, junction.turns[0].node][0]
                with self._report.trying(node):
                    yield self._slip(node, junction)
        links = {link.node.id: link for at in self._topology.links.values() for link in at}
        for node in self._root.all(f"{FUNCTIONAL}/crossings/crossing"):
            with self._report.trying(node):
                refs = (bare(each.get("netRelationRef")) for each in node.all("straightBranch"))
                yield self._diamond(node, [links[ref] for ref in refs if ref in links])

    def _points(self, node: Node, junction: Junction, turn: EndLink) -> Found:
        assert junction.toe
        toe, leg = self._topology.spot_of(junction.toe), turn.beyond(junction.toe)
        found = place(self._stations.designated(node), toe)
        track = self._topology.track_of[leg.piece]
        end = track.end_of(leg) or "from"
        found.stated["branch"], found.identity = (
            {"track": track.name, "end": end},
            (track.name, end),
        )
        straight = junction.through[0]
        hands = [hand_of(each) for each in branches(turn, [node])]
        hands += [(h := hand_of(each)) and other_hand(h) for each in branches(straight, [node])]
        hands += [self._controlled_hand(node, leg), terms.HANDS.get(node.get("branchCourse"))]
        self._give_side(found, next(filter(None, hands), None))
        self._give_limits(found, junction, [turn], toe)
        return found

    def _slip(self, node: Node, junction: Junction) -> Found:
        first, second = self._own_first(node, junction.through)
        here, there = self._topology.spot_of(first.one), self._topology.spot_of(second.one)
        turn = junction.turns[0]
        own, other = turn.ends if turn.one in first.ends else turn.ends[::-1]
        arriving = here.facing if own == first.one else -here.facing
        leaving = -there.facing if other == second.one else there.facing
        found = self._crossing(node, here, there, arriving * leaving)
        single = len(junction.turns) == 1
        found.stated["kind"] = "single slip" if single else "double slip"
        found.stated["turn"] = direction_of(arriving) if single else None
        sides = self._slip_sides(node, junction, first)
        self._give_side(found, terms.HANDS.get(node.entry(terms.SIDE)) or next(sides, None))
        self._give_limits(found, junction, junction.turns, here, there)
        self._name_halves(found, junction, first, arriving * leaving)
        return found

    def _name_halves(
        self, found: Found, junction: Junction, first: EndLink, alongside: int
    ) -> None:
        """A half is known by its two legs, which lie on one side of the slip."""
        sides: dict[str, set[PieceEnd]] = {"a": set(), "b": set()}
        for end in (end for link in junction.through for end in link.ends):
            towards = end.outwards * (1 if end in first.ends else alongside)
            sides["a" if towards > 0 else "b"].add(end)
        for part in junction.switches:
            links = [k for k in junction.through + junction.turns if any(branches(k, [part]))]
            legs = {*links[0].ends} ^ {*links[1].ends} if len(links) == 2 else None
            self.halves[part.id] = found, next((h for h in sides if sides[h] == legs), "")
            for control in self._controls.get(part.id, ()):
                refs = {control.ref("branchLeft"), control.ref("branchRight")}
                fitting = [half for half, ends in sides.items() if refs <= _ids(ends)]
                if len(fitting) == 1:
                    self.halves[control.id] = found, fitting[0]

    def _slip_sides(self, node: Node, junction: Junction, first: EndLink) -> Iterator[Hand]:
        """Along one track the other leaves on the same side both ways, and along that one on the
        opposite side."""
        for switch in junction.switches:
            for turn in junction.turns:
                hands = [hand for each in branches(turn, [switch]) if (hand := hand_of(each))]
                for hand in hands:
                    for straight in junction.through:
                        if any(branches(straight, [switch])):
                            yield hand if straight == first else other_hand(hand)
        for straight in junction.through:
            for end in straight.ends:
                if leg := self._controlled_hand(node, end):
                    yield other_hand(leg) if straight == first else leg

    def _diamond(self, node: Node, links: list[EndLink]) -> Found:
        topology, alongside = self._topology, 0
        ends = [end_at(each, topology.elements) for each in node.all("spotLocation")]
        ends += [link.beyond(e) for e in ends[:1] if e for link in self._barred.get(e, ())]
        links = links or list({link: 0 for e in ends if e for link in topology.links.get(e, ())})
        if len(links) == 2:
            first, second = self._own_first(node, links)
            here, there = topology.spot_of(first.one), topology.spot_of(second.one)
            beside = [link.beyond(first.one) for link in self._barred.get(first.one, ())]
            if len(beside := [each for each in beside if each in second.ends]) == 1:
                alongside = here.facing * there.facing * (1 if beside[0] == second.one else -1)
        elif len(spots := node.all("spotLocation")) == 2:
            here, there = (topology.spot_at(each, node) for each in spots)
        else:
            raise ElementFault(node, msg("The file does not show which two tracks cross here."))
        found = self._crossing(node, here, there, alongside or 1)
        found.stated |= {"kind": "diamond", "turn": None}
        if not alongside:
            found.assume(msg("The km of the two crossing tracks is taken to run the same way."))
            found.finish = _keep_direction
        self._give_side(found, terms.HANDS.get(node.entry(terms.SIDE)))
        self._give_limits(found, Junction([], []), [], here, there)
        return found

    def _own_first(self, node: Node, links: list[EndLink]) -> list[EndLink]:
        """The track that the object's location is on comes first."""
        spot = node.first("spotLocation")
        own, end = (
            spot and bare(spot.get("netElementRef")),
            spot and end_at(spot, self._topology.elements),
        )
        return sorted(
            links,
            key=lambda k: (end not in k.ends, all(e.piece.element.node.id != own for e in k.ends)),
        )

    def _crossing(self, node: Node, here: TrackSpot, there: TrackSpot, alongside: int) -> Found:
        found = locate(self._stations.designated(node), here)
        found.stated["other"] = {
            "track": there.track.name,
            "km": str(there.km),
            "direction": direction_of(alongside),
        }
        return found

    def _controlled_hand(self, node: Node, leg: PieceEnd) -> Hand | None:
        """From the interlocking, which names a leg by its net element or its track."""
        element = leg.piece.element
        for control in self._controls.get(node.id, ()):
            for hand in terms.HANDS.values():
                ref = control.ref(f"branch{hand.title()}")
                if ref == element.node.id or (
                    element.owner
                    and ref == element.owner.id
                    and node.get("type") == "ordinarySwitch"
                ):
                    return hand
        return None

    def _give_side(self, found: Found, side: Hand | None) -> None:
        if side:
            found.stated["side"] = side
        else:
            found.assume(_NO_SIDE, side="right")

    def _give_limits(
        self, found: Found, junction: Junction, turns: list[EndLink], *at: TrackSpot
    ) -> None:
        if speed := _speed(turns, junction.switches):
            found.stated["speed"] = speed
        if _speed(junction.through, junction.switches):
            note = msg("A plan has no speed for the straight way through points. It is not read.")
            self._report.note(note, found.label)
        with self._report.trying(found.node):
            if fouling := self._fouling(found.node, at):
                found.stated["fouling"] = fouling

    def _fouling(self, node: Node, at: tuple[TrackSpot, ...]) -> Decimal | None:
        """To the farthest of its clearance points."""
        for each in node.all("designator"):
            if each.get("register") == terms.FOULING:
                return each.number("entry")
        controls, distances = self._controls.get(node.id, ()), []
        for ref in (
            each for control in controls for each in control.all("hasGaugeClearanceMarker")
        ):
            spot = self._topology.spot(ref.target("ref", self._markers))
            if spot is None or spot.position is None:
                continue
            meeting = (each for each in at if self._topology.meet(each.track, spot.track))
            start = next((e for e in at if e.track is spot.track), None) or next(meeting, at[0])
            end = self._topology.projected(spot, start.track)
            distances.append(abs((end.position or 0) - (start.position or 0)))
        return metres(max(distances)) if distances else None


def _keep_direction(data: Data, old: TrackCrossing | None) -> None:
    if old and old.other.track == data["other"]["track"]:
        data["other"] = data["other"] | {"direction": old.other.direction}


def _ids(ends: set[PieceEnd]) -> set[str]:
    """Of their net elements and tracks."""
    elements = [each.piece.element for each in ends]
    return {node.id for each in elements for node in (each.node, each.owner) if node}


def _speed(links: list[EndLink], switches: list[Node]) -> Decimal | None:
    """The lowest that is given. Some programs write 0 for none."""
    named = [each for link in links for each in branches(link, switches)]
    speeds = [each.number(key) for each in named for key in ("branchingSpeed", "joiningSpeed")]
    return min((round(each, 3) for each in speeds if each), default=None)
