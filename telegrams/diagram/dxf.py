"""The sheets of the line plan as DXF, side by side in model space and in millimetres of paper."""

import io

from ezdxf import colors, units
from ezdxf.filemanagement import new
from ezdxf.gfxattribs import GfxAttribs
from ezdxf.layouts.layout import Modelspace

from telegrams.diagram.scheme import Scheme
from telegrams.diagram.shapes import Box, Disc, Ink, Label, Path, Point, Shape, rectangle
from telegrams.diagram.sheets import EDGE, HEIGHT, PIXEL, WIDTH, Frame, LineStretch, sheets
from telegrams.printouts.document import TitleBlock

LAYERS = ("SHEET", "AREAS", "TRACKS", "SYMBOLS", "AXIS", "LABELS")

_BETWEEN_SHEETS = 440.0
_CAPITALS = 0.716
"""The height of Arial's capitals, by which DXF measures text, as a share of the font size."""
_WEIGHTS = {1.2: 30, 1.4: 35, 1.6: 50}
"""Hundredths of a millimetre."""


def dxf(scheme: Scheme, block: TitleBlock, only: LineStretch | None = None) -> bytes:
    document = new("R2010", units=units.MM)
    document.linetypes.add("DASHED", [1.8, 1.0, -0.8])
    document.styles.get("Standard").dxf.font = "arial.ttf"
    for name in LAYERS:
        document.layers.add(name)
    paper = Box(0, 0, WIDTH, HEIGHT).grown(EDGE, EDGE)
    for number, sheet in enumerate(sheets(scheme, block, only)):
        edge = Frame(Box(0, 0, WIDTH, HEIGHT), [rectangle(paper, Ink.BLACK, Ink.PAPER)])
        for frame in (edge, *sheet.frames):
            left, top = EDGE + frame.box.left, EDGE + HEIGHT - frame.box.top
            pen = _Pen(document.modelspace(), number * _BETWEEN_SHEETS + left * PIXEL, top * PIXEL)
            for layer, shapes in _layers(frame):
                for shape in shapes:
                    pen.draw(shape, layer)
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def _layers(frame: Frame) -> list[tuple[str, list[Shape]]]:
    if (picture := frame.picture) is None:
        return [("SHEET", list(frame.shapes))]
    labels: list[Shape] = [each for each in picture.front if isinstance(each, Label)]
    return [
        ("AREAS", picture.ground),
        ("TRACKS", [each for each in picture.lines if _is_rail(each)]),
        ("SYMBOLS", [each for each in picture.lines if not _is_rail(each)]),
        ("SYMBOLS", [each for each in picture.front if not isinstance(each, Label)]),
        ("AXIS", picture.axis),
        ("LABELS", labels),
    ]


def _is_rail(shape: Shape) -> bool:
    return isinstance(shape, Path) and shape.weight == 1.6


class _Pen:
    """White areas are left open, since the ground of a CAD screen is often black."""

    def __init__(self, space: Modelspace, left: float, top: float) -> None:
        self._space, self._left, self._top = space, left, top

    def draw(self, shape: Shape, layer: str) -> None:
        match shape:
            case Path():
                points = [self._at(point) for point in shape.points]
                if shape.fill not in (None, Ink.PAPER):
                    hatch = self._space.add_hatch(dxfattribs=_inked(layer, shape.fill))
                    hatch.set_solid_fill(color=7, rgb=_inked(layer, shape.fill).rgb)
                    hatch.paths.add_polyline_path(points)
                if shape.stroke:
                    pen = _inked(layer, shape.stroke)
                    pen.lineweight = _WEIGHTS.get(shape.weight, 25)
                    pen.linetype = "DASHED" if shape.dashed else "BYLAYER"
                    self._space.add_lwpolyline(points, close=bool(shape.fill), dxfattribs=pen)
            case Disc():
                middle, pen = self._at((shape.x, shape.y)), _inked(layer, shape.stroke)
                self._space.add_circle(middle, shape.radius * PIXEL, dxfattribs=pen)
            case Label():
                height, pen = shape.size * PIXEL * _CAPITALS, _inked(layer, shape.ink)
                text = self._space.add_text(_literal(shape.text), height=height, dxfattribs=pen)
                text.set_placement(self._at((shape.x, shape.baseline)))

    def _at(self, point: Point) -> Point:
        return round(self._left + point[0] * PIXEL, 3), round(self._top - point[1] * PIXEL, 3)


def _inked(layer: str, ink: Ink | None) -> GfxAttribs:
    if ink in (None, Ink.BLACK, Ink.PAPER):
        return GfxAttribs(layer=layer)
    return GfxAttribs(layer=layer, rgb=colors.RGB.from_hex(str(ink)))


def _literal(text: str) -> str:
    """A name must not be read as a control code of DXF: %%d, ^J or \\U+00E5."""
    text = text.replace("%", "%%%") if "%%" in text else text
    return text.replace("^", "^ ").replace("\\U+", "\\U+005CU+")
