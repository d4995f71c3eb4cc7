"""Submitting a change, and reading the revision that it becomes."""

import io
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, ChoiceFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import FacilityView, Shown, UserView
from apps.api.bodies import Body, accepted_by
from apps.api.description import plan_part
from apps.api.filters import Search
from apps.api.paging import Filters
from apps.api.resources.facilities import (
    AuditEntrySerializer,
    AuditTrail,
    require_current,
    summary,
)
from apps.api.resources.jobs import JobSerializer
from apps.api.versions import IF_MATCH, given_version, tagged, unless_stale
from apps.facilities.browsing import download_name
from apps.review import submitting, texts
from apps.review.eligibility import last_approved, waiting_for
from apps.review.frozen import signing_hash
from apps.review.models import Revision, Signature
from telegrams.messages import Message, msg
from telegrams.plan.model import Plan
from telegrams.release.notes import parse_note


def paragraph(what: Message) -> serializers.CharField:
    check = accepted_by(lambda text: texts.paragraph(text, what))
    return serializers.CharField(max_length=texts.LONGEST, validators=[check])


def company(**options: Any) -> serializers.CharField:
    check = accepted_by(lambda text: texts.line(text, msg("Company")))
    return serializers.CharField(max_length=texts.LONGEST_LINE, validators=[check], **options)


class NewSubmissionSerializer(Body):
    note = serializers.CharField(
        max_length=60,
        validators=[accepted_by(parse_note)],
        help_text="The change note, such as Ä2712, Ä2712A or TTL270324 Eslöv.",
    )
    description = paragraph(msg("Description"))
    company = company()
    day = serializers.DateField(
        required=False, allow_null=True, help_text="The planned day of commissioning."
    )


class SubmissionSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField()
    base = serializers.IntegerField(allow_null=True, help_text="The last approved revision.")
    obstacles = serializers.ListField(
        child=serializers.CharField(), help_text="Those known without checking the plan."
    )


class SignatureSerializer(Shown):
    hash = serializers.CharField(source="digest")

    class Meta:
        model = Signature
        fields = ["role", "person", "company", "time", "hash", "proof"]


class RevisionSerializer(Shown):
    base = serializers.IntegerField(
        source="base.number", allow_null=True, help_text="The last approved one at the time."
    )
    hash = serializers.CharField(source="digest")
    signatures = SignatureSerializer(many=True)

    class Meta:
        model = Revision
        fields = [
            *("facility", "number", "state", "name", "main_number", "national_rules", "note"),
            *("description", "company", "day", "person", "submitted", "draft_version", "base"),
            *("hash", "signatures"),
        ]


class FrozenDrawingSerializer(serializers.Serializer[Any]):
    reference = serializers.CharField()
    enclosure = serializers.CharField(allow_null=True, help_text="Null if it is only cited.")
    sha256 = serializers.CharField(allow_null=True)
    person = serializers.CharField()


class RevisionToSignSerializer(RevisionSerializer):
    drawings = FrozenDrawingSerializer(many=True)
    signing_hash = serializers.SerializerMethodField(
        help_text="What a signature binds: the revision and its enclosures."
    )

    class Meta(RevisionSerializer.Meta):
        fields = [*RevisionSerializer.Meta.fields, "signing_hash", "drawings"]

    def get_signing_hash(self, revision: Revision) -> str:
        return signing_hash(revision)


class RevisionFilters(Filters):
    state = ChoiceFilter(choices=Revision.State.choices)
    note = CharFilter()
    search = Search("note", "description")


def signatures(path: str = "signatures") -> Any:
    return Prefetch(path, Signature.objects.order_by("pk"))


def _listed(revisions: QuerySet[Revision]) -> QuerySet[Revision]:
    revisions = revisions.select_related("base").defer("questions", "base__questions")
    return revisions.prefetch_related(signatures())


class Changes(AuditTrail):
    tag = "revisions"

    @extend_schema(responses=AuditEntrySerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The edits to the draft since the last approved revision, the latest first"""
        facility = self.facility
        edits = submitting.edits_since(facility, last_approved(facility), facility.version)
        return self.page(edits.order_by("-number"))


class Submission(FacilityView):
    tag = "revisions"
    serializer_class = SubmissionSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """Whether the draft can be submitted"""
        base, version = last_approved(self.facility), self.facility.version
        obstacles = list(submitting.obstacles(self.facility, version))
        shown = {"version": version, "base": base and base.number, "obstacles": obstacles}
        return tagged(self.one(shown), version)

    @extend_schema(
        parameters=[IF_MATCH], request=NewSubmissionSerializer, responses={202: JobSerializer}
    )
    def post(self, request: Request, **route: Any) -> Response:
        """Submit the draft for review

        The job ends with a `revision`, with error findings, or with a `cause` of failure.
        """
        version, values = given_version(request), NewSubmissionSerializer.of(request)
        with unless_stale(lambda: summary(self.user, self.facility)):
            require_current(self.facility, version)
        job = submitting.submit(self.user, self.facility, version, **values)
        return Response(JobSerializer(job).data, 202)


class Inbox(UserView):
    tag = "revisions"
    queryset = Revision.objects.none()
    serializer_class = RevisionSerializer
    filterset_class = RevisionFilters

    @extend_schema(responses=RevisionSerializer(many=True))
    def get(self, request: Request) -> Response:
        """What waits for you to review, approve, rework or put in service, the oldest first"""
        return self.page(_listed(waiting_for(self.user)))


class RevisionView(FacilityView):
    tag = "revisions"

    revision: Revision

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.revision = get_object_or_404(self.facility.revisions, number=kwargs["number"])

    def as_it_stands(self) -> Response:
        revision = _listed(self.facility.revisions.all()).get(pk=self.revision.pk)
        return Response(RevisionToSignSerializer(revision).data)


class Revisions(FacilityView):
    tag = "revisions"
    queryset = Revision.objects.none()
    serializer_class = RevisionSerializer
    filterset_class = RevisionFilters

    @extend_schema(responses=RevisionSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The revisions, the latest first"""
        return self.page(_listed(self.facility.revisions.order_by("-number")))


class OneRevision(RevisionView):
    serializer_class = RevisionToSignSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """One revision, with the hash to sign"""
        return self.as_it_stands()


class RevisionPlan(RevisionView):
    @extend_schema(responses={200: plan_part(Plan)})
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The frozen plan"""
        name = download_name(f"{self.revision.name} {self.revision}", ".json")
        return FileResponse(io.BytesIO(self.revision.plan.read()), filename=name)
