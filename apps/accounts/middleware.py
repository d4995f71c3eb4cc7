"""What holds for every request of someone who is logged in."""

from typing import Any

from django.conf import settings
from django.contrib.auth import SESSION_KEY, logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from apps.accounts import logins, provider, second_factor
from apps.accounts.confirming import ProviderNeeded
from apps.accounts.models import User
from apps.accounts.views.logging_in import safe_address
from apps.accounts.views.single_sign_on import turn_back
from telegrams.messages import Refusal

_NOT_POSTED_AGAIN = {"csrfmiddlewaretoken", "password", "code"}


class LoginLimits(MiddlewareMixin):
    """Ends a login that is too old or idle, and asks for a second factor where all need one."""

    def process_request(self, request: HttpRequest) -> None:
        if SESSION_KEY in request.session and not logins.goes_on(request):
            logout(request)

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponse | None:
        if not getattr(view, "login_required", True):
            return None
        logins.note_use(request)
        if (
            settings.SECOND_FACTOR == "everyone"
            and request.resolver_match
            and request.resolver_match.url_name not in ("logout", "second_factor", "authenticator")
            and isinstance(request.user, User)
            and not second_factor.is_set_up(request.user)
        ):
            return redirect("second_factor")
        return None


class ProviderTrips(MiddlewareMixin):
    """Sends the browser to the provider when a view needs a fresh authentication."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, ProviderNeeded):
            return None
        form = [
            (name, value)
            for name, values in request.POST.lists()
            for value in values
            if name not in _NOT_POSTED_AGAIN
        ]
        origin = safe_address(request, request.headers.get("Referer", ""))
        trip = provider.Trip("confirm", origin, error.purpose, request.get_full_path(), form)
        try:
            return provider.leave(request, trip)
        except Refusal as refusal:
            return turn_back(request, trip.next, refusal)
