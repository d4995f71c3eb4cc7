"""The code table and the commissioning sheet, and which groups get them."""

import json

import pytest

from telegrams.derive.design import derive
from telegrams.printouts.commissioning import illegal_inputs
from telegrams.printouts.document import TICK, TitleBlock
from telegrams.printouts.drafts import PrintoutKind, draft_printouts
from telegrams.rules.engine import check
from tests.plans import changed, hillared, plan_of
from tests.printouts import pages_of, rows_of, tables_of
from tests.shared import ROOT


def printed(data, *kinds, label=None):
    plan = plan_of(data)
    design = derive(plan)
    codings = [each for each in design.codings if label in (None, each.group.label)]
    block = TitleBlock.of(plan, "Ä2714")
    return draft_printouts(kinds or list(PrintoutKind), codings, check(design), plan.etcs, block)


def main_table(data, kind, label):
    [document] = printed(data, kind, label=label).documents
    return tables_of(document)[1]


def test_the_code_table_has_the_rows_and_then_the_error_telegrams():
    table = main_table(hillared(), PrintoutKind.CODE_TABLE, "HS Hil 21")
    assert " ".join(map(str, table.columns[13:])) == "AX AY AZ BX BY BZ Meaning"
    rows = rows_of(table)
    assert [("".join(row[1:13]), " ".join(row[13:19])) for row in rows] == [
        ("00.00.......", "4 0 0 9 4 4"),
        ("00.01.......", "4 1 0 9 4 2"),
        ("B0.10.......", "4 12 0 9 4 4"),
        ("0B.10.......", "4 12 12 9 4 4"),
        *(("", f"4 0 {k} 9 {k} 0") for k in (1, 2, 3, 4, 5)),
    ]
    assert rows[1][-1].startswith("proceed 40, expect stop")
    assert rows[4][0] == "Error telegram 1: illegal combination of inputs"


def test_the_title_block_names_facility_change_note_and_files():
    [page] = pages_of(*printed(hillared(), PrintoutKind.CODE_TABLE, label="HS Hil 21").documents)
    for text in ("3127", "Ä2714", "Hil_002.leu, Hil_002.bal", "Reviewed by", "JGN30105", "900 ms"):
        assert text in page


def test_a_fixed_group_has_one_row_and_no_inputs():
    [row] = rows_of(main_table(hillared(), PrintoutKind.CODE_TABLE, "HT Hil 14+000"))
    assert row[:-1] == ["Fixed telegram", "7", "2", "2", "7", "1", "6"]


def test_an_unfinished_row_is_printed_as_typed_and_given_no_meaning():
    data = changed(hillared(), "atc_groups.1.rows.1.telegrams.B", None)
    changed(data, "atc_groups.1.rows.1.inputs", "0001010101010101")
    row = rows_of(main_table(data, PrintoutKind.CODE_TABLE, "HS Hil 21"))[1]
    assert row == ["Kör 40", "0001010101010101", "4", "1", "0", "?", "?", "?", "incomplete"]


def test_a_group_with_nothing_in_it_has_a_code_table():
    data = changed(changed(hillared(), "atc_groups.1.rows", None), "atc_groups.1.balises", None)
    [page] = pages_of(*printed(data, label="HS Hil 21").documents)
    assert "Errors that must be corrected" in page


def test_the_commissioning_sheet_has_each_row_an_illegal_combination_and_the_default():
    table = main_table(hillared(), PrintoutKind.COMMISSIONING, "HS Hil 21")
    assert [row[1:4] for row in rows_of(table)] == [
        ["Off: inputs 1, 2, 4 and 5", "4,0,0", "9,4,4"],
        ["On: input 5\nOff: inputs 1, 2 and 4", "4,1,0", "9,4,2"],
        ["On: input 4\nFlashing: input 1\nOff: inputs 2 and 5", "4,12,0", "9,4,4"],
        ["On: input 4\nFlashing: input 2\nOff: inputs 1 and 5", "4,12,12", "9,4,4"],
        ["On: input 4\nOff: inputs 1, 2 and 5", "4,0,1", "9,1,0"],
        ["Disconnect the cable of each controlled balise.", "4,0,5", "9,5,0"],
    ]
    assert all(row[-1] == TICK for row in table.rows)


def test_an_interlocking_has_aspects_and_a_default_but_no_illegal_inputs():
    rows = rows_of(main_table(hillared(), PrintoutKind.COMMISSIONING, "HS Hil 31"))
    assert [row[0].partition(":")[0] for row in rows] == ["Stopp", "Kör 80", "Default telegram"]


@pytest.mark.parametrize(
    ("rows", "illegal"),
    [
        (["0", "1"], None),
        (["0", "B"], "1"),
        (["1"], "0"),
        (["0.0", "0.1", "1.1"], "1.0"),
        ([], None),
    ],
)
def test_an_illegal_combination_is_one_that_no_row_has(rows, illegal):
    found = illegal_inputs([row.ljust(12, ".") for row in rows])
    assert found == (illegal and illegal.ljust(12, "."))


def test_every_group_of_the_demo_prints_and_a_full_table_says_that_none_is_illegal():
    result = printed(json.loads((ROOT / "fixtures" / "exempelby.json").read_text("utf-8")))
    assert not result.withheld
    sheets = [
        each
        for each in result.documents
        if str(each.title).startswith("Commissioning") and ".leu" in each.title_block.file_name
    ]
    text = " ".join(pages_of(*(s for s in sheets if "ETCS" in s.title_block.file_name)))
    assert "none is illegal" in text
    assert "Error telegram 2" in text
    assert "P254" in text


@pytest.mark.parametrize(
    ("path", "value", "label", "rule"),
    [
        ("atc_groups.1.balises.0.error", "4,12,K", "HS Hil 21", "K161096"),
        ("coders.0.revision", None, "FS Hil 21", "K161146:t1"),
        ("etcs.national_values", None, "RT", "0630/7.2"),
        ("etcs_groups.0.packets", ["P45 Q_DIR=9"], "RT", "026/3.16.1.1.1"),
    ],
)
def test_an_error_leaves_the_group_its_code_table_only(path, value, label, rule):
    result = printed(changed(hillared(), path, value), label=label)
    assert [str(each.title) for each in result.documents] == [f"Code table, {label}"]
    assert rule in {finding.rule for finding in result.withheld}
    assert rule in "".join(pages_of(*result.documents))


def test_an_error_in_another_group_withholds_nothing():
    result = printed(changed(hillared(), "coders.0.revision", None), label="HS Hil 21")
    names = [each.title_block.file_name for each in result.documents]
    assert (names[1:3], len(names), result.withheld) == (["Hil_002.leu", "Hil_002.bal"], 4, [])
