"""Where the network leads from one track into another, by the km of each."""

from collections.abc import Iterator
from typing import NamedTuple

from telegrams.network.graph import Heading, NodeKind
from telegrams.network.network import Network
from telegrams.plan.layout import Layout
from telegrams.plan.topology import Points, TrackCrossing
from telegrams.plan.values import Direction


class Arm(NamedTuple):
    """Where a train leaves or enters a track, and which way it runs there."""

    track: str
    position: int
    rising: bool


class Connection(NamedTuple):
    """Through points it leads from the toe to the branch."""

    kind: NodeKind
    one: Arm
    other: Arm
    below: int = 0
    """1 if the branch or the crossing track leaves downwards in the drawing, -1 if upwards."""
    slant: str = ""
    """The rail that slants from the toe at `one` to that at `other`."""

    @property
    def meets(self) -> bool:
        """Both arms lie at one position and point the same way."""
        return self.one[1:] == self.other[1:]


def downwards(side: str, direction: Direction) -> int:
    """Km rise to the right, so the right hand of a rising train points down."""
    return 1 if (side == "right") == (direction == "rising") else -1


def connections(network: Network, ground: Layout) -> Iterator[Connection]:
    """Positions are those of `ground`. A crossing has one, from its first track to the other."""

    def arm(heading: Heading) -> Arm | None:
        position = ground.position_at(heading.track, network.address(heading))
        rising = heading.direction == "rising"
        return None if position is None else Arm(heading.track, position, rising)

    for node in network.nodes:
        pairs = [
            (passage.source.outwards.turned(), passage.onward)
            for passage in node.passages[::2]
            if node.kind == "join"
            or not passage.straight
            or passage.source.edge.track != passage.onward.track
        ]
        item = node.item
        below = downwards(item.side, item.direction) if isinstance(item, Points) else 0
        if isinstance(item, TrackCrossing):
            alongside = node.ports[3].outwards._replace(direction=item.other.direction)
            pairs, below = [(node.ports[1].outwards, alongside)], downwards(item.side, "rising")
        for source, onward in pairs:
            if (one := arm(source)) and (other := arm(onward)):
                yield Connection(node.kind, one, other, below)
