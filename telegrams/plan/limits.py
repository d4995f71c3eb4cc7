"""How much a plan may hold. Each limit lies well above a railway of 20,000 groups.

What comes in is refused past a limit. What is stored already is read whole, and gets a finding.
The size of a file is limited where it is read.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple, get_origin

from telegrams.messages import Message, msg
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.values import Item

MOST_OBJECTS_IN_LIST = 100_000
MOST_VALUES_IN_OBJECT = 250_000
LONGEST_LIST = 50_000
LONGEST_BY_KEY = {"balises": 16, "roles": 64, "rows": 256, "packets": 500, "legs": 5_000}
"""The lists whose parts are compared with one another, or multiplied."""
MOST_TIMES_PAST = 4
"""A stored plan is checked as usual until a list is so many times as long as its limit."""

_DEEPEST = 8
"""No key of a plan lies deeper, so what does is refused unread."""

_LIMITS = LONGEST_BY_KEY | dict.fromkeys([*SECTIONS, "last_serials"], MOST_OBJECTS_IN_LIST)

Path = tuple[str | int, ...]


class Excess(NamedTuple):
    """A list that is too long. With an empty `path`, the object holds too many values in all."""

    path: Path
    length: int
    limit: int

    @property
    def cause(self) -> Message:
        return msg(
            "This holds {count} entries, and the limit is {limit}.",
            count=self.length,
            limit=self.limit,
        )


def excess_in(data: Any) -> Excess | None:
    """The first limit that the data of one object passes, before anything is made of it."""
    values = 0
    pending: list[tuple[Path, Any]] = [((), data)] if isinstance(data, dict) else []
    while pending:
        path, each = pending.pop()
        if (count := len(each)) > _SHORTEST and (found := too_long(path, count)):
            return found
        if (values := values + count) > MOST_VALUES_IN_OBJECT:
            return Excess((), values, MOST_VALUES_IN_OBJECT)
        if len(path) < _DEEPEST:
            for key, value in each.items() if isinstance(each, dict) else enumerate(each):
                if type(value) in _CONTAINERS:
                    pending.append(((*path, key), value))
    return None


def too_long(path: Path, count: int) -> Excess | None:
    limit = _LIMITS.get(str(path[-1]), LONGEST_LIST) if path else LONGEST_LIST
    return Excess(path, count, limit) if count > limit else None


def excesses_of(plan: Plan) -> Iterator[tuple[Item, Excess]]:
    """The lists of a plan, and of its objects, that are too long."""
    for section, kind in SECTIONS.items():
        items = plan.of(section)
        if found := too_long((section,), len(items)):
            yield plan, found
        for key in _lists(kind):
            for item in items:
                count = len(getattr(item, key))
                if count > _SHORTEST and (found := too_long((key,), count)):
                    yield item, found


def most_findings(plan: Plan) -> int:
    """How many findings one rule may give."""
    return 20_000 + 20 * sum(len(plan.of(section)) for section in SECTIONS)


_SHORTEST = min(_LIMITS.values())
_CONTAINERS = frozenset({dict, list, tuple})


@cache
def _lists(kind: type[Item]) -> list[str]:
    fields = kind.model_fields.items()
    return [key for key, field in fields if get_origin(field.annotation) in (tuple, dict)]
