"""Sorts a design into strips and lanes once, so that any window of it is quick to draw."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal

from telegrams.derive.design import Design
from telegrams.diagram.areas import border_at, rbc_stretches
from telegrams.diagram.changes import ChangeSign, with_changes
from telegrams.diagram.connections import Arm, Connection, connections
from telegrams.diagram.joining import Joiner
from telegrams.diagram.kilometres import axes, breaks
from telegrams.diagram.lanes import packed
from telegrams.diagram.marks import FindingsOf, Mark, Symbol, drawn_at, key_of, marks_of, worst
from telegrams.diagram.placing import placements
from telegrams.diagram.rail_order import RailOrder, bend_stairs, rail_order
from telegrams.diagram.rail_parts import RailParts, over_slants, track_of
from telegrams.diagram.scales import Placement
from telegrams.diagram.strips import SIGNAL_PITCH, Band, Lane, Seat, Span, Strip
from telegrams.findings import Finding
from telegrams.messages import Message, joined, msg, verbatim
from telegrams.network.network import network_of
from telegrams.network.typed_routes import covered
from telegrams.plan.etcs import EtcsGroup, SpeedRestriction
from telegrams.plan.km import Km
from telegrams.plan.layout import Layout
from telegrams.plan.topology import TrackCrossing
from telegrams.plan.values import Item

SCREEN_LANES = 40
SHEET_LANES = (16, 8, 5)
"""The most in one strip: bare, with either signals or bands, and with both."""
LONGEST_SLANT = 300_000


class Scheme:
    """With `before`, whatever differs from that design is marked. It holds no language."""

    def __init__(
        self,
        design: Design,
        findings: Sequence[Finding] = (),
        before: Design | None = None,
        *,
        on_paper: bool = False,
        schematic: bool = False,
    ) -> None:
        self.design, self.findings, self.before = design, findings, before
        self._on_paper, self.schematic = on_paper, schematic
        self.severities = Counter(finding.severity for finding in findings)
        self._findings = FindingsOf(findings)
        self._ground = _ground(design, before)
        found = list(marks_of(design, before, self._ground, self._findings))
        self.unplaced = [each for each in found if isinstance(each, Item)]
        self.strips: list[Strip] = []
        self.seats: dict[str, Seat] = {}
        """By rail."""
        marks, zones = [each for each in found if isinstance(each, Mark)], list(self._zones())
        joins = list(connections(design.network, self._ground))
        earlier = list(connections(before.network, self._ground)) if before else []
        removed = self._of_removed_tracks(earlier)
        self._place(marks, zones, [*joins, *removed])
        joins, removed, earlier = ([*map(self._drawn, each)] for each in (joins, removed, earlier))
        extents = {track: self.stretch(track, *ends) for track, ends in self._on_line.items()}
        self.rails = RailParts(extents, [*joins, *removed])
        marks = self._drawn_marks(marks)
        self.marks = {mark.key: mark for mark in marks}
        self._lay_rails(marks, {track for track, _ in zones}, [*joins, *removed])
        self._lay_marks(marks)
        self._lay_zones(zones)
        now, then = (self._between_lanes(each) for each in (joins, earlier))
        joiner = Joiner(self.strips, self.seats, self.rails.extents, self.slants)
        joiner.lay(now, then if before else None)
        self._lay_rbcs()
        self._lay_profiles()

    @cached_property
    def order(self) -> list[Mark]:
        """Strip by strip, from the left."""
        return [mark for strip in self.strips for mark in strip.marks.items]

    def seat(self, mark: Mark) -> Seat:
        return self.seats[self.rails.at(mark.track, mark.position)]

    def lane(self, seat: Seat) -> Lane:
        return self.strips[seat.strip].lanes[seat.lane]

    def placement(self, track: str) -> Placement:
        return self._placements[self._ground.tracks[track].line]

    def address(self, track: str, position: float) -> Km | None:
        """On a track's own line, to the metre."""
        chainage = self._ground.chainage(track)
        if chainage is None or track not in self.seats:
            return None
        km = chainage.address(max(0, self.placement(track).back(position)))
        return Km(km.km, km.mm - km.mm % 1000)

    def stretch(self, track: str, one: int, other: int) -> tuple[int, int]:
        """From two positions on a track's line to its left and right end in the drawing."""
        low, high = sorted(map(self.placement(track).at, (one, other)))
        return low, high

    def _compared(self, section: str) -> Iterator[tuple[Item, ChangeSign | None, Item | None]]:
        earlier = self.before.plan.of(section) if self.before else None
        return with_changes(earlier, self.design.plan.of(section))

    def _span(
        self,
        ends: Iterable[int],
        text: Message,
        item: Item,
        change: ChangeSign | None,
        tone: int = 0,
    ) -> Span:
        found = () if change and change.gone else self._findings(item)
        low, high = sorted(ends)
        return Span(low, high, text, tone, change, worst(each.severity for each in found))

    def _ends(self, track: str, *addresses: Km) -> list[int]:
        """Those that exist."""
        found = (self._ground.position_at(track, address) for address in addresses)
        return [position for position in found if position is not None]

    def _zones(self) -> Iterator[tuple[str, Span]]:
        for tone, section in ((0, "covers"), (1, "metal_masses"), (0, "speed_restrictions")):
            for item, change, _ in self._compared(section):
                name = item.label
                text = verbatim(name) if tone else msg("Cover {name}", name=name)
                if isinstance(item, SpeedRestriction):
                    text = msg("{name}: {speed} km/h", name=name, speed=item.speed)
                for leg in getattr(item, "legs", [item]):
                    if len(ends := self._ends(leg.track, leg.start, leg.end)) == 2:
                        yield leg.track, self._span(ends, text, item, change, tone)

    def _of_removed_tracks(self, joins: list[Connection]) -> list[Connection]:
        kept = self.design.layout.tracks
        return [each for each in joins if not (each.one.track in kept and each.other.track in kept)]

    def _place(
        self, marks: list[Mark], zones: list[tuple[str, Span]], joins: list[Connection]
    ) -> None:
        """A track reaches far enough to hold what a comparison or a fault puts beyond it."""
        known: dict[str, list[int]] = defaultdict(list)
        for mark in marks:
            known[mark.track].append(mark.position)
        for track, zone in zones:
            known[track] += (zone.low, zone.high)
        network = network_of(self._ground)
        for track, ruler in network.rulers.items():
            known[track] += map(ruler.to_line, network.extent(track) or ())
        self._on_line = {track: (min(at), max(at)) for track, at in known.items() if at}
        line_of = {track: self._ground.tracks[track].line for track in self._on_line}
        places: dict[str, list[int]] = defaultdict(list)
        extents = defaultdict(list)
        for track, line in line_of.items():
            extents[line].append(self._on_line[track])
            places[line] += [*known[track], *self._steps(track)]
        self._placements = placements(line_of, places, extents, joins, self.schematic)
        self._lines: dict[str, dict[str, tuple[Placement, int, int]]] = defaultdict(dict)
        for line, placed in self._placements.items():
            low, high = sorted(placed.at(end(places[line])) for end in (min, max))
            self._lines[placed.host][line] = placed, low, high

    def _steps(self, name: str) -> list[int]:
        """Where its speed or gradient changes."""
        track, (low, high) = self._ground.tracks[name], self._on_line[name]
        found = self._ends(name, *(km for km, _ in (*track.speeds, *track.gradients)))
        return [position for position in found if low < position < high]

    def _drawn(self, connection: Connection) -> Connection:
        arms = connection.one, connection.other
        if not all(arm.track in self._on_line for arm in arms):
            return connection
        first, second = (self.placement(arm.track) for arm in arms)
        one, other = (
            Arm(arm.track, placed.at(arm.position), arm.rising != placed.turned)
            for arm, placed in zip(arms, (first, second), strict=True)
        )
        below = -connection.below if first.turned else connection.below
        return Connection(connection.kind, one, other, below)

    def _drawn_marks(self, marks: list[Mark]) -> list[Mark]:
        """From the left. Where the rails cross, the crossing has one mark."""
        crossed, kept = self.rails.crossed, []
        for mark in (drawn_at(each, self.placement(each.track)) for each in marks):
            item, change = mark.item, mark.look.change
            if not isinstance(item, TrackCrossing):
                kept.append(mark)
            elif (mark.track, mark.position) not in crossed:
                first = key_of(item, gone=bool(change and change.gone))
                alone = (item.track, mark.position) in crossed
                kept.append(replace(mark, key=first) if alone else mark)
        return sorted(kept, key=lambda mark: mark.position)

    def _between_lanes(self, joins: list[Connection]) -> list[Connection]:
        return list(over_slants(self.rails.between_rails(joins), self.slants))

    def _lay_rails(self, marks: list[Mark], zoned: set[str], joins: list[Connection]) -> None:
        def ordered() -> RailOrder:
            used = {self.rails.at(mark.track, mark.position) for mark in marks}
            free = (
                rail for rail in self.rails.extents.keys() - used if track_of(rail) not in zoned
            )
            return rail_order(self.rails, joins, set(filter(self._is_short, free)), self._host)

        order = ordered()
        if bend_stairs(self.rails, order, marks):
            order = ordered()
        changes = {item.label: change for item, change, _ in self._compared("tracks")}
        self.toes = order.toes
        self.slants = {rail: self._rail(rail, changes) for rail in order.slants}
        """The rails that have no lane, and are drawn as a line between two."""
        signalled = {mark.track for mark in marks if mark.look.beside}
        for host in (name for name in self._ground.lines if name in order.lanes):
            lanes = order.lanes[host]
            most, first = self._most_lanes(lanes, signalled), len(self.strips)
            self._add_strips(host, max(lanes.values()) + 1, most)
            for rail in sorted(lanes, key=lambda rail: (self.rails.extents[rail], rail)):
                self.seats[rail] = seat = Seat(first + lanes[rail] // most, lanes[rail] % most)
                self.lane(seat).tracks.append(*self.rails.extents[rail], self._rail(rail, changes))
        self.seats |= {rail: self.seats[toe] for rail, toe in order.slants.items()}

    def _host(self, rail: str) -> str:
        return self.placement(track_of(rail)).host

    def _is_short(self, rail: str) -> bool:
        low, high = network_of(self._ground).extent(track_of(rail)) or (0, 0)
        return high - low <= LONGEST_SLANT

    def _rail(self, rail: str, changes: dict[str, ChangeSign | None]) -> Span:
        track = self._ground.tracks[track_of(rail)]
        text, placed = (
            verbatim(track.name.removeprefix(f"{track.line} ")),
            self.placement(track.name),
        )
        if placed.turned:
            text = msg("{track} (own km, rising leftwards)", track=track.name)
        elif placed.host != track.line:
            text = msg("{track} (own km)", track=track.name)
        span = self._span(self.rails.extents[rail], text, track, changes.get(track.name))
        return replace(span, track=track.name)

    def _most_lanes(self, rails: Iterable[str], signalled: set[str]) -> int:
        if not self._on_paper:
            return SCREEN_LANES
        tracks = [self._ground.tracks[track_of(rail)] for rail in rails]
        banded = any(track.speeds or track.gradients for track in tracks)
        return SHEET_LANES[banded + any(track.name in signalled for track in tracks)]

    def _add_strips(self, host: str, lanes: int, most: int) -> None:
        along = axes(self._ground, self._lines[host])
        konnektioner = breaks(along, self._ground, self.before.layout if self.before else None)
        firsts = range(0, lanes, most)
        for number, first in enumerate(firsts, 1):
            name = host if len(firsts) == 1 else f"{host} ({number}/{len(firsts)})"
            own = [Lane() for _ in range(min(most, lanes - first))]
            strip = Strip(name, host, along, along[0].low, along[-1].high, own, breaks=konnektioner)
            strip.schematic = self.schematic
            self.strips.append(strip)

    def _lay_marks(self, marks: list[Mark]) -> None:
        for mark in marks:
            at, change, seat = mark.position, mark.look.change, self.seat(mark)
            strip, lane = self.strips[seat.strip], self.lane(seat)
            strip.marks.append(at, at, mark)
            lane.marks.append(at, at, mark)
            strip.changes += change not in (None, ChangeSign.MOVED_FROM)
            if mark.look.beside:
                strip.pitch = SIGNAL_PITCH
            standing = not (change and change.gone)
            if mark.look.symbol is Symbol.BUFFER_STOP:
                lane.ends[at, not mark.look.rising] = 0
            if isinstance(mark.item, EtcsGroup) and standing:
                text = border_at(self.design, mark.item, self.placement(mark.track).turned)
                if text:
                    lane.borders.append(at, at, Span(at, at, text))

    def _lay_zones(self, zones: list[tuple[str, Span]]) -> None:
        parts = []
        for track, zone in zones:
            low, high = self.stretch(track, zone.low, zone.high)
            for rail, (left, right) in self.rails.of(track):
                if left <= high and low <= right:
                    parts.append((rail, replace(zone, low=max(low, left), high=min(high, right))))
        for rail, part in sorted(parts, key=lambda each: each[1].low):
            self.lane(self.seats[rail]).zones.append(part.low, part.high, part)

    def _lay_rbcs(self) -> None:
        areas: dict[int, list[Span]] = defaultdict(list)
        latest: dict[tuple[int, str], int] = {}
        tones: dict[str, int] = {}
        drawn = ((t, *self.stretch(t, a, b), name) for t, a, b, name in rbc_stretches(self.design))
        for track, low, high, name in sorted(drawn, key=lambda each: each[1]):
            strip = self.seats[track].strip
            spans, index = areas[strip], latest.get((strip, name))
            if index is not None and spans[index].high >= low:
                old = spans[index]
                spans[index] = Span(old.low, max(old.high, high), old.text, old.tone)
            else:
                latest[strip, name] = len(spans)
                spans.append(Span(low, high, verbatim(name), tones.setdefault(name, len(tones))))
        for strip, spans in areas.items():
            rows = packed([(span.low, span.high) for span in spans])
            bands = [Band("rbc") for _ in range(max(rows) + 1)]
            for span, row in zip(spans, rows, strict=True):
                bands[row].pieces.append(span.low, span.high, span)
            self.strips[strip].bands += bands

    def _lay_profiles(self) -> None:
        kinds: tuple[Literal["speeds", "gradients"], ...] = ("speeds", "gradients")
        for kind in kinds:
            pieces: dict[Seat, list[Span]] = defaultdict(list)
            for rail, seat in self.seats.items():
                named, (low, high) = (
                    len(self.strips[seat.strip].lanes) > 1,
                    self.rails.extents[rail],
                )
                for span in (
                    () if rail in self.slants else self._pieces(track_of(rail), kind, named)
                ):
                    if span.low <= high and low <= span.high:
                        part = replace(span, low=max(span.low, low), high=min(span.high, high))
                        pieces[seat].append(part)
            for seat in sorted(pieces):
                self.strips[seat.strip].bands.append(band := Band(kind))
                for span in sorted(pieces[seat], key=lambda span: (span.low, span.high)):
                    band.pieces.append(span.low, span.high, span)

    def _pieces(
        self, track: str, kind: Literal["speeds", "gradients"], named: bool
    ) -> Iterator[Span]:
        network, (start, high) = network_of(self._ground), self._on_line[track]
        ruler = network.rulers[track]
        way = covered(network, track, ruler.from_line(start), ruler.from_line(high) + 1)
        if way is None:
            return
        profile = network.profiles.speeds if kind == "speeds" else network.profiles.gradients
        for number, (near, far, value) in enumerate(profile(way)):
            low, end = (ruler.to_line(way.start.at + each) for each in (near, far))
            text = verbatim(value)
            if kind == "gradients" and value > 0:
                text = joined(["+", value], "")
            tone = number % 2 if kind == "speeds" else int(value.compare(0))
            ends = self.stretch(track, low, min(end, high))
            yield Span(*ends, joined([track, text], ": ") if named else text, tone)


def _ground(design: Design, before: Design | None) -> Layout:
    """The design's lines and tracks, and those that only the earlier one has."""
    if before is None:
        return design.layout
    plan, old = design.plan, before.plan
    both = {"lines": (*plan.lines, *old.lines), "tracks": (*plan.tracks, *old.tracks)}
    return Layout(plan.model_copy(update=both))
