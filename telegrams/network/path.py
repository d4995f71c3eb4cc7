"""A way through the network. Distances are true millimetres from its start."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from telegrams.network.graph import Edge, Heading, Node, Passage, Setting
from telegrams.network.locations import Location
from telegrams.plan.values import Direction, opposite, sign


class Stretch(NamedTuple):
    """A run along one edge. `entry` is the passage that leads onto it from the stretch before."""

    edge: Edge
    start: int
    end: int
    direction: Direction
    entry: Passage | None = None

    @property
    def track(self) -> str:
        return self.edge.track

    @property
    def length(self) -> int:
        return abs(self.end - self.start)

    def holds(self, edge: Edge, at: int) -> bool:
        return edge is self.edge and (at - self.start) * (self.end - at) >= 0


class TrackRun(NamedTuple):
    """An unbroken run along one track, over any number of edges."""

    track: str
    start: int
    end: int
    direction: Direction


@dataclass(frozen=True, slots=True)
class Path:
    stretches: tuple[Stretch, ...]

    @staticmethod
    def at(heading: Heading) -> "Path":
        """The path of no length."""
        return Path((Stretch(heading.edge, heading.at, heading.at, heading.direction),))

    @property
    def length(self) -> int:
        return sum([abs(each.end - each.start) for each in self.stretches])

    @property
    def start(self) -> Heading:
        first = self.stretches[0]
        return Heading(first.edge, first.start, first.direction)

    @property
    def end(self) -> Heading:
        last = self.stretches[-1]
        return Heading(last.edge, last.end, last.direction)

    @property
    def end_node(self) -> Node | None:
        """The node that it ends at, if it does."""
        end = self.end
        return None if end.left else end.edge.nodes[end.direction]

    @property
    def settings(self) -> list[Setting]:
        """How each of the points must lie, in running order."""
        return [each for _, passage in self.passages() for each in passage.settings]

    @property
    def turns(self) -> int:
        """How often it takes another way than straight on."""
        exits = ((each, each.source) for _, each in self.passages())
        return sum(each is not port.edge.exits[port.direction][0] for each, port in exits)

    def measured(self) -> Iterator[tuple[int, Stretch]]:
        """Each stretch, with the distance to its start."""
        run = 0
        for stretch in self.stretches:
            yield run, stretch
            run += abs(stretch.end - stretch.start)

    def passages(self) -> Iterator[tuple[int, Passage]]:
        return ((run, stretch.entry) for run, stretch in self.measured() if stretch.entry)

    def track_runs(self) -> list[TrackRun]:
        """As the legs of a typed route would give it."""
        runs: list[TrackRun] = []
        for edge, start, end, direction, _ in self.stretches:
            if runs and (runs[-1].track, *runs[-1][2:]) == (edge.track, start, direction):
                runs[-1] = runs[-1]._replace(end=end)
            else:
                runs.append(TrackRun(edge.track, start, end, direction))
        return runs

    def heading_at(self, distance: int) -> Heading:
        """At a node, the one beyond it. Before the start and past the end, the edge runs on."""
        found = 0, self.stretches[0]
        for run, stretch in self.measured():
            if run > distance:
                break
            found = run, stretch
        run, (edge, start, _, direction, _) = found
        return Heading(edge, start + sign(direction) * (distance - run), direction)

    def location_at(self, distance: int) -> Location:
        return self.heading_at(distance).location

    def distance_to(self, heading: Heading) -> int | None:
        """To where it first passes the place in that direction."""
        for run, stretch in self.measured():
            if stretch.direction == heading.direction and stretch.holds(heading.edge, heading.at):
                return run + abs(heading.at - stretch.start)
        return None

    def backwards(self) -> "Path":
        entries = [each.entry and each.entry.reverse for each in self.stretches[1:]] + [None]
        turned = (
            Stretch(each.edge, each.end, each.start, opposite(each.direction), entry)
            for each, entry in zip(self.stretches, entries, strict=True)
        )
        return Path(tuple(turned)[::-1])

    def part(self, start: int, end: int | None = None) -> "Path":
        """Between two of its distances. Nodes at either of them are included."""
        end = self.length if end is None else end
        kept: list[Stretch] = []
        for run, each in self.measured():
            if run <= end and run + each.length >= start:
                step = sign(each.direction)
                near, far = max(start - run, 0), min(end - run, each.length)
                ends = each.start + step * near, each.start + step * far
                kept.append(Stretch(each.edge, *ends, each.direction, each.entry if kept else None))
        return Path(tuple(kept))

    def onward_from(self, heading: Heading) -> "Path | None":
        """What is left once it has first passed the place in that direction."""
        for index, each in enumerate(self.stretches):
            if each.direction == heading.direction and each.holds(heading.edge, heading.at):
                first = each._replace(start=heading.at, entry=None)
                return Path((first, *self.stretches[index + 1 :]))
        return None

    def then(self, other: "Path") -> "Path":
        """Followed by a path that starts where this one ends."""
        assert self.end == other.start
        joint = self.stretches[-1]._replace(end=other.stretches[0].end)
        return Path((*self.stretches[:-1], joint, *other.stretches[1:]))
