"""What differs between two telegrams, down to the variable."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import TypeVar

from telegrams.etcs.meanings import ExplainedField, ExplainedSection, explain
from telegrams.etcs.telegram import Decoded, Telegram
from telegrams.messages import Message

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class FieldPair:
    """One variable on both sides. It is None on the side that lacks it."""

    before: ExplainedField | None
    after: ExplainedField | None

    @property
    def field(self) -> ExplainedField:
        return _either(self.before, self.after)

    @property
    def changed(self) -> bool:
        """The same bits count as changed if they mean something else, as under a new Q_SCALE."""
        return not (self.before and self.after and _content(self.before) == _content(self.after))


@dataclass(frozen=True, slots=True)
class SectionPair:
    """The header, whose `number` is None, or one packet."""

    title: Message
    number: int | None
    fields: tuple[FieldPair, ...]

    @property
    def changed(self) -> bool:
        return any(pair.changed for pair in self.fields)

    @property
    def added(self) -> bool:
        return all(pair.before is None for pair in self.fields)

    @property
    def removed(self) -> bool:
        return all(pair.after is None for pair in self.fields)


@dataclass(frozen=True, slots=True)
class Comparison:
    """Holds every field of both telegrams, each in its own order."""

    sections: tuple[SectionPair, ...]

    @property
    def changed(self) -> bool:
        return any(section.changed for section in self.sections)


def compare(before: Telegram | Decoded | None, after: Telegram | Decoded | None) -> Comparison:
    """None stands for no telegram. A packet that has moved is removed and added."""
    old, new = (explain(telegram) if telegram else [] for telegram in (before, after))
    pairs = _aligned(old, new, (_whole, _directed, lambda section: section.number))
    return Comparison(tuple(_section_pair(*pair) for pair in pairs))


def _section_pair(before: ExplainedSection | None, after: ExplainedSection | None) -> SectionPair:
    old, new = (section.fields if section else () for section in (before, after))
    alike = [*map(_place, old)] == [*map(_place, new)]
    pairs = zip_longest(old, new) if alike else _aligned(old, new, (_content, _place))
    section = _either(before, after)
    return SectionPair(section.title, section.number, tuple(FieldPair(*pair) for pair in pairs))


def _aligned(
    old: Sequence[T], new: Sequence[T], keys: Sequence[Callable[[T], Hashable]]
) -> Iterator[tuple[T | None, T | None]]:
    """Pairs what the first key finds equal, and what lies between those by the later keys."""
    if not keys:
        yield from ((each, None) for each in old)
        yield from ((None, each) for each in new)
        return
    matcher = SequenceMatcher(None, [*map(keys[0], old)], [*map(keys[0], new)], autojunk=False)
    for tag, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        left, right = old[old_start:old_end], new[new_start:new_end]
        yield from zip_longest(left, right) if tag == "equal" else _aligned(left, right, keys[1:])


def _either(before: T | None, after: T | None) -> T:
    return next(each for each in (after, before) if each is not None)


def _place(field: ExplainedField) -> Hashable:
    return field.name, field.depth


def _content(field: ExplainedField) -> Hashable:
    return _place(field), field.bits, field.meaning, field.problem is None


def _whole(section: ExplainedSection) -> Hashable:
    return tuple(map(_content, section.fields))


def _directed(section: ExplainedSection) -> Hashable:
    return section.number, *(field.raw for field in section.fields if field.name == "Q_DIR")
