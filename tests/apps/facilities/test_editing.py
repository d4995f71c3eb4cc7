import re

import pytest
from django.core.exceptions import PermissionDenied
from django.http import Http404

from apps.facilities import editing, lifecycle
from apps.facilities.drafts import load_plan
from apps.facilities.rows import tables
from telegrams.messages import Refusal
from telegrams.plan.track import Line
from tests.plans import changed, hillared, plan_of


def row(facility, section, label):
    return tables()[section].objects.get(facility=facility, label=label)


def change(user, facility, section, label, **values):
    old = row(facility, section, label)
    item = old.part_type.model_validate(old.item().data() | values)
    return editing.change_item(user, facility, old.pk, old.version, item)


def remove(user, facility, section, label):
    old = row(facility, section, label)
    editing.remove_item(user, facility, section, old.pk, old.version)


def serials(facility):
    return {group.label: group.serial for group in load_plan(facility).atc_groups}


def replace(user, facility, data):
    lifecycle.replace_plan(user, facility, facility.version, plan_of(data))


def test_a_change_is_audited_with_who_before_and_after(designer, facility):
    change(designer, facility, "coders", "K1", revision="R7A")
    entry = facility.audit_trail.latest("pk")
    assert (entry.user, entry.section, entry.label) == (designer, "coders", "K1")
    assert (entry.before["revision"], entry.after["revision"]) == ("R6A", "R7A")


def test_saving_without_a_change_changes_nothing(designer, facility):
    before = (facility.version, facility.audit_trail.count())
    change(designer, facility, "coders", "K1")
    facility.refresh_from_db()
    assert (facility.version, facility.audit_trail.count()) == before


def test_a_stale_edit_is_refused_with_the_current_version(designer, facility):
    opened = row(facility, "coders", "K1")
    item = opened.item()
    change(designer, facility, "coders", "K1", revision="R7A")
    with pytest.raises(editing.Stale) as refusal:
        editing.change_item(designer, facility, opened.pk, opened.version, item)
    assert refusal.value.current.revision == "R7A"
    assert row(facility, "coders", "K1").revision == "R7A"


def test_a_rename_is_followed_wherever_the_name_stands(designer, facility):
    change(designer, facility, "routes", "Through Hillared", aspects={"HS Hil 21": "Stopp"})
    change(designer, facility, "tracks", "E", name="U")
    change(designer, facility, "etcs_groups", "LTO in", name="Border")
    change(designer, facility, "atc_groups", "HS Hil 21", name="23")
    plan = load_plan(facility)
    assert {each.track for each in (*plan.atc_groups, *plan.etcs_groups)} == {"U"}
    assert plan.routes[0].legs[0].track == "U"
    assert plan.routes[0].aspects == {"HS Hil 23": "Stopp"}
    assert plan.etcs_groups[2].roles[0].border == "Border"


def test_a_name_in_use_is_refused(designer, facility):
    with pytest.raises(Refusal, match="also called K2"):
        change(designer, facility, "coders", "K1", name="K2")


def test_what_is_used_cannot_be_removed(designer, facility):
    with pytest.raises(Refusal, match="used by: FS Hil 21"):
        remove(designer, facility, "coders", "K1")
    remove(designer, facility, "atc_groups", "FS Hil 21")
    remove(designer, facility, "coders", "K1")
    assert [coder.name for coder in load_plan(facility).coders] == ["K2", "U1"]


def test_several_objects_are_added_wholly_or_not_at_all(designer, facility):
    with pytest.raises(Refusal):
        editing.add_items(designer, facility, [Line(name="Branch"), Line(name="Main")])
    assert len(load_plan(facility).lines) == 1


def test_only_a_designer_of_the_facility_edits(facility, member):
    with pytest.raises(PermissionDenied):
        editing.add_item(member("reviewer"), facility, Line(name="Branch"))
    with pytest.raises(Http404):
        editing.add_item(member(None), facility, Line(name="Branch"))
    with pytest.raises(PermissionDenied):
        lifecycle.create_facility(member("reader"), plan_of(hillared()))


def test_a_running_number_is_never_reused(designer, facility):
    last = row(facility, "atc_groups", "HT Hil 14+000").item()
    remove(designer, facility, "atc_groups", last.label)
    with pytest.raises(Refusal, match="up to 4"):
        editing.add_item(designer, facility, last)
    editing.add_item(designer, facility, last.model_copy(update={"serial": None}))
    assert serials(facility)[last.label] == 5


def test_a_running_number_never_changes(designer, facility):
    change(designer, facility, "atc_groups", "HS Hil 21", name="23", serial=None)
    assert serials(facility)["HS Hil 23"] == 2
    with pytest.raises(Refusal, match="Hil_002, and that name never changes"):
        change(designer, facility, "atc_groups", "HS Hil 23", serial=9)


def test_a_group_that_moves_to_another_place_gets_new_files(designer, facility):
    change(designer, facility, "atc_groups", "HT Hil 14+000", place="Exe")
    assert serials(facility)["HT Exe 14+000"] == 1
    assert load_plan(facility).last_serials == {"Hil": 4}


def test_replacing_the_draft_touches_only_what_differs(designer, facility):
    data = changed(hillared(), "coders.0.revision", "R7A")
    data["etcs_groups"].reverse()
    del data["routes"][1]
    untouched = row(facility, "etcs_groups", "RT")
    replace(designer, facility, data)
    assert load_plan(facility) == plan_of(data)
    assert row(facility, "etcs_groups", "RT").version == untouched.version
    trail = facility.audit_trail.filter(version=facility.version)
    assert set(trail.values_list("action", "label")) == {("changed", "K1"), ("removed", "Into E2")}
    with pytest.raises(editing.Stale):
        lifecycle.replace_plan(designer, facility, facility.version - 1, plan_of(hillared()))


def test_replacing_the_draft_keeps_and_retires_running_numbers(designer, facility):
    data = hillared()
    for group in data["atc_groups"]:
        del group["serial"]
    data["atc_groups"].reverse()
    data["atc_groups"][0]["name"] = "14+100"
    replace(designer, facility, data)
    assert list(serials(facility).values()) == [5, 3, 2, 1]
    data["atc_groups"].append(data["atc_groups"][0] | {"name": "15+000", "serial": 4})
    with pytest.raises(Refusal, match=r"belonged to HT Hil 14\+000"):
        replace(designer, facility, data)


def test_a_copy_has_the_same_groups_and_a_removed_facility_is_gone(designer, facility, browser):
    copy = lifecycle.copy_facility(designer, facility, "Copy")
    assert load_plan(copy).atc_groups == load_plan(facility).atc_groups
    trail = browser.get(f"{copy.get_absolute_url()}history/").text
    assert "<td>Editors of the original</td>" in trail
    assert re.search(r"<td>ATC groups</td>\s*<td><a [^>]+>HS Hil 21</a></td>", trail)
    lifecycle.remove_facility(designer, copy)
    assert browser.get(copy.get_absolute_url()).status_code == 404
    assert copy.audit_trail.latest("pk").action == "removed"


def test_not_even_the_letter_case_of_a_file_name_changes(designer, facility):
    with pytest.raises(Refusal, match="Hil_004, and that name never changes"):
        replace(designer, facility, changed(hillared(), "atc_groups.3.place", "HIL"))
    change(designer, facility, "atc_groups", "HT Hil 14+000", place="HIL")
    assert serials(facility)["HT HIL 14+000"] == 5


def test_an_edit_is_stale_though_another_saves_the_same_value_while_it_is_read(
    designer, facility, monkeypatch
):
    old = editing.add_item(designer, facility, Line(name="Count 1"))
    read = type(old).item

    def overtaken(self):
        monkeypatch.undo()
        change(designer, facility, "lines", "Count 1", name="Count 2")
        return read(self)

    monkeypatch.setattr(type(old), "item", overtaken)
    with pytest.raises(editing.Stale):
        editing.change_item(designer, facility, old.pk, old.version, Line(name="Count 2"))
