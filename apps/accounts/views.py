"""The administrator's pages for users, and each user's own."""

import logging

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.views import PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from apps.accounts.forms import UserForm
from apps.accounts.models import User

log = logging.getLogger(__name__)


def administrator(request: HttpRequest) -> User:
    if not request.user.is_superuser:
        raise PermissionDenied
    return request.user


@require_safe
def users(request: HttpRequest) -> HttpResponse:
    administrator(request)
    return render(request, "accounts/users.html", {"users": User.objects.order_by("username")})


def user(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    editor = administrator(request)
    account = None if pk is None else get_object_or_404(User, pk=pk)
    data = request.POST if request.method == "POST" else None
    form = UserForm(data, instance=account, editor=editor)
    if form.is_valid():
        saved = form.save()
        if saved == editor:
            update_session_auth_hash(request, saved)
        log.info("%s set %s of %s", editor.username, form.changed_data, saved.username)
        messages.success(request, _("%(name)s is saved.") % {"name": saved.username})
        return redirect("users")
    return render(request, "accounts/user.html", {"form": form, "account": account})


class OwnPassword(SuccessMessageMixin, PasswordChangeView):  # type: ignore[type-arg]
    template_name = "accounts/password.html"
    success_url = reverse_lazy("facilities")
    success_message = _("Your password is changed.")


def locked_out(request: HttpRequest, *_: object, **__: object) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    response = render(request, "accounts/locked.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = seconds
    return response
