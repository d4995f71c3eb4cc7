"""Imports with their previews, and exports of the draft."""

import io
from typing import IO, Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import Download, FacilityView, a_file
from apps.api.bodies import Body, content_of
from apps.api.errors import Problem, invalid
from apps.api.resources.contents import DifferenceSerializer
from apps.api.resources.jobs import JobSerializer
from apps.exchange import exporting, importing
from apps.exchange.models import DraftExport, PendingImport
from apps.exchange.previews import ImportPreview, stored_preview
from apps.jobs.models import Job
from telegrams.messages import Refusal
from telegrams.plan.file import LARGEST_FILE
from telegrams.plan.model import Dispensation

BYTES = "application/octet-stream"
_ACTION = "`add`, `change` or `remove`."
_NAME = OpenApiParameter(
    "name",
    {"type": "string", "minLength": 1, "maxLength": 255},
    required=True,
    description="The file's name, whose extension tells the format.",
)


def _texts(help_text: str = "") -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text or None)


def _mapping(help_text: str, child: Any = None) -> serializers.DictField:
    child = child or serializers.CharField(allow_blank=True, max_length=200)
    return serializers.DictField(child=child, required=False, help_text=help_text)


class FileParser(BaseParser):
    """The body is the file, whatever its media type is called."""

    media_type = "*/*"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        if media_type and media_type.startswith("multipart/"):
            raise Problem(415, _("Send the file itself as the body, not as a form."))
        return content_of(stream, LARGEST_FILE)


class ImportFaultSerializer(serializers.Serializer[Any]):
    sheet = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    message = serializers.CharField(source="cause")


class ImportHeadingSerializer(serializers.Serializer[Any]):
    text = serializers.CharField()
    field = serializers.CharField(help_text="What the column is read as; empty if it is left out.")
    known = serializers.BooleanField()
    examples = _texts()


class ImportQuestionSerializer(serializers.Serializer[Any]):
    """What does `text` stand for in `field`? Without a text: what is `field` for all rows?"""

    field = serializers.CharField()
    text = serializers.CharField()
    choices = _texts()


class ImportListSerializer(serializers.Serializer[Any]):
    """How a list was understood, and what it leaves open."""

    sheets = _texts()
    headings = ImportHeadingSerializer(many=True)
    questions = ImportQuestionSerializer(many=True)


class ImportedCodeFileSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    group = serializers.CharField()
    action = serializers.CharField(help_text=_ACTION)
    details = _texts("The ATC words and the ETCS packets that change.")


class ImportedDistanceSerializer(serializers.Serializer[Any]):
    object = serializers.CharField()
    what = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()
    coded = serializers.BooleanField(help_text="In a telegram; else along the track.")


class ImportPreviewSerializer(serializers.Serializer[Any]):
    """What the import would do. With `problems` the file is refused, and has no token."""

    version = serializers.IntegerField(help_text="Of the draft that it was made for.")
    token = serializers.CharField(allow_null=True, help_text="Names this result, for accept/.")
    problems = ImportFaultSerializer(many=True)
    left_out = _texts("The objects that have a fault and are not imported.")
    notes = _texts("What was assumed.")
    consequences = _texts()
    merged = serializers.BooleanField(help_text="Else the file replaces the draft.")
    counts = serializers.DictField(child=serializers.IntegerField(), help_text="By action.")
    files = ImportedCodeFileSerializer(many=True)
    distances = ImportedDistanceSerializer(many=True)
    list = ImportListSerializer(source="survey", allow_null=True)


class ImportSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    state = serializers.ChoiceField(
        ["working", "failed", "refused", "stale", "ready", "imported"],
        help_text="After `failed` or `stale`, ask for a new preview.",
    )
    job = JobSerializer(allow_null=True)
    preview = ImportPreviewSerializer(allow_null=True)


class ImportedObjectSerializer(serializers.Serializer[Any]):
    section = serializers.CharField()
    object = serializers.CharField(source="label")
    action = serializers.CharField(help_text=_ACTION)
    differences = DifferenceSerializer(many=True)


class ImportOptionsSerializer(Body):
    """The answers to what a list leaves open, as the flags of `balisverk convert` give them."""

    encoding = serializers.CharField(required=False, max_length=40)
    sheet = serializers.CharField(required=False, max_length=200)
    heading_row = serializers.IntegerField(required=False, min_value=1, max_value=10**6)
    columns = _mapping("By heading, the field that it holds; empty leaves it out.")
    constants = _mapping("By field, the value for rows that have none.")
    values = _mapping("By field, what the list's words stand for.", _mapping(""))
    only = _mapping("By heading, the value that a row must have to be read.")

    def validate(self, attrs: Any) -> Any:
        tables = [each for each in attrs.values() if isinstance(each, dict)]
        tables += attrs.get("values", {}).values()
        if not all(key.isprintable() for table in tables for key in table):
            raise serializers.ValidationError(_("A key holds a character that cannot be printed."))
        return attrs


class ImportAcceptanceSerializer(Body):
    token = serializers.CharField(max_length=100)


class NewExportSerializer(Body):
    format = serializers.ChoiceField(list(exporting.WRITERS))


class ExportSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    format = serializers.CharField()
    state = serializers.ChoiceField(["working", "failed", "ready"])
    version = serializers.IntegerField(help_text="Of the draft that it holds.")
    name = serializers.CharField()
    notes = _texts("What the format leaves out.")
    job = JobSerializer(allow_null=True)


_ANSWERS = {200: ImportSerializer, 202: ImportSerializer}


class ImportView(FacilityView):
    serializer_class: Any = ImportSerializer
    tag = "import and export"

    @property
    def pending(self) -> PendingImport:
        found = PendingImport.objects.filter(facility=self.facility).defer("content", "plan")
        return get_object_or_404(found, pk=self.kwargs["pk"])

    @property
    def own(self) -> PendingImport:
        if (pending := self.pending).user_id != self.user.pk:
            raise Problem(409, _("Only the one who uploaded the file can go on with it."))
        return pending

    def state_of(self, pending: PendingImport, written: bool = True) -> Response:
        pending = PendingImport.objects.defer("content", "plan").get(pk=pending.pk)
        shown = stored_preview(pending)
        state = _state(pending, shown, self.facility.version)
        row = {"id": pending.pk, "name": pending.name, "job": pending.job, "preview": shown}
        return self.one(row | {"state": state}, 202 if written and state == "working" else 200)


def _state(pending: PendingImport, shown: ImportPreview | None, version: int) -> str:
    if pending.applied:
        return "imported"
    if pending.job and pending.job.state != Job.State.DONE:
        return "working" if pending.job.active else "failed"
    if shown is None or shown.version != version:
        # The job may have ended between the reading of the import and that of the job.
        return "working" if pending.job and shown is None else "stale"
    return "refused" if shown.problems else "ready"


class Imports(ImportView):
    parser_classes = (FileParser,)

    @extend_schema(parameters=[_NAME], request={BYTES: OpenApiTypes.BINARY}, responses=_ANSWERS)
    def post(self, request: Request, **route: Any) -> Response:
        """Upload a file, and preview its import

        The draft is not changed. A large file or draft gets a job: ask for the import until its
        `state` is not `working`. An upload is kept for a day.
        """
        name = request.query_params.get("name", "")
        if not (name.isprintable() and 0 < len(name) <= 255):
            raise invalid("name", _("Give the file's name, such as ?name=groups.csv."))
        content = request.data if isinstance(request.data, bytes) else b""
        try:
            pending = importing.receive(self.user, self.facility, name, content)
        except Refusal as refusal:
            raise invalid("name", refusal) from None
        importing.preview(self.user, pending)
        return self.state_of(pending)


class OneImport(ImportView):
    def get(self, request: Request, **route: Any) -> Response:
        """An import, with its latest preview"""
        return self.state_of(self.pending, written=False)


class ImportChanges(ImportView):
    serializer_class = ImportedObjectSerializer

    @extend_schema(responses=ImportedObjectSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The objects that the import adds, changes or removes"""
        if (shown := stored_preview(self.pending)) is None or shown.problems:
            raise Problem(409, _("The import has no preview, or its file is refused."))
        return self.page(shown.changes)


class NewImportPreview(ImportView):
    @extend_schema(request=ImportOptionsSerializer, responses=_ANSWERS)
    def post(self, request: Request, **route: Any) -> Response:
        """Read the file again, over the draft as it is now

        The options replace those given before.
        """
        pending = self.own
        importing.answer(pending, dict(ImportOptionsSerializer.of(request)))
        importing.preview(self.user, pending)
        return self.state_of(pending)


class AcceptImport(ImportView):
    @extend_schema(request=ImportAcceptanceSerializer, responses=_ANSWERS)
    def post(self, request: Request, **route: Any) -> Response:
        """Store exactly what the preview showed

        It is refused if the draft has changed since. It may keep or drop the draft's
        dispensations, but not add one.
        """
        pending = self.own
        token, shown = ImportAcceptanceSerializer.of(request)["token"], stored_preview(pending)
        changes = shown.changes if shown else ()
        if any(each.section == Dispensation.section and each.after for each in changes):
            raise Problem(
                409, _("The draft has no such dispensation. Record it under dispensations/.")
            )
        importing.apply(self.user, pending, token)
        return self.state_of(pending)


class ExportView(FacilityView):
    serializer_class = ExportSerializer
    writers = ()
    tag = "import and export"

    @property
    def export(self) -> DraftExport:
        found = DraftExport.objects.filter(facility=self.facility).select_related("job")
        return get_object_or_404(found.defer("content"), pk=self.kwargs["pk"])


class Exports(ExportView):
    @extend_schema(
        request=NewExportSerializer, responses={200: ExportSerializer, 202: ExportSerializer}
    )
    def post(self, request: Request, **route: Any) -> Response:
        """Export the draft

        A large draft gets a job: ask for the export until its `state` is not `working`. Its
        headings follow Accept-Language, and it is kept for a day.
        """
        export = exporting.export(
            self.user, self.facility, NewExportSerializer.of(request)["format"]
        )
        return self.one(export, 202 if export.state == "working" else 200)


class OneExport(ExportView):
    def get(self, request: Request, **route: Any) -> Response:
        """An export, with what its format leaves out"""
        return self.one(self.export)


class ExportedFile(Download, ExportView):
    @extend_schema(responses=a_file(BYTES))
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The file of an export that is ready"""
        if (export := self.export).state != "ready":
            raise Problem(409, _("The job is not done, so it has no result."))
        return self.file(io.BytesIO(export.content), export.name, BYTES)
