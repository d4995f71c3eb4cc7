"""What all the pages of one revision share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.forms import BaseForm
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from apps.accounts.models import Membership, Role
from apps.facilities.access import Request, facility_view
from apps.facilities.models import Facility
from apps.review import ticking
from apps.review.deciding import COMMENTERS
from apps.review.eligibility import DUE, ineligibility_reason, standing
from apps.review.models import Release, Revision
from apps.review.points import ENCLOSURES, QUESTIONS, WHOLE
from apps.review.views.answers import Answers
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
        self.barred: Message | None = (
            ineligibility_reason(request.user, revision, held) if held else None
        )
        self.turn = None if self.barred else held
        members = Membership.objects.filter(facility=revision.facility_id)
        self.vacant = due if due and not held and not members.filter(role=due).exists() else None
        self.may_tick = self.turn == Role.REVIEWER
        self.may_comment = not request.roles.isdisjoint(COMMENTERS)
        self.standing = standing(revision)
        self.release = Release.objects.filter(revision=revision).first()
        self.answers = Answers(revision)
        self.left = ticking.counts_left(revision)
        self.left_total = sum(self.left.values())
        self.files_left = [name for name, n in self.left.items() if n and name not in WHOLE]
        self.questions_left = self.left[QUESTIONS] + self.left[ENCLOSURES]

    def page(self, tab: str, template: str = "", **context: Any) -> HttpResponse:
        context |= {"frame": self, "revision": self.revision, "tab": tab}
        return render(self.request, f"review/{template or tab}.html", context)

    def drawings(self) -> list[dict[str, Any]]:
        """Each with the id of its enclosure, if it is attached."""
        ids = dict(self.revision.enclosures.values_list("name", "pk"))
        return [each | {"pk": ids.get(each["enclosure"])} for each in self.revision.drawings]


def attempt(form: BaseForm, act: Callable[..., object]) -> bool:
    """Calls a service with the form's values, and puts a refusal on the form."""
    if form.is_valid():
        try:
            act(**form.cleaned_data)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return form.is_valid()
