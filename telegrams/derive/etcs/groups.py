"""Gathers a group's packets and puts them into the telegrams of its balises."""

from collections.abc import Iterator

from telegrams.atc.coders import t1
from telegrams.derive.coding import Coding, Emission, EtcsCoding, Occasion, Origin
from telegrams.derive.etcs import merging, neighbours, switching
from telegrams.derive.etcs.covers import apply_covers
from telegrams.derive.etcs.merging import Carried, merged
from telegrams.derive.etcs.metal_masses import announce_metal_masses
from telegrams.derive.etcs.orders import BOTH, GroupDraft, Order
from telegrams.derive.etcs.restrictions import announce_restrictions
from telegrams.derive.etcs.role_packets import derive_role
from telegrams.derive.etcs.roles import key_faults
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.derive.etcs.switching import Switch, SwitchedState
from telegrams.derive.identities import etcs_stem
from telegrams.etcs.telegram import Header, Telegram
from telegrams.etcs.text import parse_packet
from telegrams.findings import Finding, Severity
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.layout import Layout

MOST_BALISES = 8

_MARKERS = (0, 200)
_FIXED = SwitchedState(Occasion.FIXED, "fixed", 255, [])


def derive_etcs(layout: Layout) -> tuple[tuple[EtcsCoding, ...], list[Finding]]:
    """A group with a fault gets an error finding and no telegram, never one that lacks a part."""
    etcs = layout.plan.etcs
    if etcs is None:
        return (), []
    site = IndexedPlan(layout, etcs)
    switches = {id(draft): _roles(site, draft) for draft in site.drafts}
    neighbours.repeat_announcements(site)
    neighbours.values_before_borders(site)
    neighbours.stop_at_boards(site)
    announce_metal_masses(site)
    apply_covers(site)
    announce_restrictions(site)
    drafts = [site.drafts[group] for group in layout.plan.etcs_groups]
    codings = tuple(_coding(site, draft, switches[id(draft)]) for draft in drafts)
    findings = [*(fault for draft in drafts for fault in draft.faults), *site.notes]
    return codings, list(dict.fromkeys(findings))


def _roles(site: IndexedPlan, draft: GroupDraft) -> list[Switch]:
    group = draft.group
    coder = site.layout.coder_of(group)
    switching.refuse_bad_wiring(draft, coder)
    if group.roles and site.network.heading(group) is None:
        draft.refuse("BV/km", "km", msg("{group} has no place on a track.", group=group.label))
        return []
    switches = []
    for index in range(len(group.roles)):
        remarks = list(key_faults(group, index, coder is None or coder.has_inputs))
        site.notes += [each for each in remarks if each.severity is not Severity.ERROR]
        if faults := [each for each in remarks if each.severity is Severity.ERROR]:
            draft.faults += faults
            continue
        with draft.trying(f"roles.{index}"):
            if switch := derive_role(site, draft, index):
                switches.append(switch)
    return list(dict.fromkeys(switches))


def _coding(site: IndexedPlan, draft: GroupDraft, switches: list[Switch]) -> EtcsCoding:
    group, etcs = draft.group, site.etcs
    coder = site.layout.coder_of(group)
    has_inputs = coder is not None and coder.has_inputs
    merging.refuse_contradictions(draft, (o for each in switches for o in each.orders(True)))
    switching.refuse_overlaps(draft, switches)
    count = group.balises if group.balises <= MOST_BALISES else 0
    states = [] if draft.faults or not switches else list(switching.states(switches, has_inputs))
    emissions = tuple(_emissions(draft, etcs, count, states))
    channels: dict[str, int | None] = {str(n_pig): 0 for n_pig in range(count)}
    if coder and count:
        channels[str(count - 1)] = group.channel if has_inputs else None
    position_id = group.nid_bg if group.position_id is None else group.position_id
    return Coding(
        group=group,
        stem=etcs_stem(etcs.nid_c_of(group), group.nid_bg),
        channels=channels,
        emissions=() if draft.faults else emissions,
        coder=coder,
        t1=t1(coder.type, coder.revision) if coder else None,
        position_id=position_id if coder and coder.type == "JGN30105" else None,
    )


def _emissions(
    draft: GroupDraft, etcs: Etcs, count: int, states: list[SwitchedState]
) -> Iterator[Emission[Telegram]]:
    """Fixed balises duplicate each other in pairs. A packet may stand only once in a group's
    message, so the first pair carries them all. Only the cover marker is in every telegram."""
    group, version = draft.group, etcs.version
    orders = draft.orders
    if etcs.baseline_2:
        orders, states = switching.with_41_or_46(orders, states)
    marker = merged(draft, version, [Order(d, draft.marker, "km") for d in BOTH if draft.marker])
    derived = merged(draft, version, orders)
    by_hand = _by_hand(draft, version, follows=bool(marker or derived or states))
    fixed = count - bool(states)
    for n_pig in range(fixed):
        m_dup = 0 if n_pig % 2 == 0 and n_pig == fixed - 1 else 1 + n_pig % 2
        carried = marker + derived + by_hand if n_pig < 2 else marker
        yield _emission(group, etcs, n_pig, m_dup, _FIXED, carried)
    for state in states if count else ():
        switched = merged(draft, version, state.orders)
        carried = marker + switched if fixed else marker + derived + switched + by_hand
        yield _emission(group, etcs, count - 1, 0, state, carried)


def _by_hand(draft: GroupDraft, version: str, follows: bool) -> Carried:
    carried = []
    for index, text in enumerate(draft.group.packets):
        field = f"packets.{index}"
        try:
            packet = parse_packet(text, version)
        except Refusal as refusal:
            draft.refuse("026/3.16.1.1.1", field, refusal.message)
            continue
        if follows and packet.number in _MARKERS:
            message = msg(
                "A cover marker must come first, but packets entered by hand follow the derived "
                "ones. Put the group in a cover instead."
            )
            draft.refuse("026/8.4.2.3", field, message)
        carried.append((packet, Origin(None, msg("Entered by hand"), field)))
    return carried


def _emission(
    group: EtcsGroup, etcs: Etcs, n_pig: int, m_dup: int, state: SwitchedState, carried: Carried
) -> Emission[Telegram]:
    header = Header(
        version=etcs.version,
        n_pig=n_pig,
        n_total=group.balises - 1,
        m_dup=m_dup,
        m_mcount=state.counter,
        nid_c=etcs.nid_c_of(group),
        nid_bg=group.nid_bg,
        q_link=int(group.linked),
    )
    telegram = Telegram(header, tuple(packet for packet, _ in carried))
    origins = tuple(origin for _, origin in carried)
    return Emission(str(n_pig), state.occasion, state.name, telegram, state.inputs, origins)
