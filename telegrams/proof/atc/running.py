"""A train between groups: raises, links and lapses, and its speed against the track's."""

from decimal import Decimal

from telegrams.atc.words import BaliseName
from telegrams.findings import Remark, Severity
from telegrams.messages import Message, msg
from telegrams.network.graph import Heading, Passage
from telegrams.network.path import Stretch
from telegrams.network.profiles import turn_speed
from telegrams.network.walking import straight_on
from telegrams.plan.topology import Points
from telegrams.plan.values import Item, sign
from telegrams.proof.answers import Judge
from telegrams.proof.atc.braking import judge_fall, judge_warned_fall
from telegrams.proof.atc.claims import (
    BRAKING,
    DISTANCE,
    DISTANT,
    LINK,
    NO_GROUP_AHEAD,
    NO_MAIN_AHEAD,
    NO_SPEEDS,
    SPEED,
    WASTE,
)
from telegrams.proof.atc.onboard import (
    ALWAYS,
    LIKELY,
    MARGIN,
    MOST,
    NEVER,
    SAME_TARGET,
    AtcTrainState,
    SupervisedLimit,
    Told,
)
from telegrams.proof.atc.shown_telegrams import Showing
from telegrams.proof.atc.surroundings import REACH, Surroundings
from telegrams.proof.atc.verdicts import decide, figure, whole_metres

_WASTEFUL = {"board": 500_000, "main": 2_000_000}
"""So far a train may be kept below the track's speed without a remark."""
_ONE_STEP = 10


def run(
    around: Surroundings, state: AtcTrainState, stretch: Stretch, judge: Judge
) -> AtcTrainState:
    if stretch.entry:
        state = _through(around, state, stretch.entry, judge)
    if stretch.start == stretch.end:
        return state
    speeds, slopes = around.ground(stretch, state.runner.train.category)
    origin = state.at
    for start, value in slopes:
        if not state.slopes or state.slopes[-1][1] != value:
            state = state._replace(slopes=(*state.slopes, (origin + start, value)))
    for _, end, speed in speeds:
        while state.at < origin + end:
            at = stretch.start + sign(stretch.direction) * (state.at - origin)
            place = Heading(stretch.edge, at, stretch.direction)
            if (due := state.due) <= state.at:
                before, state = state.at, _happen(around, state, place, judge)
                origin += state.at - before  # it may have reset the odometer
            else:
                state = _advance(around, state, place, min(origin + end, due), speed, judge)
    return state if state.told else state.settled()


def leave(around: Surroundings, state: AtcTrainState, place: Heading, judge: Judge) -> None:
    """What lies beyond the end of a route is left to the trains that go on."""
    told = state.told if state.told and not around.has_main_ahead(place) else ()
    warnings = [each for each in state.limits if each.kind == "warning" and each.onset]
    warnings = warnings if warnings and not around.has_group_ahead(place) else []
    if warnings or any(each.source.reading.braking for each in told):
        for distance, stretch in straight_on(place, REACH).measured():
            slopes = around.ground(stretch, state.runner.train.category).slopes
            ahead = ((state.at + distance + at, value) for at, value in slopes)
            state = state._replace(slopes=(*state.slopes, *ahead))
    for each in told:
        _give_up(judge, state, each)
    if state.link != NEVER and not around.has_signal_group_ahead(place):
        judge.not_judged(LINK, state.told[-1].source.group, NO_GROUP_AHEAD)
    for warning in warnings:
        judge_warned_fall(judge, state, warning)
        if warning.source:
            judge.not_judged(LINK, warning.source.group, NO_GROUP_AHEAD)


def _give_up(judge: Judge, state: AtcTrainState, told: Told) -> None:
    """No main signal comes, so only the gradient can be judged."""
    source = told.source
    judge_fall(judge, state, source, told.at, told.gradient, told.repeats)
    if source.reading.distant:
        for claim in (DISTANT, DISTANCE, BRAKING)[: 3 if source.reading.braking else 2]:
            judge.not_judged(claim, source.group, NO_MAIN_AHEAD)


def _through(
    around: Surroundings, state: AtcTrainState, passage: Passage, judge: Judge
) -> AtcTrainState:
    if passage.straight:
        return state
    state = state._replace(turned=True)
    _judge_bare_points(around, state, passage, judge)
    if turn := turn_speed(passage):
        speed, at = float(turn.value), state.at
        early = state._replace(at=at + turn.start, over=None)
        _judge_speed(around, early, passage.onward, speed, judge)
        state = state._replace(slip=(at + turn.end, speed))
    return state


def _judge_bare_points(
    around: Surroundings, state: AtcTrainState, passage: Passage, judge: Judge
) -> None:
    """On a branch without line speeds, the speed of the points still holds at their toe."""
    points = passage.node.item
    if isinstance(points, Points) and points.speed:
        branch = passage.node.ports[2].outwards
        if not around.network.profiles.speeds(straight_on(branch, 1)):
            _judge_speed(around, state, branch, float(points.speed), judge)


def _happen(
    around: Surroundings, state: AtcTrainState, place: Heading, judge: Judge
) -> AtcTrainState:
    """One of the things that are due."""
    at = state.at
    for each in state.raises:
        if each.start <= at:
            raises = tuple([other for other in state.raises if other is not each])
            main, state = state.limit("main"), state._replace(raises=raises)
            if main is None or each.source is None or main.speeds[LIKELY] >= each.speeds[LIKELY]:
                return state
            limits = (*state.without("main"), each._replace(start=ALWAYS))
            return state._replace(limits=limits, latest=(each.source, "B"), held=0)
    for each in state.limits:
        if each.end <= at:
            if each.kind == "warning":
                _miss_board(state, each, judge)
            limits = tuple([other for other in state.limits if other is not each])
            return state._replace(limits=limits).settled()
    if state.link <= at:
        _miss_link(around, state, place, judge)
        return state._replace(link=NEVER)
    _give_up(judge, state, state.told[0])
    return state._replace(told=state.told[1:], limits=state.without("distant")).settled()


def _miss_link(around: Surroundings, state: AtcTrainState, place: Heading, judge: Judge) -> None:
    source, start, _, _ = state.told[-1]
    if source.alone == "B":  # its default is the shortest distance, so that trains are braked
        return
    if not around.has_signal_group_ahead(place):
        severity = Severity.WARNING if source.reading.distant else Severity.INFO
        judge.not_judged(LINK, source.group, NO_GROUP_AHEAD, severity)
        return
    message = msg(
        "A train passes {group}, which announces a signal group after {coded} m. It reads none "
        "within {window} m, and is braked.",
        group=source.text,
        coded=source.reading.distance or 0,
        window=whole_metres(state.at - start),
    )
    judge.refuted(LINK, source.remark(Severity.ERROR, "B", message))


def _miss_board(state: AtcTrainState, warning: SupervisedLimit, judge: Judge) -> None:
    """A warning only: if the track needs the board, the train has also been found too fast."""
    source = warning.source
    if source is None or warning.onset is None:
        return
    judge_warned_fall(judge, state, warning)
    message = msg(
        "A train passes {group}, which warns of {speed} km/h after {coded} m, but it reads no "
        "board there.",
        group=source.text,
        speed=figure(warning.speeds[LIKELY]),
        coded=source.reading.distance or 0,
    )
    judge.refuted(LINK, source.remark(Severity.WARNING, "B", message))


def _advance(
    around: Surroundings,
    state: AtcTrainState,
    place: Heading,
    to: int,
    speed: float | None,
    judge: Judge,
) -> AtcTrainState:
    """Over track of one speed. No limit rises on the way, so its start is its worst place."""
    slip = state.slip if state.slip and state.slip[0] > state.at else None
    if slip:
        to, speed = min(to, slip[0]), min(speed or slip[1], slip[1])
    lowest = None
    for each in state.limits:
        if each.start == ALWAYS and (lowest is None or each.speeds[MOST] < lowest.speeds[MOST]):
            lowest = each
    ceiling = min(lowest.speeds[MOST] if lowest else NEVER, state.runner.top)
    over, held = None, 0
    if speed is None:
        for each in state.limits:
            if each.source and each.start == ALWAYS:
                judge.not_judged(SPEED, each.source.group, NO_SPEEDS)
    elif ceiling > speed:
        ends = (each.start + SAME_TARGET for each in state.limits if each.kind == "warning")
        to = min([to, *(end for end in ends if end > state.at)])
        if state.over == speed or _judge_speed(around, state, place, speed, judge):
            over = speed
    elif lowest and lowest.source and ceiling + _ONE_STEP <= min(speed, state.runner.top):
        held = _hold(state, lowest, to - state.at, speed, judge)
    if state.latest and speed is not None and over is None:
        _judge_board(state, state.latest[0], speed, judge)
    return state._replace(at=to, latest=None, over=over, held=held, slip=slip)


def _judge_speed(
    around: Surroundings, state: AtcTrainState, place: Heading, speed: float, judge: Judge
) -> bool:
    """A warning holds to its target. From there a board must take over."""
    at = state.at
    ended = [e for e in state.limits if e.kind == "warning" and at >= e.start + SAME_TARGET]
    state = state._replace(limits=tuple(each for each in state.limits if each not in ended))
    unmet = next((each.source for each in ended if each.speeds[LIKELY] <= speed), None)
    late = state.supervised(at) <= speed + MARGIN < state.fastest(at)
    source, name = (unmet, "B") if unmet else _cause(state, speed, late)
    item: Item = source.group if source else _line(around, place)

    def story() -> Remark:
        figures: dict[str, Decimal | str] = {
            "train": state.runner.name,
            "fast": figure(state.fastest(at)),
            "limit": Decimal(f"{speed:g}"),
            "track": place.track,
            "where": str(around.network.address(place)),
        }
        if unmet:
            message = msg(
                "Track {track} allows {limit} km/h at {where}, and {group} warns of that, but no "
                "board there gives the speed.",
                group=unmet.text,
                **{key: figures[key] for key in ("track", "limit", "where")},
            )
            return unmet.remark(Severity.ERROR, "B", message)
        if source is None:
            return Remark(Severity.ERROR, item, "", _unsupervised(**figures))
        return source.remark(Severity.ERROR, name, _overspeed(source.text, **figures))

    if source is None and state.fastest(at, MOST) <= speed + MARGIN:
        return False
    claim = BRAKING if late else SPEED
    return decide(judge, claim, item, state, lambda n: state.fastest(at, n) > speed + MARGIN, story)


def _overspeed(group: Message | str, **figures: Decimal | str) -> Message:
    return msg(
        "{train} passes {group} and may run {fast} km/h on track {track} at {where}, which allows "
        "{limit}.",
        group=group,
        **figures,
    )


def _unsupervised(**figures: Decimal | str) -> Message:
    return msg(
        "{train} keeps the line speed and may run {fast} km/h on track {track} at {where}, "
        "which allows {limit}. No balise tells it so.",
        **figures,
    )


def _cause(state: AtcTrainState, speed: float, late: bool) -> tuple[Showing | None, BaliseName]:
    """The words that should have kept the train to the speed."""
    targets = [e for e in state.limits if e.start != ALWAYS and e.speeds[LIKELY] <= speed]
    for each in targets if late else ():
        if each.onset:
            return each.onset.source, "B"
    if state.latest:
        return state.latest
    for each in targets:
        if each.kind == "warning":
            return each.source, "B"
        if each.onset and each.onset.source.reading.displacement:
            return each.onset.source, "P"
    for kind in ("main", "board") if state.turned else ("board",):
        for each in state.limits:
            if each.kind == kind and each.source and not each.category:
                return each.source, each.balise
    return None, "A"


def _line(around: Surroundings, place: Heading) -> Item:
    layout = around.network.layout
    track = layout.tracks[place.track]
    return next((each for each in layout.plan.lines if each.name == track.line), track)


def _judge_board(state: AtcTrainState, source: Showing, speed: float, judge: Judge) -> None:
    """A board can be too high although something else keeps this train slow enough."""
    for each in state.limits:
        own = each.kind == "board" and each.source is source and not each.category
        if own and each.speeds[LIKELY] > speed + MARGIN:
            message = msg(
                "The board gives {board} km/h, but the track allows {limit}.",
                board=figure(each.speeds[LIKELY]),
                limit=Decimal(f"{speed:g}"),
            )
            judge.refuted(SPEED, source.note(Severity.WARNING, each.balise, message))


def _hold(
    state: AtcTrainState, limit: SupervisedLimit, length: int, speed: float, judge: Judge
) -> int:
    longest = _WASTEFUL.get(limit.kind)
    if longest is None or limit.source is None or limit.category or state.fault:
        return 0
    if state.held <= longest < state.held + length:
        message = msg(
            "After {group} a train is kept to {slow} km/h for more than {length} m where the track "
            "allows {limit}. That is safe, but nothing ends the restriction in time.",
            group=limit.source.text,
            slow=figure(limit.speeds[LIKELY]),
            length=longest // 1000,
            limit=Decimal(f"{speed:g}"),
        )
        judge.refuted(WASTE, limit.source.remark(Severity.WARNING, limit.balise, message))
    return min(state.held + length, longest + 1)
