"""The labels and their order are those of TRVINFRA-00301 K161164, K161168 and K161171."""

import hashlib
import re

import pytest

from telegrams.build import build
from telegrams.messages import Refusal
from telegrams.printouts.code_file import code_file_printout
from telegrams.printouts.document import TitleBlock
from tests.plans import hillared, plan_of
from tests.printouts import labelled, pages_of, rows_of, tables_of

OFF = "- - off - -"
ROWS = "Controlled telegrams, and the inputs that select them"


@pytest.fixture(scope="module")
def files():
    return {file.name: file.content for file in build(plan_of(hillared())).files}


def printout(files, name):
    return code_file_printout(name, files[name], TitleBlock("Hillared"))


def test_an_il_file_has_the_fields_of_6_2_1_and_then_the_constants(files):
    document = printout(files, "Hil_001.il")
    assert document.title_block.file_name == "Hil_001.il"
    assert labelled(document.blocks) == [
        ("SHA-256 of the file", hashlib.sha256(files["Hil_001.il"]).hexdigest()),
        ("File Name", "Hil_001.il"),
        ("IL Name", "FS( ) Hil 21"),
        ("T1", "900"),
        ("T2", "3400"),
        ("Tmin", "180"),
        ("Tmax", "820"),
        ("Input configuration", [["Flash"] * 3 + [OFF] * 9]),
        ("Number of balises", "2"),
        ("Balis Name", "A"),
        ("Channel Number", "1"),
        ("Balise Default Telegram", "4,14,0"),
        *((f"Error Telegram {n}", "4,14,0") for n in (1, 2, 3, 4)),
        (
            ROWS,
            [
                ["Vänta stopp", "Flash", OFF, OFF, "4,14,0"],
                ["Vänta kör 40", "Flash", "Flash", OFF, "4,14,1"],
                ["Vänta kör 80", OFF, OFF, "Flash", "4,14,12"],
            ],
        ),
        ("Balis Name", "B"),
        ("Channel Number", "0"),
        ("Balise Default Telegram", "9,4,12"),
        ("Phase timing", "100"),
        ("Telegram Length", "64"),
    ]
    assert "K161164" in str(document.blocks[-2].text)


def test_a_leu_file_has_the_fields_of_6_2_2_and_then_the_constants(files):
    document = printout(files, "Hil_002.leu")
    fields = labelled(document.blocks)[1:]
    assert fields[:15] == [
        ("File Name", "Hil_002.leu"),
        ("Balise group name", "HS( ) Hil 21"),
        ("Channel number", "1"),
        ("Balis name", "A"),
        ("Board position ID", "NID_C=0, NID_BG=002, N_PIG=1"),
        ("T1", "900"),
        ("T2", "3400"),
        ("Tmin", "180"),
        ("Tmax", "820"),
        ("Input pin signal configuration", [["Flash", "Flash", "-", "Steady", "Steady", *"-" * 7]]),
        *((f"Error Telegram {n}", f"4,0,{n}") for n in (1, 2, 3, 4)),
        (
            ROWS,
            [
                ["Stopp", "Off", "Off", "Off", "Off", "4,0,0"],
                ["Kör 40", "Off", "Off", "Off", "Steady", "4,1,0"],
                ["Kör 80, vänta stopp", "Flash", "Off", "Steady", "Off", "4,12,0"],
                ["Kör 80, vänta kör 80", "Off", "Flash", "Steady", "Off", "4,12,12"],
            ],
        ),
    ]
    assert tables_of(document)[1].columns[1:-1] == ("1", "2", "4", "5")
    assert [label for label, _ in fields[15:-4]] == [label for label, _ in fields[2:15]]
    assert fields[-4:] == [("Tread", "100"), ("L", "64"), ("TL", "128"), ("Mode", "11000010")]


def test_an_atc_bal_file_gives_each_word_and_its_meaning(files):
    rows = rows_of(tables_of(printout(files, "Hil_003.bal"))[-1])
    assert [row[:5] for row in rows] == [
        ["Stopp", "A", "4", "0", "0"],
        ["Stopp", "B", "9", "7", "14"],
        ["Kör 80", "A", "4", "12", "14"],
        ["Kör 80", "B", "9", "7", "14"],
        ["Default telegram: no contact with the coder", "A", "4", "0", "0"],
        ["Default telegram: no contact with the coder", "B", "9", "7", "14"],
    ]
    assert rows[0][5] == "stop"


def test_an_etcs_file_gives_each_telegram_whole_and_field_by_field(files):
    document = printout(files, "ETCS_999_102.bal")
    text = "".join(pages_of(document)).replace("\n", "")
    shaped = re.findall("[0-9A-F]{256}", files["ETCS_999_102.bal"].decode())
    assert len(shaped) == 2
    assert all(each in text for each in shaped)
    fields = [row[:2] for table in tables_of(document) for row in rows_of(table)]
    assert fields.count(["NID_BG", "102"]) == fields.count(["NID_PACKET", "45"]) == 2
    assert [value for name, value in fields if name == "N_PIG"] == ["0", "1"]


@pytest.mark.parametrize(
    ("name", "old", "cause"),
    [("Hil_001.il", b"4,14,1\n", "damaged"), ("Hil_009.il", b"absent", "renamed")],
)
def test_a_damaged_or_renamed_file_gets_no_printout(files, name, old, cause):
    with pytest.raises(Refusal, match=f"{name}: .*{cause}"):
        code_file_printout(name, files["Hil_001.il"].replace(old, b"4,14,2\n"), TitleBlock("x"))
