"""Places the groups of main signals, of distant signals, and those that link them."""

from decimal import Decimal

from telegrams.atc.tables import DISTANCES
from telegrams.derive.belonging import TOGETHER, distant_signal_of, groups_at
from telegrams.findings import Severity
from telegrams.messages import Message, msg
from telegrams.network.graph import Heading, Passage
from telegrams.network.path import Path
from telegrams.network.walking import straight_on
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import metres, millimetres
from telegrams.plan.signals import DistantSignal, SignalPoint
from telegrams.proposal.atc.approaches import Search, approaches, farthest_with_room, has_room
from telegrams.proposal.atc.sites import (
    DISTANT_KINDS,
    LONGEST_CODE,
    METRE,
    SIGNAL_KINDS,
    AtcGroupSite,
    Note,
    Sites,
    faces,
    steps,
    whole,
)

STOP = Decimal(0)
_STATION = 3000 * METRE
_THROAT = 1000 * METRE
_LINK_STEP = 10_000 * METRE
_WORTH_A_GROUP = 200 * METRE
_AT_SIGNAL = msg("The A balise lies at the signal.")


def place_at_signals(sites: Sites) -> None:
    """At the layout's signals, and where the designer has laid distant and linking groups."""
    network = sites.network
    why = msg("Every main signal has a group.")
    for signal in network.plan.signal_points:
        if signal.kind != "board":
            _at_signal(sites, "HS", signal, why, groups_at(network, signal))
    typed: dict[str, list[AtcGroup]] = {}
    for group in network.plan.atc_groups:
        if tie := distant_signal_of(network, group):
            typed.setdefault(tie.item.label, []).append(group)
    why = msg("Every distant signal and repeater has a group.")
    for distant in network.plan.distant_signals:
        kind = "FS" if distant.kind == "distant" else "RFsi"
        _at_signal(sites, kind, distant, why, typed.get(distant.label, []))
    bound = {id(group) for groups in typed.values() for group in groups}
    why = msg("The group lies on the way to a main signal.")
    for group in network.plan.atc_groups:
        place = network.heading(group)
        free = group.kind in ("LB", *DISTANT_KINDS) and id(group) not in bound
        if free and place and sites.index.first(place, lambda each: faces(each, "HS")):
            sites.add(AtcGroupSite(group.kind, place, sites.text(place), why, why, pinned=group))


def _at_signal(
    sites: Sites, kind: str, signal: SignalPoint | DistantSignal, why: Message, own: list[AtcGroup]
) -> None:
    if (mast := sites.network.heading(signal)) is None or sites.in_ertms(mast):
        return
    site = AtcGroupSite(kind, mast, signal.label, why, _AT_SIGNAL, signal)
    if near := sites.pinned_near(mast, TOGETHER, 5 * METRE, lambda group: group in own):
        site.pinned, site.offset = near.item, -near.distance
        sites.add(site)
    elif not _fit(sites, site, mast) and not _fit_beside_another(sites, site, mast):
        site.heading = sites.first_free(kind, steps(mast, 0, -TOGETHER)) or mast
        site.offset = sites.network.offset(site.heading, mast) or 0
        site.notes.append(Note("km", msg("There is no free place for the group at its signal.")))
        sites.add(site)


def _fit(sites: Sites, site: AtcGroupSite, mast: Heading, least: int = 0) -> bool:
    for place in [mast] * (not least) + [*steps(mast, -max(least, METRE), -TOGETHER)]:
        if sites.is_free(place, site.kind):
            site.heading, site.offset = place, sites.network.offset(place, mast) or 0
            moved = msg(
                "It lies {gap} m before the signal, clear of other groups.", gap=whole(site.offset)
            )
            site.placed = moved if site.offset else _AT_SIGNAL
            sites.add(site)
            return True
    return False


def _fit_beside_another(sites: Sites, site: AtcGroupSite, mast: Heading) -> bool:
    """Signals that stand back to back share the room."""
    for _, other, _ in sites.index.near(mast, 2 * TOGETHER, TOGETHER):
        its_mast = sites.network.heading(other.item) if other.item else None
        if its_mast and not other.pinned:
            before = other.heading, other.offset, other.placed
            for least in (13 * METRE, TOGETHER):
                sites.remove(other)
                if not _fit(sites, other, its_mast, least):
                    sites.add(other)
                elif _fit(sites, site, mast):
                    return True
            sites.remove(other)
            other.heading, other.offset, other.placed = before
            sites.add(other)
    return False


def place_distant_groups(sites: Sites) -> None:
    """Where the layout has no distant signal, or one too near for the speed."""
    placing = sites.placing

    def far_from_main(passage: Passage) -> bool:
        return not _behind(sites, passage.source.outwards.turned(), _STATION, "HS")

    for kind, fastest in (("FS", Decimal(placing.distant_speed)), ("FFsi", None)):
        search = Search(
            kind,
            STOP,
            placing.signal_seconds,
            least=placing.distant_distance * METRE,
            fastest=fastest,
            ends_at_main=True,
            passes=far_from_main,
        )
        for main in sites.of_kind("HS"):
            _announce(sites, main, search)


def _announce(sites: Sites, main: AtcGroupSite, search: Search) -> None:
    for found in approaches(sites, main.heading, search):
        path: Path | None = found.path
        placed = search.reason(found)
        if found.outcome == "outside":
            path = farthest_with_room(sites, found.path, search)
            placed = msg("It lies as early as the layout allows. The trains have room to brake.")
        elif found.outcome != "room":
            continue
        if path is None or _is_served(sites, path, search):
            continue
        if _goes_on_mast(sites, path.start, found.speed):
            continue
        on_way = any(faces(each, "FS") for each in sites.index.on(path))
        kind = "FFsi" if on_way else "FS"
        why = (
            msg("Trains are too fast to stop from the distant signal of {signal}.", signal=main.of)
            if on_way
            else msg(
                "Braking for {signal} needs a distant signal; the layout has none.", signal=main.of
            )
        )
        sites.add(AtcGroupSite(kind, path.start, main.of, why, placed))


def _goes_on_mast(sites: Sites, place: Heading, speed: Decimal) -> bool:
    """On that of the main signal before it: if that is near, or its points are (TRV:03755)."""
    running = int(speed * sites.placing.signal_seconds * METRE / Decimal("3.6"))
    among_points = straight_on(place.turned(), _THROAT).settings
    return bool(_behind(sites, place, max(running, _THROAT if among_points else 0), "HS"))


def _is_served(sites: Sites, path: Path, search: Search) -> bool:
    """By a distant group on the way or further back. One behind a main signal is another's."""
    earlier = _behind(sites, path.start, _STATION, "HS", "FS", "FFsi")
    if earlier and earlier.kind != "HS":
        return True
    for each in sites.index.on(path):
        if faces(each, "FS", "FFsi"):
            near = each.distance < _WORTH_A_GROUP and has_room(
                sites, path.part(each.distance), STOP
            )
            return search.fastest is not None or near
    return False


def _behind(sites: Sites, place: Heading, reach: int, *kinds: str) -> AtcGroupSite | None:
    """The last group of these kinds that a train has faced which comes straight on."""
    met = sites.index.on(straight_on(place.turned(), reach))
    return next((e.item for e in met if e.item.kind in kinds and not faces(e, *kinds)), None)


def unannounced(sites: Sites) -> set[AtcGroupSite]:
    """The main signals whose first warning lies outside the layout, on some way. A distant group
    that leaves too little room there can only repeat that warning."""
    found = set()
    for start in (each for each, _ in sites.entries() if not sites.is_at_main(each)):
        for path, main in sites.to_next(start, "HS"):
            distants = [each for each in sites.index.on(path) if faces(each, "FS", "FFsi")]
            if main is None or any(has_room(sites, path.part(e.distance), STOP) for e in distants):
                continue
            for each in distants:
                each.item.kind = "RFsi"
            if main not in found and sites.speed_at(start):
                found.add(main)
                message = msg(
                    "The layout ends {room} m before the signal, too near for its distant signal. "
                    "That belongs to the neighbouring facility.",
                    room=whole(path.length),
                )
                main.notes.append(Note("", message, Severity.INFO))
    return found


def place_links(sites: Sites) -> None:
    placing = sites.placing
    why = msg("Without it, a missing distant group would be noticed too late.")
    for start in sites.of_kind("HS"):
        for path, distant in sites.to_next(start.heading, *SIGNAL_KINDS):
            if distant and distant.kind in ("FS", "FFsi") and placing.linking_percent:
                mains = [way.length for way, _ in sites.to_next(distant.heading, "HS")]
                slack = min(mains) // 2 - placing.linking_margin * METRE
                longest = min(slack * 100 // placing.linking_percent, _LINK_STEP)
                if _WORTH_A_GROUP < longest < path.length - _WORTH_A_GROUP:
                    _link(sites, start, path, path.length - longest, why)
    waiting = sites.of_kind(*SIGNAL_KINDS)[::-1]
    while waiting:
        start = waiting.pop()
        ahead = sites.to_next(start.heading, *SIGNAL_KINDS)
        reach, why = LONGEST_CODE, msg("The next signal group lies beyond the distance announced.")
        if start.kind == "LB":
            reach = min(reach, min(path.length for path, _ in ahead) + 100 * METRE)
        for path, end in ahead:
            distance = min(reach - 70 * METRE, _LINK_STEP)
            if end and path.length > reach and (link := _link(sites, start, path, distance, why)):
                waiting += [link, start]
                break


def _link(
    sites: Sites, start: AtcGroupSite, path: Path, distance: int, why: Message
) -> AtcGroupSite | None:
    """So far along the path, or a little farther, where what is left of it has a code."""
    left = path.length - distance
    entry = DISTANCES.at_most(metres(left)) if start.kind == "HS" and left <= LONGEST_CODE else None
    distance = path.length - millimetres(entry.value) if entry else distance
    if any(faces(each, "LB") and each.distance for each in sites.index.on(path.part(0, distance))):
        return None
    ahead = range(distance, min(distance + 100 * METRE, path.length), METRE)
    if (place := sites.first_free("LB", map(path.heading_at, ahead))) is None:
        return None
    placed = msg("The linking tolerance of the settings, and the longest distance code, decide.")
    return sites.add(AtcGroupSite("LB", place, start.of, why, placed))
