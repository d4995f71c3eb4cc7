"""Leaving for the provider, and returning from it."""

import logging
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from apps.accounts import confirming, identities, provider
from apps.accounts.views.logging_in import admit, safe_address
from telegrams.messages import Refusal, msg

log = logging.getLogger(__name__)


def require_provider() -> None:
    if not settings.OIDC_ISSUER:
        raise Http404


def turn_back(request: HttpRequest, address: str, refusal: Refusal) -> HttpResponse:
    messages.error(request, str(refusal))
    if request.user.is_authenticated:
        return redirect(address)
    return redirect(f"{reverse('login')}?{urlencode({'next': address})}")


@login_not_required
@require_POST
def log_in(request: HttpRequest) -> HttpResponse:
    require_provider()
    trip = provider.Trip("login", safe_address(request, request.POST.get("next", "")))
    try:
        return provider.leave(request, trip)
    except Refusal as refusal:
        return turn_back(request, trip.next, refusal)


@login_not_required
@never_cache
@require_GET
def returned(request: HttpRequest) -> HttpResponse:
    require_provider()
    address = safe_address(request, "")
    try:
        trip = provider.end_trip(request)
        address = trip.next
        return _go_on(request, provider.answer_to(request, trip))
    except Refusal as refusal:
        return turn_back(request, address, refusal)


def _go_on(request: HttpRequest, answer: provider.ProviderAnswer) -> HttpResponse:
    trip, user = answer.trip, request.user
    if trip.errand == "login":
        return admit(request, identities.account_for(answer), trip.next)
    if not user.is_authenticated:
        raise Refusal(msg("Your login ended meanwhile, so nothing was done."))
    if trip.errand == "connect":
        identities.connect(user, user, answer.subject)
        update_session_auth_hash(request, user)
        messages.success(request, _("From now on you log in and sign with single sign-on."))
        return redirect(trip.next)
    if identities.holder_of(answer.subject) != user:
        log.warning("Someone else authenticated at the provider for %s", user.username)
        raise Refusal(msg("Someone else authenticated at the provider, so nothing was done."))
    confirming.note_confirmation(request, user, trip.purpose)
    log.info("%s authenticated at the provider for %a", user.username, trip.purpose)
    return render(request, "accounts/confirmed.html", {"trip": trip})
