"""Keeps in this process what is slow to make and is asked for again."""

from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

T = TypeVar("T")


class Keeper(Generic[T]):
    """The least recently used give way while there are `too_many`; the latest always stays."""

    def __init__(self, too_many: Callable[[list[T]], bool]) -> None:
        self._too_many = too_many
        self._kept: OrderedDict[Hashable, tuple[Hashable, T]] = OrderedDict()
        self._making: dict[Hashable, Lock] = defaultdict(Lock)
        self._guard = Lock()

    def get(self, name: Hashable, stamp: Hashable, make: Callable[[], T]) -> T:
        """What was last made under `name`, unless the `stamp` has changed since."""
        with self._guard:
            making = self._making[name]
        with making:
            entry = self._kept.get(name)
            if entry is None or entry[0] != stamp:
                entry = stamp, make()
            with self._guard:
                self._kept[name] = entry
                self._kept.move_to_end(name)
                while len(self._kept) > 1 and self._too_many([v for _, v in self._kept.values()]):
                    self._kept.popitem(last=False)
        return entry[1]

    def ready(self, name: Hashable, stamp: Hashable) -> T | None:
        """What `get` would give, if it would neither have to make it nor wait."""
        with self._guard:
            entry = self._kept.get(name)
            if entry is None or entry[0] != stamp:
                return None
            self._kept.move_to_end(name)
            return entry[1]

    def is_making(self, name: Hashable) -> bool:
        with self._guard:
            return self._making[name].locked()

    def latest(self, name: Hashable) -> T | None:
        """What was last made under `name`, however old it is."""
        entry = self._kept.get(name)
        return entry[1] if entry else None
