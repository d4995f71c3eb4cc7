"""An ATC group lies where its signal, board or level crossing is, and faces the same way."""

from collections import defaultdict
from collections.abc import Iterator

from telegrams.atc.reading import MessageKind, kind_of, read
from telegrams.derive.belonging import (
    SEARCH_BEYOND,
    TOGETHER,
    Tie,
    announced_signal,
    coded_reach,
    crossing_of,
    distant_signal_of,
    groups_at,
    is_main_signal,
    main_groups,
    signal_of,
    speed_change_of,
    stated_km,
)
from telegrams.derive.design import Design, per_design
from telegrams.derive.error_telegrams import ErrorTableRow, duty
from telegrams.derive.signal_ways import ways_from
from telegrams.findings import Remark, Severity, error, warning
from telegrams.messages import Message, msg
from telegrams.network.meetings import has_points
from telegrams.network.network import Network
from telegrams.network.objects import Passing
from telegrams.network.typed_routes import drivable
from telegrams.network.walking import TooManyWays, straight_on
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import metres
from telegrams.plan.serials import place_key
from telegrams.plan.signals import SignalPoint
from telegrams.plan.track import Located
from telegrams.proof.starts import drawn_tracks
from telegrams.rules.registry import rule

# Millimetres
_AT_THE_MAST = 5_000
"""A group of three balises that lies evenly about its signal has A this close to it."""
_ROUNDING = 100_000
"""The longest step of the distance table."""
_LONGEST_APPROACH = 4_000_000
"""How far from a level crossing its group on the other side is looked for."""
_BETWEEN_TARGETS = 600_000
"""Each side may aim short of the road, at a signal that stands before it."""


@per_design
def _by_duty(design: Design) -> dict[ErrorTableRow, list[AtcGroup]]:
    found = defaultdict(list)
    for group in design.plan.atc_groups:
        if design.network.heading(group):
            found[duty(group, "A")].append(group)
    return found


def _groups(design: Design, wanted: ErrorTableRow) -> list[AtcGroup]:
    return _by_duty(design).get(wanted, [])


def _astray(group: AtcGroup, item: Located) -> tuple[str, Message]:
    """The field at fault, where no train passes both the group and the item."""
    if group.track == item.track:
        return "direction", msg(
            "It belongs to {item}, but faces the other way, so trains towards that do not read it.",
            item=item.label,
        )
    return "track", msg(
        "It belongs to {item} on track {track}, but no train that reads the group passes that.",
        item=item.label,
        track=item.track,
    )


def _apart(tie: Tie[Located], distance: int) -> Message:
    item, gap = tie.item.label, metres(abs(distance))
    if distance <= 0:
        return msg("It belongs to {item}, but lies {metres} m beyond it.", item=item, metres=gap)
    return msg("It belongs to {item}, but lies {metres} m before it.", item=item, metres=gap)


def _together(tie: Tie[Located] | None) -> bool:
    return tie is not None and tie.distance is not None and abs(tie.distance) <= TOGETHER


@rule("BV/belonging", msg("What a group is said to belong to exists, and is of its kind"))
def stated_owner(design: Design) -> Iterator[Remark]:
    stated = [group for group in design.plan.atc_groups if group.belongs_to]
    signals = design.layout.signal_points.keys()
    distants = {each.label for each in design.plan.distant_signals}
    crossings = {each.label for each in design.plan.level_crossings}
    for group in stated:
        name, found = group.belongs_to or "", duty(group, "A")
        if found is ErrorTableRow.MAIN:
            fits, wanted = name in signals, msg("a signal point")
        elif found is ErrorTableRow.DISTANT:
            fits = name in signals or name in distants
            wanted = msg("a distant signal or a signal point")
        elif found is ErrorTableRow.LEVEL_CROSSING:
            fits, wanted = name in crossings, msg("a level crossing")
        elif {kind_of(a) for a in group.ordinary("A")} & {MessageKind.BOARD, MessageKind.WARNING}:
            fits, wanted = stated_km(group) is not None, msg("the km of a change of speed")
        else:
            yield warning(group, "belongs_to", msg("For a group of this kind, this is not used."))
            continue
        if not fits:
            message = msg("“{name}” is not {wanted} in the plan.", name=name, wanted=wanted)
            yield error(group, "belongs_to", message)


@rule("BV/belonging:signal", msg("A main signal's group lies at its signal"))
def at_its_signal(design: Design) -> Iterator[Remark]:
    """A further group before a signal that has its own is a warning."""
    network = design.network
    for group in _groups(design, ErrorTableRow.MAIN):
        if (tie := signal_of(network, group)) is None:
            continue
        if tie.distance is None:
            yield error(group, *_astray(group, tie.item))
        elif not -_AT_THE_MAST <= tie.distance <= TOGETHER:
            served = any(_together(signal_of(network, g)) for g in groups_at(network, tie.item))
            yield (warning if served else error)(group, "km", _apart(tie, tie.distance))


@rule("BV/belonging:distant", msg("A distant group lies at its signal, and before its main signal"))
def before_its_main(design: Design) -> Iterator[Remark]:
    network = design.network
    for group in _groups(design, ErrorTableRow.DISTANT):
        if (own := distant_signal_of(network, group)) and own.distance is None:
            yield error(group, *_astray(group, own.item))
            continue
        if own and own.distance and not _together(own):
            yield error(group, "km", _apart(own, own.distance))
        if (main := announced_signal(network, group)) is None:
            continue
        if main.distance is None or main.distance <= 0:
            field, message = _astray(group, main.item)
            if main.distance is not None:
                field, message = "km", _apart(main, main.distance)
            yield Remark(_weight(network, group, main), group, field, message)
        elif main.basis == "stated" and group.kind != "FFsi":
            first = main_groups(network).first(network.heading(group), _faces)
            if first and all(each.distance < main.distance - TOGETHER for each in first):
                message = msg(
                    "It belongs to {item}, but trains take its message to be for {other}, which "
                    "comes first.",
                    item=main.item.label,
                    other=first[0].item.label,
                )
                yield error(group, "belongs_to", message)


def _faces(each: Passing[AtcGroup]) -> bool:
    return each.item.direction == each.direction


def _weight(network: Network, group: AtcGroup, main: Tie[Located]) -> Severity:
    """Only a warning if just the name is wrong, or the plan does not say how the tracks meet."""
    if main.basis == "stated":
        return Severity.ERROR
    ahead, coded = main_groups(network).first(network.heading(group), _faces), coded_reach(group)
    if coded and any(-TOGETHER <= each.distance - coded <= _ROUNDING for each in ahead):
        return Severity.WARNING
    unknown = not ahead and group.track != main.item.track and not has_points(network.plan)
    return Severity.WARNING if unknown and main.distance is None else Severity.ERROR


@rule("BV/belonging:missing", msg("A signal among ATC signals has a group"))
def signals_have_groups(design: Design) -> Iterator[Remark]:
    """An error where ATC leads trains to the signal. A plan with ERTMS has signals without ATC."""
    plan, network = design.plan, design.network
    if not plan.atc_groups:
        return
    alone = [s for s in plan.signal_points if s.kind != "board" and not groups_at(network, s)]
    ties = (announced_signal(network, g) for g in _groups(design, ErrorTableRow.DISTANT) if alone)
    announced = {tie.item.label for tie in ties if tie}
    places = {place_key(group.place) for group in _groups(design, ErrorTableRow.MAIN)}
    among = {s.label for s in alone if s.kind != "dwarf" and place_key(s.place) in places}
    passed = _passed_under_atc(design, alone, among) if alone and not plan.etcs_groups else set()
    message = msg("It has no ATC group, so nothing stops a train that passes it at stop.")
    for signal in alone:
        if signal.label in announced or signal.label in passed:
            yield error(signal, "", message)
        elif signal.label in among:
            yield warning(signal, "", message)
    if plan.distant_signals:
        owners = (distant_signal_of(network, g) for g in _groups(design, ErrorTableRow.DISTANT))
        served = {tie.item.label for tie in owners if tie}
        for distant in plan.distant_signals:
            if distant.label not in served and place_key(distant.place) in places:
                yield warning(distant, "", msg("It has no ATC group."))


def _passed_under_atc(design: Design, alone: list[SignalPoint], among: set[str]) -> set[str]:
    """Two things must show it: the place, a main group that leads there, or one that follows on."""
    network, led_to = design.network, _led_to(design)
    signals = [each for each in alone if each.kind != "dwarf"]
    index, paths = network.index(signals), (drivable(network, r) for r in design.plan.routes)
    met = (each for path in paths if path for each in index.on(path))
    routed = {each.item.label for each in met if each.item.direction == each.direction}
    routed |= {each.label for each in signals if each.track in drawn_tracks(network)}
    followed = {
        each.label
        for each in signals
        if (each.label in led_to or (each.label in among and each.label in routed))
        and main_groups(network).first(network.heading(each), _faces, branching=False)
    }
    return followed | (led_to & among)


def _led_to(design: Design) -> set[str]:
    found: list[SignalPoint | None] = []
    for group in filter(is_main_signal, design.plan.atc_groups):
        try:
            found += [way.signal for way in ways_from(design.network, group) if way.certain]
        except TooManyWays:
            continue
    return {signal.label for signal in found if signal}


@rule("BV/belonging:crossing", msg("A level crossing's group lies before the crossing"))
def before_its_crossing(design: Design) -> Iterator[Remark]:
    for group in (
        _groups(design, ErrorTableRow.LEVEL_CROSSING) if design.plan.level_crossings else ()
    ):
        tie = crossing_of(design.network, group)
        if tie is None and not group.belongs_to:
            message = msg("No level crossing of the plan lies ahead. Which one does it warn of?")
            yield warning(group, "belongs_to", message)
        elif tie and tie.distance is None:
            yield error(group, *_astray(group, tie.item))
        elif tie and tie.distance is not None and tie.distance <= 0:
            yield error(group, "direction", _apart(tie, tie.distance))


@rule("BV/belonging:sides", msg("The two sides of a level crossing agree on where it lies"))
def both_sides_agree(design: Design) -> Iterator[Remark]:
    """Where the plan places no crossings, the group on the other side is the witness."""
    network, groups = design.network, _groups(design, ErrorTableRow.LEVEL_CROSSING)
    index = network.index(groups)
    for group in () if design.plan.level_crossings else groups:
        if (own := coded_reach(group)) is None:
            continue
        start = network.heading(group)
        gaps = [
            (each.distance - own - coded, each.item)
            for each in index.ahead(start, reach=own + _LONGEST_APPROACH)
            if not _faces(each) and (coded := coded_reach(each.item)) is not None
        ]
        if any(-_AT_THE_MAST <= gap <= _BETWEEN_TARGETS for gap, _ in gaps):
            continue
        if crossed := [each for each in gaps if each[0] < 0]:
            gap, other = max(crossed, key=lambda each: each[0])
            message = msg(
                "Its distance ends {metres} m past where that of {other} ends, from the other "
                "side. If they warn of one crossing, one of them is too long.",
                metres=metres(-gap),
                other=other.label,
            )
            yield warning(group, "km", message)


@rule("BV/belonging:board", msg("A board lies at its change of speed, and a warning before it"))
def at_its_change(design: Design) -> Iterator[Remark]:
    network = design.network
    for group in _groups(design, ErrorTableRow.OTHER):
        kinds, km = {kind_of(a) for a in group.ordinary("A")}, stated_km(group)
        if km and kinds & {MessageKind.BOARD, MessageKind.WARNING}:
            change = speed_change_of(network, group)
            if change is None and MessageKind.BOARD in kinds:
                message = msg("Near the group, the speed does not change at {km}.", km=str(km))
                yield error(group, "belongs_to", message)
            elif change is None:
                message = msg("Ahead of the group, the speed is not lowered at {km}.", km=str(km))
                yield error(group, "belongs_to", message)
            elif MessageKind.BOARD in kinds and abs(change.distance) > TOGETHER:
                message = msg(
                    "It lies {metres} m from its change of speed at {km}.",
                    metres=metres(abs(change.distance)),
                    km=str(km),
                )
                yield error(group, "km", message)
        elif (
            kinds == {MessageKind.WARNING}
            and not group.belongs_to
            and _warns_of_nothing(network, group)
        ):
            message = msg("Neither a lower speed nor a board lies ahead. What does it warn of?")
            yield warning(group, "belongs_to", message)


def _warns_of_nothing(network: Network, group: AtcGroup) -> bool:
    """Judged only for a fixed warning to all trains, on track that has speeds."""
    start, reading = network.heading(group), read(group.sent())
    if start is None or not (reading.board and reading.board.speed) or reading.board.category:
        return False
    reach = (coded_reach(group) or 0) + SEARCH_BEYOND
    if network.profiles.top_speed(straight_on(start, reach)) is None:
        return False
    ahead = network.atc_groups.ahead(start, reach=reach)
    boards = (each for each in ahead if MessageKind.BOARD in map(kind_of, each.item.ordinary("A")))
    return speed_change_of(network, group) is None and next(boards, None) is None
