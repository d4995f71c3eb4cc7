import pytest

from telegrams.atc.entry import enter
from telegrams.derive.templates import TEMPLATES, from_template
from telegrams.messages import Refusal
from tests.plans import atc_only, findings
from tests.telegrams.atc.samples import fixed, only


def _errors(draft, coder="K1"):
    wired = {"coder": coder} if draft.data["rows"] else {}
    group = fixed("", "1", "5+000", "") | draft.data | wired
    return {each.rule for each in findings(only(group)) if each.severity == "error"}


@pytest.mark.parametrize("key", TEMPLATES)
def test_a_bare_template_is_sound_but_cannot_be_built(key):
    for coder_type, coder in (("JGN30104", "K1"), ("DS", "U1")):
        errors = _errors(from_template(key, coder_type=coder_type), coder)
        assert errors
        assert errors <= {"BV/make-up:rows", "BV/words:balise-error", "K161146:error"}


@pytest.mark.parametrize(
    ("key", "errors"),
    [
        ("main", ["1,0,K", "9,K,0"]),
        ("exit", ["1,0,K", None]),
        ("distant", ["1,14,0", None]),
        ("repeater", ["1,14,0", None]),
        ("level_crossing", ["6,12,0", None]),
        ("landslide", ["5,5,0", None]),
        ("landslide_distant", ["5,14,0", None]),
    ],
)
def test_error_telegrams_are_filled_in_and_no_permissive_row_is(key, errors):
    data = from_template(key).data
    assert [balise.get("error") for balise in data["balises"]] == errors
    assert not any(row.get("telegrams") for row in data["rows"][1:])


def test_given_values_are_rounded_and_kept_from_the_diverging_row():
    draft = from_template("main", release=40, distance=830, gradient=-7, channels=(2, 3, 4))
    assert draft.data["balises"] == [
        {"name": "A", "channel": 2, "error": "4,0,K"},
        {"name": "B", "channel": 3, "error": "9,0,0"},
        {"name": "C", "channel": 4, "error": "14,0,K"},
    ]
    target = {"B": "9,4,0", "C": "14,5,6"}
    telegrams = [row.get("telegrams") for row in draft.data["rows"]]
    assert telegrams == [{"A": "4,0,0"} | target, None, target, target]
    assert len(draft.notes) == 2


def test_fixed_groups_are_complete_once_their_values_are_given():
    board = from_template("speed_board", speed=160, opposite=100)
    assert board.data["balises"] == atc_only()["atc_groups"][3]["balises"]
    assert _errors(board) == _errors(from_template("linking", distance=900)) == set()
    assert _errors(from_template("speed_board", speed=160)) == {"BV/words:balise-error"}


def test_a_template_and_typed_values_give_hillareds_distant_signal():
    data = from_template("distant", release=40, distance=1000).data
    for row, text in zip(data["rows"], ["vänta stopp", "vänta 40", "vänta 270"], strict=True):
        row["telegrams"] = {"A": str(enter(text, "AB", kind="FS").words["A"])}
    wanted = atc_only()["atc_groups"][0]
    del wanted["balises"][0]["cable"]
    assert data == {key: wanted[key] for key in data}


@pytest.mark.parametrize(
    ("key", "free", "patterns"),
    [
        ("exit", range(1, 13), ["...00.......", "...01.......", "...10......."]),
        ("exit", (3, 6, 9, 12), [".....0..0...", ".....0..1...", ".....1..0..."]),
        ("level_crossing", (2,), [".0..........", ".1.........."]),
        ("main", (2, 3, 7, 8), [".00...00....", ".00...01....", ".B0...10....", ".0B...10...."]),
    ],
)
def test_a_template_takes_free_inputs_and_flashes_only_on_the_first_three(key, free, patterns):
    assert [row["inputs"] for row in from_template(key, inputs=free).data["rows"]] == patterns


def test_a_repeater_alone_may_share_the_lamps_of_another_group_and_says_so():
    shared = from_template("repeater", inputs=range(4, 13))
    assert shared.data == from_template("repeater").data
    assert ["shares them" in str(each) for each in shared.notes] == [True]
    assert from_template("repeater").notes == []


def test_an_exit_signal_and_a_warning_board_are_sound_once_their_values_are_given():
    draft = from_template("exit", release=40, distance=3500)
    for row, text in zip(draft.data["rows"][1:], ["kör 40", "kör 270"], strict=True):
        row["telegrams"] = {"A": str(enter(f"{text}, inget försignalbesked", "AB").words["A"])}
    assert draft.data["balises"][1] == {"name": "B", "telegram": "9,7,14"}  # as HS Hil 31
    assert _errors(draft) == set()
    board = from_template("warning_board", speed=80, distance=1000)
    assert board.data["type"] == "OT"  # K161742
    assert [each["telegram"] for each in board.data["balises"]] == ["6,1,2", "9,4,12"]
    falling = from_template("warning_board", speed=80, distance=1000, gradient=-10)
    assert [each["telegram"] for each in falling.data["balises"]] == ["2,1,2", "9,4,0", "14,12,6"]
    assert _errors(board) == _errors(falling) == set()


@pytest.mark.parametrize(
    ("key", "values", "cause"),
    [
        ("bridge", {}, "no template"),
        ("main", {"speed": 80}, "no value for speed"),
        ("main", {"channels": (4,)}, "2 free channels"),
        ("main", {"inputs": range(3, 13)}, "2 free inputs among 1 to 3"),
        ("main", {"inputs": (1, 2, 12)}, "4 free inputs"),
        ("distant", {"distance": 5}, "no safe code"),
        ("distant", {"gradient": -5}, "distance too"),
    ],
)
def test_refusals(key, values, cause):
    with pytest.raises(Refusal, match=cause):
        from_template(key, **values)
