"""From a value as an engineer types it to its raw value, and back. Nothing is ever rounded.

No unit is declared here: each is found by inverting the reading in the variable's `Term`.
"""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cache

from telegrams.etcs.bcd import SHORT_NUMBER, bcd, bcd_digits
from telegrams.etcs.faults import shown
from telegrams.etcs.meanings import TERMS
from telegrams.etcs.terms import Term
from telegrams.etcs.variables import VARIABLES, Variable
from telegrams.etcs.writing import does_not_fit
from telegrams.messages import LANGUAGES, Message, Parameter, Refusal, msg, verbatim

_WHOLE = re.compile(r"0|[1-9][0-9]{0,19}")
_AMOUNT = re.compile(r"(0|[1-9][0-9]{0,11}|[1-9][0-9]{0,2}(\s[0-9]{3}){1,3})([.,][0-9]{1,9})?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_ADDRESS = re.compile(r"(?:km\s*)?([0-9]{1,5})\s*\+\s*([0-9]{1,3}(?:[.,][0-9]{1,9})?)")
_ESCAPE = re.compile(r"\\x([0-9A-Fa-f]{2})")

# Their steps are uneven, so they are easier to choose than to type.
_LISTED = ("L_NVKRINT", "M_NVEBCL")


class NotationKind(StrEnum):
    CHOICE = "choice"
    SET = "set"
    AMOUNT = "amount"
    ADDRESS = "address"
    DIGITS = "digits"
    NUMBER = "number"


@dataclass(frozen=True)
class Notation:
    """How one variable is entered. `named` values are chosen from a list; `members` are the
    bits of a set, lowest first; `top` is the highest raw value that can be typed."""

    variable: Variable
    term: Term
    kind: NotationKind
    named: Mapping[int, Message]
    top: int = 0
    unit: str | Message = ""
    members: tuple[Parameter, ...] = ()

    def raw(self, text: str, q_scale: int | None = None) -> int:
        """The raw value of typed text. Raises `Refusal`."""
        text = text.strip()
        if self.kind is NotationKind.DIGITS:
            return bcd(text, self.variable.width)
        if self.kind is NotationKind.AMOUNT:
            for raw, meaning in self.term.codes.items():
                if raw <= self.top and text in map(meaning.render, LANGUAGES):
                    return raw
            for language in LANGUAGES:
                if text.endswith(unit := verbatim(self.unit).render(language)) and unit:
                    return self._step(_amount(text.removesuffix(unit).strip()), q_scale)
            return self._step(_amount(text), q_scale)
        if self.kind is NotationKind.ADDRESS:
            return self._step(_address(text), q_scale)
        if not _WHOLE.fullmatch(text) or int(text) >> self.variable.width:
            raise Refusal(does_not_fit(text, self.variable))
        return int(text)

    def text(self, raw: int, q_scale: int | None = None) -> str:
        """The inverse of `raw`, in the reader's language, for a value that is not named."""
        if self.kind is NotationKind.DIGITS:
            return bcd_digits(raw, self.variable.width)
        if self.kind is NotationKind.AMOUNT:
            return str(verbatim(self._size(raw, q_scale)))
        if self.kind is NotationKind.ADDRESS:
            return str(self._reading(raw, q_scale)).removeprefix("km ")
        return str(raw)

    def _reading(self, raw: int, q_scale: int | None) -> Message:
        reading = self.term.read(raw) if self.term.read else self.term.meaning(raw, q_scale)
        if reading is None:
            raise Refusal(msg("Choose Q_SCALE first."))
        return reading

    def _size(self, raw: int, q_scale: int | None) -> Decimal:
        if self.kind is NotationKind.ADDRESS:
            return Decimal(raw)
        return next(Decimal(each) for each in _numbers(self._reading(raw, q_scale)))

    def _step(self, size: Decimal, q_scale: int | None) -> int:
        raw = bisect_left(range(self.top + 1), size, key=lambda raw: self._size(raw, q_scale))
        if raw > self.top:
            most = self._reading(self.top, q_scale)
            if self.term.scaled:
                raise Refusal(msg("The most that can be sent at this Q_SCALE is {top}.", top=most))
            raise Refusal(msg("The most that can be sent is {top}.", top=most))
        if self._size(raw, q_scale) != size:
            raise Refusal(
                msg(
                    "This is not a whole step. The nearest values are {below} and {above}.",
                    below=self._reading(raw - 1, q_scale),
                    above=self._reading(raw, q_scale),
                )
            )
        return raw


@cache
def notation(version: str, name: str) -> Notation:
    variable, term = VARIABLES[version][name], TERMS[version][name]
    named = {raw: meaning for raw, meaning in term.codes.items() if not variable.problem(raw)}
    if variable.bcd:
        short = {raw: meaning for raw, meaning in named.items() if raw == SHORT_NUMBER}
        return Notation(variable, term, NotationKind.DIGITS, short)
    spans = [range(low, high + 1) for low, high in variable.valid]
    if name in _LISTED and term.read:
        named = {raw: term.read(raw) for span in spans for raw in span}
    top = next((raw for span in spans[::-1] for raw in span[::-1] if raw not in named), None)
    if top is None:
        return Notation(variable, term, NotationKind.CHOICE, named)
    # A name below the top only comments on an ordinary value, such as 0 km/h.
    special = {raw: meaning for raw, meaning in named.items() if raw > top}
    if name == "M_POSITION":
        return Notation(variable, term, NotationKind.ADDRESS, special, top)
    reading = term.meaning(top, q_scale=1) or verbatim("")
    parts = dict(reading.parameters)
    if isinstance(members := parts.get("text"), tuple):
        return Notation(variable, term, NotationKind.SET, {}, members=members)
    if _numbers(reading):
        unit = msg("days") if "days" in parts else str(parts.get("symbol", ""))
        return Notation(variable, term, NotationKind.AMOUNT, special, top, unit)
    return Notation(variable, term, NotationKind.NUMBER, named)


def text_codes(text: str) -> bytes:
    r"""The X_TEXT values of a text, in which \x0A stands for the code 0A in hex."""
    plain = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), unicodedata.normalize("NFC", text))
    try:
        codes = plain.encode("latin-1")
    except UnicodeEncodeError as error:
        character = shown(plain[error.start])
        raise Refusal(msg("{character} is not in ISO 8859-1.", character=character)) from None
    if len(codes) > 255:
        raise Refusal(msg("The text has {size} characters, and 255 is the most.", size=len(codes)))
    return codes


def codes_text(codes: bytes) -> str:
    """The inverse of `text_codes`."""
    plain = codes.decode("latin-1").replace(r"\x", r"\x5Cx")
    return "".join(each if each.isprintable() else rf"\x{ord(each):02X}" for each in plain)


def _numbers(reading: Message) -> list[int | Decimal]:
    return [value for _, value in reading.parameters if isinstance(value, int | Decimal)]


def _amount(text: str) -> Decimal:
    if _THOUSANDS.fullmatch(text):
        raise Refusal(
            msg(
                "{value} can be read both as thousands and as decimals. Write it another way.",
                value=shown(text),
            )
        )
    if not _AMOUNT.fullmatch(text):
        raise Refusal(
            msg("{value} is not a number without sign or leading zeros.", value=shown(text))
        )
    return Decimal("".join(text.split()).replace(",", "."))


def _address(text: str) -> Decimal:
    """In metres. The plan's addresses differ: they have long kilometres, and M_POSITION has not."""
    if not (found := _ADDRESS.fullmatch(text)):
        raise Refusal(
            msg(
                "{value} is not a km address such as 12+345, with at most 999 m after the plus.",
                value=shown(text),
            )
        )
    return int(found[1]) * 1000 + Decimal(found[2].replace(",", "."))
