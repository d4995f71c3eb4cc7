"""Log lines for logins and requests. None holds a query, a header or a body."""

import logging
import time
from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in, user_login_failed
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse

from apps.accounts.models import User
from apps.site.middleware import View

log = logging.getLogger(__name__)
access = logging.getLogger("apps.access")

SLOW_SECONDS = 3.0


def logged_requests(view: View) -> View:
    """The slow ones, and with ACCESS_LOG all. Django itself logs those that are refused or fail."""

    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = view(request)
        seconds = time.monotonic() - started
        facts = (request.method, request.path, response.status_code, seconds)
        if seconds >= SLOW_SECONDS:
            log.warning("Slow request: %s %a gave %s after %.1f s", *facts)
        if settings.ACCESS_LOG:
            access.info("%s %s %s %a %s %.3f", _address(request), _account(request), *facts)
        return response

    return middleware


def _account(request: HttpRequest) -> str:
    """Only one that the request has looked up, since the database may be what has failed."""
    user = vars(request).get("user")
    known = user if type(user) is User else getattr(request, "_cached_user", None)
    return known.username if isinstance(known, User) else "-"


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
