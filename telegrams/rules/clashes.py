"""Finds things that share what must be unique."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def clashes(things: Iterable[T], key: Callable[[T], Hashable | None]) -> Iterator[tuple[T, T]]:
    """Each thing whose key another one has too, with such another. A key of None never clashes."""
    by_key: dict[Hashable, list[T]] = defaultdict(list)
    for thing in things:
        if (value := key(thing)) is not None:
            by_key[value].append(thing)
    for same in by_key.values():
        if len(same) > 1:
            first, *rest = same
            yield first, rest[0]
            yield from ((thing, first) for thing in rest)
