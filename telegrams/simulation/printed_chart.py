"""A run's chart as a figure of a printout. It is drawn from the same `Chart` as on the page."""

from collections.abc import Iterator

from telegrams.messages import Message, msg
from telegrams.printouts.document import Block, Figure, Label, Paragraph, Stroke
from telegrams.printouts.lettering import REGULAR, width
from telegrams.simulation.chart import CURVES, Chart, Points
from telegrams.simulation.run import Run

_AXIS, _LEGEND, _TEXT = 44, 20, 11
"""The room left of the plot and above it, and the size of letters, in the chart's pixels."""
_SAMPLE = 26

_INK, _RED = "#1b242c", "#a8211a"
_GRID = Stroke((), "#d5dbe1", 0.6)
_SPEED = Stroke((), "#5a9fdc", 4)
_SUPERVISED = Stroke((), _INK, 1.5, (7, 4))
_PERMITTED = Stroke((), "#566370", 1, fill="#e6eaee")
_ABOVE = Stroke((), _RED, 1.5, fill="#f3b3ad")
_CURVES = {
    "": Stroke((), _RED, 1.5, (2, 3)),
    "I": Stroke((), "#7a5200", 1.5, (2, 3)),
    "P": Stroke((), "#186a34", 1.5, (8, 3, 2, 3)),
    "EBI": Stroke((), _RED, 1.5),
}


def printed_chart(run: Run) -> Iterator[Block]:
    """The figure, and in words where the supervised speed is too high."""
    chart = Chart(run, fitted=True)
    parts = (*_legend(chart), *_plot(chart), *_axes(chart), *_groups(chart))
    yield Figure(
        (-_AXIS, -_LEGEND, chart.width + _AXIS, chart.height + _LEGEND),
        tuple(each for each in parts if isinstance(each, Stroke)),
        tuple(each for each in parts if isinstance(each, Label)),
    )
    yield from (Paragraph(each.text) for each in chart.overspeeds)


def _legend(chart: Chart) -> Iterator[Stroke | Label]:
    named: list[tuple[Stroke, Message]] = [
        (_SPEED, msg("Speed")),
        (_SUPERVISED, msg("Supervised")),
        (_PERMITTED, msg("Permitted")),
        *([(_ABOVE, msg("Supervised above permitted"))] if chart.overspeeds else []),
        *((_CURVES[kind], CURVES[kind]) for kind in chart.curve_kinds),
    ]
    x, y = 0.0, -_LEGEND / 2
    for pen, title in named:
        end = x + _SAMPLE
        box = ((x, y - 4), (end, y - 4), (end, y + 4), (x, y + 4))
        yield pen.through(box if pen.fill else ((x, y), (end, y)))
        yield Label(end + 4, y + 4, title, _TEXT - 1)
        x = end + 14 + width(str(title), REGULAR, _TEXT - 1)


def _plot(chart: Chart) -> Iterator[Stroke]:
    yield from map(_PERMITTED.through, chart.permitted())
    for y, _ in chart.speed_ticks():
        yield _GRID.through(((chart.left, y), (chart.right, y)))
    for x, _ in chart.distance_ticks():
        yield _GRID.through(((x, chart.top), (x, chart.floor)))
    yield from (_ABOVE.through(points) for _, points in chart.above())
    yield _SPEED.through(chart.speed())
    yield _SUPERVISED.through(chart.supervised())
    yield from (_CURVES[each.kind].through(each.points) for each in chart.curves())


def _axes(chart: Chart) -> Iterator[Stroke | Label]:
    yield Label(0, 13, "km/h", _TEXT, "end")
    yield Label(0, chart.floor + 30, "m", _TEXT, "end")
    for y, speed in chart.speed_ticks():
        yield Label(0, y + 4, str(speed), _TEXT, "end")
    for x, distance in chart.distance_ticks():
        yield Label(x, chart.floor + 30, str(distance), _TEXT, "middle")
    for band in chart.bands():
        left, right, top, foot = band.x, band.x + band.width, chart.floor, chart.floor + 17
        corners: Points = ((left, top), (right, top), (right, foot), (left, foot))
        yield Stroke(corners, "#566370", 0.8, fill="#ffffff")
        yield Label(left + 4, top + 13, band.fitting, _TEXT)


def _groups(chart: Chart) -> Iterator[Stroke | Label]:
    """Names that have no room are left out; the track file has them all."""
    top, named = chart.floor + 34, float("-inf")
    for group in chart.groups():
        x = group.x
        atc: Points = ((x, top), (x + 5, top + 10), (x - 5, top + 10))
        etcs: Points = ((x, top), (x + 5, top + 5), (x, top + 10), (x - 5, top + 5))
        fill = _INK if group.mark.facing else "#ffffff"
        yield Stroke(atc if group.mark.system == "ATC" else etcs, _INK, 0.8, fill=fill)
        if group.label_x - named >= _TEXT:
            named = group.label_x
            name = group.mark.group
            yield Stroke(((x, top + 10), (named, top + 19)), "#566370", 0.6)
            shown = name if len(name) <= 17 else name[:16] + "…"
            yield Label(named - 2, top + 25, shown, _TEXT, angle=45)
