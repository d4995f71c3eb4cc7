"""Lays the objects of a file over those of a plan. Nothing is ever removed."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from telegrams.exchange.matching import NEAR, may_be, with_renames
from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import Node, RailmlReport, tidy
from telegrams.exchange.railml.ids import bare, identity, ids_of
from telegrams.messages import Message, Refusal, joined, msg
from telegrams.network.kilometres import as_number
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup, Rbc
from telegrams.plan.km import Km
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.references import references
from telegrams.plan.topology import BufferStop, Join, Points
from telegrams.plan.track import Located, Placed
from telegrams.plan.validation import InvalidPlan, validated
from telegrams.plan.values import UNKNOWN, Item

Data = dict[str, Any]

_MOVED = msg(
    "Groups that are moved, turned or renamed keep their words and the packets entered by hand. "
    "Check the distances and directions in them."
)
_OTHER_TRACK = msg(
    "These groups move to another track. If it is the same track, first give it the file's name "
    "in the facility."
)
RENAMED = msg("Objects that share a name have been given distinct ones.")
_LONGEST_STEM = 50


@dataclass(eq=False)
class Found:
    """An object in the file. `stated` is what the file says. A new object gets `assumed` as well,
    and each of `doubts` as a note. `finish` adds what depends on the object as it was.
    `merged` sets `item`, unless the object is left out."""

    node: Node
    label: str
    stated: Data
    assumed: Data = field(default_factory=dict)
    doubts: list[Message] = field(default_factory=list)
    identity: tuple[str | int, ...] | None = None
    finish: Callable[[Data, Any], None] | None = None
    item: Item | None = None

    def assume(self, doubt: Message, **values: Any) -> None:
        self.assumed |= values
        self.doubts.append(doubt)


def merged(plan: Plan, section: str, found: Sequence[Found], report: RailmlReport) -> Plan:
    """A rename is followed wherever the plan names the object."""
    items = list(plan.of(section))
    matches = _matches(plan, section, found, report)
    renames = {}
    absent = set(range(len(items))) - set(matches.values())
    taken = Counter(items[index].label for index in absent)
    taken.update(
        items[index].label for each, index in matches.items() if _keeps(each, items[index])
    )
    for each in found:
        index = matches.get(each)
        old = None if index is None else items[index]
        with report.trying(each.node):
            report.lost.add((section, each.label))
            _require_ground(each.stated.get("track"), "tracks", report)
            item = _item(section, each, old)
            for named in references(item) if len(report.lost) > 1 else ():
                _require_ground(named.name, named.sections[0], report)
            report.lost.remove((section, each.label))
            if not (old and _keeps(each, old)):
                item = _distinct(item, taken, report)
            each.item = item
            if index is None or old is None:
                items.append(item)
                for doubt in each.doubts:
                    report.note(doubt, item.label)
                continue
            items[index] = item
            if isinstance(old, AtcGroup | EtcsGroup) and any(
                getattr(item, key) != getattr(old, key) for key in ("label", *Placed.model_fields)
            ):
                report.note(_MOVED, item.label)
            if isinstance(old, AtcGroup | EtcsGroup) and item.data()["track"] != old.track:
                report.note(_OTHER_TRACK, f"{item.label} ({old.track} → {item.data()['track']})")
            if item.label != old.label:
                renames[old.label] = item.label
    if absent:
        names = (items[index].label for index in sorted(absent))
        report.note(msg("What the facility has and the file lacks is kept."), *names)
    plan = plan.model_copy(update={section: tuple(items)})
    return with_renames(plan, section, renames)


def _require_ground(name: str | None, section: str, report: RailmlReport) -> None:
    """What lies on a line or track with a fault goes with it, since its place is in doubt."""
    if name and section in ("lines", "tracks") and (section, name) in report.lost:
        raise Refusal(msg("It lies on {name}, which is left out.", name=name[:60]))


def _matches(
    plan: Plan, section: str, found: Sequence[Found], report: RailmlReport
) -> dict[Found, int]:
    """By id, then by identity, then by label, and without a place by track, name and km."""
    items = plan.of(section)
    rounds: list[tuple[Sequence[Hashable], Callable[[Found], Hashable]]] = [
        ([bare(each) for each in ids_of(plan, section)], lambda each: each.node.id),
        ([identity(item, plan) or _held_ends(item) for item in items], lambda each: each.identity),
        ([None if _is_numbered(item) else _name_of(item) for item in items], _name_in_file),
        ([_name_of(item) for item in items], lambda f: None if f.identity else _name_in_file(f)),
    ]
    matches: dict[Found, int] = {}
    for number, (keys, key_of) in enumerate(rounds):
        taken = set(matches.values())
        free: dict[Hashable, deque[int]] = defaultdict(deque)
        for index, key in enumerate(keys):
            if key is not None and index not in taken:
                free[key].append(index)
        for each in found:
            if each not in matches and (waiting := free.get(key_of(each))):
                fit = (n for n in waiting if number < 2 or not _is_another(items[n], each))
                if (match := next(fit, None)) is not None:
                    matches[each] = match
                    waiting.remove(match)
    return matches | _placeless(
        items, [each for each in found if each not in matches], matches, report
    )


def _is_another(item: Item, namesake: Found) -> bool:
    """A group with another running number, or far away, is not the same for its name."""
    if not isinstance(item, AtcGroup | EtcsGroup):
        return False
    if isinstance(item, AtcGroup) and namesake.identity and item.serial is not None:
        return True
    data = namesake.assumed | namesake.stated
    return not may_be(item, data.get("track"), data.get("km"))


def _name_of(item: Item) -> Hashable:
    """A name without its place means something only on its own track."""
    placeless = isinstance(item, Located) and getattr(item, "place", "") == UNKNOWN
    return tidy(item.label), getattr(item, "track", None) if placeless else None


def _name_in_file(found: Found) -> Hashable:
    data = found.assumed | found.stated
    placeless = data.get("place") == UNKNOWN and found.label.startswith(f"{UNKNOWN} ")
    return found.label, data.get("track") if placeless else None


def _placeless(
    items: Sequence[Item], found: Sequence[Found], matches: dict[Found, int], report: RailmlReport
) -> dict[Found, int]:
    """Without a place, an object is the nearest of its name on its track, if that is near."""
    free: dict[Hashable, dict[int, int]] = defaultdict(dict)
    taken, more = set(matches.values()), {}
    for index, item in enumerate(items):
        if index not in taken and isinstance(item, Located) and not _is_numbered(item):
            free[item.track, getattr(item, "name", None)][index] = as_number(item.km)
    for each in found:
        data = each.assumed | each.stated
        if "place" in each.assumed and (others := free.get((data["track"], data["name"]))):
            here = as_number(Km.parse(data["km"]))
            distance, index = min((abs(at - here), index) for index, at in others.items())
            if distance <= NEAR:
                more[each] = index
                del others[index]
                note = msg("The file gives no place, so these are known by track, name and km.")
                report.note(note, items[index].label)
    return more


def _is_numbered(item: Item) -> bool:
    """If so, an object with another number is another object, whatever its name."""
    settled = isinstance(item, EtcsGroup) and item.nid_bg < terms.FIRST_PROVISIONAL
    return settled or isinstance(item, Rbc)


def _held_ends(item: Item) -> tuple[str, ...] | None:
    """A track end belongs to one object only, so it tells which that is."""
    if isinstance(item, Join):
        return tuple(part for each in sorted((e.track, e.end) for e in item.ends) for part in each)
    end = (
        item.branch if isinstance(item, Points) else item if isinstance(item, BufferStop) else None
    )
    return (end.track, end.end) if end else None


def _keeps(found: Found, old: Item) -> bool:
    return found.label == tidy(old.label)


def _distinct(item: Item, taken: Counter[str], report: RailmlReport) -> Item:
    wanted, data = item.label, item.data()
    stem = data.get("name", wanted)[:_LONGEST_STEM]
    while taken[item.label]:
        taken[wanted] += 1
        item = validated(type(item), data | {"name": f"{stem} ({taken[wanted]})"})
    taken[item.label] += 1
    if item.label != wanted:
        report.note(RENAMED, item.label)
    return item


def _item(section: str, found: Found, old: Item | None) -> Item:
    data = old.data() if old else dict(found.assumed)
    for key, value in found.stated.items():
        if not (isinstance(data.get(key), str) and tidy(data[key]) == value):
            data[key] = value
    try:
        if found.finish:
            found.finish(data, old)
        return validated(SECTIONS[section], data)
    except InvalidPlan as invalid:
        raise Refusal(joined(invalid.lines, " ")) from None
