"""How the kilometres count along a path."""

from collections.abc import Iterator
from typing import NamedTuple

from telegrams.network.locations import Ruler
from telegrams.network.network import Network
from telegrams.network.path import Path, TrackRun
from telegrams.plan.km import KILOMETRE, Km
from telegrams.plan.values import sign

_DRIFT = 500
"""Millimetres by which a count may be out on a track whose true length differs."""


class Count(NamedTuple):
    """From `distance` on, the address is `number` millimetres, and rises or falls by `step`."""

    distance: int
    number: int
    step: int
    address: Km
    """Of the post, or of the place."""

    def at(self, distance: int) -> int:
        return self.number + self.step * (distance - self.distance)


def as_number(address: Km) -> int:
    """The address in millimetres, as a train's display counts."""
    return address.km * KILOMETRE + address.mm


def counts(network: Network, path: Path) -> Iterator[Count]:
    """One at the start, and one wherever the count can jump: at posts and where tracks change."""
    run = 0
    for each in path.track_runs():
        if each.start != each.end or not run:
            yield from _on_track(network.rulers[each.track], each, run)
        run += abs(each.end - each.start)


def _on_track(ruler: Ruler, along: TrackRun, run: int) -> Iterator[Count]:
    chainage, step = ruler.chainage, sign(along.direction)
    at, km = along.start, ruler.address(along.start).km
    stride = abs(along.end - along.start)
    if excess := abs(stride - abs(ruler.to_line(along.end) - ruler.to_line(along.start))):
        stride = max(stride * _DRIFT // excess, 1)
    address = ruler.address(at)
    while km >= 0:
        number = km * KILOMETRE + ruler.to_line(at) - chainage.position(Km(km, 0))
        yield Count(run + abs(at - along.start), number, step, address)
        address = Km(km + (step > 0), 0)
        post = ruler.from_line(chainage.position(address))
        if (post - at) * step <= stride:
            at, km = post, km + step
        else:
            at += step * stride
            address = ruler.address(at)
        if (along.end - at) * step <= 0:
            return
