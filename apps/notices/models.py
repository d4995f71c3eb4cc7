from django.conf import settings
from django.db import models


class Notice(models.Model):
    """One e-mail, about a revision that waits for a person in one state. Until it is `sent`,
    `tried` keeps others from sending it too."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    revision = models.ForeignKey("review.Revision", models.CASCADE, related_name="+")
    state = models.CharField(max_length=20)
    tried = models.DateTimeField()
    sent = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "revision", "state"], name="notice_once")
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.revision}"
