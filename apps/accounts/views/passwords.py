"""Changing one's password, and replacing a forgotten one."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import PasswordChangeView, PasswordResetConfirmView
from django.contrib.messages.views import SuccessMessageMixin
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from apps.accounts.forgotten_passwords import request_links
from apps.accounts.forms import ForgottenPasswordForm, OwnPasswordForm, ResetPasswordForm


class OwnPassword(SuccessMessageMixin, PasswordChangeView):  # type: ignore[type-arg]
    template_name = "accounts/password.html"
    form_class = OwnPasswordForm
    success_url = reverse_lazy("facilities")
    success_message = _("Your password is changed.")


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    if not settings.SENDS_MAIL:
        raise Http404
    form = ForgottenPasswordForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        request_links(form.cleaned_data["name"], get_language())
        text = _("If such an account has a password and an e-mail address, a link is on its way.")
        messages.success(request, text)
        return redirect("login")
    return render(request, "accounts/forgotten.html", {"form": form})


class _Reset(SuccessMessageMixin, PasswordResetConfirmView):  # type: ignore[type-arg]
    template_name = "accounts/reset.html"
    form_class = ResetPasswordForm
    success_url = reverse_lazy("login")
    success_message = _("Your password is changed.")

    def get_user(self, uidb64: str) -> Any:
        account: Any = super().get_user(uidb64)
        return account if account and account.is_active and account.uses_password else None


@login_not_required
def reset(request: HttpRequest, uidb64: str) -> HttpResponseBase:
    """Django moves the token to the session, and comes back here without it."""
    if not settings.SENDS_MAIL:
        raise Http404
    token = request.GET.get("token") or _Reset.reset_url_token
    return _Reset.as_view()(request, uidb64=uidb64, token=token)
