"""Takes a facility's draft through review with the services, for tests that need a release."""

from contextlib import nullcontext

from django.test import RequestFactory

from apps.accounts.models import Role
from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import replace_plan
from apps.review import deciding, releasing, submitting, ticking
from apps.review.frozen import signing_hash
from apps.review.models import Release, Revision
from tests.plans import changed, plan_of

BOARD = "atc_groups.3"
"""In Hillared: HT Hil 14+000, whose file is Hil_004.bal."""


class Life:
    """`run_jobs` is the fixture of that name. Every password is "secret"."""

    def __init__(self, facility, designer, reviewer, approver, run_jobs=nullcontext):
        self.facility, self.run_jobs = facility, run_jobs
        self.designer, self.reviewer, self.approver = designer, reviewer, approver

    def edit(self, path, value, user=None):
        data = changed(load_plan(self.facility).data(), path, value)
        replace_plan(user or self.designer, self.facility, self.facility.version, plan_of(data))

    def start(self, note=None, user=None, **values):
        """Only queues the job."""
        self.facility.refresh_from_db()
        note = note or f"Ä27{10 + self.facility.revisions.count()}"
        values = {"description": "New signal", "company": "Design AB"} | values
        version = values.pop("version", self.facility.version)
        return submitting.submit(user or self.designer, self.facility, version, note=note, **values)

    def job(self, *args, **values):
        with self.run_jobs():
            job = self.start(*args, **values)
        job.refresh_from_db()
        return job

    def submit(self, *args, **values):
        job = self.job(*args, **values)
        assert (job.state, job.errors) == ("done", 0), job.cause or list(job.findings.all())
        return Revision.objects.get(job=job)

    def tick(self, revision, user=None):
        points = dict.fromkeys(ticking.unticked(revision), True)
        ticking.set_ticks(user or self.reviewer, revision, points)

    def sign(self, revision, role, user=None, **values):
        user = user or (self.reviewer if role == Role.REVIEWER else self.approver)
        usual = {"digest": signing_hash(revision), "password": "secret", "company": "Review AB"}
        request = RequestFactory().post("/")
        with self.run_jobs():
            return deciding.sign(user, revision, role, request=request, **usual | values)

    def review(self, revision=None):
        revision = revision or self.submit()
        self.tick(revision)
        self.sign(revision, Role.REVIEWER)
        return revision

    def approve(self, revision=None):
        """Does whatever steps are left, and gives the packed release."""
        if revision is None or revision.state == "submitted":
            revision = self.review(revision)
        self.sign(revision, Role.APPROVER)
        return Release.objects.get(revision=revision)

    def commission(self, release=None):
        release = release or self.approve()
        with self.run_jobs():
            releasing.put_in_service(self.approver, release)
        return release
