import pytest

from telegrams.build import build
from telegrams.plan.references import renamed
from tests.atc_line import group, line, planted, remarks
from tests.plans import findings, hillared, plan_of
from tests.telegrams.atc.samples import fixed, only, row, severities, switched

RULE = "BV/belonging"
CROSSING = {"place": "Ala", "name": "V1", "track": "E", "km": "15+800"}
DISTANT = {"place": "Ala", "name": "101", "track": "E", "km": "10+800", "direction": "rising"}


def furnished():
    return line() | {"level_crossings": [CROSSING], "distant_signals": [DISTANT]}


@pytest.mark.parametrize(
    ("label", "changes", "expected"),
    [
        ("HS Ala 131", {}, None),
        ("HS Ala 131", {"km": "13+193"}, None),
        ("HS Ala 131", {"km": "13+212"}, ("warning", "km")),
        ("HS Ala 131", {"km": "13+350"}, ("error", "km")),
        ("HS Ala 131", {"km": "13+100"}, ("error", "km")),
        ("HS Ala 131", {"direction": "falling"}, ("error", "direction")),
        ("HS Ala 131", {"track": "2"}, ("error", "track")),
        ("HS Ala 131", {"name": "31"}, None),
        ("HS Ala 131", {"name": "31", "km": "13+300", "belongs_to": "Ala 131"}, ("error", "km")),
        ("FS Ena 102", {"direction": "rising"}, ("error", "direction")),
        ("FS Ena 102", {"km": "8+500"}, ("error", "km")),
        ("FS Bro 101", {"belongs_to": "Bro 101"}, None),
        ("FS Bro 101", {"belongs_to": "Bro 131"}, ("error", "belongs_to")),
        ("FS Bro 101", {"belongs_to": "Ala V1"}, ("error", "belongs_to")),
        ("FS Bro 101", {"place": "Ala", "name": "131"}, ("warning", "km")),
        ("RFsi Ala 101", {"track": "2"}, ("error", "track")),
        ("FS Ala 101", {"km": "10+900"}, ("error", "km")),
        ("OTV Ala 14+800", {"belongs_to": "Ala V1"}, None),
        ("OTV Ala 14+800", {"direction": "falling"}, ("warning", "belongs_to")),
        (
            "OTV Ala 14+800",
            {"direction": "falling", "belongs_to": "Ala V1"},
            ("error", "direction"),
        ),
        ("HT Ala 17+500", {"belongs_to": "17+500"}, None),
        ("HT Ala 17+500", {"belongs_to": "17+500", "km": "17+560"}, ("error", "km")),
        ("HT Ala 17+500", {"belongs_to": "17+400"}, ("error", "belongs_to")),
        ("OT Ala 16+500", {"belongs_to": "17+500"}, None),
        ("OT Ala 16+500", {"belongs_to": "18+300"}, ("error", "belongs_to")),
        ("OT Ala 16+500", {"direction": "falling"}, ("warning", "belongs_to")),
        ("LB Ala 131LB", {"belongs_to": "Ala 131"}, ("warning", "belongs_to")),
    ],
)
def test_track_direction_and_place_agree(label, changes, expected):
    found = remarks(planted(label, changes, furnished()), RULE)
    assert [(severity, field) for severity, _, field in found] == ([expected] if expected else [])


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("HS Ala 133", ("error", "Ala 133", "")),
        ("HS Ena 102", ("error", "Ena 102", "")),
        ("HS Bro 132", ("error", "Bro 132", "")),
        ("FS Ala 101", ("warning", "Fsi Ala 101", "")),
    ],
)
def test_a_signal_without_its_group(label, expected):
    data = furnished()
    data["atc_groups"].remove(group(data, label))
    assert remarks(data, RULE) == [expected]


def test_a_renamed_signal_is_followed():
    changes = {"belongs_to": "Ala 101", "rows.1.leads_to": ["Ala 133"]}
    item = plan_of(planted("HS Ala 101", changes)).atc_groups[3]
    item = renamed(item, "signal_points", "Ala 101", "Ala 1")
    item = renamed(item, "signal_points", "Ala 133", "Ala 3")
    assert (item.belongs_to, item.rows[1].leads_to) == ("Ala 1", ("Ala 3",))


@pytest.mark.parametrize(
    ("label", "length", "severity"),
    [
        ("RFsi Ala 101", 40, "warning"),
        ("RFsi Ala 101", 780, None),
        ("FS Ala 102", 40, "error"),
        ("FS Bro 101", 3000, "error"),
    ],
)
def test_a_coders_cables_reach_its_groups(label, length, severity):
    data = planted(label, {"coder": "K FS Ala 101", "balises.0.cable.length": length})
    assert remarks(data, "K161136") == [(severity, label, "coder")] * bool(severity)


def test_without_cables_a_coder_reaches_3000_m_each_way():
    rows = [row("Vänta stopp", "0", "A4,14,0")]
    first = switched("FS", rows, "B9,4,4", km="1+000")
    for km, expected in (("7+000", []), ("7+001", ["error"])):
        data = only(first, switched("FS", rows, "B9,4,4", name="2", km=km))
        assert severities(data, "K161136:reach") == expected


@pytest.mark.parametrize(
    ("km", "direction", "expected"),
    [
        ("12+000", "rising", ["error"]),
        ("12+006.5", "falling", ["error"]),
        ("12+005", "rising", ["warning"]),
        ("12+006.5", "rising", []),
    ],
)
def test_a_eurobalise_keeps_off_atc_balises(km, direction, expected):
    data = hillared()
    data["etcs_groups"].append({"nid_bg": 900, "track": "E", "km": km, "direction": direction})
    assert severities(data, "BV/group-spacing:eurobalise") == expected


def test_a_board_with_a_marker_builds_one_balise():
    board = fixed("HT", "14+000", "14+000", "A7,1,6", marker=3)
    data = only(board) | {"coders": []}
    assert [each for each in findings(data) if each.severity == "error"] == []
    assert len(build(plan_of(data)).files) == 1
    assert severities(only(board | {"marker": 0}), "BV/balise-spacing") == ["error"]
    assert severities(only(board | {"marker": 6}), "BV/balise-spacing") == ["warning"]
    warning = fixed("OT", "13+000", "13+000", "A6,1,2", marker=3)
    assert severities(only(warning), "BV/make-up:marker") == ["error"]


@pytest.mark.parametrize(("default", "expected"), [("9,4,2", []), ("9,4,5", ["error"])])
def test_an_ocs950_default_may_be_shorter_than_every_row(default, expected):
    rows = [row("Vänta stopp", None, "A4,14,0 B9,4,4"), row("Vänta kör", None, "A4,14,12 B9,4,6")]
    distant = fixed("FS", "1", "5+000", "", coder="U", rows=rows)
    distant["balises"] = [{"name": "A"}, {"name": "B", "default": default}]
    data = only(distant) | {"coders": [{"name": "U", "type": "OCS950"}]}
    assert severities(data, "K161160") == expected


def test_the_proof_reads_a_board_with_a_marker():
    data = planted("HT Ala 17+500", {"balises.1": None, "marker": 3})
    assert [each for each in findings(data) if each.object == "HT Ala 17+500"] == []
    planted("HT Ala 17+500", {"balises.0.telegram": "7,1,8"}, data)  # 110 km/h, where 80 is allowed
    assert remarks(data, "BV/speed") == [("error", "HT Ala 17+500", "balises.0.telegram")]
