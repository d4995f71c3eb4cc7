from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.facilities.models import Facility


class PendingImport(models.Model):
    """An uploaded file between upload and apply. Without a facility it is to become a new one.

    `answers` holds the fields of Options, and is null until the user has seen the mapping step.
    """

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    facility = models.ForeignKey(Facility, models.CASCADE, null=True, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    answers = models.JSONField(null=True, blank=True)
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        if self.facility_id is None:
            return reverse("import_new_preview", args=[self.pk])
        return reverse("import_preview", args=[self.facility_id, self.pk])
