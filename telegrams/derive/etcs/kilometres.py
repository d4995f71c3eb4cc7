"""Packet 79: the kilometres ahead of a group (7.8)."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, islice
from operator import itemgetter

from telegrams.derive.etcs.borders import has_role, with_role
from telegrams.derive.etcs.orders import METRE, Content, Scale, Underivable, listed, naming
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.messages import msg
from telegrams.network.kilometres import Count, counts
from telegrams.network.network import Network
from telegrams.network.objects import Passing
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import ENDLESS, ways
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import KILOMETRE, Km
from telegrams.plan.values import Direction, sign

CLAUSE = "0630/7.8"
INTERVAL = 5 * KILOMETRE
TOLERANCE = 25 * METRE

_MOST_REFERENCES = 32
_LAST_V1_POSITION = 1_048_574


def kilometres(
    site: IndexedPlan, group: EtcsGroup, direction: Direction, until: Km | None
) -> Content:
    """Each reference counts from the last linked group before it, which resets the odometer."""
    way = _stretch(site.network, group, direction, until)
    found = list(islice(references(site.network, way), _MOST_REFERENCES + 1))
    if len(found) > _MOST_REFERENCES:
        message = msg("The stretch needs more than 32 references. Divide it between more groups.")
        raise Underivable(CLAUSE, message, "until")
    anchors = [Passing(0, group, direction)] + [
        each
        for each in site.network.etcs_groups.on(way)
        if each.distance and each.item.linked and each.item.balises > 1
    ]
    anchored = [
        (anchors[bisect_right(anchors, at, key=itemgetter(0)) - 1], at, count)
        for at, count in found
    ]
    scale = Scale.fitting(*(at - anchor.distance for anchor, at, _ in anchored))
    elements, previous = [], group
    for (base, anchor, passed), at, count in anchored:
        rounded = scale.up(at - base)
        metres = (count.at(base + rounded * scale.unit) + METRE // 2) // METRE
        if site.etcs.baseline_2 and metres > _LAST_V1_POSITION:
            raise Underivable(CLAUSE, msg("Baseline 2 cannot give a position beyond km 1048+574."))
        counting = ("Q_MPOSITION", int((anchor.direction == passed) == (count.step > 0)))
        named = naming(site.etcs, anchor, previous)
        elements.append((*named, ("D_POSOFF", rounded), counting, ("M_POSITION", metres)))
        previous = anchor
    return Content(79, (scale.field, *listed(elements)), CLAUSE, msg("Gives the kilometres ahead"))


def _stretch(network: Network, group: EtcsGroup, direction: Direction, until: Km | None) -> Path:
    """Along the group's through track: to `until`, or else to the next Km group or the end."""
    start = network.heading(group, direction)
    assert start is not None

    def ending(run: int, stretch: Stretch) -> int | None:
        if until is not None:
            at = network.rulers[stretch.track].find(until)
            ahead = at is not None and stretch.holds(stretch.edge, at)
            return at if ahead and (run or at != stretch.start) else None
        for distance, other, passed in with_role(network, "Km").on_stretch(stretch, run):
            if distance and has_role(other, "Km", passed):
                return stretch.start + sign(passed) * (distance - run)
        return None

    way = next(ways(start, ENDLESS, ending, lambda _, passage: passage.straight))
    if until is not None and (
        network.rulers[way.end.track].find(until) != way.end.at or not way.length
    ):
        message = msg("{address} is not a place ahead of the group.", address=str(until))
        raise Underivable(CLAUSE, message, "until")
    return network.known_part(way)


def references(network: Network, way: Path) -> Iterator[tuple[int, Count]]:
    """Each reference's distance, and how the kilometres count there."""
    following = counts(network, way)
    shown = true = next(following)
    last, end = 0, way.length
    yield last, shown
    for count in chain(following, [true._replace(distance=end)]):
        while last + INTERVAL < count.distance:
            last, shown = last + INTERVAL, true
            yield last, shown
        if count.distance >= end:
            return
        true, here = count, count.distance
        drifted = count.step != shown.step or abs(count.number - shown.at(here)) >= TOLERANCE
        if drifted or here == last + INTERVAL:
            # A group at the very post gives its own address; the konnektion follows just beyond.
            last, shown = here + (here == last), count
            yield last, shown
