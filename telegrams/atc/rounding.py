"""Typed values as codes, rounded to the safe side, with a record of each rounding."""

from dataclasses import dataclass, field
from decimal import Decimal

from telegrams.atc.tables import CodeT, WordTable, WordTableEntry
from telegrams.atc.words import BaliseName, Xyz
from telegrams.messages import Message, Refusal, msg


@dataclass(frozen=True)
class Entered:
    words: dict[BaliseName, Xyz]
    """The present words with the typed values laid over them."""
    roundings: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    """What was filled in without being typed, or needs a second look."""


def rounded(
    result: Entered, table: WordTable[CodeT], value: Decimal, unit: str, *, up: bool = False
) -> WordTableEntry[CodeT]:
    """Never rounds a speed to stop, nor brings a value down from beyond the table."""
    entry = table.at_least(value) if up else table.at_most(value)
    if entry is None or value > table.entries[-1].value or (entry.value == 0) != (value == 0):
        raise Refusal(
            msg(
                "{value} {unit} has no safe code. The codes run from {low} to {high} {unit}.",
                value=value,
                unit=unit,
                low=next(each.value for each in table.entries if each.value),
                high=table.entries[-1].value,
            )
        )
    if entry.value != value:
        result.roundings.append(
            msg(
                "{value} {unit} is rounded up to {coded} {unit}, since it leads to a higher speed.",
                value=value,
                coded=entry.value,
                unit=unit,
            )
            if up
            else msg(
                "{value} {unit} is rounded down to {coded} {unit}.",
                value=value,
                coded=entry.value,
                unit=unit,
            )
        )
    return entry
