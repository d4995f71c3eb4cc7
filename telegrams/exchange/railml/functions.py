"""The functionalType of a group, which railML defines by the packets that the group sends."""

from telegrams.derive.coding import EtcsCoding
from telegrams.etcs.telegram import Packet
from telegrams.exchange.railml.terms import EMPTY
from telegrams.plan.values import Direction, opposite

_NOW = 32767
_BY_NUMBER = {
    41: "announcementLevelTransition",
    45: "networkRegistration",
    65: "announcementTemporarySpeedRestriction",
    66: "revocationTemporarySpeedRestriction",
    90: "trackAheadFree",
    131: "handover",
    136: "infill",
}
_BY_VALUE = (
    (41, "D_LEVELTR", _NOW, "border"),
    (42, "Q_RBC", 1, "sessionEstablishment"),
    (42, "Q_RBC", 0, "sessionTermination"),
    (132, "Q_ASPECT", 0, "stopIfInShunting"),
    (137, "Q_SRSTOP", 0, "stopIfInStaffResponsible"),
)


def functions_of(coding: EtcsCoding | None) -> list[tuple[Direction, str]]:
    """Nothing for a group whose telegrams cannot be derived."""
    if coding is None or not coding.emissions:
        return []
    packets = [packet for each in coding.emissions for packet in each.telegram.packets]
    nominal = coding.group.direction
    found = []
    for direction, q_dir in ((nominal, 1), (opposite(nominal), 0)):
        valid = (each for each in packets if dict(each.fields).get("Q_DIR") in (q_dir, 2))
        names = sorted({name for each in valid if (name := _function(each))})
        found += [(direction, name) for name in names or ["normal" if packets else EMPTY]]
    return found


def _function(packet: Packet) -> str | None:
    for number, variable, value, name in _BY_VALUE:
        if packet.number == number and packet.value(variable) == value:
            return name
    return _BY_NUMBER.get(packet.number)
