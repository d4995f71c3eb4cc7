"""The ATC that has to go where E2/E3 comes into service."""

from collections.abc import Iterator

from telegrams.derive.etcs.orders import METRE
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup
from telegrams.proposal.changes import ProposedChange
from telegrams.proposal.etcs.area import Area

_NEAR_BORDER = 100 * METRE
_WHY = msg("It lies in E2/E3, where trains read no ATC.")


def superseded(area: Area) -> list[AtcGroup]:
    """What was proposed for the area. Of typed groups only main signals count, since a fixed stop
    catches trains that enter in the wrong level (TDOK 2013:0630, 7.3.1)."""
    found = []
    for group in area.network.plan.atc_groups:
        place = area.network.heading(group)
        if place and area.holds(place) and area.holds(place.turned()):
            main = group.kind == "HS" and group.rows and area.to_cut(place) > _NEAR_BORDER
            if main or (group.proposed and group.proposed.made):
                found.append(group)
    return found


def removals(area: Area, groups: list[AtcGroup]) -> Iterator[ProposedChange]:
    """A typed one is only offered. Proposed coders and rooms go with their last group."""
    plan, going = area.network.plan, {id(each) for each in groups}
    freed: dict[str | None, list[ProposedChange | None]] = {}
    for index, group in enumerate(plan.atc_groups):
        change = None
        if id(group) in going:
            typed = not (group.proposed and group.proposed.made)
            yield (change := ProposedChange(group, None, _WHY, offered=typed, index=index))
        freed.setdefault(group.coder, []).append(change)
    for euro in plan.etcs_groups:
        freed.setdefault(euro.coder, []).append(None)
    why = msg("All that it served lies in E2/E3.")
    for items in (plan.coders, plan.rooms):
        users, freed = freed, {}
        for index, item in enumerate(items):
            own, change = users.get(item.label, [None]), None
            if item.proposed and item.proposed.made and all(c and not c.offered for c in own):
                needs = tuple(each.id for each in own if each)
                yield (change := ProposedChange(item, None, why, index=index, needs=needs))
            freed.setdefault(getattr(item, "room", None), []).append(change)
