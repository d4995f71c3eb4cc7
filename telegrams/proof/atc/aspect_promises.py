"""Which aspects can be shown together: what a row promises of the next main signal.

The name of the row decides. Only where it is silent do the words.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from telegrams.atc.aspect_names import PROCEED, Aspect, Order
from telegrams.atc.reading import MessageReading


@dataclass(frozen=True, eq=False)
class Indication:
    """A main or a distant message: the orders in its name, and the rank of the speed it sends."""

    orders: tuple[Order, ...]
    rank: int | None

    @cached_property
    def stop(self) -> bool:
        return all(each.stop for each in self.orders) if self.orders else self.rank == 0

    @cached_property
    def may_be_stop(self) -> bool:
        return any(each.stop for each in self.orders) if self.orders else self.rank == 0

    def announces(self, other: "Indication") -> bool:
        """Whether it is a warning for the other, and not merely a safe one."""
        if self.orders and other.orders:
            return any(_covers(own, each) for own in self.orders for each in other.orders)
        if self.stop or other.stop:
            return self.stop == other.stop
        return self.rank is None or other.rank is None or self.rank <= other.rank


@dataclass(frozen=True, eq=False)
class Promise:
    """`others` are the distant messages that the same main aspect has in other rows."""

    own: Indication
    others: tuple[Indication, ...]
    binding: bool
    """The group can also say expect stop. If it cannot, this row is shown before a stop too."""
    clear_beyond: bool = False
    """Another row warns of a stop at the signal after the next, so this one rules that out."""
    has_rival: bool = False
    """Another row expects the same kind of aspect, so figures or routes must tell them apart."""
    _allowed: dict[Indication, bool] = field(default_factory=dict, init=False)

    def allows(self, main: Indication) -> bool:
        """A signal may clear after the train has passed its warning."""
        if (found := self._allowed.get(main)) is None:
            forced = not self.binding and not self.has_row_for(main)
            found = self._allowed[main] = self.own.may_be_stop or self.own.announces(main) or forced
        return found

    def has_row_for(self, main: Indication) -> bool:
        return any(each.announces(main) for each in (self.own, *self.others))

    @cached_property
    def cleared(self) -> "Promise":
        """As it holds after an earlier group has ruled out a stop at the signal after the next."""
        return self if self.clear_beyond else replace(self, clear_beyond=True)

    @cached_property
    def rules_out_stop(self) -> bool:
        return self.binding and not self.own.may_be_stop


def are_alike(one: Indication, other: Indication) -> bool:
    return one.announces(other) or other.announces(one)


def _covers(expected: Order, shown: Order) -> bool:
    """“Vänta kör 40” also announces “kör 70”."""
    higher = expected.reduced and (expected.speed or 0) > (shown.speed or expected.speed or 0)
    return expected.like(shown) and not higher


def main_indication(aspects: Sequence[Aspect], reading: MessageReading) -> Indication | None:
    """None for a row without one, such as that of a distant signal or a dark stop lamp."""
    if reading.main is None and all(each.main is None for each in aspects):
        return None
    orders = tuple([each.main or PROCEED for each in aspects])
    named = any(each.main for each in aspects)
    return Indication(orders if named else (), reading.main.rank if reading.main else None)


def distant_indication(aspects: Sequence[Aspect], reading: MessageReading) -> Indication | None:
    orders = tuple([each.distant for each in aspects if each.distant])
    if len(orders) < len(aspects):
        orders = ()
    if reading.later_stop:
        return Indication(orders or (PROCEED,), 1)
    if reading.distant is None:
        return Indication(orders, None) if orders else None
    return Indication(orders, 1 if reading.displacement else reading.distant.rank)
