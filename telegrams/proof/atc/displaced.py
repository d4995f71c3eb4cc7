"""Targets that a P balise moves beyond the next signal."""

from telegrams.atc.reading import Speed
from telegrams.derive.belonging import SIGNAL_PAST_GROUP
from telegrams.derive.targets import leads, next_mains
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.network.network import Network
from telegrams.plan.km import metres, millimetres
from telegrams.proof.answers import Judge
from telegrams.proof.atc.claims import DISTANCE
from telegrams.proof.atc.onboard import AtcTrainState
from telegrams.proof.atc.shown_telegrams import Showing
from telegrams.proof.atc.verdicts import whole_metres

_HALF_A_STEP = 50_000
"""Millimetres, of the coarsest distance code."""


def room_to_points(state: AtcTrainState, main: Speed) -> int:
    """How far beyond this signal the design needs its speed, though a fault has dropped the P."""
    ends = [state.at]
    for told in state.told:
        reading = told.source.reading
        moved = reading.displacement and reading.displacement.target == "points"
        if moved and reading.distant and reading.distant.rank <= main.rank:
            ends.append(told.at + millimetres(reading.target_distance or metres(0)))
    return max(ends) - state.at


def judge_later_stops(network: Network, state: AtcTrainState, shown: Showing, judge: Judge) -> None:
    """At a main signal that says expect stop: a stop that P has moved must not pass the next."""
    moved = [each for each in state.told if each.source.reading.later_stop]
    if not moved or shown.fault or not shown.reading.expect_stop:
        return
    ways = leads(network, shown.group, shown.aspect)
    targets = [each for lead in ways for each in next_mains(network, lead)]
    for told in moved:
        coded = told.source.reading.target_distance
        for target in targets if coded else ():
            past = (coded or 0) - metres(state.at - told.at) - target.distance
            if past > (0 if target.exact else SIGNAL_PAST_GROUP):
                message = msg(
                    "The coded distance, {coded} m, ends {past} m past {goal}.",
                    coded=coded or 0,
                    past=past,
                    goal=target.group.label,
                )
                judge.refuted(DISTANCE, told.source.note(Severity.ERROR, "P", message))


def judge_repeated_stop(source: Showing, past: int, shown: Showing, judge: Judge) -> None:
    """Words against words, which needs no later signal in the plan."""
    if past > _HALF_A_STEP and not shown.fault:
        message = msg(
            "The stop that P moves ends {past} m past the one that {next} then gives.",
            past=whole_metres(past),
            next=shown.group.label,
        )
        judge.refuted(DISTANCE, source.note(Severity.WARNING, "P", message))
