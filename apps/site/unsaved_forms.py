"""The server's part in keeping unsaved forms; static/unsaved.js and session.js are the browser's.

Two cookies tell the scripts what they cannot see. Neither is a secret or grants anything.
"""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render, resolve_url
from django.utils.crypto import salted_hmac
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from apps.facilities.browsing import STORED

View = Callable[[HttpRequest], HttpResponse]

_USER = "balisverk_user"
"""Who last logged in here, or "nobody" after a logout. It outlives a login that runs out."""
_RECEIPT = "balisverk_receipt"
"""The number that the form sent, and what came of it: "taken", "answered" with a page that shows
what was typed, or "refused" with a message and a redirect."""


def page_user(request: HttpRequest) -> dict[str, Any]:
    """Context: the mark of the user that the page was made for."""
    user = getattr(request, "user", None)
    return {"page_user": _mark(user.pk)} if user and user.is_authenticated else {}


def form_receipts(view: View) -> View:
    """Sets the cookies, and brings a user whose login has run out back to the form."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = view(request)
        if response.status_code >= 400 or not request.session.accessed:
            return response
        user = request.session.get(SESSION_KEY)
        if request.resolver_match and request.resolver_match.url_name == "logout" and not user:
            _tell(response, _USER, "nobody")
        elif urlsplit(response.get("Location", "")).path == resolve_url(settings.LOGIN_URL):
            if "HX-Request" in request.headers:
                return HttpResponse(status=401)  # or the login page is swapped into this one
            if request.method == "POST" and not user and (origin := _origin_behind_login(request)):
                return redirect_to_login(origin)
        elif user:
            if request.COOKIES.get(_USER) != _mark(user):
                _tell(response, _USER, _mark(user))
            if (receipt := _receipt(request)) and not _detour(response):
                _tell(response, _RECEIPT, f"{receipt}.{_outcome(request, response)}")
        return response

    return middleware


@login_not_required
@require_safe
@never_cache
@ensure_csrf_cookie
def login_state(request: HttpRequest) -> HttpResponse:
    return HttpResponse(status=204 if request.user.is_authenticated else 401)


def outdated_token(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The answer to a form without a valid CSRF token."""
    origin = _origin(request)
    if origin and not request.user.is_authenticated and _receipt(request):
        return redirect_to_login(origin)
    return render(request, "unsaved/outdated_form.html", {"origin": origin}, status=403)


def _mark(user: object) -> str:
    return salted_hmac(_USER, str(user), algorithm="sha256").hexdigest()[:20]


def _tell(response: HttpResponse, name: str, value: str) -> None:
    response.set_cookie(name, value, secure=settings.SESSION_COOKIE_SECURE, samesite="Lax")


def _origin_behind_login(request: HttpRequest) -> str:
    """An open page, such as that for a forgotten password, leads to the login by its own will."""
    view = request.resolver_match and request.resolver_match.func
    return _origin(request) if getattr(view, "login_required", True) else ""


def _origin(request: HttpRequest) -> str:
    """The page of this site that the request came from, if any."""
    address = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(address, request.get_host()):
        return ""
    local = urlsplit(address)._replace(scheme="", netloc="", fragment="").geturl()
    return local if url_has_allowed_host_and_scheme(local, None) else ""


def _receipt(request: HttpRequest) -> str:
    if request.method != "POST" or request.path_info.startswith("/api/"):
        return ""
    receipt = request.POST.get("form_receipt", "")
    return receipt if re.fullmatch(r"[0-9]{1,20}", receipt) else ""


def _detour(response: HttpResponse) -> bool:
    """The user must first prove who they are, so the form has not been dealt with."""
    target = urlsplit(response.get("Location", ""))
    return bool(target.netloc) or target.path == resolve_url("second_factor")


def _outcome(request: HttpRequest, response: HttpResponse) -> str:
    """The messages are only looked at, and left for the next page."""
    if response.status_code not in (302, 303):
        return "answered"
    queued: Any = getattr(messages.get_messages(request), "_queued_messages", ())
    refused = any(each.level >= messages.ERROR and each.extra_tags != STORED for each in queued)
    return "refused" if refused else "taken"
