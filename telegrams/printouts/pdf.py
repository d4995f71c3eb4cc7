"""Documents as PDF. The same documents in the same language always give the same bytes."""

import io
from collections.abc import Sequence

from reportlab.lib.colors import HexColor
from reportlab.pdfgen.canvas import Canvas

from telegrams.printouts.document import Document
from telegrams.printouts.lettering import REGULAR, LetteredCanvas
from telegrams.printouts.pages import Page, PlacedFigure, paginate

_INKS = {None: (0.0, 0.0, 0.0), "removed": (0.66, 0.13, 0.1), "added": (0.09, 0.42, 0.2)}
_ANCHORS = {"start": 0, "middle": 0.5, "end": 1}


def pdf(documents: Sequence[Document]) -> bytes:
    """Each document starts a page, counts its own pages and has a bookmark."""
    buffer = io.BytesIO()
    canvas = LetteredCanvas(buffer)
    only = documents[0]
    canvas.setTitle(str(only.title) if len(documents) == 1 else only.title_block.facility)
    canvas.setAuthor("")
    canvas.setSubject("")
    for number, document in enumerate(documents):
        for index, page in enumerate(paginate(document)):
            canvas.setPageSize(page.size)
            if index == 0:
                canvas.bookmarkPage(str(number))
                canvas.addOutlineEntry(str(document.title), str(number))
            _draw(canvas, page)
            canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def _draw(canvas: Canvas, page: Page) -> None:
    top = page.size[1]
    canvas.setFillGray(0.92)
    heavy = None
    for box in page.boxes:
        if box.heavy != heavy:
            heavy = box.heavy
            canvas.setLineWidth(0.9 if heavy else 0.4)
            canvas.setStrokeGray(0 if heavy else 0.55)
        canvas.rect(box.x, top - box.y, box.width, -box.height, fill=int(box.shaded))
    text = canvas.beginText()
    style = None
    for run in page.runs:
        if (run.font, run.size, run.change) != style:
            style = (run.font, run.size, run.change)
            text.setFont(run.font, run.size)
            text.setFillColorRGB(*_INKS[run.change])
        text.setTextOrigin(run.x, top - run.y)
        text.textLine(run.text)
    canvas.drawText(text)
    for each in page.figures:
        canvas.saveState()
        _draw_figure(canvas, each, top)
        canvas.restoreState()


def _draw_figure(canvas: Canvas, placed: PlacedFigure, top: float) -> None:
    figure = placed.figure
    left, upper, width, height = figure.frame
    canvas.translate(placed.x, top - placed.y)
    canvas.scale(placed.scale, placed.scale)
    frame = canvas.beginPath()
    frame.rect(0, 0, width, -height)
    canvas.clipPath(frame, stroke=0)
    canvas.translate(-left, upper)
    canvas.setLineJoin(1)
    for stroke in (each for each in figure.strokes if each.points):
        path = canvas.beginPath()
        for number, (x, y) in enumerate(stroke.points):
            (path.lineTo if number else path.moveTo)(x, -y)
        if stroke.fill:
            path.close()
            canvas.setFillColor(HexColor(stroke.fill))
        canvas.setStrokeColor(HexColor(stroke.colour))
        canvas.setLineWidth(stroke.width)
        canvas.setDash(list(stroke.dashes))
        canvas.drawPath(path, fill=int(bool(stroke.fill)))
    canvas.setFillGray(0)
    for label in figure.labels:
        canvas.saveState()
        canvas.translate(label.x, -label.y)
        canvas.rotate(-label.angle)
        canvas.setFont(REGULAR, label.size)
        text = str(label.text)
        canvas.drawString(-_ANCHORS[label.anchor] * canvas.stringWidth(text), 0, text)
        canvas.restoreState()
