"""What a revision holds: files, findings and enclosures, and how it differs from its base."""

import io
from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django_filters import CharFilter
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import Download, Shown, a_file
from apps.api.filters import FileFilters, FindingFilters, Flag, Search
from apps.api.paging import Filters
from apps.api.resources.findings import BareFindingSerializer
from apps.api.resources.revisions import RevisionView
from apps.api.resources.telegrams import TelegramChangeSerializer
from apps.review import comparing
from apps.review.models import (
    Enclosure,
    FileChange,
    PlanChange,
    Revision,
    RevisionFile,
    RevisionFinding,
)
from telegrams.plan.compare import differences
from telegrams.printouts.pdf import pdf


class RevisionFileSerializer(Shown):
    """`reviewed_in` is the revision that brought these bytes."""

    sha256 = serializers.CharField(source="content_id")
    draft = serializers.SerializerMethodField(help_text="True unless the revision is approved.")

    class Meta:
        model = RevisionFile
        fields = ["name", "sha256", "section", "group", "place", "coder", "reviewed_in", "draft"]

    def get_draft(self, file: RevisionFile) -> bool:
        return file.revision.state != Revision.State.APPROVED


class RevisionTextSerializer(RevisionFileSerializer):
    """To read. Files to program from come in a release."""

    text = serializers.SerializerMethodField()

    class Meta(RevisionFileSerializer.Meta):
        fields = [*RevisionFileSerializer.Meta.fields, "text"]

    def get_text(self, file: RevisionFile) -> str:
        return file.content.read().decode()


class DifferenceSerializer(serializers.Serializer[Any]):
    """Null stands for absent."""

    field = serializers.CharField()
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)


class FileChangeSerializer(Shown):
    """`consequence`: the file changed though nobody edited its group."""

    status = serializers.CharField(help_text="The status letters of TRVINFRA-00301 14.3.5.1.")
    before = serializers.CharField(source="before_id", allow_null=True, help_text="SHA-256")
    after = serializers.CharField(source="after_id", allow_null=True, help_text="SHA-256")

    class Meta:
        model = FileChange
        fields = ["name", "section", "group", "status", "consequence", "before", "after"]


class FileDifferencesSerializer(serializers.Serializer[Any]):
    lines = DifferenceSerializer(many=True)
    telegrams = TelegramChangeSerializer(many=True)


class PlanChangeSerializer(Shown):
    differences = serializers.SerializerMethodField()

    class Meta:
        model = PlanChange
        fields = ["section", "label", "before", "after", "differences"]

    @extend_schema_field(DifferenceSerializer(many=True))
    def get_differences(self, change: PlanChange) -> Any:
        return DifferenceSerializer(differences(change.before, change.after), many=True).data


class RevisionFindingSerializer(BareFindingSerializer):
    message = serializers.CharField(source="text")
    key = serializers.CharField(help_text="Its point under the subject `warnings`.")
    to_accept = serializers.BooleanField(help_text="The reviewer must tick it.")


class EnclosureSerializer(Shown):
    sha256 = serializers.CharField(source="content_id")
    author = serializers.CharField(source="author.username")

    class Meta:
        model = Enclosure
        fields = ["id", "name", "sha256", "author"]


class RevisionFileFilters(FileFilters):
    place = CharFilter()
    coder = CharFilter()


class FileChangeFilters(FileFilters):
    consequence = Flag()


class PlanChangeFilters(Filters):
    section = CharFilter()
    search = Search("label")


class RevisionFindingFilters(FindingFilters):
    to_accept = Flag()


class Files(RevisionView):
    queryset = RevisionFile.objects.none()
    serializer_class = RevisionFileSerializer
    filterset_class = RevisionFileFilters

    @extend_schema(responses=RevisionFileSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """All the revision's code files"""
        return self.page(self.revision.files.order_by("pk"))


class OneFile(RevisionView):
    serializer_class = RevisionTextSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """The text of a code file"""
        return self.one(self.named(self.revision.files))


class Printout(Download, RevisionView):
    @extend_schema(responses=a_file("application/pdf"))
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The printout of a code file, read back from its own bytes"""
        file = self.named(self.revision.files)
        content = io.BytesIO(pdf([comparing.printout_of(file)]))
        return self.file(content, f"{file.name}.pdf", "application/pdf")


class FileChanges(RevisionView):
    queryset = FileChange.objects.none()
    serializer_class = FileChangeSerializer
    filterset_class = FileChangeFilters

    @extend_schema(responses=FileChangeSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The files that differ from the last approved revision"""
        return self.page(self.revision.file_changes.order_by("pk"))


class OneFileChange(RevisionView):
    serializer_class = FileDifferencesSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """How one file differs, down to the code word and the packet variable"""
        change = self.named(self.revision.file_changes)
        return self.one(comparing.differences_of(self.revision, [change])[0])


class PlanChanges(RevisionView):
    queryset = PlanChange.objects.none()
    serializer_class = PlanChangeSerializer
    filterset_class = PlanChangeFilters

    @extend_schema(responses=PlanChangeSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The objects of the plan that differ from the last approved revision"""
        return self.page(self.revision.plan_changes.order_by("pk"))


class Findings(RevisionView):
    queryset = RevisionFinding.objects.none()
    serializer_class = RevisionFindingSerializer
    filterset_class = RevisionFindingFilters

    @extend_schema(responses=RevisionFindingSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The findings as they were frozen"""
        return self.page(self.revision.findings.order_by("pk"))


class Enclosures(RevisionView):
    serializer_class = EnclosureSerializer

    @extend_schema(responses=EnclosureSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The documents that the signatures bind too"""
        return self.page(self.revision.enclosures.select_related("author").order_by("pk"))


class OneEnclosure(Download, RevisionView):
    @extend_schema(responses=a_file("application/octet-stream"))
    def get(self, request: Request, pk: int, **route: Any) -> FileResponse:
        """One enclosed document"""
        row = get_object_or_404(self.revision.enclosures, pk=pk)
        return self.file(io.BytesIO(row.content.read()), row.name, "application/octet-stream")
