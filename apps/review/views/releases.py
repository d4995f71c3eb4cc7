"""The releases of a facility, and the key that they are signed with."""

import io

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.models import Role
from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import download_name, page_of
from apps.facilities.models import Facility
from apps.review import releasing
from apps.review.field_papers import DOWNLOAD_MARKS, paper_file, papers_to_list
from apps.review.frozen import signing_hash
from apps.review.keys import public_key
from apps.review.models import Package, Release, Revision
from apps.review.views.frame import revision_view


@require_safe
@facility_view()
def releases(request: Request, facility: Facility) -> HttpResponse:
    old = facility.releases.filter(state=Release.State.SUPERSEDED).select_related("revision")
    current = releasing.in_service(facility)
    context = {
        "in_service": [current] if current else [],
        "awaiting": releasing.awaiting(facility),
        "page": page_of(request, old.order_by("-revision__number")),
    }
    return render(request, "review/releases.html", context)


@require_safe
@revision_view()
def release(request: Request, revision: Revision) -> HttpResponse:
    shown = get_object_or_404(Release, revision=revision)
    jobs = revision.facility.jobs.filter(kind=releasing.KIND, parameters={"release": shown.pk})
    # The job first: if it ends between the two queries, the package is seen.
    job = jobs.order_by("pk").last()
    context = {
        "release": shown,
        "revision": revision,
        "job": job,
        "packed": Package.objects.filter(release=shown).exists(),
        "papers": papers_to_list(shown),
        "signatures": revision.signatures.order_by("pk"),
        "digest": signing_hash(revision),
        "key": releasing.signer_of(shown),
        "predecessor": releasing.predecessor(shown),
        "skipped": releasing.awaiting(revision.facility).filter(
            revision__number__lt=revision.number
        ),
        "early": timezone.localdate() < (revision.day or revision.change_note.begins),
        "page": page_of(request, releasing.files_to_withdraw(shown)),
    }
    return render(request, "review/release.html", context)


@require_safe
@revision_view()
def download(request: Request, revision: Revision) -> FileResponse:
    shown = get_object_or_404(Release, revision=revision)
    name = download_name(
        f"{revision.name[:50]} {revision}", f"{DOWNLOAD_MARKS.get(shown.state, '')}.zip"
    )
    return FileResponse(
        releasing.archive_of(request.user, shown), as_attachment=True, filename=name
    )


@require_safe
@revision_view()
def paper(request: Request, revision: Revision, name: str) -> FileResponse:
    saved_as, content = paper_file(get_object_or_404(Release, revision=revision), name)
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=saved_as)


@require_POST
@revision_view(Role.APPROVER)
def pack(request: Request, revision: Revision) -> HttpResponse:
    shown = get_object_or_404(Release, revision=revision)
    releasing.pack(request.user, shown)
    return redirect(shown)


@require_POST
@revision_view(Role.APPROVER)
def put_in_service(request: Request, revision: Revision) -> HttpResponse:
    shown = get_object_or_404(Release, revision=revision)
    releasing.put_in_service(request.user, shown)
    messages.success(request, _("%(note)s is now in service.") % {"note": revision.note})
    return redirect(shown)


@require_safe
def key(request: Request) -> FileResponse:
    pem = io.BytesIO(public_key().pem())
    return FileResponse(pem, as_attachment=True, filename="balisverk-public-key.pem")
