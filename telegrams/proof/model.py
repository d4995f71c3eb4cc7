"""What the proof asks of a system's on-board model."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from types import MappingProxyType
from typing import Any, Generic, NamedTuple, TypeVar

from telegrams.network.graph import Heading
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Stretch
from telegrams.plan.values import Direction
from telegrams.proof.answers import Conditions, Judge
from telegrams.proof.starts import Start, Ways

StateT = TypeVar("StateT", bound=Hashable)
ItemT = TypeVar("ItemT")

NO_CONDITIONS: Conditions = MappingProxyType({})


class Option(NamedTuple):
    """One thing that an object may do to a train, such as to show an aspect.

    `value` is the model's own. `conditions` make a simulation do the same. `ways` are those that
    the train can then take. What is `degraded` is tried last, so that a counter-example holds a
    fault only if it needs one.
    """

    value: Any = None
    conditions: Conditions = NO_CONDITIONS
    ways: Ways = None
    degraded: bool = False


class Model(ABC, Generic[StateT, ItemT]):
    """A state is immutable, and its distances count from the train. So trains that came by
    different paths get equal states, and only one of them goes on. A state of None ends the run.
    """

    objects: ObjectIndex[ItemT]
    """What a train meets, in either direction."""
    trusts_tracks = False
    """Its errors stand also on a track that has no ends and that no typed route shows."""

    @abstractmethod
    def enter(self, start: Start) -> Iterable[tuple[StateT, Conditions]]:
        """The trains that begin here."""

    @abstractmethod
    def run(self, state: StateT, stretch: Stretch, judge: Judge) -> StateT | None:
        """Along plain track, which may have no length. `stretch.entry` is the node just passed."""

    @abstractmethod
    def options(self, state: StateT, item: ItemT, heading: Heading) -> Iterable[Option]:
        """Each is given to `meet`."""

    @abstractmethod
    def meet(
        self, state: StateT, item: ItemT, value: Any, heading: Heading, judge: Judge
    ) -> StateT | None:
        """Pass an object, with the `value` of one of its options."""

    @abstractmethod
    def leave(self, state: StateT, heading: Heading, judge: Judge) -> None:
        """The typed route or the track ends. The judge is told of what is still awaited."""

    def concerns(self, item: ItemT, direction: Direction) -> bool:
        """Whether a train that runs this way has to meet it at all."""
        return True

    def kin(self, state: StateT) -> Hashable:
        """Only states of the same kin are compared by `covers`."""
        return state

    def covers(self, seen: StateT, state: StateT) -> bool:
        """Whether all that can go wrong for `state` goes wrong for `seen` too."""
        return seen == state

    def is_covered(self, kin: Sequence[StateT], state: StateT) -> bool:
        """Whether all that can go wrong for `state` goes wrong for some of its kin before it."""
        return any(self.covers(seen, state) for seen in kin)
