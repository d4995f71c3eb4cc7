"""The track circuits, and the other sections, that the draft's insulated joints give."""

from typing import Any, get_args

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import FacilityView
from apps.facilities.checking import draft_design
from telegrams.network.circuit_table import circuit_table
from telegrams.network.circuits import Detection


def _names(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


class SectionBoundSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    kind = serializers.CharField(help_text="`joint`, `buffer stop`, `open end` or `unknown end`.")
    track = serializers.CharField()
    km = serializers.CharField()


class TrackSectionSerializer(serializers.Serializer[Any]):
    """`track` and `km` give a place inside it. One that leaves the plan has no lengths."""

    name = serializers.CharField(help_text="Its designation, or else its bounds.")
    named = serializers.BooleanField(help_text="An entry of `track_circuits` lies in it.")
    detection = serializers.ChoiceField(get_args(Detection))
    track = serializers.CharField()
    km = serializers.CharField()
    tracks = _names("Those that it runs on.")
    bounds = SectionBoundSerializer(many=True)
    extent = serializers.FloatField(allow_null=True, help_text="Metres lengthwise (K161240).")
    length = serializers.FloatField(allow_null=True, help_text="Metres of all branches (K161241).")
    points = _names("The points and crossings in it.")
    blocks = _names("The points and derailers whose blocking stretch needs it.")


class TrackSections(FacilityView):
    serializer_class = TrackSectionSerializer
    tag = "track-circuits"

    @extend_schema(responses=TrackSectionSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The track circuits and other sections between the insulated joints"""
        return self.page(circuit_table(draft_design(self.facility).network))
