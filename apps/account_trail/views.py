"""The administrator's page of the installation's audit trail."""

from datetime import datetime
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.timezone import localtime
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from apps.account_trail import adopting
from apps.accounts import history
from apps.accounts.models import Role
from apps.accounts.views import administrator
from apps.facilities import audit
from apps.facilities.browsing import page_of, search_text
from apps.facilities.models import AuditEntry

_SECTIONS = {
    history.ACCOUNTS: _("Account"),
    history.PASSWORDS: _("Password"),
    history.ROLES: _("Roles"),
    history.API_TOKENS: _("Token"),
    history.HANDSET_TOKENS: _("Handset"),
    adopting.SECTION: _("Accounts made outside the trail"),
    "keys": _("Keys"),
    "backup": _("Backup"),
}
_ACTORS = {
    history.COMMAND_LINE: _("The command line"),
    history.SERVER: _("The server"),
    history.PROVIDER: _("Single sign-on"),
    history.VISITOR: _("Someone not logged in"),
}
_FIELDS = {
    "first_name": _("First name"),
    "last_name": _("Last name"),
    "email": _("E-mail address"),
    "is_active": _("May log in"),
    "is_superuser": _("Administrator"),
    "creates_facilities": _("May create facilities"),
    "issuer": _("Provider"),
    "subject": _("Single sign-on subject"),
    "second_factor": _("Second factor"),
    "name": _("Name"),
    "roles": _("Roles"),
    "expires": _("Expires"),
    "revoked": _("Revoked"),
    "password": _("Password"),
    "reason": _("Reason"),
    "compromised": _("The old keys may have been stolen"),
    "entries": _("Accepted entries, by facility"),
    "lost": _("Lost"),
    "signers": _("Accepted keys"),
    "other_keys_seen": _("Checked against the other keys"),
    "version": _("Version"),
    "revisions": _("Last revision, by facility"),
}
_PASSWORD_EVENTS = {
    "changed": _("Changed by its owner"),
    "set": _("Set by an administrator"),
    "requested": _("A link for a new one was asked for"),
    "reset": _("Replaced by way of the link"),
    "removed": _("Removed"),
}
_UNSHOWN = {"accounts", "facility", "token", "fingerprint", "made", "proof"}


@require_safe
def trail(request: HttpRequest) -> HttpResponse:
    administrator(request)
    entries = audit.installation_trail().reverse()
    if text := search_text(request):
        entries = entries.filter(Q(label__icontains=text) | Q(person__icontains=text))
    page = page_of(request, entries, 50)
    rows = [
        (
            entry,
            entry.person if entry.user_id else _ACTORS.get(entry.person, entry.person),
            _SECTIONS.get(entry.section, entry.section),
            _values(entry),
        )
        for entry in page
    ]
    return render(request, "account_trail/trail.html", {"page": page, "rows": rows})


def _values(entry: AuditEntry) -> list[dict[str, Any]]:
    """Each value with its heading, and what it replaced."""
    before, after = (each if isinstance(each, dict) else {} for each in (entry.before, entry.after))
    if entry.section == "keys" and isinstance(details := after.get("details"), dict):
        after = {key: value for key, value in details.items() if key != "code"}
    return [
        {
            "title": _FIELDS.get(key, key),
            "changed": key in before and before[key] != value,
            "before": _worded(key, before.get(key)),
            "after": _worded(key, value),
        }
        for key, value in after.items()
        if key not in _UNSHOWN and (value or before.get(key))
    ]


def _worded(key: str, value: Any) -> object:
    if isinstance(value, bool) or key == "second_factor":
        return _("Yes") if value else _("No")
    if key == "roles" and value:
        return ", ".join(str(dict(Role.choices).get(role, role)) for role in value)
    if key == "password":
        return _PASSWORD_EVENTS.get(value, value)
    if isinstance(value, dict):
        return "; ".join(f"{name}: {each}" for name, each in value.items())
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if key == "expires":
        return f"{localtime(datetime.fromisoformat(value)):%Y-%m-%d %H:%M}" if value else ""
    return value or ""
