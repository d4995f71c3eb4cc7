"""Reads the engineering values that a designer types for a row, in Swedish or English."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from typing import TypeAlias, cast

from telegrams.atc.words import BaliseName, Xyz
from telegrams.messages import Refusal, msg


class Topic(Enum):
    MAIN = auto()
    DISTANT = auto()
    RELEASE = auto()
    DISTANCE = auto()
    GRADIENT = auto()
    BOARD = auto()
    WARNING = auto()
    INCREASE = auto()
    SPEED = auto()
    """Of whichever of the last three the group is."""
    OPPOSITE = auto()
    LATER = auto()
    """The distant message for a signal beyond the next."""
    TO_POINTS = auto()
    TO_SIGNAL = auto()
    """These two are metres beyond the next signal. TO_POINTS is None for no displaced target."""


Values: TypeAlias = dict[Topic, Decimal | None]
"""None is "no such message", or a cancelled one. A fall is a negative gradient."""


@dataclass(frozen=True)
class Typed:
    values: Values = field(default_factory=dict)
    raw: dict[BaliseName, Xyz] = field(default_factory=dict)


_KMH = r"([0-9]{1,4})(?: ?km/[ht])?"
_NUMBER = r"([0-9]{1,5}(?:[.,][0-9]{1,3})?)"
_PER_MILLE = r" ?(?:‰|o/oo|promille|per ?mille)"
_PROCEED = r"(?:kör|kor|proceed)"
_EXPECT = r"(?:vänta|vanta|expect)"
_FALL, _RISE = r"(?:fall|utför|downhill)", r"(?:stigning|uppför|rise|uphill)"
_OPPOSITE = r"(?:motriktning|motsatt riktning|opposite(?: direction)?):? "
_SPEED = r"(?:hastighet|sth|speed)"
_CANCELLED = r"(?:annullerat|annullerad|cancell?ed)(?: besked| message)?"
_METRES = r" ?(?:m|meter|metres|meters)"
_BEYOND = r"(?:bortom|beyond)"
_LATER = r" (?:vid (?:en )?senare signal|at a later signal)"
_END = r"(?![\w/])"


def _number(text: str) -> Decimal:
    if re.fullmatch(r"[0-9]{1,2}[.,][0-9]{3}", text):
        raise Refusal(msg("“{text}” can be read in two ways. Leave out the separator.", text=text))
    return Decimal(text.replace(",", ".").replace(" ", ""))


def _is(topic: Topic, sign: int = 1) -> Callable[[re.Match[str]], Values]:
    return lambda match: {topic: sign * _number(match[1])}


def _means(values: Values) -> Callable[[re.Match[str]], Values]:
    return lambda _: values


_PHRASES = [
    (re.compile(f"(?:{pattern}){_END}"), meaning)
    for pattern, meaning in (
        (rf"{_EXPECT} stopp?{_LATER}", _means({Topic.LATER: Decimal(0)})),
        (rf"{_EXPECT} ?(?:{_PROCEED} ?)?{_KMH}{_LATER}", _is(Topic.LATER)),
        (rf"(?:växel|points) {_NUMBER}{_METRES} {_BEYOND}", _is(Topic.TO_POINTS)),
        (rf"signal {_NUMBER}{_METRES} {_BEYOND}", _is(Topic.TO_SIGNAL)),
        (rf"a-bortflyttning {_NUMBER}(?:{_METRES})?", _is(Topic.TO_POINTS)),
        (rf"p-bortflyttning {_NUMBER}(?:{_METRES})?", _is(Topic.TO_SIGNAL)),
        (r"([0-9]{2,4})a", _is(Topic.TO_POINTS)),
        (r"([0-9]{3,4})p", _is(Topic.TO_SIGNAL)),
        (r"ingen bortflyttning|no displaced target", _means({Topic.TO_POINTS: None})),
        (rf"{_EXPECT} stopp?", _means({Topic.DISTANT: Decimal(0)})),
        (rf"{_EXPECT} ?(?:{_PROCEED} ?)?{_KMH}(?: vid växeln| at the points)?", _is(Topic.DISTANT)),
        (r"inget försignalbesked|no distant message", _means({Topic.DISTANT: None})),
        (r"stopp?", _means({Topic.MAIN: Decimal(0)})),
        (rf"{_PROCEED} ?{_KMH}", _is(Topic.MAIN)),
        (r"inget huvudsignalbesked|no main message", _means({Topic.MAIN: None})),
        (
            r"(?:endast )?länkning|linking(?: only)?",
            _means({Topic.MAIN: None, Topic.DISTANT: None}),
        ),
        (r"([0-9]{1,3})[- ]?(?:övervakning|overvakning|supervision)", _is(Topic.RELEASE)),
        (rf"(?:frisläppningshastighet|release(?: speed)?) {_KMH}", _is(Topic.RELEASE)),
        (rf"{_NUMBER}{_PER_MILLE} ?{_FALL}", _is(Topic.GRADIENT, -1)),
        (rf"{_FALL} (?:upp till |up to )?{_NUMBER}{_PER_MILLE}", _is(Topic.GRADIENT, -1)),
        (rf"(?:lutning |gradient )?- ?{_NUMBER}{_PER_MILLE}", _is(Topic.GRADIENT, -1)),
        (rf"{_NUMBER}{_PER_MILLE} ?{_RISE}", _is(Topic.GRADIENT)),
        (rf"{_RISE} (?:från |from )?{_NUMBER}{_PER_MILLE}", _is(Topic.GRADIENT)),
        (rf"(?:lutning |gradient )?\+ ?{_NUMBER}{_PER_MILLE}", _is(Topic.GRADIENT)),
        (rf"plant(?: spår)?|level(?: track)?|0{_PER_MILLE}", _means({Topic.GRADIENT: Decimal(0)})),
        (r"([0-9]{1,2} [0-9]{3}) ?(?:m|meter|metres|meters)", _is(Topic.DISTANCE)),
        (rf"{_NUMBER} ?(?:m|meter|metres|meters)", _is(Topic.DISTANCE)),
        (rf"{_OPPOSITE}{_CANCELLED}", _means({Topic.OPPOSITE: None})),
        (rf"{_OPPOSITE}(?:{_SPEED} )?{_KMH}", _is(Topic.OPPOSITE)),
        (rf"{_SPEED} {_KMH}", _is(Topic.BOARD)),
        (rf"(?:förvarning(?: om)?|warning(?: of)?) {_KMH}", _is(Topic.WARNING)),
        (rf"(?:höjning(?: till)?|increase(?: to)?) {_KMH}", _is(Topic.INCREASE)),
        (r"([0-9]{1,4}) ?km/[ht]", _is(Topic.SPEED)),
        (_CANCELLED, _means({Topic.SPEED: None})),
    )
]
_RAW = re.compile(r"([pabcn]) ?[=:]? ?([0-9]{1,2} ?, ?[0-9k]{1,2} ?, ?[0-9k]{1,2})" + _END)
_GAP = re.compile(r"[ ,;]*")
_DASHES = str.maketrans("−–\u2011", "---")


def parse(text: str) -> Typed:
    """Refuses the whole text if any of it is not understood, or says a thing twice."""
    plain = " ".join(unicodedata.normalize("NFC", text).lower().translate(_DASHES).split())
    typed = Typed()
    at = _skip(plain, 0)
    while at < len(plain):
        at = _skip(plain, _take(plain, at, typed))
    return typed


def _skip(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at


def _take(text: str, at: int, typed: Typed) -> int:
    if match := _RAW.match(text, at):
        name = cast(BaliseName, match[1].upper())
        _once(name in typed.raw, match[0])
        typed.raw[name] = Xyz.parse(match[2])
        return match.end()
    for pattern, meaning in _PHRASES:
        if match := pattern.match(text, at):
            values = meaning(match)
            _once(bool(values.keys() & typed.values.keys()), match[0])
            typed.values.update(values)
            return match.end()
    raise Refusal(
        msg(
            "“{text}” is not understood. Write values such as “proceed 40, expect stop, 830 m, "
            "10 ‰ fall”, “speed 80” or “P 8,2,3”.",
            text=text[at : at + 40],
        )
    )


def _once(again: bool, phrase: str) -> None:
    if again:
        raise Refusal(msg("“{text}” gives a value that is already given.", text=phrase))
