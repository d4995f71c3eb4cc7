"""The administrator's pages for users."""

import logging

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.accounts.forms import UserForm
from apps.accounts.models import User
from apps.accounts.views import administrator
from telegrams.messages import Refusal

log = logging.getLogger(__name__)


@require_safe
def users(request: HttpRequest) -> HttpResponse:
    administrator(request)
    devices = TOTPDevice.objects.filter(user=OuterRef("pk"), confirmed=True)
    found = User.objects.annotate(second_factor=Exists(devices)).order_by("username")
    context = {"users": found, "provider": settings.OIDC_ISSUER}
    return render(request, "accounts/users.html", context)


@sensitive_post_parameters("new_password")
def user(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    editor = administrator(request)
    account = None if pk is None else get_object_or_404(User, pk=pk)
    data = request.POST if request.method == "POST" else None
    form = UserForm(data, instance=account, editor=editor)
    if form.is_valid():
        try:
            saved = form.save()
        except (IntegrityError, ValidationError, Refusal):
            form.add_error(None, _("Another account got that name or subject just now."))
        else:
            if saved == editor:
                update_session_auth_hash(request, saved)
            log.info("%s set %s of %s", editor.username, form.changed_data, saved.username)
            messages.success(request, _("%(name)s is saved.") % {"name": saved.username})
            return redirect("users")
    return render(request, "accounts/user.html", {"form": form, "account": account})
