"""From engineering values to words, rounded to the safe side, and back again."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, TypeVar

from telegrams.atc import tables
from telegrams.atc.meanings import (
    describe,
    displacement_text,
    distance_text,
    expected_text,
    gradient_text,
    main_text,
    release_text,
)
from telegrams.atc.phrases import Topic, Typed, Values, parse
from telegrams.atc.reading import (
    NO_DISPLACEMENT,
    Kind,
    Reading,
    Sent,
    board_of,
    displacement_of,
    distance_of,
    kind_of,
    read,
)
from telegrams.atc.tables import NO_MESSAGE, Entry, Table
from telegrams.atc.words import BALISE_ORDER, BaliseName, Xyz
from telegrams.messages import Message, Refusal, joined, msg, verbatim

CodeT = TypeVar("CodeT")

_SIGNAL_TOPICS = (Topic.MAIN, Topic.DISTANT, Topic.LATER, Topic.RELEASE)
_SPEED_KINDS = {Topic.BOARD: Kind.BOARD, Topic.WARNING: Kind.WARNING, Topic.INCREASE: Kind.INCREASE}
_BY_TYPE = {"HT": Kind.BOARD, "OT": Kind.WARNING, "SH": Kind.INCREASE}


@dataclass(frozen=True)
class Entered:
    words: dict[BaliseName, Xyz]
    """The present words with the typed values laid over them."""
    roundings: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    """What was filled in without being typed, or needs a second look."""


def enter(
    text: str,
    balises: Collection[BaliseName],
    present: Sent | None = None,
    *,
    kind: str = "",
    fixed: Collection[BaliseName] = (),
    release: Literal[10, 40] = 40,
) -> Entered:
    """Lay a typed text over a row's `present` words, fixed balises included. May raise Refusal.

    `kind` is the group's type, such as "HS". The balises in `fixed` must keep their words.
    `release` serves a signal row that has no words yet.
    """
    return enter_values(parse(text), balises, present, kind=kind, fixed=fixed, release=release)


def enter_values(
    typed: Typed,
    balises: Collection[BaliseName],
    present: Sent | None = None,
    *,
    kind: str = "",
    fixed: Collection[BaliseName] = (),
    release: Literal[10, 40] = 40,
) -> Entered:
    """As `enter`, for values that are already numbers."""
    before = dict(present or {})
    result = Entered(before | typed.raw)
    values = typed.values
    speeds = [topic for topic in (*_SPEED_KINDS, Topic.SPEED) if topic in values]
    signal = any(topic in values for topic in _SIGNAL_TOPICS)
    if len(speeds) + signal > 1 or {Topic.DISTANT, Topic.LATER} <= values.keys():
        raise Refusal(msg("A row gives one kind of message: a signal's, or one speed."))
    _displacement(result, values)
    if signal:
        _signal(result, values, kind, release)
    for topic in speeds:
        _speed(result, topic, values[topic], kind, "C" in balises)
    if Topic.OPPOSITE in values:
        _opposite(result, values[Topic.OPPOSITE])
    _target(result, values, kind, "C" in balises)
    _check_balises(before, result.words, typed.raw, balises, fixed)
    old, new = read(before), read(result.words)
    _check_displaced(result, values, old, new)
    if old.distance and old.raising != new.raising and Topic.DISTANCE not in values:
        result.remarks.append(
            msg("The distance is kept, but its safe side has changed. Enter it again to round it.")
        )
    return result


def _displacement(result: Entered, values: Values) -> None:
    if Topic.TO_POINTS in values and Topic.TO_SIGNAL in values:
        raise Refusal(msg("A P balise aims either at points or at a later signal."))
    for topic, table in (
        (Topic.TO_POINTS, tables.BEYOND_TO_POINTS),
        (Topic.TO_SIGNAL, tables.BEYOND_TO_SIGNAL),
    ):
        if value := values.get(topic):
            y, z = _rounded(result, table, value, "m").code
            result.words["P"] = Xyz(tables.PREFIX_X, y, z)
        elif topic in values:
            result.words["P"] = NO_DISPLACEMENT


def _check_displaced(result: Entered, values: Values, old: Reading, new: Reading) -> None:
    """Beside a P balise that aims at a later signal, AZ has another table."""
    if {Topic.TO_POINTS, Topic.TO_SIGNAL} & values.keys():
        if "A" in result.words and new.kind is not Kind.SIGNAL:
            raise Refusal(msg("Only the P balise of a signal moves a target."))
        kept = not {Topic.DISTANT, Topic.LATER} & values.keys()
        if kept and old.distant and new.distant and old.distant.rank != new.distant.rank:
            result.remarks.append(
                msg("AZ is kept, but now means: {meaning}.", meaning=expected_text(new))
            )
    later = new.displacement is not None and new.displacement.target == "signal"
    if Topic.LATER in values and not later:
        raise Refusal(msg("Say how far the later signal is, such as “signal 800 m beyond”."))
    if Topic.DISTANT in values and later:
        raise Refusal(
            msg(
                "The P balise aims at a later signal, so this would not hold at the next one. Type "
                "“expect stop at a later signal” or “no displaced target”, or enter the words of A."
            )
        )


def _later_code(value: Decimal | None) -> int:
    for code, meant in tables.LATER_SIGNAL_SPEEDS.items():
        if (entry := tables.SIGNAL_SPEEDS.get(meant)) and entry.value == value:
            return code
    raise Refusal(msg("The code for that speed at a later signal is not known. Enter the words."))


def _check_balises(
    before: Sent,
    after: Sent,
    raw: Sent,
    balises: Collection[BaliseName],
    fixed: Collection[BaliseName],
) -> None:
    for name, words in after.items():
        if raw.get(name, words) != words:
            raise Refusal(msg("The words typed for {name} contradict the values.", name=name))
        if words != before.get(name) and name not in balises:
            raise Refusal(msg("The group has no {name} balise.", name=name))
        if words != before.get(name) and name in fixed:
            raise Refusal(
                msg(
                    "This would change the fixed balise {name} to {words}, in every row. Change "
                    "it at the balise, or make the balise switchable.",
                    name=name,
                    words=str(words),
                )
            )


def _rounded(
    result: Entered, table: Table[CodeT], value: Decimal, unit: str, *, up: bool = False
) -> Entry[CodeT]:
    """Never rounds a speed to stop, nor brings a value down from beyond the table."""
    entry = table.at_least(value) if up else table.at_most(value)
    if entry is None or value > table.entries[-1].value or (entry.value == 0) != (value == 0):
        raise Refusal(
            msg(
                "{value} {unit} has no safe code. The codes run from {low} to {high} {unit}.",
                value=value,
                unit=unit,
                low=next(each.value for each in table.entries if each.value),
                high=table.entries[-1].value,
            )
        )
    if entry.value != value:
        result.roundings.append(
            msg(
                "{value} {unit} is rounded up to {coded} {unit}, since it leads to a higher speed.",
                value=value,
                coded=entry.value,
                unit=unit,
            )
            if up
            else msg(
                "{value} {unit} is rounded down to {coded} {unit}.",
                value=value,
                coded=entry.value,
                unit=unit,
            )
        )
    return entry


def _signal(result: Entered, values: Values, kind: str, release: int) -> None:
    def code(topic: Topic) -> int:
        if (value := values[topic]) is None:
            return NO_MESSAGE
        return _rounded(result, tables.SIGNAL_SPEEDS, value, "km/h").code

    old = result.words.get("A")
    old = old if kind_of(old) is Kind.SIGNAL else None
    if Topic.MAIN in values:
        y = code(Topic.MAIN)
    elif old:
        y = old.y
    elif {Topic.DISTANT, Topic.LATER} & values.keys() and kind != "HS":
        y = NO_MESSAGE
    else:
        raise Refusal(msg("Give the signal's message too, such as “stop” or “proceed 40”."))
    z = code(Topic.DISTANT) if Topic.DISTANT in values else _other_z(result, values, old)
    if (given := values.get(Topic.RELEASE)) is None and old is None:
        given = Decimal(release)
        result.remarks.append(
            msg("No release speed is given, so {speed} km/h is coded.", speed=release)
        )
    x = old.x if old else 0
    if given is not None:
        x = _rounded(result, tables.RELEASE_SPEEDS, given, "km/h").code
    result.words["A"] = Xyz(x, y, z)


def _other_z(result: Entered, values: Values, old: Xyz | None) -> int:
    """AZ, where nothing is typed for the next signal."""
    if Topic.LATER in values:
        return _later_code(values[Topic.LATER])
    if values.get(Topic.MAIN) == 0:
        return 0
    if old is None:
        result.remarks.append(msg("No distant message is given, so expect stop is coded."))
    return old.z if old else 0


def _speed(result: Entered, topic: Topic, value: Decimal | None, kind: str, with_c: bool) -> None:
    old = result.words.get("A")
    wanted = _SPEED_KINDS.get(topic, kind_of(old) if old else _BY_TYPE.get(kind))
    if old and kind_of(old) is Kind.CROSSING:
        if value is not None:
            raise Refusal(
                msg("The speed scale of a level crossing is not known. Enter the words of A.")
            )
        result.words["A"] = Xyz(old.x, old.y, NO_MESSAGE)
    elif wanted is Kind.INCREASE and value is not None:
        code = _rounded(result, tables.SIGNAL_SPEEDS, value, "km/h").code
        result.words["A"] = Xyz(tables.SPECIAL_X, tables.INCREASE_Y, code)
    elif wanted in (Kind.BOARD, Kind.WARNING):
        # In real data, the warnings with a C balise are those with X = 2.
        x = 7 if wanted is Kind.BOARD else 2 if with_c else 6
        result.words["A"] = _board(result, value, old if kind_of(old) is wanted else None, x)
    else:
        raise Refusal(
            msg("Say what the speed is for: “proceed”, “expect”, “speed”, “warning” or “increase”.")
        )


def _board(result: Entered, value: Decimal | None, old: Xyz | None, x: int) -> Xyz:
    """Keeps the X word and the category of train that the balise has."""
    known = old if old and board_of(old) else None
    x = old.x if old else x
    if value is None:
        # Real groups cancel with Y = 1.
        return Xyz(x, known.y if known else 1, NO_MESSAGE)
    row, z = _rounded(result, tables.BOARD_SPEEDS, value, "km/h").code
    if known and known.y >= 3:
        category = tables.BOARD_CATEGORIES[known.y // 3]
        result.remarks.append(
            msg("The speed holds for category {category} only.", category=category)
        )
    return Xyz(x, row + (known.y - known.y % 3 if known else 0), z)


def _opposite(result: Entered, value: Decimal | None) -> None:
    if kind_of(result.words.get("A")) is not Kind.BOARD:
        raise Refusal(msg("Only a speed board has a message for the opposite direction."))
    old = result.words.get("B")
    result.words["B"] = _board(result, value, old if kind_of(old) is Kind.BOARD else None, 7)


def _target(result: Entered, values: Values, kind: str, with_c: bool) -> None:
    words = result.words
    distance, gradient = values.get(Topic.DISTANCE), values.get(Topic.GRADIENT)
    if gradient is not None and not with_c:
        if gradient < 0:
            raise Refusal(msg("A fall is sent by a C balise, and the group has none."))
        result.remarks.append(msg("The group has no C balise, so no gradient is coded."))
        gradient = None
    if distance is None and gradient is None:
        return
    if kind_of(words.get("A")) is Kind.BOARD:
        raise Refusal(msg("A speed board sends no distance or gradient."))
    if distance is not None:
        raising = read(words).raising if "A" in words else kind == "SH"
        entry = _rounded(result, tables.DISTANCES, distance, "m", up=raising)
    elif "C" in words and (known := distance_of(words.get("B"), words["C"])):
        entry = known
    else:
        raise Refusal(msg("The C balise sends part of the distance. Give the distance too."))
    coarse, fine = entry.code
    if with_c:
        words["C"] = Xyz(tables.GRADIENT_X, fine, _gradient(result, gradient))
    words["B"] = Xyz(tables.DISTANCE_X, coarse, 0 if with_c else fine)


def _gradient(result: Entered, gradient: Decimal | None) -> int:
    steepest = tables.GRADIENTS.entries[0]
    if gradient is None:
        if read(result.words).gradient is not None:
            return result.words["C"].z
        result.remarks.append(msg("No gradient is given, so the steepest fall is coded."))
        return steepest.code
    entry = tables.GRADIENTS.at_most(gradient)
    if entry is None:
        raise Refusal(
            msg(
                "A fall of {fall} ‰ has no safe code. The steepest is {most} ‰.",
                fall=-gradient,
                most=-steepest.value,
            )
        )
    if entry.value != gradient:
        result.roundings.append(
            msg(
                "The gradient {gradient} ‰ is coded as {coded}.",
                gradient=gradient,
                coded=gradient_text(entry.value),
            )
        )
    return entry.code


def spell(sent: Sent, kind: str = "") -> Message:
    """A row as text that `enter` turns into the same words, in either language.

    Words that engineering values cannot express are written raw: "P 8,3,3".
    """
    parts: list[Message] = []
    said: dict[BaliseName, Xyz] = {}
    moved = displacement_of(sent.get("P"))
    known = read(sent).release and "P" in sent and (moved is None or moved.target)
    known = known and sent["P"].y != tables.BALISE_ERROR
    first = [*_spell_a(sent, kind), *([displacement_text(moved)] if known else [])]
    for names, phrases in (("PA" if known else "A", first), ("BC", _spell_rest(sent))):
        wanted = {name: sent[name] for name in BALISE_ORDER if name in names and name in sent}
        texts = list(phrases)
        parts += texts if _gives(texts, said, wanted, sent, kind) else _raw(wanted)
        said |= wanted
    return joined(parts + _raw({name: sent[name] for name in sent if name not in said}))


def _gives(texts: list[Message], said: Sent, wanted: Sent, sent: Sent, kind: str) -> bool:
    try:
        words = enter(joined(texts).render("en"), sent.keys(), said, kind=kind).words
    except Refusal:
        return False
    return words == {**said, **wanted}


def _raw(sent: Sent) -> list[Message]:
    return [verbatim(f"{name} {sent[name]}") for name in BALISE_ORDER if name in sent]


def _spell_a(sent: Sent, kind: str) -> Iterator[Message]:
    reading = read(sent)
    if reading.release is None:
        if "A" in sent:
            yield describe(sent)["A"].text
        return
    if reading.linking:
        yield msg("linking only")
    else:
        if reading.main:
            yield main_text(reading.main)
        elif kind == "HS":
            yield msg("no main message")
        if not (reading.stop and reading.expect_stop):
            yield expected_text(reading)
    yield release_text(reading.release)


def _spell_rest(sent: Sent) -> Iterator[Message]:
    reading = read(sent)
    if reading.opposite:
        yield describe(sent)["B"].text
    if reading.distance:
        yield distance_text(reading.distance)
    if reading.gradient is not None:
        yield gradient_text(reading.gradient)
