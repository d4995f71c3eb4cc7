"""Cuts the tracks of railML 2 into net elements at their switches, and relates those."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node, RailmlReport, tidy
from telegrams.messages import msg

_TOPOLOGY = "infrastructure/topology"


class UpgradedTree:
    """The railML 3 tree that is being made."""

    def __init__(self, report: RailmlReport) -> None:
        self.report = report
        self.root = Node("railML", {}, 0, None)
        self._lists: dict[str, Node] = {"": self.root}

    def holder(self, path: str) -> Node:
        if path not in self._lists:
            above, _, tag = path.rpartition("/")
            self._lists[path] = self.holder(above).add(tag)
        return self._lists[path]

    def add(self, path: str, source: Node, /, **attributes: object) -> Node:
        """With the id, name and state of `source`."""
        above, _, tag = path.rpartition("/")
        node = self.holder(above).add(tag, source, **{"id": source.get("id")} | attributes)
        if name := tidy(source.get("name")):
            node.add("name", name=name)
        for state in source.all("states/state"):
            states = self.holder("infrastructure/infrastructureStates/infrastructureState")
            disabled = state.get("disabled") in ("true", "1")
            value = state.get("status") or ("disabled" if disabled else "operational")
            period = {"from": extended(state, "startDate"), "to": extended(state, "endDate")}
            period = {key: state.get(f"{end}DateTime") or period[key] for key, end in _PERIOD}
            states.add("elementState", refersToElement=node.id, value=value).add("period", **period)
        return node


_PERIOD = (("from", "start"), ("to", "end"))


def extended(node: Node, key: str) -> str:
    """An attribute of the standard, or of an extension such as the Norwegian."""
    found = (value for name, value in node.attributes.items() if name.rpartition("}")[2] == key)
    return next(found, "").strip()


@dataclass(eq=False)
class Segment:
    """What becomes one net element: a track between two values of pos."""

    track: "Track2"
    node: Node
    start: Decimal
    end: Decimal
    onward: dict[int, list["Tip"]] = field(default_factory=lambda: {0: [], 1: []})
    """From each of its ends, where a train can go on."""


class Tip(NamedTuple):
    segment: Segment
    end: int


def pos_of(node: Node) -> Decimal:
    if (pos := node.number("pos")) is None:
        raise node.bad("pos", msg("a number such as 12.5"))
    return pos


class Track2:
    """`system` is the id of its positioning system. With `own_km` its pos serves as km."""

    def __init__(self, node: Node, target: UpgradedTree, system: str, own_km: bool) -> None:
        self.node, self._system, self._own_km = node, system, own_km
        begin, end = (node.first(f"trackTopology/track{each}") for each in ("Begin", "End"))
        if begin is None or end is None or pos_of(end) <= pos_of(begin):
            raise ElementFault(
                node, msg("The track needs a trackBegin and, at a higher pos, a trackEnd.")
            )
        self.ends = begin, end
        self.low, self.high = pos_of(begin), pos_of(end)
        self.switches = []
        for each in (c for held in node.all("trackTopology/connections") for c in held.children):
            with target.report.trying(each):
                self.require_inside(each)
                self.switches.append(each)
        marks = self._marks(target.report)
        self._cuts = sorted({self.low, self.high, *map(pos_of, self.switches)})
        location = target.add(f"{FUNCTIONAL}/tracks/track", node).add("linearLocation")
        self.segments = []
        for number, (low, high) in enumerate(pairwise(self._cuts), 1):
            element = target.holder(f"{_TOPOLOGY}/netElements").add(
                "netElement", node, id=f"{node.id}/{number}", length=f"{high - low:f}"
            )
            location.add("associatedNetElement", netElementRef=element.id)
            self.segments.append(Segment(self, element, low, high))
            coordinates = element.add("associatedPositioningSystem")
            for pos, measure, side in marks:
                if low <= pos <= high and (pos, side) not in ((low, -1), (high, 1)):
                    mark = coordinates.add("intrinsicCoordinate", pos=f"{pos - low:f}")
                    mark.add(
                        "linearCoordinate", positioningSystemRef=system, measure=f"{measure:f}"
                    )

    def require_inside(self, node: Node) -> None:
        if not self.low <= pos_of(node) <= self.high:
            raise node.bad("pos", msg("between the track's begin and end"))

    def _marks(self, report: RailmlReport) -> list[tuple[Decimal, Decimal, int]]:
        """Pos and km, with -1 just before a jump and 1 just after it."""
        if self._own_km:
            return [
                (pos, pos - self.low, 0)
                for pos in sorted({self.low, self.high, *map(pos_of, self.switches)})
            ]
        marks, jumps = [], set()
        for change in self.node.all("trackTopology/mileageChanges/mileageChange"):
            with report.trying(change):
                self.require_inside(change)
                pos, keys = pos_of(change), (("absPosIn", -1), ("absPos", 1))
                given = [
                    (pos, km, side) for key, side in keys if (km := change.number(key)) is not None
                ]
                if len(given) < 2:
                    raise ElementFault(
                        change, msg("A mileage change needs both absPosIn and absPos.")
                    )
                marks += given
                jumps.add(pos)
        for each in (*self.ends, *self.switches):
            with report.trying(each):
                if (km := each.number("absPos")) is not None and pos_of(each) not in jumps:
                    marks.append((pos_of(each), km, 0))
        return sorted(marks, key=lambda each: (each[0], each[2]))

    def tips(self, pos: Decimal) -> tuple[Tip | None, Tip | None]:
        """The ends of its segments just before and just after a cut."""
        index = bisect_right(self._cuts, pos) - 1
        before = Tip(self.segments[index - 1], 1) if index else None
        return before, Tip(self.segments[index], 0) if index < len(self.segments) else None

    def segment_at(self, pos: Decimal, after: bool = True) -> Segment:
        """At a cut, the one after it or the one before."""
        index = (bisect_right if after else bisect_left)(self._cuts, pos) - 1
        return self.segments[min(max(index, 0), len(self.segments) - 1)]

    def spot(self, owner: Node, source: Node, direction: str | None = None) -> None:
        self.require_inside(source)
        pos = pos_of(source)
        segment = self.segment_at(pos)
        spot = owner.add(
            "spotLocation",
            source,
            netElementRef=segment.node.id,
            pos=f"{pos - segment.start:f}",
            applicationDirection=direction,
        )
        if source.get("absPos") and not self._own_km:
            measure = source.get("absPos")
            spot.add("linearCoordinate", positioningSystemRef=self._system, measure=measure)


def read_tracks(infrastructure: Node, target: UpgradedTree) -> list[Track2]:
    nodes = infrastructure.all("tracks/track")
    systems = "common/positioning/linearPositioningSystems/linearPositioningSystem"
    line_of = {
        ref.get("ref"): line
        for line in infrastructure.all("trackGroups/line")
        for ref in line.all("trackRef")
    }
    measured = [[e for e in node.descendants() if e.get("absPos")] for node in nodes]
    no_km = all(each.get("absPos") == each.get("pos") for own in measured for each in own)
    tracks, made, ids = [], set(), set()
    for node in nodes:
        own_km = no_km and (len(nodes) > 1 or not measured[0])
        line = node if own_km else line_of.get(node.get("id"), infrastructure)
        system = f"{line.id}/km"
        with target.report.trying(node):
            if node.id in ids or not node.id:
                raise node.bad("id", msg("an id that no other track has"))
            ids.add(node.id)
            tracks.append(Track2(node, target, system, own_km))
            if line not in made:
                made.add(line)
                target.add(systems, line, id=system).add("name", name=line.get("id") or "km")
            if own_km:
                note = msg("The file has no km for this track, so it is counted from its start.")
                target.report.note(note, tidy(node.get("name")) or node.id)
    return tracks


def relate(target: UpgradedTree, source: Node, one: Tip, other: Tip, passable: bool = True) -> str:
    """Returns the id of the net relation."""
    name = " ".join(sorted(f"{each.segment.node.id}:{each.end}" for each in (one, other)))
    relation = target.holder(f"{_TOPOLOGY}/netRelations").add(
        "netRelation",
        source,
        id=name,
        positionOnA=one.end,
        positionOnB=other.end,
        navigability="Both" if passable else "None",
    )
    relation.add("elementA", ref=one.segment.node.id)
    relation.add("elementB", ref=other.segment.node.id)
    if passable and other not in one.segment.onward[one.end]:
        one.segment.onward[one.end].append(other)
        other.segment.onward[other.end].append(one)
    return name
