"""The REST routes of proposals and consequences."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import FacilityView
from apps.api.description import plan_body
from apps.api.errors import Problem
from apps.api.resources.contents import DifferenceSerializer
from apps.api.resources.facilities import summary
from apps.api.resources.findings import BareFindingSerializer
from apps.api.resources.jobs import JobSerializer
from apps.api.resources.proofs import SystemProofSerializer
from apps.api.versions import IF_MATCH, given_version, tagged, unless_stale
from apps.jobs.models import Job
from apps.proposals import services
from apps.proposals.previews import Preview
from apps.proposals.tasks import PREVIEW
from telegrams.plan.validation import validated
from telegrams.proposal.requests import Acceptance, ProposalRequest

_ACTION = "`add`, `change` or `remove`."


class ProposedValueSerializer(DifferenceSerializer):
    """Null stands for absent."""

    reason = serializers.CharField()


class ProposedChangeSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    action = serializers.CharField(help_text=_ACTION)
    section = serializers.CharField()
    object = serializers.CharField(source="label")
    why = serializers.CharField()
    offered = serializers.BooleanField(help_text="It replaces what was typed, if it is taken.")
    needs = serializers.ListField(child=serializers.CharField(), help_text="Go with it.")
    values = ProposedValueSerializer(many=True)


class StaleFileSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    group = serializers.CharField()
    action = serializers.CharField(help_text=_ACTION)


class ProposalPreviewSerializer(serializers.Serializer[Any]):
    """The verdict is on the draft with every change made that is not `offered`."""

    version = serializers.IntegerField(help_text="The draft's, for If-Match.")
    digest = serializers.CharField()
    changes = ProposedChangeSerializer(many=True)
    notes = BareFindingSerializer(many=True, help_text="What was assumed, or left to you.")
    proof = SystemProofSerializer(source="proof.systems", many=True)
    error_count = serializers.IntegerField()
    findings = BareFindingSerializer(many=True)
    changed_groups = serializers.ListField(
        child=serializers.CharField(), help_text="Existing groups whose telegrams change."
    )
    files = StaleFileSerializer(
        many=True, allow_null=True, help_text="Against the last generated; null if none compare."
    )


class AcceptedProposalSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField(help_text="The draft's version now.")
    job = JobSerializer(allow_null=True, help_text="The one that generates the files.")


class ProposalView(FacilityView):
    serializer_class = ProposalPreviewSerializer
    tag = "proposals"


class Proposals(ProposalView):
    @extend_schema(
        request=plan_body(ProposalRequest),
        responses={200: ProposalPreviewSerializer, 202: JobSerializer},
    )
    def post(self, request: Request, **route: Any) -> Response:
        """Preview a proposal, or the consequences of a changed layout

        Nothing is stored. A large draft gets a job, whose id then gives the preview.
        """
        asked = validated(ProposalRequest, request.data)
        shown = services.current_preview(self.facility, asked)
        if isinstance(shown, Preview):
            return tagged(self.one(shown), shown.version)
        if shown is None or not shown.active:
            shown = services.start_preview(self.user, self.facility, asked)
        return Response(JobSerializer(shown).data, 202)


class PreviewOfJob(ProposalView):
    def get(self, request: Request, **route: Any) -> Response:
        """The preview that a job has worked out"""
        job = get_object_or_404(Job, facility=self.facility, kind=PREVIEW, pk=route["pk"])
        if (shown := services.stored_preview(job)) is None:
            raise Problem(409, _("The job is not done, or the draft has a newer preview."))
        return tagged(self.one(shown), shown.version)


class AcceptProposal(ProposalView):
    @extend_schema(
        parameters=[IF_MATCH],
        request=plan_body(Acceptance),
        responses={200: AcceptedProposalSerializer, 202: JobSerializer},
    )
    def post(self, request: Request, **route: Any) -> Response:
        """Accept a previewed proposal, whole or in part

        If-Match takes the preview's version. A large draft gets a job.
        """
        user, facility, version = self.user, self.facility, given_version(request)
        with unless_stale(lambda: summary(user, facility)):
            job = services.accept(user, facility, version, validated(Acceptance, request.data))
        if job and job.kind != "build":
            return Response(JobSerializer(job).data, 202)
        answer = AcceptedProposalSerializer({"version": facility.version, "job": job})
        return tagged(Response(answer.data), facility.version)
