"""Jobs, their findings, and the unreviewed files that they make."""

from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django_filters import CharFilter, ChoiceFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import Download, FacilityView, Shown, a_file
from apps.api.bodies import Body
from apps.api.errors import Problem
from apps.api.filters import FileFilters, FindingFilters
from apps.api.paging import Filters
from apps.api.resources.findings import FindingSerializer
from apps.facilities.browsing import download_name
from apps.jobs.archive import FOLDER, NOTICE, draft_archive
from apps.jobs.models import DraftFile, Job, JobFinding
from apps.jobs.queue import cancel_job, start_job
from apps.jobs.views import DRAFT_KINDS


class JobSerializer(Shown):
    """`done` does not mean faultless: see `error_count`. A build with errors has no files."""

    username = serializers.CharField(source="user.username")
    stale = serializers.BooleanField(help_text="The draft has changed since the job read it.")
    error_count = serializers.IntegerField(source="errors")
    warning_count = serializers.IntegerField(source="warnings")
    reused = serializers.IntegerField(help_text="Code files that were not generated again.")
    cause = serializers.CharField(allow_null=True, help_text="Why it failed.")
    cancelled = serializers.BooleanField(help_text="Someone stopped it; its state is `failed`.")
    revision = serializers.IntegerField(
        source="revision.number", allow_null=True, help_text="The one that a submission made."
    )

    class Meta:
        model = Job
        fields = [
            *("id", "kind", "state", "progress", "username", "created", "finished"),
            *("draft_version", "stale", "error_count", "warning_count", "cause", "revision"),
            *("reused", "cancelled"),
        ]


class NewJobSerializer(Body):
    kind = serializers.ChoiceField(DRAFT_KINDS)


class DraftFileSerializer(Shown):
    """A code file that nobody has reviewed."""

    draft = serializers.SerializerMethodField(help_text="Always true.")

    class Meta:
        model = DraftFile
        fields = ["name", "section", "group", "draft"]

    def get_draft(self, file: DraftFile) -> bool:
        return True


class DraftTextSerializer(DraftFileSerializer):
    """A code file that nobody has reviewed, to read and not to program from."""

    notice = serializers.SerializerMethodField()
    text = serializers.SerializerMethodField()

    class Meta(DraftFileSerializer.Meta):
        fields = [*DraftFileSerializer.Meta.fields, "notice", "text"]

    def get_notice(self, file: DraftFile) -> str:
        return NOTICE

    def get_text(self, file: DraftFile) -> str:
        return bytes(file.content).decode()


class JobFilters(Filters):
    kind = CharFilter()
    state = ChoiceFilter(choices=Job.State.choices)


class JobView(FacilityView):
    tag = "jobs"

    @property
    def jobs(self) -> QuerySet[Job]:
        jobs = self.facility.jobs.select_related("user", "revision")
        return jobs.defer("revision__questions").order_by("-pk")

    @property
    def job(self) -> Job:
        return get_object_or_404(self.jobs, pk=self.kwargs["pk"])

    @property
    def done(self) -> Job:
        """An unfinished job's empty list of findings must not be taken for a clean result."""
        if (job := self.job).state != Job.State.DONE:
            raise Problem(409, _("The job is not done, so it has no result."))
        return job

    @property
    def checked(self) -> Job:
        if not (job := self.done).checked:
            raise Http404
        return job


class Jobs(JobView):
    queryset = Job.objects.none()
    serializer_class = JobSerializer
    filterset_class = JobFilters
    writers = ()

    @extend_schema(responses=JobSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The jobs, the latest first"""
        return self.page(self.jobs)

    @extend_schema(request=NewJobSerializer, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Check the draft, or generate its code files

        Ask for the job until its `state` is `done` or `failed`.
        """
        return self.one(start_job(self.user, self.facility, **NewJobSerializer.of(request)), 202)


class OneJob(JobView):
    serializer_class = JobSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """One job"""
        return self.one(self.job)


class CancelJob(JobView):
    serializer_class = JobSerializer
    writers = ()

    @extend_schema(request=None)
    def post(self, request: Request, **route: Any) -> Response:
        """Cancel a job that waits or runs

        Whoever may start such a job may cancel it. A job that has already ended answers 409.
        """
        cancel_job(self.user, job := self.job)
        return self.one(job)


class JobFindings(JobView):
    queryset = JobFinding.objects.none()
    serializer_class = FindingSerializer
    filterset_class = FindingFilters

    @extend_schema(responses=FindingSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The findings of a job that is done"""
        return self.page(self.done.findings.order_by("pk"))

    def completed(self, rows: list[Any]) -> list[Any]:
        return [row.finding() for row in rows]


class DraftFiles(JobView):
    queryset = DraftFile.objects.none()
    serializer_class = DraftFileSerializer
    filterset_class = FileFilters

    @extend_schema(responses=DraftFileSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The unreviewed code files of a job that is done"""
        return self.page(self.done.files.defer("content").order_by("pk"))


class OneDraftFile(JobView):
    serializer_class = DraftTextSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """The text of an unreviewed code file"""
        return self.one(self.named(self.done.files))


class DraftArchive(Download, JobView):
    @extend_schema(responses=a_file("application/zip"))
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The unreviewed code files, in a folder whose name says so"""
        job = self.done
        if not job.files.exists():
            raise Http404
        name = download_name(self.facility.name, f"-{FOLDER}.zip")
        return self.file(draft_archive(job), name, "application/zip")
