"""The audit trail, one change, one object's history, and the pages that take the draft back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from apps.accounts.models import Role
from apps.facilities import audit
from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import page_of, search_text
from apps.facilities.editing import Stale
from apps.facilities.editor.views.base import posted_version
from apps.facilities.models import AuditEntry, Facility
from apps.facilities.rows import tables
from apps.history import services
from apps.history.rollback import Conflicts, Rollback
from apps.history.timeline import ROLLBACK, Timeline
from telegrams.exchange.vocabulary import SHEETS
from telegrams.messages import Refusal
from telegrams.plan.compare import Difference, differences
from telegrams.plan.model import SECTIONS, Settings

PAGE_SIZE = 50

get_or_post = require_http_methods(["GET", "POST"])


@dataclass(frozen=True)
class TrailRow:
    """An audit entry as it is shown. `objects` counts the entries of its change."""

    entry: AuditEntry
    reason: str
    objects: int

    @property
    def is_edit(self) -> bool:
        return _in_draft(self.entry.section)

    @property
    def in_change(self) -> bool:
        return self.is_edit or self.entry.section == ROLLBACK

    @property
    def kind(self) -> str:
        others = {
            "roles": _("Roles"),
            "revisions": _("Review"),
            "origin": _("Editors of the original"),
            "keys": _("Entries that the keys could not verify"),
            ROLLBACK: _("The draft"),
        }
        return others.get(self.entry.section) or SHEETS.title(self.entry.section)

    @property
    def differences(self) -> list[Difference]:
        if self.entry.section == ROLLBACK:
            return []
        return differences(self.entry.before, self.entry.after or None)


@require_safe
@facility_view()
def audit_trail(request: Request, facility: Facility) -> HttpResponse:
    entries = facility.audit_trail.order_by("-number")
    if text := search_text(request):
        entries = entries.filter(label__icontains=text)
    page = page_of(request, entries, PAGE_SIZE)
    context = {"page": page, "rows": _rows(facility, page), "releases": _releases(facility)}
    return render(request, "history/trail.html", context)


@require_safe
@facility_view()
def change(request: Request, facility: Facility, number: int) -> HttpResponse:
    """`number` is the version of the draft that the change made."""
    entries = facility.audit_trail.filter(
        version=number, section__in=[ROLLBACK, Settings.section, *SECTIONS]
    )
    page = page_of(request, entries.order_by("number"), PAGE_SIZE)
    if not page:
        raise Http404
    context = {"page": page, "rows": _rows(facility, page), "number": number}
    return render(request, "history/change.html", context)


@require_safe
@facility_view()
def find(request: Request, facility: Facility) -> HttpResponse:
    """From an object's name to its history."""
    section, label = (request.GET.get(key, "") for key in ("section", "object"))
    history = Timeline(facility, section).called(section, label) if _in_draft(section) else None
    if history is None:
        raise Http404
    return redirect("object_history", facility.pk, history.number)


@require_safe
@facility_view()
def object_history(request: Request, facility: Facility, number: int) -> HttpResponse:
    """`number` is that of any of the object's audit entries."""
    section = get_object_or_404(audit.edits(facility), number=number).section
    if (history := Timeline(facility, section).by_entry.get(number)) is None:
        raise Http404
    page = page_of(request, [step.number for step in reversed(history.steps)], PAGE_SIZE)
    entries = facility.audit_trail.filter(number__in=list(page)).order_by("-number")
    table = tables().get(section)
    context = {
        "history": history,
        "row": table and table.objects.filter(facility=facility, label=history.label).first(),
        "page": page,
        "rows": _rows(facility, entries),
        "releases": _releases(facility),
    }
    return render(request, "history/object.html", context)


@get_or_post
@facility_view(Role.DESIGNER)
def undo(request: Request, facility: Facility) -> HttpResponse:
    version = services.last_change(facility)
    return _confirm(request, _("Undo the last change"), lambda: services.undo(facility), version)


@get_or_post
@facility_view(Role.DESIGNER)
def revert(request: Request, facility: Facility, number: int) -> HttpResponse:
    entry = _asked(request, "object")
    title = _("Revert change %(number)s") % {"number": number}
    return _confirm(request, title, lambda: services.revert(facility, number, entry), number)


@get_or_post
@facility_view(Role.DESIGNER)
def reset(request: Request, facility: Facility) -> HttpResponse:
    release = get_object_or_404(facility.releases, revision__number=_asked(request, "release") or 0)
    entry = _asked(request, "object")
    title = _("Reset the draft to release %(release)s")
    if entry is not None:
        title = _("Reset the object to release %(release)s")
    title %= {"release": release}
    return _confirm(request, title, lambda: services.reset(facility, release, entry), None)


def _confirm(
    request: Request, title: str, work_out: Callable[[], Rollback], version: int | None
) -> HttpResponse:
    """Show what would change, and carry it out if the draft is still the one that was shown."""
    facility = request.facility
    made = version and audit.edits(facility).filter(version=version).order_by("number").first()
    context: dict[str, Any] = {"title": title, "made": made}
    try:
        rollback = work_out()
        if request.method == "POST":
            try:
                services.carry_out(request.user, facility, posted_version(request), rollback)
            except Stale:
                context["stale"] = True
            else:
                messages.success(request, _("The draft has been taken back."))
                return redirect("change", facility.pk, facility.version)
        context |= {"rollback": rollback, "page": page_of(request, rollback.changes, PAGE_SIZE)}
    except Conflicts as conflicts:
        context |= {"causes": conflicts.causes, "conflicts": True}
    except Refusal as refusal:
        context["causes"] = [refusal]
    return render(request, "history/confirm.html", context)


def _asked(request: Request, name: str) -> int | None:
    """A garbled number must not turn a request for one object into one for the whole draft."""
    if (text := request.GET.get(name)) is None:
        return None
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise Http404
    return int(text)


def _in_draft(section: str) -> bool:
    return section in SECTIONS or section == Settings.section


def _releases(facility: Facility) -> Any:
    return facility.releases.select_related("revision").order_by("-revision__number")


def _rows(facility: Facility, entries: Iterable[AuditEntry]) -> list[TrailRow]:
    entries = list(entries)
    versions = {entry.version for entry in entries}
    edits = audit.edits(facility).filter(version__in=versions).order_by()
    counts = dict(edits.values_list("version").annotate(Count("pk")))
    why = facility.audit_trail.filter(version__in=versions, section=ROLLBACK)
    reasons = {
        version: _reason(after or {}) for version, after in why.values_list("version", "after")
    }
    return [TrailRow(e, reasons.get(e.version, ""), counts.get(e.version, 0)) for e in entries]


def _reason(reason: dict[str, Any]) -> str:
    if "release" in reason:
        return _("Reset to release %(release)s") % reason
    if "undone" in reason:
        return _("Undoes change %(undone)s") % reason
    return _("Reverts change %(reverted)s") % reason
