"""Targets: how a train takes one on, and whether it was told in time when it gets there."""

from decimal import Decimal

from telegrams.atc.reading import MessageKind
from telegrams.curves.norwegian import norwegian_distance
from telegrams.derive.targets import Gradients, gentler
from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.plan.km import metres, millimetres
from telegrams.proof.answers import Judge
from telegrams.proof.atc.claims import BRAKING, GRADIENT, NO_GRADIENTS, NORWEGIAN, WASTE
from telegrams.proof.atc.onboard import (
    LEAST,
    LIKELY,
    MOST,
    SAME_TARGET,
    AtcTrainState,
    Onset,
    Speeds,
    SupervisedLimit,
)
from telegrams.proof.atc.shown_telegrams import Showing
from telegrams.proof.atc.verdicts import decide, figure, whole_metres

ALWAYS_NEEDS_C = Decimal(-10)
"""Per mille from which Norway asks for a C balise on every kind of line."""

_ROUNDED_DOWN = 200_000
"""How far short of its place the coarsest codes, with a P balise, can leave a target."""
_SLACK = 10


def is_repeated(earlier: SupervisedLimit, limit: SupervisedLimit) -> bool:
    """Whether the train has already been told to be this slow at this target."""
    near = -_ROUNDED_DOWN <= earlier.start - limit.start <= SAME_TARGET
    return near and earlier.speeds[LIKELY] <= limit.speeds[LIKELY]


def announced(
    state: AtcTrainState, limit: SupervisedLimit, earlier: SupervisedLimit | None = None
) -> SupervisedLimit:
    """The limit with its onset, for the train as it comes to the group.

    A repeater without C keeps the gradient that came before it.
    """
    source = limit.source
    assert source is not None
    if earlier and limit.gradient is None and "C" not in source.sent:
        limit = limit._replace(gradient=earlier.gradient)
    if earlier and is_repeated(earlier, limit):
        return limit._replace(onset=earlier.onset)
    return limit._replace(onset=Onset(source, state.at, state.speeds()))


def judge_room(
    judge: Judge, state: AtcTrainState, target: SupervisedLimit, at: int, speeds: Speeds, goal: str
) -> bool:
    """Whether the train fails to get down to `speeds` by `at`, where `goal` demands them."""
    if (onset := target.onset) is None:
        return False
    source, runner, room = onset.source, state.runner, at - onset.at
    if onset.speeds[MOST] <= speeds[LEAST]:
        judge.proven(BRAKING, source.group)
        return False
    real = state.gradients(onset.at, at)
    mean = real.mean if real else None
    if real is None:
        judge.not_judged(BRAKING, source.group, NO_GRADIENTS)

    def needed(bound: int) -> float:
        return runner.needs(onset.speeds[bound], speeds[MOST - bound], mean)

    def story() -> Remark:
        message = msg(
            "{train} passes {group} at {speed} km/h and needs {needed} m to brake to {target} "
            "km/h, but has {room} m to {goal}.",
            train=runner.name,
            group=source.text,
            speed=figure(onset.speeds[LIKELY]),
            needed=figure(needed(LIKELY) / 1000),
            target=figure(speeds[LIKELY]),
            room=metres(room),
            goal=goal,
        )
        return source.remark(Severity.ERROR, "B", message)

    if decide(judge, BRAKING, source.group, state, lambda n: needed(n) > room + _SLACK, story):
        return True
    if not source.fault and target.speeds == speeds and onset.speeds[LEAST] > speeds[MOST]:
        _advise(judge, state, onset, room, speeds[LIKELY], mean)
    return False


def judge_fall(
    judge: Judge,
    state: AtcTrainState,
    source: Showing,
    start: int,
    coded: Decimal | None,
    repeats: bool,
) -> None:
    """The coded gradient against the track's, over the distance that was coded at `start`."""
    reading = source.reading
    if not reading.braking or reading.distance is None or (repeats and "C" not in source.sent):
        return
    judge_coded_fall(
        judge, source, coded, state.gradients(start, start + millimetres(reading.distance))
    )


def judge_coded_fall(
    judge: Judge, source: Showing, coded: Decimal | None, real: Gradients | None
) -> None:
    """Without a C balise the curve is that of level track, however early the warning comes."""
    if real is None:
        judge.not_judged(GRADIENT, source.group, NO_GRADIENTS)
    elif found := gentler(coded, "C" in source.sent, real):
        blind = "C" not in source.sent and real.mean <= ALWAYS_NEEDS_C
        judge.refuted(GRADIENT, source.note(Severity.ERROR if blind else found[0], *found[1:]))
    else:
        judge.proven(GRADIENT, source.group)


def judge_warned_fall(judge: Judge, state: AtcTrainState, warning: SupervisedLimit) -> None:
    if (source := warning.source) and warning.onset:
        start = warning.start - millimetres(source.reading.distance or Decimal(0))
        repeats = warning.onset.source is not source
        judge_fall(judge, state, source, start, warning.gradient, repeats)


def _advise(
    judge: Judge,
    state: AtcTrainState,
    onset: Onset,
    room: int,
    target: float,
    gradient: Decimal | None,
) -> None:
    source, speed, reading = onset.source, onset.speeds[LIKELY], onset.source.reading
    needed = state.runner.needs(speed, target, reading.gradient)
    if reading.target_distance and needed > millimetres(reading.target_distance) + _SLACK:
        message = msg(
            "{train} passes {group} at {speed} km/h and is braked by ATC at once: its curve is "
            "{needed} m long, and the coded distance {coded} m. It has room to brake all the same.",
            train=state.runner.name,
            group=source.text,
            speed=figure(speed),
            needed=figure(needed / 1000),
            coded=reading.target_distance,
        )
        judge.refuted(WASTE, source.remark(Severity.WARNING, "B", message))
    seconds = 8 if reading.kind is MessageKind.SIGNAL else 13
    asked = 1000 * norwegian_distance(speed, target, gradient, seconds)
    if asked > room + 1000:
        message = msg(
            "The warning comes {room} m before its target. From {speed} to {target} km/h the "
            "Norwegian formula asks for {asked} m; no Swedish formula is known.",
            room=whole_metres(room),
            speed=figure(speed),
            target=figure(target),
            asked=whole_metres(asked),
        )
        judge.refuted(NORWEGIAN, Remark(Severity.WARNING, source.group, "km", message))
