"""The ATC that has to go where E2/E3 comes into service."""

from collections.abc import Iterable, Iterator

from telegrams.derive.etcs.orders import METRE
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup
from telegrams.proposal.changes import ProposedChange
from telegrams.proposal.etcs.area import ErtmsArea

_NEAR_BORDER = 100 * METRE


def proposed_inside(area: ErtmsArea, groups: Iterable[AtcGroup]) -> list[AtcGroup]:
    """The ATC proposal withdraws or moves them once the area has its Eurobalise groups."""
    return [each for each in groups if each.proposed and each.proposed.made and _inside(area, each)]


def typed_signals(area: ErtmsArea) -> Iterator[ProposedChange]:
    """Offers to remove them. Other typed groups stay, since a fixed stop catches trains that enter
    in the wrong level (TDOK 2013:0630, 7.3.1)."""
    why = msg("It lies in E2/E3, where trains read no ATC.")
    for index, group in enumerate(area.network.plan.atc_groups):
        typed = not (group.proposed and group.proposed.made)
        if typed and group.kind == "HS" and group.rows and _inside(area, group, _NEAR_BORDER):
            yield ProposedChange(group, None, why, offered=True, index=index)


def _inside(area: ErtmsArea, group: AtcGroup, margin: int = 0) -> bool:
    place = area.network.heading(group)
    return bool(place and area.holds(place) and area.to_cut(place) > margin)
