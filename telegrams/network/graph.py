"""The parts of the network: edges of plain track, and the nodes between them.

A node lists the passages that a train can take through it, so an impossible turn does not exist.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from telegrams.network.locations import Location
from telegrams.plan.route_choices import Half
from telegrams.plan.topology import Hand, Points, TrackCrossing
from telegrams.plan.values import Direction, Item, opposite

NodeKind: TypeAlias = Literal[
    "points", "crossing", "join", "meeting", "buffer stop", "open end", "unknown end"
]
"""A meeting is where a typed route changes track, in a plan without points."""


@dataclass(eq=False, slots=True)
class Edge:
    """The piece of one track between two nodes. It has no length where they coincide."""

    track: str
    low: int
    high: int
    nodes: dict[Direction, "Node"] = field(default_factory=dict, repr=False)
    """The node that a train comes to in each direction."""
    exits: dict[Direction, list["Passage"]] = field(
        default_factory=lambda: {"rising": [], "falling": []}, repr=False
    )
    """The ways on from there, the straight one first."""

    @property
    def length(self) -> int:
        return self.high - self.low

    def end(self, direction: Direction) -> int:
        """Where a train that runs this way leaves it."""
        return self.high if direction == "rising" else self.low


class Heading(NamedTuple):
    """A place on an edge, and the way that a train runs there."""

    edge: Edge
    at: int
    direction: Direction

    @property
    def track(self) -> str:
        return self.edge.track

    @property
    def location(self) -> Location:
        return Location(self.edge.track, self.at)

    @property
    def left(self) -> int:
        """The length to the end of the edge."""
        return abs(self.edge.end(self.direction) - self.at)

    def turned(self) -> "Heading":
        return Heading(self.edge, self.at, opposite(self.direction))


class Port(NamedTuple):
    """An end of an edge, by the direction of the trains that come to it."""

    edge: Edge
    direction: Direction

    @property
    def outwards(self) -> Heading:
        """A train that leaves the node by this end."""
        return Heading(self.edge, self.edge.end(self.direction), opposite(self.direction))


class Setting(NamedTuple):
    """How points lie for a passage. `leg` is named as seen when facing them."""

    item: Points | TrackCrossing
    half: Half | None
    leg: Hand
    facing: bool

    @property
    def name(self) -> str:
        return self.item.label + (self.half or "")


@dataclass(eq=False, slots=True)
class Passage:
    """One way through a node. It is `straight` if it stays on its track or follows a join."""

    node: "Node" = field(repr=False)
    source: Port
    onward: Heading
    straight: bool
    settings: tuple[Setting, ...]
    reverse: "Passage" = field(init=False, repr=False)


@dataclass(eq=False, slots=True)
class Node:
    """`item` is the points, crossing, join or buffer stop, or the first route of a meeting.

    The ports of points are the toe, the straight leg and the branch. Those of a crossing or a
    meeting come in pairs, for each track its falling side and then its rising side.
    """

    kind: NodeKind
    item: Item | None = None
    ports: list[Port] = field(default_factory=list, repr=False)
    passages: list[Passage] = field(default_factory=list, repr=False)

    def connect(self, one: Port, other: Port, straight: bool, *settings: Setting) -> None:
        """Let trains pass both ways. `settings` are in running order from `one`."""
        turned = tuple(each._replace(facing=not each.facing) for each in reversed(settings))
        there = Passage(self, one, other.outwards, straight, settings)
        back = Passage(self, other, one.outwards, straight, turned)
        there.reverse, back.reverse = back, there
        for passage in (there, back):
            self.passages.append(passage)
            exits = passage.source.edge.exits[passage.source.direction]
            exits.insert(0 if straight else len(exits), passage)
