"""Real processes and services that die in the middle of the work. `verify` runs after them all."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

from tests.faults.sites import (
    DESIGNERS,
    READING,
    STORING_FILES,
    STORING_PACKAGE,
    STORING_REVISION,
    right_files,
)
from tests.remote import request, shell, until


def test_work_goes_from_build_to_release_though_its_runner_is_killed_in_every_job(site):
    team = site.team()
    team.add_room("Saved before")

    def killed_at(statement, start, unfinished):
        with site.held(statement, start) as job:
            site.kill(site.runner)
        if site.runner == "worker":
            assert team.ask("GET", unfinished.format(job=job)).status in (404, 409)
        site.start()
        return team.done(job)

    built = killed_at(STORING_FILES, team.build, "jobs/{job}/draft-archive/")
    assert team.draft_files(built["id"]) == right_files(team)

    assert killed_at(STORING_REVISION, team.submit, "revisions/1/")["revision"] == 1
    assert len(team.rows("revisions/")) == 1
    assert {row["name"] for row in team.rows("revisions/1/files/")} == right_files(team).keys()

    killed_at(STORING_PACKAGE, lambda: team.sign(1), "releases/1/archive/")
    assert len(team.do("GET", "revisions/1/")["signatures"]) == 2
    assert team.archive(1)
    assert "Saved before" in team.rooms()


def test_a_submission_outlives_the_server_and_then_everything(services):
    team = services.team()
    with services.held(STORING_REVISION, team.submit) as job:
        services.kill("server")
    services.start()
    assert team.done(job)["revision"] == 1

    with services.held(READING, team.build) as job:
        services.kill("server", "worker")
    services.start()
    assert team.draft_files(team.done(job)["id"]) == right_files(team)


def test_a_job_that_kills_its_runner_three_times_fails_visibly(embedded):
    team = embedded.team()
    embedded.close(STORING_FILES)
    job = team.build()
    for attempt in (1, 2, 3):
        embedded.reached()
        embedded.kill("server")
        embedded.open()
        if attempt < 3:
            embedded.close(STORING_FILES)
        embedded.start()
    assert team.ended(job)["cause"] == "The job was interrupted three times."
    assert team.ask("GET", f"jobs/{job}/draft-archive/").status == 409
    team.done(team.build())


def test_jobs_outlive_a_redis_that_comes_back_empty(services, broker):
    team = services.team()
    with services.held(READING, team.build) as running:
        waiting = team.do("POST", "jobs/", {"kind": "check"})["id"]
        broker.stop()
        try:
            unsent = team.submit()
            status, parts = services.health()
        finally:
            broker.start()
    assert (status, parts["broker"], parts["database"]) == (503, "down", "ok")
    assert team.draft_files(team.done(running)["id"]) == right_files(team)
    team.done(waiting)
    assert team.done(unsent)["revision"] == 1
    assert services.health()[0] == 200


def test_a_job_whose_connection_is_dropped_is_run_again(services, postgres):
    team = services.team()
    with services.held(READING, team.build) as job:
        postgres.drop_connections()
    assert team.draft_files(team.done(job)["id"]) == right_files(team)

    with services.held(STORING_REVISION, team.submit) as job:
        postgres.drop_connections()
    assert team.done(job)["revision"] == 1
    assert len(team.rows("revisions/")) == 1


def test_a_crashed_database_is_named_as_the_cause_and_loses_no_signature(services, postgres):
    team = services.team()
    team.done(team.submit())
    with services.held(STORING_PACKAGE, lambda: team.sign(1)) as job:
        postgres.stop()
    try:
        status, parts = services.health()
        answer = team.ask("POST", "rooms/", {"name": "Refused"})
        headers = {"Cookie": "sessionid=" + "a" * 32, "Accept-Language": "sv"}
        page = request(services, "GET", "/", headers=headers)
    finally:
        postgres.start()
    assert (status, parts["database"], parts["broker"]) == (503, "down", "ok")
    assert (answer.status, answer.json()["code"]) == (503, "unavailable")
    assert page.status == 503
    assert "Databasen svarar inte" in page.content.decode()
    team.done(job)
    assert team.archive(1)
    assert "Refused" not in team.rooms()


def test_a_task_that_is_delivered_again_changes_nothing(site):
    team = site.team()
    deliver = "from apps.jobs.tasks import run_job; run_job.apply(({0},))"
    if site.runner == "worker":
        deliver += "; run_job.delay({0}); run_job.delay({0})"
    with site.held('FROM "jobs_product"', team.submit) as job:
        shell(site, deliver.format(job))
        assert team.rows("revisions/") == []
    first = team.done(job)
    shell(site, deliver.format(job))
    team.done(team.build())
    assert team.do("GET", f"jobs/{job}/") == first
    assert len(team.rows("revisions/")) == 1


def test_a_worker_that_was_taken_for_dead_stores_nothing_when_it_wakes(services):
    team = services.team()
    with services.held('FROM "jobs_product"', team.submit) as job:
        frozen = services.running.pop("worker")
        os.killpg(frozen.pid, signal.SIGSTOP)
        services.start()
        first = team.done(job)
    os.killpg(frozen.pid, signal.SIGCONT)
    frozen.terminate()  # It ends when its task has.
    until(lambda: frozen.poll() is not None, "the worker to end")
    assert team.do("GET", f"jobs/{job}/") == first
    assert len(team.rows("revisions/")) == 1


def test_twenty_users_at_once_lose_no_update(site):
    team = site.team()
    counter = f"rooms/{team.add_room('Count 0')['id']}/"

    def work(who):
        team.add_room(f"Room of {who}", who)
        while True:
            read = team.do("GET", counter, who=who)
            raised = {"name": f"Count {int(read['label'].split()[1]) + 1}"}
            answer = team.ask("PUT", counter, raised, who, read["version"])
            if answer.status != 412:
                return answer.status

    before, job = team.do("GET", "")["version"], team.build()
    with ThreadPoolExecutor(len(DESIGNERS)) as pool:
        assert set(pool.map(work, DESIGNERS)) == {200}
    assert team.rooms() >= {"Count 20", *(f"Room of {who}" for who in DESIGNERS)}
    assert team.do("GET", "")["version"] == before + 40
    team.done(job)
