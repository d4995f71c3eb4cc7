"""The three answers of a proof: proven, refuted with a counter-example, or not judged."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeAlias

from telegrams.findings import Remark, Severity
from telegrams.messages import Message, joined, msg, parameters_of
from telegrams.network.path import Path
from telegrams.plan.track import Route
from telegrams.plan.values import Item

Conditions: TypeAlias = Mapping[str, Any]
"""Keys of a simulation case, such as {"train": "Godståg", "aspects": {"HS Ala 101": "Kör 40"}}."""

_MOST_NAMES = 8


@dataclass(frozen=True, eq=False)
class Property:
    """What must hold, under the id of the rule that reports it.

    A claim is one property of one object. `abroad` is the id in a plan without national rules.
    The errors of one that is `local` stand also straight on along a track without ends. `advice`
    is about what is safe, and is not counted.
    """

    rule: str
    title: Message
    abroad: str | None = None
    waivable: bool = False
    local: bool = False
    advice: bool = False


class Judge(Protocol):
    """Takes what an on-board model finds. The proof is one judge, and the simulation another."""

    def proven(self, claim: Property, item: Item) -> None:
        """It holds for this train. The claim is proven if no other train says otherwise."""

    def refuted(
        self,
        claim: Property,
        remark: Remark,
        conditions: Conditions = ...,
        onward: Path | None = ...,
    ) -> None:
        """`conditions` adds to those that the train has met on its way. `onward` is the way from
        here that it must take, if the fault shows only further on."""

    def not_judged(
        self, claim: Property, item: Item, missing: Message, severity: Severity = Severity.INFO
    ) -> None:
        """Claims that miss the same thing make one finding, so `missing` names no object."""


class Answer(IntEnum):
    """The highest that any train gives a claim is its answer."""

    PROVEN = 0
    NOT_JUDGED = 1
    REFUTED = 2


@dataclass(frozen=True)
class CounterExample:
    """A run that breaks a claim. `route` is the typed route that has this path, if one was run."""

    path: Path
    route: Route | None
    conditions: Conditions


@dataclass(frozen=True)
class Refutation:
    claim: Property
    remark: Remark
    trace_back: Callable[[], CounterExample]
    degraded: bool = False
    """It needs a fault."""

    @cached_property
    def example(self) -> CounterExample:
        return self.trace_back()


class Tally(NamedTuple):
    """How many claims got each answer."""

    proven: int = 0
    not_judged: int = 0
    refuted: int = 0

    @property
    def claims(self) -> int:
        return sum(self)


class Proof:
    """The answers for one system. Any number of explorations add to it.

    With `keeps_worst`, a cell keeps the refutation with the highest figures and not the first, so
    that it does not depend on the order in which trains come.
    """

    def __init__(
        self, system: str, properties: Sequence[Property], keeps_worst: bool = False
    ) -> None:
        self.system, self._keeps_worst = system, keeps_worst
        self.answers: dict[Property, dict[int, Answer]] = {each: {} for each in properties}
        """By the `id` of each object."""
        self._refutations: dict[tuple[Property, int, str], Refutation] = {}
        self._gaps: dict[tuple[Message, Severity], dict[int, Item]] = {}
        self._open: dict[tuple[Message, Severity], dict[Property, None]] = {}

    def proven(self, claim: Property, item: Item) -> None:
        self.answers[claim].setdefault(id(item), Answer.PROVEN)

    def not_judged(
        self, claim: Property, item: Item, missing: Message, severity: Severity = Severity.INFO
    ) -> None:
        assert severity is not Severity.ERROR
        answers = self.answers[claim]
        if answers.get(id(item)) is not Answer.REFUTED:
            answers[id(item)] = Answer.NOT_JUDGED
        self._gaps.setdefault((missing, severity), {})[id(item)] = item
        self._open.setdefault((missing, severity), {})[claim] = None

    def add(self, refutation: Refutation) -> None:
        """A cell keeps its first refutation of a property, until an error replaces a warning."""
        claim, remark = refutation.claim, refutation.remark
        self.answers[claim][id(remark.item)] = Answer.REFUTED
        key = claim, id(remark.item), remark.field
        kept = self._refutations.get(key)
        if kept is None or self._replaces(refutation, kept):
            self._refutations[key] = refutation

    def _replaces(self, new: Refutation, kept: Refutation) -> bool:
        if new.remark.severity is not kept.remark.severity:
            return new.remark.severity is Severity.ERROR
        if not self._keeps_worst or new.remark.message == kept.remark.message:
            return False
        return _weight(new) < _weight(kept)

    def refutations(self, claim: Property | None = None) -> list[Refutation]:
        return [each for each in self._refutations.values() if claim in (None, each.claim)]

    def gaps(self) -> Iterator[Remark]:
        """One remark for each thing that is missing, on the first object that misses it."""
        for (missing, severity), found in self._gaps.items():
            items = sorted(found.values(), key=lambda each: each.label)
            claims = [each for each in self.answers if each in self._open[missing, severity]]
            names: list[str | Message] = [each.label for each in items[:_MOST_NAMES]]
            if len(items) > _MOST_NAMES:
                names.append(msg("and {count} more", count=len(items) - _MOST_NAMES))
            message = msg(
                "Not judged at {objects}: {claims}. {missing}",
                objects=tuple(names),
                claims=joined([each.title for each in claims], "; "),
                missing=missing,
            )
            yield Remark(severity, items[0], "", message)

    @property
    def tallies(self) -> dict[Property, Tally]:
        """Of the properties that the plan gives any claim."""
        counts = {claim: Counter(found.values()) for claim, found in self.answers.items() if found}
        counts = {claim: count for claim, count in counts.items() if not claim.advice}
        return {claim: Tally(*(count[each] for each in Answer)) for claim, count in counts.items()}

    @property
    def total(self) -> Tally:
        return Tally(*map(sum, zip(*self.tallies.values(), strict=True)))


def _weight(refutation: Refutation) -> tuple[bool, list[Decimal | int], list[str]]:
    """Lowest for the one to tell: without a fault, and with the highest figures."""
    parts = list(parameters_of(refutation.remark.message))
    figures = [-each for each in parts if not isinstance(each, str)]
    return refutation.degraded, figures, [each for each in parts if isinstance(each, str)]
