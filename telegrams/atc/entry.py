"""From engineering values to words, rounded to the safe side, and back again."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Literal

from telegrams.atc import tables
from telegrams.atc.meanings import (
    describe,
    displacement_text,
    distance_text,
    expected_text,
    gradient_text,
    main_text,
    meaning_text,
    release_text,
    summary,
)
from telegrams.atc.phrases import Topic, Typed, Values, parse, plain
from telegrams.atc.reading import (
    NO_DISPLACEMENT,
    MessageKind,
    MessageReading,
    Sent,
    displacement_of,
    distance_of,
    kind_of,
    read,
)
from telegrams.atc.rounding import Entered, rounded
from telegrams.atc.speed_entry import SPEED_TOPICS, enter_speeds
from telegrams.atc.tables import NO_MESSAGE
from telegrams.atc.words import BALISE_ORDER, BaliseName, Xyz
from telegrams.messages import LANGUAGES, Message, Refusal, joined, msg, verbatim

_DISTANT_TOPICS = {Topic.DISTANT, Topic.LATER, Topic.DISTANT_CODE}
_SIGNAL_TOPICS = {Topic.MAIN, Topic.MAIN_CODE, Topic.RELEASE, *_DISTANT_TOPICS}
_LANDSLIDES = {
    Topic.LANDSLIDE: Xyz(tables.SPECIAL_X, tables.LANDSLIDE_STOP_Y, 0),
    Topic.LANDSLIDE_DISTANT: Xyz(tables.SPECIAL_X, tables.LANDSLIDE_DISTANT_Y, 0),
}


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
    try:
        return enter_values(parse(text), balises, present, kind=kind, fixed=fixed, release=release)
    except Refusal:
        # What could not be coded anew, such as “balise error”, may still be what the row says.
        if present and _is_said_of(present, text):
            return Entered(dict(present))
        raise


def _is_said_of(sent: Sent, text: str) -> bool:
    meanings = [summary(sent), *describe(sent).values()]
    said = (form for each in meanings for form in (each.text, meaning_text(each)))
    return any(plain(each.render(tongue)) == plain(text) for each in said for tongue in LANGUAGES)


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
    others = values.keys() & {*SPEED_TOPICS, *_LANDSLIDES}
    signal = any(topic in values for topic in _SIGNAL_TOPICS)
    twice = len(_DISTANT_TOPICS & values.keys()) > 1 or values.keys() >= {
        Topic.MAIN,
        Topic.MAIN_CODE,
    }
    if len(others) + signal > 1 or twice:
        raise Refusal(msg("A row gives one kind of message: a signal's, or one speed."))
    _displacement(result, values)
    if signal:
        _signal(result, values, kind, release)
    for topic in others & _LANDSLIDES.keys():
        result.words["A"] = _LANDSLIDES[topic]
    enter_speeds(result, typed, kind, "C" in balises)
    if (metres := values.get(Topic.TO_INCREASE)) is not None:
        _to_increase(result, metres, values, "C" in balises)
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
            y, z = rounded(result, table, value, "m").code
            result.words["P"] = Xyz(tables.PREFIX_X, y, z)
        elif topic in values:
            result.words["P"] = NO_DISPLACEMENT


def _check_displaced(
    result: Entered, values: Values, old: MessageReading, new: MessageReading
) -> None:
    """Beside a P balise that aims at a later signal, AZ has another table."""
    if {Topic.TO_POINTS, Topic.TO_SIGNAL} & values.keys():
        if "A" in result.words and new.kind is not MessageKind.SIGNAL:
            raise Refusal(msg("Only the P balise of a signal moves a target."))
        kept = not _DISTANT_TOPICS & values.keys()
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


def _signal(result: Entered, values: Values, kind: str, release: int) -> None:
    def code(topic: Topic) -> int:
        if (value := values[topic]) is None:
            return NO_MESSAGE
        return rounded(result, tables.SIGNAL_SPEEDS, value, "km/h").code

    old = result.words.get("A")
    old = old if kind_of(old) is MessageKind.SIGNAL else None
    if Topic.MAIN in values:
        y = code(Topic.MAIN)
    elif Topic.MAIN_CODE in values:
        y = int(values[Topic.MAIN_CODE] or 0)
    elif old:
        y = old.y
    elif _DISTANT_TOPICS & values.keys() and kind != "HS":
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
        x = rounded(result, tables.RELEASE_SPEEDS, given, "km/h").code
    result.words["A"] = Xyz(x, y, z)


def _other_z(result: Entered, values: Values, old: Xyz | None) -> int:
    """AZ, where nothing is typed for the next signal."""
    if Topic.LATER in values:
        return _later_code(values[Topic.LATER])
    if Topic.DISTANT_CODE in values:
        return int(values[Topic.DISTANT_CODE] or 0)
    if values.get(Topic.MAIN) == 0:
        return 0
    if old is None:
        result.remarks.append(msg("No distant message is given, so expect stop is coded."))
    return old.z if old else 0


def _to_increase(result: Entered, metres: Decimal, values: Values, with_c: bool) -> None:
    if with_c or values.keys() & {Topic.DISTANCE, Topic.OPPOSITE}:
        raise Refusal(
            msg("B sends the distance to an increase only alone, and without a C balise.")
        )
    code = rounded(result, tables.INCREASE_DISTANCES, metres, "m", up=True).code
    result.words["B"] = Xyz(tables.DISTANCE_X, tables.INCREASE_BY, code)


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
    if kind_of(words.get("A")) is MessageKind.BOARD:
        raise Refusal(msg("A speed board sends no distance or gradient."))
    if distance is not None:
        raising = read(words).raising if "A" in words else kind == "SH"
        entry = rounded(result, tables.DISTANCES, distance, "m", up=raising)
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
    if reading.opposite or reading.increase_distance:
        yield describe(sent)["B"].text
    if reading.distance:
        yield distance_text(reading.distance)
    if reading.gradient is not None:
        yield gradient_text(reading.gradient)
