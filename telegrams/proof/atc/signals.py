"""A train at a signal group: main and distant messages, raising and linking."""

from decimal import Decimal

from telegrams.atc.meanings import expected_text, main_text
from telegrams.atc.reading import TOP_RANK, Speed
from telegrams.atc.tables import BALISE_ERROR, NO_MESSAGE
from telegrams.derive.belonging import SIGNAL_PAST_GROUP
from telegrams.derive.targets import Lead, Target, next_mains, overshoot
from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.network.graph import Heading
from telegrams.network.path import Path
from telegrams.plan.km import metres, millimetres
from telegrams.plan.signals import SignalPoint
from telegrams.proof.answers import Judge
from telegrams.proof.atc.braking import ALWAYS_NEEDS_C, announced, judge_fall, judge_room
from telegrams.proof.atc.claims import (
    BRAKING,
    DISTANCE,
    DISTANT,
    LINK,
    NO_DISTANCE,
    RELEASE,
    SPEED,
    STOP,
    TAKEN_AS_WARNED,
    UNKNOWN_WORDS,
    WASTE,
)
from telegrams.proof.atc.displaced import judge_later_stops, judge_repeated_stop, room_to_points
from telegrams.proof.atc.onboard import (
    LEAST,
    LIKELY,
    MARGIN,
    MOST,
    NEVER,
    UNKNOWN,
    AtcTrainState,
    Onset,
    Speeds,
    SupervisedLimit,
    Told,
    link_window,
    speeds_of,
)
from telegrams.proof.atc.shown_telegrams import Showing
from telegrams.proof.atc.surroundings import Mast, Surroundings
from telegrams.proof.atc.verdicts import decide, figure

_COARSEST_STEP = 100
_MOST_REMEMBERED = 20_000
_TEN = "Kör 40/10"
_FORTY = ("Kör 40", "Kör 80")


def meet_signal(
    around: Surroundings, state: AtcTrainState, shown: Showing, place: Heading, judge: Judge
) -> AtcTrainState | None:
    """None if the group says stop."""
    reading = shown.reading
    if state.link != NEVER:
        _meet_link(around, state, shown, place, judge)
    arriving = state
    if reading.main:
        passed = _pass_main(around, state, shown, reading.main, judge)
        if passed is None:
            return None
        if reading.distant and reading.target_distance is not None and not passed.limit("distant"):
            return _read_ahead_afresh(around, passed, shown, arriving, judge)
        state = passed
    elif shown.sent["A"].y not in (NO_MESSAGE, BALISE_ERROR):
        judge.not_judged(SPEED, shown.group, UNKNOWN_WORDS, Severity.WARNING)
        state = unread_main(state, shown)
    elif shown.main and shown.main.stop:
        _refute_stop(shown, judge)
    return _read_ahead(state, shown, arriving, judge)


def unread_main(state: AtcTrainState, shown: Showing) -> AtcTrainState:
    """Past a main signal that the train cannot read. What follows is judged as far as it can be."""
    limits = (*state.without("main", "distant"), SupervisedLimit("main", UNKNOWN, shown))
    return state._replace(
        limits=limits, told=(), link=NEVER, raises=(), promise=None, warned="by the plan"
    ).settled()


def raised(state: AtcTrainState, shown: Showing, speed: Speed, distance: Decimal) -> AtcTrainState:
    """The main speed rises after the distance, unless a main signal comes first."""
    main, speeds = state.limit("main"), speeds_of(speed)
    if main is None or speeds[LIKELY] <= main.speeds[LIKELY]:
        return state
    limit = SupervisedLimit("main", speeds, shown, start=state.at + millimetres(distance))
    return state._replace(raises=(*state.raises, limit))


def _meet_link(
    around: Surroundings, state: AtcTrainState, shown: Showing, place: Heading, judge: Judge
) -> None:
    source, start, _, _ = state.told[-1]
    judge.proven(LINK, source.group)
    coded, run = source.reading.distance or Decimal(0), metres(state.at - start)
    if shown.main or source.reading.distant or coded <= run + SIGNAL_PAST_GROUP:
        return
    mains = next_mains(around.network, Lead(Path.at(place), True))
    if not any(run + each.distance - coded <= _COARSEST_STEP for each in mains):
        message = msg(
            "The link announces a signal group after {coded} m, but {next} comes after {real} m.",
            coded=coded,
            next=shown.group.label,
            real=run,
        )
        judge.refuted(LINK, source.note(Severity.WARNING, "B", message))


def _pass_main(
    around: Surroundings, state: AtcTrainState, shown: Showing, main: Speed, judge: Judge
) -> AtcTrainState | None:
    mast, target, speeds = around.mast(shown.group), state.limit("distant"), speeds_of(main)
    if around.judged[0] is not state:
        around.judged = state, _judge_distances(state, shown, mast, judge)
    explained = _judge_promises(state, shown, main, judge) or around.judged[1]
    moved = target and target.source and target.source.reading.displacement
    ahead = target if target and moved and state.at + mast.offset < target.start else None
    limit = SupervisedLimit("main", speeds, shown)
    if state.warned:
        _take_as_warned(state, shown, judge)
    elif not main.rank:
        _judge_stop(state, shown, mast, explained, judge)
    elif ahead and moved and moved.target != "signal" and ahead.speeds[LIKELY] <= speeds[LIKELY]:
        limit = ahead._replace(kind="main", speeds=speeds, source=shown, end=NEVER, release=0)
    elif not explained:
        offset = max(mast.offset, 0, room_to_points(state, main) if state.fault else 0)
        _judge_lower_speed(state, shown, speeds, offset, judge)
    if not main.rank:
        judge.proven(STOP, shown.group)
        return None
    if shown.main and shown.main.stop:
        _refute_stop(shown, judge)
    judge_later_stops(around.network, state, shown, judge)
    judge.proven(SPEED, shown.group)
    return state._replace(
        limits=(*state.without("main", "distant"), limit, *([ahead] if ahead else [])),
        told=(),
        link=NEVER,
        raises=(),
        promise=None,
        warned="",
        latest=(shown, "A"),
        turned=False,
        held=0,
    ).settled()


def _take_as_warned(state: AtcTrainState, shown: Showing, judge: Judge) -> None:
    if state.warned != "by the plan":
        severity = Severity.WARNING if state.warned == "from afar" else Severity.INFO
        judge.not_judged(BRAKING, shown.group, TAKEN_AS_WARNED, severity)


def _refute_stop(shown: Showing, judge: Judge) -> None:
    message = msg(
        "A train passes {group} and is not stopped: the group sends {words}.",
        group=shown.text,
        words=str(shown.sent["A"]),
    )
    judge.refuted(STOP, shown.remark(Severity.ERROR, "A", message))


def _judge_distances(state: AtcTrainState, shown: Showing, mast: Mast, judge: Judge) -> bool:
    """Whether the last distant message aims past the signal, so that the train comes too fast."""
    explained = False
    for source, start, gradient, repeats in state.told:
        judge_fall(judge, state, source, start, gradient, repeats)
        found = None
        if source.reading.distance is not None:
            real = metres(state.at - start + mast.offset)
            if found := overshoot(source.reading, Target(shown.group, real, mast.placed)):
                judge.refuted(DISTANCE, source.note(found[0], "B", found[1]))
            else:
                judge.proven(DISTANCE, source.group)
        if source.reading.distant:
            explained = found is not None and found[0] is Severity.ERROR
    return explained


def _judge_promises(state: AtcTrainState, shown: Showing, main: Speed, judge: Judge) -> bool:
    """Whether the last distant message promises too much, so that the train comes too fast."""
    distants = [each.source for each in state.told if each.source.reading.distant]
    misled = False
    for source in distants if not shown.fault else ():
        if source is distants[-1] or source.fault or (source.promise and source.promise.binding):
            misled = _is_misled(source, shown, main, judge)
    return misled


def _is_misled(source: Showing, shown: Showing, main: Speed, judge: Judge) -> bool:
    distant, promise = source.reading.distant, source.promise
    assert distant is not None
    moved = source.reading.displacement is not None
    if (main.rank == 0) if moved else (distant.rank > main.rank):
        message = msg(
            "A train passes {group} and is told “{distant}”, but then {next} says “{main}”.",
            group=source.text,
            distant=expected_text(source.reading),
            next=shown.text,
            main=main_text(main),
        )
        judge.refuted(DISTANT, source.remark(Severity.ERROR, "A", message))
        return True
    judge.proven(DISTANT, source.group)
    alone = source.main is None and source.row is not None and not source.fault
    cautious = alone and distant.rank == 0 < main.rank
    if cautious and promise and shown.main and not promise.has_row_for(shown.main):
        message = msg(
            "No row announces {next}, so a train is told to expect stop.", next=shown.text
        )
        judge.refuted(WASTE, Remark(Severity.WARNING, source.group, "rows", message))
    return False


def _judge_stop(
    state: AtcTrainState, shown: Showing, mast: Mast, explained: bool, judge: Judge
) -> None:
    target = state.limit("distant")
    if target is None or target.source is None or target.speeds[LIKELY]:
        if not explained and not shown.fault:
            judge.refuted(BRAKING, _unwarned(state, shown, 0))
        return
    judge_room(judge, state, target, state.at + mast.offset, target.speeds, shown.group.label)
    _judge_release(target, target.source, mast.signal, judge)


def _judge_lower_speed(
    state: AtcTrainState, shown: Showing, speeds: Speeds, offset: int, judge: Judge
) -> None:
    at, target = state.at + offset, state.limit("distant")
    if target and target.speeds == speeds and target.start <= at:
        judge_room(judge, state, target, at, speeds, shown.group.label)
        return

    def fails(bound: int) -> bool:
        return state.supervised(at, bound) > speeds[MOST - bound] + MARGIN

    def story() -> Remark:
        return _unwarned(state, shown, speeds[LIKELY])

    if not decide(judge, BRAKING, shown.group, state, fails, story) and target:
        judge_room(judge, state, target, at, speeds, shown.group.label)


def _unwarned(state: AtcTrainState, shown: Showing, speed: float) -> Remark:
    """On the last signal group that the train has read, which had the last chance."""
    source = state.told[-1].source if state.told else None
    message = msg(
        "{train} comes at {fast} km/h to {group}, which allows {limit}. Nothing has warned it in "
        "time.",
        train=state.runner.name,
        fast=figure(state.fastest(state.at)),
        group=shown.text,
        limit=figure(speed),
    )
    if source is None:
        return shown.remark(Severity.ERROR, "A", message)
    message = msg("{story} It last read {group}.", story=message, group=source.text)
    return source.remark(Severity.ERROR, "A", message)


def _judge_release(
    target: SupervisedLimit, source: Showing, signal: SignalPoint | None, judge: Judge
) -> None:
    if signal is None or signal.protection is None:
        return
    approach = signal.protection.approach
    if approach == _TEN and target.release > 10:
        message = msg(
            "A train passes {group} and may approach {signal} at stop at {release} km/h, but its "
            "protection counts on 10 km/h supervision.",
            group=source.text,
            signal=signal.label,
            release=figure(target.release),
        )
        judge.refuted(RELEASE, source.remark(Severity.ERROR, "A", message))
        return
    judge.proven(RELEASE, source.group)
    if approach in _FORTY and target.release < 40 and not source.fault:
        message = msg(
            "The release speed is {release} km/h, but the protection of {signal} allows 40.",
            release=figure(target.release),
            signal=signal.label,
        )
        judge.refuted(WASTE, source.note(Severity.WARNING, "A", message))


def _judge_kept_release(
    earlier: SupervisedLimit, limit: SupervisedLimit, shown: Showing, judge: Judge
) -> None:
    first = earlier.source
    if first is None or first.fault or shown.fault or first.reading.displacement:
        return
    if 0 < earlier.release < limit.release:
        message = msg(
            "The release speed is {release} km/h, but {group} has given {earlier} for the same "
            "stop.",
            release=figure(limit.release),
            group=first.group.label,
            earlier=figure(earlier.release),
        )
        judge.refuted(RELEASE, shown.note(Severity.WARNING, "A", message))


def _read_ahead_afresh(
    around: Surroundings,
    state: AtcTrainState,
    shown: Showing,
    arriving: AtcTrainState,
    judge: Judge,
) -> AtcTrainState:
    """`_read_ahead` past a main signal, with a known distance and no earlier target.

    Nothing is judged then, and only their speed sets apart the trains that pass in one state.
    """
    if around.arriving[0] is not arriving:
        around.arriving = arriving, arriving.speeds()
    key = state, shown, around.arriving[1]
    if (found := around.read_ahead.get(key)) is None:
        if len(around.read_ahead) == _MOST_REMEMBERED:
            around.read_ahead.clear()
        found = around.read_ahead[key] = _read_ahead(state, shown, arriving, judge)
    # A copy, since `around.judged` tells trains apart by the identity of their states.
    return AtcTrainState._make(found)


def _read_ahead(
    state: AtcTrainState, shown: Showing, arriving: AtcTrainState, judge: Judge
) -> AtcTrainState:
    """The distant message and the distance."""
    reading, at = shown.reading, state.at
    distant, distance = reading.distant, reading.distance
    gradient, repeats = reading.gradient, False
    if distant:
        earlier = state.limit("distant")
        limit = _target(state, shown, distant, earlier, judge)
        if limit and limit.onset and limit.onset.source is shown and arriving is not state:
            limit = _no_faster(limit, limit.onset, arriving)
        repeats = bool(limit and earlier and (not limit.onset or limit.onset.source is not shown))
        gradient = limit.gradient if limit else gradient
        warned = state.warned if shown.group.kind == "RFsi" or distance is None else ""
        if distance is None and reading.braking:
            warned = "by the plan"
        limits = state.without("distant") + ((limit,) if limit else ())
        state = state._replace(limits=limits, warned=warned)
        raising = reading.increase_distance or (None if reading.displacement else distance)
        if raising is not None:
            state = raised(state, shown, distant, raising)
    elif shown.sent["A"].z != NO_MESSAGE:
        judge.not_judged(BRAKING, shown.group, UNKNOWN_WORDS, Severity.WARNING)
        state = state._replace(limits=state.without("distant"), warned="by the plan")
    elif shown.group.kind == "FS":
        state = state._replace(warned="")
    if distance is None and not distant:
        judge.not_judged(LINK, shown.group, NO_DISTANCE)
    promise, before = shown.promise, state.promise
    if before and (promise is None or (before.rules_out_stop and not promise.rules_out_stop)):
        promise = before
    elif before and promise and before.clear_beyond:
        promise = promise.cleared
    return state._replace(
        told=(*state.told, Told(shown, at, gradient, repeats or shown.group.kind == "RFsi")),
        link=NEVER if distance is None else at + link_window(millimetres(distance)),
        promise=promise,
    )


def _no_faster(limit: SupervisedLimit, onset: Onset, arriving: AtcTrainState) -> SupervisedLimit:
    """A higher main speed does not make the train any faster than it is `arriving`.

    Where there is room on any fall that the coding may cover, trains need not be told apart by it.
    """
    fall = ALWAYS_NEEDS_C if limit.gradient is None else min(limit.gradient, ALWAYS_NEEDS_C)
    if (
        arriving.runner.needs(onset.speeds[MOST], limit.speeds[LEAST], fall)
        < limit.start - onset.at
    ):
        return limit
    least, likely, most = map(min, onset.speeds, arriving.speeds())
    return limit._replace(onset=onset._replace(speeds=(least, likely, most)))


def _target(
    state: AtcTrainState,
    shown: Showing,
    distant: Speed,
    earlier: SupervisedLimit | None,
    judge: Judge,
) -> SupervisedLimit | None:
    reading = shown.reading
    if distant.rank == TOP_RANK:
        return None
    if (distance := reading.target_distance) is None:
        if reading.increase_distance is None or reading.braking:
            judge.not_judged(BRAKING, shown.group, NO_DISTANCE, Severity.WARNING)
        return SupervisedLimit("distant", UNKNOWN, shown) if reading.displacement else None
    start, release = state.at + millimetres(distance), reading.release
    limit = SupervisedLimit(
        "distant",
        speeds_of(distant),
        shown,
        start=start,
        end=start if reading.displacement and distant.rank else NEVER,
        gradient=reading.gradient,
        release=(release.kmh or 0) if release and not distant.rank else 0,
    )
    if state.warned and shown.group.kind == "RFsi":
        return limit
    if earlier and earlier.source and earlier.source.reading.later_stop and reading.expect_stop:
        judge_repeated_stop(earlier.source, earlier.start - start, shown, judge)
    if earlier:
        _judge_kept_release(earlier, limit, shown, judge)
    return announced(state, limit, earlier)
