import io
import zipfile

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from apps.accounts.models import Membership, Role
from apps.review import deciding, releasing, ticking
from apps.review.eligibility import waiting_for
from apps.review.frozen import file_hashes
from apps.review.integrity import revision_faults
from apps.review.keys import public_key
from apps.simulation import revisions
from apps.simulation.models import key_of
from apps.simulation.scope import TICK, Scope, add_case, withdraw_case
from telegrams.messages import Refusal
from telegrams.release.archive import verify_archive
from telegrams.simulation.case import Case
from tests.apps.review.test_integrity import sql
from tests.apps.review.test_releasing import members, text
from tests.reviews import BOARD

ROUTE = "Through Hillared"
FAULT = Case(route=ROUTE, faults={"K2": 4})
UNWARNED = Case(route=ROUTE, aspects={"HS Hil 21": "Stopp"})
"""The distant signal goes on showing "expect proceed", which is an error."""


def run_added(life, revision, user=None):
    with life.run_jobs():
        return revisions.run_added(user or life.designer, revision)


def actions(revision):
    entries = revision.facility.audit_trail.filter(label=str(revision)).order_by("number")
    return [each.action for each in entries]


def test_submitting_simulates_the_frozen_files_and_the_release_holds_it(life, browser):
    texts = {"equipment": "ATC 2.1", "limits": "Track E only", "statement": "Found sound"}
    url = reverse("simulation_preface", args=[life.facility.pk])
    browser.post(url, texts | {"version": life.facility.version})
    revision = life.submit("Ä2712")
    assert (revision.simulations.get().user, Scope(revision).latest.run_count) == (
        life.designer,
        12,
    )
    assert "simulation-report.pdf" in browser.get(revision.get_absolute_url()).text
    release = life.approve(revision)
    with releasing.archive_of(life.designer, release) as file:
        assert verify_archive(file, public_key()).faults == []
    found = members(life, release)
    report = text(found["enclosures/simulation-report.pdf"])
    for wanted in (*texts.values(), "designer", "Ä2712", "Utlåtande"):
        assert wanted in report
    assert text(found["enclosures/simulation-protocol.pdf"]).count("designer") > 3
    runs = zipfile.ZipFile(io.BytesIO(found["enclosures/simulation-runs.zip"]))
    assert len(runs.namelist()) == 24
    track = runs.read("run-001-Through-Hillared.track.txt").decode()
    assert f"Hil_002.leu\t{file_hashes(revision)['Hil_002.leu']}" in track


def test_a_run_with_an_error_stops_the_submission(life, browser):
    life.edit("routes.0.aspects", {"HS Hil 21": "Kör 40"})
    job = life.job()
    assert [each.rule for each in job.findings.filter(severity="error")] == ["BV/distant"]
    assert not life.facility.revisions.exists()
    page = browser.get(reverse("submission", args=[life.facility.pk, job.pk])).text
    assert "Through Hillared (Default)" in page


def test_a_route_that_cannot_be_run_stops_the_submission(life):
    life.edit("routes.0.legs.0.to", "10+500")
    job = life.job()
    assert "cannot be driven" in str(job.cause)
    assert not life.facility.revisions.exists()


def test_without_routes_the_reviewer_must_accept_that_nothing_was_simulated(life, client):
    life.edit("routes", [])
    revision = life.submit()
    assert b"Inget har simulerats" in revision.enclosures.get().content.read()
    client.force_login(life.reviewer)
    page = client.get(reverse("revision_simulation", args=[life.facility.pk, 1])).text
    assert "this change do without a simulation" in page
    life.tick(revision)
    ticking.set_ticks(life.reviewer, revision, {TICK: False})
    with pytest.raises(Refusal, match="not ticked yet: 1"):
        life.sign(revision, Role.REVIEWER)
    life.review(revision)
    assert Scope(revision).settled.facts["simulated"] is False


def test_an_added_case_is_run_on_the_revisions_files_before_anyone_signs(life, client):
    revision = life.submit()
    life.tick(revision)
    client.force_login(life.reviewer)
    place = [life.facility.pk, revision.number]
    given = {"train": "Default", "mode": "FS", "level": "NTC", "fault:K2": "4"}
    for _ in range(2):
        client.post(reverse("revision_add_case", args=place, query={"route": ROUTE}), given)
    assert ticking.unticked(revision) == [TICK]
    life.tick(revision)
    with pytest.raises(Refusal, match="yet to run: 1"):
        life.sign(revision, Role.REVIEWER)
    assert client.post(reverse("revision_run_cases", args=place)).status_code == 403

    life.edit(BOARD, None)
    client.force_login(life.designer)
    assert "Run the added cases" in client.get(reverse("inbox")).text
    with life.run_jobs():
        waiting = client.post(reverse("revision_run_cases", args=place), {"statement": "Safe"}).url
    assert "Earlier simulations" in client.get(waiting, follow=True).text
    assert not waiting_for(life.designer).exists()
    [added] = Scope(revision).added
    assert (added.run.result.stopped_at, added.failed) == ("HS Hil 21", False)
    assert file_hashes(revision)["Hil_004.bal"] in added.run.result.track_file

    with pytest.raises(Refusal, match="not ticked yet: 1"):
        life.sign(revision, Role.REVIEWER)
    found = members(life, life.approve(revision))
    second = zipfile.ZipFile(io.BytesIO(found["enclosures/simulation-2.zip"]))
    assert "run-013-Through-Hillared.log.txt" in second.namelist()
    assert "Safe" in text(second.read("simulation-report.pdf"))
    assert actions(revision)[5:11] == [
        *("scope_settled", "case_added", "scope_settled", "simulated", "enclosed", "reviewed")
    ]


def test_whoever_runs_the_added_cases_may_not_review(life, member):
    revision = life.submit()
    add_case(life.reviewer, revision, FAULT)
    life.tick(revision)
    Membership.objects.create(user=life.reviewer, facility=life.facility, role=Role.DESIGNER)
    run_added(life, revision, life.reviewer)
    with pytest.raises(Refusal, match="K161185"):
        life.sign(revision, Role.REVIEWER)
    with pytest.raises(Refusal, match="K161185"):
        add_case(life.reviewer, revision, UNWARNED)
    other = member("reviewer", "other")
    assert TICK in ticking.unticked(revision)
    life.tick(revision, other)
    life.sign(revision, Role.REVIEWER, other)
    assert Scope(revision).settled.facts["user"] == other.pk


def test_a_failing_case_stops_the_signing_and_follows_the_change_until_withdrawn(life, browser):
    first = life.submit()
    add_case(life.reviewer, first, UNWARNED)
    run_added(life, first)
    deciding.recall(life.designer, first)
    second = life.submit()
    life.tick(second)
    with pytest.raises(Refusal, match="gave an error"):
        life.sign(second, Role.REVIEWER)
    with pytest.raises(PermissionDenied):
        withdraw_case(life.designer, second, key_of(UNWARNED), "Inconvenient")
    with pytest.raises(Refusal, match="must be filled in"):
        withdraw_case(life.reviewer, second, key_of(UNWARNED), " ")
    tab = reverse("revision_simulation", args=[life.facility.pk, 2])
    assert "from revision 1" in browser.get(tab).text
    withdraw_case(life.reviewer, second, key_of(UNWARNED), "The aspects <cannot> occur")
    assert ticking.unticked(second) == [TICK]
    assert "The aspects &lt;cannot&gt; occur" in browser.get(tab).text
    life.approve(second)
    life.edit(BOARD, None)
    assert Scope(life.submit()).cases == []


def test_an_error_in_the_standard_scope_of_a_later_simulation_is_an_obstacle(life):
    """As when the simulator has been sharpened since the submission."""
    revision = life.submit()
    assert not list(Scope(revision).obstacles())
    Scope(revision).latest.runs.filter(number=1).update(errors=1)
    assert "standard scope has a run with an error" in str(next(Scope(revision).obstacles()))


def test_a_case_that_adds_nothing_or_cannot_be_run_is_not_added(life):
    revision = life.submit()
    for case, cause in (
        (Case(route=ROUTE, train="Default"), "part of the standard scope"),
        (Case(route="Nowhere"), "no route called"),
        (Case(route=ROUTE, faults={"U1": 1}), "interlocking"),
    ):
        with pytest.raises(Refusal, match=cause):
            add_case(life.reviewer, revision, case)
    with pytest.raises(Refusal, match="No added case"):
        run_added(life, revision)


def test_a_revision_that_is_recalled_while_the_job_waits_gets_no_simulation(life):
    revision = life.submit()
    add_case(life.reviewer, revision, FAULT)
    with life.run_jobs():
        job = revisions.run_added(life.designer, revision)
        deciding.recall(life.designer, revision)
    job.refresh_from_db()
    assert (job.state, revision.simulations.count()) == ("done", 1)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE simulation_run SET errors = 0",
        "DELETE FROM simulation_scopestep",
        "UPDATE simulation_simulation SET person = 'another'",
        "UPDATE simulation_document SET digest = '0'",
    ],
)
def test_a_result_or_a_scope_that_is_altered_cannot_be_signed(life, statement):
    revision = life.submit()
    add_case(life.reviewer, revision, UNWARNED)
    run_added(life, revision)
    life.tick(revision)
    assert not list(revision_faults(revision))
    sql(statement)
    with pytest.raises(Refusal, match="does not agree with the audit trail"):
        life.sign(revision, Role.REVIEWER)
