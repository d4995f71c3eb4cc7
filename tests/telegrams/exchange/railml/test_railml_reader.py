import re

import pytest

from telegrams.build import build
from telegrams.derive.placing import offsets
from telegrams.messages import Refusal
from tests.layouts import layout, track
from tests.plans import changed, findings, hillared, plan_of
from tests.railml import eurobalise_group, exported, foreign, imported, notes, spot
from tests.shared import shared


def signal(share, direction="normal", more=""):
    return (
        f'<signalsIS><signalIS id="s"><name name="21"/>{spot(share, direction)}{more}</signalIS>'
        "</signalsIS>"
    )


def atc(name, **balises):
    members = "".join(
        f'<balise id="{key}" belongsToBaliseGroup="g"><name name="{key}"/>{spot(share)}</balise>'
        for key, share in balises.items()
    )
    return (
        f'<balises>{members}</balises><baliseGroups><baliseGroup id="g" mileageDirection="reverse">'
        f'<name name="{name}"/><applicationType value="NTC"/></baliseGroup></baliseGroups>'
    )


def stretches(tag, key, *pieces):
    return "".join(
        f'<{tag} {key}="{value}"><linearLocation><associatedNetElement netElementRef="ne" '
        f'intrinsicCoordBegin="{start}" intrinsicCoordEnd="{end}"/></linearLocation></{tag}>'
        for start, end, value in pieces
    )


def anchors(*pairs):
    return "".join(f'<anchor id="a{at}" measure="{at}" measureToNext="{to}"/>' for at, to in pairs)


def test_the_31_example_gives_its_40_groups():
    result = imported(shared("data/railml31_example_4.railml").read_bytes())
    groups = {group.name: group for group in result.plan.etcs_groups}
    assert len(groups) == len({group.nid_bg for group in groups.values()}) == 40
    where = {name: (each.track, str(each.km), each.direction) for name, each in groups.items()}
    assert where["B02"] == ("track21", "280+000", "falling")
    assert where["B40"] == ("track3", "430+000", "rising")
    assert where["B30"] == ("track18", "3000+000", "rising")
    assert len(result.plan.signal_points) == 71
    assert "provisional" in notes(result)
    assert not build(result.plan).files
    data = result.plan.data() | {"etcs": {"version": "2.1", "nid_c": 1}, "national_rules": False}
    assert len(findings(data, "026/7.5.1.85")) == 40
    assert re.search("is estimated between.* B10", notes(result))
    assert "Of the file's 77 routes, 77 agree" in notes(result)
    assert imported(exported(data), data).plan.etcs_groups == result.plan.etcs_groups


def test_31_balises_join_their_parent_and_get_no_usable_number():
    text = foreign(
        f'<balises><balise id="g" isBaliseGroup="true"><name name="G"/>{spot(0.5)}</balise>'
        f'<balise id="x" belongsToParent="g">{spot(0.502)}</balise>'
        f'<balise id="y" belongsToParent="g">{spot(0.5)}</balise>'
        f'<balise id="lone">{spot(0.7)}</balise><balise id="template"/></balises>'
    ).replace("3.2", "3.1")
    plan = imported(text).plan
    assert [(g.label, g.nid_bg, str(g.km), g.balises, g.gap) for g in plan.etcs_groups] == [
        ("G", 100001, "11+000", 2, 4000),
        ("lone", 100002, "11+400", 1, 3000),
    ]
    assert plan.etcs is None


@pytest.mark.parametrize(
    ("layout", "km", "direction"),
    [
        ({}, "10+500", "rising"),
        ({"posts": ((0, 12000), (1, 10000))}, "11+500", "falling"),
        ({"posts": ((0.5, 11000), (1, 12000))}, "10+500", "rising"),
        ({"posts": ()}, "0+500", "rising"),
        (
            {"posts": ((0, 10900), (1, 12800)), "anchors": anchors((10000, 1100), (11000, 2000))},
            "11+300",
            "rising",
        ),
    ],
)
def test_a_place_follows_from_the_net_element(layout, km, direction):
    point = imported(foreign(signal(0.25), **layout)).plan.signal_points[0]
    assert (str(point.km), point.direction, point.track) == (km, direction, "Spår 1")


def test_km_posts_give_an_irregular_kilometre():
    posts = ((0, 10000), (0.4, 11000), (1, 12000))
    plan = imported(foreign(signal(0.9), posts=posts, length=2500)).plan
    assert (plan.lines[0].irregular_km, str(plan.signal_points[0].km)) == ({11: 1500}, "11+1250")


def test_a_length_that_the_km_does_not_explain_is_kept():
    result = imported(foreign(length=2020))
    assert result.plan.tracks[0].length == 2020
    assert "true length of these tracks differs" in notes(result)
    assert "differs" not in notes(imported(foreign()))


def test_a_signal_takes_its_place_from_its_station_and_boards_are_left_out():
    station = (
        '<operationalPoints><operationalPoint><name name="Boden (Bdn)"/><opEquipment>'
        '<ownsSignal ref="s"/></opEquipment></operationalPoint></operationalPoints>'
    )
    assert imported(foreign(signal(0.5) + station)).plan.signal_points[0].label == "Bdn 21"
    assert imported(foreign(signal(0.5))).plan.signal_points[0].label == "? 21"
    result = imported(foreign(signal(0.5, more="<isMilepost/>")))
    assert not result.plan.signal_points
    assert "Boards and signals that the file gives no part" in notes(result)


def test_atc_balises_are_known_by_letter_or_as_a_pair():
    group = imported(foreign(atc("HS Bdn 21", B=0.4985, P=0.501, A=0.5))).plan.atc_groups[0]
    assert (group.label, str(group.km), group.direction) == ("HS Bdn 21", "11+000", "falling")
    assert offsets(group) == {"P": -2, "A": 0, "B": 3}
    result = imported(foreign(atc("21", x=0.4985, y=0.5)))
    assert "without letters are read as A and B" in notes(result)
    group = result.plan.atc_groups[0]
    assert (group.label, str(group.km), offsets(group)) == ("? ? 21", "11+000", {"A": 0, "B": 3})


def speeds_in(result):
    """The steps, and the sections."""
    own = result.plan.tracks[0]
    sections = [(str(s.start), str(s.end), s.speed, s.direction) for s in own.speed_sections]
    return [(str(km), speed) for km, speed in own.speeds], sections


def speeds(*pieces, direction="both", more=""):
    text = stretches("speedSection", "maxSpeed", *pieces).replace("</speedS", f"{more}</speedS")
    located = f'<linearLocation applicationDirection="{direction}"'
    return f"<speeds>{text.replace('<linearLocation', located)}</speeds>"


@pytest.mark.parametrize(
    ("pieces", "steps", "sections", "note"),
    [
        ([(0.5, 1, 80), (0, 0.5, 100)], [("10+000", 100), ("11+000", 80)], [], None),
        ([(0, 1, 80), (0, 1, 80)], [("10+000", 80)], [], None),
        ([(0, 1, 80), (0, 1, 100)], [("10+000", 80)], [], "the lowest is read"),
        (
            [(0, 0.4, 70), (0.5, 1, 80)],
            [("11+000", 80)],
            [("10+000", "10+800", 70, None)],
            "not give",
        ),
        ([(0, 0.4, 80)], [], [("10+000", "10+800", 80, None)], "does not give speeds"),
    ],
)
def test_a_speed_holds_only_where_the_file_gives_it(pieces, steps, sections, note):
    result = imported(foreign(speeds(*pieces)))
    assert speeds_in(result) == (steps, sections)
    assert note in notes(result) if note else "speed" not in notes(result)


def test_a_speed_for_one_direction_is_not_taken_for_both():
    one, other = (speeds((0, 1, 80), direction=each) for each in ("normal", "reverse"))
    assert speeds_in(imported(foreign(one))) == ([], [("10+000", "12+000", 80, "rising")])
    assert speeds_in(imported(foreign(one + other))) == ([("10+000", 80)], [])


def test_the_facility_keeps_the_speeds_that_the_file_does_not_state():
    falling = {"from": "10+000", "to": "12+000", "speed": 40, "direction": "falling"}
    own = track("Spår 1", "10+000", "12+000", "Banan", speeds=[["10+000", 100]])
    base = layout(own | {"speed_sections": [falling]})
    result = imported(foreign(speeds((0.5, 1, 80), direction="normal")), base)
    assert speeds_in(result) == (
        [("10+000", 40)],
        [("10+000", "11+000", 100, "rising"), ("11+000", "12+000", 80, "rising")],
    )


def test_a_profile_that_only_lowers_the_speed_never_raises_the_facilitys():
    base = layout(track("Spår 1", "10+000", "12+000", "Banan", speeds=[["10+000", 100]]))
    profile = '<speedProfiles><speedProfile id="p" influence="decreasing"/></speedProfiles>'
    text = foreign(speeds((0, 0.5, 120), (0.5, 1, 60), more='<validForSpeedProfile ref="p"/>'))
    result = imported(text.replace("<common>", f"<common>{profile}"), base)
    assert speeds_in(result) == ([("10+000", 100), ("11+000", 60)], [])


def test_a_gradient_against_the_km_is_turned_with_a_note():
    curves = (
        f"<gradientCurves>{stretches('gradientCurve', 'gradient', (0, 1, -5))}</gradientCurves>"
    )
    assert imported(foreign(geometry=curves)).plan.tracks[0].gradients[0][1] == -5
    result = imported(foreign(geometry=curves, posts=((0, 12000), (1, 10000))))
    assert result.plan.tracks[0].gradients[0][1] == 5
    assert "uphill the way that its curve is drawn" in notes(result)


def test_a_group_of_another_nid_c_gets_it_as_its_own():
    text = foreign(eurobalise_group() + eurobalise_group((0.7,), nid_bg=8, nid_c=5))
    assert [group.label for group in imported(text).plan.etcs_groups] == ["7", "5/8"]
    with pytest.raises(Refusal, match="the facility's is 6"):
        imported(text, changed(hillared(), "etcs.nid_c", 6))
    result = imported(text, hillared())
    assert [group.label for group in result.plan.etcs_groups[10:]] == ["7", "5/8"]
    assert "radio network. This concerns 1: 5/8" in notes(result)


def test_a_version_is_neither_guessed_nor_changed():
    text = foreign(eurobalise_group())
    assert imported(text.replace(' mVersion="33"', "")).plan.etcs is None
    result = imported(text.replace('"33"', '"32"'), hillared())
    assert result.plan.etcs.version == "2.1"
    assert "version is 2.0" in notes(result)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            foreign(signal("0,5")),
            "Line 12, signalIS s: intrinsicCoord is “0,5” but must be a number",
        ),
        (foreign(signal(1.5)), "signalIS s: .* from 0 to 1"),
        (foreign(signal("NaN")), "signalIS s: .* a number"),
        (foreign(signal(0.5, "up")), "applicationDirection is “up”"),
        (foreign(signal('0.5" pos="900')), "pos is 900 m, but the intrinsic coordinate gives 1000"),
        (foreign(signal(0.5).replace('"ne"', '"x"')), "signalIS s: netElementRef is “x”"),
        (foreign(signal(0.5) * 2), "line 12 has the same id"),
        (foreign(signal(0.5).replace("21", "x" * 61)), "signalIS s: name: The text is longer"),
        (foreign(eurobalise_group((0.5, 0.502, 0.505))), "g7: The balises lie 4, 6 m apart"),
        (foreign(eurobalise_group(direction="reverse")), "g7: The order of the balises"),
        (foreign(eurobalise_group().replace('Group="1"', 'Group="0"')), "g7: positionInGroup"),
        (foreign(eurobalise_group(direction='nominal" numberOfBalisesInGroup="3')), "has 2 of"),
        (foreign('<balises><balise id="b" belongsToBaliseGroup="x"/></balises>'), "b: belongsTo"),
        (
            foreign(eurobalise_group().replace(f"{spot(0.5)}<app", f"{spot(0.6)}<app")),
            "does not lie",
        ),
        (foreign(eurobalise_group(nid_bg=-1)), "groupID is “-1”"),
        (foreign(atc("HS Bdn 21", x=0.5, y=0.502, z=0.504)), "must end in a letter"),
        (foreign(atc("HS Bdn 21", A=0.5, B=0.502)), "against the group's direction"),
        (foreign(eurobalise_group().replace('"33"', '"99"')), "g7: mVersion is “99”"),
        (exported(hillared()).replace('measure="19500"', 'measure="19501"'), "km 19\\+500"),
        (exported(hillared()).replace("0x0046", "0xA046", 1), "radioBlockCentre IL:.*nidRadio"),
    ],
    ids=lambda value: value[:30],
)
def test_an_odd_object_is_left_out_by_name_and_the_rest_is_read(text, cause):
    result = imported(text)
    assert re.search(f"Left out. .*{cause}", notes(result))
    plan, whole = result.plan, imported(exported(hillared())).plan
    if plan.name == whole.name:
        assert len(list(plan.items())) == len(list(whole.items())) - 1
    else:
        assert [each.label for each in plan.items()] == ["Banan", "Spår 1"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (foreign(posts=((0, 10000), (0.5, 10500), (1, 10200))), "both rises and falls"),
        (foreign().replace('units="m"', 'units="miles"'), "units is “miles”"),
        (foreign().replace("</netElements>", '<netElement id="ne"/></netElements>'), "same id"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_in_what_all_else_lies_on_refuses_the_file(text, cause):
    with pytest.raises(Refusal, match=cause):
        imported(text)


def test_every_bad_object_is_reported():
    result = imported(foreign(signal(2) + eurobalise_group(direction="reverse")))
    assert notes(result).count("Left out.") == 2


def test_a_jump_inside_a_kilometre_gives_two_tracks_and_a_join():
    jump = anchors((10000, 500), (10600, 400))
    plan = imported(foreign(signal(0.5), length=1900, anchors=jump)).plan
    assert [(str(each.start), str(each.end)) for each in plan.tracks] == [
        ("10+000", "10+500"),
        ("10+600", "12+000"),
    ]
    assert (len(plan.joins), str(plan.signal_points[0].km)) == (1, "11+050")


def test_an_estimated_place_and_a_missing_length_leave_the_facilitys():
    own = {"place": "Ex", "name": "21", "track": "Spår 1", "km": "10+432", "direction": "rising"}
    base = layout(track("Spår 1", "10+000", "12+000", "Banan", length=2010), signal_points=[own])
    text = foreign(signal(0.25)).replace(' length="2000"', "")
    assert imported(text, base).plan == plan_of(base)
    assert "is estimated between" in notes(imported(text))
