"""Coded distances and gradients against the track."""

from collections.abc import Iterator
from decimal import Decimal

from telegrams.atc.meanings import gradient_text
from telegrams.atc.reading import Kind
from telegrams.derive.design import Design
from telegrams.derive.targets import Gradients, Targets, overshoot
from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.rules.atc.states import State, states
from telegrams.rules.registry import rule

NEEDS_C_FROM = Decimal(-5)
"""Per mille, on fully equipped Norwegian lines. The Swedish threshold is not known."""


@rule("BV/distance", msg("A coded distance does not pass the next main signal"))
def distance_to_signal(design: Design) -> Iterator[Remark]:
    targets = Targets(design.layout)
    for state in states(design):
        if state.reading.kind is not Kind.SIGNAL:
            continue
        for way in targets.ways(state.group, state.aspect):
            target = targets.next_main(way)
            if target and (found := overshoot(state.reading, target)):
                yield state.remark(found[0], "B", found[1])


@rule("BV/gradient", msg("A coded fall is no gentler than the track's"))
def fall_to_target(design: Design) -> Iterator[Remark]:
    targets = Targets(design.layout)
    for state in states(design):
        distance = state.reading.distance
        if distance is None or not state.reading.braking:
            continue
        for way in targets.ways(state.group, state.aspect):
            if real := targets.gradients(way, distance):
                yield from _gentler(state, real)


def _gentler(state: State, real: Gradients) -> Iterator[Remark]:
    """The mean over the last two thirds is a Norwegian rule, so it gives a warning at most."""
    coded, worse = state.reading.gradient, min(real.mean, real.last_two_thirds)
    if "C" not in state.sent and worse <= NEEDS_C_FROM:
        message = msg(
            "The track falls {fall} ‰ towards the target, and the group has no C balise to say so.",
            fall=-worse,
        )
        yield state.remark(Severity.WARNING, "B", message)
    elif coded is not None and coded > real.mean:
        message = msg(
            "C says {coded}, but the mean gradient to the target is {real} ‰.",
            coded=gradient_text(coded),
            real=real.mean,
        )
        yield state.remark(Severity.ERROR if real.mean < 0 else Severity.WARNING, "C", message)
    elif coded is not None and coded > worse:
        message = msg(
            "C says {coded}, but the mean gradient over the last two thirds is {real} ‰.",
            coded=gradient_text(coded),
            real=worse,
        )
        yield state.remark(Severity.WARNING, "C", message)
