"""The one way to read an environment variable: with its type, its default and its meaning.

After declaring one, run `python -m scripts.variables` to bring the manual up to date.
"""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar
from urllib.parse import urlsplit

T = TypeVar("T")
D = TypeVar("D")


class BadVariable(Exception):
    """One line that names a variable and says what it must be. It quotes no secret."""

    def __init__(self, name: str, cause: str) -> None:
        super().__init__(f"The environment variable {name} {cause}.")


@dataclass(frozen=True)
class DeclaredVariable:
    name: str
    default: object
    meaning: str


DECLARED: dict[str, DeclaredVariable] = {}
"""Every variable that has been read, in order; the manual's table is made from it."""


def variable(name: str, parse: Callable[[str], T], default: D, meaning: str) -> T | D:
    """The variable's value, or the default if it is absent or empty.

    `parse` raises a ValueError whose text goes on from the name: "must be a whole number".
    `meaning` is one sentence for the manual.
    """
    DECLARED[name] = DeclaredVariable(name, default, meaning)
    given = os.environ.get(name, "")
    if not given.strip():
        return default
    try:
        return parse(given)
    except ValueError as error:
        raise BadVariable(name, str(error)) from None


def text(given: str) -> str:
    if not given.isprintable():
        raise ValueError("must be one line of text")
    return given.strip()


def secret_token(given: str) -> str:
    token = given.strip()
    if len(token) < 16 or not (token.isascii() and token.isprintable()) or " " in token:
        raise ValueError("must be 16 or more ASCII characters, without spaces")
    return token


def words(given: str) -> list[str]:
    """A list, parted by commas or spaces."""
    return given.replace(",", " ").split()


def one_of(choices: Mapping[str, T]) -> Callable[[str], T]:
    def parse(given: str) -> T:
        if (word := given.strip().lower()) not in choices:
            raise ValueError(f"must be one of {', '.join(choices)}")
        return choices[word]

    return parse


yes_or_no = one_of({"yes": True, "no": False, "true": True, "false": False, "1": True, "0": False})


def whole(least: int = 0, most: int = 10**9) -> Callable[[str], int]:
    def parse(given: str) -> int:
        try:
            if least <= (number := int(given)) <= most:
                return number
        except ValueError:
            pass
        raise ValueError(f"must be a whole number from {least} to {most}")

    return parse


def url(example: str, *schemes: str) -> Callable[[str], str]:
    """A URL with the example's scheme, or one of the others."""
    allowed = {urlsplit(example).scheme, *schemes}

    def parse(given: str) -> str:
        try:
            parts = urlsplit(address := text(given))
            _ = parts.port
            if parts.scheme in allowed and (parts.hostname or parts.path.startswith("/")):
                return address
        except ValueError:
            pass
        raise ValueError(f"must be a URL such as {example}")

    return parse


def host_names(given: str) -> list[str]:
    names = words(given)
    if any(set(name) & set("/@?#") for name in names):
        raise ValueError("must be host names such as balisverk.example.org, without https://")
    return names
