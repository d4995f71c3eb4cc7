"""The ATC proposal: the groups get their places, then their words, names and equipment."""

from collections import Counter
from collections.abc import Iterator

from telegrams.derive.belonging import distant_signal_of, groups_at
from telegrams.derive.etcs.sides import sides_at
from telegrams.findings import Finding, Remark, Severity
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import Item
from telegrams.proposal.atc import boards, signals
from telegrams.proposal.atc.aspects import Aspects
from telegrams.proposal.atc.board_rows import crossing_rows, increase_rows, warning_rows
from telegrams.proposal.atc.equipment import OWN_KEYS, Equipment
from telegrams.proposal.atc.names import PROVISIONAL, Names, name_reason
from telegrams.proposal.atc.restrictions import Restrictions, place_increases
from telegrams.proposal.atc.rows import ProposedRow, SignalRows
from telegrams.proposal.atc.sites import DISTANT_KINDS, AtcGroupSite, Note, Sites
from telegrams.proposal.atc.tables import ProposedCodeTable, board_table, table_of
from telegrams.proposal.atc.ways_to_signals import Leads
from telegrams.proposal.atc.zones import Zones
from telegrams.proposal.wishes import Purpose, Wish, WishedPlace, Wishes, earlier_ones

RULE = "BV/proposal"
_TOGETHER = ("track", "km", "direction", "coder", "balises", "rows")
_KEYS = (*_TOGETHER, *OWN_KEYS)


def atc_wishes(plan: Plan) -> Wishes:
    sites = Sites(plan)
    signals.place_at_signals(sites)
    zones = Zones(sites)
    reductions = boards.place_boards(sites, zones)
    signals.place_distant_groups(sites)
    unannounced = signals.unannounced(sites)
    boards.place_warnings(sites, zones, reductions)
    boards.answer_stray_warnings(sites)
    notes: list[tuple[Item, Note]] = [*boards.place_crossing_warnings(sites), *_lacking(sites)]
    restrictions = Restrictions(sites, zones)
    place_increases(sites, restrictions)
    signals.place_links(sites)

    leads = Leads(sites)
    aspects = Aspects(sites, leads, restrictions, unannounced)
    rows = [SignalRows(sites, aspects, restrictions, careful) for careful in (False, True)]
    sites.all = [site for site in sites.all if not sites.in_ertms(site.heading)]
    names, purposes = Names(sites, leads), _purposes(sites)
    earlier = _earlier(plan, sites, purposes, names)
    equipment, groups = Equipment(Layout(plan)), []
    for site, (place, name) in names.unique(plan, earlier).items():
        old = earlier.get(site)
        bare = AtcGroup(
            type=old.type if old and not old.proposed else site.kind,
            place=place,
            name=name,
            track=site.heading.track,
            km=sites.network.address(site.heading),
            direction=site.heading.direction,
            belongs_to=site.item.label if site.item else None,
        )
        if sides_at(sites.network, bare) == {"inside"} and not sites.has_left_e2(site.heading):
            continue
        group, reasons = equipment.equipped(bare, _table(sites, site, leads, rows), old)
        reasons |= dict.fromkeys(("track", "km", "direction"), site.placed)
        reasons |= dict.fromkeys(("place", "name"), name_reason(site))
        keys = _KEYS if old and not old.proposed else (*_KEYS, "type", "name", "belongs_to")
        groups.append(Wish(group, purposes[site], site.why, keys, reasons, old, (_TOGETHER,)))
        notes += [(group, note) for note in dict.fromkeys(site.notes)]
    if any(each.item.label.split()[1] == PROVISIONAL for each in groups):
        message = msg(
            "Groups whose signals have no place are given the place “{place}”. Give the signals "
            "their places and propose again before any file is released.",
            place=PROVISIONAL,
        )
        notes.append((plan.settings, Note("", message)))
    return Wishes((*equipment.wishes, *groups), tuple(map(_finding, notes)), tuple(sites.obstacles))


def _table(
    sites: Sites, site: AtcGroupSite, leads: Leads, makers: list[SignalRows]
) -> ProposedCodeTable:
    def rows(signal_rows: SignalRows) -> list[ProposedRow]:
        if site.kind == "HS":
            return signal_rows.of_main(site)
        if site.kind in DISTANT_KINDS:
            return signal_rows.of_distant(site, leads.of(site))
        if site.kind == "OT":
            return warning_rows(sites, site, leads.of(site))
        if site.kind == "OTV":
            return crossing_rows(sites, site)
        return signal_rows.of_link(site) if site.kind == "LB" else increase_rows(site)

    if site.kind == "HT":
        return board_table(site)
    table = table_of(site, rows(makers[0]), sites.braking)
    return table_of(site, rows(makers[1]), sites.braking) if table.can_fail_short else table


def _purposes(sites: Sites) -> dict[AtcGroupSite, Purpose]:
    """Groups of one kind and cause are numbered, for each track and direction."""
    counts, found = Counter[Purpose](), {}
    for site in sites.all:
        duty = "distant" if site.kind in DISTANT_KINDS and site.item else site.kind
        if site.kind == "OTV":
            duty = f"{duty} {site.heading.direction}"
        counts[plain := Purpose(duty, site.of[:200])] += 1
        found[site] = plain._replace(duty=f"{duty} {counts[plain]}") if counts[plain] > 1 else plain
    return found


def _earlier(
    plan: Plan, sites: Sites, purposes: dict[AtcGroupSite, Purpose], names: Names
) -> dict[AtcGroupSite, AtcGroup]:
    """A group's place is in the names of its files, so one whose signal changes place is new.
    A signal's group goes to a signal of another name only where it lies already."""
    network = sites.network
    found = {site: site.pinned for site in sites.all if site.pinned}
    wanted: dict[Purpose, WishedPlace | None] = {
        purposes[site]: WishedPlace(
            site.heading.track, site.heading.direction, network.address(site.heading)
        )
        for site in sites.all
        if site not in found
    }
    free = [group for group in plan.atc_groups if id(group) not in sites.adopted]
    proposed = earlier_ones(free, "atc", wanted)
    astray = {
        tie.item.label: g for g in free if not g.proposed and (tie := distant_signal_of(network, g))
    }
    for site in sites.all:
        old, place = proposed.get(purposes[site]), names.plain[site].place
        if old and old.proposed and site.kind in ("HS", *DISTANT_KINDS):
            stays = old.km == network.address(site.heading)
            old = old if stays or old.proposed.of == purposes[site].of else None
        if old and (old.place == place or (site.kind != "HS" and old.place != PROVISIONAL)):
            found[site] = old
        elif site not in found and site.item:
            own = groups_at(network, site.item) if isinstance(site.item, SignalPoint) else []
            typed = next((g for g in own if not g.proposed), astray.get(site.item.label))
            if typed and id(typed) not in sites.adopted:
                found[site] = typed
    return found


def _lacking(sites: Sites) -> Iterator[tuple[Item, Note]]:
    """What the layout does not say, and what the proposal then does."""
    network, plan = sites.network, sites.network.plan
    for name in network.edges:
        track = network.layout.tracks[name]
        if not track.speeds:
            yield (
                track,
                Note(
                    "speeds", msg("The track has no line speeds, so it gets no boards or warnings.")
                ),
            )
        if not track.gradients:
            yield (
                track,
                Note("gradients", msg("The track has no gradients, and is taken to be level.")),
            )
        if any(each.category for each in track.speed_sections):
            message = msg(
                "The codes for train categories are unverified, so the boards give all trains the "
                "speed of the slowest category."
            )
            yield track, Note("speed_sections", message)
    for points in plan.points:
        if points.speed is None:
            message = msg("The points have no speed, so that of their branch track is taken.")
            yield points, Note("speed", message)
    for signal in plan.signal_points:
        if network.heading(signal) is None:
            yield (
                signal,
                Note("km", msg("The signal has no place on a track, so it gets no group.")),
            )
        elif signal.kind == "board":
            yield (
                signal,
                Note("kind", msg("A signal point board gets no ATC group."), Severity.INFO),
            )


def _finding(noted: tuple[Item, Note]) -> Finding:
    item, note = noted
    return Remark(note.severity, item, note.field, note.message).under(RULE)
