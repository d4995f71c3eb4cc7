"""What a train knows where it comes under ATC: the line speed, and that it has been warned."""

from collections.abc import Iterator

from telegrams.derive.belonging import main_groups
from telegrams.network.graph import Heading
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path
from telegrams.network.walking import straight_on
from telegrams.plan.atc import AtcGroup
from telegrams.proof.atc.boards import limit_speeds, warning_of
from telegrams.proof.atc.onboard import (
    UNKNOWN,
    AtcTrainState,
    Runner,
    Speeds,
    SupervisedLimit,
    exactly,
)
from telegrams.proof.atc.surroundings import Surroundings
from telegrams.proof.starts import drawn_tracks

_NEAR = 3_000_000
"""How far before and behind its start a train is affected by what lies there."""
_LONG_APPROACH = 1_500_000
_FARTHEST_POINTS = 1_000_000
"""From where it starts, if its warning may have been moved to points."""


def entered(
    around: Surroundings, runner: Runner, start: Heading, path: Path | None
) -> AtcTrainState:
    """`path` is that of a route, which may begin among the groups of the plan."""
    here = _speeds_on(around, runner, straight_on(start, 1))
    line = _line_speed(around, runner, start, here)
    state = AtcTrainState(runner, (SupervisedLimit("board", line),), warned="from outside")
    if main := _main_speed(around, runner, start, path) or (here if here != line else None):
        state = state._replace(limits=(*state.limits, SupervisedLimit("main", main)))
    signals = [group for _, group in _behind(around.signal_groups, start, 5 * _NEAR)][:1]
    shown = path is not None or start.track in drawn_tracks(around.network)
    if signals:
        state = state._replace(warned="by the plan")
    elif shown and not _is_near_a_signal(around, start):
        state = state._replace(warned="from afar")
    moved = (each.reading.displacement for group in signals for each in around.showings(group))
    if any(each and each.target != "signal" for each in moved):
        unknown = SupervisedLimit("unknown", UNKNOWN, end=_FARTHEST_POINTS)
        state = state._replace(limits=(*state.limits, unknown))
    grace = round(runner.needs(min(line[1], runner.top), 0, None))
    return state._replace(limits=(*state.limits, *_warnings(around, state, start)), grace=grace)


def _is_near_a_signal(around: Surroundings, start: Heading) -> bool:
    ahead = around.signal_groups.ahead(start, reach=_LONG_APPROACH)
    return any(each.item.direction == each.direction for each in ahead)


def _speeds_on(around: Surroundings, runner: Runner, path: Path) -> Speeds:
    """The lowest."""
    pieces = around.network.profiles.speeds(path, runner.train.category)
    return exactly(float(min(each.value for each in pieces))) if pieces else UNKNOWN


def _line_speed(around: Surroundings, runner: Runner, start: Heading, here: Speeds) -> Speeds:
    """A train that starts on a side track has the boards of the line that it runs out on."""
    passages = straight_on(start, _NEAR).passages()
    joined = (each.onward for _, each in passages if not each.straight)
    speeds = [_speeds_on(around, runner, straight_on(each, 1)) for each in joined]
    return max([here, *(each for each in speeds if each != UNKNOWN)], key=lambda each: each[1])


def _main_speed(
    around: Surroundings, runner: Runner, start: Heading, path: Path | None
) -> Speeds | None:
    """A route that starts between a main signal and its points has had that signal's speed."""
    mains = main_groups(around.network)
    if path is None or not any(_behind(mains, start, _NEAR)):
        return None
    facing = (each.distance for each in mains.on(path) if each.item.direction == each.direction)
    first = path.part(0, next(facing, path.length))
    return _speeds_on(around, runner, first) if first.turns else None


def _warnings(
    around: Surroundings, state: AtcTrainState, start: Heading
) -> Iterator[SupervisedLimit]:
    """Those that lie behind the start, of boards that lie beyond it."""
    for distance, group in _behind(around.warnings, start, _NEAR):
        for shown in around.showings(group):
            board, coded = shown.reading.board, shown.reading.distance
            if board and coded and (speeds := limit_speeds(state, board)):
                limit = warning_of(shown, speeds, board.category, -distance, coded)
                if limit.start >= 0:
                    yield limit


def _behind(
    index: ObjectIndex[AtcGroup], start: Heading, reach: int
) -> Iterator[tuple[int, AtcGroup]]:
    """What a train has faced that came straight on to the start, the last first."""
    for distance, group, direction in index.ahead(start.turned(), reach=reach, branching=False):
        if group.direction != direction:
            yield distance, group
