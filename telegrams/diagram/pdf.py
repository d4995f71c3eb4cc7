"""The line plan as A3 PDF. The same plan in the same language always gives the same bytes."""

import io

from reportlab.lib.colors import HexColor
from reportlab.pdfgen.canvas import Canvas

from telegrams.diagram.scheme import Scheme
from telegrams.diagram.shapes import Disc, Ink, Label, Path, Shape, rectangle
from telegrams.diagram.sheets import EDGE, PAPER, POINTS, TITLE, Frame, LineStretch, sheets
from telegrams.printouts.document import TitleBlock
from telegrams.printouts.lettering import LetteredCanvas, lettered

_COLOURS = {ink: HexColor(ink.value) for ink in Ink}


def pdf(scheme: Scheme, block: TitleBlock, only: LineStretch | None = None) -> bytes:
    buffer = io.BytesIO()
    canvas = LetteredCanvas(buffer, PAPER)
    canvas.setTitle(f"{TITLE}: {block.facility}")
    for sheet in sheets(scheme, block, only):
        for frame in sheet.frames:
            _frame(canvas, frame)
        canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def _frame(canvas: Canvas, frame: Frame) -> None:
    """Inside it, y is the negative of the drawing's."""
    left, top, right, bottom = frame.box
    canvas.saveState()
    canvas.translate(POINTS * (EDGE + left), PAPER[1] - POINTS * (EDGE + top))
    canvas.scale(POINTS, POINTS)
    edge = canvas.beginPath()
    edge.rect(0, 0, right - left, top - bottom)
    canvas.clipPath(edge, stroke=0)
    for shape in frame.shapes:
        _draw(canvas, shape)
    canvas.restoreState()


def _draw(canvas: Canvas, shape: Shape) -> None:
    match shape:
        case Path():
            _pens(canvas, shape.stroke, shape.fill, shape.weight, shape.dashed)
            path = canvas.beginPath()
            for number, (x, y) in enumerate(shape.points):
                (path.lineTo if number else path.moveTo)(x, -y)
            if shape.fill:
                path.close()
            canvas.drawPath(path, stroke=int(bool(shape.stroke)), fill=int(bool(shape.fill)))
        case Disc():
            _pens(canvas, shape.stroke, shape.fill, 1, dashed=False)
            canvas.circle(shape.x, -shape.y, shape.radius, fill=1)
        case Label():
            if shape.backed:
                _draw(canvas, rectangle(shape.box, None, Ink.PAPER))
            canvas.setFillColor(_COLOURS[shape.ink])
            canvas.setFont(shape.font, shape.size)
            canvas.drawString(shape.x, -shape.baseline, lettered(shape.text)[0])


def _pens(
    canvas: Canvas, stroke: Ink | None, fill: Ink | None, weight: float, dashed: bool
) -> None:
    if stroke:
        canvas.setStrokeColor(_COLOURS[stroke])
        canvas.setLineWidth(weight)
        canvas.setDash([4, 3] if dashed else [])
    if fill:
        canvas.setFillColor(_COLOURS[fill])
