"""What a variable is, and how its raw values read to a person."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeAlias

from telegrams.etcs.versions import ALL
from telegrams.messages import Message, verbatim

Reading: TypeAlias = Callable[[int], Message]

_METRES_BY_SCALE = {0: Decimal("0.1"), 1: Decimal(1), 2: Decimal(10)}


@dataclass(frozen=True, slots=True)
class Term:
    """`codes` names single values. Any other is metres by Q_SCALE if `scaled`, else as `read`."""

    name: str
    description: Message
    codes: Mapping[int, Message] = field(default_factory=dict)
    read: Reading | None = None
    scaled: bool = False
    versions: tuple[str, ...] = ALL

    def meaning(self, raw: int, q_scale: int | None = None) -> Message | None:
        """None for a plain identity or count, and for a distance without a valid Q_SCALE."""
        if raw in self.codes:
            return self.codes[raw]
        if self.scaled and q_scale is not None and q_scale in _METRES_BY_SCALE:
            return amount(raw * _METRES_BY_SCALE[q_scale], "m")
        return self.read(raw) if self.read else None


def amount(value: Decimal | int, symbol: str) -> Message:
    """A number and a unit symbol, which is the same in every language."""
    if not symbol:
        return verbatim(value)
    return Message("{value} {symbol}", (("symbol", symbol), ("value", value)))


def steps_of(step: str, symbol: str = "") -> Reading:
    size = Decimal(step)
    return lambda raw: amount(raw * size, symbol)
