"""The layout is one that can exist, and the typed routes keep to it."""

from collections import defaultdict
from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.findings import Remark, error, info, warning
from telegrams.messages import Message, msg
from telegrams.network.fouling import fouling_length
from telegrams.network.graph import Heading, Node, Port
from telegrams.network.meetings import has_points
from telegrams.network.network import Network
from telegrams.network.path import Path
from telegrams.network.typed_routes import BrokenRoute, path_of
from telegrams.network.walking import straight_on
from telegrams.plan.km import metres
from telegrams.plan.topology import END_TITLES, Points, TrackCrossing
from telegrams.plan.values import opposite
from telegrams.rules.registry import rule


@rule("BV/layout:connection", msg("Each track end is used once, by something that can lie there"))
def connections(design: Design) -> Iterator[Remark]:
    return iter(design.network.faults)


@rule("BV/layout:track", msg("A track and its speed sections run from a lower km to a higher"))
def track_measures(design: Design) -> Iterator[Remark]:
    backwards = msg("“to” must lie at a higher km than “from”.")
    for track in design.plan.tracks:
        if track.start and track.end and track.end <= track.start:
            yield error(track, "to", backwards)
        if track.length is not None and not (track.start and track.end):
            yield error(track, "length", msg("A true length needs the km of both ends."))
        for index, section in enumerate(track.speed_sections):
            if section.end <= section.start:
                yield error(track, f"speed_sections.{index}.to", backwards)


@rule("BV/layout:branch", msg("The branch of points begins at their toe"))
def branch_at_toe(design: Design) -> Iterator[Remark]:
    """On another line the km are free. On the same one they may turn only as in a balloon loop."""
    network = design.network
    for points, node in _points(network):
        branch = node.ports[2].outwards
        if not _on_one_line(network, points.track, branch.track):
            continue
        km, turns = network.address(branch), branch.direction != points.direction
        if km != points.km:
            message = msg(
                "The toe is at {toe}, but that end of track {track} is at {km} of the same line.",
                toe=str(points.km),
                track=branch.track,
                km=str(km),
            )
            far = network.edges[branch.track][-1 if branch.direction == "rising" else 0]
            mistaken = far.nodes[branch.direction].kind == "open end" and (
                network.address(Port(far, branch.direction).outwards) == points.km
            )
            yield (warning if turns and not mistaken else error)(points, "branch.end", message)
        elif turns:
            message = msg(
                "A train that faces the points would have to turn back to run on track {track}.",
                track=branch.track,
            )
            yield error(points, "direction", message)


@rule("BV/layout:crossing", msg("Two tracks of one line cross at one km"))
def crossing_at_one_km(design: Design) -> Iterator[Remark]:
    """A warning, since a track may have turned or been counted anew, as in a balloon loop."""
    network = design.network
    for crossing in (node.item for node in network.nodes):
        if not isinstance(crossing, TrackCrossing):
            continue
        other = crossing.other
        if not _on_one_line(network, crossing.track, other.track):
            continue
        if other.km != crossing.km:
            message = msg(
                "The middle is at {km}, but on track {track} it is at {other} of the same line.",
                km=str(crossing.km),
                track=other.track,
                other=str(other.km),
            )
            yield warning(crossing, "other.km", message)
        elif other.direction == "falling" and crossing.kind != "diamond":
            message = msg(
                "A train that turns here would run back along the km of the line, on track "
                "{track}.",
                track=other.track,
            )
            yield warning(crossing, "other.direction", message)


@rule("BV/layout:fouling", msg("Each leg of points or a crossing reaches its fouling point"))
def room_for_fouling(design: Design) -> Iterator[Remark]:
    for node in design.network.nodes:
        if node.item is None or not (needed := fouling_length(node)):
            continue
        for port in node.ports[1:] if node.kind == "points" else node.ports:
            way = straight_on(port.outwards, needed)
            if way.length < needed and (end := way.end_node) and end.kind == "buffer stop":
                yield error(node.item, "fouling", _short_leg(node, way))


@rule("BV/layout:side", msg("A loop or a crossover passes no track without a crossing"))
def loop_on_one_side(design: Design) -> Iterator[Remark]:
    """A warning, since it may pass the track on a bridge."""
    network = design.network
    for points, node in _points(network):
        branch = straight_on(node.ports[2].outwards, merging=False)
        end = branch.end_node
        if end is None or not isinstance(other := end.item, Points):
            continue
        here, there = network.heading(points), network.heading(other, opposite(other.direction))
        if not (here and there) or _crosses(branch):
            continue
        offset = network.offset(here, there)
        if other.side == points.side and (offset or 0) > 0:
            message = msg(
                "The branch comes back at {other} from the other side of the track, without "
                "crossing it.",
                other=other.label,
            )
            yield warning(points, "side", message)
        elif other.side != points.side and offset is None and _side_by_side(network, points, other):
            message = msg(
                "The branch comes to {other} from the far side of track {track}, without "
                "crossing a track. Both points of a crossover have the same side.",
                other=other.label,
                track=other.track,
            )
            yield warning(points, "side", message)


@rule("BV/layout:open", msg("A way that the layout leaves unknown is pointed out"))
def loose_ends(design: Design) -> Iterator[Remark]:
    network, plan = design.network, design.plan
    waiting: dict[tuple[object, ...], list[Heading]] = defaultdict(list)
    for node in network.nodes:
        inwards = node.ports[0].outwards
        track = design.layout.tracks[inwards.track]
        field = "from" if inwards.direction == "rising" else "to"
        if node.kind == "unknown end" and has_points(plan):
            end = END_TITLES[field]
            message = msg("The end “{end}” has no km, so the ways beyond are unknown.", end=end)
            yield info(track, field, message)
        elif node.kind == "open end":
            place = track.line, network.address(inwards)
            waiting[*place, inwards.direction].append(inwards)
            for other in waiting[*place, opposite(inwards.direction)][:1]:
                message = msg(
                    "Track {other} also ends at {km}, but no join connects them. Both ends count "
                    "as open, and nothing is checked across them.",
                    other=other.track,
                    km=str(place[1]),
                )
                yield warning(track, field, message)


@rule("BV/layout:signal", msg("One signal point stands at a place for each direction"))
def signals_apart(design: Design) -> Iterator[Remark]:
    network = design.network
    order = {id(signal): number for number, signal in enumerate(design.plan.signal_points)}
    for signal in design.plan.signal_points:
        for _, other, direction in network.signal_points.near(network.heading(signal), 0, 0):
            if other.direction == direction and order[id(other)] < order[id(signal)]:
                message = msg(
                    "{other} stands at the same place and faces the same way.", other=other.label
                )
                yield warning(signal, "km", message)
                break


@rule("BV/layout:distant", msg("A distant signal stands before the signal point that it names"))
def distant_before_main(design: Design) -> Iterator[Remark]:
    network = design.network
    for distant in design.plan.distant_signals:
        main, start = design.layout.signal_points.get(distant.main or ""), network.heading(distant)
        if start is None or (distant.main and not (main and network.heading(main))):
            continue
        ahead = network.signal_points.first(start, lambda e: e.item.direction == e.direction)
        if main and not any(each.item is main for each in ahead):
            message = msg(
                "{main} is not the next signal point on any way from here.", main=main.label
            )
            yield error(distant, "main", message)
        elif not ahead:
            yield warning(distant, "km", msg("The plan has no signal point ahead of it."))


@rule("BV/route", msg("A typed route is one that a train can run"))
def routes_can_be_run(design: Design) -> Iterator[Remark]:
    """A plan without points may note a movement that reverses; it just cannot be simulated."""
    for route in design.plan.routes:
        try:
            path_of(design.network, route)
        except BrokenRoute as broken:
            if not broken.misplaced:
                mild = broken.reverses and not has_points(design.plan)
                yield (warning if mild else error)(route, broken.field, broken.message)


def _points(network: Network) -> Iterator[tuple[Points, Node]]:
    return ((node.item, node) for node in network.nodes if isinstance(node.item, Points))


def _on_one_line(network: Network, track: str, other: str) -> bool:
    return network.layout.tracks[track].line == network.layout.tracks[other].line


def _crosses(path: Path) -> bool:
    return any(each.node.kind == "crossing" for _, each in path.passages())


def _side_by_side(network: Network, one: Points, other: Points) -> bool:
    """Whether the tracks of both run all the way between their toes, and cross no track there."""
    if one.direction == other.direction or not _on_one_line(network, one.track, other.track):
        return False
    if (one.km < other.km) != (one.direction == "rising"):
        return False
    for points, far in ((one, other.km), (other, one.km)):
        start, ruler = network.heading(points), network.rulers[points.track]
        if start is None or (at := ruler.find(far)) is None:
            return False
        way = straight_on(start, abs(at - start.at), merging=False)
        if _crosses(way) or network.address(way.end) != far:
            return False
    return True


def _short_leg(node: Node, way: Path) -> Message:
    track, length = way.end.track, metres(way.length)
    if node.kind == "points":
        return msg(
            "Track {track} ends {length} m from the toe, short of the fouling point.",
            track=track,
            length=length,
        )
    return msg(
        "Track {track} ends {length} m from the middle, short of the fouling point.",
        track=track,
        length=length,
    )
