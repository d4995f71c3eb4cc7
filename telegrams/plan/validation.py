"""Turns data into parts of a plan, or says what is wrong with it and where."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from telegrams.messages import Message, Refusal, joined, msg, verbatim
from telegrams.plan.limits import Excess, Path, excess_in, too_long
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.values import Part

P = TypeVar("P", bound=Part)

MOST_FAULTS = 50
"""That a message names."""
MOST_COLLECTED = 1000
"""After so many faults, the rest of a plan is not read."""
_MOST_TO_LIST = 20_000
"""Pydantic lists the faults of an object all at once, which takes a kilobyte for each."""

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
class ValidationFault:
    path: Path
    cause: Message

    @property
    def field(self) -> str:
        """As findings name a field: "rows.2.inputs"."""
        return ".".join(map(str, self.path))


class InvalidPlan(Refusal):
    def __init__(self, faults: Sequence[ValidationFault], data: Any) -> None:
        self.faults = tuple(faults)
        self.lines = [
            joined([_place(fault.path, data), fault.cause], ": ") for fault in faults[:MOST_FAULTS]
        ]
        if len(faults) >= MOST_COLLECTED:
            self.lines.append(msg("And more. The rest was not read."))
        elif len(faults) > MOST_FAULTS:
            self.lines.append(msg("And {count} more.", count=len(faults) - MOST_FAULTS))
        super().__init__(joined(self.lines, "\n"))


def validated(kind: type[P], data: Any, limited: bool = True) -> P:
    """Only what is stored already may be read without the limits of `limits.py`."""
    faults: list[ValidationFault] = []
    if kind is Plan and isinstance(data, dict):
        part = _plan(kind, data, faults, limited)
    else:
        part = _part(kind, data, (), faults, limited)
    if part is None:
        raise InvalidPlan(faults[:MOST_COLLECTED], data)
    return part


def require_room(section: str, count: int) -> None:
    """Refuses a list of the plan that an import would make too long."""
    if excess := too_long((section,), count):
        raise InvalidPlan([_past((), excess)], {})


def _plan(
    kind: type[P], data: dict[str, Any], faults: list[ValidationFault], limited: bool
) -> P | None:
    """One object at a time, so that it can stop at the first faults."""
    given = {key: data[key] for key in SECTIONS if isinstance(data.get(key), list | tuple)}
    rest = {key: value for key, value in data.items() if key not in given}
    _part(kind, rest, (), faults, limited)
    lists: dict[str, list[Part | None]] = {}
    for section, objects in given.items():
        if limited and (excess := too_long((section,), len(objects))):
            faults.append(_past((), excess))
            continue
        items = lists[section] = []
        for index, each in enumerate(objects):
            if len(faults) >= MOST_COLLECTED:
                return None
            items.append(_part(SECTIONS[section], each, (section, index), faults, limited))
    return None if faults else kind.model_validate(rest | lists)


def _part(
    kind: type[P], data: Any, path: Path, faults: list[ValidationFault], limited: bool
) -> P | None:
    if limited and (excess := excess_in(data)):
        faults.append(_past(path, excess))
        return None
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        if (count := error.error_count()) > _MOST_TO_LIST:
            faults.append(
                ValidationFault(path, msg("{count} of its values are wrong.", count=count))
            )
            return None
        faults += [
            ValidationFault(
                (*path, *(step for step in detail["loc"] if step != "[key]")), _cause(detail)
            )
            for detail in error.errors(include_url=False)[:MOST_COLLECTED]
        ]
        return None


def _past(path: Path, excess: Excess) -> ValidationFault:
    return ValidationFault((*path, *excess.path), excess.cause)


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


def _place(path: Path, data: Any) -> Message:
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
