import unicodedata
from functools import partial
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.models import AbstractUser, UserManager
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from apps.accounts import first_passwords


def folded(name: str) -> str:
    """The spelling that all names which differ only in case share, whatever the database."""
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())


class AccountManager(UserManager["User"]):
    use_in_migrations = False

    def create_superuser(self, *args: Any, **kwargs: Any) -> "User":
        """Is what `manage createsuperuser` calls, so it writes the audit trail."""
        from apps.accounts import history

        with transaction.atomic():
            account = super().create_superuser(*args, **kwargs)
            history.created(history.COMMAND_LINE, account)
        return account

    def named_like(self, name: str) -> "models.QuerySet[User]":
        return self.filter(models.Q(folded_name=folded(name)) | models.Q(username=name))


class User(AbstractUser):
    """An administrator is a superuser. That gives no role in any facility.

    `folded_name` is null in an account from an earlier version whose name is an older account's
    in another case. `issuer` and `subject` are who the person is at the single sign-on provider.
    """

    creates_facilities = models.BooleanField(_("may create facilities"), default=False)
    folded_name = models.TextField(null=True, unique=True, editable=False)  # noqa: DJ001
    issuer = models.TextField(blank=True, default="")
    subject = models.CharField(max_length=255, blank=True, default="")
    language = models.CharField(max_length=10, blank=True, default="")
    wants_notices = models.BooleanField(default=True)
    reset_requested = models.DateTimeField(null=True, blank=True)

    objects: ClassVar[AccountManager] = AccountManager()

    class Meta(AbstractUser.Meta):  # type: ignore[name-defined,misc]
        constraints = [
            models.UniqueConstraint(
                fields=["issuer", "subject"], condition=~models.Q(subject=""), name="subject_once"
            )
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Refuses a name that is taken, and removes a first password that no longer holds."""
        fields, adding = kwargs.get("update_fields"), self._state.adding
        if fields is None and (adding or self.folded_name not in (None, folded(self.username))):
            if User.objects.named_like(self.username).exclude(pk=self.pk).exists():
                raise ValidationError(_("That user name is taken."))
            self.folded_name = folded(self.username)
        super().save(*args, **kwargs)
        if not adding and (fields is None or "password" in fields):
            discard = partial(first_passwords.discard_if_changed, self.username, self.password)
            transaction.on_commit(discard, robust=True)

    @property
    def uses_provider(self) -> bool:
        """Whether it logs in and signs by single sign-on, and so never by a password."""
        return bool(self.subject) and self.issuer == settings.OIDC_ISSUER

    @property
    def uses_password(self) -> bool:
        return not self.uses_provider and (self.is_superuser or not settings.OIDC_ONLY)


class Role(models.TextChoices):
    DESIGNER = "designer", _("Designer")
    REVIEWER = "reviewer", _("Safety reviewer")
    APPROVER = "approver", _("Approver")
    FIELD = "field", _("Field staff")
    READER = "reader", _("Reader")


DUTIES = {
    Role.DESIGNER: "Edits the draft, builds and simulates it, and submits it.",
    Role.REVIEWER: "Checks a revision, comments on it, and returns it or signs it first.",
    Role.APPROVER: "Returns or approves a reviewed revision, and puts its release in service.",
    Role.FIELD: "Fetches approved files and reports read-backs, and sees no telegram of the draft.",
    Role.READER: "Reads everything in the facility, and changes nothing.",
}
"""What the manual says of each role."""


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
