"""What the edits share: finding a track, and making changed copies of objects."""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeAlias, TypeVar

from telegrams.messages import Refusal, msg
from telegrams.network.locations import FAR, Ruler
from telegrams.network.network import Network
from telegrams.network.path import Path
from telegrams.network.typed_routes import BrokenRoute, path_of
from telegrams.plan.km import Km
from telegrams.plan.values import Item, Part

P = TypeVar("P", bound=Part)

Steps: TypeAlias = tuple[tuple[Km, Decimal], ...]

WITH_LEGS = ("routes", "covers", "shunting_areas")


def changed(part: P, **values: Any) -> P:
    return part.model_copy(update=values)


def sound_ruler(network: Network, name: str) -> Ruler:
    """The track's ruler. Refused if the track leaves open where things lie on it."""
    tracks = [track for track in network.plan.tracks if track.name == name]
    if len(tracks) != 1:
        raise Refusal(msg("The plan must have exactly one track called {track}.", track=name))
    [track], ruler = tracks, network.rulers.get(name)
    if ruler is None:
        raise Refusal(msg("The line of track {track} does not exist.", track=name))
    known = ruler.low != -FAR, ruler.high != FAR
    if known != (bool(track.start), bool(track.end)) or (track.length and not all(known)):
        raise Refusal(msg("Correct the ends and the length of track {track} first.", track=name))
    return ruler


def place_on(ruler: Ruler, km: Km) -> int:
    """Refused if the line has no such address."""
    return ruler.from_line(ruler.chainage.position(km))


def steps_from(steps: Steps, km: Km) -> Steps:
    """Those at and above an address, led by the value that holds there."""
    onward = tuple(step for step in steps if step[0] >= km)
    before = [step for step in steps if step[0] < km]
    if not before or any(at == km for at, _ in onward):
        return onward
    return ((km, max(before)[1]), *onward)


def steps_to(steps: Steps, km: Km) -> Steps:
    return tuple(step for step in steps if step[0] <= km)


def require_new(item: Item, others: Iterable[Item]) -> None:
    if any(other.label == item.label for other in others):
        raise Refusal(msg("Another object is also called {name}.", name=item.label))


def typed_paths(network: Network) -> dict[str, Path]:
    """By name, the typed routes that can be run."""
    paths = {}
    for route in network.plan.routes:
        with suppress(BrokenRoute):
            paths[route.name] = path_of(network, route)
    return paths
