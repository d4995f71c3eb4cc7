"""The administrator's pages for roles. They show a facility's name, and nothing of its content."""

from collections import defaultdict
from collections.abc import Iterable

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.accounts import history
from apps.accounts.models import Membership, Role, User
from apps.accounts.views import administrator
from apps.facilities import audit
from apps.facilities.access import Request
from apps.facilities.browsing import page_of
from apps.facilities.models import AuditEntry, Facility

SECTION = "roles"
"""In the audit trail."""


@transaction.atomic
def set_roles(editor: User, facility: Facility, user: User, roles: Iterable[str]) -> None:
    if not editor.is_superuser:
        raise PermissionDenied
    facility.lock()
    held = Membership.objects.filter(facility=facility, user=user)
    before = sorted(held.values_list("role", flat=True))
    after = sorted({Role(role).value for role in roles})
    if before != after:
        held.delete()
        Membership.objects.bulk_create(
            Membership(facility=facility, user=user, role=role) for role in after
        )
        change = {SECTION: before}, {SECTION: after}
        event = audit.Event(AuditEntry.Action.CHANGED, SECTION, user.username, *change)
        audit.record(editor, facility, [event])
        history.roles_set(editor, user, facility, before, after)


@require_safe
def facilities(request: Request) -> HttpResponse:
    administrator(request)
    found = Facility.objects.filter(removed=False).order_by("name", "pk")
    page = page_of(request, found.annotate(people=Count("memberships__user", distinct=True)))
    return render(request, "facilities/all_roles.html", {"page": page})


def facility(request: Request, pk: int) -> HttpResponse:
    """Only the boxes that the administrator changed are applied, so a stale page undoes nothing."""
    editor = administrator(request)
    shown = get_object_or_404(Facility, pk=pk, removed=False)
    held = defaultdict(set)
    for user_id, role in shown.memberships.values_list("user", "role"):
        held[user_id].add(role)
    users = User.objects.filter(is_active=True).order_by("username")
    if request.method == "POST":
        for user in users:
            was, now = (
                set(request.POST.getlist(f"{key}-{user.pk}")) & set(Role.values)
                for key in ("was", "roles")
            )
            if was != now:
                set_roles(editor, shown, user, held[user.pk] - (was - now) | (now - was))
        messages.success(request, _("The roles are saved."))
        return redirect(request.path)
    rows = [(user, held[user.pk]) for user in users]
    context = {"shown": shown, "rows": rows, "roles": Role.choices}
    return render(request, "facilities/roles.html", context)
