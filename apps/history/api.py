"""The REST routes that take a draft back."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import FacilityView
from apps.api.bodies import Body
from apps.api.resources.facilities import require_current, summary
from apps.api.resources.layout import ObjectChangeSerializer
from apps.api.versions import IF_MATCH, given_version, tagged, unless_stale
from apps.history import services
from apps.history.rollback import Rollback


def _number(about: str, required: bool = True) -> serializers.IntegerField:
    return serializers.IntegerField(
        min_value=1, max_value=10**9, required=required, help_text=about
    )


_ONE_OBJECT = "The `number` of an audit entry. If given, only that entry's object goes back."


class UndoSerializer(Body):
    preview = serializers.BooleanField(default=False, help_text="If true, nothing is stored.")


class RevertSerializer(UndoSerializer):
    change = _number("The `version` of the change's entries in the audit trail.")
    entry = _number(_ONE_OBJECT, required=False)


class ResetSerializer(UndoSerializer):
    release = _number("The release's number.")
    entry = _number(_ONE_OBJECT, required=False)


class RollbackSerializer(serializers.Serializer[Any]):
    """What has been taken back, or with `preview` would be."""

    version = serializers.IntegerField(help_text="The draft's version now.")
    changes = ObjectChangeSerializer(many=True)
    first_rbc = serializers.CharField(
        allow_null=True, help_text="The RBC of the groups that name none, if it may be another now."
    )


class RollbackView(FacilityView):
    serializer_class = RollbackSerializer
    tag = "facilities"

    def worked_out(self, body: Any) -> Rollback:
        raise NotImplementedError

    def taken_back(self, body: Any) -> Response:
        user, facility, version = self.user, self.facility, given_version(self.request)
        with unless_stale(lambda: summary(user, facility)):
            require_current(facility, version)
            rollback = self.worked_out(body)
            require_current(facility, version)
            if not body["preview"]:
                services.carry_out(user, facility, version, rollback)
        shown = {"changes": rollback.changes, "first_rbc": rollback.first_rbc}
        return tagged(self.one(shown | {"version": facility.version}), facility.version)


class Undo(RollbackView):
    @extend_schema(parameters=[IF_MATCH], request=UndoSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Undo the last change of the draft

        Each call goes one change further back. If-Match takes the draft's version.
        """
        return self.taken_back(UndoSerializer.of(request))

    def worked_out(self, body: Any) -> Rollback:
        return services.undo(self.facility)


class Revert(RollbackView):
    @extend_schema(parameters=[IF_MATCH], request=RevertSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Revert one change, and keep those after it

        The answer is 409 if later changes conflict. If-Match takes the draft's version.
        """
        return self.taken_back(RevertSerializer.of(request))

    def worked_out(self, body: Any) -> Rollback:
        return services.revert(self.facility, body["change"], body.get("entry"))


class Reset(RollbackView):
    @extend_schema(parameters=[IF_MATCH], request=ResetSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Reset the draft, or one object, to a release

        If-Match takes the draft's version.
        """
        return self.taken_back(ResetSerializer.of(request))

    def worked_out(self, body: Any) -> Rollback:
        release = get_object_or_404(self.facility.releases, revision__number=body["release"])
        return services.reset(self.facility, release, body.get("entry"))
