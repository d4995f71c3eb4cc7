import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from apps.accounts.models import Membership, User
from apps.balise_groups.models import EtcsGroup
from apps.facilities import editing
from apps.facilities.checking import inspect
from apps.packets.placing import with_packets

STOP, GO = "P137 Q_DIR=1 Q_SRSTOP=0", "P137 Q_DIR=1 Q_SRSTOP=1"
NETWORK = "P45 Q_DIR=1 NID_MN=24021"
ORDER = {"p137.3Q_SRSTOP:named": "1"}


@pytest.fixture
def meanwhile(designer):
    def change(row, *packets):
        group = with_packets(row.item(), packets)
        editing.change_item(designer, row.facility, row.pk, row.version, group)

    return change


def test_a_packet_is_added_edited_and_copied_with_an_audit_trail(browser, group, url, save):
    row = group(packets=[NETWORK])
    entries = row.facility.audit_trail.count()
    assert save(browser.get(url("new", row)), text=f" {STOP}\r\n").url == url("edit", row, 1)
    save(browser.get(url("copy", row, 1)))
    closed = save(browser.get(url("edit", row, 1)), close="", **ORDER)
    assert closed.url == row.get_absolute_url() + "#packets"
    assert row.item().packets == (NETWORK, GO, STOP)
    assert row.facility.audit_trail.count() == entries + 3


def test_an_unfinished_packet_is_refused_and_what_was_typed_is_kept(browser, group, url, save):
    row = group()
    assert "Choose a packet" in save(browser.get(url("new", row))).text
    page = save(browser.get(url("new", row)), number="45", **{"p45.3NID_MN": '"><b>'})
    assert "A value is needed." in page.text
    assert 'value="&quot;&gt;&lt;b&gt;"' in page.text
    assert row.item().packets == ()


def test_a_packet_that_does_not_parse_is_mended_as_text(browser, group, url, save):
    row = group(version="3.0", packets=[NETWORK])
    page = browser.get(url("edit", row, 0))
    assert f">{NETWORK}</textarea>" in page.text
    assert "Q_NETWORKTYPE: expected here" in page.text
    refused = save(page)
    assert "Nothing was saved." in refused.text
    save(refused, text="P45 Q_DIR=1 Q_NETWORKTYPE=2 NID_MN=24021")
    assert row.item().packets == ("P45 Q_DIR=1 Q_NETWORKTYPE=2 NID_MN=24021",)


def test_faulty_text_is_not_passed_over_for_valid_fields(browser, group, url, save):
    row = group(packets=[STOP])
    refused = save(browser.get(url("edit", row, 0)), text="P137 Q_DIR=3 Q_SRSTOP=0", **ORDER)
    assert "Nothing was saved." in save(refused).text
    assert row.item().packets == (STOP,)
    save(refused, do="fields")
    assert row.item().packets == (GO,)


@pytest.mark.parametrize(
    ("theirs", "result"),
    [
        ((NETWORK, STOP), (NETWORK, GO)),
        (("P137 Q_DIR=2 Q_SRSTOP=0", NETWORK), (GO, NETWORK)),
        ((NETWORK,), (NETWORK, GO)),
    ],
    ids=["moved", "changed", "removed"],
)
def test_a_stale_edit_is_refused_and_then_replaces_no_other_packet(
    browser, group, url, save, meanwhile, theirs, result
):
    row = group(packets=[STOP, NETWORK])
    page = browser.get(url("edit", row, 0))
    meanwhile(row, *theirs)
    refused = save(page, **ORDER)
    assert "Someone has changed this" in refused.text
    assert row.item().packets == theirs
    save(refused)
    assert row.item().packets == result


def test_the_text_is_handed_back_when_the_group_is_gone(browser, designer, group, url, save):
    row = group(packets=[STOP])
    page = browser.get(url("edit", row, 0))
    editing.remove_item(designer, row.facility, "etcs_groups", row.pk, row.version)
    refused = save(page).text
    assert "Someone has removed this" in refused
    assert STOP in refused


def test_fields_filled_in_for_another_version_are_not_saved_unseen(browser, group, url, save):
    row = group(packets=[STOP])
    refused = save(browser.get(url("edit", row, 0)), etcs_version="1.0", **ORDER)
    assert "version has changed to 2.1" in refused.text
    assert row.item().packets == (STOP,)


def test_the_bar_tells_the_size_that_the_derived_telegram_gets(browser, facility, url, save):
    row = next(row for row in EtcsGroup.objects.all() if row.item().roles)
    page = browser.get(save(browser.get(url("new", row)), text=STOP).url)
    emissions = inspect(facility, row.item()).coding.emissions
    assert page.context["usage"].room.derived > 0
    assert f">{emissions[0].telegram.used_bits} of 830 bits" in page.text


def test_the_bar_follows_the_typing_and_says_what_it_cannot_count(browser, group, url, controls):
    row = group(packets=[NETWORK, "P999"])
    data = controls(browser.get(url("new", row)).text).data
    text = "P44 Q_DIR=1 NID_XUSER=1 DATA=" + "1" * 700
    sheet = browser.post(url("sheet", row), data | {"text": text}).text
    assert f"At least {50 + 47 + 732 + 8} of 830 bits" in sheet
    assert "7 too many" in sheet
    assert "cannot be read are not counted" in sheet
    assert row.item().packets == (NETWORK, "P999")


def test_packets_are_reordered_and_removed_unless_stale(browser, group, url):
    row = group(packets=[STOP, NETWORK, GO])
    browser.post(url("move", row, 1), {"version": row.version, "to": "earlier"})
    assert row.item().packets == (NETWORK, STOP, GO)
    stale = browser.post(url("remove", row, 0), {"version": row.version}, follow=True)
    assert "Someone has changed this" in stale.text
    row.refresh_from_db()
    assert STOP in browser.get(url("remove", row, 1)).text
    browser.post(url("remove", row, 1), {"version": row.version})
    assert row.item().packets == (NETWORK, GO)
    assert "no longer has that packet" in browser.get(url("edit", row, 2), follow=True).text


def test_a_finding_leads_to_its_packet(browser, group, url):
    row = group(packets=[STOP, "P999"])
    [finding] = [f for f in inspect(row.facility, row.item()).findings if "packets" in f.field]
    query = {"section": finding.section, "object": finding.object, "field": finding.field}
    assert browser.get(reverse("find", args=[row.facility_id]), query).url == url("edit", row, 1)


@pytest.mark.parametrize(("role", "status"), [("reviewer", 403), (None, 404)])
def test_only_a_designer_of_the_facility_gets_in(client, group, url, role, status):
    row, user = group(packets=[STOP]), User.objects.create_user("visitor")
    if role:
        Membership.objects.create(user=user, facility=row.facility, role=role)
    client.force_login(user)
    views = [("new",), ("sheet",), ("edit", 0), ("copy", 0), ("move", 0), ("remove", 0)]
    assert {client.post(url(view, row, *at)).status_code for view, *at in views} == {status}


def test_the_list_names_each_packet_and_offers_changes_only_to_designers(group, url):
    row = group(packets=[STOP, "<b>"])
    context = {"facility": row.facility, "row": row, "item": row.item()}
    read_only = render_to_string("packets/of_group.html", context)
    assert "P137 Stop if in staff responsible" in read_only
    assert "&lt;b&gt;" in read_only
    assert "/packets/" not in read_only
    editable = render_to_string("packets/of_group.html", context | {"may_edit": True})
    assert url("edit", row, 1) in editable


def test_a_packet_that_overfills_the_telegram_is_kept_with_an_error(browser, group, url, save):
    row = group()
    saved = save(browser.get(url("new", row)), text="P44 Q_DIR=1 NID_XUSER=1 DATA=" + "1" * 741)
    page = browser.get(saved.url)
    assert "1 too many" in page.text
    findings = page.context["form"]["findings"]
    assert any(each.severity == "error" and "831" in str(each.message) for each in findings)


def test_without_an_etcs_version_the_editor_says_what_is_missing(browser, group, url):
    row = group(packets=[STOP])
    row.facility.set_settings(row.facility.settings().model_copy(update={"etcs": None}))
    row.facility.save()
    page = browser.get(url("edit", row, 0), follow=True)
    assert "ETCS system version first" in page.text
    assert STOP in browser.post(url("edit", row, 0), {"text": STOP}).text
