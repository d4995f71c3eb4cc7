"""What differs between two versions of a code file, both read back from their own bytes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from telegrams.atc.meanings import describe, meaning_text
from telegrams.atc.words import Xyz
from telegrams.codefiles.reader import ReadFile
from telegrams.derive.bench import AnyEmission
from telegrams.derive.coding import Occasion
from telegrams.etcs.compare import Comparison, compare
from telegrams.etcs.telegram import Telegram
from telegrams.messages import Message
from telegrams.plan.compare import Difference
from telegrams.printouts.document import Text
from telegrams.printouts.states import state_title, states

T = TypeVar("T", Xyz, Telegram)

_Key = tuple[str, Occasion, str, int]
"""Balise, occasion, state, and which of the rows with that aspect it is."""


@dataclass(frozen=True)
class Side:
    """One version of a file. The words of a balise mean what they do with the group's fixed
    balises, so `others` holds those that lie in the group's other file."""

    read: ReadFile
    others: Sequence[AnyEmission] = ()


@dataclass(frozen=True)
class Sending:
    inputs: str | None
    telegram: Xyz | Telegram
    meaning: Message | None = field(compare=False)


@dataclass(frozen=True)
class TelegramChange:
    balise: str
    state: Text
    before: Sending | None
    after: Sending | None

    @property
    def words(self) -> list[tuple[str, int | None, int | None]]:
        """X, Y and Z, each before and after. Empty for a Eurobalise."""
        old, new = (_of_kind(side, Xyz) for side in (self.before, self.after))
        names = "XYZ" if old or new else ""
        return [(n, getattr(old, n.lower(), None), getattr(new, n.lower(), None)) for n in names]

    @property
    def comparison(self) -> Comparison | None:
        old, new = (_of_kind(side, Telegram) for side in (self.before, self.after))
        return compare(old, new) if old or new else None


@dataclass(frozen=True)
class FileDifferences:
    """Both are empty if only the order of the lines, or a telegram's shaping, differs."""

    lines: list[Difference]
    telegrams: list[TelegramChange]

    @property
    def atc(self) -> list[TelegramChange]:
        return [each for each in self.telegrams if each.words]

    @property
    def etcs(self) -> list[TelegramChange]:
        return [each for each in self.telegrams if not each.words]


def file_differences(before: Side | None, after: Side | None) -> FileDifferences:
    old_lines, new_lines = (dict(_lines(side.read)) if side else {} for side in (before, after))
    old, new = (dict(_sendings(side)) if side else {} for side in (before, after))
    titles = {
        (each.balise, each.occasion, each.state): state_title(each)
        for side in filter(None, (before, after))
        for each in side.read.file.emissions()
    }
    return FileDifferences(
        [
            Difference(name, old_lines.get(name), new_lines.get(name))
            for name in new_lines | old_lines
            if old_lines.get(name) != new_lines.get(name)
        ],
        [
            TelegramChange(key[0], titles[key[:3]], old.get(key), new.get(key))
            for key in new | old
            if old.get(key) != new.get(key)
        ],
    )


def _lines(read: ReadFile) -> Iterator[tuple[str, str]]:
    """All but the telegrams, and the aspect and inputs that go with each."""
    yield from read.blocks[0]
    for balise, block in zip(read.file.balises, read.blocks[1:], strict=True):
        for label, value in block:
            if "Telegram" not in label and label not in ("Aspect", "Inputs"):
                yield f"{balise.name}: {label}", value


def _sendings(side: Side) -> Iterator[tuple[_Key, Sending]]:
    emissions = list(side.read.file.emissions())
    fixed = [each for each in side.others if each.occasion is Occasion.FIXED]
    meanings: dict[tuple[str, Occasion, str, str | None], Message] = {
        (name, state.occasion, state.name, state.inputs): meaning_text(meaning)
        for state in states([*emissions, *fixed])
        for name, meaning in describe(state.words).items()
    }
    seen: Counter[tuple[str, Occasion, str]] = Counter()
    for each in emissions:
        key = (each.balise, each.occasion, each.state)
        seen[key] += 1
        meaning = meanings.get((*key, each.inputs))
        if each.occasion is Occasion.FIXED:
            meaning = _only({text for at, text in meanings.items() if at[0] == each.balise})
        yield (*key, seen[key]), Sending(each.inputs, each.telegram, meaning)


def _only(meanings: set[Message]) -> Message | None:
    """A fixed balise has no meaning of its own if that varies with what the others send."""
    return next(iter(meanings)) if len(meanings) == 1 else None


def _of_kind(side: Sending | None, kind: type[T]) -> T | None:
    return side.telegram if side and isinstance(side.telegram, kind) else None
