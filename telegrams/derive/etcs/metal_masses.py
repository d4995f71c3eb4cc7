"""Packet 67: each big metal mass is announced by the last group before it (7.7)."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass

from telegrams.derive.etcs.orders import BOTH, Content, Scale, Underivable, listed
from telegrams.derive.etcs.site import Site
from telegrams.findings import warning
from telegrams.messages import msg
from telegrams.plan.etcs import EtcsGroup, MetalMass
from telegrams.plan.values import Direction, opposite, sign

CLAUSE = "0630/7.7"


@dataclass
class _Area:
    """Masses that touch or overlap."""

    low: int
    high: int
    masses: list[MetalMass]


def announce_metal_masses(site: Site) -> None:
    for track, areas in _areas(site).items():
        for direction in BOTH:
            _announce(site, track, areas, direction)


def _areas(site: Site) -> dict[str, list[_Area]]:
    placed = []
    for mass in site.plan.metal_masses:
        start = site.layout.position_at(mass.track, mass.start)
        end = site.layout.position_at(mass.track, mass.end)
        if start is not None and end is not None:
            placed.append(_Area(min(start, end), max(start, end), [mass]))
    areas: dict[str, list[_Area]] = defaultdict(list)
    for area in sorted(placed, key=lambda each: each.low):
        row = areas[area.masses[0].track]
        if row and area.low <= row[-1].high:
            row[-1].high = max(row[-1].high, area.high)
            row[-1].masses += area.masses
        else:
            row.append(area)
    return areas


def _announce(site: Site, track: str, areas: list[_Area], direction: Direction) -> None:
    ahead: dict[int, tuple[EtcsGroup, list[tuple[int, _Area]]]] = {}
    for area in areas[:: sign(direction)]:
        near = area.low if direction == "rising" else area.high
        for distance, group in site.layout.etcs_along.ahead(track, near, opposite(direction)):
            if _is_clear(group, near - sign(direction) * distance, areas):
                ahead.setdefault(id(group), (group, []))[1].append((distance, area))
                break
        else:
            message = (
                msg("No group announces the metal mass to trains towards rising km.")
                if direction == "rising"
                else msg("No group announces the metal mass to trains towards falling km.")
            )
            site.notes += [warning(mass, "track", message).under(CLAUSE) for mass in area.masses]
    for group, announced in ahead.values():
        draft = site.drafts[group]
        with draft.trying("km"):
            draft.add(direction, [_content(announced)], "km")


def _is_clear(group: EtcsGroup, position: int, areas: list[_Area]) -> bool:
    """Whether all its balises lie outside the areas, where trains read them."""
    span = group.gap * max(group.balises - 1, 0)
    low, high = sorted((position, position + sign(group.direction) * span))
    index = bisect_right(areas, high, key=lambda area: area.low)
    return index == 0 or areas[index - 1].high < low


def _content(announced: list[tuple[int, _Area]]) -> Content:
    """Rounded inwards, so that no balise fault is ignored outside what is marked."""
    scale = Scale.fitting(*(distance + area.high - area.low for distance, area in announced))
    elements = []
    at = 0
    for distance, area in announced:
        start = scale.up(distance)
        length = scale.down(distance + area.high - area.low) - start
        if length <= 0:
            mass = area.masses[0]
            message = msg("The metal mass {name} is too short to be announced.", name=mass.name)
            raise Underivable(CLAUSE, message, source=(mass, "to"))
        elements.append((("D_TRACKCOND", start - at), ("L_TRACKCOND", length)))
        at = start
    names = tuple(mass.name for _, area in announced for mass in area.masses)
    reason = msg("Announces the metal mass {names}", names=names)
    return Content(67, (scale.field, *listed(elements)), CLAUSE, reason)
