import pytest

from tests.layouts import layout, points, signal, track
from tests.plans import changed, findings
from tests.signals import area, remarks, summary

GUARDS = ("1+005", "4+995")
BBG = {"roles": [{"role": "BBG", "rbc_rising": "Y", "rbc_falling": "X"}]}
P131 = "P131 Q_DIR=1 Q_SCALE=1 D_RBCTR=0 NID_C=999 NID_RBC=1 NID_RADIO=46 Q_SLEEPSESSION=0"


def leg(track, start, end):
    return {"track": track, "from": start, "to": end}


@pytest.mark.parametrize(
    ("national", "rule"), [(True, "0630/7.11:balise-list"), (False, "040/4.3.2.1:balise-list")]
)
def test_15_groups_fit_and_16_do_not(national, rule):
    def found(count):
        data = area(*GUARDS, *(f"2+{50 * n:03}" for n in range(count)))
        return findings(data | {"national_rules": national}, rule)

    assert found(15) == []
    assert [(each.severity, each.object, each.waivable) for each in found(16)] == [
        ("error", "TSA", False)
    ]


@pytest.mark.parametrize(
    ("group", "crosses"),
    [
        ({"km": "3+000"}, False),
        ({"km": "3+000", "rbc": "X"}, False),
        ({"km": "3+000", "rbc": "Y"}, True),
        ({"km": "3+000"} | BBG, True),
        ({"km": "3+000", "packets": [P131]}, True),
        ({"km": "4+995", "rbc": "Y"}, True),
        ({"km": "4+995", "rbc": "Y"} | BBG, False),
        ({"km": "5+000", "rbc": "Y"}, False),
        ({"km": "5+005", "rbc": "Y"} | BBG, False),
    ],
)
def test_an_area_may_end_at_an_rbc_border_but_not_cross_it(group, crosses):
    data = area("1+005", "2+000", group)
    assert summary(data, "BV/balise-list:rbc") == [("error", "limits")] * crosses


@pytest.mark.parametrize(
    ("limits", "legs", "fields"),
    [
        (["A 22", "A 21"], [], []),
        (["A 22", "A L3", "A L6", "A 21"], [], []),
        (["A S1"], [leg("S", "2+000", "4+000")], []),
        ([], [], ["limits"]),
        (["A 22"], [], ["limits.0"]),
        (["A 22", "A 22"], [], ["limits.0"]),
        (["A L3", "A 21"], [], ["limits.0", "limits.1"]),
        (["A L3", "A L6"], [], ["limits.0", "limits.1"]),
        (["A 22", "A S1"], [], ["limits.0", "limits.1"]),
        (["A 22", "A L6", "A 21"], [], ["limits.0"]),
        (["A 22", "A 99"], [], ["limits.1"]),
        (["A S1"], [leg("S", "4+000", "5+000")], ["limits.0", "legs.0"]),
        (["A 22", "A 21"], [leg("E", "4+000", "5+000.001")], ["legs.0"]),
        (["A 22", "A 21"], [leg("E", "0+500", "1+000")], ["legs.0"]),
        (["A 22", "A 21"], [leg("Z", "1+000", "2+000")], ["legs.0"]),
        (["A 22", "A 21"], [leg("S", "1+000", "1+000")], ["legs.0"]),
        (["A 22", "A 21"], [leg("S", "1+000", "1+1000")], ["legs.0"]),
    ],
)
def test_limits_must_enclose_the_area(limits, legs, fields):
    data = area(*GUARDS, limits=limits, legs=legs)
    assert summary(data, "BV/balise-list:limits") == [("error", field) for field in fields]


def test_limits_that_face_each_other_enclose_nothing():
    data = changed(area(), "signal_points.0.direction", "rising")
    changed(data, "signal_points.3.direction", "falling")
    assert len(remarks(data, "BV/balise-list:limits")) == 2


def test_a_limit_without_a_group_is_a_warning():
    assert summary(area(*GUARDS), "BV/balise-list:guard") == []
    nothing, late = remarks(area("5+120.5"), "BV/balise-list:guard")
    assert (nothing.severity, nothing.field) == ("warning", "limits.0")
    assert (late.severity, late.field) == ("warning", "limits.1")
    assert "120.5 m beyond" in str(late.message)


@pytest.mark.parametrize(
    ("missing", "faults"), [("etcs", 0), ("rbcs", 0), ("lines", 2), ("tracks", 2)]
)
def test_an_unfinished_plan(missing, faults):
    data = changed(area(*GUARDS, {"km": "2+000", "packets": ["P45"]}), missing, None)
    found = findings(data, "BV/balise-list")
    assert [each.rule for each in found] == ["BV/balise-list:limits"] * faults


def yard(end, limits=(), legs=(), **lists):
    """Track S leaves M at 2+000, between the limits Ex 2 at 1+000 and Ex 1 at 3+000."""
    branches = [points("9", "M", "2+000", "rising", "S", "from"), *lists.pop("points", ())]
    return layout(
        track("M", "0+000", "5+000"),
        track("S", "2+000", end),
        points=branches,
        signal_points=[
            signal("2", "M", "1+000", "falling"),
            signal("1", "M", "3+000"),
            signal("3", "S", "2+200"),
        ],
        shunting_areas=[{"name": "TSA", "limits": ["Ex 2", "Ex 1", *limits], "legs": legs}],
        **lists,
    )


def back_at(km):
    return yard(km, points=[points("8", "M", km, "falling", "S", "to", "left")])


STOP = [{"name": "Bock", "track": "S", "end": "to"}]
PART = [leg("S", "2+000", "2+100")]


@pytest.mark.parametrize(
    ("data", "places"),
    [
        (yard("4+000"), ["2+000 on track S"]),
        (yard(None), ["2+000 on track S"]),
        (yard("4+000", legs=PART), ["2+100 on track S"]),
        (back_at("4+000"), ["2+000 on track S"]),
        (yard("4+000", ["Ex 3"]), []),
        (yard("4+000", buffer_stops=STOP), []),
        (yard("4+000", legs=PART, buffer_stops=STOP), []),
        (back_at("2+800"), []),
    ],
)
def test_a_way_out_that_has_no_limit_is_named(data, places):
    assert summary(data, "BV/balise-list:limits") == []
    found = remarks(data, "BV/balise-list:way-out")
    assert [each.severity for each in found] == ["warning"] * len(places)
    assert all(place in str(each.message) for each, place in zip(found, places, strict=True))


def test_a_way_round_a_limit_is_a_way_out_though_the_plan_ends_at_a_buffer_stop():
    data = back_at("4+000") | {"buffer_stops": [{"name": "Bock", "track": "M", "end": "to"}]}
    assert summary(data, "BV/balise-list:way-out") == [("warning", "limits")]
