"""The aspects that the signals show when a found route is locked."""

from collections.abc import Iterator

from telegrams.derive.aspects import RowMeaning, announced_rows, row_meanings
from telegrams.derive.signal_ways import Itinerary
from telegrams.network.network import Network
from telegrams.network.path import Path
from telegrams.plan.atc import AtcGroup
from telegrams.simulation.trackside import freedom


def aspects_along(network: Network, path: Path) -> dict[str, str]:
    """For each ATC group, the least restrictive row that leads this way and announces what the
    next main signal then shows. A group with no such row is left out."""
    itinerary = Itinerary(path)
    shown: dict[str, str] = {}
    for _, group, direction in reversed(list(network.atc_groups.on(path))):
        if group.direction == direction:
            rows = [each.row for each in _possible(network, group, itinerary, shown)]
            if rows:
                ranks = [freedom(dict(group.sent(row).items())) for row in rows]
                shown[group.label] = max(zip(ranks, range(len(rows)), rows, strict=True))[2].aspect
    return shown


def _possible(
    network: Network, group: AtcGroup, itinerary: Itinerary, shown: dict[str, str]
) -> Iterator[RowMeaning]:
    """A row whose ways are unclear is not chosen, since it may be for another way."""
    for meaning in row_meanings(network, group):
        for way in meaning.ways or ():
            if way.itinerary.agrees(itinerary):
                ahead = shown.get(way.group.label) if way.group else None
                announced = announced_rows(network, meaning, way) if ahead else None
                if announced is None or any(each.row.aspect == ahead for each in announced):
                    yield meaning
                    break
