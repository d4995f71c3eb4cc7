"""The objects that make a new loop, siding or crossover, and the place of a single new object."""

from decimal import Decimal
from typing import Any

from pydantic import Field

from telegrams.messages import Refusal, msg
from telegrams.network.editing.tracks import Steps, place_on, sound_ruler, steps_from
from telegrams.network.network import Network
from telegrams.plan.km import Km
from telegrams.plan.topology import BufferStop, End, Hand, Points, other_hand
from telegrams.plan.track import Track
from telegrams.plan.validation import validated
from telegrams.plan.values import Address, Item, Name, Part, Place, Positive, ShortName


class Branch(Part):
    """A new track that leaves `track` by points at `km`, and runs to `end`."""

    name: Name
    track: Name
    km: Address
    end: Address
    side: Hand = Field(description="Where it leaves, seen from the toe at `km`.")
    speed: Positive
    fouling: Positive | None = None
    place: Place
    points: ShortName


def require_place(network: Network, track: str, km: Km) -> int:
    """The true millimetres on the track. Refused unless the track reaches there."""
    ruler = sound_ruler(network, track)
    if not ruler.low <= (at := place_on(ruler, km)) <= ruler.high:
        raise Refusal(
            msg("{km} does not lie between the ends of track {track}.", km=str(km), track=track)
        )
    return at


def siding(network: Network, branch: Branch) -> list[Item]:
    """It ends at a buffer stop, which has its name."""
    stop = BufferStop(name=branch.name, track=branch.name, end=_ends(branch)[1])
    return [*_leaving(network, branch), stop]


def loop(network: Network, branch: Branch, far_points: str) -> list[Item]:
    """It comes back to the track that it left."""
    items = _leaving(network, branch)
    require_place(network, branch.track, branch.end)
    return [*items, _far_points(branch, far_points, branch.track, other_hand(branch.side))]


def crossover_to(network: Network, branch: Branch, far_points: str, other: str) -> list[Item]:
    """It leads over to another track of the same line."""
    items = _leaving(network, branch)
    require_place(network, other, branch.end)
    tracks = network.layout.tracks
    if other == branch.track or tracks[other].line != tracks[branch.track].line:
        raise Refusal(msg("A crossover leads to another track of the same line."))
    return [*items, _far_points(branch, far_points, other, branch.side)]


def _leaving(network: Network, branch: Branch) -> list[Item]:
    """The track counts the km, and has the gradients, of the one that it leaves."""
    if any(node.kind == "meeting" for node in network.nodes):
        raise Refusal(
            msg(
                "Tracks of this plan meet by their routes alone, and new points would part them. "
                "Turn the meetings into points first."
            )
        )
    require_place(network, branch.track, branch.km)
    place_on(network.rulers[branch.track], branch.end)
    if branch.km == branch.end:
        raise Refusal(msg("Track {track} needs its ends apart.", track=branch.name))
    parent, (low, high) = network.layout.tracks[branch.track], sorted((branch.km, branch.end))
    gradients: Steps = tuple(each for each in steps_from(parent.gradients, low) if each[0] < high)
    speeds: tuple[tuple[Km, Decimal]] = ((low, branch.speed),)
    track = {"name": branch.name, "line": parent.line, "from": low, "to": high}
    return [
        validated(Track, track | {"speeds": speeds, "gradients": gradients}),
        _points(branch, _ends(branch)[0], name=branch.points, track=branch.track, km=branch.km),
    ]


def _far_points(branch: Branch, name: str, track: str, side: Hand) -> Points:
    return _points(branch, _ends(branch)[1], name=name, track=track, km=branch.end, side=side)


def _points(branch: Branch, end: End, **values: Any) -> Points:
    shared = {key: getattr(branch, key) for key in ("place", "side", "speed", "fouling")}
    lying = {
        "direction": "rising" if end == "from" else "falling",
        "branch": {"track": branch.name, "end": end},
    }
    return validated(Points, shared | lying | values)


def _ends(branch: Branch) -> tuple[End, End]:
    """That at the first toe, and the other."""
    return ("from", "to") if branch.km < branch.end else ("to", "from")
