"""Log lines for logins and slow requests. None holds a query, a header or a body."""

import logging
import time
from typing import Any

from django.contrib.auth.signals import user_logged_in, user_login_failed
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse

from apps.accounts.models import User
from apps.site.middleware import View

log = logging.getLogger(__name__)

SLOW_SECONDS = 3.0


def slow_requests(view: View) -> View:
    """Django itself logs those that are refused or fail."""

    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = view(request)
        if (seconds := time.monotonic() - started) >= SLOW_SECONDS:
            facts = (request.method, request.path, response.status_code, seconds)
            log.warning("Slow request: %s %a gave %s after %.1f s", *facts)
        return response

    return middleware


@receiver(user_logged_in)
def _logged_in(request: HttpRequest, user: User, **_: Any) -> None:
    log.info("%s logged in from %s", user.username, _address(request))


@receiver(user_login_failed)
def _refused(credentials: dict[str, Any], request: HttpRequest | None = None, **_: Any) -> None:
    """A name that no account has may be a password in the wrong field."""
    name = str(credentials.get("username"))
    known = name.isprintable() and User.objects.filter(username=name).exists()
    who = name if known else "an unknown account"
    log.warning("Refused the password of %s from %s", who, _address(request))


def _address(request: HttpRequest | None) -> str:
    return str(request.META.get("REMOTE_ADDR", "nowhere")) if request else "nowhere"
