"""The limits of a plan in pages and REST, and drafts and revisions that are past one."""

import json

from django.urls import reverse

from apps.balise_groups.models import AtcGroup
from apps.facilities.drafts import load_plan, plan_file
from apps.facilities.editing import add_item
from apps.facilities.lifecycle import create_facility
from apps.facilities.models import Upload
from apps.review.frozen import plan_of as plan_of_revision
from telegrams.plan import limits
from telegrams.plan.file import read_stored_plan
from telegrams.plan.track import Track
from tests.reviews import Life
from tests.submitting import GuardedForm
from tests.telegrams.atc.samples import long_table, only


def test_a_draft_past_a_limit_opens_with_a_finding(designer, browser):
    content = json.dumps(only(long_table(500))).encode()
    facility = create_facility(designer, read_stored_plan(content))
    Upload.objects.create(facility=facility, content=content)
    page = browser.get(AtcGroup.objects.get(facility=facility).get_absolute_url())
    assert "This holds 500 entries, and the limit is 256." in page.text
    assert plan_file(facility) == content


def test_a_draft_past_a_limit_can_be_released(facility, designer, member, run_jobs, monkeypatch):
    monkeypatch.setitem(limits._LIMITS, "etcs_groups", 9)
    life = Life(facility, designer, member("reviewer"), member("approver"), run_jobs)
    revision = life.commission().revision
    assert len(plan_of_revision(revision).etcs_groups) == 10
    assert revision.findings.filter(rule="BV/limits", severity="warning").exists()


def test_a_form_saves_a_long_list_whole(facility, designer, browser):
    steps = [[f"{km}+000", 100] for km in range(2001)]
    row = add_item(designer, facility, Track(name="Long", line="Long", speeds=steps))
    address = reverse("tracks:edit", args=[facility.pk, row.pk])
    form = GuardedForm(browser.get(address).text).sent | {"name": "Longer"}
    assert browser.post(address, form).status_code == 302
    assert len(load_plan(facility).tracks[-1].speeds) == 2001
