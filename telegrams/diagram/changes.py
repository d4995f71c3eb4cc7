"""How an object differs from the plan that it is compared with (K161608, K161609)."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from typing import TypeVar

from telegrams.messages import Message, msg
from telegrams.plan.compare import paired
from telegrams.plan.values import Item

ItemT = TypeVar("ItemT", bound=Item)


class ChangeSign(Enum):
    """The value is the sign that stands beside the colour."""

    ADDED = "+"
    REMOVED = "–"
    MOVED_FROM = "«"
    MOVED_TO = "»"
    CHANGED = "±"
    TELEGRAMS = "~"

    @property
    def gone(self) -> bool:
        """It shows the earlier plan."""
        return self in (ChangeSign.REMOVED, ChangeSign.MOVED_FROM)

    @property
    def label(self) -> Message:
        return _LABELS[self]


_LABELS = {
    ChangeSign.ADDED: msg("Added"),
    ChangeSign.REMOVED: msg("Removed"),
    ChangeSign.MOVED_FROM: msg("Moved from here"),
    ChangeSign.MOVED_TO: msg("Moved to here"),
    ChangeSign.CHANGED: msg("Changed"),
    ChangeSign.TELEGRAMS: msg("Only its telegrams are changed"),
}


def with_changes(
    before: Sequence[ItemT] | None,
    after: Sequence[ItemT],
    moved: Callable[[ItemT, ItemT], bool] | None = None,
) -> Iterator[tuple[ItemT, ChangeSign | None, ItemT | None]]:
    """Each object to draw, its change, and its version in the other plan. A moved one comes twice.

    With no `before`, nothing is compared.
    """
    if before is None:
        yield from ((item, None, None) for item in after)
        return
    for old, new in paired(before, after):
        if old and new and moved and moved(old, new):
            yield old, ChangeSign.MOVED_FROM, new
            yield new, ChangeSign.MOVED_TO, old
        elif old and new:
            yield new, None if old == new else ChangeSign.CHANGED, old
        elif new:
            yield new, ChangeSign.ADDED, None
        elif old:
            yield old, ChangeSign.REMOVED, None
