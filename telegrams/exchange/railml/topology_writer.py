"""Writes the network: a net element for each edge, and for each node its net relations and the
switch, crossing, buffer stop or border that it is."""

from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.elements import add, add_named, designate, length
from telegrams.exchange.railml.extents import Extent, Extents, Span, is_upper
from telegrams.exchange.railml.ids import ids_of, new_id
from telegrams.network.graph import Edge, Node, Passage, Port
from telegrams.plan.km import Km
from telegrams.plan.topology import BufferStop, End, Join, Points, TrackCrossing, other_hand
from telegrams.plan.values import Item, opposite

_SECTIONS = ("points", "track_crossings", "joins", "buffer_stops")
_SLIPS = {"single slip": "singleSwitchCrossing", "double slip": "doubleSwitchCrossing"}


class TopologyWriter:
    """`lists` are those of the functional infrastructure, by tag."""

    def __init__(self, topology: Element, lists: Mapping[str, Element], extents: Extents) -> None:
        self._lists, self._extents, network = lists, extents, extents.network
        self._owners: dict[Port, str] = {}
        self._elements: dict[Edge, Element] = {}
        elements, self._relations = add(topology, "netElements"), add(topology, "netRelations")
        whole = add(add(topology, "networks"), "network", id=new_id("network"))
        self._level = add(whole, "level", id=new_id("level"), descriptionLevel="Micro")
        for extent in extents.by_track.values():
            for edge, span in extent.spans.items():
                self._elements[edge] = self._element(elements, extent, span)
        ids = {
            id(item): own
            for section in _SECTIONS
            for item, own in zip(
                network.plan.of(section), ids_of(network.plan, section), strict=True
            )
        }
        self._written: set[int] = set()
        for node in network.nodes:
            self._node(node, ids.get(id(node.item), ""))

    def ends(self, track: str) -> dict[End, str]:
        """The ids of what the track begins and ends at."""
        edges = self._extents.network.edges[track]
        ports: dict[End, Port] = {
            "from": Port(edges[0], "falling"),
            "to": Port(edges[-1], "rising"),
        }
        return {
            end: self._owners.get(port) or self._border(port, end) for end, port in ports.items()
        }

    def left_out(self) -> Iterator[Item]:
        """What cannot exist as the plan has it."""
        for section in _SECTIONS:
            items = self._extents.network.plan.of(section)
            yield from (each for each in items if id(each) not in self._written)

    def _element(self, elements: Element, extent: Extent, span: Span) -> Element:
        add(self._level, "networkResource", ref=span.id)
        element = add(elements, "netElement", id=span.id, length=length(span.end - span.start))
        system = add(
            element,
            "associatedPositioningSystem",
            id=new_id(span.id, "system"),
            positioningSystemRef=extent.system_id,
        )
        first, last = extent.address(span.start), extent.address(span.end)
        marks: list[tuple[str | int, str | int, Km]] = [("from", 0, first)]
        for km in range(first.km + 1, last.km + 1):
            at = extent.ruler.find(Km(km, 0))
            if at is not None and span.start < at < span.end:
                marks.append((km, f"{span.intrinsic(at):f}", Km(km, 0)))
        for key, share, address in (*marks, ("to", 1, last)):
            mark = add(system, "intrinsicCoordinate", id=new_id(span.id, key), intrinsicCoord=share)
            extent.measure(mark, address)
        return element

    def _node(self, node: Node, own: str) -> None:
        item = node.item
        ways = {
            passage: self._relation(_ports(passage), True, own if isinstance(item, Join) else "")
            for passage in node.passages[::2]
        }
        for pair in _side_by_side(node):
            self._relation(pair, False)
        if isinstance(item, Join):
            add(ways[node.passages[0]], "name", name=item.name, language="sv")
        elif isinstance(item, BufferStop):
            stop = add_named(self._lists["bufferStops"], "bufferStop", item.name, id=own)
            self._extents.at_port(stop, node.ports[0])
            self._owners[node.ports[0]] = own
        elif isinstance(item, Points):
            self._points(item, node, own, ways)
        elif not (isinstance(item, TrackCrossing) and self._crossing(item, node, own, ways)):
            return
        self._written.add(id(item))

    def _relation(self, ports: tuple[Port, Port], passable: bool, own: str = "") -> Element:
        spans = [self._extents.span(each.edge) for each in ports]
        ends = [is_upper(each) for each in ports]
        own = own or new_id("relation", spans[0].id, spans[1].id, *ends)
        relation = add(
            self._relations,
            "netRelation",
            id=own,
            navigability="Both" if passable else "None",
            positionOnA=ends[0],
            positionOnB=ends[1],
        )
        add(relation, "elementA", ref=spans[0].id)
        add(relation, "elementB", ref=spans[1].id)
        add(self._level, "networkResource", ref=own)
        for edge in dict.fromkeys(each.edge for each in ports):
            add(self._elements[edge], "relation", ref=own)
        return relation

    def _points(self, item: Points, node: Node, own: str, ways: Mapping[Passage, Element]) -> None:
        switch = add_named(
            self._lists["switchesIS"],
            "switchIS",
            item.name,
            id=own,
            type="ordinarySwitch",
            branchCourse=item.side,
            continueCourse=other_hand(item.side),
        )
        self._extents.at_port(switch, node.ports[0], item.direction)
        designate(switch, {terms.PLACE: item.place, terms.FOULING: item.fouling})
        for passage in sorted(ways, key=lambda each: each.settings[0].leg):
            speed = None if passage.straight else item.speed
            add(
                switch,
                f"{passage.settings[0].leg}Branch",
                netRelationRef=ways[passage].get("id"),
                branchingSpeed=speed,
                joiningSpeed=speed,
            )
        self._owners[node.ports[2]] = own

    def _crossing(
        self, item: TrackCrossing, node: Node, own: str, ways: Mapping[Passage, Element]
    ) -> bool:
        """Returns whether it can be written: a single slip must say which way it turns."""
        kind = _SLIPS.get(item.kind)
        if kind and all(each.straight for each in ways):
            return False
        holder, tag = ("switchesIS", "switchIS") if kind else ("crossings", "crossing")
        element = add_named(self._lists[holder], tag, item.name, id=own, type=kind)
        self._extents.at_port(element, node.ports[0])
        entries = {terms.PLACE: item.place, terms.SIDE: item.side, terms.FOULING: item.fouling}
        designate(element, dict(entries))
        for passage in sorted(ways, key=lambda each: not each.straight):
            speed = None if passage.straight else item.speed
            add(
                element,
                "straightBranch" if passage.straight else "turningBranch",
                netRelationRef=ways[passage].get("id"),
                branchingSpeed=speed,
                joiningSpeed=speed,
            )
        return True

    def _border(self, port: Port, end: End) -> str:
        extent = self._extents.by_track[port.edge.track]
        own = new_id(extent.track_id, "trackBegin" if end == "from" else "trackEnd")
        name = (
            f"{extent.track.name} {extent.address(extent.start if end == 'from' else extent.end)}"
        )
        joined = bool(port.edge.exits[port.direction])
        border = add_named(
            self._lists["borders"], "border", name, id=own, type="area", isOpenEnd=not joined
        )
        self._extents.at_port(border, port)
        return own


def _side_by_side(node: Node) -> list[tuple[Port, Port]]:
    """The legs that no train can pass between."""
    ports = node.ports
    if isinstance(node.item, TrackCrossing):
        others = ports[2:] if node.item.other.direction == "rising" else ports[:1:-1]
        return list(zip(ports[:2], others, strict=True))
    return [(ports[1], ports[2])] if isinstance(node.item, Points) else []


def _ports(passage: Passage) -> tuple[Port, Port]:
    return passage.source, Port(passage.onward.edge, opposite(passage.onward.direction))
