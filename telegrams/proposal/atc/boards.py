"""Places the speed boards, their warnings, and the warnings of level crossings."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import chain

from telegrams.atc.reading import MessageKind, read
from telegrams.derive.belonging import TOGETHER, coded_reach, crossing_of
from telegrams.derive.signal_ways import Itinerary
from telegrams.messages import Message, msg
from telegrams.network.graph import Heading, Port
from telegrams.network.objects import Passing
from telegrams.network.path import Path
from telegrams.network.walking import ways, ways_to
from telegrams.plan.atc import AtcGroup
from telegrams.plan.topology import LevelCrossing
from telegrams.proposal.atc.approaches import Search, approaches, farthest_with_room, has_room
from telegrams.proposal.atc.sites import (
    METRE,
    AtcGroupSite,
    Note,
    Sites,
    faces,
    steps,
    turns_off,
    whole,
)
from telegrams.proposal.atc.zones import LOWEST_MAIN, SpeedChange, Zones

_SHIFT = 300 * METRE
_EARLIER = 1500 * METRE
"""How much earlier than it needs to, a warning of the designer's may lie."""
_TWIN = 60 * METRE


def place_boards(sites: Sites, zones: Zones) -> list[AtcGroupSite]:
    """Returns those that trains must be warned of."""
    changes = {(each.place.location, each.place.direction): each for each in zones.changes()}
    binding = []
    for change in sorted(changes.values(), key=lambda each: not each.binding):
        key = change.place.location, change.place.turned().direction
        if (change.place.location, change.place.direction) not in changes:
            continue
        other = changes.get(key) if change.binding else None
        two_way = other and other.before < other.speed and other.place.left
        site = _board(sites, change, other if two_way else None)
        if site.opposite:
            del changes[key]
        if change.binding:
            binding.append(site)
    return binding


def _board(sites: Sites, change: SpeedChange, other: SpeedChange | None) -> AtcGroupSite:
    place, speed = change.place, change.speed
    km = str(sites.network.address(place))
    why = msg(
        "The board speed changes from {before} to {speed} km/h at {km}.",
        before=change.before,
        speed=speed,
        km=km,
    )
    if change.before == speed:
        why = msg("Trains from a slower track may run {speed} km/h from {km}.", speed=speed, km=km)
    at_change = msg("The A balise lies at the change of speed.")
    site = AtcGroupSite("HT", place, sites.text(place), why, at_change, speed=speed)
    site.opposite = other.speed if other else None
    later: Iterable[Heading]
    later = steps(place, 0 if place.edge.low < place.at < place.edge.high else 10 * METRE, _SHIFT)
    before, beyond = (_SHIFT, 0) if change.binding else (0, _SHIFT)
    if near := sites.pinned_near(
        place, before, beyond, lambda group: _is(group, MessageKind.BOARD)
    ):
        site.pinned = near.item
        if not read(near.item.sent()).opposite or not other:
            site.opposite = None
        return sites.add(site)
    if (twin := _two_way_twin(sites, place, speed)) is not None:
        return twin
    earlier = chain([place], steps(place, -METRE, -_SHIFT)) if change.binding else iter(())
    read_there = (p for p in earlier if sites.in_ertms(place) or not sites.in_ertms(p))
    found = sites.first_free("HT", read_there)
    if not (found or change.binding):  # beyond points that are slower than the board
        later = list(later)
        found = sites.first_free("HT", (p for p in later if (sites.speed_at(p) or 0) >= speed))
    if found is None:
        found = sites.first_free("HT", later) or place
        site.late = sites.network.offset(place, found) or 0
        if site.late:  # the other way, it would raise the speed too early
            site.opposite = None
    if found != place:
        site.heading = found
        site.placed = msg("It lies beside the change of speed, at the nearest free place.")
    return sites.add(site)


def _two_way_twin(sites: Sites, place: Heading, speed: Decimal) -> AtcGroupSite | None:
    """A board of the designer's that faces the other way, and gives this speed by its B balise."""

    def serves(group: AtcGroup) -> bool:
        board = read(group.sent()).opposite
        return bool(board and board.speed and board.speed.kmh == speed)

    near = sites.pinned_near(place.turned(), TOGETHER, TOGETHER, serves)
    if near is None or not (own := read(near.item.sent()).board) or not own.speed:
        return None
    why = msg("A board of the designer's gives the speed for both directions.")
    site = AtcGroupSite(
        "HT", place.turned(), sites.text(place.turned()), why, why, pinned=near.item
    )
    site.speed, site.opposite = Decimal(own.speed.kmh or 0), speed
    return sites.add(site)


def _is(group: AtcGroup, kind: MessageKind) -> bool:
    return any(read({"A": words}).kind is kind for words in group.ordinary("A"))


def place_warnings(sites: Sites, zones: Zones, boards: list[AtcGroupSite]) -> None:
    placing = sites.placing
    for board in boards:
        speed, place = board.speed, board.heading
        assert speed is not None
        signalled = Port(place.edge, place.direction) not in zones.unsignalled
        by_main = signalled and speed >= LOWEST_MAIN
        board.slow_route = signalled and _is_on_branch(place) and not by_main
        search = Search(
            "OT",
            speed,
            placing.board_seconds,
            fastest=LOWEST_MAIN if board.slow_route else None,
            passes=(lambda passage: not turns_off(passage)) if by_main else None,
        )
        why = msg("Trains must brake for the board of {speed} km/h ahead.", speed=speed)
        first, board.warned = _warn(sites, board, place, search, why, _warning_of(sites, board))
        fastest = max((sites.speed_at(each.heading) or speed for each in first), default=speed)
        if not board.slow_route and fastest - speed >= placing.second_warning_drop:
            why = msg("A reduction by {drop} km/h is warned of twice.", drop=fastest - speed)
            for each in first:
                _warn_again(sites, each, why, _warning_of(sites, board))


def answer_stray_warnings(sites: Sites) -> None:
    """A train that turns off after a warning takes the next board for the one it was warned of.
    Where that one is lower, a board of the warned speed goes before it."""
    for warning in sites.of_kind("OT"):
        aim, speed = min(path.length for path in warning.leads), warning.speed
        reach = aim + aim * sites.placing.linking_percent // 100
        for way in ways(warning.heading, reach + sites.placing.linking_margin * METRE):
            if any(Itinerary(way).agrees(Itinerary(lead)) for lead in warning.leads):
                continue
            met = [e for e in sites.index.on(way) if board_speed(e.item, e.direction)]
            board = next((each for each in met if each.distance >= aim - TOGETHER), None)
            given = board and board_speed(board.item, board.direction)
            if not (board and given and speed and given < speed):
                continue
            passed = [board_speed(e.item, e.direction) for e in met if e.distance < board.distance]
            if passed and (passed[-1] or 0) < speed:  # the new board would raise the speed
                continue
            room = range(board.distance - 3 * TOGETHER, aim - TOGETHER, -METRE)
            if place := sites.first_free("HT", map(way.heading_at, room)):
                why = msg(
                    "The speed is lowered to {speed} km/h here, since trains on this way have "
                    "passed a warning of that speed.",
                    speed=speed,
                )
                site = AtcGroupSite("HT", place, sites.text(place), why, why, speed=speed)
                sites.add(site).notes.append(Note("km", why))


def _is_on_branch(place: Heading) -> bool:
    """Whether trains come onto its edge by turning off at points that they face."""
    arrivals = (each.reverse for each in place.edge.exits[place.turned().direction])
    return any(turns_off(each) for each in arrivals)


def _warning_of(sites: Sites, board: AtcGroupSite) -> Callable[[AtcGroup], bool]:
    def fits(group: AtcGroup) -> bool:
        if group.proposed and group.proposed.made:
            return group.kind == "OT" and group.proposed.of == board.of
        if not _is(group, MessageKind.WARNING) or not (start := sites.network.heading(group)):
            return False
        lengths = (way.length for way in _ways(start, board.heading))
        return any(abs(length - (coded_reach(group) or 0)) <= _SHIFT for length in lengths)

    return fits


def _ways(start: Heading, target: Heading) -> list[Path]:
    return [way for way in ways_to(start, target.edge, target.at) if way.end == target]


def _warn(
    sites: Sites,
    owner: AtcGroupSite,
    target: Heading,
    search: Search,
    why: Message,
    fits: Callable[[AtcGroup], bool],
) -> tuple[list[AtcGroupSite], bool]:
    """The warnings for a target, and whether they and the routes cover every way."""
    placed, complete = list[AtcGroupSite](), True
    for found in approaches(sites, target, search):
        path: Path | None = found.path
        reason = search.reason(found)
        if found.outcome == "fork":
            owner.unwarned_on.add(found.path.start.edge)
            complete &= not any(faces(each, "HS") for each in sites.index.on(found.path))
            continue
        if found.outcome == "outside":
            path = farthest_with_room(sites, found.path, search)
            reason = msg("It lies as early as the layout allows. The trains have room to brake.")
        if path is None:
            _without_room(sites, owner, found.path, search)
            continue
        if any(each.item in placed for each in sites.index.near(path.start, _TWIN, 0)):
            continue
        site = AtcGroupSite(
            search.kind, path.start, owner.of, why, reason, owner.item, speed=owner.speed
        )
        near = sites.pinned_near(path.start, _EARLIER, path.length, fits)
        if near and (near.distance <= 0 or has_room(sites, path.part(near.distance), search.speed)):
            site.pinned = near.item
        sites.add(site)
        site.leads = _ways(site.heading, target) or [path]
        placed.append(site)
    return placed, complete


def _warn_again(
    sites: Sites, first: AtcGroupSite, why: Message, fits: Callable[[AtcGroup], bool]
) -> None:
    gap = sites.placing.second_warning_distance * METRE
    placed = msg("It lies about {gap} m before the other warning.", gap=whole(gap))
    if near := sites.pinned_near(first.heading, _EARLIER, first.leads[0].length, fits):
        site = replace(first, why=why, pinned=near.item, notes=[])
    elif place := sites.first_free("OT", steps(first.heading, -gap, -gap - _TWIN)):
        site = replace(first, heading=place, why=why, placed=placed, pinned=None, notes=[])
    else:
        return
    start = sites.network.heading(site.pinned) if site.pinned else None
    site.leads = _ways(start or site.heading, first.leads[0].end)
    if site.leads and (site.pinned or has_room(sites, site.leads[0], site.speed or Decimal(0))):
        sites.add(site)


def _without_room(sites: Sites, owner: AtcGroupSite, path: Path, search: Search) -> None:
    """The warning lies outside the layout. That is trusted only for a board near its end."""
    room, line = path.length, sites.speed_at(path.start)
    message = msg(
        "The layout ends {room} m before it, too near for a warning. That belongs to the "
        "neighbouring facility.",
        room=whole(room),
    )
    if line is None or (sites.network.profiles.top_speed(path) or line) <= search.speed:
        return
    if sites.has_left_e2(path.start):
        message = msg(
            "Trains leave E2/E3 {room} m before it, too near for a warning. The RBC must have "
            "brought them down to its speed.",
            room=whole(room),
        )
        if owner.late:
            message = msg(
                "Trains that leave E2/E3 on track {track} at {km} cannot be warned of {speed} km/h "
                "{room} m further on, and there is no free place for a board there. Choose another "
                "place for the border.",
                track=path.start.track,
                km=str(sites.network.address(path.start)),
                speed=search.speed,
                room=whole(room - owner.late),
            )
            sites.obstacles.append(message)
    owner.notes.append(Note("", message))
    trusted = sites.braking.shortest_stop(line)
    if owner.kind == "HT" and room > trusted:
        early = map(path.heading_at, range(trusted - METRE, 0, -METRE))
        if place := sites.first_free("HT", early):
            why = msg(
                "The speed is lowered to {speed} km/h early: the layout leaves no room to warn "
                "every train of the board after this one.",
                speed=search.speed,
            )
            site = AtcGroupSite(
                "HT", place, sites.text(place), why, why, speed=owner.speed, warned=True
            )
            sites.add(site).notes.append(Note("km", why))


def place_crossing_warnings(sites: Sites) -> list[tuple[LevelCrossing, Note]]:
    network, placing = sites.network, sites.placing
    search = Search("OTV", Decimal(0), placing.board_seconds, short=placing.crossing_margin * METRE)
    notes = []
    for crossing in network.plan.level_crossings:

        def fits(group: AtcGroup, crossing: LevelCrossing = crossing) -> bool:
            return bool((tie := crossing_of(network, group)) and tie.item is crossing)

        why = msg(
            "Trains must be able to stop before the level crossing {name}.", name=crossing.label
        )
        rising = network.heading(crossing)
        for place in (rising, rising.turned()) if rising else ():
            owner = AtcGroupSite("OTV", place, crossing.label, why, why, crossing)
            _warn(sites, owner, place, search, why, fits)
            notes += [(crossing, note) for note in owner.notes]
    return notes


def board_speed(site: AtcGroupSite, direction: str) -> Decimal | None:
    """What a board tells a train that runs this way on its track."""
    if site.kind != "HT":
        return None
    return site.speed if site.heading.direction == direction else site.opposite


def is_warned(passing: Passing[AtcGroupSite], path: Path) -> bool:
    board = passing.item
    missed = any(each.edge in board.unwarned_on for each in path.stretches)
    return board.warned and not missed and faces(passing, "HT")
