"""What a proposer gives: each object as the layout calls for it, and the one it replaces."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias, TypeVar

from telegrams.findings import Finding
from telegrams.messages import Message
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import KILOMETRE, Km
from telegrams.plan.proposed import System
from telegrams.plan.signals import SignalPoint
from telegrams.plan.track import Placed, Room
from telegrams.plan.values import Direction

Proposable: TypeAlias = Room | Coder | AtcGroup | EtcsGroup | SignalPoint
SECTIONS = ("rooms", "coders", "atc_groups", "etcs_groups", "signal_points")
ItemT = TypeVar("ItemT", bound=Proposable)

_FARTHEST_MOVE = 2 * KILOMETRE


class Purpose(NamedTuple):
    """`duty` is a word of the proposer's. `of` is the label of the signal or crossing, which a
    rename on the pages follows, or any text that tells the place."""

    duty: str
    of: str


@dataclass(frozen=True)
class Wish:
    """One object as it should be. `earlier` is the object of the plan that it is, if any: a
    proposed one (see `earlier_ones`), or a typed one that does its job.

    `keys` are the paths that the proposer decides, such as "km" or "protection.danger_point". A
    step into a list is the `name` of an element, and a key inside another is judged by itself.
    Any other key is taken from `item` for a new object only, so names and numbers stay.
    `reasons` are by path, as findings write it; the longest that fits a value explains it.
    Of each set in `together`, all are only offered once one is. With `fills`, a key that a typed
    object lacks is given without asking.
    """

    item: Proposable
    purpose: Purpose
    why: Message
    keys: tuple[str, ...]
    reasons: Mapping[str, Message] = field(default_factory=dict)
    earlier: Proposable | None = None
    together: tuple[tuple[str, ...], ...] = ()
    fills: bool = False


@dataclass(frozen=True)
class Wishes:
    """`notes` say what was lowered, assumed or left for the designer. `obstacles` say why a
    system border leaves no safe design."""

    wishes: tuple[Wish, ...] = ()
    notes: tuple[Finding, ...] = ()
    obstacles: tuple[Message, ...] = ()


class WishedPlace(NamedTuple):
    track: str
    direction: Direction
    km: Km


def earlier_ones(
    items: Iterable[ItemT], system: System, wanted: Mapping[Purpose, WishedPlace | None]
) -> dict[Purpose, ItemT]:
    """The object that was proposed for each purpose. One whose purpose is gone, as when a change
    of speed has moved, goes to the nearest new purpose of its duty, track and direction."""
    found: dict[Purpose, ItemT] = {}
    left: dict[tuple[str, str, str], list[tuple[int, int, ItemT]]] = defaultdict(list)
    for number, item in enumerate(items):
        if not (mark := item.proposed) or mark.system != system or not mark.made:
            continue
        purpose = Purpose(mark.duty or "", mark.of or "")
        if purpose in wanted and purpose not in found:
            found[purpose] = item
        elif place := _place_of(item):
            key = purpose.duty, place.track, place.direction
            left[key].append((_along(place.km), number, item))
    for spare in left.values():
        spare.sort(key=lambda each: each[:2])
    pairs = []
    for purpose, place in wanted.items():
        if place and purpose not in found:
            spare, here = left[purpose.duty, place.track, place.direction], _along(place.km)
            at = bisect_left(spare, here, key=lambda each: each[0])
            near = spare[max(at - 2, 0) : at + 2]
            pairs += [(abs(km - here), number, purpose, item) for km, number, item in near]
    taken = set()
    for distance, number, purpose, item in sorted(pairs, key=lambda each: each[:3]):
        if distance <= _FARTHEST_MOVE and number not in taken and purpose not in found:
            taken.add(number)
            found[purpose] = item
    return found


def _place_of(item: Proposable) -> WishedPlace | None:
    return WishedPlace(item.track, item.direction, item.km) if isinstance(item, Placed) else None


def _along(km: Km) -> int:
    return km.km * KILOMETRE + km.mm
