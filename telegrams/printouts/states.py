"""A group's telegrams gathered by state, and the words that printouts use for them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import cast

from telegrams.atc.words import BaliseName, ErrorCode, Xyz
from telegrams.derive.bench import AnyEmission
from telegrams.derive.coding import Occasion, in_order
from telegrams.derive.etcs.aspects import aspect_title
from telegrams.etcs.telegram import Telegram
from telegrams.etcs.text import packet_text
from telegrams.messages import msg
from telegrams.printouts.document import Cell, Text, mono


@dataclass(frozen=True)
class PrintedState:
    """What a whole group sends at one time. `sent` holds the fixed balises too."""

    occasion: Occasion
    name: str
    inputs: str | None
    sent: Mapping[str, Xyz | Telegram]

    @property
    def title(self) -> Text:
        return _title(self.occasion, self.name, is_atc=bool(self.words))

    @property
    def words(self) -> dict[BaliseName, Xyz]:
        return {cast(BaliseName, n): t for n, t in self.sent.items() if isinstance(t, Xyz)}


def states(emissions: Iterable[AnyEmission]) -> list[PrintedState]:
    """A group of fixed balises has one state."""
    found: dict[tuple[Occasion, str, str | None], dict[str, Xyz | Telegram]] = {}
    for each in in_order(emissions):
        found.setdefault((each.occasion, each.state, each.inputs), {})[each.balise] = each.telegram
    fixed = found.get((Occasion.FIXED, "fixed", None), {})
    keys = [key for key in found if key[0] is not Occasion.FIXED] or list(found)
    return [PrintedState(*key, fixed | found[key]) for key in keys]


def state_title(emission: AnyEmission) -> Text:
    return _title(emission.occasion, emission.state, is_atc=isinstance(emission.telegram, Xyz))


def _title(occasion: Occasion, name: str, is_atc: bool) -> Text:
    """An ATC aspect is the designer's own text, and is never translated."""
    if occasion is Occasion.ERROR:
        fault = ErrorCode(int(name.removeprefix("error")))
        return msg("Error telegram {code}: {cause}", code=fault.value, cause=fault.label)
    if occasion is Occasion.DEFAULT:
        return msg("Default telegram: {cause}", cause=ErrorCode.DEFAULT.label)
    if occasion is Occasion.FIXED:
        return msg("Fixed telegram")
    return name if is_atc else aspect_title(name)


def telegram_text(telegram: Xyz | Telegram) -> Cell:
    """The three words, or the header and each packet on a line of its own."""
    if isinstance(telegram, Xyz):
        return mono(telegram)
    header = " ".join(f"{name}={raw}" for name, raw in telegram.header.fields)
    return mono("\n".join([header, *map(packet_text, telegram.packets)]))
