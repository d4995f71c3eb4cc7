"""Coded distances and gradients against the track."""

from collections.abc import Iterator

from telegrams.atc.reading import Kind
from telegrams.derive.design import Design, per_design
from telegrams.derive.targets import Targets, gentler, overshoot
from telegrams.findings import Remark
from telegrams.messages import msg
from telegrams.rules.atc.states import states
from telegrams.rules.registry import rule


@per_design
def _targets(design: Design) -> Targets:
    return Targets(design.layout)


@rule("BV/distance", msg("A coded distance does not pass the next main signal"))
def distance_to_signal(design: Design) -> Iterator[Remark]:
    targets = _targets(design)
    for state in states(design):
        if state.reading.kind is not Kind.SIGNAL:
            continue
        for way in targets.ways(state.group, state.aspect):
            target = targets.next_main(way)
            if target and (found := overshoot(state.reading, target)):
                yield state.remark(found[0], "B", found[1])


@rule("BV/gradient", msg("A coded fall is no gentler than the track's"))
def fall_to_target(design: Design) -> Iterator[Remark]:
    targets = _targets(design)
    for state in states(design):
        distance = state.reading.distance
        if distance is None or not state.reading.braking:
            continue
        for way in targets.ways(state.group, state.aspect):
            real = targets.gradients(way, distance)
            if real and (found := gentler(state.reading.gradient, "C" in state.sent, real)):
                yield state.remark(*found)
