"""Coded distances and gradients against the track."""

from collections.abc import Iterator
from functools import cache, partial

from telegrams.atc.reading import Kind
from telegrams.derive.design import Design, per_design
from telegrams.derive.targets import Lead, gentler, gradients_on, leads, next_mains, overshoot
from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.network.path import Path
from telegrams.rules.atc.states import State, states
from telegrams.rules.registry import rule

ALWAYS_C_BELOW = -10
"""Per mille. From this fall on, even a partly equipped Norwegian line needs a C balise."""


@per_design
def _aimed(design: Design) -> list[tuple[State, Lead]]:
    """Each state that codes a distance, with each way that a train takes from it."""
    return [
        (state, lead)
        for state in states(design)
        if state.reading.distance is not None
        for lead in leads(design.network, state.group, state.aspect)
    ]


@rule("BV/distance", msg("A coded distance does not pass the next main signal"))
def distance_to_signal(design: Design) -> Iterator[Remark]:
    targets = cache(partial(next_mains, design.network))
    for state, lead in _aimed(design):
        for target in targets(lead) if state.reading.kind is Kind.SIGNAL else ():
            if found := overshoot(state.reading, target):
                sure = lead.certain or _past_all(design, state)
                yield state.remark(found[0] if sure else Severity.WARNING, "B", found[1])


def _past_all(design: Design, state: State) -> bool:
    """Whichever way the row is for."""
    start = design.network.heading(state.group)
    targets = next_mains(design.network, Lead(Path.at(start), True)) if start else []
    return all(overshoot(state.reading, target) for target in targets)


@rule("BV/gradient", msg("A coded fall is no gentler than the track's"))
def fall_to_target(design: Design) -> Iterator[Remark]:
    gradients = cache(partial(gradients_on, design.network))
    for state, lead in _aimed(design):
        for real in gradients(lead, state.reading.distance) if state.reading.braking else ():
            if real and (found := gentler(state.reading.gradient, "C" in state.sent, real)):
                # A repeater may lack C, and the train then keeps the fall that it was given.
                lacks = "C" not in state.sent and state.group.kind != "RFsi"
                severity = Severity.ERROR if lacks and real.mean < ALWAYS_C_BELOW else found[0]
                yield state.remark(severity if lead.certain else Severity.WARNING, *found[1:])
