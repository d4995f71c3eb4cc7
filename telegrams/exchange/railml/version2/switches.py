"""Turns the connections, switches and crossings of railML 2 into net relations and switches."""

from itertools import pairwise

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node
from telegrams.exchange.railml.version2.tracks import (
    Tip,
    Track2,
    UpgradedTree,
    extended,
    pos_of,
    relate,
)
from telegrams.messages import msg
from telegrams.plan.topology import Hand, other_hand

_ORIENTATIONS = {"outgoing": True, "incoming": False}
_SLIPS = {
    "doubleSwitchCrossing": "doubleSwitchCrossing",
    "simpleSwitchCrossing": "singleSwitchCrossing",
}


class Switches:
    """The course of an incoming branch is written in two ways. With `along_track` it is seen
    towards the track's end, and otherwise by a train that faces the points."""

    def __init__(self, tracks: list[Track2], target: UpgradedTree, along_track: bool) -> None:
        self._target, self._along_track = target, along_track
        self.legs: dict[tuple[str, str], Hand] = {}
        """By the id of a switch and a course as the file spells it, the leg seen when facing."""
        self._tips: dict[str, Tip] = {}
        self._beyond: dict[Tip | None, Tip] = {}
        connections = []
        for track in tracks:
            for one, other in pairwise(track.segments):
                relate(target, track.node, Tip(one, 1), Tip(other, 0))
            for end, holder in enumerate(track.ends):
                for each in holder.all("connection"):
                    self._tips[each.get("id")] = Tip(track.segments[-end], end)
                    connections.append(each)
        known = {e.get("id") for t in tracks for s in t.switches for e in s.all("connection")}
        for each in connections:
            with target.report.trying(each):
                if each.get("ref") not in known:
                    tip, far = self._tips[each.get("id")], each.target("ref", self._tips)
                    self._beyond |= {tip: far, far: tip}
                    relate(target, each, tip, far)
        for track in tracks:
            for node in track.switches:
                with target.report.trying(node):
                    self._read(track, node)

    def _read(self, track: Track2, node: Node) -> None:
        before, after = track.tips(pos_of(node))
        before, after = before or self._beyond.get(after), after or self._beyond.get(before)
        if before is None or after is None:
            raise ElementFault(node, msg("The track does not go on at both sides of it."))
        if node.tag == "crossing":
            self._crossing(track, node, before, after)
            return
        connections = node.all("connection")
        if not connections:
            raise ElementFault(node, msg("No net relations branch at these points."))
        for each in connections:
            with self._target.report.trying(each):
                self._switch(track, node, each, (before, after), len(connections) > 1)

    def _switch(
        self, track: Track2, node: Node, connection: Node, own: tuple[Tip, Tip], several: bool
    ) -> None:
        outgoing, branch = self._branch(connection)
        hand = _course(node, connection)
        if hand and not outgoing:
            self._note_reading(node)
            hand = other_hand(hand) if self._along_track else hand
        straight = relate(self._target, node, *own)
        turn = relate(self._target, node, own[not outgoing], branch)
        own_id = connection.get("id") if several else node.get("id")
        switch = self._add("switchesIS/switchIS", track, node, id=own_id, branchCourse=hand)
        speed = connection.get("maxSpeed") or None
        if hand:
            switch.add(f"{hand}Branch", netRelationRef=turn, branchingSpeed=speed)
            switch.add(f"{other_hand(hand)}Branch", netRelationRef=straight)
            for course in ("left", "right", "straight"):
                taken = course == connection.get("course")
                self.legs[own_id, course] = hand if taken else other_hand(hand)
        else:
            switch.add("turningBranch", netRelationRef=turn, branchingSpeed=speed)

    def _crossing(self, track: Track2, node: Node, before: Tip, after: Tip) -> None:
        """Where both branches lie on one side, the crossing's own track is a way that turns."""
        connections = node.all("connection")
        if len(connections) == 2 and not all(
            c.get("orientation") in _ORIENTATIONS for c in connections
        ):
            if node.get("type") in _SLIPS:
                raise ElementFault(
                    node, msg("The connections of a slip must be incoming and outgoing.")
                )
            note = msg("The km of the two crossing tracks is taken to run the same way.")
            self._target.report.note(note, node.get("name") or node.id)
            connections[0].attributes["orientation"] = "incoming"
            connections[1].attributes["orientation"] = "outgoing"
        ends = {self._branch(each)[0]: each for each in connections}
        if len(ends) != 2 or len(connections) != 2:
            raise ElementFault(node, msg("The file does not show which two tracks cross here."))
        coming, going = (self._branch(ends[outgoing])[1] for outgoing in (False, True))
        hand, arrives = _course(node, ends[True]), _course(node, ends[False])
        kind = _SLIPS.get(node.get("type"))
        double = kind == "doubleSwitchCrossing"
        straights, turns = [(before, after), (coming, going)], [(before, going), (coming, after)]
        if double and self._along_track and hand and hand == arrives:
            straights, turns = turns[::-1], straights
        elif not double:
            passable = [ends[outgoing].flag("passable") for outgoing in (True, False)]
            turns = [turn for turn, each in zip(turns, passable, strict=True) if each and kind]
        if kind and len(turns) != 1 + double:
            raise ElementFault(
                node, msg("One connection of a single slip must be passable, and one not.")
            )
        path = "switchesIS/switchIS" if kind else "crossings/crossing"
        made = self._add(path, track, node, type=kind)
        made.children = [each for each in made.children if each.tag != "spotLocation"]
        made.add("spotLocation", netElementRef=after.segment.node.id)
        if hand:
            made.add("designator", register=terms.SIDE, entry=hand)
        speeds = [speed for each in connections if (speed := each.number("maxSpeed"))]
        for pair in straights:
            made.add("straightBranch", netRelationRef=relate(self._target, node, *pair))
        for pair in turns:
            relation = relate(self._target, node, *pair)
            made.add(
                "turningBranch", netRelationRef=relation, branchingSpeed=min(speeds, default=None)
            )
        if (before, after) in turns and (before, after) not in straights:
            note = msg("Both branches of these slips lie on one side, so their track turns there.")
            self._target.report.note(note, made.label)
        for pair in ((before, coming), (after, going)):
            relate(self._target, node, *pair, passable=False)

    def _branch(self, connection: Node) -> tuple[bool, Tip]:
        outgoing = connection.choice("orientation", _ORIENTATIONS)
        if outgoing is None:
            raise connection.bad(
                "orientation", msg("one of {choices}", choices=tuple(_ORIENTATIONS))
            )
        return outgoing, connection.target("ref", self._tips)

    def _add(self, path: str, track: Track2, node: Node, **attributes: object) -> Node:
        made = self._target.add(f"{FUNCTIONAL}/{path}", node, **attributes)
        track.spot(made, node)
        if clearance := extended(node, "clearance"):
            made.add("designator", register=terms.FOULING, entry=clearance)
        return made

    def _note_reading(self, node: Node) -> None:
        if self._along_track:
            note = msg(
                "Left and right of a branch that comes in are read as seen towards the track's "
                "end, as programs write railML 2.4 and later. Check the side of these points."
            )
        else:
            note = msg(
                "Left and right of a branch that comes in are read as seen when facing the points, "
                "as programs write railML before 2.4. Check the side of these points."
            )
        self._target.report.note(note, f"{node.get('name')} {node.get('id')}".strip())


def _course(node: Node, connection: Node) -> Hand | None:
    """A branch that is straight lies opposite to where the track itself turns."""
    own = terms.HANDS.get(node.get("trackContinueCourse"))
    return terms.HANDS.get(connection.get("course")) or (own and other_hand(own))
