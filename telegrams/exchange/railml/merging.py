"""Lays the objects of a file over those of a plan. Nothing is ever removed."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from telegrams.exchange.railml.document import Node, Report, tidy
from telegrams.exchange.railml.ids import bare, identity, ids_of
from telegrams.messages import Message, Refusal, joined, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.references import references, renamed
from telegrams.plan.track import Placed
from telegrams.plan.validation import InvalidPlan, validated
from telegrams.plan.values import Item

Data = dict[str, Any]

_MOVED = msg(
    "Groups that are moved, turned or renamed keep their words and the packets entered by hand. "
    "Check the distances and directions in them."
)


@dataclass(eq=False)
class Found:
    """An object in the file. `stated` is what the file says. A new object gets `assumed` as well,
    and each of `doubts` as a note. `finish` adds what depends on the object as it was."""

    node: Node
    label: str
    stated: Data
    assumed: Data = field(default_factory=dict)
    doubts: list[Message] = field(default_factory=list)
    identity: tuple[str | int, ...] | None = None
    finish: Callable[[Data, Any], None] | None = None

    def assume(self, doubt: Message, **values: Any) -> None:
        self.assumed |= values
        self.doubts.append(doubt)


def merged(plan: Plan, section: str, found: Sequence[Found], report: Report) -> Plan:
    """A rename is followed wherever the plan names the object."""
    items = list(plan.of(section))
    matches = _matches(plan, section, found)
    renames = {}
    for each in found:
        index = matches.get(each)
        old = None if index is None else items[index]
        with report.trying(each.node):
            item = _item(section, each, old)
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
            if item.label != old.label:
                renames[old.label] = item.label
    absent = set(range(len(plan.of(section)))) - set(matches.values())
    if absent:
        names = (items[index].label for index in sorted(absent))
        report.note(msg("What the facility has and the file lacks is kept."), *names)
    plan = plan.model_copy(update={section: tuple(items)})
    if not renames:
        return plan
    return plan.model_copy(
        update={
            name: tuple(_followed(item, section, renames) for item in plan.of(name))
            for name in SECTIONS
        }
    )


def _matches(plan: Plan, section: str, found: Sequence[Found]) -> dict[Found, int]:
    """By id, then by identity, then by label."""
    items = plan.of(section)
    rounds: list[tuple[Sequence[Hashable], Callable[[Found], Hashable]]] = [
        ([bare(each) for each in ids_of(plan, section)], lambda each: each.node.id),
        ([identity(item) for item in items], lambda each: each.identity),
        ([tidy(item.label) for item in items], lambda each: each.label),
    ]
    matches: dict[Found, int] = {}
    for keys, key_of in rounds:
        taken = set(matches.values())
        free: dict[Hashable, deque[int]] = defaultdict(deque)
        for index, key in enumerate(keys):
            if key is not None and index not in taken:
                free[key].append(index)
        for each in found:
            if each not in matches and (waiting := free.get(key_of(each))):
                matches[each] = waiting.popleft()
    return matches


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


def _followed(item: Item, section: str, renames: dict[str, str]) -> Item:
    """By way of passing names, since two objects may have swapped theirs."""
    names = {each.name for each in references(item) if section in each.sections}
    passing = {name: f"\ue000{n}" for n, name in enumerate(names) if name in renames}
    for name, meanwhile in passing.items():
        item = renamed(item, section, name, meanwhile)
    for name, meanwhile in passing.items():
        item = renamed(item, section, meanwhile, renames[name])
    return item
