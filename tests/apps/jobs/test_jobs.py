from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from apps.facilities.editing import add_item
from apps.jobs import queue, running, tasks
from apps.jobs.models import Job
from apps.review.submitting import obstacles
from telegrams.plan.track import Line

LONG_AGO = timezone.now() - timedelta(hours=1)


@pytest.fixture
def waiting(designer, facility, run_jobs):
    """A job whose message was never delivered."""
    return queue.start_job(designer, facility, "build")


def fresh(job):
    return Job.objects.get(pk=job.pk)


def test_a_repeated_message_and_a_double_click_give_one_result(designer, facility, waiting):
    assert queue.start_job(designer, facility, "build") == waiting
    for _ in range(2):
        tasks.run_job.apply((waiting.pk,))
    job = fresh(waiting)
    assert (job.state, job.attempt, job.errors, job.files.count()) == ("done", 1, 0, 15)


def test_a_lost_message_is_sent_again(waiting):
    queue.revive()
    assert fresh(waiting).state == "queued"
    Job.objects.update(heartbeat=LONG_AGO)
    queue.revive()
    assert fresh(waiting).state == "done"


@pytest.mark.parametrize(("attempt", "state"), [(2, "done"), (3, "failed")])
def test_a_dead_workers_job_is_taken_up_again_but_not_for_ever(waiting, attempt, state):
    Job.objects.update(state="running", attempt=attempt, heartbeat=LONG_AGO)
    queue.revive()
    assert fresh(waiting).state == state


def test_a_worker_that_was_taken_for_dead_stores_nothing(waiting, monkeypatch):
    def overtaken(*arguments, build=tasks.build_reusing):
        Job.objects.update(attempt=2)
        return build(*arguments)

    monkeypatch.setattr(tasks, "build_reusing", overtaken)
    running.run(waiting.pk)
    assert (fresh(waiting).state, waiting.files.count()) == ("running", 0)


def test_a_fault_while_storing_fails_the_job_visibly_and_leaves_no_files(
    waiting, browser, monkeypatch
):
    monkeypatch.setattr(tasks, "_forget_old", lambda job: 1 / 0)
    running.run(waiting.pk)
    assert waiting.files.count() == 0
    assert "ZeroDivisionError" in browser.get(waiting.get_absolute_url()).text
    download = reverse("job_download", args=[waiting.facility_id, waiting.pk])
    assert browser.get(download).status_code == 404


def test_a_waiting_job_shows_progress_and_a_result_goes_stale(designer, facility, waiting, browser):
    url = waiting.get_absolute_url()
    assert "<progress" in browser.get(url).text
    running.run(waiting.pk)
    assert browser.get(url, headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert "has changed since this job" not in browser.get(url).text
    add_item(designer, facility, Line(name="Branch"))
    assert "has changed since this job" in browser.get(url).text


def test_every_page_of_draft_files_says_that_they_are_unreviewed(waiting, browser):
    running.run(waiting.pk)
    base = waiting.get_absolute_url()
    for url in (base, f"{base}files/", f"{base}files/{waiting.files.first().pk}/"):
        assert "Unreviewed draft." in browser.get(url).text


def test_a_reader_starts_no_job(facility, member):
    with pytest.raises(PermissionDenied):
        queue.start_job(member("reader"), facility, "check")


def test_a_cancelled_job_is_never_run_and_stops_no_submission(facility, waiting, browser):
    url = waiting.get_absolute_url()
    assert "Cancel the job" in browser.get(url).text
    assert "designer cancelled the job." in browser.post(url + "cancel/", follow=True).text
    running.run(waiting.pk)
    assert (fresh(waiting).state, fresh(waiting).attempt) == ("failed", 0)
    assert list(obstacles(facility, facility.version)) == []


def test_a_job_that_is_cancelled_as_it_ends_stores_nothing(designer, waiting, monkeypatch):
    def cancelled(*arguments, build=tasks.build_reusing):
        queue.cancel_job(designer, fresh(waiting))
        return build(*arguments)

    monkeypatch.setattr(tasks, "build_reusing", cancelled)
    running.run(waiting.pk)
    assert (fresh(waiting).cancelled, waiting.files.count()) == (True, 0)


def test_a_facility_runs_one_job_at_a_time(designer, facility, waiting, browser):
    second = queue.start_job(designer, facility, "check")
    Job.objects.filter(pk=waiting.pk).update(state="running")
    Job.objects.update(created=LONG_AGO)
    running.run(second.pk)
    assert "waits for another job" in browser.get(second.get_absolute_url()).text
    assert browser.get("/health/").json()["queue"] == "ok"
    Job.objects.filter(pk=waiting.pk).update(state="done")
    health = browser.get("/health/")
    assert (health.status_code, health.json()["queue"]) == (503, "stalled")
