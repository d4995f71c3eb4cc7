"""What all the pages of one revision share."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from apps.accounts.models import Membership, Role
from apps.facilities.access import Request, facility_view
from apps.facilities.models import Facility
from apps.review import ticking
from apps.review.deciding import COMMENTERS
from apps.review.eligibility import DUE, bar, standing
from apps.review.models import Release, Revision
from apps.review.pages.warnings import one_by_one
from telegrams.messages import Message, Refusal

View = Callable[..., HttpResponseBase]


def revision_view(*roles: Role) -> Callable[[View], View]:
    """Passes the revision that the URL's `number` names. A Refusal becomes a page of its own."""

    def decorate(view: View) -> View:
        def found(request: Request, facility: Facility, /, number: int, **rest: Any) -> Any:
            revision = get_object_or_404(facility.revisions, number=number)
            try:
                return view(request, revision, **rest)
            except Refusal as refusal:
                context = {"refusal": refusal, "revision": revision}
                return render(request, "review/refused.html", context, status=409)

        return wraps(view)(facility_view(*roles)(found))

    return decorate


class Frame:
    """The heading and tabs of a revision, and what this user may do with it now."""

    def __init__(self, request: Request, revision: Revision) -> None:
        self.request, self.revision = request, revision
        due = DUE.get(revision.state)
        held = due if due in request.roles else None
        self.barred: Message | None = bar(request.user, revision, held) if held else None
        self.turn = None if self.barred else held
        members = Membership.objects.filter(facility=revision.facility_id)
        self.vacant = due if due and not held and not members.filter(role=due).exists() else None
        self.may_tick = self.turn == Role.REVIEWER
        self.may_comment = not request.roles.isdisjoint(COMMENTERS)
        self.standing = standing(revision)
        self.release = Release.objects.filter(revision=revision).first()
        self.left = ticking.counts_left(revision)
        self.left_total = sum(self.left.values())
        self.files_left = [name for name, n in self.left.items() if n and name not in ticking.WHOLE]
        self.file_count = len(self.left) - len(ticking.WHOLE)
        self.questions_left = self.left[ticking.QUESTIONS] + self.left[ticking.ENCLOSURES]

    def page(self, tab: str, template: str = "", **context: Any) -> HttpResponse:
        context |= {"frame": self, "revision": self.revision, "tab": tab}
        return render(self.request, f"review/{template or tab}.html", context)

    def boxes(self, subject: str, points: Iterable[tuple[object, Any]]) -> list[dict[str, Any]]:
        """For review/tick.html: each point's key with what is to be shown beside its box."""
        shown = {str(key): about for key, about in points}
        ticks = ticking.valid_ticks(self.revision).filter(subject=subject, point__in=shown)
        by = {tick.point: tick.user for tick in ticks.select_related("user")}
        return [
            {"value": f"{subject} {key}", "by": by.get(key), "about": about}
            for key, about in shown.items()
        ]


def save_ticks(request: Request, revision: Revision) -> None:
    """Applies only the boxes that the user changed, so a stale page undoes nobody's work."""
    was = set(request.POST.getlist("was"))
    now = set(request.POST.getlist("shown" if "all" in request.POST else "tick"))
    ticks = {(key.partition(" ")[0], key.partition(" ")[2]): key in now for key in was ^ now}
    try:
        ticking.set_ticks(request.user, revision, one_by_one(revision, ticks))
    except Refusal as refusal:
        messages.error(request, str(refusal))


def attempt(form: BaseForm, act: Callable[..., object]) -> bool:
    """Calls a service with the form's values, and puts a refusal on the form."""
    if form.is_valid():
        try:
            act(**form.cleaned_data)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return form.is_valid()
