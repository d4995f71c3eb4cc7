"""Which of many paths a further one comes in the way of, and where."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import Generic, Literal, NamedTuple, TypeAlias, TypeVar

from telegrams.network.fouling import FoulingZones, SpanIndex
from telegrams.network.graph import Node, Port
from telegrams.network.path import Path

T = TypeVar("T", bound=Hashable)

ContactKind: TypeAlias = Literal["opposing", "same way", "node", "fouling"]


class Contact(NamedTuple, Generic[T]):
    """`distance` is along the path that was asked about. `node` is None on shared track."""

    distance: int
    owner: T
    kind: ContactKind
    node: Node | None = None
    certain: bool = True
    """False if it turns on a fouling point that is not given."""


class Occupancy(Generic[T]):
    """Paths that only touch end to end, or at a fouling point, are clear of each other."""

    def __init__(self, zones: FoulingZones, paths: Iterable[tuple[T, Path]]) -> None:
        self._zones = zones
        self._nodes: dict[Node, list[T]] = defaultdict(list)
        self._legs: dict[Port, dict[T, bool]] = defaultdict(dict)
        spans = []
        for owner, path in paths:
            spans += [(stretch, owner) for stretch in path.stretches]
            for _, passage in path.passages():
                if len(passage.node.ports) > 2:
                    self._nodes[passage.node].append(owner)
            for each in zones.on(path):
                owners = self._legs[each.leg]
                owners[owner] = each.certain or owners.get(owner, False)
        self._track = SpanIndex(spans)

    def contacts(self, path: Path) -> Iterator[Contact[T]]:
        """In no order, and often several for one owner."""
        for distance, _, same_way, owner in self._track.on(path):
            yield Contact(distance, owner, "same way" if same_way else "opposing")
        for distance, passage in path.passages():
            for owner in self._nodes.get(passage.node, ()):
                yield Contact(distance, owner, "node", passage.node)
        for each in self._zones.on(path):
            for owner, certain in self._legs.get(self._zones.beside[each.leg], {}).items():
                yield Contact(each.distance, owner, "fouling", each.node, certain and each.certain)
