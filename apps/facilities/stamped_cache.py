"""A cache in this process, of values that are slow to make and that a stamp tells the age of."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

from cachetools import LRUCache

T = TypeVar("T")

MOST_VALUES = 32


class StampedCache(Generic[T]):
    """Holds one value for each name. The least recently used give way when the sizes add up to
    more than `room`; the latest always stays."""

    def __init__(self, room: int, size: Callable[[T], int]) -> None:
        least = room // MOST_VALUES
        self._values: LRUCache[Hashable, tuple[Hashable, T]] = LRUCache(
            room, lambda stamped: min(max(size(stamped[1]), least), room)
        )
        self._making: WeakValueDictionary[Hashable, Lock] = WeakValueDictionary()
        self._guard = Lock()

    def get(self, name: Hashable, stamp: Hashable, make: Callable[[], T]) -> T:
        """Returns the value with this stamp. Of those who ask at once, only one makes it."""
        with self._guard:
            making = self._making.setdefault(name, Lock())
        with making:
            with self._guard:
                stamped = self._values.get(name)
            if stamped is None or stamped[0] != stamp:
                stamped = stamp, make()
                with self._guard:
                    self._values[name] = stamped
        return stamped[1]

    def ready(self, name: Hashable, stamp: Hashable) -> T | None:
        """Returns what `get` would, if that would neither have to make it nor wait."""
        with self._guard:
            stamped = self._values.get(name)
        return stamped[1] if stamped and stamped[0] == stamp else None

    def latest(self, name: Hashable) -> T | None:
        """Returns the value of a name, whatever its stamp."""
        with self._guard:
            stamped = self._values.get(name)
        return stamped[1] if stamped else None

    def is_making(self, name: Hashable) -> bool:
        with self._guard:
            making = self._making.get(name)
        return making is not None and making.locked()

    def clear(self) -> None:
        with self._guard:
            self._values.clear()
