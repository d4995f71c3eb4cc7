"""The older and the open spreadsheet, and the formats that are refused by name."""

import csv
import io
import struct
import zipfile

import pytest

from telegrams.exchange.formats import format_of
from telegrams.exchange.register import write_register
from telegrams.exchange.transfer import Options
from telegrams.messages import Refusal, speaking
from tests.plans import hillared, plan_of
from tests.railml import FILES
from tests.shared import ROOT
from tests.spreadsheets import faults, imported, notes, opened, written

SAVED = ROOT / "tests/data/spreadsheets"


def read(name, content):
    return format_of(name).read(content, Options(), None)


def test_an_xls_file_is_read_under_any_name():
    for name in ("sheet.xls", "sheet.xlsx"):
        [group] = read(name, (FILES / "sheet.xls").read_bytes()).plan.etcs_groups
        assert (group.nid_bg, group.track, str(group.km)) == (1, "U", "12+000")
    assert read("a.xls", b"NID_BG\tKm\tDirection\n1\t1+000\trising").plan.etcs_groups


@pytest.mark.parametrize("extension", ["xls", "ods"])
def test_cells_are_read_as_they_are_shown(extension):
    result = read(f"a.{extension}", (SAVED / f"formatted.{extension}").read_bytes())
    assert [(g.nid_bg, g.track, str(g.km), g.gap) for g in result.plan.etcs_groups] == [
        (1, "Öst", "1314+005", 2500),
        (2, "Öst", "1315+000", 3000),
        (6, "07", "1319+000", 3000),
        (8, "Öst", "1321+000", 3000),
        (9, "Öst", "1322+000", 3000),
    ]
    said = "\n".join(map(str, result.left_out))
    for cause in ("struck through", "#DIV/0!", "a date or time", "not what it shows"):
        assert cause in said
    assert "hidden rows were read like the others: 3" in notes(result)
    merged = read(f"a.{extension}", (SAVED / f"merged-headings.{extension}").read_bytes())
    assert [str(b.telegram) for b in merged.plan.atc_groups[0].balises] == ["7,1,8", "7,1,14"]


@pytest.mark.parametrize("extension", ["xls", "ods"])
def test_a_file_that_is_cut_short_is_refused(extension):
    with pytest.raises(Refusal, match="damaged"):
        read(f"a.{extension}", (SAVED / f"formatted.{extension}").read_bytes()[:3000])


def test_an_xls_file_whose_sectors_loop_is_refused():
    content = bytearray((SAVED / "formatted.xls").read_bytes())
    first, table = (struct.unpack_from("<i", content, at)[0] for at in (48, 76))
    [ministream] = struct.unpack_from("<i", content, 512 * (first + 1) + 116)
    struct.pack_into("<i", content, 512 * (table + 1) + 4 * ministream, ministream)
    with pytest.raises(Refusal, match="damaged") as caught:
        read("a.xls", bytes(content))
    assert "loop" in str(caught.value.__cause__)


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


@pytest.mark.parametrize("repeat", [b"rows", b"columns"])
def test_repeated_cells_count_towards_the_limits(repeat):
    with zipfile.ZipFile(SAVED / "formatted.ods") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    tag = b"<table:table-row " if repeat == b"rows" else b"<table:table-cell "
    many = tag + b'table:number-%s-repeated="900000" ' % repeat
    parts["content.xml"] = parts["content.xml"].replace(tag, many, 1)
    with pytest.raises(Refusal, match="A table has more than"):
        read("a.ods", zipped(parts))


PLANPRO = '<?xml version="1.0"?><!-- <a> --><nsPlanPro:PlanPro_Schnittstelle xmlns:nsPlanPro="x"/>'
RAILJSON = b'{"version": "3.4.12", "track_sections": [], "switches": []}'


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.ppxml", b"", "PlanPro.*Export railML"),
        ("a.planpro", b"", "PlanPro"),
        ("a.xml", PLANPRO.encode(), "PlanPro"),
        ("a.railml", PLANPRO.encode("utf-16"), "PlanPro"),
        ("a.json", RAILJSON, "RailJSON.*Export railML"),
        ("a.railjson", RAILJSON, "RailJSON"),
        ("a.txt", RAILJSON, "RailJSON"),
        ("a.xls", b"<html><table></table></html>", "HTML.*save a copy as .xlsx"),
        ("a.xlsx", zipped({"xl/workbook.bin": ""}), "xlsb"),
        ("a.csv", b"%PDF-1.7", "PDF"),
        ("a.csv", b'<?xml version="1.0"?><railML/>', "must end in .railml"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_format_that_is_not_read_is_refused_by_name(name, content, said):
    with pytest.raises(Refusal, match=said):
        read(name, content)


@pytest.mark.parametrize("language", ["en", "sv"])
def test_each_sheet_of_the_workbook_is_known_when_saved_as_csv(language):
    plan = plan_of(hillared())
    with speaking(language):
        book, texts = opened(written(plan, ".xlsx").content), {}
        for sheet in book:
            csv.writer(out := io.StringIO(), delimiter=";").writerows(sheet.values)
            texts[sheet.title] = out.getvalue()
            said = faults(out.getvalue(), plan)
            assert sheet.title in said
            assert ".xlsx" in said
    codes = texts["Code tables" if language == "en" else "Kodtabeller"]
    assert imported(codes, plan, heading_row=1).plan == plan
    assert "register list" in faults(write_register(plan, ".csv").content)
