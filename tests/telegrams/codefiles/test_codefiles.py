import csv
import re
import unicodedata
from pathlib import PureWindowsPath

import pytest

from telegrams import build as building
from telegrams.build import build
from telegrams.codefiles import writer
from telegrams.codefiles.envelope import seal, unseal
from telegrams.codefiles.reader import read_file
from telegrams.derive import atc
from telegrams.derive.identities import atc_stem
from telegrams.messages import Refusal
from tests.plans import atc_only, changed, eurobalises, plan_of
from tests.shared import shared


def files_of(data):
    return {file.name: file.content for file in build(plan_of(data)).files}


@pytest.fixture(scope="module")
def files():
    return files_of(atc_only()) | files_of(eurobalises({"packets": ["P137 Q_DIR=1 Q_SRSTOP=0"]}))


def test_each_kind_of_group_gets_its_files(files):
    assert list(files) == [
        "Hil_001.il",
        "Hil_002.leu",
        "Hil_002.bal",
        "Hil_003.bal",
        "Hil_004.bal",
        "ETCS_999_1.bal",
    ]


def test_an_il_file_holds_every_field_of_6_2_1(files):
    general, a, b = map(dict, unseal("Hil_001.il", files["Hil_001.il"]))
    expected = {
        "File Name": "Hil_001.il",
        "IL Name": "FS( ) Hil 21",
        "T1": "900",
        "T2": "3400",
        "Tmin": "180",
        "Tmax": "820",
        "Phase timing": "100",
        "Telegram Length": "64",
        "Number of balises": "2",
    }
    assert expected.items() <= general.items()
    assert general["Input configuration"].startswith("1=Flash, 2=Flash, 3=Flash, 4=- - off - -")
    assert (a["Balis Name"], a["Channel Number"]) == ("A", "1")
    assert [a[f"Error Telegram {n}"] for n in "1234"] == [a["Balise Default Telegram"]] * 4
    assert (a["Inputs"], a["Telegram"]) == ("1=- - off - -, 2=- - off - -, 3=Flash", "4,14,12")
    assert b == {"Balis Name": "B", "Channel Number": "0", "Balise Default Telegram": "9,4,12"}


def test_a_leu_file_holds_every_field_of_6_2_2(files):
    general, _, b = map(dict, unseal("Hil_002.leu", files["Hil_002.leu"]))
    assert general["Balise group name"] == "HS( ) Hil 21"
    assert b.pop("Input pin signal configuration").startswith("1=Flash, 2=Flash, 3=-, 4=Steady")
    assert b == {
        "Channel number": "2",
        "Balis name": "B",
        "Board position ID": "NID_C=0, NID_BG=002, N_PIG=2",
        "T1": "900",
        "T2": "3400",
        "Tmin": "180",
        "Tmax": "820",
        "Tread": "100",
        "L": "64",
        "TL": "128",
        "Mode": "11000010",
        **{f"Error Telegram {n}": f"9,{n},0" for n in "1234"},
        "Aspect": "Kör 80, vänta kör 80",
        "Inputs": "1=Off, 2=Flash, 4=Steady, 5=Off",
        "Telegram": "9,4,4",
    }


@pytest.mark.parametrize("name", ["Hil_001.il", "Hil_002.leu", "ETCS_999_1.bal"])
def test_any_changed_byte_and_any_cut_is_refused(files, name):
    content = files[name]
    assert read_file(name, content).file.name == name
    for at in range(len(content)):
        for damaged in (content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :], content[:at]):
            with pytest.raises(Refusal, match="damaged"):
                read_file(name, damaged)


def test_a_renamed_file_is_refused(files):
    for name in ("Hil_002.il", "hil_001.il", "Hil_001.bal"):
        with pytest.raises(Refusal, match="renamed"):
            read_file(name, files["Hil_001.il"])


@pytest.mark.parametrize(
    ("name", "label", "value"),
    [
        ("Hil_001.il", "T2", "3000"),
        ("Hil_001.il", "Number of balises", "3"),
        ("Hil_001.il", "Telegram", "4,16,0"),
        ("Hil_002.leu", "Inputs", "13=Steady"),
        ("ETCS_999_1.bal", "Balise Default Telegram", "00" * 128),
    ],
)
def test_a_new_checksum_does_not_save_a_file_that_breaks_the_layout(files, name, label, value):
    blocks = unseal(name, files[name])
    edited = [[(key, value if key == label else old) for key, old in block] for block in blocks]
    with pytest.raises(Refusal):
        read_file(name, seal(edited))


def test_users_text_stays_text():
    data = changed(atc_only(), "atc_groups.0.rows.0.aspect", " Telegram: 4,12,12 {x} ")
    changed(data, "atc_groups.0.place", "../Å")
    name, content = next(iter(files_of(data).items()))
    assert name == "--~2F~Å_001.il"
    file = read_file(unicodedata.normalize("NFD", name), content).file
    assert file.balises[0].emissions[5].state == " Telegram: 4,12,12 {x} "


def test_names_are_safe_and_unique_on_windows_for_every_real_signature():
    with shared("data/se_trafikplatssignaturer.csv").open(encoding="utf-8") as file:
        real = [row["signatur"] for row in csv.DictReader(file)]
    assert len(real) == 1689
    places = [*real, "Nul.x", "Con.x", "A-b", "A.b", "A_b", "A b", 'a:*?"<>|\\']
    names = [f"{atc_stem(place, serial)}.bal" for place in places for serial in (1, 11, 1001)]
    assert len({name.upper() for name in names}) == len(names)
    assert not any(PureWindowsPath(name).is_reserved() for name in names)
    assert all(re.fullmatch(r"[\w~-]+\.bal", name) for name in names)


def test_no_file_is_handed_out_if_the_writer_gets_a_word_wrong(monkeypatch):
    def wrong(files):
        return {
            name: seal(
                [[(k, v.replace("4,1,0", "4,12,0")) for k, v in b] for b in unseal(name, content)]
            )
            for name, content in writer.write_files(files).items()
        }

    monkeypatch.setattr(building, "write_files", wrong)
    result = build(plan_of(atc_only()))
    assert (result.files, result.findings[0].rule) == ([], "BV/read-back")
    assert "HS Hil 21" in str(result.findings[0].message)


def test_no_file_is_handed_out_if_deriving_drops_a_row(monkeypatch):
    def forgetful(*arguments, emissions=atc._emissions):
        return (each for each in emissions(*arguments) if each.state != "Vänta kör 80")

    monkeypatch.setattr(atc, "_emissions", forgetful)
    result = build(plan_of(atc_only()))
    assert (result.files, result.findings[0].rule) == ([], "BV/read-back")
