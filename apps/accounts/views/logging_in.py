"""Logging in: a password or single sign-on, and then the code of whoever has a second factor."""

import time
from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render, resolve_url
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache

from apps.accounts import second_factor
from apps.accounts.forms import CodeForm, LoginForm
from apps.accounts.models import User

CODE_SECONDS = 300

_HALFWAY = "login_halfway"
_BACKEND = "django.contrib.auth.backends.ModelBackend"


def safe_address(request: HttpRequest, address: str) -> str:
    """The address if it is on this site, and else the first page."""
    own = url_has_allowed_host_and_scheme(address, request.get_host(), request.is_secure())
    usable = own and address.startswith(("/", "http")) and address.isprintable()
    return address if usable else resolve_url(settings.LOGIN_REDIRECT_URL)


def admit(request: HttpRequest, account: User, address: str) -> HttpResponse:
    """Go on from a first factor that was right."""
    if second_factor.is_set_up(account):
        request.session.cycle_key()
        proof = account.get_session_auth_hash()
        request.session[_HALFWAY] = [account.pk, proof, time.time(), address]
        return redirect("login_code")
    login(request, account, _BACKEND)
    return redirect(address)


class PasswordLogin(LoginView):
    template_name = "accounts/login.html"
    form_class = LoginForm

    def get_context_data(self, **given: Any) -> dict[str, Any]:
        offers = {
            "provider": settings.OIDC_ISSUER,
            "provider_only": settings.OIDC_ONLY,
            "sends_mail": settings.SENDS_MAIL,
        }
        return super().get_context_data(**given) | offers

    def form_valid(self, form: Any) -> HttpResponse:
        address = safe_address(self.request, self.get_success_url())
        return admit(self.request, form.get_user(), address)


@login_not_required
@never_cache
def code(request: HttpRequest) -> HttpResponse:
    pk, proof, since, address = request.session.get(_HALFWAY, (None, "", 0, ""))
    account = User.objects.filter(pk=pk, is_active=True).first()
    late = time.time() - since > CODE_SECONDS
    if account is None or late or proof != account.get_session_auth_hash():
        return redirect("login")
    form = CodeForm(request.POST if request.method == "POST" else None)
    form.fields["code"].widget.attrs["autofocus"] = True
    if form.is_valid():
        try:
            second_factor.require_code(account, form.cleaned_data["code"])
        except second_factor.WrongCode as refusal:
            form.add_error("code", str(refusal))
        else:
            del request.session[_HALFWAY]
            login(request, account, _BACKEND)
            return redirect(address)
    return render(request, "accounts/login_code.html", {"form": form})


def locked_out(request: HttpRequest, *_: object, **__: object) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    response = render(request, "accounts/locked.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = seconds
    return response
