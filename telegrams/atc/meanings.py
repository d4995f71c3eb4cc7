"""The meaning of each balise's words, for people, with how well it is known."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from telegrams.atc import tables
from telegrams.atc.reading import (
    Board,
    Displacement,
    MessageKind,
    MessageReading,
    Sent,
    Speed,
    displacement_of,
    distance_of,
    increase_distance_of,
    kind_of,
    read,
)
from telegrams.atc.tables import NO_MESSAGE, Status, weakest
from telegrams.atc.words import BALISE_ORDER, BaliseName, Xyz
from telegrams.messages import Message, joined, msg

__all__ = [
    "Meaning",
    "Status",
    "describe",
    "displacement_text",
    "distance_text",
    "distant_text",
    "expected_text",
    "gradient_text",
    "main_text",
    "meaning_text",
    "read",
    "release_text",
    "summary",
]


@dataclass(frozen=True, slots=True)
class Meaning:
    text: Message
    status: Status


_UNKNOWN = Meaning(msg("no known meaning"), Status.UNKNOWN)


def meaning_text(meaning: Meaning) -> Message:
    """A meaning that no source confirms says so."""
    if meaning.status in (Status.SEEN, Status.UNKNOWN):
        return meaning.text
    return joined([meaning.text, meaning.status.label], " – ")


def describe(sent: Sent) -> dict[BaliseName, Meaning]:
    """For each balise given, in the order a train meets them.

    Give the whole group, fixed balises included: the meaning of B depends on C.
    """
    return dict(_described(tuple(sent.items())))


@lru_cache(maxsize=4096)
def _described(words: tuple[tuple[BaliseName, Xyz], ...]) -> dict[BaliseName, Meaning]:
    sent = dict(words)
    reading = read(sent)
    return {name: _meaning(name, sent, reading) for name in BALISE_ORDER if name in sent}


def summary(sent: Sent) -> Meaning:
    """The whole group on one line, with the weakest status of its parts."""
    return _together(*describe(sent).values()) if sent else _UNKNOWN


def main_text(speed: Speed) -> Message:
    return msg("proceed {speed}", speed=speed.kmh) if speed.kmh else msg("stop")


def distant_text(speed: Speed) -> Message:
    return msg("expect {speed}", speed=speed.kmh) if speed.kmh else msg("expect stop")


def release_text(speed: Speed) -> Message:
    return msg("release speed {speed}", speed=speed.kmh or 0)


def distance_text(metres: Decimal) -> Message:
    return msg("{metres} m", metres=metres)


def displacement_text(displacement: Displacement | None) -> Message:
    if displacement is None:
        return msg("no displaced target")
    if displacement.metres is None:
        return msg("prefix; its table is not known")
    if displacement.target == "points":
        return msg("points {metres} m beyond", metres=displacement.metres)
    return msg("signal {metres} m beyond", metres=displacement.metres)


def expected_text(reading: MessageReading) -> Message:
    """The distant message, with where it holds if that is not at the next signal."""
    if reading.distant is None:
        return msg("no distant message")
    text, target = distant_text(reading.distant), reading.displacement
    if target and target.target == "signal":
        return msg("{message} at a later signal", message=text)
    if target and target.target == "points":
        return msg("{message} at the points", message=text)
    return text


def gradient_text(gradient: Decimal) -> Message:
    if gradient < 0:
        return msg("fall up to {fall} ‰", fall=-gradient)
    return msg("rise from {rise} ‰", rise=gradient) if gradient else msg("level track")


def _together(*parts: Meaning) -> Meaning:
    return Meaning(joined(part.text for part in parts), weakest(*(part.status for part in parts)))


def _meaning(name: BaliseName, sent: Sent, reading: MessageReading) -> Meaning:
    words = sent[name]
    if name in reading.balise_errors:
        spared = reading.stop and words.x in (tables.DISTANCE_X, tables.GRADIENT_X)
        return Meaning(msg("no distance") if spared else msg("balise error"), Status.SEEN)
    if name == "A":
        return _a(words, reading)
    if (
        name == "P"
        and words.x == tables.PREFIX_X
        and reading.kind in (MessageKind.SIGNAL, MessageKind.OTHER)
    ):
        moved = displacement_of(words)
        return Meaning(displacement_text(moved), moved.status if moved else Status.SEEN)
    if name == "B" and (rise := increase_distance_of(words, sent.get("C"))):
        return Meaning(msg("{metres} m to the increase", metres=rise.value), rise.status)
    if name == "B" and reading.opposite:
        board = _board(kind_of(words), reading.opposite)
        return Meaning(msg("opposite direction: {board}", board=board.text), board.status)
    if name == "B" and (distance := distance_of(words, sent.get("C"))):
        return Meaning(distance_text(distance.value), distance.status)
    if name == "B" and words.x == tables.DISTANCE_X and "C" in reading.balise_errors:
        return Meaning(msg("no distance"), Status.SEEN)
    if name == "C" and words.x == tables.GRADIENT_X and (entry := tables.GRADIENTS.get(words.z)):
        return Meaning(gradient_text(entry.value), entry.status)
    return _by_category(name, words)


def _by_category(name: BaliseName, words: Xyz) -> Meaning:
    texts = {
        ("P", tables.PREFIX_X): msg("prefix; its table is not known"),
        ("N", tables.NUMBER_X): msg("number; its table is not known"),
        ("A", tables.KILOMETRE_X): msg("kilometre mark or release group"),
        ("B", tables.KILOMETRE_X): msg("kilometre mark or release group"),
    }
    return Meaning(texts.get((name, words.x), _UNKNOWN.text), Status.UNKNOWN)


def _a(words: Xyz, reading: MessageReading) -> Meaning:
    if reading.kind is MessageKind.SIGNAL:
        return _signal(words, reading)
    if reading.board:
        return _board(reading.kind, reading.board)
    if speed := reading.increase:
        return Meaning(msg("increase to {speed} km/h", speed=speed.kmh or 0), speed.status)
    if reading.stop:
        return Meaning(msg("landslide: stop"), Status.SEEN)
    if reading.expect_stop:
        return Meaning(msg("landslide: expect stop"), Status.SEEN)
    return _by_category("A", words)


def _signal(words: Xyz, reading: MessageReading) -> Meaning:
    parts = []
    if reading.main:
        parts.append(Meaning(main_text(reading.main), reading.main.status))
    elif words.y != NO_MESSAGE:
        parts.append(Meaning(msg("main code {code}", code=words.y), Status.UNKNOWN))
    if not reading.stop:
        parts.append(_distant(words, reading))
    if reading.release and words.x == 1:
        parts.append(Meaning(release_text(reading.release), reading.release.status))
    return _together(*parts)


def _distant(words: Xyz, reading: MessageReading) -> Meaning:
    if reading.distant:
        return Meaning(expected_text(reading), reading.distant.status)
    if words.z != NO_MESSAGE:
        return Meaning(msg("distant code {code}", code=words.z), Status.UNKNOWN)
    if reading.linking:
        return Meaning(msg("linking only"), Status.SEEN)
    return Meaning(msg("no distant message"), Status.INFERRED)


def _board(kind: MessageKind, board: Board) -> Meaning:
    speed = board.speed
    if speed is None:
        text = msg("cancelled message")
    elif kind is MessageKind.CROSSING and speed.status is Status.SEEN:
        text = msg("level crossing, speed code {code} (80 km/h or less)", code=speed.rank)
    elif kind is MessageKind.CROSSING:
        text = msg("level crossing, speed code {code}", code=speed.rank)
    elif kind is MessageKind.WARNING:
        text = msg("warning of {speed} km/h", speed=speed.kmh or 0)
    else:
        text = msg("speed {speed} km/h", speed=speed.kmh or 0)
    if board.category:
        text = msg("{board}, category {category}", board=text, category=board.category)
    return Meaning(text, speed.status if speed else Status.INFERRED)
