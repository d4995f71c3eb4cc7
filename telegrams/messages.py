"""Text for people, kept as a template with parameters until the reader's language is known."""

import gettext
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

LANGUAGES = ("en", "sv")

Parameter: TypeAlias = "str | int | Decimal | Message | tuple[Parameter, ...]"

_language: ContextVar[Callable[[], str]] = ContextVar("language", default=lambda: "en")


@dataclass(frozen=True, slots=True)
class Message:
    """An English `str.format` template and its parameters; `str()` gives the reader's language.

    Parameters are never read as templates, so users' text is safe in them. A tuple is written
    with commas between its parts.
    """

    template: str
    parameters: tuple[tuple[str, Parameter], ...] = ()

    def render(self, language: str) -> str:
        values = {name: _render(value, language) for name, value in self.parameters}
        template = _catalogue(language).gettext(self.template) if self.template else ""
        return template.format_map(values)

    def __str__(self) -> str:
        return self.render(current_language())

    def to_json(self) -> dict[str, Any]:
        return {
            "template": self.template,
            "parameters": {name: _to_json(value) for name, value in self.parameters},
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Message":
        parameters = data["parameters"].items()
        return cls(data["template"], tuple((name, _from_json(value)) for name, value in parameters))


def msg(template: str, /, **parameters: Parameter) -> Message:
    """Mark a literal template for translation."""
    return Message(template, tuple(sorted(parameters.items())))


def verbatim(text: Parameter) -> Message:
    """A message that has no words of its own to translate."""
    return Message("{text}", (("text", text),))


def joined(parts: Iterable[Parameter], separator: str = ", ") -> Message:
    named = tuple((f"part{number}", part) for number, part in enumerate(parts))
    return Message(separator.join(f"{{{name}}}" for name, _ in named), named)


def parameters_of(value: Parameter) -> Iterator[str | int | Decimal]:
    """The names and figures in a message, also those of the messages in it."""
    if isinstance(value, Message):
        value = tuple([parameter for _, parameter in value.parameters])
    if isinstance(value, tuple):
        for part in value:
            yield from parameters_of(part)
    else:
        yield value


class Refusal(ValueError):
    """Input that cannot be used. The message names the place and the cause."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message

    def __str__(self) -> str:
        return str(self.message)


@contextmanager
def speaking(language: str | Callable[[], str]) -> Iterator[None]:
    """Have `str(message)` use this language, or ask this function for it each time."""
    token = _language.set(language if callable(language) else lambda: language)
    try:
        yield
    finally:
        _language.reset(token)


def current_language() -> str:
    return _language.get()()


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    folder = Path(__file__).parent / "locale"
    return gettext.translation("telegrams", folder, [language], fallback=True)


def _render(value: Parameter, language: str) -> str:
    if isinstance(value, Message):
        return value.render(language)
    if isinstance(value, tuple):
        return ", ".join(_render(part, language) for part in value)
    if isinstance(value, Decimal):
        text = f"{value.normalize():f}"
        return text.replace(".", ",") if language == "sv" else text
    return str(value)


def _to_json(value: Parameter) -> Any:
    if isinstance(value, Message):
        return value.to_json()
    if isinstance(value, tuple):
        return [_to_json(part) for part in value]
    if isinstance(value, Decimal):
        return {"decimal": str(value)}
    return str(value)


def _from_json(data: Any) -> Parameter:
    if isinstance(data, list):
        return tuple(_from_json(part) for part in data)
    if isinstance(data, dict):
        return Decimal(data["decimal"]) if "decimal" in data else Message.from_json(data)
    return str(data)
