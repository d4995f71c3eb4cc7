"""Packet 79: the kilometres ahead of a group (7.8)."""

from collections.abc import Iterator
from itertools import islice

from telegrams.derive.etcs.orders import METRE, Content, Scale, Underivable, listed, naming
from telegrams.derive.etcs.site import Site
from telegrams.messages import msg
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import KILOMETRE, Chainage, Km
from telegrams.plan.values import Direction, sign

CLAUSE = "0630/7.8"
INTERVAL = 5 * KILOMETRE
TOLERANCE = 25 * METRE

_MOST_REFERENCES = 32
_LAST_V1_POSITION = 1_048_574


def kilometres(site: Site, group: EtcsGroup, direction: Direction, until: Km | None) -> Content:
    """Each reference counts from the last linked group before it, which resets the odometer."""
    chainage, start = site.layout.chainage(group.track), site.layout.position(group)
    assert chainage is not None
    assert start is not None
    step = sign(direction)
    end = _end(site, group, start, direction, until)
    points = list(islice(_references(chainage, start, end, step), _MOST_REFERENCES + 1))
    if len(points) > _MOST_REFERENCES:
        message = msg("The stretch needs more than 32 references. Divide it between more groups.")
        raise Underivable(CLAUSE, message, "until")
    anchored = []
    anchor, base, previous = group, start, start
    for position, km in points:
        for at, other in site.layout.etcs_along.between(group.track, previous, position):
            if at != start and other.linked and other.balises > 1:
                anchor, base = other, at
        anchored.append((anchor, base, abs(position - base), km))
        previous = position
    scale = Scale.fitting(*(offset for _, _, offset, _ in anchored))
    elements = []
    for anchor, base, offset, km in anchored:
        rounded = scale.up(offset)
        shown = base + step * rounded * scale.unit + _shift(chainage, km)
        metres = (shown + METRE // 2) // METRE
        if site.etcs.baseline_2 and metres > _LAST_V1_POSITION:
            raise Underivable(CLAUSE, msg("Baseline 2 cannot give a position beyond km 1048+574."))
        counting = ("Q_MPOSITION", int(anchor.direction == "rising"))
        elements.append((*naming(anchor), ("D_POSOFF", rounded), counting, ("M_POSITION", metres)))
    return Content(79, (scale.field, *listed(elements)), CLAUSE, msg("Gives the kilometres ahead"))


def _end(site: Site, group: EtcsGroup, start: int, direction: Direction, until: Km | None) -> int:
    step = sign(direction)
    if until is not None:
        end = site.layout.position_at(group.track, until)
        if end is None or (end - start) * step <= 0:
            message = msg("{address} is not a place ahead of the group.", address=str(until))
            raise Underivable(CLAUSE, message, "until")
        return end
    around = site.roles.around(group.track, start + (step > 0), "Km", direction)
    following = (at for at, _ in around if (at - start) * step > 0)
    return next(following, site.extents[group.track][step > 0])


def _references(chainage: Chainage, start: int, end: int, step: int) -> Iterator[tuple[int, int]]:
    """Each reference's position, and the kilometre that it counts in."""
    km = chainage.address(start).km
    last, counted = start, km
    yield last, km
    while True:
        post = chainage.position(Km(km + (step > 0), 0))
        due = last + step * INTERVAL
        here = due if (post - due) * step > 0 else post
        if (end - here) * step <= 0:
            return
        if here == post:
            km += step
        if here == due or abs(_shift(chainage, km) - _shift(chainage, counted)) >= TOLERANCE:
            # A group at the very post gives its own address; the konnektion follows just beyond.
            last, counted = here + step * (here == last), km
            yield last, km


def _shift(chainage: Chainage, km: int) -> int:
    """What to add to a position in this kilometre to get its address as one number."""
    return km * KILOMETRE - chainage.position(Km(km, 0))
