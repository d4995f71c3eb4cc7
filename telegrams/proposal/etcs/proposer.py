"""From the layout and the chosen borders to an ERTMS proposal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from telegrams.derive.design import Elsewhere
from telegrams.derive.etcs.assistant import LAST_NID_BG, free_nid_bgs
from telegrams.derive.etcs.boards import groups_at_board
from telegrams.derive.etcs.borders import has_role
from telegrams.derive.etcs.orders import BOTH
from telegrams.derive.etcs.radio import rbc_beyond
from telegrams.findings import Finding, info, warning
from telegrams.messages import Message, Refusal, msg
from telegrams.network.graph import Heading
from telegrams.network.network import Network, network_of
from telegrams.network.objects import ObjectIndex
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import Etcs, EtcsGroup, Role
from telegrams.plan.km import metres
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import opposite
from telegrams.proposal.accepting import accept
from telegrams.proposal.atc.proposer import atc_wishes
from telegrams.proposal.changes import Proposal
from telegrams.proposal.etcs import atc_removal, positions
from telegrams.proposal.etcs.borders import Borders
from telegrams.proposal.etcs.choices import EtcsChoices
from telegrams.proposal.etcs.end_points import protect
from telegrams.proposal.etcs.free_track import EtcsGroupSite, Ground
from telegrams.proposal.etcs.km_references import give_kilometres
from telegrams.proposal.etcs.positions import ALONG, purpose_of
from telegrams.proposal.etcs.required_settings import basis
from telegrams.proposal.etcs.survey import CHOSEN, Survey, is_own
from telegrams.proposal.reconciling import is_typed, reconcile
from telegrams.proposal.wishes import Wish, WishedPlace, earlier_ones

_KEYS = ("track", "km", "direction", "spacing", "rbc", "roles")
_MOST_TURNS = 4
_NO_BOARDS = ("dwarf", "stop lamp")
_POS = msg("Opens a session, and keeps trains in E2/E3 (7.4.1, 7.6.1).")
_EXTRA = msg("ATC is in service here, so the group keeps trains in ATC (7.6.2).")
_REASONS = {
    "nid_bg": msg("The next that is free. Trafikverket allots the real one (7.1)."),
    "direction": msg("Nominal in the line's up direction (7.1)."),
    "spacing": msg("Above 300 km/h balises lie 5 m apart (Subset-036, 5.6.3)."),
    "rbc": msg("That of the nearest typed group."),
}


def propose_etcs(plan: Plan, choices: EtcsChoices, elsewhere: Elsewhere) -> Proposal:
    """Proposed ATC gives way to E2/E3, and what is left of it is placed and coded anew. Each
    system keeps clear of the other's groups, so they take turns until none moves."""
    atc, gone = plan.atc_groups, set[int]()
    obstacles: Sequence[Message] = ()
    for turn in range(_MOST_TURNS):
        proposal, displaces = _beside(plan, atc, choices, elsewhere)
        if not (displaces or turn):
            break
        after = accept(plan, proposal)
        left = tuple(each for each in after.atc_groups if id(each) not in gone)
        wished = atc_wishes(after.model_copy(update={"atc_groups": left}))
        changes = reconcile(after, "atc", wished.wishes)
        gone |= {id(c.before) for c in changes if c.action == "remove" and not c.offered}
        touched = {(each.section, each.label) for each in changes}
        notes = (each for each in wished.notes if (each.section, each.object) in touched)
        proposal = Proposal("etcs", (*proposal.changes, *changes), (*proposal.notes, *notes))
        obstacles = wished.obstacles
        atc, before = accept(plan, proposal).atc_groups, atc
        if atc == before:
            break
    if obstacles and choices.borders:
        raise Refusal(obstacles[0])
    return proposal


def _beside(
    plan: Plan, atc_groups: Sequence[AtcGroup], choices: EtcsChoices, elsewhere: Elsewhere
) -> tuple[Proposal, bool]:
    """The proposal that keeps clear of these groups, and whether it displaces proposed ATC."""
    network = network_of(Layout(plan))
    ground, notes = Ground(network), list[Finding]()
    for group in plan.etcs_groups:
        if not is_own(group) or purpose_of(group).duty == CHOSEN:
            ground.avoid(group)
        elif is_typed(group, "km", _KEYS) and purpose_of(group).duty == positions.AT_SIGNAL:
            ground.avoid(group, purpose_of(group))
    for atc in atc_groups:
        ground.avoid(atc)
    survey = Survey(ground, choices)
    going = atc_removal.proposed_inside(survey.area, atc_groups)
    ground.release(going)
    needed = basis(plan, bool(survey.entries))
    signals = _signals(survey, notes)
    bare = [(s, at) for s, at in signals if not _has_fixed_group(network, s)]
    for signal in positions.at_signals(ground, bare, survey.gets_groups):
        message = msg("There is no room for a group at the signal point, or 4 to 7 m before it.")
        notes.append(warning(signal, "km", message).under("0630/7.13"))
    borders = Borders(ground, survey.area, needed.etcs, survey.entries)
    borders.equip()
    _along_tracks(survey, [inbound for inbound, _ in borders.exits])
    boards = [s for s, at in signals if survey.area.holds(at) and s.kind not in _NO_BOARDS]
    anchors = [site for _, site in survey.entries if site.earlier]
    wishes = [
        *_groups(ground, anchors, needed.etcs, elsewhere, notes),
        *protect(plan, boards, notes),
    ]
    if survey.waiting:
        message = msg(
            "ATC is in service, so the Eurobalise groups keep trains in ATC, and no signal point "
            "gets a danger point. To take E2/E3 into service, choose a border, or replace ATC."
        )
        notes.append(warning(plan, "", message).under("0630/7.6.2"))
    changes = reconcile(plan, "etcs", wishes)
    if not any(change.after and change.section == "etcs_groups" for change in changes):
        needed = needed if plan.etcs_groups else needed._replace(changes=[], notes=[])
    ids = tuple(change.id for change in needed.changes)
    changes = [
        replace(each, needs=(*each.needs, *ids)) if isinstance(each.after, EtcsGroup) else each
        for each in changes
    ]
    changes = [*needed.changes, *changes, *atc_removal.typed_signals(survey.area)]
    return Proposal("etcs", tuple(changes), (*needed.notes, *notes)), bool(going)


def _has_fixed_group(network: Network, signal: SignalPoint) -> bool:
    groups = (each.item for each in groups_at_board(network.layout, signal))
    return any(not is_own(each) or purpose_of(each).duty == CHOSEN for each in groups)


def _signals(survey: Survey, notes: list[Finding]) -> list[tuple[SignalPoint, Heading]]:
    found = []
    for signal in survey.network.layout.signal_points.values():
        place = survey.network.heading(signal)
        if place is None:
            message = msg("It has no place on a track, so it gets no group.")
            notes.append(warning(signal, "km", message).under("BV/km"))
        elif not survey.area.to_cut(place):
            message = msg("It stands at the border, so its kind and protection are left to you.")
            notes.append(info(signal, "km", message).under("0630/7.13"))
        elif survey.gets_groups(place):
            found.append((signal, place))
    return found


def _along_tracks(survey: Survey, exits: list[Heading]) -> None:
    """And the roles of all position groups."""
    ground, network = survey.ground, survey.network
    typed_exits = (network.heading(g) for g in survey.typed if has_role(g, "LTO_stm/e1"))
    earlier = [g for g in network.plan.etcs_groups if is_own(g) and purpose_of(g).duty == ALONG]
    parts = list(positions.runs(survey.area, survey.gets_groups))
    anchors = [site.earlier for _, site in survey.entries if site.earlier]
    bounds = [*exits, *filter(None, typed_exits)]
    positions.along_tracks(ground, parts, [*survey.typed, *anchors], earlier, bounds)
    sites = [site for site in ground.sites if not site.roles]
    for site in sites:
        waits = survey.waits(site.place)
        site.roles.append(Role(role="Extra" if waits else "Pos"))
        site.reasons["roles"] = _EXTRA if waits else _POS
    inside = (p for p in parts if not survey.waits(p.path.heading_at(p.path.length // 2)))
    give_kilometres(network, inside, sites, survey.typed)


def _groups(
    ground: Ground,
    anchors: list[EtcsGroupSite],
    etcs: Etcs,
    elsewhere: Elsewhere,
    notes: list[Finding],
) -> Iterator[Wish]:
    network, plan = ground.network, ground.network.plan
    known = {id(site.earlier) for site in (*ground.sites, *anchors)}
    wanted = {
        site.purpose: WishedPlace(
            site.place.track, site.place.direction, network.address(site.place)
        )
        for site in ground.sites
        if not site.earlier
    }
    found = earlier_ones((g for g in plan.etcs_groups if id(g) not in known), "etcs", wanted)
    tracks = {name: number for number, name in enumerate(network.edges)}
    sites = sorted(ground.sites, key=lambda site: (tracks[site.place.track], site.place.at))
    after = max((group.nid_bg for group in plan.etcs_groups), default=0) + 1
    plan = plan.model_copy(update={"etcs": etcs})
    lower = (n for n in free_nid_bgs(plan, 1, elsewhere) if n < after)
    free, numbers, new = chain(free_nid_bgs(plan, after, elsewhere), lower), {}, []
    for site in (*sites, *anchors):
        site.earlier = site.earlier or found.get(site.purpose)
        number = site.earlier.nid_bg if site.earlier else next(free, None)
        if number is None:
            raise Refusal(msg("No NID_BG up to {last} is left for the groups.", last=LAST_NID_BG))
        numbers[site] = number
        new += [] if site.earlier else [number]
    if new:
        message = msg(
            "New groups: {count}, from NID_BG {first}. The numbers are only free in the plan; "
            "Trafikverket allots the real ones.",
            count=len(new),
            first=new[0],
        )
        notes.append(info(plan, "", message).under("0630/7.1"))
    telling = network.index(g for g in plan.etcs_groups if g.roles and not is_own(g))
    for site in anchors:
        if site.earlier and is_own(site.earlier):
            yield Wish(site.earlier, site.purpose, site.why, (), earlier=site.earlier)
    for site in sites:
        roles, gap = list(site.roles), ground.gap(site.place)
        if border := site.border:
            name = border.earlier.label if border.earlier else str(numbers[border])
            roles[0] = roles[0].model_copy(update={"border": name})
        group = EtcsGroup(
            nid_bg=numbers[site],
            track=site.place.track,
            km=network.address(site.place),
            direction=site.place.direction,
            rbc=_rbc(telling, site.place) if len(plan.rbcs) > 1 else None,
            roles=tuple(roles),
        )
        group = group if group.gap == gap else group.model_copy(update={"spacing": metres(gap)})
        keys = () if site.purpose.duty == CHOSEN else _KEYS
        reasons = _REASONS | site.reasons | {"track": site.reasons["km"]}
        yield Wish(group, site.purpose, site.why, keys, reasons, site.earlier, (("track", "km"),))


def _rbc(typed: ObjectIndex[EtcsGroup], place: Heading) -> str | None:
    near = (each for way in BOTH for each in typed.first(place._replace(direction=way)))
    nearest = min(near, key=lambda each: each.distance, default=None)
    return rbc_beyond(nearest.item, opposite(nearest.direction)) if nearest else None
