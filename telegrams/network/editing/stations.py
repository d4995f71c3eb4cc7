"""A standard crossing station on a single track, from a few answers."""

from collections.abc import Iterator
from decimal import Decimal

from pydantic import Field

from telegrams.messages import Refusal, msg
from telegrams.network.editing.adding import Branch, loop, require_place
from telegrams.network.editing.tracks import changed
from telegrams.network.network import Network
from telegrams.plan.km import Km, metres, millimetres
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.signals import SignalKind, SignalPoint
from telegrams.plan.topology import Hand
from telegrams.plan.track import Line, Track
from telegrams.plan.values import (
    Address,
    Direction,
    Item,
    Name,
    Number,
    Part,
    Place,
    Positive,
)


class PlainTrack(Part):
    """A track with one speed and one gradient. Its line is made if the plan lacks it."""

    name: Name
    line: Name
    start: Address
    end: Address
    speed: Positive
    gradient: Number | None = None


class Station(Part):
    """The lengths are metres from the outermost toes."""

    place: Place
    track: Name
    first_toe: Address
    last_toe: Address
    sides: tuple[Hand, ...] = Field(description="One for each loop, seen towards rising km.")
    loop_speed: Positive
    fouling: Positive
    to_entry: Positive
    to_exit: Positive
    kind: SignalKind | None = None


def plain_track(plan: Plan, given: PlainTrack) -> list[Item]:
    if given.start >= given.end:
        raise Refusal(
            msg("Track {track} must end at a higher km than it begins.", track=given.name)
        )
    track = Track.model_validate(
        {"name": given.name, "line": given.line, "from": given.start, "to": given.end}
        | {"speeds": [(given.start, given.speed)]}
        | {"gradients": [] if given.gradient is None else [(given.start, given.gradient)]}
    )
    if chainage := Layout(changed(plan, tracks=(track,))).chainage(track.name):
        for km in (given.start, given.end):
            chainage.position(km)
        return [track]
    return [Line(name=given.line), track]


def station(plan: Plan, given: Station, through: PlainTrack | None = None) -> list[Item]:
    """Its loops, points and main signals, led by the through track if that is new.

    Odd numbers face rising km: 101 is the entry signal, and 131, 133 … are the exit signals. The
    points of a second loop lie a fouling length inside those of the first.
    """
    items = plain_track(plan, through) if through else []
    for item in items:
        plan = changed(plan, **{item.section: (*plan.of(item.section), item)})
    network = Network(Layout(plan))
    first, last = (
        require_place(network, given.track, k) for k in (given.first_toe, given.last_toe)
    )
    ruler, fouling = network.rulers[given.track], millimetres(given.fouling)
    entry, inner = millimetres(given.to_entry), millimetres(given.to_exit)
    _require_room(given, last - first, min(first - max(ruler.low, 0), ruler.high - last))
    tracks = [given.track]
    for number, (side, name) in enumerate(zip(given.sides, _names(plan, given), strict=False)):
        branch = Branch(
            name=name,
            track=given.track,
            km=ruler.address(first + number * fouling),
            end=ruler.address(last - number * fouling),
            side=side,
            speed=given.loop_speed,
            fouling=given.fouling,
            place=given.place,
            points=str(101 + 2 * number),
        )
        items += loop(network, branch, str(102 + 2 * number))
        tracks.append(name)
    ways: tuple[tuple[Direction, int, int], ...] = (
        ("rising", first - entry, last - inner),
        ("falling", last + entry, first + inner),
    )
    for even, (direction, outer_at, inner_at) in enumerate(ways):
        items.append(_signal(given, 101 + even, given.track, ruler.address(outer_at), direction))
        items += [
            _signal(given, 131 + even + 2 * number, track, ruler.address(inner_at), direction)
            for number, track in enumerate(tracks)
        ]
    return items


def _require_room(given: Station, between: int, outside: int) -> None:
    if not given.sides or len(set(given.sides)) != len(given.sides):
        raise Refusal(msg("A standard station has a loop on one side, or one on each."))
    if between <= 2 * millimetres(given.to_exit):
        raise Refusal(
            msg(
                "The last toe must lie more than {metres} m beyond the first, to leave track "
                "between the exit signals.",
                metres=2 * given.to_exit,
            )
        )
    clear: Decimal = given.fouling * len(given.sides)
    if given.to_exit <= clear:
        raise Refusal(
            msg(
                "The exit signals must stand more than {metres} m from the toes, inside the "
                "fouling points.",
                metres=clear,
            )
        )
    if outside < millimetres(given.to_entry):
        raise Refusal(
            msg(
                "Track {track} goes on only {metres} m beyond a toe, so an entry signal has no "
                "place.",
                track=given.track,
                metres=metres(outside),
            )
        )


def _names(plan: Plan, given: Station) -> Iterator[str]:
    """Tracks 2 and 3, after the place where the plan has such tracks already."""
    taken = {track.name for track in plan.tracks}
    numbers = ["2", "3"][: len(given.sides)]
    return (name if taken.isdisjoint(numbers) else f"{given.place} {name}" for name in numbers)


def _signal(given: Station, number: int, track: str, km: Km, way: Direction) -> SignalPoint:
    return SignalPoint(
        place=given.place, name=str(number), track=track, km=km, direction=way, kind=given.kind
    )
