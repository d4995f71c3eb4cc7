import datetime
import hashlib
import json
from random import Random

import pytest
from django.core.exceptions import PermissionDenied
from django.http import Http404

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from apps.facilities.models import Facility
from apps.jobs import running
from apps.jobs.generating import build_reusing
from apps.jobs.models import Job
from apps.review import freezing, texts, ticking
from apps.review.frozen import plan_of as frozen_plan
from apps.review.models import Content, Revision
from telegrams.build import build
from telegrams.messages import Refusal
from tests.plans import changed, findings, hillared, plan_of
from tests.reviews import BOARD, Life


def test_a_revision_holds_the_plan_its_findings_and_its_files(life):
    plan = load_plan(life.facility)
    revision = life.submit("ä2712", day=datetime.date(2027, 3, 24))
    life.edit(BOARD, None)
    built = build(plan)
    assert (revision.number, revision.note, revision.state) == (1, "Ä2712", "submitted")
    assert frozen_plan(revision) == plan
    stored = {row.name: row.content.read() for row in revision.files.all()}
    assert stored == {file.name: file.content for file in built.files}
    assert [str(f.text) for f in revision.findings.exclude(rule="BV/track-ahead-free")] == [
        str(f.message) for f in built.findings
    ]
    leu = revision.files.get(name="Hil_002.leu")
    assert (leu.place, leu.coder) == ("Hil", "K2")
    assert leu.content_id == hashlib.sha256(stored[leu.name]).hexdigest()


def test_the_stored_plan_does_not_depend_on_the_order_of_keys(life):
    """PostgreSQL gives keys back by length, and SQLite as they came."""
    data = hillared()
    values = data["etcs"]["national_values"]
    data["etcs"]["national_values"] = dict(reversed(values.items()))
    first = life.submit()
    life.facility.removed = True
    life.facility.save()
    other = Life(create_facility(life.designer, plan_of(data)), life.designer, None, None)
    other.run_jobs = life.run_jobs
    assert other.submit().plan_id == first.plan_id
    assert list(json.loads(first.plan.read())["etcs"]["national_values"]) == sorted(values)


def test_unchanged_files_are_stored_once(life):
    life.submit()
    before = Content.objects.count()
    life.edit(f"{BOARD}.balises.0.telegram", "7,3,3")
    life.submit()
    assert Content.objects.count() == before + 5  # the plan, one file and three enclosures


def test_an_error_stops_the_submission(life):
    life.edit("coders.0.revision", "R1")
    job = life.job()
    assert job.errors
    assert job.findings.filter(rule="K161146:t1").exists()
    assert not Revision.objects.exists()


def test_only_the_version_that_the_designer_saw_is_frozen(life):
    seen = life.facility.version
    job = life.start()
    life.edit(BOARD, None)
    running.run(job.pk)
    job.refresh_from_db()
    assert "The draft has changed" in str(job.cause)
    with pytest.raises(Refusal, match="The draft has changed"):
        life.start(version=seen)
    assert not Revision.objects.exists()
    assert life.submit().draft_version == seen + 1


def test_the_latest_job_of_a_kind_must_not_have_failed(life):
    def ended(kind, state):
        Job.objects.create(facility=life.facility, user=life.designer, kind=kind, state=state)

    ended("build", "failed")
    ended("check", "done")
    ended("build", "running")
    with pytest.raises(Refusal, match="“Generate code files” failed"):
        life.start()
    Job.objects.filter(state="running").update(state="done")
    assert life.submit()


def test_a_draft_is_submitted_once(life):
    revision = life.submit("Ä2712")
    assert life.start("Ä2712") == revision.job
    with pytest.raises(Refusal, match="already submitted, as revision 1"):
        life.start("Ä2713")


def test_nothing_changed_is_refused(life):
    life.approve()
    assert "Nothing has changed since revision 1" in str(life.job().cause)


@pytest.mark.parametrize(
    ("first", "again", "cause", "accepted"),
    [
        ("Ä2712", "BÄ2712", "K161607", "Ä2712A"),
        ("TTL270324 Eslöv", "TTL270324 ESLÖV", "K161628", "TTL270325 Eslöv"),
    ],
)
def test_an_approved_note_is_not_used_again(life, first, again, cause, accepted):
    life.approve(life.submit(first))
    life.edit(BOARD, None)
    with pytest.raises(Refusal, match=cause):
        life.start(again)
    assert life.submit(accepted).note == accepted


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"note": "27"}, "year and week"),
        ({"note": "2712", "day": datetime.date(2027, 3, 29)}, "K161593"),
        ({"description": " "}, "Description: this must be filled in"),
        ({"description": "a\0b"}, "U\\+0000"),
        ({"company": "x" * 201}, "200 characters"),
    ],
)
def test_bad_input_is_refused(life, values, cause):
    with pytest.raises(Refusal, match=cause):
        life.start(**values)
    assert not Job.objects.exists()


def test_only_a_designer_submits(life, member):
    with pytest.raises(PermissionDenied):
        life.start(user=life.reviewer)
    with pytest.raises(Http404):
        life.start(user=member(None))


def test_what_changed_includes_consequences_and_withdrawn_files(life):
    life.approve()
    life.edit("rbcs.0.phone", "004600000009")
    life.edit(BOARD, None)
    revision = life.submit()
    changes = {row.name: (row.status, row.consequence) for row in revision.file_changes.all()}
    assert changes.pop("Hil_004.bal") == ("U", False)
    assert changes["ETCS_999_102.bal"] == ("Ä", True)  # RE calls the RBC
    assert set(changes.values()) == {("Ä", True)}
    assert {row.label for row in revision.plan_changes.all()} == {"RBC A", "HT Hil 14+000"}
    assert {row.name for row in revision.files.filter(reviewed_in=2)} == changes.keys()
    assert revision.files.get(name="Hil_001.il").reviewed_in == 1
    assert "Hil_001.il" not in ticking.required(revision)


def test_a_new_warning_must_be_accepted_though_its_file_is_unchanged(life):
    def accepted(revision):
        return [row.rule for row in revision.findings.filter(to_accept=True)]

    life.approve()
    path = "atc_groups.0.balises.0.cable.length"
    life.edit(path, 9000)
    [error] = [f for f in findings(changed(hillared(), path, 9000)) if f.severity == "error"]
    waiver = {"rule": error.rule, "object": error.object, "fingerprint": error.fingerprint}
    life.edit("dispensations", [waiver | {"reference": "TRV 1", "reason": "Measured"}])
    waived = life.submit()
    assert not waived.file_changes.exists()
    assert accepted(waived) == ["K161110", "K161136"]  # lightning protection, and the length
    life.approve(waived)

    life.edit(BOARD, None)
    assert accepted(life.submit()) == ["BV/speed"]  # the board is gone
    life.edit("dispensations.0.reason", "Guessed")
    assert set(accepted(life.submit())) == {"BV/speed", "K161136"}


def test_a_draft_older_than_the_last_approved_one_is_not_frozen(life, member, monkeypatch):
    """It would undo that approval, and count none of its own editors. The queue runs one job of
    a facility at a time, but the freeze must not rest on that."""
    monkeypatch.setattr(Job, "ready", lambda: Job.objects.filter(state="queued"))
    life.edit(f"{BOARD}.balises.0.telegram", "7,3,3", member("designer"))

    def overtaken(*args):
        monkeypatch.setattr(freezing, "build_reusing", build_reusing)
        result = build_reusing(*args)
        facility = Facility.objects.get(pk=life.facility.pk)
        other = Life(facility, life.designer, life.reviewer, life.approver, life.run_jobs)
        other.edit(f"{BOARD}.balises.0.telegram", "7,4,4")
        other.approve(other.submit("Ä2720"))
        return result

    monkeypatch.setattr(freezing, "build_reusing", overtaken)
    job = life.job()
    assert str(job.cause) == "Another revision was approved meanwhile. Submit again."
    assert [each.note for each in Revision.objects.all()] == ["Ä2720"]


def test_the_longest_description_can_be_submitted(life):
    """It does not compress to the 2,704 bytes that fit in an index entry of PostgreSQL."""
    text = "".join(Random(1).choices("abcdefghijklmnopqrstuvwxyzåäö", k=texts.LONGEST))
    assert life.start(description=text) == life.start(description=text)
    assert life.job(description=text[::-1]).revision.description == text[::-1]
