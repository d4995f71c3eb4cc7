"""A facility as a whole: creating, copying and removing it, its settings, plan and audit trail."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from django_filters import CharFilter, ChoiceFilter, IsoDateTimeFilter
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Role, User
from apps.api.base_views import FacilityView, Shown, UserView
from apps.api.bodies import Body, PlanFileParser, malformed
from apps.api.description import plan_body, plan_field, plan_part
from apps.api.errors import invalid
from apps.api.filters import Search, Whole
from apps.api.paging import Filters
from apps.api.versions import IF_MATCH, given_version, tagged, unless_stale
from apps.facilities import editing, lifecycle
from apps.facilities.access import facilities_of, require_creator
from apps.facilities.browsing import download_name
from apps.facilities.drafts import items_of, plan_file
from apps.facilities.models import AuditEntry, Facility
from apps.review.trail import acting
from telegrams.messages import Refusal
from telegrams.plan.file import read_plan
from telegrams.plan.model import Dispensation, Plan, Settings
from telegrams.plan.validation import InvalidPlan, validated


class AccountSerializer(Shown):
    name = serializers.CharField(source="get_full_name")
    administrator = serializers.BooleanField(source="is_superuser")

    class Meta:
        model = User
        fields = ["id", "username", "name", "administrator", "creates_facilities"]


class FacilitySerializer(Shown):
    """`version` is that of the whole draft, and `roles` are yours."""

    roles = serializers.SerializerMethodField()

    class Meta:
        model = Facility
        fields = ["id", "name", "main_number", "national_rules", "version", "changed", "roles"]

    @extend_schema_field(serializers.ListField(child=serializers.ChoiceField(Role.values)))
    def get_roles(self, facility: Any) -> list[str]:
        return sorted(each.role for each in facility.own)


class StoredSettingsSerializer(serializers.Serializer[Facility]):
    version = serializers.IntegerField(source="settings_version")
    object = plan_field(Settings, source="settings.data")


class AuditEntrySerializer(Shown):
    """`before` and `after` hold the object as the plan file has it, or the facts of a step."""

    class Meta:
        model = AuditEntry
        fields = [
            *("number", "version", "time", "person", "action", "section", "label"),
            *("before", "after", "seal"),
        ]


class CopySerializer(Body):
    name = serializers.CharField(max_length=200)


class FacilityFilters(Filters):
    name = CharFilter()
    main_number = CharFilter()
    search = Search("name", "main_number")


class AuditFilters(Filters):
    section = CharFilter()
    label = CharFilter()
    action = ChoiceFilter(choices=AuditEntry.Action.choices)
    username = CharFilter("user__username")
    after_number = Whole("number", "gt")
    since = IsoDateTimeFilter("time", "gte")
    search = Search("label")


def own_facilities(user: User) -> QuerySet[Facility]:
    roles = Prefetch("memberships", user.memberships.all(), "own")
    return facilities_of(user).prefetch_related(roles).order_by("name", "pk")


def summary(user: User, facility: Facility) -> Any:
    found = own_facilities(user).filter(pk=facility.pk).first()
    return found and FacilitySerializer(found).data


def _answer(user: User, facility: Facility, status: int = 200) -> Response:
    """With the version that this request saw or made, even if another has come since."""
    data = {**(summary(user, facility) or {}), "version": facility.version}
    return tagged(Response(data, status), facility.version)


@contextmanager
def _reading_plan(request: Request) -> Iterator[bytes]:
    try:
        yield request.data if isinstance(request.data, bytes) else b""
    except InvalidPlan:
        raise
    except Refusal as refusal:
        raise malformed(refusal) from None


def require_current(facility: Facility, version: int) -> None:
    if version != facility.version:
        raise editing.Stale(facility.settings(), facility.version)


class Account(UserView):
    serializer_class = AccountSerializer

    def get(self, request: Request) -> Response:
        """The account that the token belongs to"""
        return self.one(self.user)


class Facilities(UserView):
    queryset = Facility.objects.none()
    serializer_class = FacilitySerializer
    filterset_class = FacilityFilters
    parser_classes = (PlanFileParser,)

    @extend_schema(responses=FacilitySerializer(many=True))
    def get(self, request: Request) -> Response:
        """The facilities in which you have a role"""
        return self.page(own_facilities(self.user))

    @extend_schema(request=plan_body(Plan), responses={201: FacilitySerializer})
    def post(self, request: Request) -> Response:
        """Create a facility from a plan file

        You become its designer. `format` and `name` alone give an empty one.
        """
        require_creator(self.user)
        with _reading_plan(request) as content:
            facility = lifecycle.upload_plan(self.user, content)
        return _answer(self.user, facility, 201)


class OneFacility(FacilityView):
    serializer_class = FacilitySerializer

    def get(self, request: Request, **route: Any) -> Response:
        """One facility"""
        return _answer(self.user, self.facility)

    @extend_schema(parameters=[IF_MATCH])
    def delete(self, request: Request, **route: Any) -> Response:
        """Remove the facility

        Its history is kept. This is refused while a release is in service or awaits its day.
        """
        user, facility, version = self.user, self.facility, given_version(request)
        with unless_stale(lambda: summary(user, facility)), acting(user, facility, Role.DESIGNER):
            require_current(facility, version)
            lifecycle.remove_facility(user, facility)
        return Response(status=204)


class Copy(FacilityView):
    writers = ()

    @extend_schema(request=CopySerializer, responses={201: FacilitySerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Copy the draft, without its dispensations, to a new facility"""
        require_creator(self.user)
        copy = lifecycle.copy_facility(self.user, self.facility, **CopySerializer.of(request))
        return _answer(self.user, copy, 201)


class FacilitySettings(FacilityView):
    serializer_class = StoredSettingsSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """The settings: the top of the plan file, without its lists"""
        return tagged(self.one(self.facility), self.facility.settings_version)

    @extend_schema(parameters=[IF_MATCH], request=plan_body(Settings))
    def put(self, request: Request, **route: Any) -> Response:
        """Replace the settings"""
        version, settings = given_version(request), validated(Settings, request.data)
        with unless_stale(lambda: self.one(self.facility).data):
            editing.change_settings(self.user, self.facility, version, settings)
        return self.get(request)


class FacilityPlan(FacilityView):
    parser_classes = (PlanFileParser,)

    @extend_schema(responses={200: plan_part(Plan)})
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The draft as a plan file, with its version as ETag"""
        content = io.BytesIO(plan_file(self.facility))
        name = download_name(self.facility.name, ".json")
        response = FileResponse(content, as_attachment=True, filename=name)
        return tagged(response, self.facility.version)

    @extend_schema(parameters=[IF_MATCH], request=plan_body(Plan), responses=FacilitySerializer)
    def put(self, request: Request, **route: Any) -> Response:
        """Make the draft say what this plan file says

        Wholly or not at all. It may keep or drop the draft's dispensations, but not add one.
        """
        version = given_version(request)
        with _reading_plan(request) as content:
            plan = read_plan(content)
        with unless_stale(lambda: summary(self.user, self.facility)):
            require_current(self.facility, version)
            recorded = set(items_of(self.facility, Dispensation.section).values())
            for index, each in enumerate(plan.dispensations):
                if each not in recorded:
                    cause = _("The draft has no such dispensation. Record it under dispensations/.")
                    raise invalid(f"{Dispensation.section}.{index}", cause)
            lifecycle.replace_plan(self.user, self.facility, version, plan)
        return _answer(self.user, self.facility)


class AuditTrail(FacilityView):
    queryset = AuditEntry.objects.none()
    serializer_class = AuditEntrySerializer
    filterset_class = AuditFilters

    @extend_schema(responses=AuditEntrySerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The audit trail, the latest first"""
        return self.page(self.facility.audit_trail.order_by("-number"))
