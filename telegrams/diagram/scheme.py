"""Sorts a design into strips and lanes once, so that any window of it is quick to draw."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Literal

from telegrams.derive.design import Design
from telegrams.diagram.areas import border_at, rbc_stretches
from telegrams.diagram.changes import Change, with_changes
from telegrams.diagram.connections import Connection, connections
from telegrams.diagram.joining import Joiner
from telegrams.diagram.lanes import packed, track_lanes
from telegrams.diagram.marks import FindingsOf, Mark, Symbol, marks_of, worst
from telegrams.diagram.strips import SIGNAL_PITCH, Band, Lane, Row, Seat, Span, Strip
from telegrams.findings import Finding
from telegrams.messages import Message, joined, msg, verbatim
from telegrams.network.network import network_of
from telegrams.network.typed_routes import covered
from telegrams.plan.etcs import EtcsGroup, SpeedRestriction
from telegrams.plan.km import Chainage, Km, metres
from telegrams.plan.layout import Layout
from telegrams.plan.values import Item

SCREEN_LANES, SHEET_LANES, FULL_SHEET_LANES = 40, 16, 5
"""The most in one strip. A full lane has signal points, speeds or gradients."""


class Scheme:
    """With `before`, whatever differs from that design is marked. It holds no language."""

    def __init__(
        self,
        design: Design,
        findings: Sequence[Finding] = (),
        before: Design | None = None,
        *,
        on_paper: bool = False,
    ) -> None:
        self.design, self.findings, self.before = design, findings, before
        self._on_paper = on_paper
        self.severities = Counter(finding.severity for finding in findings)
        self._findings = FindingsOf(findings)
        self._ground = _ground(design, before)
        found = list(marks_of(design, before, self._ground, self._findings))
        marks = sorted((m for m in found if isinstance(m, Mark)), key=lambda m: m.position)
        self.unplaced = [each for each in found if isinstance(each, Item)]
        self.marks = {mark.key: mark for mark in marks}
        self.strips: list[Strip] = []
        self.seats: dict[str, Seat] = {}
        """By track."""
        zones = sorted(self._zones(), key=lambda each: each[1].low)
        joins = list(connections(design.network, self._ground))
        earlier = list(connections(before.network, self._ground)) if before else None
        self._extents = self._measure(marks, zones)
        self._lay_tracks([*joins, *self._of_removed_tracks(earlier or [])])
        self._lay_marks(marks)
        for track, zone in zones:
            self._lane(track).zones.append(zone.low, zone.high, zone)
        Joiner(self.strips, self.seats, self._extents).lay(joins, earlier)
        self._lay_rbcs()
        self._lay_profiles()

    @cached_property
    def order(self) -> list[Mark]:
        """Strip by strip, towards rising km."""
        return [mark for strip in self.strips for mark in strip.marks.items]

    def seat(self, mark: Mark) -> Seat:
        return self.seats[mark.track]

    def _lane(self, track: str) -> Lane:
        seat = self.seats[track]
        return self.strips[seat.strip].lanes[seat.lane]

    def _compared(self, section: str) -> Iterator[tuple[Item, Change | None, Item | None]]:
        earlier = self.before.plan.of(section) if self.before else None
        return with_changes(earlier, self.design.plan.of(section))

    def _span(
        self, ends: Iterable[int], text: Message, item: Item, change: Change | None, tone: int = 0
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

    def _measure(
        self, marks: list[Mark], zones: list[tuple[str, Span]]
    ) -> dict[str, tuple[int, int]]:
        """By the network, and far enough to hold what a comparison or a fault puts beyond it."""
        known: dict[str, list[int]] = defaultdict(list)
        for mark in marks:
            known[mark.track].append(mark.position)
        for track, zone in zones:
            known[track] += (zone.low, zone.high)
        network = network_of(self._ground)
        for track, ruler in network.rulers.items():
            known[track] += map(ruler.to_line, network.extent(track) or ())
        return {track: (min(places), max(places)) for track, places in known.items() if places}

    def _lay_tracks(self, joins: list[Connection]) -> None:
        tracks = self._ground.tracks
        on_line: dict[str, dict[str, tuple[int, int]]] = defaultdict(dict)
        for name in sorted(self._extents, key=self._extents.__getitem__):
            on_line[tracks[name].line][name] = self._extents[name]
        pairs, branches = defaultdict(list), defaultdict(list)
        for kind, one, other, below in joins:
            line = tracks[one.track].line
            if not all(arm.track in on_line.get(line, ()) for arm in (one, other)):
                continue
            if below:
                branches[line].append((one.track, other.track, below))
            elif kind != "crossing":
                pairs[line].append((one.track, other.track))
        changes = {item.label: change for item, change, _ in self._compared("tracks")}
        signalled = {mark.track for mark in self.marks.values() if mark.look.beside}
        for line in (name for name in self._ground.lines if name in on_line):
            extents = on_line[line]
            lanes = track_lanes(extents, pairs[line], branches[line])
            full = any(tracks[n].speeds or tracks[n].gradients or n in signalled for n in extents)
            to_a_sheet = FULL_SHEET_LANES if full else SHEET_LANES
            most, first = to_a_sheet if self._on_paper else SCREEN_LANES, len(self.strips)
            self._add_strips(line, extents.values(), max(lanes.values()) + 1, most)
            for name, ends in extents.items():
                self.seats[name] = Seat(first + lanes[name] // most, lanes[name] % most)
                text = verbatim(name.removeprefix(f"{line} "))
                span = self._span(ends, text, tracks[name], changes.get(name))
                self._lane(name).tracks.append(*ends, span)

    def _add_strips(
        self, line: str, extents: Iterable[tuple[int, int]], lanes: int, most: int
    ) -> None:
        places = [position for ends in extents for position in ends]
        irregular = self._ground.lines[line].irregular_km
        chainage = Chainage(irregular)
        breaks = self._breaks(line, chainage, irregular)
        firsts = range(0, lanes, most)
        for number, first in enumerate(firsts, 1):
            name = line if len(firsts) == 1 else f"{line} ({number}/{len(firsts)})"
            own = [Lane() for _ in range(min(most, lanes - first))]
            self.strips.append(
                Strip(name, line, chainage, min(places), max(places), own, breaks=breaks)
            )

    def _breaks(self, line: str, chainage: Chainage, irregular: dict[int, Decimal]) -> Row[Span]:
        """Each stands where its kilometre ends."""
        old = self.before.layout.lines.get(line) if self.before else None
        earlier = old.irregular_km if old else {}
        row: Row[Span] = Row()
        for km in sorted({*irregular, *earlier}):
            change = None
            if self.before and irregular.get(km) != earlier.get(km):
                added = Change.CHANGED if km in earlier else Change.ADDED
                change = added if km in irregular else Change.REMOVED
            length = metres(chainage.length(km)) if km in irregular else earlier[km]
            text = msg("km {km} is {length} m", km=km, length=length)
            at = chainage.position(Km(km + 1, 0))
            row.append(at, at, Span(at, at, text, change=change))
        return row

    def _lay_marks(self, marks: list[Mark]) -> None:
        for mark in marks:
            at, change = mark.position, mark.look.change
            strip, lane = self.strips[self.seat(mark).strip], self._lane(mark.track)
            strip.marks.append(at, at, mark)
            lane.marks.append(at, at, mark)
            strip.changes += change not in (None, Change.MOVED_FROM)
            if mark.look.beside:
                strip.pitch = SIGNAL_PITCH
            standing = not (change and change.gone)
            if mark.look.symbol is Symbol.BUFFER_STOP:
                lane.ends[at, not mark.look.rising] = 0
            if isinstance(mark.item, EtcsGroup) and standing:
                text = border_at(self.design, mark.item)
                if text:
                    lane.borders.append(at, at, Span(at, at, text))

    def _lay_rbcs(self) -> None:
        areas: dict[int, list[Span]] = defaultdict(list)
        latest: dict[tuple[int, str], int] = {}
        tones: dict[str, int] = {}
        for track, low, high, name in sorted(rbc_stretches(self.design), key=lambda s: s[1]):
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
            bands: dict[Seat, Band] = {}
            for track, seat in self.seats.items():
                named = len(self.strips[seat.strip].lanes) > 1
                for span in self._pieces(track, kind, named):
                    bands.setdefault(seat, Band(kind)).pieces.append(span.low, span.high, span)
            for seat in sorted(bands):
                self.strips[seat.strip].bands.append(bands[seat])

    def _pieces(
        self, track: str, kind: Literal["speeds", "gradients"], named: bool
    ) -> Iterator[Span]:
        network, (start, high) = network_of(self._ground), self._extents[track]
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
            yield Span(low, min(end, high), joined([track, text], ": ") if named else text, tone)


def _ground(design: Design, before: Design | None) -> Layout:
    """The design's lines and tracks, and those that only the earlier one has."""
    if before is None:
        return design.layout
    plan, old = design.plan, before.plan
    both = {"lines": (*plan.lines, *old.lines), "tracks": (*plan.tracks, *old.tracks)}
    return Layout(plan.model_copy(update=both))
