from django.db import models

from apps.jobs.models import Job


class StoredPreview(models.Model):
    """What a job has worked out for a large draft. `content` is `Preview.to_json`."""

    job = models.OneToOneField(Job, models.CASCADE, related_name="preview")
    version = models.PositiveIntegerField()
    content = models.JSONField()

    def __str__(self) -> str:
        return str(self.job)
