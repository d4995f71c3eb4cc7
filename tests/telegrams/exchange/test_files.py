"""Files as people save them, and the limits."""

import datetime
import io
import zipfile
from decimal import Decimal

import pytest
from openpyxl.styles import Font

from telegrams.exchange import limits
from telegrams.messages import Refusal
from tests.plans import hillared, plan_of
from tests.spreadsheets import book_of, faults, imported, notes, places, refused, saved

HEADINGS = ["Grupp-ID", "Spår", "Kilometertal", "Riktning", "Balisavstånd (m)"]
CLEAN = ",".join(HEADINGS) + "\n1,Öst,1314+005,stigande,2.5\n2,Öst,1315+000,fallande,3\n"
SWEDISH = CLEAN.replace(",", ";").replace("2.5", "2,5")


def groups(content, **options):
    found = imported(content, **options).plan.etcs_groups
    return [(g.nid_bg, g.track, str(g.km), g.direction, g.spacing) for g in found]


EXPECTED = [(1, "Öst", "1314+005", "rising", Decimal("2.5")), (2, "Öst", "1315+000", "falling", 3)]


@pytest.fixture
def book():
    return book_of(
        HEADINGS, [1, "Öst", "1314+005", "stigande", 2.5], [2, "Öst", "1315+000", "fallande", 3]
    )


def repacked(content, old, new, part="xl/worksheets/sheet1.xml"):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            data = source.read(name)
            target.writestr(name, data.replace(old, new, 1) if name == part else data)
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        SWEDISH.replace("\n", "\r\n").encode("cp1252"),
        SWEDISH.replace(";", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r").encode("utf-16-be"),
        "sep=;\n" + SWEDISH,
        "Baliser, etapp 2;;;;\n\n" + SWEDISH.replace("\n", "\n;;;;\n"),
        SWEDISH.replace(";", " ;\xa0").replace("+", " + ").replace("2,5", "2,5 m"),
        CLEAN.replace("Öst", ' "Öst" ').replace("Ö", "O\u0308"),
        CLEAN + CLEAN,
    ],
)
def test_a_csv_as_people_save_it(content):
    assert groups(content) == EXPECTED


@pytest.mark.parametrize("encoding", ["cp850", "mac-roman"])
def test_another_code_page_must_be_named(encoding):
    with pytest.raises(Refusal, match=r"Line 1 reads .* name its encoding"):
        imported(CLEAN.encode(encoding))
    assert groups(CLEAN.encode(encoding), encoding=encoding) == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("2.5", "2,5"), "row 2: The row has 6 fields"),
        (CLEAN.replace("2.5", '"2,500"'), "can be read in two ways"),
        (CLEAN.replace("2.5", "2.5 km"), "is not a number"),
        (CLEAN.replace("Öst", "02-jan"), "what Excel leaves"),
        (CLEAN.replace("Öst", "#REFERENS!"), "shows the error"),
        (CLEAN.replace("1,Öst", '1,"Öst'), "Row 2: a quotation mark is not closed"),
        (CLEAN.encode().decode("cp1252"), "encoding is wrong"),
        (CLEAN.encode() + b"\xe5", "Line 4 is not valid UTF-8"),
        ("3,Öst,1+000,stigande,3\n" + CLEAN, "row 1: This looks like data"),
        (",".join(HEADINGS), "rows below it"),
        (" \n", "The file is empty"),
        (b"PK\x03\x04 and no more", "not an Excel workbook"),
    ],
)
def test_damage_is_named_with_its_cause(content, cause):
    assert cause in faults(content)


def test_merged_hidden_and_formatted_cells_are_read_as_they_are_meant(book):
    sheet = book.active
    sheet.merge_cells("B2:B3")
    sheet.row_dimensions[3].hidden = True
    sheet["C2"], sheet["C2"].number_format = 1314005, r"0\+000"
    assert groups(saved(book)) == EXPECTED
    assert "hidden rows were read like the others: 3." in notes(imported(saved(book)))


def test_cells_that_cannot_be_trusted_are_named(book):
    sheet = book.active
    sheet["A2"].font = Font(strike=True)
    sheet["B2"] = datetime.date(2027, 1, 2)
    sheet["E2"].number_format = "0%"
    sheet["B3"] = 1.1
    sheet.merge_cells("D3:E3")
    sheet["G1"], sheet["G2"] = "Anmärkning", "=1/0"
    cells = [(row, column[0]) for _, row, column in places(refused(saved(book)))]
    assert cells == [(2, "A"), (2, "B"), (2, "E"), (3, "B"), (3, "E")]


def test_a_formula_counts_only_with_a_result_that_was_calculated(book):
    book.active["E3"] = "=1+2"
    assert "no saved result" in faults(saved(book))
    assert "no saved result" in faults(repacked(saved(book), b"<v />", b"<v>0</v>"))
    book.calculation.fullCalcOnLoad = False
    assert "no saved result" in faults(saved(book))
    assert groups(repacked(saved(book), b"<v />", b"<v>3</v>")) == EXPECTED


@pytest.mark.parametrize(
    ("number", "shape", "pattern"),
    [(101000000000, "General", "101000000000"), (101, "0" * 12, "000000000101"), (101, "0", None)],
)
def test_an_input_pattern_is_recovered_from_a_number_only_when_certain(number, shape, pattern):
    book = book_of(["Grupp", "Besked", "Ingångar"], ["HS Hil 21", "Stopp", number])
    book.active["C2"].number_format = shape
    base = plan_of(hillared())
    if pattern:
        assert imported(saved(book), base).plan.atc_groups[1].rows[0].inputs == pattern
    else:
        assert "zeros or dots may be lost" in str(refused(saved(book), base))


def test_one_of_two_lists_must_be_chosen(book):
    book.copy_worksheet(book.active)["A2"] = 9
    assert refused(saved(book)).survey.sheets == ("Sheet", "Sheet Copy")
    assert groups(saved(book), sheet="Sheet Copy")[0][0] == 9


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "entities"),
        (b"<sheetData>", b"<a>" * 70 + b"</a>" * 70 + b"<sheetData>", "nested more than 64"),
        (b"<sheetData>", b"<sheetData>" + b"<row></row>" * 500_001, "more than 500000 rows"),
        (b'r="E3"', b'r="XFD3"', "more than 200 columns"),
        (b"</sheetData>", b"", "damaged"),
    ],
    ids=["entity", "nesting", "rows", "columns", "damage"],
)
def test_the_limits_of_a_workbook(book, old, new, cause):
    with pytest.raises(Refusal, match=cause):
        imported(repacked(saved(book), old, new))


@pytest.mark.parametrize("limit", ["LARGEST_FILE", "LARGEST_UNPACKED", "MOST_PARTS", "MOST_CELLS"])
def test_the_limits_of_size(book, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(Refusal, match=r"(larger|more) than"):
        imported(saved(book))


@pytest.mark.parametrize("text", ["a\n" * 500_002, "a," * 201], ids=["rows", "columns"])
def test_the_limits_of_a_csv(text):
    with pytest.raises(Refusal, match="A table has more than"):
        imported(text)
