"""Turns the meetings of a plan without points into points and joins, as the designer answers."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from pydantic import Field

from telegrams.messages import Refusal, msg
from telegrams.network.editing.crossovers import crossover
from telegrams.network.editing.tracks import (
    changed,
    place_on,
    require_new,
    sound_ruler,
    steps_from,
    steps_to,
    typed_paths,
)
from telegrams.network.graph import Node
from telegrams.network.network import Network
from telegrams.network.path import Path
from telegrams.network.typed_routes import leg_path
from telegrams.plan.km import Km
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.topology import END_TITLES, End, Hand, Join, Points, TrackEnd
from telegrams.plan.track import Leg, Route
from telegrams.plan.values import Address, Direction, Name, Part, Place, ShortName, opposite


class Arm(NamedTuple):
    """One track of a meeting. `direction` is that of a train which leaves the track there."""

    track: str
    km: Km
    direction: Direction
    goes_on: bool

    @property
    def end(self) -> TrackEnd:
        return TrackEnd(track=self.track, end="to" if self.direction == "rising" else "from")


@dataclass(frozen=True)
class OpenMeeting:
    """Where a typed route changes track. Each track that goes on there needs points."""

    route: str
    arms: tuple[Arm, Arm]

    @property
    def toes(self) -> list[Arm]:
        return [arm for arm in self.arms if arm.goes_on]

    @property
    def kind(self) -> Literal["join", "points", "crossover"]:
        return ("join", "points", "crossover")[len(self.toes)]

    @property
    def title(self) -> str:
        return " – ".join(f"{arm.track} {arm.km}" for arm in self.arms)


class PointsAnswer(Part):
    place: Place
    name: ShortName
    side: Hand = Field(description="Where the branch goes, seen when facing.")
    km: Address | None = Field(None, description="Of the toe. Only in a crossover.")


class MeetingAnswer(Part):
    name: Name | None = Field(None, description="Of the join, or of the crossover's new track.")
    points: tuple[PointsAnswer, ...] = Field((), description="One for each track that goes on.")


class EndAnswer(TrackEnd):
    km: Address


class MeetingAnswers(Part):
    """What the routes cannot tell. A far end that is not given stays unknown."""

    meetings: tuple[MeetingAnswer, ...] = Field(description="One for each meeting, in their order.")
    ends: tuple[EndAnswer, ...] = ()


def open_meetings(network: Network) -> list[OpenMeeting]:
    return [_open(network, node) for node in network.nodes if node.kind == "meeting"]


def far_ends(network: Network) -> list[TrackEnd]:
    """The ends that would still be unknown, of the tracks that meet."""
    tracks = {arm.track for each in open_meetings(network) for arm in each.arms}
    ports = (node.ports[0] for node in network.nodes if node.kind == "unknown end")
    ends: dict[Direction, End] = {"falling": "from", "rising": "to"}
    return [TrackEnd(track=e.track, end=ends[way]) for e, way in ports if e.track in tracks]


def connect_meetings(plan: Plan, answers: MeetingAnswers) -> Plan:
    """All at once, since routes connect nothing in a plan that has points.

    Refused unless every typed route keeps its length, and passes the same objects.
    """
    network = Network(Layout(plan))
    meetings = open_meetings(network)
    if not meetings:
        raise Refusal(msg("No tracks meet by a route alone, so there is nothing to turn."))
    if len(answers.meetings) != len(meetings):
        raise Refusal(msg("Each of the {count} meetings needs an answer.", count=len(meetings)))
    for meeting, answer in zip(meetings, answers.meetings, strict=True):
        plan = _connected(plan, network, meeting, answer)
    _require_same_routes(network, Network(Layout(plan)))
    unknown = set(far_ends(network))
    for far in answers.ends:
        plan = _with_far_end(plan, network, far, unknown)
    return plan


def _open(network: Network, node: Node) -> OpenMeeting:
    assert node.item
    ports = Counter(port.edge.track for port in node.ports)
    one, other = (
        Arm(edge.track, network.address(port.outwards), port.direction, ports[edge.track] == 2)
        for port in (node.passages[-2].source, node.passages[-1].source)
        for edge in [port.edge]
    )
    return OpenMeeting(node.item.label, (one, other))


def _connected(plan: Plan, network: Network, meeting: OpenMeeting, answer: MeetingAnswer) -> Plan:
    _require_fitting(meeting, answer)
    for arm in meeting.arms:
        sound_ruler(network, arm.track)
        plan = plan if arm.goes_on else _ended(plan, arm.end, arm.km)
    branches = [arm.end for arm in meeting.arms if not arm.goes_on]
    if meeting.kind == "join":
        return _adding(plan, Join(name=answer.name or "", ends=(branches[0], branches[1])))
    toes = [given.km or arm.km for arm, given in zip(meeting.toes, answer.points, strict=True)]
    if meeting.kind == "crossover":
        approaches = [_approach(network, *pair) for pair in zip(meeting.arms, toes, strict=True)]
        track, leg = crossover(network, answer.name or "", *approaches)
        routes = tuple(_over(route, meeting, toes, leg) for route in plan.routes)
        plan = changed(_adding(plan, track), routes=routes)
        ends: list[End] = ["from", "to"] if leg.direction == "rising" else ["to", "from"]
        branches = [TrackEnd(track=track.name, end=end) for end in ends]
    for arm, given, km, branch in zip(meeting.toes, answer.points, toes, branches, strict=True):
        lying = {"track": arm.track, "km": km, "direction": arm.direction, "branch": branch}
        plan = _adding(plan, Points.model_validate(dict(given) | lying))
    return plan


def _require_fitting(meeting: OpenMeeting, answer: MeetingAnswer) -> None:
    toes = [meeting.kind == "crossover"] * len(meeting.toes)
    named = (answer.name is not None) == (meeting.kind != "points")
    if not named or [each.km is not None for each in answer.points] != toes:
        needs = {
            "join": msg("a name for the join, and no points"),
            "points": msg("one set of points, without a km, and no other name"),
            "crossover": msg("a name for the new track, and two sets of points with their km"),
        }
        raise Refusal(
            msg(
                "The meeting {meeting} needs {what}.",
                meeting=meeting.title,
                what=needs[meeting.kind],
            )
        )


def _adding(plan: Plan, item: Any) -> Plan:
    require_new(item, plan.of(item.section))
    return changed(plan, **{item.section: (*plan.of(item.section), item)})


def _ended(plan: Plan, end: TrackEnd, km: Km) -> Plan:
    """With that end of the track at `km`, and no steps beyond it."""
    key, within = ("start", steps_from) if end.end == "from" else ("end", steps_to)
    tracks = (
        changed(t, speeds=within(t.speeds, km), gradients=within(t.gradients, km), **{key: km})
        if t.name == end.track
        else t
        for t in plan.tracks
    )
    return changed(plan, tracks=tuple(tracks))


def _with_far_end(plan: Plan, network: Network, far: EndAnswer, unknown: set[TrackEnd]) -> Plan:
    """Takes the end out of `unknown`."""
    end = TrackEnd(track=far.track, end=far.end)
    if end not in unknown:
        title = END_TITLES[far.end]
        raise Refusal(
            msg("The end “{end}” of track {track} is not asked for.", end=title, track=far.track)
        )
    unknown.remove(end)
    low, high = network.extent(far.track) or (0, 0)
    ruler = network.rulers[far.track]
    at, last = place_on(ruler, far.km), low if far.end == "from" else high
    if at > low if far.end == "from" else at < high:
        raise Refusal(
            msg(
                "Track {track} cannot end at {km}: the plan uses it as far as {last}.",
                track=far.track,
                km=str(far.km),
                last=str(ruler.address(last)),
            )
        )
    return _ended(plan, end, far.km)


def _approach(network: Network, arm: Arm, toe: Km) -> Path:
    """From the toe of a crossover's points to the meeting."""
    ruler = network.rulers[arm.track]
    start, end = place_on(ruler, toe), place_on(ruler, arm.km)
    path = leg_path(network, arm.track, start, end)
    if path is None or (path.length and path.start.direction != arm.direction):
        raise Refusal(
            msg(
                "On track {track}, the toe must lie at {km} or before it, as a train runs towards "
                "the crossover.",
                track=arm.track,
                km=str(arm.km),
            )
        )
    return path if path.length else Path.at(path.start._replace(direction=arm.direction))


def _over(route: Route, meeting: OpenMeeting, toes: list[Km], between: Leg) -> Route:
    """With a leg on the crossover wherever it takes the meeting, either way."""
    sides = [(arm.track, arm.km, arm.direction) for arm in meeting.arms]
    back = changed(between, start=between.end, end=between.start)
    legs = list(route.legs[:1])
    for leg, following in pairwise(route.legs):
        onward = following.track, following.start, opposite(following.direction)
        taken = [(leg.track, leg.end, leg.direction), onward]
        if taken in (sides, sides[::-1]):
            (leaving, entering), over = (toes, between) if taken == sides else (toes[::-1], back)
            legs[-1:] = [changed(legs[-1], end=leaving), over, changed(following, start=entering)]
        else:
            legs.append(following)
    return changed(route, legs=tuple(legs))


def _require_same_routes(before: Network, after: Network) -> None:
    new = dict(_runs(after))
    for name, run in _runs(before):
        if new.get(name) != run:
            raise Refusal(
                msg(
                    "The route {route} would not run as it does, past the same objects. Mind what "
                    "lies between the toes of a crossover.",
                    route=name,
                )
            )


def _runs(network: Network) -> Iterator[tuple[str, object]]:
    indexes = network.atc_groups, network.etcs_groups, network.signal_points
    for name, path in typed_paths(network).items():
        yield name, (path.length, [list(index.on(path)) for index in indexes])
