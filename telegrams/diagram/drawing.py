"""Draws a window of a strip. Symbols and text have one size at every scale."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from telegrams.diagram import symbols
from telegrams.diagram.axis import AXIS, BAND, BAND_TITLES, draw_axis, draw_band
from telegrams.diagram.clustering import ONE_PLACE, Bunch, bunches
from telegrams.diagram.lit_routes import CHART, LitRoute, barrier_frame, draw_lit, draw_speeds
from telegrams.diagram.marks import Mark, Symbol
from telegrams.diagram.picture import ClickSpot, Picture, Unlabelled, span_label, title
from telegrams.diagram.rails import draw_joins, rail_ends, turnouts
from telegrams.diagram.scheme import Scheme
from telegrams.diagram.shapes import SMALL, Box, Ink, Label, Path, level, rectangle, upright
from telegrams.diagram.signal_labels import groups_with, shared_label
from telegrams.diagram.strips import Lane, Span, Strip
from telegrams.diagram.symbols import HALF, change_inks, signed
from telegrams.diagram.target_arrows import Reach, reaches_of
from telegrams.diagram.track_symbols import track_symbol
from telegrams.diagram.window import Window
from telegrams.printouts.lettering import wrapped

WIDEST_PITCH = 160.0
MOST_REACHES = 40

_REACH = 21.0
_APART = 6.0
"""Pixels within which a second symbol of one kind is not drawn into the track."""
_BESIDE, _BESIDE_STACKS = 23.5, 29.0
"""On paper, the first leaves the 5 mm of K161995 between a signal and its track."""
_CLEAR = 10.0
"""Beside a symbol off the track, so that no neighbour's label is taken for its own."""
_STACK = (0.0, -14.0, 14.0)
_ROOM_FOR_KM, _ROOMY = 72, 140
_TITLES = 12
"""The names in the tooltip of a crowd."""


@dataclass(frozen=True, slots=True)
class _Drawn:
    """A symbol that wants a label."""

    mark: Mark
    box: Box
    room: Box
    sides: tuple[int, ...]
    hemmed: bool = False
    """Others of its stack stand in the way of a leader."""


def draw(
    scheme: Scheme,
    strip: int,
    window: Window,
    selected: Mark | None = None,
    lit: LitRoute | None = None,
) -> Picture:
    """Labels have a second line with the km address, unless that crowds one of them out."""
    here = selected if selected and scheme.seat(selected).strip == strip else None
    drawing = _Drawing(scheme, strip, window, here, lit)
    if drawing.pitch >= _ROOM_FOR_KM:
        drawing.make(with_km=True)
        if not drawing.crowded_out:
            return drawing.picture
        drawing = _Drawing(scheme, strip, window, here, lit)
    drawing.make(with_km=False)
    return drawing.picture


def bands_height(strip: Strip) -> float:
    return BAND * (len(strip.bands) + len({each.kind for each in strip.bands} - {"rbc"}))


def _way(rightwards: bool) -> int:
    return 1 if rightwards else -1


class _Drawing:
    def __init__(
        self,
        scheme: Scheme,
        number: int,
        window: Window,
        selected: Mark | None,
        lit: LitRoute | None,
    ) -> None:
        self.number, self.lit, strip = number, lit, scheme.strips[number]
        self.chart = CHART if lit and lit.speeds else 0
        self.strip, self.window, self.selected = strip, window, selected
        self.scheme = scheme
        found = reaches_of(scheme, selected) if selected else []
        self.reaches = [reach for reach in found if reach.ends][:MOST_REACHES]
        self.open_lane = scheme.seat(selected).lane if selected else len(strip.lanes)
        self.gap = _REACH * len(self.reaches)
        fixed = AXIS + bands_height(strip) + self.gap + self.chart + 8
        spread = (window.height - fixed) / len(strip.lanes)
        self.pitch = max(strip.pitch, min(WIDEST_PITCH, spread))
        spare = max(0.0, spread - self.pitch) * len(strip.lanes)
        self.top = AXIS + BAND * sum(band.kind == "rbc" for band in strip.bands) + spare / 2
        self.bottom = self.top + self.pitch * len(strip.lanes) + self.gap + spare / 2
        self.picture = Picture(window, fixed + self.pitch * len(strip.lanes) + spare)
        self.crowded_out = False

    def make(self, with_km: bool) -> None:
        """What matters most gets its label first."""
        draw_axis(self.picture, self.strip)
        self._bands()
        lanes = [(lane, self._y(number)) for number, lane in enumerate(self.strip.lanes)]
        for lane, y in lanes:
            self._rails(lane, y)
        if self.lit:
            draw_lit(self.picture, self.scheme, self.number, self.lit, self._y)
        joins = self.strip.joins.between(self.window.start, self.window.end)
        self.turnouts = turnouts(self.picture, joins, self._y)
        drawn = [each for lane, y in lanes for each in self._built_in(lane, y)]
        drawn += [each for lane, y in lanes for each in self._symbols(lane, y)]
        self._reaches()
        self._spans(lanes, marked=True)
        self._names(drawn, with_km)
        for lane, y in lanes:
            self._borders(lane, y)
        draw_joins(self.picture, joins, self._y)
        self._spans(lanes, marked=False)

    def _spans(self, lanes: list[tuple[Lane, float]], marked: bool) -> None:
        """A track or a zone bears the sign of its change or finding in its label."""
        for lane, y in lanes:
            for row, inks in ((lane.tracks, [Ink.QUIET]), (lane.zones, [Ink.VIOLET, Ink.QUIET])):
                for span in self._seen(row.between(self.window.start, self.window.end)):
                    if bool(span.change or span.severity) == marked:
                        self._along(span, lane, y, inks[span.tone], marked)

    def _y(self, lane: int) -> float:
        return self.top + self.pitch * (lane + 0.5) + self.gap * (lane > self.open_lane)

    def _room(self, y: float) -> Box:
        half = self.pitch / 2
        return Box(0, y - half, self.window.width, y + half)

    def _seen(self, spans: list[Span]) -> list[Span]:
        return [span for span in spans if span.high >= self.window.start]

    def _urgency(self, drawn: _Drawn) -> tuple[bool, bool, bool]:
        look = drawn.mark.look
        return drawn.mark is not self.selected, not (look.change or look.severity), look.built_in

    def _bands(self) -> None:
        y = self.bottom + self.chart
        if self.lit and self.chart:
            draw_speeds(self.picture, self.scheme, self.number, self.lit, self.bottom)
        for kind, bands in groupby(self.strip.bands, key=lambda band: band.kind):
            if kind == "rbc":
                for row, band in enumerate(bands):
                    draw_band(self.picture, band, AXIS + BAND * row)
                continue
            title = Label(0, 0, str(BAND_TITLES[kind]), SMALL, Ink.QUIET, backed=True)
            self.picture.write(title, [(4, y + 4)])
            for band in bands:
                draw_band(self.picture, band, y := y + BAND)
            y += BAND

    def _rails(self, lane: Lane, y: float) -> None:
        picture, window = self.picture, self.window
        for span in self._seen(lane.zones.between(window.start, window.end)):
            left, right = window.clipped(span.low), window.clipped(span.high)
            plain = (Ink.QUIET, Ink.GRID) if span.tone else (Ink.VIOLET, Ink.VIOLET_WASH)
            box = Box(left, y - 8, max(right, left + 2), y + 8)
            picture.ground.append(rectangle(box, *change_inks(span.change, *plain), not span.tone))
        drawn = -100.0
        for span in lane.tracks.between(window.start, window.end):
            left, right = rail_ends(lane, span.low, span.high, window)
            if right - drawn >= 3 or span.change:
                ink = change_inks(span.change, Ink.BLACK, Ink.PAPER)[0]
                picture.lines.append(level(left, right, y, ink, 1.6))
                picture.take(Box(left, y - 1, right, y + 1))
                picture.rails.append((Box(left, y - 14, right, y + 14), span.track))
                drawn = right

    def _built_in(self, lane: Lane, y: float) -> Iterator[_Drawn]:
        """Never stacked or counted, since the rails lead to them. Balise groups lie on top."""
        latest: dict[Symbol, float] = {}
        for mark in lane.marks.between(self.window.start, self.window.end):
            look, x = mark.look, self.window.x(mark.position)
            if not look.built_in:
                continue
            plain = not (look.change or look.severity or mark is self.selected)
            if plain and x - latest.get(look.symbol, -_APART) < _APART:
                self._missed(mark)
                continue
            latest[look.symbol] = x
            away = -look.below if look.symbol is Symbol.POINTS else 1
            yield replace(self._symbol(mark, y, y), sides=(away, -away), hemmed=True)

    def _missed(self, mark: Mark) -> None:
        lane, at = self.scheme.lane(self.scheme.seat(mark)), mark.position
        stuck = mark.look.built_in and lane.marks.count(at - ONE_PLACE, at + ONE_PLACE) > 1
        self.picture.unlabelled.append(Unlabelled(at, mark, stuck))

    def _symbols(self, lane: Lane, y: float) -> Iterator[_Drawn]:
        """A signal stands to the left of the track, as its trains see it."""
        rows: dict[int, list[Mark]] = {0: [], -1: [], 1: []}
        for mark in lane.marks.between(self.window.start, self.window.end):
            if not mark.look.built_in:
                rows[(-1 if mark.look.rising else 1) * mark.look.beside].append(mark)
        beside = _BESIDE
        for side, marks in rows.items():
            stack = (0.0, 14.0 * side) if side else _STACK
            for bunch in bunches(marks, self.window, len(stack), self.pitch >= _ROOMY):
                members, middle = marks[bunch.first : bunch.last], y + side * beside
                if not (side or bunch.crowd) and len(members) > 1:
                    beside = _BESIDE_STACKS
                if bunch.crowd:
                    self._crowd(bunch, members, middle)
                    continue
                for mark, shift in zip(members, stack, strict=False):
                    drawn = self._symbol(mark, middle + shift, y)
                    yield replace(drawn, hemmed=len(members) == len(stack) and not shift)

    def _symbol(self, mark: Mark, y: float, rail: float) -> _Drawn:
        picture, x = self.picture, self.window.x(mark.position)
        left, right = symbols.reach_of(mark.look)
        box = Box(x + left, y - HALF, x + right, y + HALF)
        if y != rail:
            picture.lines.append(upright(x, rail, y, Ink.QUIET))
            picture.take(box.grown(_CLEAR, 0))
        if mark.look.built_in:
            facing = (mark.look.rising, not mark.look.rising)
            ways = (self.turnouts.get((mark.position, y, each)) for each in facing)
            ink = change_inks(mark.look.change, Ink.BLACK, Ink.PAPER)[0]
            picture.front += track_symbol(mark.look, x, y, ink, *ways)
        else:
            picture.front += symbols.symbol(mark.look, x, y)
        self._spot(box, [mark])
        away = _way(y > rail)
        room = self._room(rail).grown(0, 14 * (y != rail))
        return _Drawn(mark, box, room, (away, -away))

    def _crowd(self, bunch: Bunch, members: list[Mark], y: float) -> None:
        picture = self.picture
        picture.front += symbols.crowd(len(members), bunch.left, y)
        right = bunch.left + symbols.crowd_width(len(members))
        picture.front += symbols.badges(bunch.severity, bunch.change, right, y)
        self._spot(Box(bunch.left, y - HALF, bunch.right, y + HALF), members)
        stuck = members[-1].position - members[0].position <= ONE_PLACE
        picture.unlabelled += [Unlabelled(m.position, m, stuck) for m in members]

    def _spot(self, box: Box, marks: list[Mark]) -> None:
        picture, first = self.picture, marks[0]
        picture.take(box)
        titles = [title(mark) for mark in marks[:_TITLES]] + ["…"] * (len(marks) > _TITLES)
        spot = ClickSpot(box, "\n".join(titles), first.key, first.position, marks[-1].position)
        picture.spots.append(spot._replace(crowd=len(marks) > 1))
        if self.lit and any(mark.item is each for each in self.lit.barriers for mark in marks):
            picture.ground.append(barrier_frame(box))
        if self.selected in marks:
            picture.ground.append(rectangle(box.grown(3, 2), Ink.BLUE, Ink.BLUE_WASH))
            picture.selected_y = box.top

    def _names(self, drawn: list[_Drawn], with_km: bool) -> None:
        """A signal's label names its groups too, unless one is selected."""
        free = {each.mark for each in drawn} - {self.selected}
        groups = {
            each.mark: [group for group in groups_with(self.scheme, each.mark) if group in free]
            for each in drawn
            if each.mark.look.beside
        }
        shared = {group for found in groups.values() for group in found}
        for each in sorted(drawn, key=self._urgency):
            own = groups.get(each.mark, [])
            if each.mark not in shared and not self._name(each, own, with_km):
                for mark in (each.mark, *own):
                    self._missed(mark)

    def _name(self, drawn: _Drawn, groups: list[Mark], with_km: bool) -> bool:
        mark, chosen = drawn.mark, drawn.mark is self.selected
        ink = change_inks(mark.look.change, Ink.BLUE if chosen else Ink.BLACK, Ink.PAPER)[0]
        look = mark.look
        text = signed(mark.text, look.severity, look.change) if look.built_in else mark.text
        bold = chosen or text != mark.text
        lines = [
            Label(
                0,
                0,
                shared_label(mark, groups) if groups else text,
                ink=ink,
                bold=bold,
                backed=True,
            )
        ]
        if with_km:
            lines.append(Label(0, 0, str(mark.km), SMALL, Ink.QUIET, backed=True))
        x = self.window.x(mark.position)
        if not 4 <= x <= self.window.width - 4:
            return True
        box = self.picture.attach(lines, x, drawn.box, drawn.room, drawn.sides)
        if not box and look.built_in and with_km:
            box = self.picture.attach(lines[:1], x, drawn.box, drawn.room, drawn.sides)
        if not box and drawn.hemmed:
            box = self._aside(lines[0], drawn.box)
        if box:
            at = mark.position
            self.picture.spots.append(ClickSpot(box, title(mark), mark.key, at, at))
        else:
            self.crowded_out |= not look.built_in
        return box is not None

    def _aside(self, label: Label, symbol: Box) -> Box | None:
        lefts = (symbol.right + 16, symbol.left - 16 - label.width)
        tops = (symbol.top + 1, symbol.top - 6, symbol.bottom - 5)
        return self.picture.write(label, [(left, top) for top in tops for left in lefts])

    def _borders(self, lane: Lane, y: float) -> None:
        room, drawn = self._room(y), -100.0
        for span in lane.borders.between(self.window.start, self.window.end):
            x, label = self.window.x(span.low), span_label(span, SMALL, Ink.VIOLET)
            if x - drawn < 1:
                self.picture.missed(span, label.text)
                continue
            drawn = x
            line = ((x, room.top + 2), (x, room.bottom - 2))
            self.picture.lines.append(Path(line, Ink.VIOLET, weight=1.4, dashed=True))
            lefts = (x - label.width / 2, x + 4, x - label.width - 4)
            steps = range(0, int(self.pitch / 2) - 18, 12)
            tops = [top for n in steps for top in (room.top + 2 + n, room.bottom - 12 - n)]
            if not self.picture.write(label, ((left, top) for top in tops for left in lefts)):
                self.picture.missed(span, label.text)

    def _along(self, span: Span, lane: Lane, y: float, ink: Ink, marked: bool) -> None:
        """Names a track or a zone, wherever along it there is room."""
        label = span_label(span, SMALL, ink)
        left, right = rail_ends(lane, span.low, span.high, self.window)
        low, high = max(left, 2), min(right, self.window.width - 2)
        spare = high - low - label.width
        if spare >= 0:
            lefts = [low + shift for shift in range(0, int(spare) + 1, 12)]
        else:
            lefts = [(low + high - label.width) / 2, low, high - label.width]
        room = self._room(y)
        shifts = (3, 9, -13, -19, 23, 37, -33, -47)
        rows = [y + shift for shift in shifts if room.top <= y + shift <= room.bottom - SMALL]
        near = (span.high - span.low) / self.window.scale > 4 or self.window.scale < 8000
        places = ((left, top) for top in rows for left in lefts) if near or marked else ()
        if not self.picture.write(label, places):
            self.picture.missed(span, label.text)

    def _reaches(self) -> None:
        """One row each, in a gap below the selected group's lane."""
        if self.reaches:
            rail = self._y(self.open_lane)
            for row, reach in enumerate(self.reaches, 1):
                self._reach(reach, rail, rail + self.pitch / 2 + _REACH * row - 5)

    def _reach(self, reach: Reach, rail: float, y: float) -> None:
        picture, window = self.picture, self.window
        start, end = (window.clipped(position) for position in reach.ends or ())
        if max(start, end) < 0 or min(start, end) > window.width:
            return
        picture.lines.append(upright(start, rail, y, Ink.BLUE_WASH))
        picture.lines.append(upright(end, rail, y + 3, Ink.BLUE, dashed=True))
        picture.lines.append(level(start, end, y, Ink.BLUE, 1.6))
        if start != end:
            back = end + (7 if end < start else -7)
            picture.lines.append(Path(((end, y), (back, y - 3), (back, y + 3)), None, Ink.BLUE))
        label = Label(0, 0, str(reach.text), ink=Ink.BLUE, backed=True)
        if label.width > window.width - 8:
            kept = wrapped(label.text, label.font, label.size, window.width - 30)[0]
            label = replace(label, text=f"{kept}…")
        left = min(max(min(start, end) + 4, 3), window.width - label.width - 3)
        picture.write(label, [(left, y - 14)])
