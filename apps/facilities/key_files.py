"""The two secret keys in the data folder. They are read at each use, so none is used once changed.

`keyring.py` says whether they belong to the database.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from django.conf import settings

SEAL, SIGNING = NAMES = ("seal-key", "signing-key")
NEXT = ".next"
"""Ends the name of a new key, from before the database names it until it has replaced the old."""

_elsewhere: ContextVar[Path | None] = ContextVar("key_folder", default=None)


class KeyUnusable(Exception):
    """Nothing can be sealed or signed. It is no Refusal, since no user can mend it."""


class KeyMissing(KeyUnusable):
    pass


class KeysForeign(KeyUnusable):
    """The keys are not those that the database was sealed or signed with."""


def path_of(name: str) -> Path:
    return (_elsewhere.get() or settings.DATA) / name


def read_key(name: str) -> str:
    try:
        return path_of(name).read_text("utf-8", "replace")
    except FileNotFoundError:
        raise KeyMissing(f"The key {path_of(name)} is missing.") from None


def versions_of(name: str) -> list[str]:
    """Return a key's coming value, if it has one, and then its present value."""
    found = []
    # In this order, so that a rename between the two readings hides nothing.
    with suppress(KeyMissing):
        found.append(read_key(name + NEXT))
    return [*found, read_key(name)]


def missing_keys() -> tuple[str, ...]:
    return tuple(name for name in NAMES if not path_of(name).exists())


@contextmanager
def keys_from(folder: Path) -> Iterator[None]:
    """Read the keys from another folder than the data folder."""
    token = _elsewhere.set(folder)
    try:
        yield
    finally:
        _elsewhere.reset(token)
