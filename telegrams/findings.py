"""What deriving and checking have to say about a plan."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any

from telegrams.messages import Message
from telegrams.plan.values import Item


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


@dataclass(frozen=True)
class Remark:
    """A finding before it has a rule id. `field` is a path in the item: "rows.2.inputs"."""

    severity: Severity
    item: Item
    field: str
    message: Message

    def under(self, rule: str) -> "Finding":
        item = self.item
        return Finding(rule, self.severity, item.section, item.label, self.field, self.message)


@dataclass(frozen=True)
class Finding:
    """`object` is the label of an item in the plan's list `section`."""

    rule: str
    severity: Severity
    section: str
    object: str
    field: str
    message: Message
    fingerprint: str = ""
    """What a dispensation for this finding must carry; empty if it cannot be waived."""

    @property
    def waivable(self) -> bool:
        return bool(self.fingerprint)

    def to_json(self) -> dict[str, Any]:
        """The form in which it is stored, in no particular language."""
        return vars(self) | {"severity": self.severity.value, "message": self.message.to_json()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Finding":
        """Other keys are passed over, so the attributes of a database row will do."""
        stored = {each.name: data[each.name] for each in fields(cls) if each.name in data}
        read = {
            "severity": Severity(data["severity"]),
            "message": Message.from_json(data["message"]),
        }
        return cls(**stored | read)

    def data(self) -> dict[str, str]:
        """As `check --json` prints it, in the reader's language."""
        return {
            "rule": self.rule,
            "severity": self.severity.value,
            "object": self.object,
            "field": self.field,
            "message": str(self.message),
        } | ({"fingerprint": self.fingerprint} if self.waivable else {})


def error(item: Item, field: str, message: Message) -> Remark:
    return Remark(Severity.ERROR, item, field, message)


def warning(item: Item, field: str, message: Message) -> Remark:
    return Remark(Severity.WARNING, item, field, message)


def info(item: Item, field: str, message: Message) -> Remark:
    return Remark(Severity.INFO, item, field, message)
