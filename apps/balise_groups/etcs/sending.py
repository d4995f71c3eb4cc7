"""What a group's page says about each of its telegrams."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from apps.facilities.editor.fields import DIRECTIONS
from telegrams.derive.coding import AnyCoding, Emission, Occasion, Origin
from telegrams.derive.etcs.aspects import aspect_title
from telegrams.etcs.codec import user_data
from telegrams.etcs.meanings import ExplainedSection, explain
from telegrams.etcs.shaping.shaper import shape
from telegrams.etcs.telegram import LONG_BITS, Packet, Telegram
from telegrams.messages import Refusal
from telegrams.plan.values import Direction, opposite


@dataclass(frozen=True)
class Carried:
    section: ExplainedSection
    bits: int
    direction: str
    origin: Origin


@dataclass(frozen=True)
class SentTelegram:
    """`repeats` is the title of an earlier telegram that has the same packets."""

    title: str
    inputs: str | None
    telegram: Telegram
    sections: list[ExplainedSection]
    packets: list[Carried]
    repeats: str | None
    limit: int = LONG_BITS

    def shaped(self) -> str | Refusal:
        try:
            return shape(user_data(self.telegram)).hex().upper()
        except Refusal as refusal:
            return refusal


def sent_by(coding: AnyCoding) -> list[SentTelegram]:
    """A duplicate balise repeats its partner, and an error telegram the default."""
    sent: list[SentTelegram] = []
    first: dict[tuple[object, ...], str] = {}
    for emission in coding.emissions:
        if not isinstance(telegram := emission.telegram, Telegram):
            continue
        title, sections = f"N_PIG {emission.balise}: {_state(emission)}", explain(telegram)
        packets = [
            Carried(section, packet.bits, _direction(packet, coding.group.direction), origin)
            for packet, section, origin in zip(
                telegram.packets, sections[1:-1], emission.origins, strict=True
            )
        ]
        content = (telegram.header.m_mcount, telegram.packets)
        sent.append(
            SentTelegram(title, emission.inputs, telegram, sections, packets, first.get(content))
        )
        first.setdefault(content, title)
    return sent


def _state(emission: Emission[Any]) -> str:
    return {
        Occasion.FIXED: _("fixed telegram"),
        Occasion.DEFAULT: _("default telegram"),
        Occasion.ERROR: _("error telegram %(number)s") % {"number": emission.state[-1:]},
    }.get(emission.occasion, str(aspect_title(emission.state)))


def _direction(packet: Packet, nominal: Direction) -> str:
    if packet.q_dir not in (0, 1):
        return _("Both directions")
    return str(dict(DIRECTIONS)[nominal if packet.q_dir else opposite(nominal)])
