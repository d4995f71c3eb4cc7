"""Coded distances and gradients against the track."""

from collections.abc import Iterator
from functools import cache

from telegrams.atc.reading import Kind
from telegrams.derive.design import Design, per_design
from telegrams.derive.targets import Stretch, Targets, gentler, overshoot
from telegrams.findings import Remark
from telegrams.messages import msg
from telegrams.rules.atc.states import State, states
from telegrams.rules.registry import rule


@per_design
def targets_of(design: Design) -> Targets:
    return Targets(design.layout)


@per_design
def _aimed(design: Design) -> list[tuple[State, tuple[Stretch, ...]]]:
    """Each state that codes a distance, with each way that a train takes from it."""
    targets = targets_of(design)
    return [
        (state, way)
        for state in states(design)
        if state.reading.distance is not None
        for way in targets.ways(state.group, state.aspect)
    ]


@rule("BV/distance", msg("A coded distance does not pass the next main signal"))
def distance_to_signal(design: Design) -> Iterator[Remark]:
    next_main = cache(targets_of(design).next_main)
    for state, way in _aimed(design):
        if state.reading.kind is Kind.SIGNAL:
            target = next_main(way)
            if target and (found := overshoot(state.reading, target)):
                yield state.remark(found[0], "B", found[1])


@rule("BV/gradient", msg("A coded fall is no gentler than the track's"))
def fall_to_target(design: Design) -> Iterator[Remark]:
    gradients = cache(targets_of(design).gradients)
    for state, way in _aimed(design):
        if state.reading.braking:
            real = gradients(way, state.reading.distance)
            if real and (found := gentler(state.reading.gradient, "C" in state.sent, real)):
                yield state.remark(*found)
