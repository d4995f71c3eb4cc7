"""Raw values are those of Subset-026, chapter 7: 5 km/h, 0.05 m/s² and 0.02 to a step."""

import pytest
from django.urls import reverse

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from tests.plans import changed, eurobalises, hillared, plan_of
from tests.submitting import GuardedForm, submit

STORED = {"V_NVSHUNT": 8, "V_NVONSIGHT": 8, "D_NVROLL": 10}
EMPTIED = {"V_NVSHUNT": "", "V_NVONSIGHT": "", "D_NVROLL_0": ""}


def url(facility):
    return reverse("etcs_settings", args=[facility.pk])


def values(facility):
    return load_plan(facility).etcs.national_values


def test_nothing_is_guessed_for_a_new_facility(browser, designer):
    facility = create_facility(designer, plan_of(changed(eurobalises(), "etcs", None)))
    refused = submit(browser, url(facility)).context["form"].main
    assert set(refused.errors) == {"etcs__version", "etcs__nid_c"}
    submit(browser, url(facility), {"etcs__version": "2.1", "etcs__nid_c": "0"})
    assert load_plan(facility).etcs.data() == {"version": "2.1", "nid_c": 0}


def test_values_are_shown_and_entered_in_their_units(browser, facility):
    page = browser.get(url(facility)).text
    assert GuardedForm(page).sent["V_NVSHUNT"] == ["40"]
    assert '<td class="quiet">30 km/h</td>' in page
    typed = {"V_NVREL": "0", "D_NVSTFF_1": "32767", "M_NVCONTACT": "0", "M_NVKVINT": "0,7"}
    submit(browser, url(facility), typed | {"A_NVMAXREDADH1_0": "0.75"})
    raw = {"V_NVREL": 0, "D_NVSTFF": 32767, "M_NVCONTACT": 0, "M_NVKVINT": 35}
    assert values(facility) == STORED | raw | {"A_NVMAXREDADH1": 15}
    before = load_plan(facility)
    assert submit(browser, url(facility), headers={"Accept-Language": "sv"}).status_code == 302
    assert load_plan(facility) == before


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"V_NVSHUNT": "42"}, "The nearest values are 40 km/h and 45 km/h."),
        ({"V_NVSHUNT": "605"}, "The most that can be sent is 600 km/h."),
        ({"D_NVROLL_0": "32767"}, "can be sent at this Q_SCALE is 32766 m."),
        ({"D_NVROLL_1": "32767"}, "not both"),
        ({"M_NVCONTACT": "3"}, "Choose one of the listed values."),
        ({"national_values": "none"}, "would drop V_NVSHUNT, V_NVONSIGHT, D_NVROLL."),
        ({"national_values": "defaults"}, "would drop V_NVSHUNT"),
        (EMPTIED, "No value is given."),
        ({"etcs__version": "1.0", "M_NVEBCL": "9"}, "Version 1.0 has no such value."),
        ({"etcs__other_system": "22"}, "“22” is not a level"),
        ({"etcs__nid_c": "1024"}, "1023"),
    ],
)
def test_what_cannot_be_sent_or_would_be_lost_is_refused(browser, facility, typed, cause):
    assert cause in submit(browser, url(facility), typed).text
    assert load_plan(facility) == plan_of(hillared())


@pytest.mark.parametrize(("choice", "stored"), [("none", None), ("defaults", {})])
def test_no_values_and_all_defaults_differ(browser, facility, choice, stored):
    submit(browser, url(facility), EMPTIED | {"national_values": choice})
    assert values(facility) == stored
    assert submit(browser, url(facility)).status_code == 302
    assert values(facility) == stored


def test_a_stored_value_that_cannot_be_sent_stays_until_it_is_removed(browser, designer):
    odd = {"V_NVSHUNT": 125, "M_NVCONTACT": 3, "V_NV__X.Y": 1, "M_NVEBCL": 2}
    data = changed(changed(hillared(), "etcs.national_values", odd), "etcs.version", "1.0")
    facility = create_facility(designer, plan_of(data))
    page = browser.get(url(facility))
    assert "Raw value 125, which cannot be sent" in page.text
    assert list(page.context["form"].main.notes) == ["V_NVSHUNT", "etcs__stop_in_sr"]
    assert submit(browser, url(facility)).status_code == 302
    assert values(facility) == odd
    submit(browser, url(facility), {"unknown2": "", "V_NVSHUNT_0": "30", "V_NVSHUNT_1": ""})
    assert values(facility) == {"V_NVSHUNT": 6, "M_NVCONTACT": 3, "M_NVEBCL": 2}


def test_a_finding_leads_to_its_field(browser, facility):
    query = {"section": "settings", "field": "etcs.national_values.V_NVREL"}
    page = browser.get(reverse("find", args=[facility.pk]), query, follow=True)
    assert "autofocus" in str(page.context["form"].main["V_NVREL"])


def test_a_reviewer_reads_the_settings_and_a_stranger_does_not(client, facility, member):
    client.force_login(member("reviewer"))
    assert '<fieldset class="plain" disabled>' in client.get(url(facility)).text
    assert submit(client, url(facility), {"etcs__nid_c": "1"}).status_code == 403
    client.force_login(member(None))
    assert client.get(url(facility)).status_code == 404


def test_the_settings_are_removed_unless_stale_or_needed_by_a_group(browser, designer, facility):
    def remove(facility, version):
        return browser.post(url(facility), {"remove": "", "version": version}, follow=True).text

    assert "while there are Eurobalise groups" in remove(facility, facility.settings_version)
    assert load_plan(facility).etcs
    unused = create_facility(designer, plan_of(changed(eurobalises(), "etcs_groups", [])))
    remove(unused, unused.settings_version + 1)
    unused.refresh_from_db()
    assert load_plan(unused).etcs
    assert "are removed" in remove(unused, unused.settings_version)
    unused.refresh_from_db()
    assert load_plan(unused).etcs is None
