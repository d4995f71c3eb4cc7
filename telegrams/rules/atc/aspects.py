"""A row's words against the aspect that it stands for, and what is unclear about a row.

A speed is not held against the figure in a name: that is for the proof, against the route.
"""

from collections.abc import Iterator
from typing import TypeAlias

from telegrams.atc.aspect_names import STOP, Aspect, Subject, plain
from telegrams.atc.reading import MessageKind, MessageReading
from telegrams.atc.tables import NO_MESSAGE
from telegrams.derive.aspects import RowMeaning, row_meanings, subject_of
from telegrams.derive.coding import Occasion
from telegrams.derive.design import Design, per_design
from telegrams.derive.signal_ways import Way, naming_routes, ways_called, ways_from
from telegrams.findings import Remark, Severity, error, warning
from telegrams.messages import Message, msg
from telegrams.network.network import Network
from telegrams.network.walking import TooManyWays
from telegrams.plan.atc import AtcGroup
from telegrams.rules.atc.states import OrdinaryState, states_by_group
from telegrams.rules.registry import rule

_Fault: TypeAlias = tuple[Severity, Message]


@per_design
def _with_aspects(design: Design) -> list[tuple[AtcGroup, Subject, list[OrdinaryState]]]:
    """The groups whose rows stand for aspects. Those of a switched board do not."""
    found = ((group, subject_of(group), own) for group, own in states_by_group(design))
    return [each for each in found if each[1] is not Subject.OTHER]


@rule("BV/words:aspect", msg("The words of a row agree with its aspect"))
def words_fit_aspect(design: Design) -> Iterator[Remark]:
    for group, subject, states in _with_aspects(design):
        meanings = row_meanings(design.network, group)
        for state in states if meanings else ():
            aspects = meanings[state.row or 0].aspects
            faults = [f for each in aspects for f in _against(state, states, each, subject)]
            if not faults and aspects and (waste := _stricter(state, aspects, subject)):
                faults = [(Severity.WARNING, waste)]
            yield from (state.remark(severity, "A", text) for severity, text in faults)


def _against(
    state: OrdinaryState, states: list[OrdinaryState], aspect: Aspect, subject: Subject
) -> Iterator[_Fault]:
    """What is less restrictive than the aspect."""
    reading = state.reading
    if reading.stop:
        return
    if aspect.main == STOP:
        yield Severity.ERROR, msg("The words do not say stop.")
        return
    if aspect.protected is False and _cancelled(reading):
        yield Severity.ERROR, msg("The road is not protected, but the words cancel the warning.")
    signal = reading.kind is MessageKind.SIGNAL
    if subject is Subject.MAIN and aspect.main and signal and state.sent["A"].y == NO_MESSAGE:
        yield Severity.ERROR, msg("The words have no main message, so they give no speed.")
    if aspect.distant == STOP and not reading.expect_stop:
        yield _no_expect_stop(reading, states)
    if aspect.later_stop and not (reading.later_stop or reading.expect_stop):
        severity = Severity.WARNING if _unknown_target(reading) else Severity.ERROR
        yield severity, msg("The words do not say that a later signal shows stop.")
    if aspect.release == 10 and reading.release and reading.release.kmh != 10:
        yield Severity.ERROR, msg("The aspect has release speed 10, but the words give 40.")


def _no_expect_stop(reading: MessageReading, states: list[OrdinaryState]) -> _Fault:
    """A group that can announce stop at the next signal may call a later stop by the same name."""
    if reading.later_stop and any(s.reading.expect_stop and not s.reading.stop for s in states):
        return Severity.WARNING, msg(
            "The words put the stop at a later signal. If that is meant, let the row stand for "
            "“expect 0P”."
        )
    severity = Severity.WARNING if _unknown_target(reading) else Severity.ERROR
    return severity, msg("The words do not say expect stop.")


def _unknown_target(reading: MessageReading) -> bool:
    return reading.displacement is not None and reading.displacement.target is None


def _cancelled(reading: MessageReading) -> bool:
    return reading.board is not None and reading.board.speed is None


def _stricter(
    state: OrdinaryState, aspects: tuple[Aspect, ...], subject: Subject
) -> Message | None:
    """Safe, but a train is braked without cause, and rows may have been mixed up."""
    reading = state.reading
    if reading.stop:
        passes = subject in (Subject.MAIN, Subject.LANDSLIDE)
        if passes and all(each.main != STOP for each in aspects):
            return msg("The words say stop, but the aspect does not.")
    elif reading.expect_stop:
        if all(each.distant not in (None, STOP) and not each.later_stop for each in aspects):
            return msg("The words say expect stop, but the aspect does not.")
    elif reading.braking and all(each.protected for each in aspects):
        return msg("The road is protected, but the words still warn of it.")
    return None


@rule("BV/aspect", msg("It is clear which aspect a row stands for"))
def aspect_is_clear(design: Design) -> Iterator[Remark]:
    for group, subject, _ in _with_aspects(design):
        for meaning in row_meanings(design.network, group):
            row, field = meaning.row, f"rows.{meaning.index}.means"
            if meaning.aspects:
                continue
            if row.means:
                message = msg(
                    "{aspect}: “{text}” is not understood. Write an aspect such as {examples}.",
                    aspect=row.aspect,
                    text=row.means,
                    examples=_examples(subject),
                )
                yield error(group, field, message)
            else:
                message = msg(
                    "Which aspect is “{aspect}”? Its words are not judged until you say what it "
                    "stands for, such as {examples}.",
                    aspect=row.aspect,
                    examples=_examples(subject),
                )
                yield warning(group, field, message)


def _examples(subject: Subject) -> Message:
    if subject is Subject.CROSSING:
        return msg("“road protected” or “road unprotected”")
    if subject in (Subject.DISTANT, Subject.LANDSLIDE_DISTANT):
        return msg("“expect stop” or “expect proceed 40”")
    return msg("“stop” or “proceed 40, expect stop”")


@rule("BV/aspect:routes", msg("It is clear which routes a row leads onto"))
def ways_are_clear(design: Design) -> Iterator[Remark]:
    network = design.network
    for group, subject, _ in _with_aspects(design):
        if not group.rows or network.heading(group) is None:
            continue
        meanings = row_meanings(network, group)
        if subject is not Subject.MAIN and not any(row.leads_to for row in group.rows):
            continue
        try:
            ways = ways_from(network, group)
        except TooManyWays as refusal:
            yield warning(group, "rows", refusal.message)
            continue
        for meaning in meanings:
            yield from _ways_of_row(network, group, meaning, ways, subject is Subject.MAIN)
        if subject is Subject.MAIN and all(each.ways is not None for each in meanings):
            taken = {way for each in meanings for way in each.ways or ()}
            if taken and (left := [way for way in ways if way.certain and way not in taken]):
                message = msg(
                    "No row leads to {ways}, so no train is judged there. Let a row lead there, or "
                    "forbid the route.",
                    ways=_names(left),
                )
                yield warning(group, "rows", message)


def _ways_of_row(
    network: Network, group: AtcGroup, meaning: RowMeaning, ways: list[Way], main: bool
) -> Iterator[Remark]:
    row, field = meaning.row, f"rows.{meaning.index}.leads_to"
    among = list(ways)
    for way in () if main else ways:
        among += ways_from(network, way.group) if way.group else ()
    if unknown := [name for name in row.leads_to if not ways_called(network, among, name)]:
        message = msg(
            "{aspect}: no way from the group leads to “{name}”. The ways lead to {ways}.",
            aspect=row.aspect,
            name=unknown[0],
            ways=_names(among),
        )
        yield error(group, field, message)
    elif main and meaning.ways is None and meaning.aspects:
        message = msg(
            "Where does “{aspect}” lead? It is taken to lead straight on until you say which of "
            "{ways} it leads to.",
            aspect=row.aspect,
            ways=_names(ways),
        )
        yield warning(group, field, message)
    elif main and meaning.basis in ("stated", "name") and meaning.ways:
        for route in naming_routes(network, group, row.aspect):
            along = [way for way in ways if way.itinerary.agrees(route)]
            if along and not set(along) & set(meaning.meant):
                message = msg(
                    "{aspect} is for {meant}, but a typed route takes it to {ways}. It is judged "
                    "on both.",
                    aspect=row.aspect,
                    meant=_names(list(meaning.meant)),
                    ways=_names(along),
                )
                yield warning(group, field, message)


def _names(ways: list[Way]) -> tuple[str, ...]:
    names = list(dict.fromkeys(way.name for way in ways))
    return (*names[:12], *["…"] * (len(names) > 12))


@rule("BV/reference:aspect", msg("A route names only aspects that its groups have"))
def named_aspects_exist(design: Design) -> Iterator[Remark]:
    wanted = {label for route in design.plan.routes for label in route.aspects}
    known = {
        coding.group.label: [e.state for e in coding.emissions if e.occasion is Occasion.ROW]
        for coding in design.etcs
        if coding.group.label in wanted
    }
    for label in wanted & design.layout.atc_groups.keys():
        known[label] = [row.aspect for row in design.layout.atc_groups[label].rows]
    for route in design.plan.routes:
        for label, aspect in route.aspects.items():
            if label in known and aspect not in known[label]:
                message = msg(
                    "{group} has no aspect “{aspect}”. It has: {aspects}.",
                    group=label,
                    aspect=aspect,
                    aspects=tuple(dict.fromkeys(known[label])) or msg("fixed telegrams only"),
                )
                alike = plain(aspect) in map(plain, known[label])
                yield (warning if alike else error)(route, f"aspects.{label}", message)
