"""Each person's own account: notices, single sign-on and the second factor."""

from base64 import b32encode

import segno
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.accounts import provider, second_factor
from apps.accounts.confirming import confirm
from apps.accounts.forms import CodeForm, ConfirmingForm
from apps.accounts.models import User
from apps.accounts.views.single_sign_on import require_provider
from telegrams.messages import Refusal

_SETTING_UP = "second_factor_device"


def _own(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


def account(request: HttpRequest) -> HttpResponse:
    user = _own(request)
    if request.method == "POST":
        user.wants_notices = "wants_notices" in request.POST
        user.save(update_fields=["wants_notices"])
        messages.success(request, _("Your choice is saved."))
        return redirect("account")
    context = {
        "provider": settings.OIDC_ISSUER,
        "sends_mail": settings.SENDS_MAIL,
        "second_factor": second_factor.is_set_up(user),
        "codes_left": second_factor.recovery_codes_left(user),
    }
    return render(request, "accounts/account.html", context)


@sensitive_post_parameters("password")
def connect(request: HttpRequest) -> HttpResponse:
    require_provider()
    if (user := _own(request)).uses_provider:
        return redirect("account")
    form = ConfirmingForm(request.POST if request.method == "POST" else None, user=user)
    if form.is_valid():
        try:
            confirm(request, user, "connect", **form.cleaned_data)
            return provider.leave(request, provider.Trip("connect", reverse("account")))
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return render(request, "accounts/connect.html", {"form": form})


@sensitive_post_parameters("password", "code")
def change_second_factor(request: HttpRequest) -> HttpResponse:
    """Setting one up takes the first factor again, and removing it takes a code."""
    user, data = _own(request), request.POST if request.method == "POST" else None
    has_one = second_factor.is_set_up(user)
    form = CodeForm(data) if has_one else ConfirmingForm(data, user=user)
    if form.is_valid():
        try:
            if has_one:
                second_factor.require_code(user, form.cleaned_data["code"])
                second_factor.remove(user, user)
                messages.success(request, _("Your second factor is removed."))
                return redirect("account")
            confirm(request, user, "second factor", **form.cleaned_data)
            request.session[_SETTING_UP] = second_factor.begin(user).pk
            return redirect("authenticator")
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    context = {"form": form, "has_one": has_one, "required": settings.SECOND_FACTOR == "everyone"}
    return render(request, "accounts/second_factor.html", context)


@never_cache
def authenticator(request: HttpRequest) -> HttpResponse:
    """Shows the secret to the login that asked for it, and then the recovery codes once."""
    user, begun = _own(request), request.session.get(_SETTING_UP)
    device = TOTPDevice.objects.filter(user=user, confirmed=False, pk=begun).first()
    if device is None:
        return redirect("account")
    form = CodeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            codes = second_factor.finish(user, device, form.cleaned_data["code"])
            return render(request, "accounts/recovery_codes.html", {"codes": codes})
        except Refusal as refusal:
            form.add_error("code", str(refusal))
    context = {
        "form": form,
        "picture": segno.make(device.config_url).svg_data_uri(scale=4, light="white"),
        "secret": b32encode(device.bin_key).decode(),
    }
    return render(request, "accounts/authenticator.html", context)
