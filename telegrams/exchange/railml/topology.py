"""The tracks and junctions of a file, and where on them its locations lie."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node, RailmlReport, same_id
from telegrams.exchange.railml.file_tracks import FileTrack, chained, implied_links, low_end
from telegrams.exchange.railml.ids import bare, ids_of
from telegrams.exchange.railml.junctions import (
    EndLink,
    Junction,
    by_end,
    read_junctions,
    read_links,
)
from telegrams.exchange.railml.kilometres import System, read_system
from telegrams.exchange.railml.merging import RENAMED
from telegrams.exchange.railml.mileage import Mileage, stated_length
from telegrams.exchange.railml.net_elements import (
    ALONG,
    SLACK,
    ElementPiece,
    NetElement,
    PieceEnd,
    divide,
    measure_of,
    read_elements,
    share_of,
    spots_by_element,
)
from telegrams.exchange.railml.own_tracks import mark_ends
from telegrams.exchange.railml.spelling import facility_tracks
from telegrams.messages import Refusal, msg
from telegrams.plan.km import KILOMETRE, Km, metres, millimetres
from telegrams.plan.model import Plan

_OUTSIDE = msg("It lies before km 0+000 or beyond a buffer stop.")
_TRACKS = f"{FUNCTIONAL}/tracks/track"


@dataclass(frozen=True)
class TrackSpot:
    """`position` is true millimetres on the track. `facing` is 1 for rising km, -1 for falling,
    and 0 if the file does not say."""

    track: FileTrack
    position: int | None
    km: Km | None
    facing: int = 0
    estimated: bool = False


class TrackRun(NamedTuple):
    """A stretch of a track. `along` is 1 if its net element runs towards rising km."""

    track: FileTrack
    low: int
    high: int
    along: int


class Topology:
    """`plan` is what the file is imported into. With `by_pos`, a km that disagrees with the place
    on the net element gives way to it."""

    def __init__(self, root: Node, plan: Plan, report: RailmlReport, by_pos: bool) -> None:
        self.report, self._by_pos = report, by_pos
        self.systems: dict[str, System] = {}
        self._names: Counter[tuple[str, str]] = Counter()
        path = "common/positioning/linearPositioningSystems/linearPositioningSystem"
        used = {bare(each.get("positioningSystemRef")) for each in root.descendants()}
        for node in root.all(path):
            with report.trying(node, vital=node.id in used):
                self.systems[node.id] = read_system(node, self._unique("line", node), report)
        report.require_no_faults()
        self.elements = {each.node.id: each for each in read_elements(root, self.systems, report)}
        self._read_owners(root)
        self._take_lines(root, plan)
        self._divide(root)
        links, self.barred = read_links(root, self.elements, report)
        pieces = [piece for element in self.elements.values() for piece in element.pieces]
        neighbours = {end: [each.beyond(end) for each in at] for end, at in by_end(links).items()}
        Mileage(pieces, neighbours, self._new_system, report)
        self._end_at_buffer_stops(root, set(neighbours))
        pieces, links = self._from_km_zero(pieces, links)
        self.junctions = read_junctions(root, links, self.elements, report)
        self.junctions += [Junction([each], []) for each in implied_links(pieces, neighbours)]
        self.links = by_end(link for each in self.junctions for link in each.through + each.turns)
        self.tracks = chained(pieces, (link for each in self.junctions for link in each.through))
        order = {node: n for n, node in enumerate(root.all(_TRACKS))}
        self.tracks.sort(key=lambda each: (order.get(each.node, len(order)), each.node.line))
        self.track_of = {piece: track for track in self.tracks for piece in track.pieces}
        self._meetings: dict[tuple[FileTrack, FileTrack], list[tuple[PieceEnd, PieceEnd]]] = {}
        for end, at in self.links.items():
            for far in (link.beyond(end) for link in at):
                key = self.track_of[end.piece], self.track_of[far.piece]
                self._meetings.setdefault(key, []).append((end, far))
        for track in self.tracks:
            track.name = self._unique("track", track.node)

    def spot(self, owner: Node) -> TrackSpot | None:
        """Of several locations, the first at the finest level of the topology."""
        if owner.twin:
            raise ElementFault(owner, same_id(owner.twin))
        nodes = owner.all("spotLocation")
        nodes.sort(key=lambda each: not self.is_on_track(each))
        return self.spot_at(nodes[0], owner) if nodes else None

    def is_on_track(self, location: Node) -> bool:
        """Whether it is at the finest level, and not on a whole station or line."""
        return bare(location.get("netElementRef")) in self.elements

    def spot_at(self, node: Node, owner: Node) -> TrackSpot:
        """From the intrinsic coordinate, pos and measure, which must agree."""
        element = node.target("netElementRef", self.elements)
        (share, doubt), measure = share_of(element, node), measure_of(node, element.system)
        piece = self._piece(element, share, measure, node)
        track = self.track_of[piece]
        facing = piece.rising * (node.choice("applicationDirection", ALONG) or 0)
        if measure is not None:
            stated = self._stated(piece, share, doubt, measure, node)
            if stated is not None:
                address = track.system.chainage.address(stated)
                return TrackSpot(track, track.ruler.from_line(stated), address, facing)
            note = msg(
                "The km that the file gives these does not fit their place on the track. The "
                "place counts, so that distances are true."
            )
            self.report.note(note, owner.label)
        if share is None or piece.unmeasured:
            return TrackSpot(track, None, None, facing)
        estimated = piece.length is None and (0 < share < 1 or int(share) in piece.estimated)
        at = track.at(piece, share)
        return TrackSpot(track, at, track.address(at), facing, estimated)

    def spot_of(self, end: PieceEnd) -> TrackSpot:
        """Facing out of the piece."""
        track = self.track_of[end.piece]
        return TrackSpot(
            track, track.at(end.piece, end.piece.shares[end.end]), track.km(end), end.outwards
        )

    def meet(self, one: FileTrack, other: FileTrack) -> bool:
        return (one, other) in self._meetings

    def projected(self, spot: TrackSpot, track: FileTrack) -> TrackSpot:
        """As if `track` ran on to a place on the next one. That place has no km on it."""
        if spot.track is track or spot.position is None:
            return spot
        found = []
        for ends in self._meetings.get((track, spot.track), ()):
            near, far = map(self.spot_of, ends)
            beyond = ((far.position or 0) - spot.position) * far.facing
            if beyond >= 0:
                facing = -spot.facing * far.facing * near.facing
                found.append((beyond, (near.position or 0) + near.facing * beyond, facing))
        if not found:
            raise Refusal(msg("Its parts lie on tracks that do not meet."))
        _, position, facing = min(found)
        return TrackSpot(track, position, None, facing)

    def runs(self, part: Node) -> Iterator[TrackRun]:
        """What an associatedNetElement covers. Without a place, it reaches the element's end."""
        element = part.target("netElementRef", self.elements)
        low, high = sorted(self._bound(element, part, end) for end in ("Begin", "End"))
        for piece in element.pieces:
            shares = max(low, piece.shares[0]), min(high, piece.shares[1])
            if shares[0] < shares[1] and (track := self.track_of.get(piece)):
                start, end = sorted(track.at(piece, each) for each in shares)
                yield TrackRun(track, start, end, piece.rising)

    def is_turned(self, part: Node) -> bool:
        """Whether an associatedNetElement runs against its net element."""
        element = part.target("netElementRef", self.elements)
        backwards = self._bound(element, part, "Begin") > self._bound(element, part, "End")
        return backwards or part.flag("keepsOrientation") is False

    def _bound(self, element: NetElement, part: Node, end: str) -> Decimal:
        share, measure = share_of(element, part, end)[0], measure_of(part, element.system, end)
        if measure is not None and (share is None or element.length is None):
            position = element.pieces[0].system.position(measure)
            if piece := next((each for each in element.pieces if each.holds(position)), None):
                return piece.share(position)
        return Decimal(end == "End") if share is None else share

    def _piece(
        self, element: NetElement, share: Decimal | None, measure: int | None, node: Node
    ) -> ElementPiece:
        pieces = [each for each in element.pieces if each in self.track_of]
        if share is not None:
            pieces = [each for each in pieces if each.shares[0] <= share <= each.shares[1]]
        if not pieces or (measure is not None and measure < 0):
            raise ElementFault(node, _OUTSIDE)
        if measure is not None and len(pieces) > 1:
            position = pieces[0].system.position(measure)
            pieces.sort(key=lambda each: not each.holds(position))
        return pieces[0]

    def _stated(
        self, piece: ElementPiece, share: Decimal | None, doubt: Decimal, measure: int, node: Node
    ) -> int | None:
        """The measure's position on the line, or None where the place on the element counts."""
        track, system = self.track_of[piece], piece.system
        if share is None or piece.length is None:
            position = system.position(measure)
            if piece.holds(position) or (share is None and (piece.estimated or self._by_pos)):
                return position
            if share is not None:
                return None
            address = track.km(low_end(piece))
        else:
            reckoned = track.ruler.to_line(track.at(piece, share))
            address = system.chainage.address(max(reckoned, 0))
            difference = measure - (address.km * KILOMETRE + address.mm)
            if abs(difference) <= doubt + SLACK:
                return reckoned + difference
            off = abs(track.ruler.from_line(system.position(measure)) - track.at(piece, share))
            if off <= doubt + SLACK:
                return system.position(measure)
            if self._by_pos or off <= doubt + piece.misfit + SLACK:
                return None
        raise ElementFault(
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
            name = f"{wanted[:190]} ({self._names[kind, wanted]})"
        if name != wanted:
            self.report.note(RENAMED, name)
        self._names[kind, name] += 1
        return name

    def _new_system(self, node: Node) -> System:
        system = System(node, self._unique("line", node))
        self.systems[f"{node.id} {system.name}"] = system
        return system

    def _read_owners(self, root: Node) -> None:
        tracks: dict[NetElement, dict[Node, None]] = defaultdict(dict)
        for node in root.all(_TRACKS):
            try:
                stated_length(node)
            except Refusal as refusal:
                note = msg("A track's length is not read. {fault}", fault=refusal.message)
                self.report.note(note)
                node.children = [each for each in node.children if each.tag != "length"]
            with self.report.trying(node):
                for part in node.all("linearLocation/associatedNetElement"):
                    tracks[part.target("netElementRef", self.elements)][node] = None
        for element, (node, *others) in tracks.items():
            if others:
                note = msg("Tracks that share a net element become one, named after that element.")
                self.report.note(note, element.node.label)
            else:
                element.owner = node

    def _take_lines(self, root: Node, plan: Plan) -> None:
        """A system that the plan does not know is the line that its tracks are on there, or
        else its groups."""
        lines = {each.name: each for each in plan.lines}
        by_id = dict(zip(map(bare, ids_of(plan, "lines")), plan.lines, strict=True))
        line_of = {each.name: each.line for each in plan.tracks}
        shown: dict[System | None, set[str]] = defaultdict(set)
        for element in self.elements.values():
            if (name := line_of.get((element.owner or element.node).label)) in lines:
                shown[element.system].add(name or "")
        by_groups: dict[System | None, set[str]] = defaultdict(set)
        for key, tracks in facility_tracks(root, plan).items():
            if key in self.elements:
                lying = {line_of.get(each, "") for each in tracks} & lines.keys()
                by_groups[self.elements[key].system] |= lying
        for key, system in self.systems.items():
            shown[system] = shown[system] or by_groups[system]
            line = by_id.get(key) or lines.get(system.name)
            free = [name for name in shown[system] if not self._names["line", name]]
            if line is None and len(shown[system]) == 1 and free:
                line = lines[free[0]]
                note = msg(
                    "The file's line {theirs} is read as the facility's {ours}, since the same "
                    "tracks or groups lie on it.",
                    theirs=system.name,
                    ours=line.name,
                )
                self.report.note(note)
                system.name = line.name
                self._names["line", line.name] += 1
            for km, length in line.irregular_km.items() if line else ():
                system.lengths.setdefault(km, millimetres(length))

    def _divide(self, root: Node) -> None:
        spots = spots_by_element(root)
        for key, element in list(self.elements.items()):
            del self.elements[key]
            with self.report.trying(element.node):
                divide(element, spots[key])
                self.elements[key] = element
        for track in root.all(_TRACKS):
            if track.entry(terms.UP):
                with self.report.trying(track):
                    mark_ends(track, self.elements, self.systems)

    def _end_at_buffer_stops(self, root: Node, linked: set[PieceEnd]) -> None:
        """A track ends at its buffer stop, also where the net element goes on behind it."""
        for node in root.all(f"{FUNCTIONAL}/bufferStops/bufferStop/spotLocation"):
            with RailmlReport().trying(node):  # The fault is reported when the object is read.
                element = node.target("netElementRef", self.elements)
                share = share_of(element, node)[0]
                ends = [PieceEnd(element.pieces[-end], end) for end in (0, 1)]
                free = [each for each in ends if each not in linked]
                if share is None or not free:
                    continue
                piece, end = min(free, key=lambda each: abs(each.end - share))
                behind = abs(piece.position(share) - PieceEnd(piece, end).position)
                if piece.shares[0] < share < piece.shares[1] and behind > SLACK:
                    piece.shorten(end, share)
                    note = msg("The track behind a buffer stop is left out.")
                    self.report.note(note, (element.owner or element.node).label)

    def _from_km_zero(
        self, pieces: list[ElementPiece], links: list[EndLink]
    ) -> tuple[list[ElementPiece], list[EndLink]]:
        kept, lost = [], set()
        for piece in pieces:
            low = low_end(piece)
            if low.position < 0:
                note = msg("A plan has no km before 0+000. The track there is left out.")
                self.report.note(note, (piece.element.owner or piece.element.node).label)
                lost.add(low)
                if low.other.position <= 0:
                    lost.add(low.other)
                    continue
                piece.shorten(low.end, piece.share(0))
            kept.append(piece)
        return kept, [each for each in links if lost.isdisjoint(each.ends)]
