"""The train routes that the draft's layout gives, as `balisverk routes` prints them."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import FacilityView
from apps.facilities.kept_drafts import kept_draft
from telegrams.derive.signals.route_table import route_rows
from telegrams.network.network import network_of


def _names(help_text: str = "") -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


def _legs(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=_names(), help_text=help_text)


class FrontProtectionSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(
        help_text="`signal`, `derailer`, `points` or `buffer stop`; `missing` if the plan has none."
    )
    name = serializers.CharField(allow_null=True)
    leg = serializers.CharField(allow_null=True, help_text="How the points must lie.")
    distance = serializers.FloatField()


class ProtectionPositionSerializer(serializers.Serializer[Any]):
    """The way beyond the end point in one position of the points. Distances are metres."""

    points = _legs("The facing points, each with its leg.")
    measured = serializers.FloatField(help_text="How far the way is followed.")
    distance = serializers.FloatField(allow_null=True, help_text="To the nearest conflict.")
    exact = serializers.BooleanField(help_text="False if `distance` is only a lower bound.")
    obstacle = serializers.FloatField(allow_null=True, help_text="To a buffer stop.")
    front_protection = FrontProtectionSerializer(many=True)


class RouteProtectionSerializer(serializers.Serializer[Any]):
    """The metres that TDOK 2013:0624 requires, and what the layout has."""

    approach = serializers.CharField()
    joint = serializers.CharField(allow_null=True, help_text="The one that it is measured from.")
    distance = serializers.FloatField()
    vehicle = serializers.FloatField()
    obstacle = serializers.FloatField()
    positions = ProtectionPositionSerializer(many=True)


class ListedGroupSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    nid_c = serializers.IntegerField()
    nid_bg = serializers.IntegerField()


class SrListSerializer(serializers.Serializer[Any]):
    """The balise list in staff responsible, and the first groups that are not on it."""

    passed = ListedGroupSerializer(many=True)
    tripping = ListedGroupSerializer(many=True)


class TrainRouteSerializer(serializers.Serializer[Any]):
    """`from` or `to` is null at an end of the layout."""

    name = serializers.CharField()
    to = serializers.CharField(allow_null=True)
    length = serializers.FloatField(help_text="True metres.")
    measured = serializers.BooleanField(help_text="False if an end of it is unknown.")
    points = _legs("In running order, each with its leg as seen when facing.")
    speed = serializers.FloatField(allow_null=True, help_text="The lowest on the way.")
    conflicts = _names("The routes that cannot be locked together with it.")
    assumed_conflicts = _names("Those of them that the plan says too little to rule out.")
    forbidden = serializers.CharField(allow_null=True, help_text="The name of the ban.")
    protection = RouteProtectionSerializer(allow_null=True)
    sr_list = SrListSerializer(allow_null=True)

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        return {"name": fields["name"], "from": serializers.CharField(allow_null=True)} | fields


class TrainRoutes(FacilityView):
    serializer_class = TrainRouteSerializer
    tag = "train-routes"

    @extend_schema(responses=TrainRouteSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The train routes that the layout gives, the forbidden ones too"""
        return self.page(route_rows(network_of(kept_draft(self.facility).layout), forbidden=True))

    def completed(self, rows: list[Any]) -> list[Any]:
        return [row.data() for row in rows]
