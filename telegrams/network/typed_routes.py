"""The path of a route that the designer has typed as legs."""

from telegrams.messages import Message, Refusal, msg
from telegrams.network.graph import Edge, Heading
from telegrams.network.network import Network
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import to_end
from telegrams.plan.km import Km
from telegrams.plan.track import Leg, Route
from telegrams.plan.values import Direction, sign


class BrokenRoute(Refusal):
    """`field` is the path to the fault in the route. It is `misplaced` if a track or an address
    does not exist, and `reverses` if a leg turns back from where the one before it ends."""

    def __init__(
        self, field: str, message: Message, misplaced: bool = False, reverses: bool = False
    ) -> None:
        super().__init__(message)
        self.field, self.misplaced, self.reverses = field, misplaced, reverses


def path_of(network: Network, route: Route) -> Path:
    """Refused unless a train can run each leg, and get from the end of one onto the next."""
    if not route.legs:
        raise BrokenRoute("legs", msg("The route has no legs."), misplaced=True)
    ends = [_ends(network, leg, f"legs.{index}") for index, leg in enumerate(route.legs)]
    stretches = list(Path.at(ends[0][0]).stretches)
    for index, (start, end) in enumerate(ends):
        if index and not _cross(stretches, start):
            raise _gap(route.legs[index - 1], route.legs[index], f"legs.{index}.from")
        _run(stretches, end, exactly=index == len(ends) - 1)
    behind = _past_join(network, Path(tuple(stretches)).backwards())
    return _past_join(network, behind.backwards())


def leg_path(network: Network, track: str, start: int, end: int) -> Path | None:
    """Between two places of one track. None unless both lie on it."""
    direction: Direction = "rising" if end >= start else "falling"
    first, last = network.edge_at(track, start), network.edge_at(track, end)
    if first is None or last is None:
        return None
    stretches = [Stretch(first, start, start, direction)]
    _run(stretches, Heading(last, end, direction), exactly=True)
    return Path(tuple(stretches))


def covered(network: Network, track: str, start: int, end: int) -> Path | None:
    """As much of the stretch between two places as lies on the track, towards rising km."""
    edges = network.edges[track]
    low, high = max(min(start, end), edges[0].low), min(max(start, end), edges[-1].high)
    return leg_path(network, track, low, high) if low <= high else None


def _past_join(network: Network, path: Path) -> Path:
    """A path that ends at a join also passes what lies there on the other track."""
    node, end = path.end_node, path.end
    if node is None or node.kind != "join":
        return path
    [passage] = end.edge.exits[end.direction]
    there = Path.at(passage.onward).stretches[0]._replace(entry=passage)
    indexes = network.atc_groups, network.etcs_groups, network.signal_points
    if any(next(index.on_stretch(there), None) for index in indexes):
        return Path((*path.stretches, there))
    return path


def _ends(network: Network, leg: Leg, field: str) -> tuple[Heading, Heading]:
    start, end = (network.heading_at(leg.track, km, leg.direction) for km in (leg.start, leg.end))
    if start is None or end is None:
        key, km = ("from", leg.start) if start is None else ("to", leg.end)
        message = msg("Track {track} has no place {km}.", track=leg.track, km=str(km))
        raise BrokenRoute(f"{field}.{key}", message, misplaced=True)
    return start, end


def _run(stretches: list[Stretch], end: Heading, exactly: bool) -> None:
    """Go on along the track. Unless `exactly`, stop before any node that lies at the end."""
    while True:
        last = stretches[-1]
        edge, step = last.edge, sign(last.direction)
        beyond = (end.at - edge.end(last.direction)) * step
        if beyond < 0 or (beyond == 0 and not (exactly and _lies_just_beyond(last, end.edge))):
            stretches[-1] = last._replace(end=end.at)
            return
        passage = edge.exits[last.direction][0]
        stretches[-1] = last._replace(end=edge.end(last.direction))
        stretches.append(to_end(passage.onward, passage))


def _lies_just_beyond(stretch: Stretch, wanted: Edge) -> bool:
    """Whether only nodes part an edge from the end of the stretch, along their track."""
    edge, direction = stretch.edge, stretch.direction
    at = edge.end(direction)
    while edge is not wanted and edge.end(direction) == at and edge.exits[direction]:
        passage = edge.exits[direction][0]
        if not passage.straight or passage.onward.location != (edge.track, at):
            return False
        edge = passage.onward.edge
    return edge is wanted and edge is not stretch.edge


def _cross(stretches: list[Stretch], start: Heading) -> bool:
    """Go through the nodes at the end of the stretches, to where the next leg starts."""
    pending = [[stretches[-1]]]
    while pending:
        trail = pending.pop()
        edge, _, at, direction, _ = trail[-1]
        if (edge.track, at, direction) == (start.track, start.at, start.direction):
            stretches += trail[1:]
            return True
        for passage in reversed(edge.exits[direction]) if at == edge.end(direction) else ():
            if all(passage is not each.entry for each in trail):
                onward = passage.onward
                stretch = Stretch(onward.edge, onward.at, onward.at, onward.direction, passage)
                pending.append([*trail, stretch])
    return False


def _gap(before: Leg, leg: Leg, field: str) -> BrokenRoute:
    if (before.track, before.end) == (leg.track, leg.start):
        message = msg(
            "The route turns back at {km} on track {track}.", km=str(leg.start), track=leg.track
        )
        return BrokenRoute(field, message, reverses=True)
    message = msg(
        "A train that comes to {end} on track {before} cannot go on from {start} on track {track}: "
        "the layout does not connect them in that direction.",
        end=str(before.end),
        before=before.track,
        start=str(leg.start),
        track=leg.track,
    )
    return BrokenRoute(field, message)


def stretch_of(network: Network, track: str, start: Km, end: Km) -> Path | None:
    """As `covered`, between two addresses. None unless they exist."""
    ruler = network.rulers.get(track)
    first, last = (ruler.find(start), ruler.find(end)) if ruler else (None, None)
    return None if first is None or last is None else covered(network, track, first, last)


def drivable(network: Network, route: Route | None) -> Path | None:
    """As `path_of`, where a rule of its own reports a broken route."""
    try:
        return path_of(network, route) if route else None
    except BrokenRoute:
        return None
