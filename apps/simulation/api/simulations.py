"""Simulations over REST."""

import io
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, NumberFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Role
from apps.api.base_views import Download, FacilityView, Shown, a_file
from apps.api.bodies import Body
from apps.api.description import plan_body, plan_field
from apps.api.paging import Filters
from apps.api.resources.findings import BareFindingSerializer
from apps.api.resources.jobs import JobSerializer
from apps.api.resources.proofs import ProofSerializer
from apps.api.resources.revisions import RevisionView, paragraph
from apps.review import texts
from apps.simulation import drafts, revisions
from apps.simulation.models import Document, Run, Simulation
from apps.simulation.scope import Scope, add_case, withdraw_case
from telegrams.messages import msg
from telegrams.plan.validation import validated
from telegrams.simulation.case import Case

_TALLY = ("error_count", "warning_count", "unjudged_count")


class TallySerializer(Shown):
    error_count = serializers.IntegerField(source="errors")
    warning_count = serializers.IntegerField(source="warnings")
    unjudged_count = serializers.IntegerField(
        source="unjudged", help_text="Findings that say what could not be judged."
    )


class SimulationSerializer(TallySerializer):
    """It is faultless only if both `error_count` and `refused_count` are 0."""

    revision = serializers.IntegerField(
        source="revision.number", allow_null=True, help_text="Null if it ran on the draft."
    )
    job = serializers.IntegerField(source="job_id", allow_null=True)
    standard = serializers.BooleanField(help_text="It ran the standard scope.")
    stale = serializers.BooleanField(help_text="The draft has changed since.")

    class Meta:
        model = Simulation
        fields = [
            *("id", "revision", "job", "person", "time", "draft_version", "stale", "standard"),
            *("run_count", "refused_count", *_TALLY),
        ]


class RefusedCaseSerializer(serializers.Serializer[Any]):
    case = plan_field(Case, source="case.data")
    reason = serializers.CharField()


class SimulationResultSerializer(SimulationSerializer):
    plan_hash = serializers.CharField(source="result.plan_hash")
    findings = BareFindingSerializer(source="result.findings", many=True, help_text="The plan's.")
    gaps = serializers.ListField(
        source="result.gaps",
        child=serializers.CharField(),
        help_text="What the runs leave of the standard scope.",
    )
    refused = RefusedCaseSerializer(source="result.refused", many=True)

    class Meta(SimulationSerializer.Meta):
        fields = [*SimulationSerializer.Meta.fields, "plan_hash", "findings", "gaps", "refused"]


class RunSerializer(TallySerializer):
    case = plan_field(Case, source="result.case.data")
    train = serializers.CharField(source="result.train.name")
    result = serializers.ChoiceField(("completed", "tripped", "braked"), source="result.result")
    stopped_at = serializers.CharField(source="result.stopped_at", allow_null=True)
    level = serializers.CharField(source="result.level", help_text="At the end.")
    mode = serializers.CharField(source="result.mode", help_text="At the end.")
    session = serializers.BooleanField(source="result.session")
    findings = BareFindingSerializer(source="result.findings", many=True)

    class Meta:
        model = Run
        fields = [
            *("number", "case", "train", "result", "stopped_at", "level", "mode", "session"),
            *(*_TALLY, "findings"),
        ]


class EventSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    distance = serializers.FloatField(help_text="Metres from the start of the route.")
    km = serializers.CharField()
    seconds = serializers.FloatField()
    speed = serializers.FloatField(help_text="In km/h.")
    level = serializers.CharField()
    mode = serializers.CharField()
    group = serializers.CharField(allow_null=True)
    severity = serializers.CharField(allow_null=True)
    message = serializers.CharField()


class LoggedRunSerializer(RunSerializer):
    events = EventSerializer(source="result.events", many=True)
    trace = serializers.JSONField(source="result.trace.to_json", help_text="What the chart shows.")

    class Meta(RunSerializer.Meta):
        fields = [*RunSerializer.Meta.fields, "events", "trace"]


class SimulationDocumentSerializer(Shown):
    sha256 = serializers.CharField(source="digest")

    class Meta:
        model = Document
        fields = ["name", "sha256"]


class NewSimulationSerializer(Body):
    case = plan_field(Case, required=False, help_text="The standard scope when absent.")


class AddedCaseSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    case = plan_field(Case, source="step.case.data")
    person = serializers.CharField(source="step.facts.person")
    pending = serializers.BooleanField(help_text="A designer has yet to run it.")
    failed = serializers.BooleanField(help_text="It gave an error, or could not be run.")


class ScopeSerializer(serializers.Serializer[Any]):
    """To settle it, tick the point `simulation` of the subject `questions`."""

    simulation = serializers.IntegerField(source="latest.pk", allow_null=True)
    added = AddedCaseSerializer(many=True)
    settled_by = serializers.CharField(source="settled.facts.person", allow_null=True)
    obstacles = serializers.ListField(child=serializers.CharField(), help_text="To signing.")


class WithdrawnCaseSerializer(Body):
    key = serializers.CharField(max_length=64)
    reason = paragraph(msg("Reason"))


class AddedRunsSerializer(Body):
    statement = serializers.CharField(required=False, max_length=texts.LONGEST)


class SimulationFilters(Filters):
    job = NumberFilter(max_value=10**9)
    revision = NumberFilter("revision__number", max_value=10**9)


class RunFilters(Filters):
    route = CharFilter()


class SimulationView(FacilityView):
    tag = "simulations"

    @property
    def simulations(self) -> QuerySet[Simulation]:
        return self.facility.simulations.select_related("revision").defer("revision__questions")

    @property
    def simulation(self) -> Simulation:
        return get_object_or_404(self.simulations, pk=self.kwargs["pk"])


class Simulations(SimulationView):
    queryset = Simulation.objects.none()
    serializer_class = SimulationSerializer
    filterset_class = SimulationFilters

    @extend_schema(responses=SimulationSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The simulations, the latest first"""
        return self.page(self.simulations.defer("summary").order_by("-pk"))

    @extend_schema(request=NewSimulationSerializer, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Simulate the draft: all routes, or one case

        When the job is done, the list has the simulation under the filter `job`.
        """
        cases = [validated(Case, each) for each in NewSimulationSerializer.of(request).values()]
        return Response(JobSerializer(drafts.start(self.user, self.facility, cases)).data, 202)


class OneSimulation(SimulationView):
    serializer_class = SimulationResultSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """One simulation, with what it left out"""
        return self.one(self.simulation)


class SimulationProof(SimulationView):
    serializer_class = ProofSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """How much was proven of the plan that was simulated"""
        return self.one(self.simulation)


class Runs(SimulationView):
    queryset = Run.objects.none()
    serializer_class = RunSerializer
    filterset_class = RunFilters

    @extend_schema(responses=RunSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The runs of a simulation, with their findings"""
        return self.page(self.simulation.runs.order_by("number"))


class OneRun(SimulationView):
    serializer_class = LoggedRunSerializer

    def get(self, request: Request, number: int, **route: Any) -> Response:
        """One run, with its events"""
        return self.one(get_object_or_404(self.simulation.runs, number=number))


class Documents(SimulationView):
    queryset = Document.objects.none()
    serializer_class = SimulationDocumentSerializer

    @extend_schema(responses=SimulationDocumentSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The track files, logs, protocol and report of a simulation"""
        return self.page(self.simulation.documents.defer("content").order_by("pk"))


class OneDocument(Download, SimulationView):
    @extend_schema(responses=a_file("application/octet-stream"))
    def get(self, request: Request, **route: Any) -> FileResponse:
        """One document"""
        row = self.named(self.simulation.documents)
        return self.file(io.BytesIO(row.read()), row.name, "application/octet-stream")


class ScopeView(RevisionView):
    tag = "simulations"
    serializer_class = ScopeSerializer

    def scope(self) -> Response:
        return self.one(Scope(self.revision))


class RevisionScope(ScopeView):
    def get(self, request: Request, **route: Any) -> Response:
        """The cases that are added to a revision's simulation, and whether its scope is settled"""
        return self.scope()


class AddCase(ScopeView):
    writers = (Role.REVIEWER,)

    @extend_schema(request=plan_body(Case), responses=ScopeSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Add a case to a revision's simulation"""
        add_case(self.user, self.revision, validated(Case, request.data))
        return self.scope()


class WithdrawCase(ScopeView):
    writers = (Role.REVIEWER,)

    @extend_schema(request=WithdrawnCaseSerializer, responses=ScopeSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Withdraw an added case"""
        withdraw_case(self.user, self.revision, **WithdrawnCaseSerializer.of(request))
        return self.scope()


class RunAdded(ScopeView):
    @extend_schema(request=AddedRunsSerializer, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Run the added cases on the revision's own files

        Whoever does so cannot review the revision (K161185).
        """
        job = revisions.run_added(self.user, self.revision, **AddedRunsSerializer.of(request))
        return Response(JobSerializer(job).data, 202)
