"""Telegrams, and what differs between two. A raw value is always text: NID_RADIO has 64 bits,
which a JSON number cannot carry to every reader."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from telegrams.atc.words import Xyz
from telegrams.derive.coding import Occasion
from telegrams.etcs.codec import user_data
from telegrams.etcs.meanings import explain
from telegrams.etcs.telegram import Telegram
from telegrams.etcs.text import packet_text
from telegrams.messages import Refusal
from telegrams.release.differences import TelegramChange


class VariableSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    raw = serializers.CharField(help_text="In decimal digits, as text.")
    text = serializers.CharField(help_text="As it is typed in a packet.")
    meaning = serializers.CharField(allow_null=True)


class EurotelegramSerializer(serializers.Serializer[Telegram]):
    """`variables` are in wire order, and a name may repeat."""

    packets = serializers.SerializerMethodField()
    variables = serializers.SerializerMethodField()
    used_bits = serializers.IntegerField()
    user_data = serializers.SerializerMethodField(
        help_text="In hexadecimal, not shaped. Null if it cannot be encoded; a finding says why."
    )

    def get_packets(self, telegram: Telegram) -> list[str]:
        return [packet_text(packet) for packet in telegram.packets]

    @extend_schema_field(VariableSerializer(many=True))
    def get_variables(self, telegram: Telegram) -> Any:
        variables = [each for section in explain(telegram) for each in section.fields]
        return VariableSerializer(variables, many=True).data

    def get_user_data(self, telegram: Telegram) -> str | None:
        try:
            return user_data(telegram).hex().upper()
        except Refusal:
            return None


class SendingSerializer(serializers.Serializer[Any]):
    """An ATC balise has `xyz`, and a Eurobalise `etcs`."""

    inputs = serializers.CharField(allow_null=True)
    xyz = serializers.SerializerMethodField()
    etcs = serializers.SerializerMethodField()

    def get_xyz(self, sending: Any) -> list[int] | None:
        words = sending.telegram
        return [words.x, words.y, words.z] if isinstance(words, Xyz) else None

    @extend_schema_field(EurotelegramSerializer(allow_null=True))
    def get_etcs(self, sending: Any) -> Any:
        sent = sending.telegram
        return EurotelegramSerializer(sent).data if isinstance(sent, Telegram) else None


class TelegramSerializer(SendingSerializer):
    """One telegram of one balise. An ATC balise has `xyz`, and a Eurobalise `etcs`."""

    balise = serializers.CharField(help_text="Its letter, or its N_PIG.")
    occasion = serializers.ChoiceField([each.value for each in Occasion], source="occasion.value")
    state = serializers.CharField(
        help_text="`fixed`, `default`, `error1` to `error4`, or an aspect."
    )


class VariableChangeSerializer(serializers.Serializer[Any]):
    packet = serializers.IntegerField(allow_null=True, help_text="Null for the header.")
    before = VariableSerializer(allow_null=True)
    after = VariableSerializer(allow_null=True)


class TelegramChangeSerializer(serializers.Serializer[TelegramChange]):
    balise = serializers.CharField()
    state = serializers.CharField()
    before = SendingSerializer(allow_null=True)
    after = SendingSerializer(allow_null=True)
    variables = serializers.SerializerMethodField(help_text="The ETCS variables that differ.")

    @extend_schema_field(VariableChangeSerializer(many=True))
    def get_variables(self, change: TelegramChange) -> Any:
        comparison = change.comparison
        changed = [
            {"packet": section.number, "before": pair.before, "after": pair.after}
            for section in (comparison.sections if comparison else ())
            for pair in section.fields
            if pair.changed
        ]
        return VariableChangeSerializer(changed, many=True).data
