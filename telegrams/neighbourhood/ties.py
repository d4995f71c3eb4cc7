"""The keys under which an object can be found by the objects that depend on it.

An object's ties follow from the object alone, so they can be stored with it. Objects that a rule
compares share a key; sharing one needlessly costs only time.
"""

from collections.abc import Iterator
from enum import StrEnum

from telegrams.derive.identities import room_key
from telegrams.derive.placing import offsets
from telegrams.derive.targets import is_main_signal
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import Cover, EtcsGroup, MetalMass, Rbc
from telegrams.plan.km import Km
from telegrams.plan.model import Dispensation
from telegrams.plan.serials import place_key
from telegrams.plan.signals import ShuntingArea, SignalPoint
from telegrams.plan.track import Placed, Route
from telegrams.plan.values import Item

NARROW = 50
"""Metres. An ATC group with a balise farther than this from its km is wide."""

_COVER_PACKETS = {"P0", "P6", "P200"}
_BORDER_PACKETS = {"P41", "P42"}


class By(StrEnum):
    """The first part of a key."""

    NAME = "name"
    DISPENSED = "dispensed"
    CODER = "coder"
    ROOM = "room"
    SERIAL = "serial"
    CABLE = "cable"
    NUMBERED = "numbered"
    REPEATER = "repeater"
    SIGNAL = "signal"
    ASPECT = "aspect"
    ATC = "atc"
    WIDE = "wide"
    MAIN = "main"
    DISTANT = "distant"
    TRACK = "track"
    NID_BG = "nid_bg"
    BORDER = "border"
    ROLE = "role"
    BORDER_BY_HAND = "border by hand"
    COVER_BY_HAND = "cover by hand"
    COVER = "cover"
    LIMIT = "limit"
    ALL = "all"

    def key(self, *parts: object) -> str:
        """A plan's text holds no tab."""
        return "\t".join([self, *map(str, parts)])


def ties(item: Item) -> dict[str, int]:
    """Each key, with the object's place along its track, or 0."""
    at = ordinal(item.km) if isinstance(item, Placed) else 0
    return dict.fromkeys([name_key(item.section, item.label), *peer_keys(item), *_others(item)], at)


def ordinal(address: Km) -> int:
    """Orders addresses as their positions, whatever the kilometres' lengths."""
    return address.km * 10**9 + address.mm


def name_key(section: str, label: str) -> str:
    kind = "groups" if section in (AtcGroup.section, EtcsGroup.section) else section
    return By.NAME.key(kind, _folded(label))


def room_of(coder: Coder) -> str:
    return By.ROOM.key(room_key(coder.room, coder.name))


def serial_key(group: AtcGroup) -> str:
    return By.SERIAL.key(place_key(group.place), group.serial)


def signal_key(signal: AtcGroup | SignalPoint) -> str:
    """Of the HS groups that have this place and name."""
    return By.SIGNAL.key(place_key(signal.place), signal.name)


def peer_keys(item: Item) -> Iterator[str]:
    """Those by which the object is compared with all others that have them."""
    numbered = isinstance(item, SignalPoint) or (isinstance(item, AtcGroup) and item.kind == "HS")
    if isinstance(item, AtcGroup | SignalPoint) and numbered and len(item.name) == 3:
        yield By.NUMBERED.key(place_key(item.place))
    if isinstance(item, AtcGroup):
        yield serial_key(item)
        if item.kind in ("RFsi", "FFsi"):
            yield By.REPEATER.key(place_key(item.place), item.name.partition(":")[0].strip())
        for balise in item.balises:
            if balise.cable and balise.cable.name:
                yield By.CABLE.key(_folded(balise.cable.name))


def tracks_of(item: Item) -> list[str]:
    if isinstance(item, Route | Cover | ShuntingArea):
        return [leg.track for leg in item.legs]
    return [item.track] if isinstance(item, Placed | MetalMass) else []


def covers_by_hand(group: EtcsGroup) -> bool:
    return _enters(group, _COVER_PACKETS)


def is_border_role(role: str) -> bool:
    return role.startswith(("LTA", "LTO", "RE", "PSA"))


def _others(item: Item) -> Iterator[str]:
    if isinstance(item, AtcGroup | EtcsGroup) and item.coder:
        yield By.CODER.key(item.coder)
    if isinstance(item, AtcGroup):
        yield from _of_atc_group(item)
        return
    yield from map(By.TRACK.key, tracks_of(item))
    match item:
        case EtcsGroup():
            yield from _of_etcs_group(item)
        case Coder(type="JGN30105"):
            yield room_of(item)
        case Route():
            yield from map(By.ASPECT.key, item.aspects)
        case ShuntingArea():
            yield from map(By.LIMIT.key, item.limits)
        case Cover():
            yield from (By.COVER.key(item.code), By.ALL.key(item.section))
        case Rbc():
            yield By.ALL.key(item.section)
        case Dispensation():
            yield By.DISPENSED.key(item.object)


def _of_atc_group(group: AtcGroup) -> Iterator[str]:
    yield By.ATC.key(group.track)
    if any(abs(offset) > NARROW for offset in offsets(group).values()):
        yield By.WIDE.key(group.track)
    if is_main_signal(group):
        yield By.MAIN.key(group.track, group.direction)
    if group.kind == "FS":
        yield By.DISTANT.key(group.track, group.direction)
    if group.kind == "HS":
        yield signal_key(group)


def _of_etcs_group(group: EtcsGroup) -> Iterator[str]:
    yield By.NID_BG.key(group.nid_bg)
    for role in group.roles:
        if role.border:
            yield By.BORDER.key(role.border)
        elif is_border_role(role.role):
            yield By.ROLE.key(role.role)
    if _enters(group, _BORDER_PACKETS):
        yield By.BORDER_BY_HAND.key()
    if covers_by_hand(group):
        yield By.COVER_BY_HAND.key()


def _enters(group: EtcsGroup, packets: set[str]) -> bool:
    return any(text.split(maxsplit=1)[0] in packets for text in group.packets)


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())
