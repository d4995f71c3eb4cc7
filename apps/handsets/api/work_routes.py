"""The work list, the papers and the read-backs of a release, for a person's token."""

import io
from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Role
from apps.api.base_views import Download, a_file
from apps.api.resources.releases import ReleaseView
from apps.handsets.api import request_bodies
from apps.handsets.api.device_routes import receipt_of
from apps.handsets.board import Status
from apps.handsets.models import PartKind
from apps.handsets.payloads import HandsetReceipt
from apps.handsets.release_files import offer_of
from apps.handsets.work import Action, WorkItem, mark_work, work_list
from apps.handsets.work_changes import changes_of
from apps.review.field_papers import paper_file, papers_in


class WorkChangeSerializer(s.Serializer[Any]):
    what = s.CharField()
    before = s.CharField(allow_blank=True)
    after = s.CharField(allow_blank=True)


class WorkPartSerializer(s.Serializer[Any]):
    """A balise or a coder channel to program and read back."""

    kind = s.ChoiceField(PartKind.values, source="part.kind")
    file = s.CharField(source="file.name")
    position = s.CharField(source="part.position", help_text="The balise, or the channel.")
    status = s.ChoiceField(Status.values)
    serial = s.CharField(allow_blank=True)
    right = s.IntegerField(help_text="How many of its telegrams have been read back right.")
    total = s.IntegerField()


class WorkFileSerializer(s.Serializer[Any]):
    name = s.CharField()
    sha256 = s.CharField()


class WorkItemSerializer(s.Serializer[WorkItem]):
    """A group that differs from the release that is or was in service."""

    action = s.ChoiceField(Action.values)
    moved = s.BooleanField(help_text="The group, or a balise in it, lies elsewhere than before.")
    group = s.CharField(source="group.label")
    line = s.CharField()
    track = s.CharField(source="group.track")
    km = s.CharField(source="group.km")
    direction = s.CharField(source="group.direction")
    coder = s.CharField(source="group.coder", allow_null=True)
    to_program = WorkFileSerializer(many=True)
    to_withdraw = WorkFileSerializer(many=True)
    changes = s.SerializerMethodField()
    status = s.ChoiceField(Status.values, allow_null=True, help_text="Null with nothing to read.")
    parts = WorkPartSerializer(many=True)
    work_id = s.CharField(
        allow_null=True, help_text="Names its move or removal. Null with neither."
    )
    done = s.BooleanField(allow_null=True, help_text="That `work_id` is marked as done.")

    @extend_schema_field(WorkChangeSerializer(many=True))
    def get_changes(self, item: WorkItem) -> Any:
        return WorkChangeSerializer(changes_of(item), many=True).data


class WorkMarkSerializer(s.Serializer[Any]):
    work_id = s.CharField(max_length=64, help_text="As the work list has it.")
    done = s.BooleanField()


class ReleasePaperSerializer(s.Serializer[Any]):
    name = s.CharField(help_text="Its path in the release's zip.")
    title = s.CharField()
    sha256 = s.CharField()


class WorkItems(ReleaseView):
    serializer_class = WorkItemSerializer

    @extend_schema(responses=WorkItemSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """What to program, replace, move and remove, in km order"""
        return self.page(work_list(self.release).items)


class WorkMarks(ReleaseView):
    writers = (Role.FIELD,)
    serializer_class = WorkItemSerializer

    @extend_schema(request=WorkMarkSerializer, responses=WorkItemSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Mark a move or a removal as done, or as not done"""
        given = WorkMarkSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        return self.one(mark_work(self.user, self.release, **given.validated_data))


class ReadBacks(ReleaseView):
    writers = (Role.FIELD,)

    @extend_schema(request=request_bodies.HandsetReport, responses=HandsetReceipt)
    def post(self, request: Request, **route: Any) -> Response:
        """Report what was read from balises and coder channels

        As a device does it, and as safe to repeat.
        """
        return receipt_of(request, self.user, offer_of(self.release))


class Papers(ReleaseView):
    serializer_class = ReleasePaperSerializer

    @extend_schema(responses=ReleasePaperSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The PDFs of approved code tables and commissioning sheets"""
        return self.page(papers_in(self.release))


class OnePaper(Download, ReleaseView):
    @extend_schema(responses=a_file("application/pdf"))
    def get(self, request: Request, **route: Any) -> FileResponse:
        """One such PDF, as the signed manifest has it"""
        name, content = paper_file(self.release, route["name"])
        return self.file(io.BytesIO(content), name, "application/pdf")
