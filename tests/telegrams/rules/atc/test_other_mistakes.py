"""More mistakes and right designs on the line Ena - Ala - Bro, model-written and model-labelled.

Each is judged twice: with typed routes only, and with points and track ends only.
"""

from copy import deepcopy

import pytest

from tests.atc_line import group, line, planted
from tests.plans import findings

ENTRY, EXIT = "HS Ala 101", "HS Bro 131"
CROSSING = "OTV Ala 14+800"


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
        ("warning", "BV/belonging:sides", CROSSING),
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
