"""The places of the groups, and the room between them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from telegrams.atc.tables import DISTANCES
from telegrams.derive.placing import places
from telegrams.findings import Severity
from telegrams.messages import Message, msg
from telegrams.network.graph import Edge, Heading, Passage, Port
from telegrams.network.network import Network, network_of
from telegrams.network.objects import ObjectIndex, Passing
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import MOST_ROUTES, to_end, ways
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import metres, millimetres
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.signals import DistantSignal, SignalPoint
from telegrams.plan.topology import LevelCrossing
from telegrams.proposal.atc.braking import Braking
from telegrams.proposal.etcs.area import ErtmsArea
from telegrams.proposal.etcs.survey import borders_in
from telegrams.proposal.reconciling import is_typed

METRE = 1000
LONGEST_CODE = millimetres(DISTANCES.entries[-1].value)
DISTANT_KINDS = ("FS", "FFsi", "RFsi")
SIGNAL_KINDS = ("HS", "LB", *DISTANT_KINDS)

_EXTENTS = {"HT": (0, 3), "SH": (0, 3), "LB": (0, 3), "OT": (0, 6), "OTV": (0, 6)}
_WITH_P_AND_C = (-3, 6)
_FROM_EUROBALISE = 2600
_APART = 2600
_LONGEST_GROUP = 30 * METRE


class Note(NamedTuple):
    field: str
    message: Message
    severity: Severity = Severity.WARNING


@dataclass(eq=False)
class AtcGroupSite:
    """A group to be. `of` tells it from others of its kind, and `pinned` is the group that the
    designer has placed for it."""

    kind: str
    heading: Heading
    of: str
    why: Message
    placed: Message
    """Why it lies just there."""
    item: SignalPoint | DistantSignal | LevelCrossing | None = None
    pinned: AtcGroup | None = None
    offset: int = 0
    """From A to its signal."""
    speed: Decimal | None = None
    """Of a board, its warning, or an increase."""
    opposite: Decimal | None = None
    late: int = 0
    """How far beyond its reduction a board lies, for lack of a free place."""
    warned: bool = False
    """Every train is warned of this board, except on the routes over `unwarned_on`."""
    unwarned_on: set[Edge] = field(default_factory=set)
    slow_route: bool = False
    """The warnings of this board count on the lowest main speed."""
    leads: list[Path] = field(default_factory=list)
    """From a warning to its target, by every way."""
    notes: list[Note] = field(default_factory=list)


def faces(each: Passing[AtcGroupSite], *kinds: str) -> bool:
    return each.item.kind in kinds and each.item.heading.direction == each.direction


def is_pinned(group: AtcGroup) -> bool:
    return any(is_typed(group, key, ()) for key in ("track", "km", "direction"))


class Sites:
    """Its network lacks the groups that the proposal may move, so that they do not affect it."""

    def __init__(self, plan: Plan) -> None:
        pinned = tuple(filter(is_pinned, plan.atc_groups))
        self.network: Network = network_of(Layout(plan.model_copy(update={"atc_groups": pinned})))
        self.placing, self.braking = plan.placing, Braking(self.network)
        groups = plan.etcs_groups
        self._ertms = ErtmsArea(
            self.network, [c for g in groups for _, c in borders_in(self.network, g)]
        )
        self._leaving: dict[Edge, list[Stretch]] = defaultdict(list)
        for start in self.from_e2():
            self._leaving[start.edge].append(self._ertms.ahead(start))
        self.all: list[AtcGroupSite] = []
        self.index: ObjectIndex[AtcGroupSite] = ObjectIndex(())
        self.adopted: set[int] = set()
        self.obstacles: list[Message] = []
        self._earlier = {(g.kind, g.track, g.km, g.direction): g for g in plan.atc_groups}

    def in_ertms(self, place: Heading) -> bool:
        """Inside a border of E2/E3, where trains read no ATC."""
        inside = self._ertms.holds(place) and self._ertms.holds(place.turned())
        return inside and not self.has_left_e2(place)

    def has_left_e2(self, place: Heading) -> bool:
        """Between the two LTOs of a border, facing out: trains are under ATC already."""
        return any(
            each.direction == place.direction and each.holds(place.edge, place.at)
            for each in self._leaving.get(place.edge, ())
        )

    def exits_of_e2(self, port: Port) -> list[int]:
        """Where on an edge the trains that run to this end of it come under ATC."""
        return [e.start for e in self._leaving.get(port.edge, ()) if e.direction == port.direction]

    def is_at_main(self, place: Heading) -> bool:
        return any(faces(each, "HS") for each in self.index.near(place, 0, 0))

    def of_kind(self, *kinds: str) -> list[AtcGroupSite]:
        return [site for site in self.all if site.kind in kinds]

    def add(self, site: AtcGroupSite) -> AtcGroupSite:
        if site.pinned:
            self.adopted.add(id(site.pinned))
            site.heading = self.network.heading(site.pinned) or site.heading
            site.placed = msg("The designer has placed the group.")
        else:
            site.heading = self.exact(site.heading)
        self.all.append(site)
        self.index.add(site.heading.edge, site.heading.at, site)
        return site

    def remove(self, site: AtcGroupSite) -> None:
        self.all.remove(site)
        self.index.remove(site.heading.edge, site)

    def exact(self, place: Heading) -> Heading:
        """As a plan that names it by its km gives it."""
        address = self.network.address(place)
        return self.network.heading_at(place.track, address, place.direction) or place

    def text(self, place: Heading) -> str:
        return f"{place.track} {self.network.address(place)} {place.direction}"

    def pinned_near(
        self, place: Heading, before: int, beyond: int, fits: Callable[[AtcGroup], object]
    ) -> Passing[AtcGroup] | None:
        """The nearest group of the designer's that faces this way and has no duty yet."""
        near = self.network.atc_groups.near(place, before, beyond)
        free = (
            e for e in near if e.item.direction == e.direction and id(e.item) not in self.adopted
        )
        return min((e for e in free if fits(e.item)), key=lambda e: abs(e.distance), default=None)

    def is_free(self, place: Heading, kind: str, gap: int | None = None) -> bool:
        gap = self.placing.group_spacing * METRE if gap is None else gap
        own, reach = _reserved(kind), gap + _LONGEST_GROUP
        for distance, site, direction in self.index.near(place, reach, reach):
            along = site.heading.direction == direction
            if not site.pinned and _gap(own, distance, _reserved(site.kind), along) < gap:
                return False
        for distance, group, direction in self.network.atc_groups.near(place, reach, reach):
            if _gap(own, distance, _extent(group), group.direction == direction) < gap:
                return False
        if euros := self.network.etcs_groups.near(place, reach, reach):
            earlier = self._earlier.get((kind, place.track, self.network.address(place), place[2]))
            own = _extent(earlier) if earlier else own
        return all(
            _gap(own, distance, (0, e.gap * (e.balises - 1)), e.direction == direction)
            >= _FROM_EUROBALISE
            for distance, e, direction in euros
        )

    def first_free(self, kind: str, candidates: Iterable[Heading]) -> Heading | None:
        """With the spacing of the settings, or failing that without touching another group."""
        tried = []
        for place in candidates:
            if self.is_free(place, kind):
                return place
            tried.append(place)
        return next((place for place in tried if self.is_free(place, kind, _APART)), None)

    def to_next(self, start: Heading, *kinds: str) -> list[tuple[Path, AtcGroupSite | None]]:
        """Every way on to the next group of these kinds, or to where the layout ends. One into
        E2/E3 ends once it is beyond every coded distance."""
        reached: dict[Heading, AtcGroupSite] = {}

        def ending(run: int, stretch: Stretch) -> int | None:
            place = Heading(stretch.edge, stretch.start, stretch.direction)
            if run > LONGEST_CODE and self.in_ertms(place):
                return stretch.start
            for each in self.index.on_stretch(stretch, run):
                if each.distance and faces(each, *kinds):
                    reached[each.item.heading] = each.item
                    return each.item.heading.at
            return None

        return [
            (self.network.known_part(way), reached.get(way.end))
            for way in ways(start, ending=ending, most=MOST_ROUTES)
        ]

    def entries(self) -> Iterator[tuple[Heading, bool]]:
        """Where trains come under ATC, and whether they stand at a buffer stop."""
        for node in self.network.nodes:
            if node.kind in ("open end", "unknown end", "buffer stop"):
                known = self.network.known_part(Path((to_end(node.ports[0].outwards),)))
                if not self._ertms.holds(known.start):
                    yield known.start, node.kind == "buffer stop"
        yield from ((each, False) for each in self.from_e2())

    def from_e2(self) -> Iterator[Heading]:
        """Where trains that leave E2/E3 come under ATC."""
        for group in self.network.plan.etcs_groups:
            for role in group.roles:
                leaving = role.role == "LTO_stm/e1" and role.inbound
                if leaving and (place := self.network.heading(group, role.inbound)):
                    yield place.turned()

    def speed_at(self, place: Heading) -> Decimal | None:
        pieces = self.network.profiles.speeds(plain_track(place, 1))
        return pieces[0].value if pieces else None


def plain_track(start: Heading, length: int) -> Path:
    """As far as every train on it passes the start too."""
    return next(ways(start, length, None, lambda _, passage: passage.node.kind == "join"))


def steps(start: Heading, first: int, last: int) -> Iterator[Heading]:
    """A metre apart on plain track, from so far ahead to so far. Behind is negative."""
    behind = min(first, last) < 0
    path = plain_track(start.turned() if behind else start, max(abs(first), abs(last)) + 1)
    for distance in range(abs(first), min(abs(last) + 1, path.length), METRE):
        place = path.heading_at(distance)
        if place.at >= 0:
            yield place.turned() if behind else place


def turns_off(passage: Passage) -> bool:
    return passage is not passage.source.edge.exits[passage.source.direction][0]


def whole(length: int) -> Decimal:
    """Metres, for a message."""
    return metres(length).quantize(Decimal("0.1")).normalize()


def _reserved(kind: str) -> tuple[int, int]:
    first, last = _EXTENTS.get(kind, _WITH_P_AND_C)
    return first * METRE, last * METRE


def _extent(group: AtcGroup) -> tuple[int, int]:
    ends = [millimetres(each) for each in places(group).values()]
    return min(ends, default=0), max(ends, default=0)


def _gap(own: tuple[int, int], distance: int, other: tuple[int, int], along: bool) -> int:
    low, high = sorted(distance + (each if along else -each) for each in other)
    return max(low - own[1], own[0] - high)
