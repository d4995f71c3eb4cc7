"""Files that were once misread. The files and their right results are model-written."""

import json
import re

import pytest

from telegrams.derive.design import derive
from telegrams.exchange.railml import terms
from tests.layouts import layout, signal, track
from tests.plans import plan_of
from tests.railml import FILES, eurobalise_group, foreign, imported, notes, spot


def file(name):
    return (FILES / f"{name}.railml").read_text("utf-8")


def base():
    return json.loads((FILES / "base-plan.json").read_bytes())


def groups(result):
    return [(each.nid_bg, str(each.km), each.direction) for each in result.plan.etcs_groups]


def test_a_track_keeps_its_line_and_so_its_telegrams():
    result = imported(file("merge-line"), base())
    assert result.plan == plan_of(base())
    assert derive(result.plan).etcs == derive(plan_of(base())).etcs != ()
    assert "Bandel 999 is read as the facility's Norra banan" in notes(result)


def test_a_track_keeps_its_line_where_the_file_names_another_of_the_facility():
    data = base()
    data["lines"].append({"name": "Bandel 999"})
    result = imported(file("merge-line"), data)
    assert result.plan == plan_of(data)
    assert "on another line. They keep the facility's" in notes(result)


@pytest.mark.parametrize("name", ["u", "Spår U", "Gleis U"])
def test_a_track_in_another_spelling_is_known_by_its_groups(name):
    result = imported(file("merge-line").replace('"U"', f'"{name}"'), base())
    assert result.plan == plan_of(base())
    assert f"{name} → U" in notes(result)


@pytest.mark.parametrize("track", ["N", "U"])
def test_a_group_without_a_number_takes_over_no_namesake_far_away(track):
    text = re.sub("<isEurobaliseGroup[^>]*>", "", file("merge-name")).replace('"N"', f'"{track}"')
    *old, new = imported(text, base()).plan.etcs_groups
    assert (tuple(old), new.name) == (plan_of(base()).etcs_groups, "Pos (2)")


def test_another_nid_bg_is_another_group_whatever_its_name():
    result = imported(file("merge-name"), base())
    *old, new = result.plan.etcs_groups
    assert tuple(old) == plan_of(base()).etcs_groups
    assert (new.nid_bg, new.name, new.track, str(new.km)) == (900, "Pos (2)", "N", "19+000")
    assert "distinct ones. This concerns 1: Pos (2)" in notes(result)


@pytest.mark.parametrize("state", ["dismantled", "Closed", "other:riven", "other:abgebaut"])
def test_a_dismantled_group_is_left_out_by_name(state):
    result = imported(file("removed").replace("dismantled", state))
    assert groups(result) == [(5, "4+200", "rising")]
    assert "no longer valid is left out. This concerns 1: 6." in notes(result)


@pytest.mark.parametrize(
    ("period", "count", "note"),
    [
        ('from="1990-01-01" to="2001-01-01"', 0, "no longer valid"),
        ('from="1990-01-01" to="2999-01-01"', 1, None),
        ('from="2998-01-01"', 1, "not in operation"),
    ],
)
def test_validity_counts(period, count, note):
    result = imported(foreign(eurobalise_group(more=f"<isValid {period}/>")))
    assert len(groups(result)) == count
    assert "Left out." not in notes(result)
    assert note in notes(result) if note else "valid" not in notes(result)


def test_a_net_relation_shows_which_way_the_km_runs():
    result = imported(file("direction"))
    assert groups(result) == [(21, "3+900", "falling"), (22, "3+100", "falling")]
    assert "gives no direction" not in notes(result)
    turned = file("direction").replace('positionOnB="0"', 'positionOnB="1"')
    assert [each[2] for each in groups(imported(turned))] == ["falling", "rising"]


@pytest.mark.parametrize(
    ("function", "label"),
    [
        ("distant", "Fsi"),
        ("repeater", "RFsi"),
        ("Distant", "Fsi"),
        ("other:Vorsignal", "Fsi"),
        ("other:forsignal", "Fsi"),
    ],
)
def test_a_distant_signal_is_no_signal_point(function, label):
    plan = imported(file("distant").replace('"distant"', f'"{function}"')).plan
    assert [
        (each.label, str(each.km)) for each in (*plan.distant_signals, *plan.signal_points)
    ] == [
        (f"{label} ? F21", "4+200"),
        ("? 21", "5+200"),
    ]


def test_what_lies_before_km_0_is_left_out():
    place = spot(0.1).replace('"ne"', '"n1"')
    early = f'<signalsIS><signalIS id="s">{place}</signalIS></signalsIS>'
    result = imported(file("negative-km").replace("<tracks>", f"{early}<tracks>"))
    assert groups(result) == [(5, "0+700", "rising")]
    assert (str(result.plan.tracks[0].start), result.plan.signal_points) == ("0+000", ())
    assert "no km before 0+000" in notes(result)
    assert "signalIS s: It lies before km 0+000" in notes(result)


@pytest.mark.parametrize(("year", "version"), [(2013, 2.2), (2016, 2.3), (2018, 2.4), (2021, 2.5)])
def test_railml_2_is_read(year, version):
    text = file("railml2").replace("2013", str(year)).replace('"2.2"', f'"{version}"')
    assert groups(imported(text)) == [(100001, "4+300", "rising")]


@pytest.mark.parametrize(
    ("share", "after"),
    [
        (0.8, [("Aby 21", "10+100"), ("Bby 21", "11+600")]),
        (0.4, [("Aby 21", "10+100"), ("Bby 21", "11+500"), ("? 21", "10+800")]),
    ],
)
def test_a_signal_without_a_place_takes_over_only_a_namesake_nearby(share, after):
    signals = [
        signal("21", "Spår 1", km) | {"place": place}
        for place, km in (("Aby", "10+100"), ("Bby", "11+500"))
    ]
    data = layout(track("Spår 1", "10+000", "12+000", "Banan"), signal_points=signals)
    text = foreign(
        f'<signalsIS><signalIS id="s"><name name="21"/>{spot(share)}</signalIS></signalsIS>'
    )
    plan = imported(text, data).plan
    assert [(each.label, str(each.km)) for each in plan.signal_points] == after


def atc_file(name, share=0.5, serial=""):
    """The file of group "Pos" on track U from km 0 to 20, with an ATC group in its place."""
    number = serial and f'<designator register="{terms.SERIAL}" entry="{serial}"/>'
    text = file("merge-name").replace('"N"', '"U"').replace('"18000"', '"0"')
    text = text.replace(' length="2000"', "").replace('"0.5"', f'"{share}"')
    text = text.replace('"Pos" language="sv"/>', f'"{name}"/>{number}').replace("ETCS", "NTC")
    return re.sub("<isEurobaliseGroup[^>]*>", "", text)


@pytest.mark.parametrize(
    ("name", "share", "serial", "labels"),
    [
        ("HS Pby 21", 0.05, "", ["HS Pby 21"]),
        ("HS Pby 21", 0.55, "", ["HS Pby 21", "HS Pby 21 (2)"]),
        ("HS Pby 21", 0.05, "7", ["HS Pby 21", "HS Pby 21 (2)"]),
        ("HS Pby 31", 0.55, "1", ["HS Pby 31"]),
    ],
)
def test_an_atc_group_is_never_known_by_its_name_alone(name, share, serial, labels):
    plan = imported(atc_file(name, share, serial), base()).plan
    assert [each.label for each in plan.atc_groups] == labels
