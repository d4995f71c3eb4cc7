"""The net elements that a plan's tracks are written as, and locations on them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple
from xml.etree.ElementTree import Element

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.elements import add, length
from telegrams.exchange.railml.ids import ids_of, new_id
from telegrams.messages import Refusal, msg
from telegrams.network.graph import Edge, Heading, Port
from telegrams.network.locations import FAR, Ruler
from telegrams.network.network import Network
from telegrams.plan.km import KILOMETRE, Km
from telegrams.plan.track import Located, Placed, Track
from telegrams.plan.values import Direction

# Twelve decimals place a point to the millimetre on the longest track that a plan can hold.
_INTRINSIC = Decimal("1e-12")


class Span(NamedTuple):
    """One net element: an edge of the network, in true millimetres on its track."""

    id: str
    start: int
    end: int

    def intrinsic(self, at: int) -> Decimal:
        return (Decimal(at - self.start) / (self.end - self.start or 1)).quantize(_INTRINSIC)


@dataclass(frozen=True)
class Extent:
    """One track from `start` to `end`. An end that the plan does not give lies at the km post
    beyond all that is on the track."""

    track: Track
    track_id: str
    system_id: str
    ruler: Ruler
    start: int
    end: int
    spans: dict[Edge, Span]
    addresses: dict[int, Km]
    """Of its ends, points and crossings. Where the true length is shorter, a place has several."""

    @cached_property
    def _row(self) -> list[Span]:
        return list(self.spans.values())

    def address(self, at: int) -> Km:
        return self.addresses.get(at) or self.ruler.address(at)

    def measure(self, owner: Element, address: Km) -> None:
        """None beyond metre 1000, where it would be that of the next kilometre."""
        if address.mm < KILOMETRE:
            measure = length(address.km * KILOMETRE + address.mm)
            add(owner, "linearCoordinate", positioningSystemRef=self.system_id, measure=measure)

    def stretch(self, owner: Element, start: int, end: int, direction: str | None = None) -> None:
        location_id = new_id(owner.get("id"), "stretch")
        location = add(owner, "linearLocation", id=location_id, applicationDirection=direction)
        first = bisect_left(self._row, start, key=lambda each: each.end)
        for span in self._row[first : bisect_right(self._row, end, key=lambda each: each.start)]:
            low, high = max(start, span.start), min(end, span.end)
            if low < high or start <= span.start == span.end <= end:
                add(
                    location,
                    "associatedNetElement",
                    netElementRef=span.id,
                    intrinsicCoordBegin=span.intrinsic(low),
                    intrinsicCoordEnd=1 if high == span.end else span.intrinsic(high),
                    keepsOrientation=True,
                    sequence=len(location) + 1,
                    posBegin=length(low - span.start),
                    posEnd=length(high - span.start),
                )


class Extents:
    """`used` are the places of all that is written, by track."""

    def __init__(self, network: Network, used: Iterable[tuple[str, int]]) -> None:
        self.network, plan = network, network.plan
        systems = dict(zip((each.name for each in plan.lines), ids_of(plan, "lines"), strict=True))
        places = defaultdict(list)
        for name, at in used:
            places[name].append(at)
        nodes = defaultdict(list)
        for item in (*plan.points, *plan.track_crossings):
            nodes[item.track].append(item.km)
        for crossing in plan.track_crossings:
            nodes[crossing.other.track].append(crossing.other.km)
        self.by_track: dict[str, Extent] = {}
        for track, own in zip(plan.tracks, ids_of(plan, "tracks"), strict=True):
            if (ruler := network.rulers.get(track.name)) is None:
                raise Refusal(
                    msg("The line of track {track} is not in the plan.", track=track.name)
                )
            edges = network.edges[track.name]
            start, end = _ends(track, ruler, edges, places[track.name])
            spans = {
                edge: Span(
                    new_id(own, "element", *([number] if number else [])),
                    max(edge.low, start),
                    min(edge.high, end),
                )
                for number, edge in enumerate(edges)
            }
            given = filter(None, (*nodes[track.name], track.start, track.end))
            addresses = {found: km for km in given if (found := ruler.find(km)) is not None}
            extent = Extent(track, own, systems[track.line], ruler, start, end, spans, addresses)
            self.by_track[track.name] = extent

    def span(self, edge: Edge) -> Span:
        return self.by_track[edge.track].spans[edge]

    def locate(self, owner: Element, item: Located) -> None:
        direction = item.direction if isinstance(item, Placed) else None
        self.spot(owner, item.track, self.network.heading(item), direction, item.km)

    def spot(
        self,
        owner: Element,
        track: str,
        place: Heading | None,
        direction: Direction | None = None,
        address: Km | None = None,
    ) -> None:
        """Without a place it names only a net element of `track`."""
        span = self.span(place.edge if place else self.network.edges[track][0])
        spot = add(
            owner,
            "spotLocation",
            id=new_id(owner.get("id"), "spot"),
            netElementRef=span.id,
            applicationDirection=terms.ALONG[direction] if direction else None,
            intrinsicCoord=span.intrinsic(place.at) if place else None,
            pos=length(place.at - span.start) if place else None,
        )
        if place and address:
            self.by_track[place.track].measure(spot, address)

    def at_port(self, owner: Element, port: Port, direction: Direction | None = None) -> None:
        span, extent, upper = self.span(port.edge), self.by_track[port.edge.track], is_upper(port)
        spot = add(
            owner,
            "spotLocation",
            id=new_id(owner.get("id"), "spot"),
            netElementRef=span.id,
            applicationDirection=terms.ALONG[direction] if direction else None,
            intrinsicCoord=upper,
            pos=length((span.end - span.start) * upper),
        )
        extent.measure(spot, extent.address(span.end if upper else span.start))


def is_upper(port: Port) -> int:
    """The intrinsic coordinate of this end of its net element."""
    return int(port.direction == "rising")


def _ends(track: Track, ruler: Ruler, edges: list[Edge], used: list[int]) -> tuple[int, int]:
    addresses = [address for address, _ in (*track.speeds, *track.gradients)]
    addresses += [end for each in track.speed_sections for end in (each.start, each.end)]
    steps = [at for address in addresses if (at := ruler.find(address)) is not None]
    if len(steps) < len(addresses):
        raise Refusal(
            msg(
                "Track {track} has a speed or gradient at a km that does not exist.",
                track=track.name,
            )
        )
    start, end, chainage = ruler.low, ruler.high, ruler.chainage
    cuts = (at for edge in edges for at in (edge.low, edge.high) if abs(at) != FAR)
    places = [*used, *steps, *cuts] or [0]
    if start == -FAR:
        start = chainage.position(Km(chainage.address(max(min(*places, end - 1), 0)).km, 0))
    if end == FAR:
        end = chainage.position(Km(chainage.address(max(places)).km + 1, 0))
    return start, end
