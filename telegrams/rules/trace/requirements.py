"""A regulation as a list of requirements. Which rules check each is taken from the rules."""

from dataclasses import dataclass

from telegrams.messages import Message
from telegrams.rules.registry import Rule, all_rules


@dataclass(frozen=True)
class Requirement:
    """One that data decides only in part has rules and a question for the reviewer as well."""

    clause: str
    """As in rule ids: "K161096" or "0630/7.4.1"."""
    subject: Message
    product: Message | None = None
    """How Balisverk meets it without a rule, such as by deriving a value."""
    reviewer: Message | None = None
    """What the reviewer must judge."""
    outside: Message | None = None
    """Why it lies outside the data."""
    checked_by: tuple[str, ...] = ()
    """The ids of rules that check it under another document's clause."""

    @property
    def rules(self) -> list[Rule]:
        return [
            rule for rule in all_rules() if rule.clause == self.clause or rule.id in self.checked_by
        ]


@dataclass(frozen=True)
class Regulation:
    name: str
    scope: Message
    requirements: tuple[Requirement, ...]
