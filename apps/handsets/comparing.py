"""Compares a reading with its code file, down to the code word and the packet variable."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from apps.handsets.models import PartKind
from apps.handsets.parts import programmed
from apps.handsets.readings import ChannelTelegram, DeviceReading
from telegrams.atc.words import Xyz
from telegrams.codefiles.content import CodeFile
from telegrams.derive.coding import Emission
from telegrams.etcs.codec import decode, user_data
from telegrams.etcs.compare import SectionPair, compare
from telegrams.etcs.dumps.reader import only_value
from telegrams.etcs.meanings import ExplainedField
from telegrams.etcs.shaping import BadTelegram, user_data_of_all
from telegrams.etcs.shaping.formats import LONG, SHORT
from telegrams.etcs.telegram import Decoded, Telegram
from telegrams.messages import Message, Refusal, joined, msg, verbatim
from telegrams.printouts.states import state_title

STRAY = "stray"
"""The point of the states that a channel holds and its file lacks."""

_PAD_BITS = 2
_NOTHING = verbatim("–")

UserData: TypeAlias = Mapping[str, bytes | Refusal]
Points: TypeAlias = dict[str, list["Mismatch"]]
"""By what was read: a telegram's index among those of the part, "t1", "position_id" or STRAY."""


@dataclass(frozen=True)
class Mismatch:
    field: Message
    expected: Message
    found: Message
    state: Message = _NOTHING

    def to_json(self) -> dict[str, Any]:
        return {name: value.to_json() for name, value in vars(self).items()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Mismatch":
        return cls(**{name: Message.from_json(value) for name, value in data.items()})


def deshaped(readings: Iterable[DeviceReading]) -> tuple[UserData, dict[str, tuple[Message, ...]]]:
    """Of each Eurobalise telegram, and the notes on how its text was read."""
    users: dict[str, bytes | Refusal] = {}
    values, notes = {}, {}
    for text in {sent.telegram for reading in readings for sent in reading.sent}:
        try:
            values[text], notes[text] = only_value(text)
        except Refusal as refusal:
            users[text] = refusal
    # Deshaping is much faster in batches.
    for text, found in zip(values, user_data_of_all([*values.values()]), strict=True):
        users[text] = found if isinstance(found, Refusal) else found[0]
    return users, notes


def points_of(reading: DeviceReading, file: CodeFile, users: UserData) -> Points:
    """Refuses what cannot be told to be right or wrong."""
    emissions = programmed(file, reading.part)
    if not emissions:
        names = {"file": file.name, "name": reading.part.position}
        raise Refusal(
            msg("{file} programs no balise {name}.", **names)
            if reading.part.kind == PartKind.BALISE
            else msg("{file} programs no channel {name}.", **names)
        )
    points = dict(_settings(reading, file))
    for sent in reading.sent:
        index = 0 if reading.part.kind == PartKind.BALISE else _index(sent, emissions)
        if index is None:
            state = verbatim(" ".join(filter(None, (sent.state, sent.inputs))))
            stray = Mismatch(msg("Telegram"), msg("no such state"), verbatim(sent.telegram), state)
            points.setdefault(STRAY, []).append(stray)
        elif str(index) in points:
            raise Refusal(msg("The state {state} is given twice.", state=sent.state))
        else:
            emission = emissions[index]
            title = verbatim(state_title(emission))
            points[str(index)] = [
                replace(each, state=title) for each in _mismatches(sent, emission, users)
            ]
    return points


def _settings(reading: DeviceReading, file: CodeFile) -> Iterator[tuple[str, list[Mismatch]]]:
    if reading.t1 is not None:
        yield "t1", _unlike(verbatim("T1"), file.t1, reading.t1)
    if reading.position_id is not None:
        board = next(each.position_id for each in file.balises if each.channel == reading.channel)
        if board is None:
            raise Refusal(msg("{file} has no position ID.", file=file.name))
        yield "position_id", _unlike(msg("Position ID"), board, tuple(reading.position_id))


def _index(sent: ChannelTelegram, emissions: list[Emission[Xyz | Telegram]]) -> int | None:
    """Several rows may share an aspect, and then their inputs tell them apart."""
    named = [index for index, each in enumerate(emissions) if each.state == sent.state]
    if len(named) > 1:
        if sent.inputs is None:
            raise Refusal(
                msg("Several rows have the aspect {state}. Give the inputs.", state=sent.state)
            )
        named = [index for index in named if emissions[index].inputs == sent.inputs]
    return named[0] if named else None


def _mismatches(
    sent: ChannelTelegram, emission: Emission[Xyz | Telegram], users: UserData
) -> Iterator[Mismatch]:
    if sent.inputs is not None:
        yield from _unlike(msg("Inputs"), emission.inputs or "–", sent.inputs)
    expected = emission.telegram
    if isinstance(expected, Xyz):
        found = Xyz.parse(sent.telegram)
        for word in "xyz":
            yield from _unlike(
                verbatim(word.upper()), getattr(expected, word), getattr(found, word)
            )
    else:
        yield from _variables(expected, users[sent.telegram])


def _variables(expected: Telegram, user: bytes | Refusal) -> list[Mismatch]:
    """The 830 bits decide. Decoding only serves to name the difference."""
    if isinstance(user, BadTelegram):
        return [_unreadable(user)]
    if isinstance(user, Refusal):
        raise user
    if len(user) not in (LONG.user_bytes, SHORT.user_bytes):
        raise Refusal(
            msg("{size} bytes is neither a shaped telegram nor all its user data.", size=len(user))
        )
    if len(user) == SHORT.user_bytes:
        return [Mismatch(msg("Telegram"), msg("long format"), msg("short format"))]
    if int.from_bytes(user) >> _PAD_BITS == int.from_bytes(user_data(expected)) >> _PAD_BITS:
        return []
    try:
        found = variable_mismatches(expected, decode(user))
    except Refusal as refusal:
        return [_unreadable(refusal)]
    return found or [
        Mismatch(msg("The bits after packet 255"), msg("all ones"), msg("not all ones"))
    ]


def variable_mismatches(expected: Telegram, found: Telegram | Decoded) -> list[Mismatch]:
    return [
        Mismatch(_name(section, pair.field), _value(pair.before), _value(pair.after))
        for section in compare(expected, found).sections
        for pair in section.fields
        if pair.changed
    ]


def _unreadable(refusal: Refusal) -> Mismatch:
    return Mismatch(msg("Telegram"), msg("a valid telegram"), refusal.message)


def _name(section: SectionPair, field: ExplainedField) -> Message:
    """A telegram often holds a packet once for each direction."""
    if section.number is None:
        return verbatim(field.name)
    way = [f"(Q_DIR {pair.field.raw})" for pair in section.fields if pair.field.name == "Q_DIR"]
    return verbatim(" ".join([f"P{section.number}", *way[:1], field.name]))


def _value(field: ExplainedField | None) -> Message:
    if field is None:
        return _NOTHING
    meaning = field.problem or field.meaning
    return joined([field.text, meaning], ": ") if meaning else verbatim(field.text)


def _unlike(field: Message, expected: Any, found: Any) -> list[Mismatch]:
    return [] if expected == found else [Mismatch(field, verbatim(expected), verbatim(found))]
