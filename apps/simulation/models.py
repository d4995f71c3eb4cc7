"""A simulation of the draft may be forgotten. One of a revision is vouched for by the trail."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.facilities.immutable import Immutable
from apps.facilities.models import AuditEntry, Facility
from apps.jobs.models import Job
from apps.review.models import Revision
from telegrams.hashing import hash_of, sha256
from telegrams.messages import Refusal, msg
from telegrams.reports.proof_summary import ProofSummary
from telegrams.simulation import run as results
from telegrams.simulation.case import Case


def key_of(case: Case) -> str:
    return hash_of(case.data())


class Tally(models.Model):
    errors = models.PositiveIntegerField()
    warnings = models.PositiveIntegerField()
    unjudged = models.PositiveIntegerField()

    class Meta:
        abstract = True


class Hashed(models.Model):
    content = models.BinaryField()
    digest = models.CharField(max_length=64)

    class Meta:
        abstract = True

    def read(self) -> bytes:
        content = bytes(self.content)
        if sha256(content) != self.digest:
            raise Refusal(msg("The stored file {hash} has been altered.", hash=self.digest))
        return content


class Simulation(Tally):
    """`standard`: it ran the standard scope. `errors` counts those of the plan and of the runs.
    `summary` is the result without its runs, and `particulars` what people wrote for the report."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="simulations")
    revision = models.ForeignKey(
        Revision, models.PROTECT, null=True, blank=True, related_name="simulations"
    )
    job = models.OneToOneField(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    person = models.TextField()
    time = models.DateTimeField(default=timezone.now)
    draft_version = models.PositiveIntegerField()
    standard = models.BooleanField()
    first_route = models.CharField(max_length=200)
    run_count = models.PositiveIntegerField()
    refused_count = models.PositiveIntegerField()
    summary = models.JSONField()
    particulars = models.JSONField(default=dict, blank=True)

    def __str__(self) -> str:
        return f"{self.pk}: {self.person}"

    def get_absolute_url(self) -> str:
        return reverse("simulation", args=[self.facility_id, self.pk])

    @property
    def stale(self) -> bool:
        return self.draft_version != self.facility.version

    @cached_property
    def result(self) -> results.Simulation:
        return results.Simulation.from_json(self.summary)

    @property
    def proof(self) -> ProofSummary:
        return ProofSummary.of(self.result.proof)


class Run(Tally, Hashed):
    """`key` is that of its case."""

    simulation = models.ForeignKey(Simulation, models.CASCADE, related_name="runs")
    number = models.PositiveIntegerField()
    key = models.CharField(max_length=64)
    route = models.CharField(max_length=200)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["simulation", "number"], name="run_once")]

    def __str__(self) -> str:
        return f"{self.number}: {self.route}"

    def get_absolute_url(self) -> str:
        place = [self.simulation.facility_id, self.simulation_id, self.number]
        return reverse("simulation_run", args=place)

    @cached_property
    def result(self) -> results.Run:
        return results.Run.model_validate_json(self.read())


class Document(Hashed):
    simulation = models.ForeignKey(Simulation, models.CASCADE, related_name="documents")
    name = models.CharField(max_length=120)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["simulation", "name"], name="document_once")]

    def __str__(self) -> str:
        return self.name


class Preface(models.Model):
    """What the next report is to say. The statement is `user`'s, about `draft_version`."""

    facility = models.OneToOneField(Facility, models.PROTECT, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    draft_version = models.PositiveIntegerField()
    equipment = models.TextField(blank=True)
    limits = models.TextField(blank=True)
    statement = models.TextField(blank=True)

    def __str__(self) -> str:
        return str(self.facility)


class ScopeStep(Immutable):
    """A case was added or withdrawn, or the scope was settled. `facts` are the audit entry's."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="scope_steps")
    action = models.CharField(max_length=20)
    facts = models.JSONField()

    @property
    def case(self) -> Case:
        return Case.model_validate(self.facts["case"])

    @property
    def settles(self) -> bool:
        return self.action == AuditEntry.Action.SCOPE_SETTLED
