"""How long a login lasts."""

import time
from typing import Any

from django.conf import settings
from django.db import transaction
from django.http import HttpRequest

from apps.accounts.models import User
from apps.waiting import unless_busy

_BEGAN, _USED = "login_began", "login_used"
_USE_NOTED_EVERY = 10


def note_login(request: HttpRequest, user: User, **_: Any) -> None:
    """Receives `user_logged_in`."""
    request.session[_BEGAN] = request.session[_USED] = time.time()
    if not user.language and (language := getattr(request, "LANGUAGE_CODE", "")):
        user.language = language
        user.save(update_fields=["language"])


def goes_on(request: HttpRequest) -> bool:
    """Whether the login still holds."""
    session, now, limit = request.session, time.time(), settings.SESSION_IDLE_SECONDS
    age, idle = (now - session.setdefault(key, now) for key in (_BEGAN, _USED))
    if age > settings.SESSION_COOKIE_AGE or 0 < limit < idle:
        return False
    user = request.user
    return not settings.OIDC_ONLY or (
        user.is_authenticated and (user.uses_provider or user.uses_password)
    )


def note_use(request: HttpRequest) -> None:
    """A page that only asks for its progress is not in use."""
    polling = request.method == "GET" and "HX-Request" in request.headers
    if settings.SESSION_IDLE_SECONDS and not polling:
        now = time.time()
        if now - request.session.get(_USED, now) > _USE_NOTED_EVERY:
            # Saving the session would make a reader wait for SQLite's one lock.
            with unless_busy(), transaction.atomic():
                request.session[_USED] = now
