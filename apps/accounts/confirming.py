"""Makes someone who is logged in show again who they are, for one signature or one change.

With a password that takes one request. Under single sign-on the first request raises
`ProviderNeeded`, the browser goes to the provider, and the same form is posted again on its return.
"""

import time

from django.conf import settings
from django.contrib.auth import authenticate
from django.http import HttpRequest
from django.views.decorators.debug import sensitive_variables

from apps.accounts import second_factor
from apps.accounts.models import User
from telegrams.messages import Refusal, msg

CONFIRMATION_SECONDS = 120

_CONFIRMED = "confirmed"


class WrongPassword(Refusal):
    pass


class CannotSignHere(Refusal):
    """The account, or this way of calling, lacks what the installation requires for signing."""


class ProviderNeeded(Exception):
    """No view catches it: `middleware.ProviderTrips` does."""

    def __init__(self, purpose: str) -> None:
        self.purpose = purpose


def signing_takes_code() -> bool:
    return bool(settings.SECOND_FACTOR != "optional")


@sensitive_variables()
def confirm_signer(
    request: HttpRequest, user: User, purpose: str, password: str, code: str
) -> None:
    """`purpose` names all that is signed. Call it outside any transaction."""
    if settings.OIDC_ONLY and not user.uses_provider:
        raise CannotSignHere(msg("Signing takes single sign-on, and your account has none."))
    # The REST framework's request is not one of Django's, and has no browser to send away.
    if user.uses_provider and not isinstance(request, HttpRequest):
        raise CannotSignHere(msg("An account with single sign-on signs in the browser."))
    if signing_takes_code() and not second_factor.is_set_up(user):
        raise CannotSignHere(msg("Signing takes a second factor. Set one up on your account page."))
    try:
        confirm(request, user, purpose, password, code if signing_takes_code() else None)
    except WrongPassword:
        raise WrongPassword(msg("The password is wrong. Nothing was signed.")) from None


@sensitive_variables()
def confirm(
    request: HttpRequest, user: User, purpose: str, password: str = "", code: str | None = None
) -> None:
    """With `code` None, no second factor is asked for."""
    if user.uses_provider:
        if _take_confirmation(request, user, purpose):
            return
    elif authenticate(request, username=user.get_username(), password=password) != user:
        raise WrongPassword(msg("The password is wrong."))
    if code is not None:
        second_factor.require_code(user, code)
    if user.uses_provider:
        raise ProviderNeeded(purpose)


def note_confirmation(request: HttpRequest, user: User, purpose: str) -> None:
    request.session[_CONFIRMED] = [user.pk, purpose, time.time()]


def _take_confirmation(request: HttpRequest, user: User, purpose: str) -> bool:
    who, what, when = request.session.pop(_CONFIRMED, (None, None, 0))
    return (who, what) == (user.pk, purpose) and time.time() - when <= CONFIRMATION_SECONDS
