"""A lock that is held, a job that does not end, and a Redis that refuses writes."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.faults.sites import AUDITING, READING, Site
from tests.remote import shell, until


def test_a_held_lock_makes_writers_hear_busy_and_stalls_nobody_else(site):
    other, team = site.team(), site.team()
    shell(site, "from apps.api.models import Token; Token.objects.update(last_used=None)")
    with ThreadPoolExecutor(31) as pool:
        with site.held(AUDITING, lambda: pool.submit(team.add_room, "Slow")) as slow:
            writes = [pool.submit(team.ask, "POST", "rooms/", {"name": "Late"}) for _ in range(30)]
            assert site.health()[0] == 200
            assert team.do("GET", "", who="reviewer")["version"]
            if site.runner == "worker":
                other.add_room("Elsewhere")
            answers = {(each.result().status, each.result().json()["code"]) for each in writes}
        slow.result()
    assert answers == {(503, "busy")}
    assert team.rooms() & {"Slow", "Late"} == {"Slow"}


def test_a_statement_that_does_not_end_is_stopped(site):
    code = """
from django.db import OperationalError, connection
from apps.waiting import Patience, limit_waits
from apps.jobs.outages import took_too_long
limit_waits(Patience(lock_seconds=1, statement_seconds=1))
try:
    connection.cursor().execute(
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n"
    )
except OperationalError as error:
    print(took_too_long(error), connection.cursor().execute("SELECT 1").fetchone()[0])
"""
    site.start()
    assert shell(site, code).split() == ["True", "1"]


def test_a_stuck_job_holds_up_no_other_facility_and_can_be_cancelled(site):
    other, team = site.team(), site.team()
    with site.held(READING, team.build) as stuck:
        waiting = team.do("POST", "jobs/", {"kind": "check"})["id"]
        other.done(other.build())
        assert team.do("GET", f"jobs/{waiting}/")["state"] == "queued"
        assert team.ask("POST", f"jobs/{stuck}/cancel/", who="reviewer").status == 403
        ended = team.do("POST", f"jobs/{stuck}/cancel/")
        assert (ended["state"], ended["cancelled"]) == ("failed", True)
        team.done(waiting)
        until(lambda: site.holder() not in site.pids(), "its process to end")
    assert team.ask("POST", f"jobs/{waiting}/cancel/").status == 409
    assert team.done(team.submit())["revision"] == 1


@pytest.mark.parametrize("services", [False, True], ids=["embedded", "services"])
def test_a_job_is_stopped_at_its_time_limit(request, tmp_path, services):
    variables = {"BALISVERK_JOB_LIMIT": "2"}
    if services:
        postgres, broker = map(request.getfixturevalue, ("postgres", "broker"))
        postgres.sql("CREATE DATABASE limited")
        variables |= {"DATABASE_URL": postgres.url("limited"), "REDIS_URL": broker.url()}
    with Site(tmp_path, **variables) as site:
        team = site.team(facilities=1)
        with site.held(READING, team.build) as job:
            assert "time limit of 2 s" in team.ended(job)["cause"]
            until(lambda: site.holder() not in site.pids(), "its process to end")


def test_pages_and_jobs_go_on_when_every_process_below_the_server_is_killed(embedded):
    team = embedded.team()
    with embedded.held(READING, team.build) as job:
        for pid in embedded.pids() - {embedded.running["server"].pid}:
            os.kill(pid, signal.SIGKILL)
    team.done(job)


REFUSALS = [("min-replicas-to-write", 1), ("maxmemory", 1)]


def test_a_worker_outlives_a_redis_that_refuses_writes_and_health_tells(services, broker):
    team = services.team()
    for setting, value in REFUSALS:
        with services.held(READING, team.build) as running:
            broker.ask("CONFIG", "SET", setting, value)
        try:
            team.done(running)
            unsent = team.do("POST", "jobs/", {"kind": "check"})["id"]
            until(lambda: services.health()[1].get("queue") != "ok", "the queue to age")
            status, parts = services.health()
        finally:
            broker.ask("CONFIG", "SET", setting, 0)
        assert services.running["worker"].poll() is None
        assert (status, parts["broker"]) == (503, "unwritable")
        team.done(unsent)
        until(lambda: services.health()[0] == 200, "health")

    until(lambda: services.run("worker", "--alive").returncode == 0, "a sign of life")
    services.kill("worker")
    until(lambda: services.health()[1]["workers"] == "none", "the worker to be missed")
    assert services.run("worker", "--alive").returncode == 1
    assert services.health()[0] == 503
