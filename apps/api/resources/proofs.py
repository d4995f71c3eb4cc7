"""How much a check has proven, and its printed report."""

import io
from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import Download, a_file
from apps.api.resources.findings import BareFindingSerializer
from apps.api.resources.jobs import JobView
from apps.api.resources.revisions import RevisionView
from apps.jobs.reports import report_of
from apps.review import papers
from telegrams.printouts.pdf import pdf
from telegrams.reports.check_report import CHECK_REPORT


class SystemProofSerializer(serializers.Serializer[Any]):
    """A claim is one property of one object."""

    system = serializers.CharField(help_text="`ATC` or `ERTMS`.")
    claims = serializers.IntegerField()
    proven = serializers.IntegerField()
    refuted = serializers.IntegerField(help_text="Waived ones and warnings included.")
    not_judged = serializers.IntegerField()
    missing = serializers.ListField(child=serializers.CharField(), help_text="Why not judged.")
    gaps = BareFindingSerializer(many=True, help_text="The same, with the objects.")


class ProofSerializer(serializers.Serializer[Any]):
    """It holds for the draft as it stands only if `stale` is false."""

    draft_version = serializers.IntegerField(allow_null=True, help_text="The one that was proven.")
    stale = serializers.BooleanField(help_text="The draft has changed since.")
    systems = SystemProofSerializer(
        source="proof.systems", many=True, help_text="Empty if the check holds no proof."
    )
    absence = serializers.CharField(
        source="proof.absence", allow_null=True, help_text="Says so if `systems` is empty."
    )


class JobProof(JobView):
    serializer_class = ProofSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """How much a job that is done has proven, refuted and left unjudged"""
        return self.one(self.checked)


class JobReport(Download, JobView):
    @extend_schema(responses=a_file("application/pdf"))
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The check report of a job that is done"""
        content = io.BytesIO(pdf([report_of(self.checked)]))
        return self.file(content, CHECK_REPORT, "application/pdf")


class RevisionProof(RevisionView):
    serializer_class = ProofSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """How much was proven, refuted and left unjudged when the revision was frozen"""
        return self.one(self.revision)


class RevisionReport(Download, RevisionView):
    @extend_schema(responses=a_file("application/pdf"))
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The check report of the frozen findings"""
        content = io.BytesIO(pdf([papers.check_report_of(self.revision)]))
        return self.file(content, CHECK_REPORT, "application/pdf")
