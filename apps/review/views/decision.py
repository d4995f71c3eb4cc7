"""Signing, returning and recalling."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.models import Role
from apps.facilities.access import Request
from apps.review import deciding
from apps.review.enclosures import contributors
from apps.review.frozen import signing_hash
from apps.review.models import Revision, Signature
from apps.review.views.forms import ApproveForm, ReturnForm, ReviewForm
from apps.review.views.frame import Frame, attempt, revision_view


@require_safe
@revision_view()
def decision(request: Request, revision: Revision) -> HttpResponse:
    return _page(request, revision)


@sensitive_post_parameters("password", "code")
@require_POST
@revision_view(Role.REVIEWER)
def review(request: Request, revision: Revision) -> HttpResponse:
    form = ReviewForm(request.POST, user=request.user)
    if attempt(
        form, partial(deciding.sign, request.user, revision, Role.REVIEWER, request=request)
    ):
        messages.success(request, _("The review is signed. The revision now awaits approval."))
        return redirect("revision_decision", revision.facility_id, revision.number)
    return _page(request, revision, signing=form)


@sensitive_post_parameters("password", "code")
@require_POST
@revision_view(Role.APPROVER)
def approve(request: Request, revision: Revision) -> HttpResponse:
    form = ApproveForm(request.POST, user=request.user)
    if attempt(
        form, partial(deciding.sign, request.user, revision, Role.APPROVER, request=request)
    ):
        return redirect("release", revision.facility_id, revision.number)
    return _page(request, revision, signing=form)


@require_POST
@revision_view(Role.REVIEWER, Role.APPROVER)
def send_back(request: Request, revision: Revision) -> HttpResponse:
    form = ReturnForm(request.POST)
    if attempt(form, partial(deciding.send_back, request.user, revision)):
        return redirect(revision)
    return _page(request, revision, returning=form)


@require_POST
@revision_view(Role.DESIGNER)
def recall(request: Request, revision: Revision) -> HttpResponse:
    deciding.recall(request.user, revision)
    return redirect(revision)


def _page(
    request: Request,
    revision: Revision,
    signing: ApproveForm | None = None,
    returning: ReturnForm | None = None,
) -> HttpResponse:
    """A refused form keeps the hash that the user saw, so a new enclosure cannot slip through."""
    revision.refresh_from_db()
    frame, digest = Frame(request, revision), signing_hash(revision)
    own = Signature.objects.filter(user=request.user, role=Role.REVIEWER).order_by("pk")
    initial = {"digest": digest, "company": own.values_list("company", flat=True).last()}
    form = ReviewForm if frame.may_tick else ApproveForm
    return frame.page(
        "decision",
        digest=digest,
        signing=signing or form(initial=initial, user=request.user),
        returning=returning or ReturnForm(),
        signatures=revision.signatures.order_by("pk"),
        editors=revision.editors.select_related("user").order_by("pk"),
        missing=[why for c in contributors() if frame.may_tick and (why := c.missing(revision))],
    )
