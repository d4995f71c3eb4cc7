import json
import re

import pytest
from django.urls import reverse

from apps.balise_groups.etcs.roles import RoleForm
from apps.balise_groups.etcs.views.editor import EtcsGroupForm
from apps.balise_groups.models import EtcsGroup
from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from apps.facilities.rows import tables
from telegrams.build import build
from telegrams.plan import etcs
from telegrams.proposal.accepting import accept
from telegrams.proposal.proposing import propose
from tests.plans import changed, eurobalises, hillared, plan_of
from tests.shared import ROOT
from tests.submitting import GuardedForm, submit

SECTIONS = ("rbcs", "etcs_groups", "metal_masses", "covers", "signal_points", "shunting_areas")


def fixture(name):
    return json.loads((ROOT / "fixtures" / f"{name}.json").read_text("utf-8"))


def page_of(facility, label):
    return EtcsGroup.objects.get(facility=facility, label=label).get_absolute_url()


def group_of(facility, label):
    return EtcsGroup.objects.get(facility=facility, label=label).item()


@pytest.mark.parametrize(("name", "language"), [("exempelby", "sv"), ("hillared", "en")])
def test_every_object_is_saved_unchanged_through_its_form(browser, designer, name, language):
    data = fixture(name)
    facility = create_facility(designer, plan_of(data))
    browser.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    urls = [reverse("etcs_settings", args=[facility.pk])]
    for section in ("lines", "tracks", "routes", *SECTIONS):
        rows = tables()[section].objects.filter(facility=facility)
        assert len(rows) == len(data.get(section, ()))
        urls += [row.get_absolute_url() + "edit/" for row in rows]
    assert [url for url in urls if submit(browser, url).status_code != 302] == []
    assert load_plan(facility) == plan_of(data)


def test_every_kind_of_object_is_listed_and_shown_to_a_reader(client, designer, member):
    facility = create_facility(designer, plan_of(fixture("exempelby")))
    reader = member(None)
    reader.memberships.create(facility=facility, role="reader")
    client.force_login(reader)
    for section in SECTIONS[:-1]:
        row = tables()[section].objects.filter(facility=facility).last()
        assert row.label in client.get(reverse(f"{section}:list", args=[facility.pk])).text
        assert "/edit/" not in client.get(row.get_absolute_url()).text


def test_every_key_has_a_field():
    assert set(RoleForm.base_fields) == set(etcs.Role.model_fields)
    elsewhere = {"roles", "packets", "proposed"}  # the last is written by a proposal alone
    assert {*EtcsGroupForm.base_fields, *elsewhere} == set(etcs.EtcsGroup.model_fields)


def test_saving_a_proposed_group_leaves_it_the_proposals(browser, designer):
    layout = plan_of(fixture("motesby"))
    plan = accept(layout, propose(layout, "etcs"))
    facility = create_facility(designer, plan)
    group = next(each for each in plan.etcs_groups if each.proposed)
    assert submit(browser, page_of(facility, group.label) + "edit/").status_code == 302
    assert load_plan(facility) == plan


def test_a_role_shows_only_its_keys(browser, facility):
    page = browser.get(page_of(facility, "LTA in") + "edit/")
    [role] = page.context["form"].tables["roles"].forms
    shown = [each["field"].name for each in role.options() if each["used"]]
    assert shown == ["inbound", "border", "ack_seconds", "switchable", "input"]


def test_another_role_leaves_the_old_keys_behind_whatever_they_hold(browser, facility):
    typed = {"roles-0-role": "Pos", "roles-0-ack_seconds": "x", "roles-0-open_outbound": ""}
    submit(browser, page_of(facility, "LTA in") + "edit/", typed)
    assert [role.data() for role in group_of(facility, "LTA in").roles] == [{"role": "Pos"}]


@pytest.mark.parametrize(
    ("short", "kept"), [("on", {"short": True, "timer_seconds": 90}), ("", {})]
)
def test_the_keys_of_a_short_track_go_with_it(browser, facility, short, kept):
    typed = {"roles-0-role": "PSA_LTO", "roles-0-short": short, "roles-0-timer_seconds": "90"}
    submit(browser, page_of(facility, "RE") + "edit/", typed)
    [role] = group_of(facility, "RE").roles
    assert role.data() == {"role": "PSA_LTO", "inbound": "rising"} | kept


def test_a_stored_key_without_use_is_shown_with_its_finding_and_kept(browser, designer):
    data = changed(hillared(), "etcs_groups.0.roles.0.ack_seconds", 10)
    facility = create_facility(designer, plan_of(data))
    url = page_of(facility, "RT") + "edit/"
    [role] = browser.get(url).context["form"].tables["roles"].forms
    [entry] = (each for each in role.options() if each["used"])
    assert "has no use for “ack_seconds”" in str(entry["findings"][0].message)
    assert submit(browser, url).status_code == 302
    assert load_plan(facility) == plan_of(data)
    submit(browser, url, {"roles-0-ack_seconds": ""})
    assert load_plan(facility) == plan_of(hillared())


def test_the_offered_nid_bg_is_free_in_every_facility_of_the_region(browser, designer):
    own = {"name": "A", "packets": ["P254 Q_DIR=2"], "position_id": 7}
    facility = create_facility(designer, plan_of(eurobalises(own)))
    create_facility(designer, plan_of(eurobalises({"nid_bg": 2}, {"nid_bg": 3})))
    create_facility(designer, plan_of(changed(eurobalises({"nid_bg": 4}), "etcs.nid_c", 1)))
    new = browser.get(reverse("etcs_groups:new", args=[facility.pk]))
    assert GuardedForm(new.text).sent["nid_bg"] == ["4"]
    submit(browser, page_of(facility, "A") + "copy/", {"km": "2+000"})
    copy = group_of(facility, "4")
    assert (copy.nid_bg, copy.position_id, copy.packets) == (4, None, ("P254 Q_DIR=2",))


def test_groups_are_found_by_role(browser, facility):
    rows = browser.get(reverse("etcs_groups:list", args=[facility.pk]), {"q": "lta_stm"})
    assert [row.label for row in rows.context["listing"].rows] == ["LTA ut"]


@pytest.mark.parametrize("nominal", ["rising", "falling"])
def test_each_packet_has_its_direction_clause_and_reason(browser, designer, nominal):
    data = changed(hillared(), "etcs_groups.1.direction", nominal)
    page = browser.get(page_of(create_facility(designer, plan_of(data)), "RE"))
    first, second = page.context["telegrams"]
    [network] = (each for each in first.packets if each.section.number == 45)
    assert (network.direction, network.origin.clause) == ("Rising km", "0630/7.5")
    assert "Names the radio network" in page.text
    # The header and packet 255, two of packet 42, one 45, and one 46 with an NTC.
    assert f"{50 + 8 + 2 * 113 + 47 + 39} of 830 bits" in page.text
    assert (first.repeats, second.repeats) == (None, "N_PIG 0: fixed telegram")


def test_a_switchable_group_shows_every_state_and_the_hex_of_its_files(browser, designer):
    plan = plan_of(fixture("exempelby"))
    url = page_of(create_facility(designer, plan), "cTAF")
    plain = browser.get(url)
    assert [each.title for each in plain.context["telegrams"] if not each.repeats] == [
        "N_PIG 0: fixed telegram",
        "N_PIG 1: default telegram",
        "N_PIG 1: Track ahead not free",
        "N_PIG 1: Track ahead free",
    ]
    assert "N_PIG 1: error telegram 4" in plain.text
    assert not re.search("[0-9A-F]{256}", plain.text)
    shown = set(re.findall("[0-9A-F]{256}", browser.get(url, {"shaped": 1}).text))
    files = "".join(file.content.decode() for file in build(plan).files if "205" in file.name)
    assert len(shown) == 4
    assert shown == set(re.findall("[0-9A-F]{256}", files))


def test_a_telegram_that_is_too_long_gets_no_hex(browser, designer):
    restriction = "P65 Q_DIR=1 Q_SCALE=1 NID_TSR={} D_TSR=1 L_TSR=1 Q_FRONT=0 V_TSR=1"
    data = eurobalises({"packets": [restriction.format(n) for n in range(11)]})
    page = browser.get(page_of(create_facility(designer, plan_of(data)), "1"), {"shaped": 1}).text
    assert f"{58 + 11 * 71} of 830 bits" in page
    assert "Too long" in page
    assert not re.search("[0-9A-F]{256}", page)
