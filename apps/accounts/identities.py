"""Which account a person at the provider has. Only the subject decides, never a name or address."""

from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction

from apps.accounts import history
from apps.accounts.models import User
from apps.accounts.provider import ProviderAnswer
from telegrams.messages import Refusal, msg


def holder_of(subject: str) -> User | None:
    return User.objects.filter(issuer=settings.OIDC_ISSUER, subject=subject).first()


def account_for(answer: ProviderAnswer) -> User:
    account = holder_of(answer.subject)
    if account is None and settings.OIDC_NEW_ACCOUNTS:
        account = _create(answer.subject, answer.profile())
    if account is None:
        raise Refusal(
            msg(
                "No account is connected to your single sign-on. Log in with your password and "
                "connect it, or give an administrator this subject: {subject}",
                subject=answer.subject,
            )
        )
    if not account.is_active:
        raise Refusal(msg("Your account is closed."))
    return account


def connect(actor: history.Actor, account: User, subject: str) -> None:
    """Connect the account, which loses its password; or with no subject, disconnect it.

    Either way its logins end.
    """
    with history.changing(actor, account) as locked:
        if subject and holder_of(subject) not in (None, locked):
            raise Refusal(msg("Another account is connected to that single sign-on."))
        locked.issuer, locked.subject = settings.OIDC_ISSUER if subject else "", subject
        locked.set_unusable_password()


def _create(subject: str, profile: dict[str, Any]) -> User | None:
    """None if the name is taken or unusable."""

    def claim(name: str) -> str:
        value = profile.get(name)
        return value.strip() if isinstance(value, str) and value.isprintable() else ""

    account = User(
        username=claim("preferred_username") or claim("email"),
        first_name=claim("given_name"),
        last_name=claim("family_name"),
        email=claim("email") if profile.get("email_verified", True) in (True, "true") else "",
        issuer=settings.OIDC_ISSUER,
        subject=subject,
    )
    account.set_unusable_password()
    try:
        validate_email(account.email)
    except ValidationError:
        account.email = ""
    try:
        with transaction.atomic():
            account.full_clean()
            account.save()
            history.created(history.PROVIDER, account)
    except (ValidationError, IntegrityError):
        return holder_of(subject)
    return account
