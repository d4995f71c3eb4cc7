"""The edits of the layout that touch several objects at once."""

from functools import partial
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import FacilityView
from apps.api.description import plan_body, plan_field
from apps.api.layout_bodies import ConnectMeetings, LayoutEdit, MovePoints, SplitTrack
from apps.api.resources.contents import DifferenceSerializer
from apps.api.resources.facilities import require_current, summary
from apps.api.resources.findings import BareFindingSerializer
from apps.api.versions import IF_MATCH, given_version, tagged, unless_stale
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.layout import edits
from telegrams.network.editing.connecting import connect_meetings, far_ends, open_meetings
from telegrams.network.editing.moving import move_points
from telegrams.network.editing.splitting import split_track
from telegrams.network.network import network_of
from telegrams.plan.topology import TrackEnd
from telegrams.plan.validation import validated


class ObjectChangeSerializer(serializers.Serializer[Any]):
    section = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    differences = DifferenceSerializer(many=True)


class LayoutChangeSerializer(serializers.Serializer[Any]):
    """What the edit does, or with `preview` would do."""

    version = serializers.IntegerField(help_text="The draft's version now.")
    changes = ObjectChangeSerializer(many=True)
    new_findings = BareFindingSerializer(many=True)
    gone_findings = BareFindingSerializer(many=True)
    changed_groups = serializers.ListField(
        child=serializers.CharField(), help_text="The groups whose telegrams change."
    )


class MeetingArmSerializer(serializers.Serializer[Any]):
    track = serializers.CharField()
    km = serializers.CharField()
    direction = serializers.CharField(help_text="Of a train that leaves the track there.")
    goes_on = serializers.BooleanField(help_text="If so, it needs points.")


class MeetingSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="What it becomes: `join`, `points` or `crossover`.")
    route = serializers.CharField(help_text="The first that shows it.")
    arms = MeetingArmSerializer(many=True)


class OpenMeetingsSerializer(serializers.Serializer[Any]):
    meetings = MeetingSerializer(many=True)
    ends = serializers.ListField(child=plan_field(TrackEnd), help_text="Unknown far ends.")


class LayoutView(FacilityView):
    serializer_class = LayoutChangeSerializer
    tag = "layout"

    def edited(self, body: LayoutEdit, edit: edits.Edit) -> Response:
        user, facility, version = self.user, self.facility, given_version(self.request)
        with unless_stale(lambda: summary(user, facility)):
            require_current(facility, version)
            shown = edits.preview(facility, edit)
            require_current(facility, version)
            if not body.preview:
                edits.apply(user, facility, version, edit)
        return tagged(self.one(vars(shown) | {"version": facility.version}), facility.version)


class Split(LayoutView):
    @extend_schema(parameters=[IF_MATCH], request=plan_body(SplitTrack))
    def post(self, request: Request, **route: Any) -> Response:
        """Split a track with a join, keeping all that lies on it

        If-Match takes the draft's version.
        """
        body = validated(SplitTrack, request.data)
        split = partial(split_track, track=body.track, km=body.km, new_name=body.new_name)
        return self.edited(body, partial(split, join_name=body.join_name or ""))


class Move(LayoutView):
    @extend_schema(parameters=[IF_MATCH], request=plan_body(MovePoints))
    def post(self, request: Request, **route: Any) -> Response:
        """Move points, with the end of their branch and the routes over them

        If-Match takes the draft's version.
        """
        body = validated(MovePoints, request.data)
        return self.edited(body, partial(move_points, label=body.points, km=body.km))


class Meetings(LayoutView):
    @extend_schema(responses=OpenMeetingsSerializer)
    def get(self, request: Request, **route: Any) -> Response:
        """Where only a typed route says that tracks meet"""
        draft = kept_draft(self.facility)
        network = network_of(draft.layout)
        found = {"meetings": open_meetings(network), "ends": [e.data() for e in far_ends(network)]}
        return tagged(Response(OpenMeetingsSerializer(found).data), draft.version)

    @extend_schema(parameters=[IF_MATCH], request=plan_body(ConnectMeetings))
    def post(self, request: Request, **route: Any) -> Response:
        """Turn all those meetings into points and joins

        If-Match takes the draft's version.
        """
        body = validated(ConnectMeetings, request.data)
        return self.edited(body, partial(connect_meetings, answers=body))
