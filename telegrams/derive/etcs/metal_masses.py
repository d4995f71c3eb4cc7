"""Packet 67: each big metal mass is announced by the last group before it (7.7)."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from telegrams.derive.etcs.orders import Content, Scale, Underivable, listed
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.findings import warning
from telegrams.messages import msg
from telegrams.network.graph import Edge, Heading
from telegrams.network.network import Network, per_network
from telegrams.network.objects import Passing
from telegrams.network.path import Path, Stretch
from telegrams.network.typed_routes import stretch_of
from telegrams.network.walking import straight_on
from telegrams.plan.etcs import EtcsGroup, MetalMass
from telegrams.plan.values import Direction, opposite, sign

CLAUSE = "0630/7.7"


class MetalMassArea(NamedTuple):
    """Masses that touch or overlap, and the distances along a path at which they begin and end."""

    start: int
    end: int
    masses: tuple[MetalMass, ...]


def masses_on(network: Network, path: Path) -> list[MetalMassArea]:
    """In running order. An area that goes on beyond an end of the path may be cut short there."""
    found = []
    for run, stretch in path.measured():
        step = sign(stretch.direction)
        for piece, mass in _by_edge(network).get(stretch.edge, ()):
            near, far = sorted((at - stretch.start) * step for at in (piece.start, piece.end))
            if far >= 0 and near <= stretch.length:
                found.append(MetalMassArea(run + near, run + far, (mass,)))
    areas: list[MetalMassArea] = []
    for area in sorted(found, key=lambda each: each.start):
        if areas and area.start <= areas[-1].end:
            start, end, masses = areas.pop()
            area = MetalMassArea(
                start, max(end, area.end), tuple(dict.fromkeys(masses + area.masses))
            )
        areas.append(area)
    return areas


def announce_metal_masses(site: IndexedPlan) -> None:
    network = site.network
    duties: dict[tuple[int, Direction], tuple[EtcsGroup, dict[MetalMass, int]]] = {}
    for mass, path in _placed(network):
        for way in (path, path.backwards()):
            announcing = list(_announcing(network, way.start))
            for distance, group, direction in announcing:
                _, masses = duties.setdefault((id(group), direction), (group, {}))
                masses[mass] = distance + way.length
            if not announcing:
                message = (
                    msg("No group announces the metal mass to trains towards rising km.")
                    if way is path
                    else msg("No group announces the metal mass to trains towards falling km.")
                )
                site.notes.append(warning(mass, "track", message).under(CLAUSE))
    for (_, direction), (group, masses) in sorted(
        duties.items(), key=lambda d: d[0][1] != "rising"
    ):
        start = network.heading(group, direction)
        assert start is not None
        ahead = masses_on(network, straight_on(start, max(masses.values())))
        draft = site.drafts[group]
        with draft.trying("km"):
            announced = [area for area in ahead if masses.keys() & area.masses]
            draft.add(direction, [_content(announced)], "km")


@per_network
def _placed(network: Network) -> list[tuple[MetalMass, Path]]:
    found = ((m, stretch_of(network, m.track, m.start, m.end)) for m in network.plan.metal_masses)
    return [(mass, path) for mass, path in found if path]


@per_network
def _by_edge(network: Network) -> dict[Edge, list[tuple[Stretch, MetalMass]]]:
    found = defaultdict(list)
    for mass, path in _placed(network):
        for stretch in path.stretches:
            found[stretch.edge].append((stretch, mass))
    return found


def _announcing(network: Network, start: Heading) -> Iterator[Passing[EtcsGroup]]:
    """The last group clear of all masses on each way to a place.

    Only one from which the place lies straight on, since it tells every train that passes it.
    """
    earlier = network.etcs_groups.first(start.turned(), lambda each: is_clear(network, each.item))
    for shortest, group, outwards in earlier:
        heading = network.heading(group, opposite(outwards))
        assert heading is not None
        if distance := straight_on(heading, 2 * shortest).distance_to(start):
            yield Passing(distance, group, heading.direction)


def is_clear(network: Network, group: EtcsGroup) -> bool:
    """Whether all its balises lie outside the masses, where trains read them."""
    start = network.heading(group)
    assert start is not None
    return not masses_on(network, straight_on(start, group.gap * max(group.balises - 1, 0)))


def _content(announced: list[MetalMassArea]) -> Content:
    """Rounded inwards, so that no balise fault is ignored outside what is marked."""
    scale = Scale.fitting(*(area.end for area in announced))
    elements = []
    at = 0
    for area in announced:
        start = scale.up(area.start)
        length = scale.down(area.end) - start
        if length <= 0:
            mass = area.masses[0]
            message = msg("The metal mass {name} is too short to be announced.", name=mass.name)
            raise Underivable(CLAUSE, message, source=(mass, "to"))
        elements.append((("D_TRACKCOND", start - at), ("L_TRACKCOND", length)))
        at = start
    names = tuple(mass.name for area in announced for mass in area.masses)
    reason = msg("Announces the metal mass {names}", names=names)
    return Content(67, (scale.field, *listed(elements)), CLAUSE, reason)
