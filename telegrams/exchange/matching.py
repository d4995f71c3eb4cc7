"""Which object of a plan a file speaks of, and what follows from a new name."""

import re
import unicodedata
from collections.abc import Iterator, Mapping

from telegrams.network.kilometres import as_number
from telegrams.plan.atc import AtcGroup
from telegrams.plan.compare import paired
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import Km
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.references import references, renamed
from telegrams.plan.serials import place_key
from telegrams.plan.values import UNKNOWN, Item

NEAR = 300_000
"""Millimetres. Less than between two stations, or between a signal and its distant signal."""
SAME_SITE = 1_000_000
"""Millimetres that a group may move and still be known by its type, place and name."""


def may_be(group: AtcGroup | EtcsGroup, track: str | None, km: str | None) -> bool:
    """Whether a namesake without a number, at this place if any, can be the same group."""
    apart = abs(as_number(Km.parse(km)) - as_number(group.km)) if km else 0
    if isinstance(group, EtcsGroup) or group.place == UNKNOWN:
        return track in (None, group.track) and apart <= NEAR
    return apart <= SAME_SITE


def loosely(name: str) -> str:
    """The same for the names of a track that may be one: "U", "u." and "Spår U", or 1 and 1.0."""
    plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
    return re.sub(r"^(spår|spor|track|gleis) |[.,]0$", "", plain)


def same_objects(
    before: Plan, after: Plan, section: str
) -> Iterator[tuple[Item | None, Item | None]]:
    """Each object of `after` with its former self, then those that are gone. A group that has a
    number on both sides is known by that, and all else by its label."""
    old, new = before.of(section), after.of(section)
    numbered = {_number(item, before): item for item in reversed(old)}
    numbered.pop(None, None)
    twins = [numbered.pop(_number(item, after), None) for item in new]
    taken = set(map(id, twins))
    rest = paired(
        [item for item in old if id(item) not in taken],
        [item for item, twin in zip(new, twins, strict=True) if twin is None],
    )
    gone = []
    for item, twin in zip(new, twins, strict=True):
        if twin is None:
            twin, _ = next(rest)
            numbers = twin and _number(twin, before), _number(item, after)
            if twin and numbers[0] and numbers[1] and numbers[0][-1] != numbers[1][-1]:
                gone.append(twin)
                twin = None
        yield twin, item
    yield from (*rest, *((item, None) for item in gone))


def _number(item: Item, plan: Plan) -> tuple[int | str | None, int] | None:
    if isinstance(item, EtcsGroup):
        own = item.nid_c is not None and not (plan.etcs and plan.etcs.nid_c == item.nid_c)
        return item.nid_c if own else None, item.nid_bg
    if isinstance(item, AtcGroup) and item.serial is not None:
        return place_key(item.place), item.serial
    return None


def with_renames(plan: Plan, section: str, renames: Mapping[str, str]) -> Plan:
    """The plan with each reference to an old label of `section` given the new one."""
    if not renames:
        return plan
    return plan.model_copy(
        update={
            name: tuple(_followed(item, section, renames) for item in plan.of(name))
            for name in SECTIONS
        }
    )


def _followed(item: Item, section: str, renames: Mapping[str, str]) -> Item:
    """By way of passing names, since two objects may have swapped theirs."""
    names = {each.name for each in references(item) if section in each.sections}
    passing = {name: f"\ue000{n}" for n, name in enumerate(names) if name in renames}
    for name, meanwhile in passing.items():
        item = renamed(item, section, name, meanwhile)
    for name, meanwhile in passing.items():
        item = renamed(item, section, meanwhile, renames[name])
    return item
