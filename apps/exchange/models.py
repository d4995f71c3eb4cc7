from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.facilities.models import Facility
from apps.jobs.models import Job


class PendingImport(models.Model):
    """An uploaded file between upload and apply. Without a facility it is to become a new one.

    `answers` holds the fields of Options, and is null until the user has seen the mapping step.
    `preview` is the latest ImportPreview, and `plan` the plan file that it shows.
    """

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    facility = models.ForeignKey(Facility, models.CASCADE, null=True, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    answers = models.JSONField(null=True, blank=True)
    preview = models.BinaryField(null=True)
    plan = models.BinaryField(null=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    applied = models.BooleanField(default=False)
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        if self.facility_id is None:
            return reverse("import_new_preview", args=[self.pk])
        return reverse("import_preview", args=[self.facility_id, self.pk])


class DraftExport(models.Model):
    """The draft at `version` as a file. It has no `name` until it is written."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="+")
    job = models.ForeignKey(Job, models.CASCADE, null=True, related_name="+")
    format = models.CharField(max_length=20)
    language = models.CharField(max_length=10)
    version = models.PositiveIntegerField()
    name = models.CharField(max_length=255, blank=True)
    content = models.BinaryField(default=b"")
    notes = models.JSONField(default=list)
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name or self.format

    @property
    def state(self) -> str:
        if self.name:
            return "ready"
        return "failed" if self.job and self.job.state == Job.State.FAILED else "working"
