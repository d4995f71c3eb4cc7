"""The drawings for a facility's next revision."""

import io

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.accounts.models import Role
from apps.facilities.access import Request, facility_view, require
from apps.facilities.models import Facility
from apps.review import drawings, texts
from apps.review.views.frame import attempt


class DrawingForm(forms.Form):
    reference = forms.CharField(
        label=_("Number, sheet and version"), required=False, max_length=texts.LONGEST_LINE
    )
    file = forms.FileField(
        label=_("File"),
        required=False,
        widget=forms.FileInput({"accept": ",".join(drawings.FORMATS)}),
        help_text=_("PDF, PNG, JPEG, TIFF, DXF or DWG. Without a file the drawing is only cited."),
    )


@require_http_methods(["GET", "HEAD", "POST"])
@facility_view()
def listing(request: Request, facility: Facility) -> HttpResponse:
    def add(reference: str, file: UploadedFile | None) -> None:
        name, content = (file.name or "", file.read(drawings.LARGEST + 1)) if file else ("", None)
        drawings.add(request.user, facility, reference, name, content)

    form = DrawingForm()
    if request.method == "POST":
        require(request.user, facility, Role.DESIGNER)
        form = DrawingForm(request.POST, request.FILES)
        if attempt(form, add):
            return redirect(request.path)
    context = {"form": form, "drawings": facility.drawings.order_by("pk")}
    return render(request, "review/drawings.html", context)


@require_safe
@facility_view()
def download(request: Request, facility: Facility, pk: int) -> FileResponse:
    row = get_object_or_404(facility.drawings, pk=pk)
    if row.content is None:
        raise Http404
    return as_download(row.content.read(), row.name)


@require_POST
@facility_view(Role.DESIGNER)
def remove(request: Request, facility: Facility, pk: int) -> HttpResponse:
    drawings.remove(request.user, facility, pk)
    return redirect("drawings", facility.pk)


def as_download(content: bytes, name: str) -> FileResponse:
    """A user's file, which no browser may show as a page of this site."""
    kind = "application/octet-stream"
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name, content_type=kind)
