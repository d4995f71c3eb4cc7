import html
import re

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from apps.facilities import editing
from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from apps.facilities.models import Dispensation
from apps.facilities.rows import tables
from apps.rulebook import dispensing
from telegrams.findings import error
from telegrams.messages import Refusal
from telegrams.plan.km import Km
from telegrams.rules.dispensations import fingerprint
from tests.plans import changed, findings, hillared, plan_of

TYPED = {"reference": "TRV <b>2027/1", "reason": "Measured\r\non site"}


def plan():
    data = changed(hillared(), "atc_groups.0.balises.0.cable.length", 9000)
    return changed(data, "atc_groups.1.rows.1.inputs", "B0.11.......")


@pytest.fixture
def facility(designer):
    return create_facility(designer, plan_of(plan()))


def group(facility, label="FS Hil 21"):
    return tables()["atc_groups"].objects.get(facility=facility, label=label)


def offers(response):
    links = re.findall(r'href="([^"]*/dispensations/new/[^"]*)"', response.text)
    return [html.unescape(each) for each in links]


@pytest.fixture
def offer(browser, facility):
    """The link beside the finding of the long cable."""
    return offers(browser.get(group(facility).get_absolute_url()))[0]


def move_group(designer, facility):
    row = group(facility)
    moved = row.item().model_copy(update={"km": Km.parse("11+001")})
    editing.change_item(designer, facility, row.pk, row.version, moved)


def test_a_dispensation_is_recorded_lapses_and_is_removed(browser, designer, facility, offer):
    assert "K161136" in browser.get(offer).text
    page = browser.post(offer, TYPED, follow=True).text
    assert all(text in page for text in ("In force", "TRV &lt;b&gt;2027/1", "Measured on site"))
    assert "Waived by dispensation" in browser.get(group(facility).get_absolute_url()).text
    entry = facility.audit_trail.latest("pk")
    assert (entry.user, entry.after["rule"]) == (designer, "K161136")

    move_group(designer, facility)
    row = Dispensation.objects.get()
    query = {"section": "dispensations", "object": row.label}
    page = browser.get(reverse("find", args=[facility.pk]), query, follow=True).text
    assert "Lapsed" in page
    assert "In force" not in page

    remove = reverse("dispensations:remove", args=[facility.pk, row.pk])
    assert remove in page
    page = browser.post(remove, {"version": row.version}, follow=True).text
    assert "There are no dispensations" in page


def test_the_findings_of_a_check_offer_it_and_link_to_their_rules(browser, facility, run_jobs):
    with run_jobs():
        url = browser.post(reverse("start_job", args=[facility.pk]), {"kind": "check"}).url
    response = browser.get(url)
    assert len(offers(response)) == sum(each.waivable for each in findings(plan())) > 0
    assert f'href="{reverse("traceability")}#K161096"' in response.text


def test_a_finding_that_has_changed_is_refused_and_the_text_kept(
    browser, designer, facility, offer
):
    move_group(designer, facility)
    page = browser.post(offer, TYPED).text
    assert "no such finding" in page
    assert "on site" in page
    assert not Dispensation.objects.exists()


def test_it_is_recorded_only_once(browser, offer):
    browser.post(offer, TYPED)
    assert "no such finding" in browser.post(offer, TYPED).text
    assert Dispensation.objects.count() == 1


@pytest.mark.parametrize(
    ("field", "value"),
    [("reference", " "), ("reason", ""), ("reference", "x" * 201), ("reason", "a\u202eb")],
)
def test_bad_text_is_refused_at_its_field(browser, offer, field, value):
    assert list(browser.post(offer, TYPED | {field: value}).context["form"].errors) == [field]
    assert not Dispensation.objects.exists()


def test_the_fail_safe_proof_is_refused_whatever_is_sent(designer, facility):
    finding = findings(plan(), "K161096")[0]
    remark = error(group(facility, finding.object).item(), finding.field, finding.message)
    for mark in ("", fingerprint(finding.rule, remark)):
        with pytest.raises(Refusal, match="no such finding"):
            dispensing.record(
                designer, facility, "atc_groups", finding.object, mark, reference="a", reason="b"
            )
    assert not load_plan(facility).dispensations


@pytest.mark.parametrize(
    "query", ["", "section=x", "section=coders&object=%00", "section=settings"]
)
def test_a_link_to_nothing_says_so(browser, facility, query):
    url = reverse("dispensations:new", args=[facility.pk])
    assert "no such finding" in browser.get(f"{url}?{query}").text


def test_only_a_designer_records_and_removes(browser, facility, member, offer):
    browser.post(offer, TYPED)
    row = Dispensation.objects.get()
    listed = reverse("dispensations:list", args=[facility.pk])
    remove = reverse("dispensations:remove", args=[facility.pk, row.pk])
    reviewer = member("reviewer")
    browser.force_login(reviewer)
    assert "In force" in browser.get(listed).text
    assert offers(browser.get(group(facility).get_absolute_url())) == []
    assert browser.post(offer, TYPED).status_code == 403
    assert browser.post(remove, {"version": row.version}).status_code == 403
    with pytest.raises(PermissionDenied):
        dispensing.record(reviewer, facility, "coders", "K1", "x", reference="a", reason="b")
    browser.force_login(member(None))
    assert browser.get(listed).status_code == 404
