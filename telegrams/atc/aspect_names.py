"""Reads a signal aspect from the name of a row, in Swedish, Norwegian or English."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from telegrams.messages import Message, joined, msg

FULL_SPEED = 80
"""The figure in the name of the highest aspect, “kör 80”."""


class Subject(Enum):
    """What the rows of a group tell of."""

    MAIN = auto()
    DISTANT = auto()
    CROSSING = auto()
    LANDSLIDE = auto()
    LANDSLIDE_DISTANT = auto()
    OTHER = auto()


class Order(NamedTuple):
    """Stop, or proceed. `speed` is the figure in the name, which need not be the ATC speed."""

    speed: int | None = None
    reduced: bool = False

    @property
    def stop(self) -> bool:
        return self.speed == 0

    def fits(self, other: "Order") -> bool:
        """Whether both can name one aspect of a main signal."""
        figures = {self.speed, other.speed} - {None}
        return self.like(other) and (len(figures) < 2 or not self.reduced)

    def like(self, other: "Order") -> bool:
        """Whether both are stop, both reduced speed or both full speed."""
        return (self.stop, self.reduced) == (other.stop, other.reduced)


STOP, PROCEED, REDUCED = Order(0), Order(), Order(None, True)


@dataclass(frozen=True, slots=True)
class Aspect:
    """A part is None where the name says nothing of it."""

    main: Order | None = None
    distant: Order | None = None
    protected: bool | None = None
    """Of a level crossing: whether the road is closed for the train."""
    dark: bool = False
    """No lamp is lit. That is stop at a main signal, and no message at a stop lamp."""
    release: int | None = None
    later_stop: bool = False
    """Stop is to be expected at the signal after the next."""

    @property
    def text(self) -> Message:
        parts = [msg("dark")] if self.dark else []
        if self.protected is not None:
            parts.append(msg("road protected") if self.protected else msg("road unprotected"))
        if self.main:
            parts.append(_order_text(self.main))
        if self.distant:
            parts.append(msg("expect {aspect}", aspect=_order_text(self.distant)))
        return joined(parts)


def _order_text(order: Order) -> Message:
    if order.speed is None:
        return msg("proceed at reduced speed") if order.reduced else msg("proceed")
    return msg("proceed {speed}", speed=order.speed) if order.speed else msg("stop")


_TRACK = r"(?:spår|spar|spor|sp|track|trk)"
_NEXT = r"(?:nästa|nasta|neste|next)(?: signal)?"
_STOP = r"(?:stopp?|stoppsignal|stoppbesked|nödstopp|halt|danger|s)"
_PROCEED = r"(?:kör|kor|koer|kjør|kjor|kjoer|kjör|kør|proceed|clear|go|k|l)"
_KMH = r"(?:km / [ht]|kmh|kph)"
_EXPECT = r"(?:vänta|vanta|vaenta|vänt|vent|vente|forvent|förvänta|expect|exp|v)"
_TOKENS = re.compile(
    "|".join(
        f"(?P<{kind}>(?:{pattern})(?= |$))"
        for kind, pattern in {
            "track": rf"{_TRACK} [^ /,]+(?: [0-9]+(?= ,|$))?",
            "release": r"(?:10|40) (?:- )?(?:övervakning|overvakning|övervakad|öv|supervision)",
            "next_stop": rf"{_STOP} (?:(?:i|vid|ved|at) (?:the )?{_NEXT}|{_NEXT}|ahead)|vs|vst"
            r"|prepare to stop|caution",
            "later_stop": r"0 p",
            "displaced": r"(?:[1-9]|1[0-9]|2[0-7]) [ap](?= ,|$)",
            "expect_proceed": r"vk",
            "expect": rf"{_EXPECT}|{_NEXT}|försignal|forsignal|fsi|distant",
            "stop": _STOP,
            "reduced": r"(?:med |at )?(?:redusert|reducerad|nedsatt|reduced|varsamt)"
            r"(?: hastighet| speed)?",
            "proceed": _PROCEED,
            "flashing": r"(?:[^ /,]+ )?(?:blink[a-z]*|flash[a-z]*)(?: (?:grön|grøn|green)[a-z]*)?",
            "red": r"rött|röd|röda|rott|rødt|rød|red",
            "two_green": r"(?:2|två|to|two) (?:gröna|grønne|greens?)",
            "green": r"(?:(?:1|en|ett|one) )?(?:grönt?|grønt|grønn|green)",
            "dark": r"släckt|slackt|slukket|slokket|mörk|dark|unlit",
            "lit": r"tänd|tent|lit",
            "neutral": rf"{_KMH}|(?:signal|växel|vxl|points|rad|row|alt) [0-9]+|signal|hs|hsi"
            r"|huvudsignal|hovedsignal|main|besked|visar|shows|aspect|att|sken"
            r"|i|in|at|på|är|er|is|står|fast|steady|ljus|lys|light|lampa|lamp"
            r"|infart|utfart|mellansignal|blocksignal|grundläge|normalläge|innkjør|entry|exit",
            "number": r"[0-9]{1,9}",
            "slash": "/",
            "comma": ",",
            "dash": "-",
            "doubt": r"ej|inte|icke|ikke|not|no|non|utan|uten|without|ingen|inget|upphävd|upphävt"
            r"|förbi|forbi|passage|passering|past|efter|etter|after|före|före|before|\?",
            "word": r"[^ ]+",
        }.items()
    )
)
_PIECES = re.compile(r"[^\W\d_]+|[0-9]+|[/,?-]")
_RUN_TOGETHER = re.compile(r"\b(vänta|vanta|forvent|expect)(?=stop|k[öoj]|proceed)")
_FIGURES = dict.fromkeys(("fyrtio", "førti", "forty"), "40")
_FIGURES |= dict.fromkeys(("åttio", "åtti", "eighty"), "80")
_DIVERGING = ("avvikande", "avvik", "avvikende", "sidospår", "diverging")
_SEPARATORS = str.maketrans("()[];+&|:−–—", ",,,,,,,, ---")
_TRACK_NAME = re.compile(
    rf"(?<![^\W\d_]){_TRACK}(?:[. ]+|(?=[0-9]))(\w+(?: ?(?:,|och|og|and|&|\+) ?[0-9]\w?\b)*)"
)
_DESTINATION = re.compile(r"(?:\b(?:till|til|mot|to|towards)\b|->|→) ?([^,;()]+)")

_NOT = r"(?:ej|inte|icke|ikke|not) "
_SECURED = r"(?:skyddad|skyddat|säkrad|säkrat|sakrad|sikret|protected|secured)"
_ROAD = r"(?:väg|vägen|vei|veien|veg|vegen|road|bom|bommar|bommarna|bommer|barriers?) (?:är |is )?"
_CLOSED = r"(?:stängd|stängda|avstängd|spärrad|stengt|sperret|closed|nere|fällda?|nede|down)"
_OPEN = r"(?:öppen|öppna|åpen|åpne|open|uppe|oppe|up)"
_CROSSING = {
    False: re.compile(
        rf"\b(?:(?:{_NOT}|[ou]|un){_SECURED}"
        rf"|{_ROAD}(?:{_OPEN}|{_NOT}{_CLOSED})|{_OPEN} (?:väg|road)"
        r"|stopp? (?:före|foran|before)|varning|warning)\b"
    ),
    True: re.compile(
        rf"\b(?:{_SECURED}|{_ROAD}{_CLOSED}|{_CLOSED} (?:väg|road|bommar)|passera|kan passeres"
        r"|annullerad|annullerat|cancell?ed)\b"
    ),
}
_SLIDE = r"(?:skred|skredlarm|ras|landslide|larm|alarm)"
_NO_SLIDE = re.compile(rf"(?:ej|inget|ingen|ikke|no) {_SLIDE}")


class _Unclear(Exception):
    pass


def plain(name: str) -> str:
    """A name without what people vary freely: case, spacing and the form of its letters."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@lru_cache(maxsize=4096)
def read_name(name: str, subject: Subject) -> tuple[Aspect, ...]:
    """The aspects that a name stands for: usually one, and none where it is unclear.

    At a distant signal, the name of the main signal's aspect means to expect that aspect.
    """
    text = " ".join(_PIECES.findall(_RUN_TOGETHER.sub(r"\1 ", plain(name)).translate(_SEPARATORS)))
    text = " ".join(_FIGURES.get(word, word) for word in text.split())
    if subject is Subject.CROSSING:
        return _crossing(text)
    if subject in (Subject.LANDSLIDE, Subject.LANDSLIDE_DISTANT):
        text = "dark" if _NO_SLIDE.fullmatch(text) else re.sub(rf"^{_SLIDE}\b", "stop", text)
    try:
        aspects = list(_aspects(text))
    except _Unclear:
        return ()
    if subject in (Subject.DISTANT, Subject.LANDSLIDE_DISTANT):
        aspects = [_seen_from_afar(each) for each in aspects]
    elif len({each.main == STOP for each in aspects}) > 1:
        return ()
    return tuple(dict.fromkeys(aspects))


def named_tracks(name: str) -> list[str]:
    """As `plain` spells them: “Kör 40 spår 2 och 3” names 2 and 3."""
    lists = _TRACK_NAME.findall(plain(name))
    return [each for found in lists for each in re.split(r" ?(?:,| och | og | and |&|\+) ?", found)]


def named_destinations(name: str) -> list[str]:
    """As `plain` spells them: “Kör 40 till Ala 133” names “ala 133”."""
    return [each.strip() for each in _DESTINATION.findall(plain(name))]


def _seen_from_afar(aspect: Aspect) -> Aspect:
    if aspect.main is None:
        return aspect
    if aspect.distant is None or aspect.main.stop:
        return replace(aspect, main=None, distant=aspect.main)
    return aspect


def _crossing(text: str) -> tuple[Aspect, ...]:
    states = set()
    for protected, pattern in _CROSSING.items():
        text, count = pattern.subn(",", text)
        states |= {protected} if count else set()
    kinds = {match.lastgroup for match in _TOKENS.finditer(text)}
    states |= {False} if kinds & {"stop", "red", "next_stop"} else set()
    states |= {True} if kinds & {"proceed", "expect_proceed"} else set()
    return (Aspect(protected=states.pop()),) if len(states) == 1 and "doubt" not in kinds else ()


def _aspects(text: str) -> Iterator[Aspect]:
    """A second main or distant part begins another aspect of the same row."""
    aspect = Aspect()
    for key, value in _parts(text):
        old = getattr(aspect, key)
        if isinstance(value, Order) and old and old != value:
            if old.like(value) and None in (old.speed, value.speed):
                value = value if old.speed is None else old
            else:
                yield aspect
                aspect = Aspect(main=aspect.main if key == "distant" else None)
        aspect = replace(aspect, **{key: value})  # type: ignore[arg-type]
    if aspect.dark and (aspect.main or STOP) != STOP:
        raise _Unclear
    if not (aspect.main or aspect.distant or aspect.dark):
        raise _Unclear
    yield aspect


def _tokens(text: str) -> list[tuple[str, str]]:
    """A denial in a remark of its own casts no doubt: “Stopp, ingen tågväg”."""
    tokens = [(match.lastgroup or "", match[0]) for match in _TOKENS.finditer(text)]
    kinds = ["start", *(kind for kind, _ in tokens), "end"]
    return [
        (kind, word)
        for n, (kind, word) in enumerate(tokens)
        if kind != "neutral"
        and not (word in _DENIALS and kinds[n : n + 3 : 2] == ["comma", "word"])
    ]


_DENIALS = ("ej", "ingen", "inget", "utan", "uten", "no", "without")


def _parts(text: str) -> Iterator[tuple[str, Order | int | bool]]:
    """Words that are not known are remarks, unless they come just before an aspect."""
    tokens = _tokens(text)
    worded = any(kind in ("stop", "proceed", "expect", "next_stop") for kind, _ in tokens)
    key, before, at = "main", "start", 0
    while at < len(tokens):
        kind, word = tokens[at]
        order, used = _order(tokens[at : at + 3], before in ("start", "slash", "expect"))
        colour = _COLOURS.get(kind)
        if kind == "doubt" or (kind == "flashing" and not worded):
            raise _Unclear
        if (order or colour) and before == "word":
            raise _Unclear
        if order and before == "slash" and order.speed == 10:
            yield "release", 10
        elif order:
            yield ("distant" if kind in ("next_stop", "expect_proceed") else key), order
        elif colour and (not worded or colour.stop):
            yield key, colour
        elif extra := _extra(kind, word, key):
            yield from extra
        elif before == "expect" and kind not in ("expect", "dash"):
            raise _Unclear
        if kind in ("slash", "expect"):
            key = "distant"
        elif kind == "comma" and before != "slash":
            key = "main"
        before = "expect" if (before, kind) == ("expect", "dash") else kind
        at += used
    if before == "expect":
        raise _Unclear


def _extra(kind: str, word: str, key: str) -> list[tuple[str, Order | int | bool]]:
    """“0P” is stop at a later signal, and “4A” is 40 km/h at the points."""
    if kind == "release":
        return [("release", int(word[:2]))]
    if kind in ("later_stop", "displaced") and key == "distant":
        order = PROCEED if word[-1] == "p" else _proceed(10 * int(word[:-2]))
        return [("distant", order), ("later_stop", kind == "later_stop")]
    return [("dark", True)] if kind == "dark" else []


_COLOURS = {"red": STOP, "lit": STOP, "green": PROCEED, "two_green": Order(40, True)}


def _order(tokens: list[tuple[str, str]], leading: bool) -> tuple[Order | None, int]:
    """The order that the tokens begin with, and how many it takes. A bare figure must lead."""
    (kind, word), rest = tokens[0], tokens[1:]
    if kind in ("stop", "next_stop"):
        return STOP, 1
    if kind == "number" and leading and (not rest or rest[0][0] != "word"):
        if not int(word):
            return STOP, 1
        if word == "10" or (_is_speed(word) and int(word) >= 40):
            return _proceed(int(word)), 1
    if kind not in ("proceed", "expect_proceed", "reduced"):
        return None, 1
    skipped = 1 if rest and rest[0][0] in ("dash", "comma") else 0
    following = rest[skipped] if len(rest) > skipped else ("", "")
    if following[0] == "number" and not int(following[1]):
        raise _Unclear
    if following[0] == "number" and _is_speed(following[1]):
        return _proceed(int(following[1])), 2 + skipped
    if following[0] == "reduced" or following[1] in _DIVERGING:
        return REDUCED, 2 + skipped
    return REDUCED if kind == "reduced" else PROCEED, 1


def _is_speed(figure: str) -> bool:
    return 20 <= int(figure) <= 270 and int(figure) % 5 == 0


def _proceed(speed: int) -> Order:
    return Order(speed, speed < FULL_SPEED)
