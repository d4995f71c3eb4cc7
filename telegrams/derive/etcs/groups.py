"""Puts a group's packets into the telegrams of its balises."""

from telegrams.derive.coding import Coding, Emission, EtcsCoding, Occasion, Origin
from telegrams.derive.identities import etcs_stem
from telegrams.etcs.telegram import Header, Packet, Telegram
from telegrams.etcs.text import parse_packet
from telegrams.findings import Finding, error
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.layout import Layout

MOST_BALISES = 8


def derive_etcs(layout: Layout) -> tuple[tuple[EtcsCoding, ...], list[Finding]]:
    """A group with a fault gets an error finding and no telegram, never one that lacks a part."""
    etcs = layout.plan.etcs
    if etcs is None:
        return (), []
    codings, findings = [], []
    for group in layout.plan.etcs_groups:
        coding, found = _derive(group, etcs)
        codings.append(coding)
        findings += found
    return tuple(codings), findings


def _derive(group: EtcsGroup, etcs: Etcs) -> tuple[EtcsCoding, list[Finding]]:
    findings = []
    if group.roles or group.coder:
        message = msg("Packets cannot be derived from roles. Enter them by hand.")
        findings.append(error(group, "roles", message).under("BV/role"))
    packets = []
    for index, text in enumerate(group.packets):
        field = f"packets.{index}"
        try:
            packet = parse_packet(text, etcs.version)
        except Refusal as refusal:
            findings.append(error(group, field, refusal.message).under("026/3.16.1.1.1"))
        else:
            packets.append((packet, Origin(None, msg("Entered by hand"), field)))
    count = group.balises if group.balises <= MOST_BALISES else 0
    emissions = () if findings else tuple(_fixed(group, etcs, n, packets) for n in range(count))
    channels: dict[str, int | None] = {str(n_pig): 0 for n_pig in range(count)}
    return Coding(group, etcs_stem(etcs.nid_c, group.nid_bg), channels, emissions), findings


def _fixed(
    group: EtcsGroup, etcs: Etcs, n_pig: int, packets: list[tuple[Packet, Origin]]
) -> Emission[Telegram]:
    """Balises duplicate each other in pairs. A packet may stand only once in a group's message,
    so the first pair carries them all."""
    alone = n_pig % 2 == 0 and n_pig == group.balises - 1
    header = Header(
        version=etcs.version,
        n_pig=n_pig,
        n_total=group.balises - 1,
        m_dup=0 if alone else 1 + n_pig % 2,
        m_mcount=255,
        nid_c=etcs.nid_c,
        nid_bg=group.nid_bg,
        q_link=int(group.linked),
    )
    carried = packets if n_pig < 2 else []
    telegram = Telegram(header, tuple(packet for packet, _ in carried))
    origins = tuple(origin for _, origin in carried)
    return Emission(str(n_pig), Occasion.FIXED, "fixed", telegram, origins=origins)
