"""The designations of groups, signals and rooms.

All are warnings: an existing plant keeps the system that it has (K161685).
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from telegrams.derive.belonging import SIGNAL_PAST_GROUP, bare, is_main_signal
from telegrams.derive.design import Design
from telegrams.derive.targets import leads, next_mains
from telegrams.findings import Remark, warning
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import GROUP_TYPES, AtcGroup
from telegrams.plan.km import Km, millimetres
from telegrams.plan.serials import place_key
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import Item, opposite
from telegrams.rules.registry import rule

Signal = AtcGroup | SignalPoint

_LANDSLIDE_TYPES = ("AFSK", "FSK", "BSK", "SSK", "B/SSK")
_THREE_DIGITS = re.compile(r"[0-9]{3}")
_AT_KM = re.compile(r"(.*?[0-9]) ?[a-z]?")
_INCREASE = re.compile(r"[0-9]{2,3}( .+)?")
_LANDSLIDE = re.compile(r"F?(L|[12]?[NU])[AB] ?([0-9]+|[IVX]+)? ?[a-z]?")
_ROOM = re.compile(r"[^\W\d_]+( [^\W\d_]+)* (?!0000)([0-9]{3})[0-9]([a-z]?)")


def _of_kind(design: Design, *kinds: str) -> Iterator[AtcGroup]:
    return (group for group in design.plan.atc_groups if group.kind in kinds)


def _numbered_signals(design: Design) -> list[Signal]:
    """Those with three digits. Shorter numbers belong to the older systems."""
    signals: list[Signal] = [*_of_kind(design, "HS"), *design.plan.signal_points]
    return [signal for signal in signals if _THREE_DIGITS.fullmatch(signal.name)]


@rule("K161688", msg("A driver meets rising signal numbers"))
def rising_numbers(design: Design) -> Iterator[Remark]:
    runs = defaultdict(list)
    numbered = design.network.index(_numbered_signals(design))
    for number, track in enumerate(design.network.through_tracks):
        for _, signal, direction in numbered.on(track):
            runs[number, place_key(signal.place), signal.direction == direction].append(signal)
    for (_, _, facing), signals in runs.items():
        for first, second in pairwise(signals if facing else reversed(signals)):
            if second.name < first.name:
                message = msg(
                    "A driver meets it after {other}, which has a higher number.", other=first.label
                )
                yield warning(second, "name", message)


@rule("K161689", msg("Signal numbers are odd in one direction and even in the other"))
def odd_and_even(design: Design) -> Iterator[Remark]:
    """The plan does not say which direction is the odd one, so the majority does."""
    places = defaultdict(list)
    for signal in _numbered_signals(design):
        if signal.name.startswith("0") or signal.name.endswith("00"):
            message = msg("A signal number is 101 to 199, 201 to 299, and so on to 999.")
            yield warning(signal, "name", message)
        elif track := design.layout.tracks.get(signal.track):
            odd_way = signal.direction if int(signal.name) % 2 else opposite(signal.direction)
            places[place_key(signal.place), track.line].append((signal, odd_way))
    for signals in places.values():
        usual = Counter(way for _, way in signals).most_common(1)[0][0]
        for signal, way in signals:
            if way != usual:
                message = msg(
                    "Signals are odd in one direction and even in the other. This one differs "
                    "from the others at {place}.",
                    place=signal.place,
                )
                yield warning(signal, "name", message)


def _named_for_main(design: Design, kind: str) -> Iterator[Remark]:
    groups = list(_of_kind(design, kind))
    network = design.network
    for group in groups:
        targets = [each for lead in leads(network, group) for each in next_mains(network, lead)]
        names = [bare(target.group.name) for target in targets]
        if targets and not any(bare(group.name) in (name, f"F{name}") for name in names):
            message = msg(
                "It should have the number of the main signal that it announces, {other}.",
                other=targets[0].group.label,
            )
            yield warning(group, "name", message)
    counts = Counter((place_key(group.place), bare(group.name)) for group in groups)
    for group in groups if kind != "FS" else ():
        several = counts[place_key(group.place), bare(group.name)] > 1
        if several and not re.search(r":\s*[0-9]", group.type + group.name):
            message = msg(
                "The signal has several such groups. Call them {type}:1, {type}:2 and so on.",
                type=kind,
            )
            yield warning(group, "type", message)


@rule("K161689:distant", msg("A distant signal has the number of its main signal"))
def distant_number(design: Design) -> Iterator[Remark]:
    return _named_for_main(design, "FS")


@rule("K161735", msg("A repeater group has the number of its main signal"))
def repeater_number(design: Design) -> Iterator[Remark]:
    return _named_for_main(design, "RFsi")


@rule("K161736", msg("An FFsi group has the number of its main signal"))
def first_distant_number(design: Design) -> Iterator[Remark]:
    return _named_for_main(design, "FFsi")


@rule("K161733", msg("The group at a main signal has the signal's designation"))
def named_as_signal(design: Design) -> Iterator[Remark]:
    reach = millimetres(SIGNAL_PAST_GROUP)
    for group in _of_kind(design, "HS"):
        near = design.network.signal_points.near(design.network.heading(group), reach, reach)
        labels = [signal.label for _, signal, direction in near if signal.direction == direction]
        if labels and f"{group.place} {bare(group.name)}" not in labels:
            message = msg("It should be named after its signal, {other}.", other=labels[0])
            yield warning(group, "name", message)


@rule("K161738", msg("A linking group is named after the signal before it"))
def linking_name(design: Design) -> Iterator[Remark]:
    signals = [g for g in design.plan.atc_groups if g.kind == "FS" or is_main_signal(g)]
    index = design.network.index(signals)
    for group in _of_kind(design, "LB"):
        back = design.network.heading(group, opposite(group.direction))
        behind = index.first(back, lambda each: each.item.direction != each.direction)
        names = [bare(each.item.name) for each in behind]
        patterns = (rf"{re.escape(name)} ?(LB)?[a-z]?" for name in names)
        if names and not any(re.fullmatch(pattern, group.name) for pattern in patterns):
            message = msg("It should be named after the signal before it: {name}LB.", name=names[0])
            yield warning(group, "name", message)


@rule("K161740", msg("A group that raises the speed is named by that speed"))
def increase_name(design: Design) -> Iterator[Remark]:
    for group in _of_kind(design, "SH"):
        if not _INCREASE.fullmatch(group.name):
            message = msg("It should be named by its speed, as in SH 80, and if need be its km.")
            yield warning(group, "name", message)


def _named_by_km(group: AtcGroup) -> Iterator[Remark]:
    match = _AT_KM.fullmatch(group.name)
    try:
        named = Km.parse(match[1]) if match else None
    except Refusal:
        named = None
    if named is None or named.km != group.km.km or abs(named.mm - group.km.mm) >= 1000:
        message = msg(
            "It should be named by its km, {km}, and if need be a letter.", km=str(group.km)
        )
        yield warning(group, "name", message)


@rule("K161742", msg("The group at a board is named by its km"))
def board_name(design: Design) -> Iterator[Remark]:
    for group in _of_kind(design, "OT", "OTV", "HT"):
        yield from _named_by_km(group)


@rule("K161744", msg("A landslide group is named after its signal"))
def landslide_name(design: Design) -> Iterator[Remark]:
    for group in _of_kind(design, *_LANDSLIDE_TYPES):
        if not _LANDSLIDE.fullmatch(group.name):
            message = msg("It should be named after its landslide signal, such as LA1 or FNB2.")
            yield warning(group, "name", message)


@rule("K161746", msg("Any other group is named by its function and km"))
def other_name(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        if group.kind not in (*GROUP_TYPES, *_LANDSLIDE_TYPES):
            yield from _named_by_km(group)


@rule("K161711", msg("A room is named by its kind and four digits from its km"))
def room_name(design: Design) -> Iterator[Remark]:
    plan = design.plan
    listed = {room.name for room in plan.rooms}
    named: list[tuple[Item, str, str, Km | None]] = [
        *((room, "name", room.name, room.km) for room in plan.rooms),
        *((c, "room", c.room, None) for c in plan.coders if c.room and c.room not in listed),
    ]
    for item, field, name, km in named:
        match = _ROOM.fullmatch(name)
        if not match:
            message = msg("A room is named by its kind and four digits: Kiosk 1121, Skåp 0081a.")
            yield warning(item, field, message)
        elif km and not match[3] and int(match[2]) != km.km % 1000:
            message = msg(
                "The number of a room at km {km} starts with {digits}.",
                km=km.km,
                digits=f"{km.km % 1000:03}",
            )
            yield warning(item, field, message)
