"""More mistakes and right designs on the line Ena - Ala - Bro, model-written and model-labelled.

Each is judged twice: with typed routes only, and with points and track ends only.
"""

from copy import deepcopy

import pytest

from tests.atc_line import group, line, planted
from tests.plans import findings

ENTRY, EXIT = "HS Ala 101", "HS Bro 131"
CROSSING = "OTV Ala 14+800"
NO_40 = {"rows.1.telegrams.A": "4,14,14"}
WORKS = {"name": "Works", "track": "E", "from": "19+600", "to": "19+900", "speed": 40}
WORKS |= {"first_day": "2027-05-01", "last_day": "2027-05-31"}
CROSSINGS = [
    {"place": "Ala", "name": name, "track": "E", "km": km}
    for name, km in (("V1", "15+800"), ("V2", "19+900"))
]


def drawn(data):
    main, loop = data["tracks"]
    main |= {"from": "5+000", "to": "24+000"}
    loop |= {"from": "12+300", "to": "13+400"}
    ends = (("1", "12+300", "rising", "from", "right"), ("2", "13+400", "falling", "to", "left"))
    points = [
        {"place": "Ala", "name": name, "track": "E", "km": km, "direction": direction}
        | {"branch": {"track": "2", "end": end}, "side": side, "speed": 40, "fouling": 50}
        for name, km, direction, end, side in ends
    ]
    return data | {"points": points, "routes": []}


def loop_row(name, words="4,1,0"):
    data = planted(ENTRY, {"rows.1.aspect": name, "rows.1.telegrams.A": words})
    data["routes"][1]["aspects"][ENTRY] = name
    return data


def without(label):
    data = line()
    data["atc_groups"].remove(group(data, label))
    return data


def with_signal(km):
    data = line()
    data["signal_points"].append(
        {"place": "Cid", "name": "111", "track": "E", "km": km, "direction": "rising"}
    )
    return data


def with_prefix(data, label):
    own = group(data, label)
    own["balises"].insert(0, {"name": "P", "channel": 2, "cable": {"length": 40}})
    for row in own["rows"]:
        row["telegrams"]["P"] = "8,0,0"
    return own["rows"]


def moved_to_points(words):
    data = line()
    for label in ("FS Ala 101", "RFsi Ala 101"):
        with_prefix(data, label)[1]["telegrams"]["P"] = words
    return data


def moved_to_signal(words):
    data = line()
    for label in ("FS Bro 101", "RFsi Bro 101"):
        row = {"aspect": "-/0P", "inputs": "0B0.........", "telegrams": {"P": words, "A": "4,14,1"}}
        with_prefix(data, label).append(row)
    return data


def with_landslide_stop():
    data = line()
    balises = [{"name": "A"}, {"name": "B", "telegram": "9,0,8"}]
    balises[0]["default"] = "5,5,0"
    rows = [
        {"aspect": aspect, "telegrams": {"A": words}}
        for aspect, words in (("Skred", "5,5,0"), ("Inget skred", "5,5,14"))
    ]
    data["atc_groups"].append(
        {"type": "BSK", "place": "Ala", "name": "LA1", "track": "E", "km": "19+000"}
        | {"direction": "rising", "coder": "U Bro", "balises": balises, "rows": rows}
    )
    return data


CASES = {
    "the line as it is": (line(), None),
    "the loop's row is named by its track": (loop_row("Kör spår 2"), None),
    "the loop's row is named in words": (loop_row("Kör fyrtio"), None),
    "the loop's row is named diverging": (loop_row("Kör avvikande"), None),
    "a row named by its track codes full speed": (
        loop_row("Kör spår 2", "4,12,0"),
        ("error", "BV/speed", ENTRY),
    ),
    "at danger sends proceed": (
        planted(EXIT, {"rows.0.aspect": "At danger", "rows.0.telegrams.A": "4,1,14"}),
        ("error", "BV/stop", EXIT),
    ),
    "the first signal of a direction has no group": (
        without("HS Bro 132"),
        ("error", "BV/belonging:missing", "Bro 132"),
    ),
    "a block signal of another place has no group": (
        with_signal("19+000"),
        ("error", "BV/belonging:missing", "Cid 111"),
    ),
    "a signal beyond the facility has no group": (with_signal("23+900"), None),
    "a crossing's distance passes that of its other side": (
        planted(CROSSING, {"balises.1.telegram": "9,5,14"}),
        ("warning", "BV/belonging:sides", CROSSING),
    ),
    "a crossing is warned of from one side": (
        without("OTV Bro 16+800"),
        ("warning", "BV/not-judged", CROSSING),
    ),
    "the first distant signal is silent on Kör 40": (
        planted("FS Ala 101", NO_40, planted("RFsi Ala 101", NO_40)),
        ("error", "BV/braking", "RFsi Ala 101"),
    ),
    "40 km/h is moved to the points, 300 m on": (moved_to_points("8,2,12"), None),
    "40 km/h is moved 50 m past the points": (
        moved_to_points("8,2,14"),
        ("error", "BV/speed", "FS Ala 101"),
    ),
    "stop is moved to the later signal, 1200 m on": (moved_to_signal("8,8,5"), None),
    "stop is moved 100 m past the later signal": (
        moved_to_signal("8,8,6"),
        ("error", "BV/distance", "FS Bro 101"),
    ),
    "a repeater raises the release speed": (
        planted("FS Bro 101", {"rows.0.telegrams.A": "1,14,0"}),
        ("warning", "BV/release", "RFsi Bro 101"),
    ),
    "a further crossing has no group": (
        line() | {"level_crossings": CROSSINGS},
        ("warning", "BV/not-judged", "Ala V2"),
    ),
    "nothing warns of a landslide stop": (
        with_landslide_stop(),
        ("warning", "BV/not-judged", "BSK Ala LA1"),
    ),
}


@pytest.mark.parametrize("layout", [dict, drawn], ids=["routes", "points"])
@pytest.mark.parametrize("name", CASES)
def test_each_gets_its_answer(name, layout):
    data, expected = CASES[name]
    found = {(f.severity, f.rule, f.object) for f in findings(layout(deepcopy(data)))}
    assert expected is None or expected in found
    assert any(each[0] == "error" for each in found) == ("error" in (expected or ()))


@pytest.mark.parametrize(("typed", "severity"), [("kör  40", "warning"), ("Kör 4O", "error")])
def test_a_routes_aspect_in_another_case_stops_no_build(typed, severity):
    data = line()
    data["routes"][1]["aspects"][ENTRY] = typed
    assert [each.severity for each in findings(data, "BV/reference:aspect")] == [severity]


def messages(data, rule):
    return " ".join(str(each.message) for each in findings(data, rule))


@pytest.mark.parametrize(("words", "refuted"), [("4,1,0", False), ("4,12,0", True)])
def test_the_speed_of_points_holds_on_a_branch_without_line_speeds(words, refuted):
    data = drawn(loop_row("Kör 40", words))
    del data["tracks"][1]["speeds"]
    assert ("on track 2 at 12+300, which allows 40" in messages(data, "BV/speed")) == refuted


def test_a_buffer_stop_that_nothing_supervises_is_named():
    data = drawn(line()) | {"buffer_stops": [{"name": "S", "track": "E", "end": "to"}]}
    assert "buffer stop at more than 40 km/h" in messages(data, "BV/not-judged")


@pytest.mark.parametrize(("speed", "named"), [(60, True), (160, False)])
def test_a_lower_speed_where_the_plan_ends_is_named(speed, named):
    data = line()
    data["tracks"][0]["speeds"].append(["23+600", speed])
    assert ("falls where the plan ends" in messages(data, "BV/not-judged")) == named


def test_the_story_of_a_moved_stop_says_that_it_is_moved():
    data = line()
    with_prefix(data, "FS Ena 102")[0]["telegrams"] |= {"P": "8,7,4", "A": "4,14,1"}
    assert "later signal" in messages(data, "BV/distant")


def test_a_temporary_restriction_is_named_as_not_judged():
    assert "at Works" in messages(line() | {"speed_restrictions": [WORKS]}, "BV/not-judged")
