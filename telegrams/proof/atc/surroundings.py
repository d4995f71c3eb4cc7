"""What the ATC train needs to know of the plan, each looked up once."""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from telegrams.atc.reading import MessageKind, kind_of
from telegrams.derive.belonging import main_groups, signal_of
from telegrams.network.graph import Heading
from telegrams.network.network import Network
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path, Stretch
from telegrams.network.profiles import ProfilePiece
from telegrams.plan.atc import AtcGroup
from telegrams.plan.signals import SignalPoint
from telegrams.plan.track import Category
from telegrams.proof.atc.shown_telegrams import Showing, showings_of

REACH = 15_000_000
"""Millimetres past the longest link, within which a group is looked for."""


class Ground(NamedTuple):
    """The speeds and gradients of a stretch, each from its distance. None where there is none."""

    speeds: list[tuple[int, int, float | None]]
    slopes: list[tuple[int, Decimal | None]]


class Mast(NamedTuple):
    """Where the signal of a main signal's group stands, from its A balise."""

    signal: SignalPoint | None
    offset: int
    placed: bool


class Surroundings:
    def __init__(self, network: Network) -> None:
        self.network = network
        self._grounds: dict[tuple[Stretch, Category], Ground] = {}
        self._showings: dict[int, list[Showing]] = {}
        self._masts: dict[int, Mast] = {}
        self.judged: tuple[object, bool] = (None, False)
        """The train whose distances were judged last, and the answer. All aspects share it."""
        self.arriving: tuple[object, Hashable] = (None, None)
        """Likewise the train that came to a main signal last, and its speeds."""
        self.read_ahead: dict[Hashable, Any] = {}
        """The states in which trains have left main signals, by all that they follow from."""

    def ground(self, stretch: Stretch, category: Category) -> Ground:
        if (found := self._grounds.get((stretch, category))) is None:
            path, profiles = Path((Stretch(*stretch[:4]),)), self.network.profiles
            speeds = _whole(profiles.speeds(path, category), stretch.length)
            found = self._grounds[stretch, category] = Ground(
                [(a, b, None if value is None else float(value)) for a, b, value in speeds],
                [(at, value) for at, _, value in _whole(profiles.gradients(path), stretch.length)],
            )
        return found

    def showings(self, group: AtcGroup) -> list[Showing]:
        if (found := self._showings.get(id(group))) is None:
            found = self._showings[id(group)] = showings_of(self.network, group)
        return found

    def mast(self, group: AtcGroup) -> Mast:
        if (found := self._masts.get(id(group))) is None:
            tie = signal_of(self.network, group)
            offset = tie.distance if tie else None
            found = Mast(tie.item if tie else None, offset or 0, offset is not None)
            self._masts[id(group)] = found
        return found

    def has_main_ahead(self, heading: Heading) -> bool:
        return _is_ahead(main_groups(self.network), heading)

    def has_signal_group_ahead(self, heading: Heading) -> bool:
        return _is_ahead(self.signal_groups, heading)

    def has_group_ahead(self, heading: Heading) -> bool:
        return bool(self.network.atc_groups.first(heading, reach=REACH))

    @cached_property
    def signal_groups(self) -> ObjectIndex[AtcGroup]:
        return self._of_kind(MessageKind.SIGNAL)

    @cached_property
    def warnings(self) -> ObjectIndex[AtcGroup]:
        return self._of_kind(MessageKind.WARNING)

    def _of_kind(self, kind: MessageKind) -> ObjectIndex[AtcGroup]:
        return self.network.index(group for group, own in self._kinds if kind in own)

    @cached_property
    def _kinds(self) -> list[tuple[AtcGroup, set[MessageKind]]]:
        groups = self.network.plan.atc_groups
        return [(each, set(map(kind_of, each.ordinary("A")))) for each in groups]


def _is_ahead(index: ObjectIndex[AtcGroup], heading: Heading) -> bool:
    return bool(index.first(heading, lambda each: each.item.direction == each.direction, REACH))


def _whole(pieces: Sequence[ProfilePiece], length: int) -> list[tuple[int, int, Decimal | None]]:
    found: list[tuple[int, int, Decimal | None]] = []
    at = 0
    for start, end, value in pieces:
        found += [(at, start, None)] if start > at else []
        found.append((start, end, value))
        at = end
    return [*found, (at, length, None)] if at < length else found
