"""From one Eurobalise group to a later one, in the terms that the rules use."""

from collections.abc import Iterator
from dataclasses import dataclass

from telegrams.derive.design import Design
from telegrams.network.network import Network
from telegrams.network.objects import Passing
from telegrams.network.path import Path
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Direction


@dataclass(frozen=True, slots=True)
class Hop:
    network: Network
    path: Path
    target: EtcsGroup
    length: int

    @property
    def arrival(self) -> Direction:
        return self.path.end.direction

    def between(self) -> Iterator[Passing[EtcsGroup]]:
        passed = self.network.etcs_groups.on(self.path)
        return (each for each in passed if 0 < each.distance < self.length)


def hops(
    design: Design, group: EtcsGroup, direction: Direction, target: EtcsGroup, longest: int = 0
) -> list[Hop]:
    """One for each way, shortest first."""
    found = design.network.ways_between(group, direction, target, longest)
    return [Hop(design.network, path, target, path.length) for path in found]


def ahead_of(
    design: Design, group: EtcsGroup, direction: Direction, reach: int
) -> Iterator[Passing[EtcsGroup]]:
    """The groups within reach, at each distance that some way gives them."""
    return design.network.etcs_groups.within(design.network.heading(group, direction), reach)
