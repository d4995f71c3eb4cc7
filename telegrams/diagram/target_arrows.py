"""What a group points at: its target distances, its links and the borders that it announces."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from telegrams.atc.reading import MessageKind, MessageReading
from telegrams.atc.tables import PREFIX_X
from telegrams.atc.words import Xyz
from telegrams.derive.etcs.broadcast import SentPacket, broadcast
from telegrams.derive.etcs.orders import BOTH
from telegrams.derive.targets import offer
from telegrams.diagram.areas import rbc_name
from telegrams.diagram.marks import Mark, readings
from telegrams.diagram.scheme import Scheme
from telegrams.etcs.contents import (
    Identity,
    distance,
    immediate,
    levels,
    named_groups,
    step,
)
from telegrams.etcs.telegram import Packet
from telegrams.messages import Message, joined, msg, verbatim
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import metres, millimetres
from telegrams.plan.values import sign


@dataclass(frozen=True, slots=True)
class Reach:
    """`ends` are positions in the drawing, from and to; None where the plan cannot tell."""

    text: Message
    ends: tuple[int, int] | None


def reaches_of(scheme: Scheme, mark: Mark) -> list[Reach]:
    """Each is as long as the telegram says, whatever lies where it ends."""
    placed = scheme.placement(mark.track)
    return [
        replace(each, ends=each.ends and (placed.at(each.ends[0]), placed.at(each.ends[1])))
        for each in _along_its_line(scheme, mark)
    ]


def _along_its_line(scheme: Scheme, mark: Mark) -> list[Reach]:
    item, change = mark.item, mark.look.change
    if change and change.gone:
        return []
    at = scheme.design.layout.position_at(mark.track, mark.km) or 0
    if isinstance(item, AtcGroup):
        return list(_targets(scheme, item, at))
    if not isinstance(item, EtcsGroup):
        return []
    found = (
        reach
        for direction in BOTH
        for sent in broadcast(scheme.design).from_group(item, direction, 5, 41, 90, 131)
        for reach in _of_packet(scheme, sent, at)
    )
    return list(dict.fromkeys(found))


def _targets(scheme: Scheme, group: AtcGroup, at: int) -> Iterator[Reach]:
    for aspect, reading in readings(group):
        if reading.distance is not None:
            end = at + sign(group.direction) * millimetres(reading.distance)
            parts = [
                _with_length(aspect or msg("Target distance"), reading.distance),
                *_remarks(scheme, group, aspect, reading),
            ]
            yield Reach(joined(parts, " · "), (at, end))


def _remarks(
    scheme: Scheme, group: AtcGroup, aspect: str | None, reading: MessageReading
) -> Iterator[Message]:
    if reading.prefix not in (None, Xyz(PREFIX_X, 0, 0)):
        yield msg("the prefix balise is not counted")
    if reading.kind is MessageKind.SIGNAL and (
        found := offer(scheme.design.network, group, aspect)
    ):
        yield msg(
            "{group} is {distance} m ahead",
            group=found.target.group.label,
            distance=found.target.distance,
        )


def _of_packet(scheme: Scheme, sent: SentPacket, at: int) -> Iterator[Reach]:
    packet, way = sent.packet, sign(sent.direction)
    start = _place(scheme, sent, _named(scheme, sent, sent.infill)[0][0]) if sent.infill else at

    def ends(near: int, far: int) -> tuple[int, int] | None:
        return None if start is None else (start + way * near, start + way * far)

    if sent.number == 5:
        run = 0
        for identity, values in _named(scheme, sent, packet):
            length = values["D_LINK"] * step(packet)
            link = msg("Link to {group}", group=_name(scheme, identity))
            text = _with_length(link, metres(length))
            yield Reach(_numbered(sent, text), ends(run, run + length))
            run += length
    elif sent.number == 90:
        identity = _named(scheme, sent, packet)[0][0]
        end = _place(scheme, sent, identity)
        text = msg("Track ahead free up to {group}", group=_name(scheme, identity))
        yield Reach(_numbered(sent, text), None if end is None else (at, end))
    else:
        if sent.number == 41:
            length = 0 if immediate(packet) else distance(packet, "D_LEVELTR")
            text = msg("Level transition to {levels}", levels=levels(packet))
        else:
            length = distance(packet, "D_RBCTR")
            text = msg("Handover to {rbc}", rbc=rbc_name(scheme.design, sent))
        yield Reach(_numbered(sent, _after(text, metres(length), way)), ends(0, length))


def _after(text: Message, length: Decimal, way: int) -> Message:
    if length:
        return _with_length(text, length)
    if way > 0:
        return msg("{order} here, towards rising km", order=text)
    return msg("{order} here, towards falling km", order=text)


def _with_length(text: str | Message, length: Decimal) -> Message:
    return joined([text, ": ", length, " m"], "")


def _numbered(sent: SentPacket, text: Message) -> Message:
    return joined([f"P{sent.number}", text], " ")


def _named(
    scheme: Scheme, sent: SentPacket, packet: Packet
) -> list[tuple[Identity, dict[str, int]]]:
    return list(named_groups(packet, scheme.design.layout.nid_c(sent.group)))


def _group(scheme: Scheme, identity: Identity) -> EtcsGroup | None:
    return scheme.design.layout.groups_by_identity.get(identity)


def _name(scheme: Scheme, identity: Identity) -> Message:
    if group := _group(scheme, identity):
        return verbatim(group.label)
    return msg("{nid_c}/{nid_bg} (not in the plan)", nid_c=identity.nid_c, nid_bg=identity.nid_bg)


def _place(scheme: Scheme, sent: SentPacket, identity: Identity) -> int | None:
    """Of a group on the sender's line."""
    layout, group = scheme.design.layout, _group(scheme, identity)
    if group is None or layout.chainage(group.track) is not layout.chainage(sent.group.track):
        return None
    return layout.position(group)
