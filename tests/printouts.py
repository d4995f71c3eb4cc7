"""Reading printouts in tests."""

import io

from pypdf import PdfReader

from telegrams.printouts.document import Table, Values
from telegrams.printouts.pdf import pdf


def page_texts(content):
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]


def pages_of(*documents):
    return page_texts(pdf(documents))


def rows_of(block):
    return [[str(cell.text) for cell in row] for row in block.cells]


def tables_of(document):
    return [block for block in document.blocks if isinstance(block, Table)]


def labelled(blocks):
    """The labelled values in order. A table with a caption stands as its caption and rows."""
    found = []
    for block in blocks:
        if isinstance(block, Values):
            found += map(tuple, rows_of(block))
        elif isinstance(block, Table):
            found.append((str(block.caption), rows_of(block)))
    return found
