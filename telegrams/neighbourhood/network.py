"""What a Eurobalise group depends on: its network.

A border or a handover bears on groups at any distance, so no stretch of track is enough. The
network is every track that routes, covers, areas, names or identities join to the group's, with
all that is ETCS on them.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import get_args

from telegrams.etcs.text import parse_packet
from telegrams.messages import Refusal
from telegrams.neighbourhood.gathering import Gathering, footing
from telegrams.neighbourhood.ties import (
    By,
    covers_by_hand,
    is_border_role,
    name_key,
    signal_key,
    ties,
    tracks_of,
)
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import Cover, Etcs, EtcsGroup, RoleName
from telegrams.plan.km import Km
from telegrams.plan.references import references
from telegrams.plan.signals import ShuntingArea, SignalPoint
from telegrams.plan.values import Item

MOST_STEPS = 40
"""Each step is a look-up. A network that takes more is not worth telling from the whole plan."""

_FIRST, _LAST = Km(0, 0), Km(10_000, 0)


def take_network(gathering: Gathering, items: Iterable[Item]) -> bool:
    """False if the network is too wide. `gathering` must be empty, and gets it."""
    etcs = gathering.source.settings.etcs
    keys = [By.ALL.key("rbcs"), By.BORDER_BY_HAND.key()]
    for _ in range(MOST_STEPS):
        items = gathering.take([*keys, *(key for item in items for key in _joined(item, etcs))])
        if not items:
            groups = [each for each in gathering.found.values() if isinstance(each, EtcsGroup)]
            _take_track_ends(gathering, groups)
            _take_roles_elsewhere(gathering, groups)
            return True
    return False


def _joined(item: Item, etcs: Etcs | None) -> Iterator[str]:
    if isinstance(item, AtcGroup):
        return
    yield from footing(item)
    yield from map(By.TRACK.key, tracks_of(item))
    if isinstance(item, EtcsGroup | ShuntingArea):
        yield from (name_key(each.sections[0], each.name) for each in references(item))
    if isinstance(item, EtcsGroup):
        yield from (name_key(item.section, item.label), By.BORDER.key(item.label))
        yield from map(By.NID_BG.key, [item.nid_bg, *_named_by_hand(item, etcs)])
        if covers_by_hand(item):
            yield from (By.COVER_BY_HAND.key(), By.ALL.key("covers"))
    elif isinstance(item, SignalPoint):
        yield from (signal_key(item), By.LIMIT.key(item.label))
    elif isinstance(item, Cover):
        yield from (By.COVER.key(item.code), By.COVER_BY_HAND.key())


def _named_by_hand(group: EtcsGroup, etcs: Etcs | None) -> Iterator[int]:
    if etcs:
        for text in group.packets:
            with suppress(Refusal):
                yield from parse_packet(text, etcs.version).values("NID_BG")


def _take_track_ends(gathering: Gathering, groups: list[EtcsGroup]) -> None:
    """Packet 79 reaches as far as the plan has anything, ATC groups included."""
    layout = gathering.settle()
    for track in {each.track for each in groups if any(role.role == "Km" for role in each.roles)}:
        if chainage := layout.chainage(track):
            gathering.next(By.ATC.key(track), chainage, _FIRST, "rising")
            gathering.next(By.ATC.key(track), chainage, _LAST, "falling")


def _take_roles_elsewhere(gathering: Gathering, groups: list[EtcsGroup]) -> None:
    """A border that lacks a part is judged more mildly if any other track has one."""
    inside = [key for group in groups for key in ties(group) if key.startswith(By.ROLE)]
    for key in (By.ROLE.key(role) for role in get_args(RoleName) if is_border_role(role)):
        gathering.add(gathering.source.some(key, inside.count(key) + 1))
