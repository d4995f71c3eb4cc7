"""What an ATC group belongs to: its signal, board or level crossing, and what it warns of.

`belongs_to` decides where it is stated. Otherwise the names do, and last the places.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import Generic, Literal, NamedTuple, TypeAlias, TypeVar

from telegrams.atc.aspect_names import plain
from telegrams.atc.reading import MessageKind, kind_of, read
from telegrams.derive.error_telegrams import ErrorTableRow, duty
from telegrams.messages import Refusal
from telegrams.network.graph import Heading
from telegrams.network.network import Network, per_network
from telegrams.network.objects import ObjectIndex
from telegrams.network.walking import ways, ways_to
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import Km, millimetres
from telegrams.plan.signals import DistantSignal, SignalPoint
from telegrams.plan.topology import LevelCrossing
from telegrams.plan.track import Located, Placed

SIGNAL_PAST_GROUP = Decimal(20)
"""Metres between a signal and the A balise of its group, up to which they stand together."""

SEARCH_BEYOND = 1_000_000
"""Millimetres past the coded distance, within which a warning's target is looked for."""

Basis: TypeAlias = Literal["stated", "name", "place"]
Signal: TypeAlias = SignalPoint | DistantSignal
ItemT = TypeVar("ItemT", bound=Located, covariant=True)
SignalT = TypeVar("SignalT", bound=SignalPoint | DistantSignal | AtcGroup)

TOGETHER = millimetres(SIGNAL_PAST_GROUP)


class Tie(NamedTuple, Generic[ItemT]):
    """`distance` is millimetres from the A balise to the item, negative if that lies behind.

    It is None where no train passes both in the direction that they face.
    """

    item: ItemT
    basis: Basis
    distance: int | None


class SpeedChange(NamedTuple):
    """A step of the track's speed, `distance` millimetres from the A balise. Speeds are km/h."""

    distance: int
    place: Heading
    before: Decimal
    after: Decimal


def is_main_signal(group: AtcGroup) -> bool:
    return duty(group, "A") is ErrorTableRow.MAIN


def bare(name: str) -> str:
    """Without the number that tells several groups of one signal apart."""
    return name.partition(":")[0].strip()


@per_network
def main_groups(network: Network) -> ObjectIndex[AtcGroup]:
    return network.index(_main_groups(network))


def signal_of(network: Network, group: AtcGroup) -> Tie[SignalPoint] | None:
    """The signal point of a main signal's group."""
    if not network.plan.signal_points or not is_main_signal(group):
        return None
    if group.belongs_to:
        return _tie(network, group, network.layout.signal_points.get(group.belongs_to), "stated")
    named = _tie(network, group, _signal_points(network).get(_key(group)), "name")
    return named or _beside(network, group, network.signal_points)


def groups_at(network: Network, signal: SignalPoint) -> list[AtcGroup]:
    """The main signal's groups that belong to a signal point, wherever they lie."""
    return _groups_by_signal(network).get(signal.label, [])


def distant_signal_of(network: Network, group: AtcGroup) -> Tie[DistantSignal] | None:
    """The distant signal or repeater that a group stands at. A repeater group needs none."""
    if not network.plan.distant_signals or duty(group, "A") is not ErrorTableRow.DISTANT:
        return None
    by_label, by_name, index = _distant_signals(network)
    if group.belongs_to in by_label:
        return _tie(network, group, by_label[group.belongs_to], "stated")
    beside = _beside(network, group, index)
    if group.kind != "FS" or (beside and _key(beside.item) == _key(group)):
        return beside
    return _tie(network, group, by_name.get(_key(group)), "name") or beside


def announced_signal(network: Network, group: AtcGroup) -> Tie[SignalPoint | AtcGroup] | None:
    """The main signal that a distant group is said to announce: its signal point, or its group.

    None where nothing in the plan is named, so that it announces whichever comes next.
    """
    if duty(group, "A") is not ErrorTableRow.DISTANT:
        return None
    labels = network.layout.signal_points
    own = distant_signal_of(network, group)
    if stated := labels.get(group.belongs_to or "") or labels.get((own and own.item.main) or ""):
        return _tie(network, group, stated, "stated")
    place, name = _key(group)
    for key in ((place, name), (place, re.sub(r"^(?:fsi|ff|f|r) ?", "", name))):
        if named := _signal_points(network).get(key) or _mains_by_name(network).get(key):
            return _tie(network, group, named, "name")
    return None


def crossing_of(network: Network, group: AtcGroup) -> Tie[LevelCrossing] | None:
    """The level crossing that a group warns of: the one nearest to where its distance ends."""
    if not network.plan.level_crossings or duty(group, "A") is not ErrorTableRow.LEVEL_CROSSING:
        return None
    by_label, index = _crossings(network)
    if group.belongs_to:
        return _tie(network, group, by_label.get(group.belongs_to), "stated")
    coded = coded_reach(group) or 0
    ahead = index.ahead(network.heading(group), reach=coded + SEARCH_BEYOND)
    found = min(ahead, key=lambda each: abs(each.distance - coded), default=None)
    return Tie(found.item, "place", found.distance) if found else None


def speed_change_of(network: Network, group: AtcGroup) -> SpeedChange | None:
    """The change of speed that a board stands at, or the reduction that a warning aims at.

    It is the one at the stated km, or else the one nearest to the board or to the coded target.
    """
    start, kinds = network.heading(group), {kind_of(a) for a in group.ordinary("A")}
    if start is None or not kinds & {MessageKind.BOARD, MessageKind.WARNING}:
        return None
    aim = 0 if MessageKind.BOARD in kinds else coded_reach(group) or 0
    found = _speed_changes(network, start, aim + SEARCH_BEYOND)
    if MessageKind.BOARD in kinds:
        behind = _speed_changes(network, start.turned(), SEARCH_BEYOND, backwards=True)
        found += behind + _step_at(network, start)
    else:
        found = [each for each in found if each.after < each.before]
    if group.belongs_to:
        found = [each for each in found if network.address(each.place) == stated_km(group)]
    return min(found, key=lambda each: abs(each.distance - aim), default=None)


def stated_km(group: AtcGroup) -> Km | None:
    try:
        return Km.parse(group.belongs_to) if group.belongs_to else None
    except Refusal:
        return None


def coded_reach(group: AtcGroup) -> int | None:
    """The longest distance of any row, in millimetres."""
    distances = [read(group.sent(row)).distance for row in group.rows or (None,)]
    return max((millimetres(each) for each in distances if each is not None), default=None)


def _speed_changes(
    network: Network, start: Heading, reach: int, backwards: bool = False
) -> list[SpeedChange]:
    """With `backwards`, as a train meets them that comes the other way to the start."""
    found = []
    for way in ways(start, reach):
        path, origin = (way.backwards(), way.length) if backwards else (way, 0)
        for before, after in pairwise(network.profiles.speeds(path)):
            if before.end == after.start:
                place = path.heading_at(after.start)
                found.append(SpeedChange(after.start - origin, place, before.value, after.value))
    return found


def _step_at(network: Network, place: Heading) -> list[SpeedChange]:
    behind, ahead = next(ways(place.turned(), 1)).backwards(), next(ways(place, 1))
    sides = [piece.value for path in (behind, ahead) for piece in network.profiles.speeds(path)]
    return [SpeedChange(0, place, sides[0], sides[1])] if len(set(sides)) == 2 else []


def _tie(network: Network, group: AtcGroup, item: ItemT | None, basis: Basis) -> Tie[ItemT] | None:
    """None also where either has no place, which a rule of its own reports."""
    start, end = network.heading(group), network.heading(item) if item else None
    if item is None or start is None or end is None:
        return None
    ends = (end,) if isinstance(item, Placed) else (end, end.turned())
    for each in ends:
        if (offset := network.offset(start, each)) is not None:
            return Tie(item, basis, offset)
    for way in ways_to(start, end.edge, end.at):
        if way.end in ends:
            return Tie(item, basis, way.length)
    for way in ways_to(start.turned(), end.edge, end.at):
        if way.end.turned() in ends:
            return Tie(item, basis, -way.length)
    return Tie(item, basis, None)


def _beside(network: Network, group: AtcGroup, index: ObjectIndex[SignalT]) -> Tie[SignalT] | None:
    near = index.near(network.heading(group), TOGETHER, TOGETHER)
    facing = (each for each in near if each.item.direction == each.direction)
    found = min(facing, key=lambda each: abs(each.distance), default=None)
    return Tie(found.item, "place", found.distance) if found else None


def _key(item: Signal | AtcGroup) -> tuple[str, str]:
    return plain(item.place), plain(bare(item.name))


def _by_name(items: Iterable[SignalT]) -> dict[tuple[str, str], SignalT]:
    return {_key(item): item for item in reversed(list(items))}


@per_network
def _main_groups(network: Network) -> list[AtcGroup]:
    return [group for group in network.plan.atc_groups if is_main_signal(group)]


@per_network
def _mains_by_name(network: Network) -> dict[tuple[str, str], AtcGroup]:
    return _by_name(_main_groups(network))


@per_network
def _signal_points(network: Network) -> dict[tuple[str, str], SignalPoint]:
    return _by_name(network.plan.signal_points)


@per_network
def _groups_by_signal(network: Network) -> dict[str, list[AtcGroup]]:
    found: dict[str, list[AtcGroup]] = {}
    for group in _main_groups(network):
        if tie := signal_of(network, group):
            found.setdefault(tie.item.label, []).append(group)
    return found


@per_network
def _distant_signals(
    network: Network,
) -> tuple[
    dict[str, DistantSignal], dict[tuple[str, str], DistantSignal], ObjectIndex[DistantSignal]
]:
    signals = network.plan.distant_signals
    by_name = _by_name(each for each in signals if each.kind == "distant")
    return {each.label: each for each in signals}, by_name, network.index(signals)


@per_network
def _crossings(network: Network) -> tuple[dict[str, LevelCrossing], ObjectIndex[LevelCrossing]]:
    crossings = network.plan.level_crossings
    return {each.label: each for each in crossings}, network.index(crossings)
