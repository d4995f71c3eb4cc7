"""The track that is still free for a Eurobalise group, and the groups that have got a place."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, takewhile

from telegrams.derive.etcs.orders import METRE
from telegrams.derive.placing import places
from telegrams.messages import Message
from telegrams.network.fouling import fouling_length
from telegrams.network.graph import Edge, Heading
from telegrams.network.network import Network
from telegrams.network.path import Path, Stretch
from telegrams.network.typed_routes import stretch_of
from telegrams.network.walking import spread, straight_on
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup, Role
from telegrams.plan.km import millimetres
from telegrams.plan.values import Direction, sign
from telegrams.proposal.wishes import Purpose

APART = 12 * METRE
"""Between the balises of two groups, so that no train meets more than eight in 0.8 s."""
CLOSE = 3 * METRE
"""The least between the balises of two groups (Subset-036, 5.6.3)."""

_FAST, _FAST_GAP, _GAP = 300, 5 * METRE, 3 * METRE
_ROAD = 5 * METRE
_BUCKET = 100 * METRE


@dataclass(eq=False)
class EtcsGroupSite:
    """A group to be. `place` is that of N_PIG 0, and faces the nominal way.

    `border` is the group that its first role names. `earlier` is the plan's group, where that is
    known from the start.
    """

    place: Heading
    purpose: Purpose
    why: Message
    roles: list[Role] = field(default_factory=list)
    reasons: dict[str, Message] = field(default_factory=dict)
    border: "EtcsGroupSite | None" = None
    earlier: EtcsGroup | None = None


class Ground:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.sites: list[EtcsGroupSite] = []
        self._taken: dict[tuple[Edge, int], list[tuple[int, int, object]]] = defaultdict(list)
        self._points: dict[Edge, list[tuple[int, int]]] = defaultdict(list)
        for mass in network.plan.metal_masses:
            path = stretch_of(network, mass.track, mass.start, mass.end)
            for each in path.stretches if path else ():
                self._take(Heading(each.edge, each.start, each.direction), 0, each.length)
        for crossing in network.plan.level_crossings:
            if heading := network.heading(crossing):
                self._take(heading, -_ROAD, _ROAD)
        for node in network.nodes:
            if node.kind in ("points", "crossing"):
                for number, port in enumerate(node.ports):
                    before_toe = node.kind == "points" and not number
                    length = APART if before_toe else fouling_length(node) or APART
                    at = port.outwards.at
                    self._points[port.edge].append((at - length, at + length))

    def avoid(self, group: AtcGroup | EtcsGroup, owner: Purpose | None = None) -> None:
        """Keep other groups off it, except the one that has its purpose."""
        if heading := self.network.heading(group):
            if isinstance(group, AtcGroup):
                offsets = [millimetres(each) for each in places(group).values()]
            else:
                offsets = [0, group.gap * max(group.balises - 1, 0)]
            self._take(heading, min(offsets), max(offsets), owner or id(group))

    def release(self, groups: Iterable[AtcGroup]) -> None:
        """They are to be removed, so their places are free."""
        going = {id(each) for each in groups}
        for row in self._taken.values() if going else ():
            row[:] = [each for each in row if each[2] not in going]

    def add(self, site: EtcsGroupSite) -> EtcsGroupSite:
        self._take(site.place, 0, self.gap(site.place))
        self.sites.append(site)
        return site

    def nominal(self, edge: Edge) -> Direction:
        """The line's up direction (TDOK 2013:0630, 7.1)."""
        layout = self.network.layout
        return layout.lines[layout.tracks[edge.track].line].up_direction

    def gap(self, place: Heading) -> int:
        """Between the two balises."""
        speeds = (self.network.profiles.top_speed(Path.at(h)) for h in (place, place.turned()))
        return _FAST_GAP if max(speed or 0 for speed in speeds) > _FAST else _GAP

    def place(self, edge: Edge, at: int, whole_metres: bool = False) -> Heading:
        """The nearest that has a km address."""
        ruler = self.network.rulers[edge.track]
        position = ruler.to_line(at)
        if whole_metres:
            position -= ruler.address(at).mm % METRE
        return Heading(edge, ruler.from_line(position), self.nominal(edge))

    def is_free(self, place: Heading, clearance: int, owner: Purpose | None = None) -> bool:
        edge = place.edge
        low, high = sorted((place.at, place.at + sign(place.direction) * self.gap(place)))
        if low <= 0 or not edge.low < place.at < edge.high:
            return False
        if place.left <= high - low and plain_track(place, high - low + 1) is None:
            return False
        low, high = low - clearance, high + clearance
        return not any(
            start < high and low < end and (owner is None or holder != owner)
            for bucket in range(low // _BUCKET, high // _BUCKET + 1)
            for start, end, holder in self._taken.get((edge, bucket), ())
        )

    def find(
        self, stretch: Stretch, wanted: int, least: int, most: int, in_points: bool = True
    ) -> Heading | None:
        """The free place nearest to `wanted` along a stretch, between `least` and `most`.

        One within points, or close to another group, is taken only if there is no other.
        """
        least, most = max(least, 0), min(most, stretch.length)
        step = sign(stretch.direction)
        tries = [(APART, False), *([(APART, True), (CLOSE, True)] if in_points else [])]
        for clearance, anywhere in tries:
            for run in _outwards(min(max(wanted, least), most), least, most):
                place = self.place(stretch.edge, stretch.start + step * run, whole_metres=True)
                if (
                    least <= step * (place.at - stretch.start) <= most
                    and (anywhere or not self._in_points(place))
                    and self.is_free(place, clearance)
                ):
                    return place
        return None

    def label(self, place: Heading) -> str:
        return f"{place.track} {self.network.address(place)}"

    def _in_points(self, place: Heading) -> bool:
        spans = self._points.get(place.edge, ())
        return any(low - _GAP < place.at < high + _GAP for low, high in spans)

    def _take(self, place: Heading, first: int, last: int, owner: object = None) -> None:
        """From so far to so far ahead of a place, as seen from every edge near it."""
        for start, near, far in ((place, first, last), (place.turned(), -last, -first)):
            for run, stretch in spread([start], max(far, 0) + APART):
                if run or start is place or stretch.entry:
                    step = sign(stretch.direction)
                    low, high = sorted(stretch.start + step * (at - run) for at in (near, far))
                    for bucket in range(low // _BUCKET, high // _BUCKET + 1):
                        self._taken[stretch.edge, bucket].append((low, high, owner))


def plain_track(start: Heading, length: int) -> Heading | None:
    """So far ahead, if nothing but joins lie between."""
    way = straight_on(start, length)
    plain = all(passage.node.kind == "join" for _, passage in way.passages())
    return way.end if plain and way.length == length else None


def _outwards(middle: int, least: int, most: int) -> Iterator[int]:
    """Metre by metre to both sides."""
    for away in takewhile(lambda n: n <= max(middle - least, most - middle), count(0, METRE)):
        yield from (at for at in sorted({middle - away, middle + away}) if least <= at <= most)
