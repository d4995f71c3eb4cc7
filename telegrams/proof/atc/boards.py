"""A train at a speed board, at the warning of one, and at a level crossing's or a landslide's."""

from decimal import Decimal

from telegrams.atc.reading import Board, MessageKind, Speed
from telegrams.atc.words import BaliseName
from telegrams.derive.belonging import crossing_of
from telegrams.derive.targets import Lead, gradients_on
from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.network.graph import Heading
from telegrams.network.path import Path
from telegrams.network.walking import straight_on
from telegrams.plan.km import metres, millimetres
from telegrams.plan.trains import CURVE_EXCESS
from telegrams.proof.answers import Judge
from telegrams.proof.atc.braking import (
    announced,
    is_repeated,
    judge_coded_fall,
    judge_room,
    judge_warned_fall,
)
from telegrams.proof.atc.claims import (
    BRAKING,
    CROSSING,
    DISTANCE,
    DISTANT,
    LINK,
    NO_DISTANCE,
    SPEED,
    TAKEN_AS_WARNED,
    WASTE,
)
from telegrams.proof.atc.onboard import (
    KMH,
    LEAST,
    LIKELY,
    MARGIN,
    MOST,
    SAME_TARGET,
    UNKNOWN,
    AtcTrainState,
    Speeds,
    SupervisedLimit,
    exactly,
    link_window,
    speeds_of,
)
from telegrams.proof.atc.shown_telegrams import Showing
from telegrams.proof.atc.surroundings import Surroundings
from telegrams.proof.atc.verdicts import decide, figure

_AT_THE_BOARD = 1000
"""An A balise lies within a metre of its board."""

_UNKNOWN_CHOICE = msg("The P balise's choice of trains is not known; every PT train obeys it.")
_UNKNOWN_SCALE = msg("The speed scale of level crossings is not known.")
_NO_CROSSING = msg("The plan does not place the level crossing.")


def doubted(state: AtcTrainState) -> AtcTrainState:
    """Until the next board, the train may be supervised in ways that the model does not know."""
    return state._replace(limits=(*state.without("unknown"), SupervisedLimit("unknown", UNKNOWN)))


def limit_speeds(state: AtcTrainState, board: Board) -> Speeds | None:
    """None if it is cancelled, or not for this train."""
    train = state.runner.train
    if board.speed is None or (board.category == "PT" and not train.pt):
        return None
    curve = board.category.startswith("K")
    return speeds_of(board.speed, CURVE_EXCESS[train.category] if curve else 0)


def meet_board(
    around: Surroundings,
    state: AtcTrainState,
    shown: Showing,
    board: Board,
    balise: BaliseName,
    place: Heading,
    judge: Judge,
) -> AtcTrainState:
    """A board for all trains ends every earlier one; any other ends those of its kind."""
    if (speeds := limit_speeds(state, board)) is None:
        return state
    if board.category == "PT":
        judge.not_judged(SPEED, shown.group, _UNKNOWN_CHOICE)
    kind = board.category[:1]
    limit = SupervisedLimit("board", speeds, shown, kind, balise=balise)
    warnings = _warnings_of(state, limit)
    explained = False
    for warning in warnings:
        explained |= _judge_warning(state, warning, limit, shown, judge)
    if not explained and not any(each.speeds == speeds for each in warnings):
        _judge_arrival(around, state, limit, shown, place, judge)
    judge.proven(SPEED, shown.group)
    kept = [
        each
        for each in state.limits
        if each not in warnings
        and not (each.kind in ("board", "unknown") and kind in ("", each.category))
    ]
    return state._replace(limits=(*kept, limit), latest=(shown, balise), held=0).settled()


def meet_warning(state: AtcTrainState, shown: Showing, board: Board, judge: Judge) -> AtcTrainState:
    speeds, distance = limit_speeds(state, board), shown.reading.distance
    if speeds is None:
        return state
    if distance is None:
        judge.not_judged(BRAKING, shown.group, NO_DISTANCE, Severity.WARNING)
        return doubted(state)
    limit = warning_of(shown, speeds, board.category, state.at, distance)
    same = (e for e in state.limits if e.kind == "warning" and e.category == limit.category)
    earlier = next((each for each in same if is_repeated(each, limit)), None)
    return state._replace(limits=(*state.limits, announced(state, limit, earlier)))


def warning_of(
    shown: Showing, speeds: Speeds, category: str, at: int, distance: Decimal
) -> SupervisedLimit:
    """Of a group that lies at `at`."""
    length, gradient = millimetres(distance), shown.reading.gradient
    ends = at + length, at + link_window(length)
    return SupervisedLimit("warning", speeds, shown, category[:1], *ends, gradient)


def meet_crossing_warning(
    around: Surroundings, state: AtcTrainState, shown: Showing, place: Heading, judge: Judge
) -> None:
    """No curve is kept, since its speed is not known. It is judged against the bounds of that."""
    group, reading = shown.group, shown.reading
    if not any(each.reading.braking for each in around.showings(group)):
        message = msg(
            "No row of the group gives a warning, so a train is never braked for the road."
        )
        judge.refuted(CROSSING, Remark(Severity.ERROR, group, "rows", message))
        return
    judge.proven(CROSSING, group)
    speed = reading.board.speed if reading.board else None
    if speed is None:
        return
    tie = crossing_of(around.network, group)
    room = tie.distance if tie and tie.distance and tie.distance > 0 else None
    if room is None:
        judge.not_judged(DISTANCE, group, _NO_CROSSING)
    _judge_fixed_target(around, state, shown, place, speed, room, tie and tie.item.label, judge)


def meet_landslide_warning(
    around: Surroundings,
    state: AtcTrainState,
    shown: Showing,
    speed: Speed,
    place: Heading,
    judge: Judge,
) -> AtcTrainState:
    groups, distance = around.network.atc_groups, shown.reading.distance
    lamps = groups.first(
        place,
        lambda each: (
            each.item.direction == each.direction
            and any(
                s.reading.kind is MessageKind.LANDSLIDE_STOP for s in around.showings(each.item)
            )
        ),
        link_window(millimetres(distance or Decimal(0))),
    )
    room, label = (lamps[0].distance, lamps[0].item.label) if lamps else (None, None)
    _judge_fixed_target(around, state, shown, place, speed, room, label, judge)
    if distance is None:
        return state
    limit = warning_of(shown, exactly(0), "", state.at, distance)
    return state._replace(limits=(*state.limits, limit._replace(kind="landslide")))


def _judge_fixed_target(
    around: Surroundings,
    state: AtcTrainState,
    shown: Showing,
    place: Heading,
    speed: Speed,
    room: int | None,
    goal: str | None,
    judge: Judge,
) -> None:
    """Against the track straight ahead. Without `room`, the coded distance stands for it."""
    group, reading = shown.group, shown.reading
    if reading.distance is None:
        judge.not_judged(BRAKING, group, NO_DISTANCE, Severity.WARNING)
        return
    if room is not None and goal:
        _judge_reach(shown, millimetres(reading.distance) - room, goal, judge)
    room = room or millimetres(reading.distance)
    [real] = gradients_on(around.network, Lead(Path.at(place), False), metres(room))
    judge_coded_fall(judge, shown, reading.gradient, real)
    most = state.runner.top if speed.most is None else speed.most
    limit = announced(
        state, SupervisedLimit("warning", exactly(most), shown, gradient=reading.gradient)
    )
    ahead = state._replace(slopes=((state.at, real.mean if real else None),))
    goal = goal or str(around.network.address(straight_on(place, room).end))
    if not judge_room(judge, ahead, limit, state.at + room, limit.speeds, goal):
        fastest = state.fastest(state.at)
        if state.runner.needs(fastest, 0, real.mean if real else None) > room:
            judge.not_judged(BRAKING, group, _UNKNOWN_SCALE, Severity.WARNING)


def _judge_reach(source: Showing, past: int, goal: str, judge: Judge) -> bool:
    """Whether the coded distance ends beyond its target."""
    if past <= _AT_THE_BOARD:
        judge.proven(DISTANCE, source.group)
        return False
    message = msg(
        "The coded distance, {coded} m, ends {past} m past {goal}.",
        coded=source.reading.distance or 0,
        past=metres(past),
        goal=goal,
    )
    judge.refuted(DISTANCE, source.note(Severity.ERROR, "B", message))
    return True


def _warnings_of(state: AtcTrainState, board: SupervisedLimit) -> list[SupervisedLimit]:
    """Those that end here. If none does, the nearest of the board's speed may code too far."""
    own = [e for e in state.limits if e.kind == "warning" and board.category in ("", e.category)]
    near = [each for each in own if each.start <= state.at + SAME_TARGET]
    same = [each for each in own if (each.speeds, each.category) == (board.speeds, board.category)]
    in_force = (e for e in state.limits if e.kind == "board" and e.category == board.category)
    if near or not same or any(each.speeds[LIKELY] <= board.speeds[LIKELY] for each in in_force):
        return near
    first = min(each.start for each in same)
    return [each for each in same if each.start <= first + SAME_TARGET]


def _judge_warning(
    state: AtcTrainState,
    warning: SupervisedLimit,
    board: SupervisedLimit,
    shown: Showing,
    judge: Judge,
) -> bool:
    """Whether a refutation explains why the train may come too fast."""
    source, goal = warning.source, shown.group.label
    if source is None or warning.onset is None:
        return False
    judge_warned_fall(judge, state, warning)
    judge.proven(LINK, source.group)
    failed = _judge_reach(source, warning.start - state.at, goal, judge)
    if warning.category != board.category:
        return failed
    told, given = warning.speeds[LIKELY], board.speeds[LIKELY]
    message = msg(
        "A train passes {group} and is warned of {told} km/h, but {board} gives {given}.",
        group=source.text,
        told=figure(told),
        board=goal,
        given=figure(given),
    )
    if told > given and not (source.group.rows and shown.group.rows):
        judge.refuted(DISTANT, source.remark(Severity.ERROR, "A", message))
        return True
    judge.proven(DISTANT, source.group)
    if told < given and not source.group.rows:
        judge.refuted(WASTE, source.remark(Severity.WARNING, "A", message))
    return judge_room(judge, state, warning, state.at, board.speeds, goal) or failed


def _judge_arrival(
    around: Surroundings,
    state: AtcTrainState,
    board: SupervisedLimit,
    shown: Showing,
    place: Heading,
    judge: Judge,
) -> None:
    """At a board that no warning matches. It is an error only if the track needs the speed."""
    speeds = state.speeds()
    if speeds[MOST] <= board.speeds[LEAST] + MARGIN:
        return
    if state.at <= state.grace:
        if state.warned != "by the plan" and speeds[LIKELY] > board.speeds[LIKELY]:
            judge.not_judged(BRAKING, shown.group, TAKEN_AS_WARNED)
        return

    def story() -> Remark:
        message = msg(
            "{train} comes at {fast} km/h to {group}, which allows {limit}. Nothing has warned it "
            "in time.",
            train=state.runner.name,
            fast=figure(speeds[LIKELY]),
            group=shown.text,
            limit=figure(board.speeds[LIKELY]),
        )
        needed = _is_needed(around, state, speeds[LEAST], place)
        return shown.remark(Severity.ERROR if needed else Severity.WARNING, board.balise, message)

    def fails(bound: int) -> bool:
        return speeds[bound] > board.speeds[MOST - bound] + MARGIN

    if not fails(LEAST) and fails(LIKELY) and _is_needed(around, state, speeds[LEAST], place):
        judge.refuted(BRAKING, story())
    else:
        decide(judge, BRAKING, shown.group, state, fails, story)


def _is_needed(around: Surroundings, state: AtcTrainState, speed: float, place: Heading) -> bool:
    """Whether a train that is first told here exceeds the speed of the track straight ahead."""
    profiles, runner = around.network.profiles, state.runner
    path = straight_on(place, round(runner.needs(speed, 0, None)) + 1)
    brakes = runner.brakes(min((each.value for each in profiles.gradients(path)), default=None))
    return any(
        brakes.distance(speed / KMH, (float(limit) + MARGIN) / KMH) > start / 1000
        for start, _, limit in profiles.speeds(path, runner.train.category)
    )
