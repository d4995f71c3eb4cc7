import datetime
from decimal import Decimal
from typing import Literal, get_args, get_origin

import pytest

from telegrams.atc.words import ErrorCoding, Xyz
from telegrams.exchange.tables.columns import bare, is_part
from telegrams.exchange.workbook.layout import sections
from telegrams.exchange.workbook.writer import write_template
from telegrams.messages import speaking
from telegrams.plan.file import read_plan
from telegrams.plan.km import Km
from telegrams.plan.model import Plan
from tests.plans import changed, hillared, plan_of
from tests.shared import ROOT, shared
from tests.spreadsheets import cell, imported, notes, opened, places, refused, saved, written

SAMPLES = {
    int: 7,
    Decimal: 1.234,
    Km: "12+345.5",
    Xyz: "4,12,0",
    ErrorCoding: "4,K,0",
    datetime.date: "2027-03-01",
}


def sample(annotation, text, default=None):
    """Plan data that gives every declared key a value other than its default."""
    kind = bare(annotation)
    parts = get_args(kind)
    if get_origin(kind) is Literal:
        return next(each for each in reversed(parts) if each != default)
    if get_origin(kind) is dict:
        return {str(sample(parts[0], text)): sample(parts[1], text)}
    if get_origin(kind) is tuple:
        return [sample(part, text) for part in (parts[:1] * 2 if ... in parts else parts)]
    if is_part(kind):
        fields = kind.model_fields.items()
        return {f.alias or name: sample(f.annotation, text, f.default) for name, f in fields}
    if kind is int and isinstance(default, int):
        return default + 1
    return default is not True if kind is bool else text if kind is str else SAMPLES[kind]


def back(plan):
    return imported(written(plan, ".xlsx").content)


@pytest.fixture(scope="module")
def content():
    return written(plan_of(hillared()), ".xlsx").content


@pytest.fixture
def book(content):
    return opened(content)


@pytest.mark.parametrize("path", sorted((ROOT / "fixtures").glob("*.json")), ids=lambda p: p.stem)
@pytest.mark.parametrize("language", ["en", "sv"])
def test_a_fixture_comes_back_equal_whatever_the_language(path, language):
    plan = read_plan(path.read_bytes())
    with speaking(language):
        content = written(plan, ".xlsx").content
    assert ("Kodtabeller" in opened(content)) == (language == "sv")
    result = imported(content)
    assert (result.plan, result.notes, result.merged) == (plan, (), False)


@pytest.mark.parametrize("name", ["amsterdam-utrecht", "lysaker"])
def test_a_real_plan_comes_back_equal(name):
    plan = read_plan(shared(f"data/plans/{name}.json").read_bytes())
    assert back(plan).plan == plan


@pytest.mark.parametrize(
    "text",
    ["Åby", "=1+1", "007", "#N/A", " a  b\xa0", "_x0041_", '"\\u0020"', "[]", "a\u030a…\uffff"],
)
def test_every_declared_key_is_carried_with_any_text(text):
    plan = plan_of(sample(Plan, text))
    assert plan.data().keys() == Plan.model_fields.keys()
    assert back(plan).plan == plan


@pytest.mark.parametrize(
    ("key", "value"), [("other_system", []), ("national_values", {}), ("national_values", None)]
)
def test_empty_is_not_absent(key, value):
    plan = plan_of(changed(hillared(), f"etcs.{key}", value))
    assert back(plan).plan == plan


def test_no_two_columns_of_a_sheet_share_a_heading():
    for language in ("en", "sv"):
        with speaking(language):
            for sheet in (s for each in sections() for s in (each, *each.details)):
                titles = [column.title for column in sheet.columns]
                assert len(set(titles)) == len(titles), sheet.name


def test_text_is_stored_as_text_under_frozen_headings():
    book = opened(written(plan_of(changed(hillared(), "rbcs.0.name", "=1+1")), ".xlsx").content)
    name, _, phone, _ = book["RBCs"][2]
    assert (name.value, name.data_type) == ("=1+1", "s")
    assert (phone.value, phone.number_format) == ("004600000001", "@")
    assert book["RBCs"].column_dimensions["C"].number_format == "@"
    assert all(sheet.freeze_panes.endswith("2") for sheet in book.worksheets[1:])


def test_a_code_table_is_laid_out_as_on_the_drawing(book):
    sheet = book["Code tables"]
    assert [each.value for each in sheet[7][:14]] == [
        *("HS Hil 21", "Kör 80, vänta stopp"),
        *"B0.10.......",
    ]
    assert [cell(sheet, b + w, 7).value for b in "AB" for w in "XYZ"] == [4, 12, 0, 9, 4, 4]


def test_edits_are_read(book):
    cell(book["Code tables"], "AZ", 3).value = 3
    cell(book["Code tables"], "3", 3).value = 1
    cell(book["ATC groups"], "Km", 2).value = " 11 + 005,5 "
    book["RBCs"].delete_rows(3)
    book["RBCs"].insert_rows(1, 2)
    book["RBCs"]["A1"] = "Our RBCs"
    data = changed(hillared(), "atc_groups.0.rows.1.telegrams.A", "4,14,3")
    changed(data, "atc_groups.0.rows.1.inputs", "BB1.........")
    changed(changed(data, "atc_groups.0.km", "11+005.5"), "rbcs.1", None)
    assert imported(saved(book)).plan == plan_of(data)


def test_the_template_can_be_filled_in():
    book = opened(write_template().content)
    book["Lines"].append(["Main"])
    book["Covers"].append(["Siding", 7, datetime.date(2027, 3, 1), "2027-09-30"])
    plan = imported(saved(book)).plan
    assert (plan.lines[0].name, plan.covers[0].first_day) == ("Main", datetime.date(2027, 3, 1))


def test_every_bad_cell_is_named_once(book):
    for sheet, heading, row, value in [
        ("Speeds", "Speed (km/h)", 3, -5),
        ("ATC groups", "Km", 2, 357),
        ("ATC groups", "Direction", 3, None),
        ("ATC balises", "Telegram", 3, datetime.date(2012, 9, 4)),
        ("ATC balises", "Cable length (m)", 4, None),
        ("Code tables", "AY", 2, 16),
        ("Code tables", "12", 3, None),
        ("Code tables", "BX", 5, None),
        ("Code tables", "Group", 6, "HS Hil 99"),
        ("RBCs", "Phone", 2, 4600000001),
        ("RBCs", "NID_RBC", 3, "=1+1"),
    ]:
        cell(book[sheet], heading, row).value = value
    book["Settings"]["B6"] = "9.9"
    assert sorted(places(refused(saved(book)))) == [
        ("ATC balises", 3, "C (Telegram)"),
        ("ATC balises", 4, "H (Cable length (m))"),
        ("ATC groups", 2, "E (Km)"),
        ("ATC groups", 3, "F (Direction)"),
        ("Code tables", 2, "V (AY)"),
        ("Code tables", 3, "N (12)"),
        ("Code tables", 5, "X (BX)"),
        ("Code tables", 6, "A (Group)"),
        ("RBCs", 2, "C (Phone)"),
        ("RBCs", 3, "B (NID_RBC)"),
        ("Settings", 6, "B (Value)"),
        ("Speeds", 3, "C (Speed (km/h))"),
    ]


def test_a_renamed_sheet_or_column_is_not_read_as_an_empty_one(book):
    book["Gradients"].title = "Slopes"
    book["Coders"]["D1"] = "Cabinet"
    causes = str(refused(saved(book)))
    assert "Unknown: Slopes. Missing: Gradients." in causes
    assert "Coders: Unknown: D (Cabinet). Missing: Room." in causes


def test_a_sheet_or_column_of_ones_own_is_left_out_with_a_note(book):
    book.create_sheet("Notes")["A1"] = "To do"
    book["Coders"]["K1"], book["Coders"]["K2"] = "Ordered", "yes"
    result = imported(saved(book))
    assert result.plan == plan_of(hillared())
    assert (
        notes(result)
        == "Coders: Unknown, and left out: K (Ordered).\nUnknown, and left out: Notes."
    )


def test_rows_sorted_above_the_headings_are_not_lost(book):
    book["RBCs"].move_range("A1:C1", rows=3)
    assert places(refused(saved(book))) == [("RBCs", 2, ""), ("RBCs", 3, "")]


def test_a_copied_group_does_not_take_over_the_balises(book):
    book["ATC groups"].append([each.value for each in book["ATC groups"][5]])
    assert "ATC groups has several rows for HT Hil 14+000" in str(refused(saved(book)))


LAYOUT_SHEETS = """Points, Crossings and slips, Joins, Joined ends, Buffer stops, Derailers,
Insulated joints, Level crossings, Distant signals, Forbidden routes, Forbidden route points,
Simultaneous routes, First route points, Second route points, Speed sections, Brake steps,
Track circuits, Track circuit relays, Speed restrictions"""


def as_first_release(plan):
    """The workbook without the sheets and columns of the layout."""
    book = opened(written(plan, ".xlsx").content)
    for name in " ".join(LAYOUT_SHEETS.split()).split(", "):
        del book[name]
    for sheet, headings in {
        "Lines": ["High-speed line"],
        "Tracks": ["From", "To", "Length (m)"],
        "Signal points": ["Kind"],
        "Trains": ["Brake percentage", "Brake position", "ETCS cuts off traction"],
    }.items():
        for heading in headings:
            book[sheet].delete_cols(cell(book[sheet], heading, 1).column)
    settings = book["Settings"]
    settings.delete_rows(next(c.row for c in settings["A"] if c.value == "Interlocking"))
    return book


def test_a_workbook_of_the_first_release_is_read_with_no_word_of_the_layout():
    book = as_first_release(plan_of(hillared()))
    book.create_sheet("Notes")["A1"] = "To do"
    result = imported(saved(book))
    assert (result.plan, notes(result)) == (plan_of(hillared()), "Unknown, and left out: Notes.")


def test_a_workbook_of_the_first_release_leaves_the_layout_of_the_draft():
    data = sample(Plan, "Åby")
    book = as_first_release(plan_of(data))
    cell(book["Trains"], "Length (m)", 2).value = 300
    result = imported(saved(book), plan_of(data))
    assert result.plan == plan_of(changed(data, "trains.0.length", 300))
    assert "kept from the draft: Buffer stops, Derailers" in notes(result)
    assert "Tracks: From" in notes(result)


def test_a_workbook_with_an_empty_sheet_of_points_removes_them():
    station = read_plan((ROOT / "fixtures/motesby.json").read_bytes())
    book = opened(written(station, ".xlsx").content)
    book["Points"].delete_rows(2, 2)
    assert imported(saved(book), station).plan == station.model_copy(update={"points": ()})


def test_a_route_from_end_to_end_is_carried_though_its_cells_are_empty():
    plan = plan_of(hillared() | {"forbidden_routes": [{"name": "Through", "route": {}}]})
    assert back(plan).plan == plan


def test_a_list_laid_over_a_station_keeps_its_layout():
    station = read_plan((ROOT / "fixtures/motesby.json").read_bytes())
    rows = "Type;Place;Name;Track;Km;Direction;A\nHT;Möb;1;2;20+700;rising;9,4,12\n"
    plan = imported(rows, station).plan
    assert len(plan.atc_groups) == 1
    assert plan.model_copy(update={"atc_groups": ()}) == station


def test_the_draft_keeps_what_a_workbook_has_no_sheet_or_column_for():
    data = changed(hillared(), "atc_groups.1.rows.1.means", "proceed 40")
    data = changed(data, "atc_groups.1.rows.1.leads_to", ["E"])
    plan = plan_of(changed(data, "atc_groups.1.belongs_to", "Hil 21"))
    book = opened(written(plan, ".xlsx").content)
    for name in ("Speeds", "Trains", "National values", "Irregular kilometres", "Roles"):
        del book[name]
    gone = {"Code tables": ["Stands for", "Leads to", "BX", "BY", "BZ"]}
    for name, headings in (gone | {"ATC groups": ["Belongs to", "Coder"]}).items():
        for heading in headings:
            book[name].delete_cols(cell(book[name], heading, 1).column)
    result = imported(saved(book), plan)
    assert result.plan == plan
    assert "kept from the draft" in notes(result)
    assert "read as empty" not in notes(result)


def test_the_draft_keeps_its_own_of_an_object_with_a_fault(book):
    cell(book["Code tables"], "AY", 2).value = 16
    cell(book["Code tables"], "AZ", 3).value = 3
    cell(book["Speeds"], "Speed (km/h)", 3).value = -5
    cell(book["RBCs"], "NID_RBC", 2).value = 300
    book["RBCs"].append(["RBC C", "x"])
    result = imported(saved(book), plan_of(hillared()))
    assert result.plan == plan_of(changed(hillared(), "rbcs.0.nid_rbc", 300))
    said = "\n".join(map(str, result.left_out))
    assert "Code tables, row 2, column V (AY)" in said
    assert f"{result.plan.atc_groups[0].label} stays as it is in the draft." in said
    assert "RBC C is left out whole." in said


@pytest.mark.parametrize(
    "cells",
    [
        [("Code tables", "Group", 2, "HS Hil 99")],
        [("RBCs", "Name", 3, "Renamed"), ("RBCs", "NID_RBC", 3, "x")],
        [("ATC groups", "Name", 2, None)],
    ],
)
def test_a_fault_that_could_cost_the_draft_an_object_refuses_the_workbook(book, cells):
    for sheet, heading, row, value in cells:
        cell(book[sheet], heading, row).value = value
    sheet, _, row, _ = cells[0]
    assert (sheet, row) in [each[:2] for each in places(refused(saved(book), plan_of(hillared())))]
