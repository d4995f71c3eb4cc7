"""The short track that takes the place of a meeting between two tracks that both go on."""

from collections.abc import Iterator
from itertools import pairwise
from typing import get_args

from telegrams.messages import Refusal, msg
from telegrams.network.editing.tracks import Steps
from telegrams.network.network import Network
from telegrams.network.path import Path
from telegrams.network.profiles import ProfilePiece
from telegrams.plan.km import Km
from telegrams.plan.track import Category, Leg, Track
from telegrams.plan.values import sign


def crossover(network: Network, name: str, one: Path, other: Path) -> tuple[Track, Leg]:
    """The track, and the leg over it from the first toe. Each path runs from a toe to the meeting.

    It counts the kilometres of the first track, and has the speeds and gradients that a route
    had between the toes.
    """
    path = Path((*one.stretches, *other.backwards().stretches))
    if not path.length:
        raise Refusal(msg("The crossover {name} needs its toes apart.", name=name))
    profiles, (edge, at, direction) = network.profiles, one.start
    ruler = network.rulers[edge.track]
    first = ruler.to_line(at)
    last = first + sign(direction) * path.length
    low, rising = min(first, last), path if direction == "rising" else path.backwards()

    def address(distance: int) -> Km:
        return ruler.chainage.address(low + distance)

    def steps(pieces: list[ProfilePiece]) -> Steps:
        if pieces and not _is_unbroken(pieces, path.length):
            raise Refusal(
                msg("The tracks give speeds or gradients for only a part of {name}.", name=name)
            )
        return tuple((address(piece.start), piece.value) for piece in pieces)

    speeds = profiles.speeds(rising)
    if any(each != speeds for each in _all_speeds(network, rising)):
        raise Refusal(
            msg(
                "The speed between the toes of {name} differs by direction or train category. "
                "Enter this crossover by hand.",
                name=name,
            )
        )
    ends = {"from": address(0), "to": address(path.length)}
    track = Track.model_validate(
        {"name": name, "line": network.layout.tracks[edge.track].line, **ends}
        | {"speeds": steps(speeds), "gradients": steps(profiles.gradients(rising))}
    )
    over = {"track": name, "from": address(first - low), "to": address(last - low)}
    return track, Leg.model_validate(over)


def _is_unbroken(pieces: list[ProfilePiece], length: int) -> bool:
    """From where they begin to the end, as steps are."""
    return pieces[-1].end == length and all(a.end == b.start for a, b in pairwise(pieces))


def _all_speeds(network: Network, path: Path) -> Iterator[list[ProfilePiece]]:
    """For each category and both directions, all measured along the path."""
    for category in get_args(Category):
        yield network.profiles.speeds(path, category)
        back = network.profiles.speeds(path.backwards(), category)
        yield [
            ProfilePiece(path.length - end, path.length - start, v) for start, end, v in back[::-1]
        ]
