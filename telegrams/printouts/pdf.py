"""Documents as PDF. The same documents in the same language always give the same bytes."""

import io
from collections.abc import Sequence

from reportlab.pdfgen.canvas import Canvas

from telegrams.printouts.document import Document
from telegrams.printouts.pages import Page, paginate

_INKS = {None: (0.0, 0.0, 0.0), "removed": (0.66, 0.13, 0.1), "added": (0.09, 0.42, 0.2)}


def pdf(documents: Sequence[Document]) -> bytes:
    """Each document starts a page, counts its own pages and has a bookmark."""
    buffer = io.BytesIO()
    canvas = Canvas(buffer, invariant=True, pageCompression=True)
    only = documents[0]
    canvas.setTitle(str(only.title) if len(documents) == 1 else only.title_block.facility)
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setCreator("Balisverk")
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
