"""The proof's refutations over REST, each with the case that shows it."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import FacilityView
from apps.api.description import plan_field
from apps.api.resources.findings import BareFindingSerializer
from apps.api.resources.revisions import RevisionView
from apps.simulation import counter_examples
from telegrams.simulation.case import Case


class CounterExampleSerializer(serializers.Serializer[Any]):
    """To drive one in the draft, post its `case` to the simulations."""

    finding = BareFindingSerializer()
    claim = serializers.CharField(source="refutation.claim.title", help_text="What is refuted.")
    case = plan_field(Case, source="case.data")


class DraftCounterExamples(FacilityView):
    tag = "simulations"
    serializer_class = CounterExampleSerializer

    @extend_schema(responses=CounterExampleSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The refutations of the draft as it stands"""
        return self.page(counter_examples.in_draft(self.facility))


class RevisionCounterExamples(RevisionView):
    tag = "simulations"
    serializer_class = CounterExampleSerializer

    @extend_schema(responses=CounterExampleSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The refutations that were frozen with a revision"""
        return self.page(counter_examples.in_revision(self.revision))
