"""Makes the chosen changes of a proposal."""

from collections.abc import Iterable
from typing import Any

from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.model import Plan
from telegrams.plan.references import renamed, sections_that_name
from telegrams.plan.serials import numbered, place_key
from telegrams.proposal.changes import Proposal, ProposedChange
from telegrams.proposal.wishes import SECTIONS


def accept(plan: Plan, proposal: Proposal, ids: Iterable[str] | None = None) -> Plan:
    """With the changes that have these ids, and all that they need. Without `ids`, with every
    change that touches nothing typed."""
    chosen = [change.id for change in proposal.ordinary] if ids is None else list(ids)
    if unknown := set(chosen) - {change.id for change in proposal.changes}:
        raise Refusal(
            msg("The proposal has no change {ids}. Propose again.", ids=tuple(sorted(unknown)[:10]))
        )
    changes = proposal.with_needs(chosen)
    lists: dict[str, list[Any]] = {section: list(plan.of(section)) for section in SECTIONS}
    lists |= {"rbcs": list(plan.rbcs), "settings": [plan.settings]}
    for change in changes:
        items = lists[change.section]
        if change.index is None:
            items.append(change.after)
        elif items[change.index : change.index + 1] == [change.before]:
            items[change.index] = change.after
        else:
            raise Refusal(msg("{name} has changed since the proposal.", name=change.label))
    last_serials = _keep_numbers(plan, lists["atc_groups"])
    plan = plan.model_copy(update=dict(lists.pop("settings")[0]))
    kept = {section: tuple(filter(None, items)) for section, items in lists.items()}
    return _follow_renames(plan.model_copy(update=kept | {"last_serials": last_serials}), changes)


def _keep_numbers(plan: Plan, groups: list[AtcGroup | None]) -> dict[str, int]:
    """Give `groups` running numbers so that no file changes its name, and return the plan's
    `last_serials`. Typed groups without a number stay so, unless a removal would shift them."""
    before, last = numbered(plan).atc_groups, dict(plan.last_serials)
    removed = [old for old, new in zip(before, groups, strict=False) if new is None]
    unnumbered = {place_key(group.place) for group in plan.atc_groups if group.serial is None}
    unnumbered -= {place_key(group.place) for group in removed}
    for group in removed:
        last[group.place] = max(last.get(group.place, 0), group.serial or 0)
    added = [group for group in groups[len(before) :] if group]
    given = numbered(plan.model_copy(update={"atc_groups": (*before, *added)})).atc_groups
    for index, (each, number) in enumerate(zip(groups, given, strict=True)):
        if each and each.serial is None and place_key(each.place) not in unnumbered:
            groups[index] = each.model_copy(update={"serial": number.serial})
    return last


def _follow_renames(plan: Plan, changes: list[ProposedChange]) -> Plan:
    for change in changes:
        if change.before and change.after and change.before.label != change.label:
            names = change.section, change.before.label, change.label
            lists = {
                section: tuple(renamed(item, *names) for item in plan.of(section))
                for section in sections_that_name(change.section)
            }
            plan = plan.model_copy(update=lists)
    return plan
