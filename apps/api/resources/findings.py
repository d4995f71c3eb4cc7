"""Findings have the same form wherever they come from."""

from typing import Any

from rest_framework import serializers

from telegrams.findings import Severity


class BareFindingSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    severity = serializers.ChoiceField([each.value for each in Severity])
    section = serializers.CharField(help_text="The plan's list, or `settings`.")
    object = serializers.CharField(help_text="The label of the object.")
    field = serializers.CharField(help_text="A path in the object, such as `rows.2.inputs`.")
    message = serializers.CharField()


class FindingSerializer(BareFindingSerializer):
    fingerprint = serializers.CharField(
        help_text="What a dispensation must name; empty if the finding cannot be waived."
    )
