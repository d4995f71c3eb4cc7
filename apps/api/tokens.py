"""Users' tokens. They are made on a page behind the login, so no token can breed another."""

import logging
from datetime import timedelta

from django.http import Http404
from django.utils import timezone

from apps.accounts.models import User
from apps.api.models import Token

log = logging.getLogger(__name__)

LONGEST_LIFE = 365
"""In days."""


def create_token(user: User, name: str, days: int) -> str:
    """Gives the secret."""
    token = Token(user=user, name=name, expires=timezone.now() + timedelta(days=days))
    secret = token.issue()
    log.info("%s created token %s", user.username, token.pk)
    return secret


def revoke_token(user: User, token: Token) -> None:
    """One's own; an administrator may revoke anyone's."""
    if token.user != user and not user.is_superuser:
        raise Http404
    token.revoke(user)
    log.info("%s revoked token %s of %s", user.username, token.pk, token.user.username)
