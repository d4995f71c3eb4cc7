"""Gathers a finding that many objects have into one entry. The findings themselves stay apart."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

from telegrams.findings import Finding
from telegrams.messages import Message, Parameter, joined, msg

FEWEST_SAME = 4
"""So many findings with the very same message make one entry."""
FEWEST_ALIKE = 20
"""And so many whose messages differ only in their names and figures."""


@dataclass(frozen=True)
class GatheredFinding:
    """One finding, or many of one rule and severity that say the same thing."""

    findings: tuple[Finding, ...]

    @property
    def first(self) -> Finding:
        return self.findings[0]

    @property
    def repeated(self) -> bool:
        return len(self.findings) > 1

    @cached_property
    def same(self) -> bool:
        """All have the very same message."""
        return all(each.message == self.first.message for each in self.findings)

    @cached_property
    def objects(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.object for each in self.findings))

    @property
    def heading(self) -> str | Message:
        """What stands in the place of the object's name."""
        if len(self.objects) == 1:
            return self.first.object
        return msg("{count} objects", count=len(self.objects))

    @property
    def message(self) -> Message:
        if self.same:
            return self.first.message
        return msg(
            "{count} findings like this one, at {object}: {finding}",
            count=len(self.findings),
            object=self.first.object,
            finding=self.first.message,
        )

    @property
    def in_full(self) -> Message:
        """The message with every object, for print. No figure is left out."""
        if not self.repeated:
            return self.first.message
        lines = (
            [line for message, names in self._by_message().items() for line in (message, names)]
            if self.same
            else [joined([names, message], ": ") for message, names in self._by_message().items()]
        )
        return joined(lines, "\n")

    def _by_message(self) -> dict[Message, tuple[str, ...]]:
        names: dict[Message, dict[str, None]] = {}
        for each in self.findings:
            names.setdefault(each.message, {})[each.object] = None
        return {message: tuple(found) for message, found in names.items()}


def gathered(findings: Iterable[Finding]) -> list[GatheredFinding]:
    """Each entry stands where its first finding did."""
    keyed = [
        (each, (each.rule, each.severity, each.message), (each.rule, each.severity, shape))
        for each in findings
        for shape in [_shape(each.message)]
    ]
    same, alike = Counter(key for _, key, _ in keyed), Counter(key for _, _, key in keyed)
    entries: dict[Hashable, list[Finding]] = {}
    for number, (each, exact, rough) in enumerate(keyed):
        key: Hashable = number
        if alike[rough] >= FEWEST_ALIKE:
            key = rough
        elif same[exact] >= FEWEST_SAME:
            key = exact
        entries.setdefault(key, []).append(each)
    return [GatheredFinding(tuple(each)) for each in entries.values()]


def _shape(value: Parameter) -> Hashable:
    """The wording, without names and figures."""
    if isinstance(value, Message):
        return value.template, tuple(_shape(part) for _, part in value.parameters)
    return None
