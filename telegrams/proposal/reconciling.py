"""From wishes to changes. What was typed is never overwritten: the difference is offered."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace

from telegrams.messages import msg
from telegrams.plan.marks import Data, mark_of, put, value_of
from telegrams.plan.model import Plan
from telegrams.plan.proposed import Proposed, System
from telegrams.plan.references import references
from telegrams.plan.validation import validated
from telegrams.plan.values import Item
from telegrams.proposal.changes import ProposedChange
from telegrams.proposal.wishes import SECTIONS, Proposable, Wish

_GONE = msg("The layout no longer calls for it.")
_GIVEN_ONCE = frozenset({"type", "place", "name", "serial", "nid_bg", "revision", "proposed"})
_Name = tuple[str, str]


def reconcile(plan: Plan, system: System, wishes: Sequence[Wish]) -> list[ProposedChange]:
    indexes = {id(item): n for section in SECTIONS for n, item in enumerate(plan.of(section))}
    changes: list[ProposedChange] = []
    for wish in wishes:
        if wish.earlier is None:
            data = wish.item.data()
            after = _marked(wish, system, data, _marks(data, wish.keys, wish.keys), True)
            changes.append(ProposedChange(None, after, wish.why, wish.reasons))
        else:
            changes += _updates(wish, wish.earlier, system, indexes[id(wish.earlier)])
    wished = {id(wish.earlier) for wish in wishes}
    for section in SECTIONS:
        for index, item in enumerate(getattr(plan, section)):
            if item.proposed and item.proposed.system == system and id(item) not in wished:
                changes.append(_withdrawal(item, item.proposed, index))
    return _with_needs(plan, changes)


def is_typed(item: Proposable, key: str, keys: Collection[str]) -> bool:
    """Whether the value under one of a wish's keys is the designer's."""
    mark = item.proposed
    if mark is None or not (mark.made or key in mark.marks):
        return True
    return mark.marks.get(key) != mark_of(value_of(item.data(), key, {*keys, *mark.marks}))


def _marks(data: Data, chosen: Collection[str], keys: Collection[str]) -> dict[str, str]:
    return {key: mark for key in chosen if (mark := mark_of(value_of(data, key, keys)))}


def _marked(
    wish: Wish, system: System, data: Data, marks: dict[str, str], made: bool
) -> Proposable:
    duty, of = wish.purpose
    mark = {"system": system, "duty": duty, "of": of[:200], "made": made, "marks": marks}
    return validated(type(wish.item), data | {"proposed": mark if made or marks else None})


def _updates(
    wish: Wish, earlier: Proposable, system: System, index: int
) -> Iterator[ProposedChange]:
    now, wanted, mark = earlier.data(), wish.item.data(), earlier.proposed
    keys = sorted({*wish.keys, *(mark.marks if mark else ())})
    values = {key: value_of(now, key, keys) for key in keys}
    differing = [key for key in keys if values[key] != value_of(wanted, key, keys)]
    typed = {
        key
        for key in differing
        if is_typed(earlier, key, keys)
        and not (wish.fills and values[key] is None and not (mark and key in mark.marks))
    }
    for tied in wish.together:
        if typed.intersection(tied):
            typed.update(key for key in differing if any(_within(key, t) for t in tied))

    def taking(chosen: Collection[str]) -> Proposable:
        data = deepcopy(now)
        for key in keys:  # in sorted order, so each goes in after the one that holds it
            put(data, key, value_of(wanted if key in chosen else now, key, keys))
        kept = {
            key: each for key, each in (mark.marks if mark else {}).items() if key not in chosen
        }
        marks = dict(sorted((kept | _marks(data, chosen, keys)).items()))
        return _marked(wish, system, data, marks, bool(mark and mark.made))

    first = None
    moved_on = mark and mark.system == system and (mark.duty, mark.of) != wish.purpose
    if (own := [key for key in differing if key not in typed]) or moved_on:
        first = ProposedChange(earlier, taking(own), wish.why, wish.reasons, index=index)
        yield first
    if typed:
        before, needs = (first.after, (first.id,)) if first else (earlier, ())
        yield ProposedChange(before, taking(differing), wish.why, wish.reasons, True, index, needs)


def _within(key: str, outer: str) -> bool:
    return key == outer or key.startswith(f"{outer}.")


def _withdrawal(item: Proposable, mark: Proposed, index: int) -> ProposedChange:
    data = item.data()
    own = [key for key in mark.marks if not is_typed(item, key, ())]
    if mark.made:
        unmarked = data.keys() - _GIVEN_ONCE - {key.partition(".")[0] for key in mark.marks}
        edited = bool(unmarked) or len(own) < len(mark.marks)
        return ProposedChange(item, None, _GONE, offered=edited, index=index)
    for key in own:
        put(data, key, None)
    try:
        after = validated(type(item), data | {"proposed": None})
    except ValueError:  # what was typed beside them cannot stand without them
        after = item.model_copy(update={"proposed": None})
    return ProposedChange(item, after, _GONE, index=index)


def _with_needs(plan: Plan, changes: list[ProposedChange]) -> list[ProposedChange]:
    """An object needs the new ones that it names. One that is still named is not removed."""
    added = {(c.section, c.label): c.id for c in changes if c.action == "add"}
    by_place = defaultdict(list)
    for change in changes:
        by_place[change.section, change.index].append(change)
    freeing: dict[_Name, list[ProposedChange | None]] = defaultdict(list)
    if any(change.action == "remove" for change in changes):
        for section in (*SECTIONS, "routes", "covers"):
            for index, item in enumerate(plan.of(section)):
                for name in _named(item):
                    ways = (c for c in by_place[section, index] if name not in _named(c.after))
                    freeing[name].append(next(ways, None))
    result = []
    for change in changes:
        needs = [*change.needs, *(added[n] for n in _named(change.after) if n in added)]
        if change.action == "remove":
            users = freeing[change.section, change.label]
            if None in users:
                continue
            needs += [user.id for user in users if user]
        ids = tuple(each for each in dict.fromkeys(needs) if each != change.id)
        result.append(replace(change, needs=ids))
    return _settled(_only_for_offers(_only_for_offers(result)))


def _only_for_offers(changes: list[ProposedChange]) -> list[ProposedChange]:
    """A new coder, and then its room, is offered if only offered changes need it."""
    needed: dict[bool, set[str]] = {False: set(), True: set()}
    for change in changes:
        needed[change.offered].update(change.needs)
    idle = needed[True] - needed[False]
    return [replace(c, offered=True) if c.action == "add" and c.id in idle else c for c in changes]


def _settled(changes: list[ProposedChange]) -> list[ProposedChange]:
    """A removal that waits for one which is offered, or not made, shares its fate."""
    while True:
        known = {change.id: change.offered for change in changes}
        settled = [
            replace(change, offered=True)
            if not change.offered and any(known[each] for each in change.needs)
            else change
            for change in changes
            if all(each in known for each in change.needs)
        ]
        if [c.offered for c in settled] == [c.offered for c in changes]:
            return changes
        changes = settled


def _named(item: Item | None) -> list[_Name]:
    found = references(item) if item else ()
    return [(section, each.name) for each in found for section in each.sections]
