"""Gives the demo something on every page. Runs inside `balisverk manage shell`."""

from contextlib import contextmanager

from apps.accounts.models import User
from apps.facilities.lifecycle import upload_plan
from apps.facilities.models import Facility
from apps.jobs import running
from apps.jobs.models import Job
from apps.jobs.queue import start_job
from balisverk import propose, write_plan
from tests.full_station import full_station
from tests.plans import plan_of
from tests.reviews import BOARD, Life


@contextmanager
def _jobs_run():
    yield
    for job in Job.objects.filter(state="queued"):
        running.run(job.pk)


def furnish():
    """Hillared gets a release in service and an open revision. Every password is "secret"."""
    from apps.site.demo import prepare

    list(prepare(demo=True))
    for user in User.objects.all():
        user.set_password("secret")
        user.save()
    people = [User.objects.get(username=name) for name in ("designer", "reviewer", "approver")]
    facility = Facility.objects.get(name__startswith="Hillared")
    life = Life(facility, *people, _jobs_run)
    life.commission()
    life.edit(f"{BOARD}.balises.0.telegram", "7,2,1")
    life.submit()
    with _jobs_run():
        start_job(people[0], facility, "build")
    station = plan_of(full_station() | {"name": "Station", "main_number": "4900"})
    upload_plan(people[0], write_plan(propose(station, "atc")))
