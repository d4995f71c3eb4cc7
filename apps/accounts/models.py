from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _


class User(AbstractUser):
    """An administrator is a superuser. That gives no role in any facility."""

    creates_facilities = models.BooleanField(_("may create facilities"), default=False)

    def __str__(self) -> str:
        return self.get_full_name() or self.username


class Role(models.TextChoices):
    DESIGNER = "designer", _("Designer")
    REVIEWER = "reviewer", _("Safety reviewer")
    APPROVER = "approver", _("Approver")
    FIELD = "field", _("Field staff")
    READER = "reader", _("Reader")


class Membership(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    facility = models.ForeignKey("facilities.Facility", models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "facility", "role"], name="role_once")
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.get_role_display()}"
