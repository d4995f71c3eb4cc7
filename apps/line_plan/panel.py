"""What the panel tells of the selected object."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from telegrams.atc.meanings import meaning_text, summary
from telegrams.atc.words import BALISE_ORDER
from telegrams.diagram.marks import Mark
from telegrams.diagram.scheme import Scheme
from telegrams.diagram.target_arrows import reaches_of
from telegrams.etcs.meanings import explain_packet
from telegrams.etcs.telegram import Packet, Telegram
from telegrams.etcs.text import packet_text
from telegrams.plan.atc import AtcGroup
from telegrams.plan.compare import Difference, differences
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.topology import TrackCrossing
from telegrams.plan.track import Located, Placed
from telegrams.plan.values import Item
from telegrams.printouts.states import PrintedState, states

_IN_HEADING = ("place", "name", "track", "km", "direction")


def panel(scheme: Scheme, mark: Mark) -> dict[str, Any]:
    item, change = mark.item, mark.look.change
    found = states(mark.coding.emissions) if mark.coding else []
    other = mark.other or item
    old, new = (item, other) if change and change.gone else (other, item)
    return {
        "mark": mark,
        "item": item,
        "change": change,
        "differences": differences(old.data(), new.data()),
        "values": _values(item) if mark.look.built_in else [],
        "findings": mark.findings,
        "reaches": reaches_of(scheme, mark),
        "is_group": isinstance(item, AtcGroup | EtcsGroup),
        "movable": is_movable(item),
        "faces": isinstance(item, Placed),
        "roles": [role.role for role in item.roles] if isinstance(item, EtcsGroup) else [],
        "states": [_state(state, item) for state in found] if isinstance(item, Placed) else [],
    }


def is_movable(item: Item) -> bool:
    """A crossing lies on two tracks, and is moved on its own page."""
    return isinstance(item, Located) and not isinstance(item, TrackCrossing)


def _values(item: Item) -> list[Difference]:
    """Those that the heading does not give."""
    return [each for each in differences(None, item.data()) if each.field not in _IN_HEADING]


def _state(state: PrintedState, item: Placed) -> dict[str, Any]:
    words = {name: state.words[name] for name in BALISE_ORDER if name in state.words}
    return {
        "title": state.title,
        "words": words.items(),
        "meaning": meaning_text(summary(words)) if words else "",
        "packets": [_packet(packet, item) for packet in dict.fromkeys(_packets(state))],
    }


def _packets(state: PrintedState) -> Iterator[Packet]:
    for telegram in state.sent.values():
        if isinstance(telegram, Telegram):
            yield from telegram.packets


def _packet(packet: Packet, item: Placed) -> dict[str, Any]:
    way = _("both ways")
    if packet.q_dir in (0, 1):
        rising = (packet.q_dir == 1) == (item.direction == "rising")
        way = _("rising km") if rising else _("falling km")
    title = explain_packet(packet).title
    return {"number": packet.number, "title": title, "way": way, "text": packet_text(packet)}
