"""Reads the topology, and turns a location on it into a track, a position and a direction."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from telegrams.exchange.railml.document import Fault, Node, Report
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.railml.kilometres import System, read_system
from telegrams.messages import msg
from telegrams.plan.km import KILOMETRE, metres

FUNCTIONAL = "infrastructure/functionalInfrastructure"
SLACK = 50
"""Millimetres by which two statements of one place may differ, from rounding."""

_COORDINATES = "associatedPositioningSystem/intrinsicCoordinate"
ALONG = {"normal": 1, "reverse": -1, "both": 0}


@dataclass(eq=False)
class Way:
    """What becomes one track of the plan."""

    node: Node
    name: str
    system: System
    elements: list["NetElement"] = field(default_factory=list)


@dataclass(eq=False)
class NetElement:
    """`marks` tie intrinsic coordinates to positions. `rising` is 1 if the element runs towards
    rising km, -1 if against, and 0 while that is unknown."""

    node: Node
    system: System
    length: Decimal | None
    """Millimetres."""
    marks: list[tuple[Decimal, int]] = field(default_factory=list)
    rising: int = 0

    def at(self, share: Decimal) -> int | None:
        """Between two marks in proportion; beyond them only if the length is known."""
        marks = self.marks
        index = bisect_left(marks, share, key=lambda mark: mark[0])
        if index < len(marks) and marks[index][0] == share:
            return marks[index][1]
        if 0 < index < len(marks):
            (low, start), (high, end) = marks[index - 1 : index + 1]
            return round(start + (end - start) * (share - low) / (high - low))
        if marks and self.length and self.rising:
            known, position = marks[-1 if index else 0]
            return round(position + self.rising * (share - known) * self.length)
        return None

    @property
    def misfit(self) -> int:
        """How far the element's length is from what the kilometres say."""
        if not self.length or not self.marks:
            return 0
        (low, start), (high, end) = self.marks[0], self.marks[-1]
        return round(abs(abs(end - start) - (high - low) * self.length))


@dataclass(frozen=True)
class Spot:
    """`facing` is 1 for rising km, -1 for falling, and 0 if the file does not say."""

    way: Way
    position: int | None
    facing: int


class Network:
    def __init__(self, root: Node, report: Report) -> None:
        self.report = report
        self.systems: dict[str, System] = {}
        self.elements: dict[str, NetElement] = {}
        self.ways: list[Way] = []
        self._way_of: dict[NetElement, Way] = {}
        self._names: Counter[tuple[str, str]] = Counter()
        path = "common/positioning/linearPositioningSystems/linearPositioningSystem"
        for node in root.all(path):
            with report.trying(node):
                self.systems[node.id] = read_system(node, self._unique("line", node), report)
        report.require_no_faults()
        self._declared = dict(self.systems)
        self._read_elements(root)
        report.require_no_faults()
        self._spread_orientation(root)
        self._read_tracks(root)
        report.require_no_faults()

    def way(self, element: NetElement) -> Way:
        """A net element that belongs to no track, or to several, is a track of its own."""
        if element not in self._way_of:
            name = self._unique("track", element.node)
            self._way_of[element] = Way(element.node, name, element.system, [element])
            self.ways.append(self._way_of[element])
        return self._way_of[element]

    def spot(self, owner: Node) -> Spot | None:
        """Of several locations, the first at the finest level of the topology."""
        found = [
            (each.target("netElementRef", self.elements), each)
            for each in owner.all("spotLocation")
        ]
        if not found:
            return None
        element, node = min(found, key=lambda each: _is_composite(each[0].node))
        position = self.position(element, node)
        if position is not None and not element.length and not node.first("linearCoordinate"):
            self.report.note(
                msg(
                    "The file gives neither a km nor the length of the track here, so the place is "
                    "estimated between the nearest known ones. Check it."
                ),
                owner.label,
            )
        facing = element.rising * (node.choice("applicationDirection", ALONG) or 0)
        return Spot(self.way(element), position, facing)

    def position(self, element: NetElement, node: Node, end: str = "") -> int | None:
        """From the intrinsic coordinate, pos and measure, which must agree. `end` is "Begin" or
        "End" for a stretch, which without any of them reaches the end of the element."""
        share, doubt = _share(element, node, end)
        measure = _measure(node, element.system, f"linearCoordinate{end}")
        if share is None and measure is None and end:
            share = Decimal(end == "End")
        reckoned = None if share is None else element.at(share)
        if measure is None or reckoned is None or not element.length:
            return reckoned if measure is None else element.system.position(measure)
        address = element.system.chainage.address(reckoned)
        difference = measure - (address.km * KILOMETRE + address.mm)
        allowed = doubt + element.misfit + SLACK
        if abs(difference) <= allowed:
            return reckoned + difference
        if abs((stated := element.system.position(measure)) - reckoned) <= allowed:
            return stated
        raise Fault(
            node,
            msg(
                "The measure is {measure} m, but the place on the net element is km {km}.",
                measure=metres(measure),
                km=str(address),
            ),
        )

    def _unique(self, kind: str, node: Node) -> str:
        name = wanted = node.label
        while self._names[kind, name]:
            self._names[kind, wanted] += 1
            name = f"{wanted} ({self._names[kind, wanted]})"
            self.report.note(msg("A name that is taken has been given a number."), name)
        self._names[kind, name] += 1
        return name

    def _read_elements(self, root: Node) -> None:
        spots = defaultdict(list)
        for functional in root.all(FUNCTIONAL):
            for owner in (each for kind in functional.children for each in kind.children):
                for spot in owner.all("spotLocation"):
                    spots[bare(spot.get("netElementRef"))].append(spot)
        measures = {}
        for node in root.all("infrastructure/topology/netElements/netElement"):
            with self.report.trying(node):
                element, measures[node.id] = self._element(node, spots[node.id])
                self.elements[node.id] = element
        for key, element in self.elements.items():
            with self.report.trying(element.node):
                element.marks = [(at, element.system.position(mm)) for at, mm in measures[key]]
                _orient(element, self.report)

    def _element(
        self, node: Node, spots: list[Node]
    ) -> tuple[NetElement, list[tuple[Decimal, int]]]:
        """With its measures. What lies on an element helps to place it where its own do not."""
        given = node.number("length")
        if given is not None and given < 0:
            raise node.bad("length", msg("a number such as 12.5"))
        length = given * 1000 if given else None
        own = node.all(_COORDINATES)
        linear = [each for holder in (*own, *spots) for each in holder.all("linearCoordinate")]
        if linear:
            system = linear[0].target("positioningSystemRef", self._declared)
        elif self._declared and not length:
            system = next(iter(self._declared.values()))
        else:
            system = self.systems[node.id] = System(node, self._unique("line", node))
            if length:
                self.report.note(
                    msg("The file has no km for this track, so it is counted from its start."),
                    node.label,
                )
            marks = [(Decimal(0), 0), (Decimal(1), round(length))] if length else []
            return NetElement(node, system, length), marks
        element = NetElement(node, system, length)
        measures = dict(_measures(element, own))
        if length and not system.node.first("anchor"):
            _learn_lengths(system, length, sorted(measures.items()))
        if not length or len(measures) < 2:
            measures = dict(_measures(element, spots)) | measures
        return element, sorted(measures.items())

    def _spread_orientation(self, root: Node) -> None:
        """A train that passes from one element to the next keeps its direction along the line."""
        joined = defaultdict(list)
        for node in root.all("infrastructure/topology/netRelations/netRelation"):
            ends = [*node.all("elementA"), *node.all("elementB")]
            with self.report.trying(node):
                if len(ends) == 2 and node.get("navigability") != "None":
                    one, other = (each.target("ref", self.elements) for each in ends)
                    turn = -1 if node.whole("positionOnA") == node.whole("positionOnB") else 1
                    joined[one].append((other, turn))
                    joined[other].append((one, turn))
        known = [each for each in self.elements.values() if each.rising]
        for element in known:
            for other, turn in joined[element]:
                if not other.rising and other.system is element.system:
                    other.rising = element.rising * turn
                    known.append(other)

    def _read_tracks(self, root: Node) -> None:
        tracks: dict[NetElement, dict[Node, None]] = defaultdict(dict)
        for node in root.all(f"{FUNCTIONAL}/tracks/track"):
            for part in node.all("linearLocation/associatedNetElement"):
                with self.report.trying(node):
                    tracks[part.target("netElementRef", self.elements)][node] = None
        ways: dict[tuple[Node, System], Way] = {}
        for element, (node, *others) in tracks.items():
            if others:
                self.report.note(
                    msg("Tracks that share a net element become one, named after that element."),
                    self.way(element).name,
                )
                continue
            if (node, element.system) not in ways:
                ways[node, element.system] = Way(node, self._unique("track", node), element.system)
                self.ways.append(ways[node, element.system])
            self._way_of[element] = ways[node, element.system]
            self._way_of[element].elements.append(element)


def _is_composite(node: Node) -> bool:
    return any(child.tag.startswith("elementCollection") for child in node.children)


def _measure(node: Node, system: System, tag: str = "linearCoordinate") -> int | None:
    for each in node.all(tag):
        if bare(each.get("positioningSystemRef")) == system.node.id:
            return system.measure(each)
    return None


def _measures(element: NetElement, holders: list[Node]) -> Iterator[tuple[Decimal, int]]:
    for holder in holders:
        share, measure = _share(element, holder)[0], _measure(holder, element.system)
        if share is not None and measure is not None:
            yield share, measure


def _share(element: NetElement, node: Node, end: str = "") -> tuple[Decimal | None, Decimal]:
    """The intrinsic coordinate, and the millimetres that its last decimal stands for."""
    key = f"intrinsicCoord{end}"
    share, pos = node.number(key), node.number(f"pos{end}")
    if share is not None and not 0 <= share <= 1:
        raise node.bad(key, msg("a number from 0 to 1"))
    length = element.length or Decimal(0)
    decimals = 0 if share is None else max(-int(share.as_tuple().exponent), 3)
    doubt = Decimal(0) if share is None else length.scaleb(-decimals)
    if pos is None or not length:
        return share, doubt
    if not 0 <= pos * 1000 <= length + SLACK:
        raise node.bad(f"pos{end}", msg("within the length of the net element"))
    if share is not None and abs(share * length - pos * 1000) > doubt + SLACK:
        raise Fault(
            node,
            msg(
                "pos is {pos} m, but the intrinsic coordinate gives {reckoned} m.",
                pos=pos,
                reckoned=metres(round(share * length)),
            ),
        )
    return pos * 1000 / length, Decimal(0)


def _learn_lengths(system: System, length: Decimal, marks: list[tuple[Decimal, int]]) -> None:
    """Without anchors, an irregular kilometre shows between two posts on a net element."""
    for (low, one), (high, other) in pairwise(marks):
        if abs(other - one) == KILOMETRE and not one % KILOMETRE:
            decimals = max(3, *(-int(each.as_tuple().exponent) for each in (low, high)))
            true = round((high - low) * length)
            regular = abs(true - KILOMETRE) <= length.scaleb(-decimals) + SLACK
            system.lengths.setdefault(
                min(one, other) // KILOMETRE, KILOMETRE if regular else max(true, 1)
            )


def _orient(element: NetElement, report: Report) -> None:
    positions = [position for _, position in element.marks]
    if len(set(positions)) > 1:
        element.rising = 1 if positions[-1] > positions[0] else -1
    if any((after - before) * element.rising < 0 for before, after in pairwise(positions)):
        if element.length:
            raise Fault(element.node, msg("The km both rises and falls along the net element."))
        element.marks, element.rising = [], 0
    if element.misfit > 1000:
        report.note(
            msg(
                "The length of a net element differs by more than 1 m from what its km says. "
                "Distances follow the km, so check the line's irregular kilometres."
            ),
            element.node.label,
        )
