"""The pages for the field: a release's work list, its papers, and entering a read-back."""

import io
from collections import Counter
from urllib.parse import quote, urlencode

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.accounts.models import Role
from apps.facilities.access import Request
from apps.facilities.browsing import STORED, download_name, page_of, search_text
from apps.handsets import reporting, work
from apps.handsets.board import Standing, Status, standings_of
from apps.handsets.read_back_form import ReadBackForm
from apps.handsets.release_files import offer_of
from apps.handsets.work_changes import changes_of
from apps.handsets.work_paper import basis, cautions, work_paper
from apps.review.field_papers import papers_in
from apps.review.models import Release, Revision
from apps.review.views.frame import revision_view
from telegrams.codefiles.reader import read_file
from telegrams.messages import Refusal
from telegrams.printouts.pdf import pdf


@require_safe
@revision_view()
def work_list(request: Request, revision: Revision) -> HttpResponse:
    release = get_object_or_404(Release, revision=revision)
    whole = work.work_list(release)
    status, text = request.GET.get("status"), search_text(request).casefold()
    shown = [
        item
        for item in whole.items
        if (not status or item.progress == status) and text in item.words.casefold()
    ]
    page, counts = page_of(request, shown), Counter(item.progress for item in whole.items)
    context = {
        "release": release,
        "basis": basis(whole),
        "cautions": cautions(whole),
        "total": len(whole.items),
        "counts": [(each, counts[each]) for each in Status],
        "papers": papers_in(release),
        "page": page,
        "rows": [(item, changes_of(item)) for item in page],
        "may_report": Role.FIELD in request.roles and release.state != Release.State.SUPERSEDED,
    }
    return render(request, "handsets/work_list.html", context)


@require_POST
@revision_view(Role.FIELD)
def mark_work(request: Request, revision: Revision) -> HttpResponse:
    """Leads back to the list, with the search and the page that the address has."""
    release, work_id = (
        get_object_or_404(Release, revision=revision),
        request.POST.get("work_id", ""),
    )
    work.mark_work(request.user, release, work_id, request.POST.get("done") == "yes")
    address = reverse("work_list", args=[revision.facility_id, revision.number])
    return redirect(f"{address}?{request.GET.urlencode()}#{work_id}")


@require_safe
@revision_view()
def work_list_pdf(request: Request, revision: Revision) -> FileResponse:
    paper = work_paper(work.work_list(get_object_or_404(Release, revision=revision)))
    name = download_name(f"{revision.name[:50]} {revision}", "-work-list.pdf")
    return FileResponse(io.BytesIO(pdf([paper])), as_attachment=True, filename=name)


@require_http_methods(["GET", "HEAD", "POST"])
@revision_view(Role.FIELD)
def read_back(request: Request, revision: Revision) -> HttpResponse:
    """Of the `file` and the `part` of it, such as "balise-A" or "coder-1"."""
    offer = offer_of(get_object_or_404(Release, revision=revision))
    reporting.refuse_superseded(offer.release)
    file = offer.files.get(request.GET.get("file", ""))
    found = standings_of(offer, file) if file else []
    standing = next((each for each in found if each.part.key == request.GET.get("part")), None)
    if standing is None:
        raise Http404
    [content] = offer.contents([standing.file])
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    code_file = read_file(standing.file.name, content).file
    form = ReadBackForm(code_file, standing.part, *posted)
    query = {"page": request.GET.get("page", "1")}
    back = (
        f"{reverse('work_list', args=[revision.facility_id, revision.number])}?{urlencode(query)}"
    )
    back += f"#{quote(standing.anchor)}"
    if form.is_valid():
        [outcome] = reporting.report(request.user, offer, [form.reading()])
        if not isinstance(outcome, Refusal):
            _tell(request, standing, outcome, form.file_notes())
            return redirect(request.get_full_path())
        form.add_error(None, str(outcome))
    context = {"release": offer.release, "standing": standing, "form": form, "back": back}
    return render(request, "handsets/read_back.html", context)


def _tell(request: Request, part: Standing, receipt: reporting.Receipt, notes: list[str]) -> None:
    names = {"file": part.file.name}
    if reporting.mismatches_of(receipt.row):
        messages.error(request, _("Saved. What you read differs from %(file)s.") % names, STORED)
    else:
        messages.success(request, _("Saved. What you read agrees with %(file)s.") % names)
    for note in (*notes, *receipt.notes):
        messages.info(request, str(note))
