from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.facilities.models import Facility
from telegrams.findings import Finding
from telegrams.messages import Message
from telegrams.reports.proof_summary import RULES, ProofSummary


class Job(models.Model):
    """The row is the truth; the broker only carries hints that it wants running.

    `reused` counts code files. `parts` is 0 until other workers are called: see `sharing.py`.
    A job that was `cancelled` has the state failed, so that a program that waits for it ends.
    `digest` is the hash of `parameters`, which may be too long for an index of PostgreSQL.
    """

    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="jobs")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20)
    parameters = models.JSONField(default=dict, blank=True)
    digest = models.CharField(max_length=64, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    attempt = models.PositiveIntegerField(default=0)
    progress = models.PositiveSmallIntegerField(default=0)
    created = models.DateTimeField(default=timezone.now)
    heartbeat = models.DateTimeField(default=timezone.now)
    finished = models.DateTimeField(null=True, blank=True)
    draft_version = models.PositiveIntegerField(null=True, blank=True)
    errors = models.PositiveIntegerField(default=0)
    warnings = models.PositiveIntegerField(default=0)
    failure = models.JSONField(null=True, blank=True)
    cancelled = models.BooleanField(default=False)
    reused = models.PositiveIntegerField(default=0)
    parts = models.PositiveIntegerField(default=0)
    parts_taken = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["facility", "kind", "digest"],
                condition=models.Q(state="queued", attempt=0) & ~models.Q(digest=""),
                name="queued_once",
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.facility_id, self.pk])

    @classmethod
    def ready(cls) -> "models.QuerySet[Job]":
        """The waiting jobs whose facility has none running, the oldest first. A facility runs one
        job at a time, and so leaves the other workers to the others."""
        at_work = cls.objects.filter(state=cls.State.RUNNING).values("facility")
        waiting = cls.objects.filter(state=cls.State.QUEUED)
        return waiting.exclude(facility__in=at_work).order_by("pk")

    @property
    def active(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def stale(self) -> bool:
        return self.draft_version not in (None, self.facility.version)

    @property
    def checked(self) -> bool:
        """It is done, and has stored a check of the draft."""
        return self.state == self.State.DONE and self.draft_version is not None

    @cached_property
    def proof(self) -> ProofSummary:
        rows = self.findings.filter(rule__in=RULES).order_by("pk")
        return ProofSummary.of(row.finding() for row in rows)

    @property
    def cause(self) -> Message | None:
        return Message.from_json(self.failure) if self.failure else None


class JobFinding(models.Model):
    job = models.ForeignKey(Job, models.CASCADE, related_name="findings")
    rule = models.CharField(max_length=60)
    severity = models.CharField(max_length=10)
    section = models.CharField(max_length=40)
    object = models.CharField(max_length=200)
    field = models.TextField(blank=True)
    message = models.JSONField()
    fingerprint = models.CharField(max_length=60, blank=True)

    def __str__(self) -> str:
        return f"{self.rule} {self.object}"

    @classmethod
    def of(cls, job: Job, finding: Finding) -> "JobFinding":
        return cls(job=job, **finding.to_json())

    def finding(self) -> Finding:
        return Finding.from_json(vars(self))


class DraftFile(models.Model):
    """A code file that nobody has reviewed."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    section = models.CharField(max_length=40)
    group = models.CharField(max_length=200)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "name"], name="draft_file_once")]

    def __str__(self) -> str:
        return self.name


class Product(models.Model):
    """The latest of its name in a facility: see `artifact_cache.py`. Any row may be deleted."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+", db_index=False)
    name = models.TextField()
    edition = models.CharField(max_length=64)
    made_by = models.BigIntegerField()
    seal = models.CharField(max_length=64)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["facility", "name"], name="product_once")]

    def __str__(self) -> str:
        return self.name
