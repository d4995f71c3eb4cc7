"""The km axis, its konnektioner, and the bands that run along it."""

from collections.abc import Iterator
from itertools import zip_longest

from telegrams.diagram.picture import Picture, span_label
from telegrams.diagram.shapes import SMALL, Box, Ink, Label, level, rectangle, upright
from telegrams.diagram.strips import Band, Strip
from telegrams.diagram.symbols import break_sign
from telegrams.diagram.window import Window
from telegrams.messages import Message, msg
from telegrams.plan.km import KILOMETRE, Chainage, Km

AXIS = 38.0
BAND = 17.0
BAND_TITLES: dict[str, Message] = {
    "speeds": msg("Line speed, km/h"),
    "gradients": msg("Gradient, ‰ uphill towards rising km"),
}

_STEPS = [factor * 10**power for power in range(3, 12) for factor in (1, 2, 5)]
_BETWEEN_TICKS = 56
_RULE = 19.0
_TONES = {
    "rbc": (Ink.BLUE_WASH, Ink.VIOLET_WASH),
    "speeds": (Ink.WASH, Ink.GRID),
    "gradients": (Ink.WASH, Ink.AMBER_WASH, Ink.BLUE_WASH),
}


def draw_axis(picture: Picture, strip: Strip) -> None:
    window, axis = picture.window, picture.axis
    axis.append(rectangle(Box(0, 0, window.width, AXIS - 2), None, Ink.PAPER))
    axis.append(level(0, window.width, _RULE, Ink.QUIET))
    even = len(strip.axes) == 1 and not strip.schematic
    ticks = _ticks(strip.axes[0].chainage, window) if even else _uneven_ticks(strip, window)
    for position, address in ticks:
        x = window.x(position)
        label = Label(0, 0, str(address), SMALL, Ink.QUIET if address.mm else Ink.BLACK)
        if picture.write(label, [(x - label.width / 2, 3)], axis) or even:
            picture.ground.append(upright(x, _RULE, picture.height, Ink.GRID))
            axis.append(upright(x, _RULE - 4, _RULE, Ink.QUIET))
    breaks = strip.breaks.between(window.start, window.end)
    for x in (window.x(span.low) for span in breaks):
        picture.take(Box(x - 3.5, _RULE, x + 3.5, AXIS))
    for span in breaks:
        x, label = window.x(span.low), span_label(span, SMALL, Ink.AMBER)
        axis.append(break_sign(x, _RULE + 2, label.ink))
        picture.ground.append(upright(x, _RULE, picture.height, Ink.RULE, dashed=True))
        places = [(x - label.width - 6, _RULE + 4), (x + 6, _RULE + 4)]
        if not picture.write(label, places, axis):
            picture.missed(span, label.text)
    if len(strip.axes) > 1:
        _name_lines(picture, strip)
    picture.take(Box(0, 0, window.width, AXIS - 2))


def _name_lines(picture: Picture, strip: Strip) -> None:
    window = picture.window
    for each in strip.axes:
        if each.high > window.start and each.low < window.end:
            x = window.clipped(each.low)
            picture.axis.append(upright(x, _RULE, AXIS - 2, Ink.BLACK))
            label = Label(0, 0, str(msg("km of {line}", line=each.line)), SMALL, Ink.QUIET)
            last = int(min(window.x(each.high), window.width) - label.width)
            lefts = range(int(max(x, 0)) + 4, last, 20)
            picture.write(label, ((left, _RULE + 4) for left in lefts), picture.axis)


def draw_band(picture: Picture, band: Band, top: float) -> None:
    """Pieces too short to be seen are grey. The last before a gap may be labelled in the gap."""
    window, tones = picture.window, _TONES[band.kind]
    drawn = -100.0
    spans = band.pieces.between(window.start, window.end)
    for span, following in zip_longest(spans, spans[1:]):
        left, right = window.clipped(span.low), window.clipped(span.high)
        label = Label(0, 0, str(span.text), SMALL)
        if right - drawn >= 2:
            fill = tones[span.tone % len(tones)] if right - left >= 2 else Ink.RULE
            box = Box(min(left, right - 2), top, right, top + BAND - 2)
            picture.lines.append(rectangle(box, Ink.RULE, fill))
            drawn = right
        left, right = max(left, 0), min(right, window.width)
        wide = right - left > 8 and right - left >= label.width + 4
        places = [((left + right - label.width) / 2, top + 2.5)] if wide else []
        alone = following is None or window.x(following.low) > right + label.width + 12
        if alone and span.high < window.end:
            places.append((right + 4, top + 2.5))
        if not (places and picture.write(label, places)):
            picture.missed(span, f"{BAND_TITLES.get(band.kind, 'RBC')}: {label.text}")


def _uneven_ticks(strip: Strip, window: Window) -> list[tuple[int, Km]]:
    """The roundest address in each equal share of the drawing, and the roundest of them first."""
    share = _BETWEEN_TICKS * window.scale
    found = []
    for number in range(int(window.start // share), int(window.end // share) + 1):
        axis = strip.axis_at((number + 0.5) * share)
        ends = max(number * share, axis.low), min((number + 1) * share, axis.high)
        low, high = sorted(max(axis.placement.back(end), 0) for end in ends)
        if ends[0] > ends[1]:
            continue
        first, last = axis.chainage.address(low), axis.chainage.address(high)
        for step in reversed(_STEPS):
            km = last.km - last.km % max(1, step // KILOMETRE)
            address = Km(km, last.mm - last.mm % step if step < KILOMETRE else 0)
            if address >= first:
                found.append((-step, axis.placement.at(axis.chainage.position(address)), address))
                break
    return [(position, address) for _, position, address in sorted(set(found))]


def _ticks(chainage: Chainage, window: Window) -> Iterator[tuple[int, Km]]:
    if window.end < 0:
        return
    step = next((each for each in _STEPS if each >= _BETWEEN_TICKS * window.scale), _STEPS[-1])
    first, last = (chainage.address(max(0, int(at))) for at in (window.start, window.end))
    every = max(1, step // KILOMETRE)
    for km in range(first.km - first.km % every, last.km + 1, every):
        low = first.mm - first.mm % step if km == first.km else 0
        high = last.mm + 1 if km == last.km else chainage.length(km)
        for mm in range(low, high, step) if step < KILOMETRE else (0,):
            if (position := chainage.position(Km(km, mm))) >= window.start:
                yield position, Km(km, mm)
