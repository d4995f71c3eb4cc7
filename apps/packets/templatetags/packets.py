"""What the list of a group's packets shows of each."""

from typing import NamedTuple

from django import template

from apps.facilities.models import Facility
from apps.packets.placing import version_of
from telegrams.etcs.meanings import ExplainedSection, explain_packet
from telegrams.etcs.text import parse_packet
from telegrams.messages import Message, Refusal
from telegrams.plan.etcs import EtcsGroup

register = template.Library()


class Listed(NamedTuple):
    text: str
    section: ExplainedSection | None = None
    bits: int | None = None
    problem: Message | None = None


@register.simple_tag
def listed_packets(facility: Facility, group: EtcsGroup) -> list[Listed]:
    version = version_of(facility)
    return [_listed(text, version) if version else Listed(text) for text in group.packets]


def _listed(text: str, version: str) -> Listed:
    try:
        packet = parse_packet(text, version)
    except Refusal as refusal:
        return Listed(text, problem=refusal.message)
    return Listed(text, explain_packet(packet), packet.bits)
