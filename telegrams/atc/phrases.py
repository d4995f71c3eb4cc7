"""Reads the engineering values that a designer types for a row, in Swedish or English."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from typing import TypeAlias, cast

from telegrams.atc.tables import CROSSING_AT_MOST_80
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
    CROSSING = auto()
    """The speed code of a level crossing's warning, or None if that is not given."""
    LANDSLIDE = auto()
    LANDSLIDE_DISTANT = auto()
    MAIN_CODE = auto()
    DISTANT_CODE = auto()
    """These two are AY and AZ themselves, for codes whose speed is not known."""
    TO_INCREASE = auto()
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
    categories: dict[BaliseName, str] = field(default_factory=dict)
    """Of A's speed, and of the opposite direction's in B. Empty text is all trains."""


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
_CROSSING = r"(?:vägskydd|level crossing)"
_LANDSLIDE = r"(?:skredvarning|landslide):? "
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
        (
            rf"{_CROSSING},? (?:hastighetskod|speed code) ([0-9]{{1,2}})",
            _is(Topic.CROSSING),
        ),
        (_CROSSING, _means({Topic.CROSSING: None})),
        (rf"{_LANDSLIDE}stopp?", _means({Topic.LANDSLIDE: None})),
        (rf"{_LANDSLIDE}{_EXPECT} stopp?", _means({Topic.LANDSLIDE_DISTANT: None})),
        (r"(?:huvudsignalkod|main code) (1[0-4]|[0-9])", _is(Topic.MAIN_CODE)),
        (r"(?:försignalkod|distant code) (1[0-5]|[0-9])", _is(Topic.DISTANT_CODE)),
        (rf"{_NUMBER}{_METRES} (?:till höjningen|to the increase)", _is(Topic.TO_INCREASE)),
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
_CATEGORY = re.compile(rf"(?:(?:kategori|category) (k[12]|pt|v[123])|alla tåg|all trains){_END}")
_AT_MOST_80 = re.compile(r" ?\((?:högst 80 km/h|80 km/h or less)\)")
_UNSETTLED = re.compile(
    r"balisfel|balise error|inget avstånd|no distance|ingen känd betydelse|no known meaning"
    r"|(?:prefix|nummer|number); (?:tabellen är inte känd|its table is not known)"
    r"|kilometermärke eller frisläppningsgrupp|kilometre mark or release group"
    rf"|{_OPPOSITE}(?:förvarning|warning|{_CROSSING})"
)
"""Meanings that several sets of words have, or that no group is known to send."""
_GAP = re.compile(r"(?:[ ,;]|- (?:härledd ur data|inferred from data|obekräftad|unverified)\b)*")
_DASHES = str.maketrans("−–\u2011", "---")


def parse(text: str) -> Typed:
    """Refuses the whole text if any of it is not understood, or says a thing twice."""
    text, typed = plain(text), Typed()
    at = _skip(text, 0)
    while at < len(text):
        at = _skip(text, _take(text, at, typed))
    return typed


def plain(text: str) -> str:
    """In lower case, with one kind of space and of dash."""
    return " ".join(unicodedata.normalize("NFC", text).lower().translate(_DASHES).split())


def _skip(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at


def _take(text: str, at: int, typed: Typed) -> int:
    if match := _RAW.match(text, at):
        name = cast(BaliseName, match[1].upper())
        _once(name in typed.raw, match[0])
        typed.raw[name] = Xyz.parse(match[2])
        return match.end()
    if match := _CATEGORY.match(text, at):
        name = "B" if [*typed.values][-1:] == [Topic.OPPOSITE] else "A"
        _once(name in typed.categories, match[0])
        typed.categories[name] = (match[1] or "").upper()
        return match.end()
    code = typed.values.get(Topic.CROSSING)
    if code is not None and (match := _AT_MOST_80.match(text, at)):
        if code > CROSSING_AT_MOST_80:
            raise Refusal(msg("Only speed codes 0 to 6 are known to be 80 km/h or less."))
        return match.end()
    if match := _UNSETTLED.match(text, at):
        raise Refusal(
            msg("“{text}” does not settle the words. Enter them, such as “P 8,2,3”.", text=match[0])
        )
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
