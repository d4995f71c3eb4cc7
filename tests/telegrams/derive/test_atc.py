import pytest

from telegrams.derive.design import derive
from telegrams.derive.error_telegrams import prescribed_error, prescribed_ocs950_default
from telegrams.derive.identities import atc_stem
from telegrams.derive.placing import offsets
from tests.plans import atc_only, plan_of
from tests.telegrams.atc.samples import FS, OCS, edited, fixed, group_of, row, switched


def _group(kind, *texts):
    return group_of(switched(kind, [row(f"R{n}", "", text) for n, text in enumerate(texts)]))


@pytest.mark.parametrize(
    ("kind", "rows", "name", "coding"),
    [
        ("HS", ["A4,1,0"], "A", "4,0,K"),
        ("HS", ["A4,12,0", "A1,1,0"], "A", "1,0,K"),
        ("FS", ["A4,1,0"], "A", "4,0,K"),
        ("FS", ["A4,14,1"], "A", "4,14,0"),
        ("RFsi:2", ["A1,14,1"], "A", "1,14,0"),
        ("OTV", ["A4,14,1"], "A", "4,14,0"),
        ("HS", ["A4,1,0 B9,4,4"], "B", "9,K,0"),
        ("HS", ["A4,1,0 B9,4,0 C14,1,6"], "B", "9,0,0"),
        ("HS", ["A4,1,0 B9,4,0 C14,1,6"], "C", "14,0,K"),
        ("HS", ["P8,2,3 A4,1,0"], "P", "8,15,K"),
        ("OT", ["A6,13,14", "A6,13,4", "A6,13,2"], "A", "6,13,2"),
        ("OTV", ["A6,13,14", "A6,13,7"], "A", "6,13,6"),
        ("OTV", ["A6,13,14"], "A", "None"),
        ("OTV", ["A6,12,14", "A6,13,2"], "A", "None"),
        ("B/SSK", ["A5,5,0"], "A", "5,5,0"),
        ("FSK", ["A5,14,0"], "A", "5,14,0"),
        ("HT", ["A7,1,2 B7,1,2"], "B", "7,15,K"),
        ("LB", ["A4,14,14", "A1,14,14"], "A", "1,15,K"),
        ("HT", ["A7,1,2", "A3,1,2"], "A", "None"),
    ],
)
def test_the_table_of_k161158(kind, rows, name, coding):
    assert str(prescribed_error(_group(kind, *rows), name)) == coding


@pytest.mark.parametrize(
    ("kind", "rows", "defaults"),
    [
        ("HS", ["P8,2,3 A1,1,0 B9,4,0 C14,1,6"], "8,0,0 1,0,0 9,0,0 14,0,0"),
        ("FS", ["A4,14,0 B9,4,1", "A4,14,1 B9,3,14"], "4,14,0 9,3,14"),
        ("FS", ["A4,14,0 B9,4,0 C14,1,5", "A4,14,1 B9,3,0 C14,9,7"], "4,14,0 9,3,0 14,9,5"),
        ("FS", ["A4,14,0 B9,14,1"], "4,14,0 None"),
        ("HT", ["A7,1,2"], "None"),
    ],
)
def test_the_tables_of_k161160(kind, rows, defaults):
    group = _group(kind, *rows)
    found = [str(prescribed_ocs950_default(group, balise.name)) for balise in group.balises]
    assert " ".join(found) == defaults


def test_what_hillared_sends():
    distant, main, interlocked, board = derive(plan_of(atc_only())).atc
    assert {each.state: str(each.telegram) for each in main.of("B")} == {
        "default": "9,5,0",
        **{f"error{k}": f"9,{k},0" for k in (1, 2, 3, 4)},
        "Stopp": "9,4,4",
        "Kör 40": "9,4,2",
        "Kör 80, vänta stopp": "9,4,4",
        "Kör 80, vänta kör 80": "9,4,4",
    }
    assert [each.state for each in interlocked.of("A")] == ["default", "Stopp", "Kör 80"]
    assert (distant.channels, interlocked.channels) == ({"A": 1, "B": 0}, {"A": None, "B": 0})
    assert (distant.position_id, main.position_id, board.stem) == (None, 2, "Hil_004")


def test_each_further_place_in_a_room_adds_a_thousand():
    data = edited(
        {
            "coders.0": {"name": "K1", "type": "JGN30105", "room": "kiosk  0121"},
            f"{FS}.place": "Bs",
            f"{OCS}.place": "Exe",
            f"{OCS}.coder": "K2",
        }
    )
    assert [each.position_id for each in derive(plan_of(data)).atc] == [1, 1002, 2003, None]


def test_no_two_places_share_a_file_name():
    stems = [atc_stem(place, 7) for place in ("Å.b", "Å-b", "Å/b", "Å b")]
    assert stems == ["Å-b_007", "Å~2D~b_007", "Å~2F~b_007", "Å~20~b_007"]


def test_balises_lie_three_metres_apart_unless_placed():
    data = fixed("HS", "1", "1+000", "N12,0,0 B9,1,1 A4,0,0 P8,0,0")
    data["balises"][1]["offset"] = 2.5
    assert list(offsets(group_of(data)).items()) == [("P", -3), ("A", 0), ("B", 2.5), ("N", 6)]
