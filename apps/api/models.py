"""Tokens. Only a hash is stored, so a copy of the database opens nothing."""

import hashlib
import secrets
from datetime import UTC
from typing import Any, ClassVar, Self

from django.conf import settings
from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts import history
from apps.accounts.models import User


def digest_of(secret: str) -> str:
    """A secret holds 256 random bits, so it needs neither salt nor a slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class HashedToken(models.Model):
    """`hint` is the beginning of the secret, by which its holder can tell tokens apart."""

    class State(models.TextChoices):
        VALID = "valid", _("Valid")
        EXPIRED = "expired", _("Expired")
        REVOKED = "revoked", _("Revoked")

    prefix: ClassVar[str]
    """Begins every secret of this kind."""
    section: ClassVar[str]
    """In the audit trail."""
    user: Any

    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    hint = models.CharField(max_length=20)
    created = models.DateTimeField(default=timezone.now)
    expires = models.DateTimeField()
    revoked = models.DateTimeField(null=True, blank=True)
    last_used = models.DateTimeField(null=True, blank=True)

    objects: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @property
    def state(self) -> State:
        if self.revoked:
            return self.State.REVOKED
        return self.State.VALID if timezone.now() < self.expires else self.State.EXPIRED

    def facts(self) -> dict[str, object]:
        """What the audit trail follows of it."""
        return {
            "token": self.pk,
            "name": self.name,
            "expires": self.expires.astimezone(UTC).isoformat(timespec="seconds"),
            "revoked": self.revoked is not None,
            "fingerprint": digest_of(self.digest),
        }

    @transaction.atomic
    def issue(self) -> str:
        """Saves the token with a new secret, which can never be read again."""
        secret = self.prefix + secrets.token_urlsafe(32)
        self.digest, self.hint = digest_of(secret), secret[: len(self.prefix) + 4]
        self.save()
        history.record(self.user, self.section, self.user, None, self.facts())
        return secret

    @transaction.atomic
    def revoke(self, actor: User | None = None) -> None:
        """Its own user revokes it, unless an actor is given."""
        found = type(self).objects.filter(pk=self.pk, revoked=None).update(revoked=timezone.now())
        self.refresh_from_db(fields=["revoked"])
        if found:
            before = self.facts() | {"revoked": False}
            history.record(actor or self.user, self.section, self.user, before, self.facts())


class Token(HashedToken):
    """It may do what its user may do at the time of each request."""

    prefix = "bvu_"
    section = history.API_TOKENS

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="tokens")
