"""One label for a signal and the groups that stand at it."""

from telegrams.derive.belonging import distant_signal_of, signal_of
from telegrams.derive.etcs.boards import groups_at_board
from telegrams.diagram.marks import Mark
from telegrams.diagram.scheme import Scheme
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.signals import SignalPoint

_NEAR = 20_000
"""Millimetres. A group that lies farther from its signal has a label of its own."""


def groups_with(scheme: Scheme, signal: Mark) -> list[Mark]:
    """Those that belong to it. What a comparison marks keeps its own label, in its own colour."""
    if signal.look.change:
        return []
    at = scheme.placement(signal.track).back(signal.position)
    near = scheme.lane(scheme.seat(signal)).marks.between(
        *scheme.stretch(signal.track, at - _NEAR, at + _NEAR)
    )
    return [each for each in near if not each.look.change and _belongs(scheme, each, signal)]


def shared_label(signal: Mark, groups: list[Mark]) -> str:
    """An ATC group that has the signal's place and name adds only its type: Möb 101 · HSI."""
    return " · ".join([signal.text, *(_short(group, signal) for group in groups)])


def _belongs(scheme: Scheme, group: Mark, signal: Mark) -> bool:
    network, item = scheme.design.network, group.item
    if isinstance(item, AtcGroup):
        tie = signal_of(network, item) or distant_signal_of(network, item)
        return tie is not None and tie.item is signal.item
    if isinstance(item, EtcsGroup) and isinstance(signal.item, SignalPoint):
        return any(each.item is item for each in groups_at_board(network.layout, signal.item))
    return False


def _short(group: Mark, signal: Mark) -> str:
    item = group.item
    if isinstance(item, AtcGroup) and signal.text.endswith(f"{item.place} {item.name}"):
        return item.type + group.text.removeprefix(item.label)
    return group.text
