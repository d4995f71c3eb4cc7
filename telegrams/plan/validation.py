"""Turns data into parts of a plan, or says what is wrong with it and where."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from telegrams.messages import Message, Refusal, joined, msg, verbatim
from telegrams.plan.values import Part

P = TypeVar("P", bound=Part)

MOST_FAULTS = 50

_CAUSES = {
    "missing": msg("This is missing."),
    "extra_forbidden": msg("This key is unknown."),
    "string_type": msg("This must be text in quotation marks."),
    "string_unicode": msg("The text is not valid Unicode."),
    "int_type": msg("This must be a whole number."),
    "bool_type": msg("This must be true or false."),
    "tuple_type": msg("This must be a list."),
    "dict_type": msg("This must be an object with keys."),
    "model_type": msg("This must be an object with keys."),
    "too_long": msg("The list has too many parts."),
}


@dataclass(frozen=True)
class Fault:
    path: tuple[str | int, ...]
    cause: Message

    @property
    def field(self) -> str:
        """As findings name a field: "rows.2.inputs"."""
        return ".".join(map(str, self.path))


class InvalidPlan(Refusal):
    def __init__(self, faults: Sequence[Fault], data: Any) -> None:
        self.faults = tuple(faults)
        self.lines = [
            joined([_place(fault.path, data), fault.cause], ": ") for fault in faults[:MOST_FAULTS]
        ]
        if len(faults) > MOST_FAULTS:
            self.lines.append(msg("And {count} more.", count=len(faults) - MOST_FAULTS))
        super().__init__(joined(self.lines, "\n"))


def validated(kind: type[P], data: Any) -> P:
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        faults = [
            Fault(tuple(step for step in detail["loc"] if step != "[key]"), _cause(detail))
            for detail in error.errors(include_url=False)
        ]
        raise InvalidPlan(faults, data) from None


def _cause(detail: ErrorDetails) -> Message:
    context = detail.get("ctx", {})
    if isinstance(context.get("error"), Refusal):
        refusal: Refusal = context["error"]
        return refusal.message
    match detail["type"]:
        case "literal_error":
            return msg(
                "“{value}” is not one of {choices}.",
                value=_shown(str(detail["input"])),
                choices=context["expected"].replace(" or ", ", "),
            )
        case "string_too_long":
            return msg("The text is longer than {limit} characters.", limit=context["max_length"])
        case "greater_than_equal":
            return msg("This must be at least {limit}.", limit=context["ge"])
        case "greater_than":
            return msg("This must be more than {limit}.", limit=context["gt"])
        case "less_than_equal":
            return msg("This must be at most {limit}.", limit=context["le"])
    return _CAUSES.get(detail["type"], verbatim(detail["msg"]))


def _place(path: tuple[str | int, ...], data: Any) -> Message:
    """Such as "atc_groups[2].km (HS Hil 21)"."""
    if not path:
        return msg("The plan")
    text = "".join(f"[{step}]" if isinstance(step, int) else f".{_shown(step)}" for step in path)
    text = text.removeprefix(".")
    try:
        item = data[path[0]][path[1]]
        name = " ".join(str(item[key]) for key in ("type", "place", "name") if key in item)
        name = name or str(item["nid_bg"])
    except (LookupError, TypeError):
        return verbatim(text)
    return verbatim(f"{text} ({_shown(name)})")


def _shown(text: str) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:60])
