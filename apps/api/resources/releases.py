"""Releases. Each goes by the number of its revision."""

import io
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django_filters import ChoiceFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Role
from apps.api.base_views import Download, FacilityView, Shown, a_file
from apps.api.paging import Filters
from apps.api.resources.jobs import JobSerializer
from apps.api.resources.revisions import SignatureSerializer, signatures
from apps.facilities.browsing import download_name
from apps.review import releasing
from apps.review.keys import public_key
from apps.review.models import Release


class ReleaseSerializer(Shown):
    """The state `approved` means that it awaits its day, and is not in service."""

    number = serializers.IntegerField(source="revision.number")
    note = serializers.CharField(source="revision.note")
    planned = serializers.CharField(source="revision.planned", help_text="The day, or the week.")
    hash = serializers.CharField(source="revision.digest")
    signatures = SignatureSerializer(source="revision.signatures", many=True)
    replaced = serializers.IntegerField(source="replaced.revision.number", allow_null=True)
    manifest = serializers.CharField(
        source="package.manifest_id", allow_null=True, help_text="Its SHA-256, once it is packed."
    )

    class Meta:
        model = Release
        fields = [
            *("number", "state", "note", "planned", "hash", "signatures", "in_service_since"),
            *("replaced", "manifest"),
        ]


class OldFileSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    sha256 = serializers.CharField()
    replaced = serializers.BooleanField(help_text="The release has another file of that name.")


class ReleaseFilters(Filters):
    state = ChoiceFilter(choices=Release.State.choices)


class ReleaseView(FacilityView):
    tag = "releases"
    writers = (Role.APPROVER,)
    serializer_class: Any = ReleaseSerializer

    @property
    def releases(self) -> QuerySet[Release]:
        found = self.facility.releases.select_related("revision", "replaced__revision", "package")
        found = found.prefetch_related(signatures("revision__signatures"))
        return found.order_by("-revision__number")

    @property
    def release(self) -> Release:
        return get_object_or_404(self.releases, revision__number=self.kwargs["number"])


class Releases(ReleaseView):
    queryset = Release.objects.none()
    filterset_class = ReleaseFilters

    @extend_schema(responses=ReleaseSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The releases, the latest first"""
        return self.page(self.releases)


class OneRelease(ReleaseView):
    def get(self, request: Request, **route: Any) -> Response:
        """One release"""
        return self.one(self.release)


class Withdrawals(ReleaseView):
    serializer_class = OldFileSerializer

    @extend_schema(responses=OldFileSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The files to withdraw (K161636), counted against what is or was in service"""
        return self.page(releasing.files_to_withdraw(self.release))


class Archive(Download, ReleaseView):
    @extend_schema(responses=a_file("application/zip"))
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The release as a zip, with its signed manifest"""
        release = self.release
        mark = "" if release.state == Release.State.IN_SERVICE else "-NOT-IN-SERVICE"
        name = download_name(f"{release.revision.name[:50]} {release}", f"{mark}.zip")
        return self.file(releasing.archive_of(self.user, release), name, "application/zip")


class Pack(ReleaseView):
    @extend_schema(request=None, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Pack the release again after its job has failed"""
        return Response(JobSerializer(releasing.pack(self.user, self.release)).data, 202)


class InService(ReleaseView):
    @extend_schema(request=None)
    def post(self, request: Request, **route: Any) -> Response:
        """Put the release in service

        This supersedes the one in service, and any older one that still awaits its day.
        """
        releasing.put_in_service(self.user, self.release)
        return self.one(self.release)


class PublicKey(Download):
    tag = "releases"

    @extend_schema(responses=a_file("application/x-pem-file"))
    def get(self, request: Request) -> FileResponse:
        """The key that verifies this installation's releases"""
        pem = io.BytesIO(public_key().pem())
        return self.file(pem, "balisverk-public-key.pem", "application/x-pem-file")
