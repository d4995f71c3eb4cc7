"""Files for the tests of import and export."""

import io

import openpyxl
import pytest

from telegrams.exchange.formats import format_of
from telegrams.exchange.transfer import BadFile, Options
from telegrams.messages import Refusal


def written(plan, extension):
    return format_of(f"a{extension}").write(plan)


def imported(content, base=None, **options):
    """Text is a CSV file."""
    content = content.encode() if isinstance(content, str) else content
    name = "a.xlsx" if content.startswith(b"PK") else "a.csv"
    return format_of(name).read(content, Options(**options), base)


def refused(content, base=None, **options):
    with pytest.raises(BadFile) as caught:
        imported(content, base, **options)
    return caught.value


def faults(content, base=None, **options):
    """What is said of a file that is refused, or of the groups that are left out of it."""
    try:
        return "\n".join(map(str, imported(content, base, **options).left_out))
    except Refusal as refusal:
        return str(refusal)


def places(bad):
    return [(each.sheet, each.row, each.column) for each in bad.problems]


def notes(result):
    return "\n".join(map(str, result.notes))


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def cell(sheet, heading, row):
    return sheet.cell(row, [each.value for each in sheet[1]].index(heading) + 1)
